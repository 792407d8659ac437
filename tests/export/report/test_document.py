import re
import zipfile

import docx
from reports import BOOSTED, blocks, converted, described, hostile_house, needs_libreoffice

import ifcplumb
from ifcplumb.export.report.parts import Figure, Formula, Table


def test_the_note_holds_each_formula_as_an_equation_with_its_clause(house, tmp_path):
    results = ifcplumb.size(house, project=BOOSTED, output=tmp_path / "out", formats=["docx"], lang="ru")
    report, note = described(house, BOOSTED, "ru")[1], docx.Document(tmp_path / "out" / "report.docx")
    equations = ["".join(one.itertext()) for one in note.element.xpath("//m:oMath")]
    assert len(equations) == len(blocks(report, Formula))
    total = results.demand.total
    assert f"qtot=5·q0tot·α=5·0,3·{total.alpha:.3f}={total.second_l_s:.2f}\xa0л/с".replace(".", ",") in equations
    assert note.element.xpath("//m:f")
    texts = [paragraph.text for paragraph in note.paragraphs]
    assert "Максимальный секундный расход (СНиП 2.04.01-85*, п. 3.3, формула (2)):" in texts
    assert len(note.tables) == sum(not table.is_listing for table in blocks(report, Table))
    assert len(note.inline_shapes) >= len(blocks(report, Figure)) > 5
    headings = [paragraph.text for paragraph in note.paragraphs if paragraph.style.name == "Heading 1"]
    assert (headings[0], headings[-2]) == ("1. Исходные данные", f"{len(headings) - 1}. Выводы")


@needs_libreoffice
def test_libreoffice_reads_the_equations_and_a_models_text_as_text(tmp_path):
    (model := tmp_path / "house.ifc").write_bytes(hostile_house())
    ifcplumb.size(model, project=BOOSTED, output=tmp_path / "out", formats=["docx"])
    with zipfile.ZipFile(converted(tmp_path / "out" / "report.docx", "odt")) as package:
        text = package.read("content.xml").decode()
        formulas = [package.read(name) for name in package.namelist() if re.fullmatch(r"Object \d+/content.xml", name)]
    assert "From the dictating fixture, =1+1 (Storey 3)" in re.sub("<[^>]+>", "", text)
    assert len(formulas) == len(blocks(described(model, BOOSTED)[1], Formula))
    assert any(b"<mfrac>" in formula for formula in formulas)
    assert not any(b"merror" in formula for formula in formulas)
