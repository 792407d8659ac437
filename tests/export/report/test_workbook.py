import json

import openpyxl
import pytest
from pytest import approx
from reports import BOOSTED, HOSTILE, converted, hostile_house, needs_libreoffice

import ifcplumb


def table(sheet):
    headings, *rows = sheet.iter_rows(min_row=3, values_only=True)
    return [dict(zip(headings, row, strict=True)) for row in rows]


def recalculated(path, change=None):
    """openpyxl drops the stored values of formulas, so LibreOffice must work each one out."""
    book = openpyxl.load_workbook(path)
    if change:
        change(book)
    book.save(path)
    assert openpyxl.load_workbook(path, data_only=True)["Hydraulic calculation of В1"]["H4"].value is None
    return openpyxl.load_workbook(converted(path, "xlsx"), data_only=True)


@needs_libreoffice
@pytest.mark.parametrize("project", [{"supply": {"velocity_m_s": 1.6}}, {"materials": {"water": "ppr-pn20"}}])
def test_libreoffice_recalculates_the_workbook_to_results_json(house, tmp_path, project):
    ifcplumb.size(house, project=project, output=tmp_path / "out", formats=["json", "xlsx"])
    results = json.loads((tmp_path / "out" / "results.json").read_text(encoding="utf-8"))
    book = recalculated(tmp_path / "out" / "report.xlsx")
    for supply, mark in zip(results["supplies"], ("В1", "Т3"), strict=True):
        rows = table(book[f"Hydraulic calculation of {mark}"])
        for row, expected in zip(rows, reversed(supply["rows"]), strict=False):
            found = row["q, l/s"], row["v, m/s"], row["1000·i"] / 1000, row["i·l·(1+k), m"]
            figures = [expected[key] for key in ("flow_l_s", "velocity_m_s", "gradient", "head_loss_m")]
            assert found == approx(figures, abs=1e-5)
        totals = {row["Section"]: row["Sum, m"] for row in rows}
        assert totals["Loss in pipes, m"] == approx(supply["pipe_loss_m"], abs=1e-5)
        assert totals["Required head, m"] == approx(supply["required_head_m"], abs=1e-5)
    assert table(book["Stacks"])[0]["qˢ, l/s"] == approx(results["risers"][-1]["flow_l_s"], abs=1e-5)
    outlets = [row["qˢ, l/s"] for row in table(book["Calculation of outlets"])]
    assert outlets == approx([outlet["flow_l_s"] for outlet in results["outlets"]], abs=1e-5)


@needs_libreoffice
def test_a_reviewers_change_runs_through_to_the_head(house, tmp_path):
    supply = ifcplumb.size(house, output=tmp_path / "out", formats=["xlsx"]).supplies[0]

    def double_a_length(book):
        book["Hydraulic calculation of В1"]["B4"].value *= 2

    book = recalculated(tmp_path / "out" / "report.xlsx", double_a_length)
    head = table(book["Hydraulic calculation of В1"])[-1]["Sum, m"]
    assert head == approx(supply.required_head_m + supply.rows[-1].head_loss_m)


def test_numbers_are_numbers_in_russian_too(house, tmp_path):
    results = ifcplumb.size(house, project=BOOSTED, output=tmp_path / "out", formats=["xlsx"], lang="ru")
    book = openpyxl.load_workbook(tmp_path / "out" / "report.xlsx", data_only=True)
    assert table(book["Основные показатели"])[0]["м³/сут"] == approx(200 * 0.18)
    assert table(book["Гидравлический расчёт В1"])[-1]["Сумма, м"] == approx(results.supplies[0].required_head_m)
    metres = sum(row["Количество"] for row in table(book["Спецификация"]) if row["Ед. изм."] == "м")
    assert metres == approx(sum(pipe.length_m for pipe in results.pipes), abs=0.06)
    assert [row["Идентификатор"] for row in table(book["Замечания"])] == [one.id for one in results.findings]
    assert len(table(book["Трубы водопровода"])) + len(table(book["Трубы канализации"])) == len(results.pipes)


def test_a_models_text_is_never_a_formula_or_markup(tmp_path):
    (model := tmp_path / "=cmd.ifc").write_bytes(hostile_house())
    ifcplumb.size(model, output=tmp_path / "out", formats=["xlsx"])
    book = openpyxl.load_workbook(tmp_path / "out" / "report.xlsx")
    fixtures = table(book["Fixtures"])
    assert {row["Name"].strip() for row in fixtures} == {
        HOSTILE[name] for name in ("Kitchen sink", "Bath", "Basin", "WC")
    }
    storeys = {" ".join(row["Storey"].split()) for row in fixtures}
    assert storeys == {"bell escape [31m turn end", HOSTILE["Storey 2"], "Storey 3"}
    live = {sheet.title for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "f"}
    assert live == {
        "Hydraulic calculation of В1",
        "Hydraulic calculation of Т3",
        "Stacks",
        "Catchments",
        "Yard levels",
        "Calculation of outlets",
        "Heat losses",
        "Circulation rings",
    }
    assert "=1+1" not in {cell.value for name in live for row in book[name].iter_rows() for cell in row}
