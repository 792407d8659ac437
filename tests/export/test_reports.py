import json
import re
from importlib.resources import files
from pathlib import Path
from string import Formatter

import jsonschema
import pytest
from kit import residents

import ifcplumb
from ifcplumb.calc.codes.edition import Water
from ifcplumb.calc.design import HotWater
from ifcplumb.calc.results import Severity, Verdict
from ifcplumb.export.json_schema import results_schema
from ifcplumb.export.wording import catalogue, enum_key
from ifcplumb.topology import kinds
from ifcplumb.topology.joining.ends import JoinMethod

SCHEMA = files("ifcplumb.export").joinpath("results.schema.json").read_text(encoding="utf-8")


def test_the_published_schema_is_current():
    assert json.loads(SCHEMA) == json.loads(results_schema())


def test_results_json_fits_its_schema_and_the_python_results(house, tmp_path):
    results = ifcplumb.size(house, project=residents(200, supply={"guaranteed_head_m": 10}), output=tmp_path / "out")
    written = json.loads((tmp_path / "out" / "results.json").read_text(encoding="utf-8"))
    jsonschema.validate(written, json.loads(SCHEMA))
    assert written == ifcplumb.to_dict(results)
    assert written["pumps"]
    assert written["findings"]
    written["pipes"][0]["status"] = "fine"
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(written, json.loads(SCHEMA))


@pytest.mark.parametrize("lang", ["en", "ru"])
def test_every_real_model_can_be_written_out(shared, tmp_path, lang):
    for path in (shared / "models").glob("*.ifc*"):
        ifcplumb.size(path, output=tmp_path, lang=lang)
        jsonschema.validate(json.loads((tmp_path / "results.json").read_text(encoding="utf-8")), json.loads(SCHEMA))


def test_the_same_input_gives_the_same_bytes(house, tmp_path):
    from kit import run

    for seed in "12":
        run(
            "size",
            house,
            "-o",
            tmp_path / seed,
            "--formats",
            "ifc,json,html,xlsx,docx,dxf",
            env={"PYTHONHASHSEED": seed},
            check=True,
        )
    for name in ("house.ifc", "results.json", "report.html", "report.xlsx", "report.docx", "schemes.dxf"):
        assert (tmp_path / "1" / name).read_bytes() == (tmp_path / "2" / name).read_bytes()


def test_the_catalogues_agree():
    def fields(text):
        return {(name, spec) for _, name, spec, _ in Formatter().parse(text) if name}

    english, russian = catalogue("en"), catalogue("ru")
    assert {key: fields(text) for key, text in english.items()} == {key: fields(text) for key, text in russian.items()}


def test_every_key_in_the_source_is_in_the_catalogue():
    from ifcplumb import calc, export, ifc_import, topology

    english = catalogue("en")
    families = "|".join({key.partition(".")[0] for key in english if "." in key} - {"report"})
    folders = [Path(package.__file__).parent for package in (ifcplumb, calc, export, ifc_import, topology)]
    source = "".join(path.read_text(encoding="utf-8") for folder in folders for path in folder.rglob("*.py"))
    used = set(re.findall(rf'"((?:{families})\.[a-z-]+)"', source))
    enums = (kinds.System, kinds.FixtureKind, kinds.DeviceKind, kinds.Material, kinds.RoomKind)
    used |= {enum_key(member) for enum in (*enums, Water, HotWater, Severity, Verdict, JoinMethod) for member in enum}
    used |= {f"cause.{cause}" for cause in re.findall(r'ShapeError\("(.+?)"\)', source)}
    assert len(used) > 200
    assert used - set(english) == {
        "layout.propose",
        "fire.jets",
        "fire.use",
        "yard.manholes",
        "proposal.ifc",
        "bcf.version",
        "fire.hours",
        "fire.inp",
        "water.regulation",
    }  # keys, files


def test_a_file_that_excel_holds_does_not_stop_the_others(house, tmp_path, monkeypatch):
    out, replace = tmp_path / "out", Path.replace
    out.mkdir()
    (out / "report.xlsx").write_text("the earlier one")

    def as_on_windows(draft, target):
        if target.name == "report.xlsx":
            raise PermissionError(13, "Access is denied")
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    with pytest.raises(
        ifcplumb.InputError, match=r"report\.xlsx: cannot be written.*Excel.*results\.json, schemes\.dxf"
    ):
        ifcplumb.size(house, output=out, formats=["json", "xlsx", "dxf"])
    assert sorted(path.name for path in out.iterdir()) == ["report.xlsx", "results.json", "schemes.dxf"]
    assert (out / "report.xlsx").read_text() == "the earlier one"
