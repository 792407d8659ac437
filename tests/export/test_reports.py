import json
import re
import shutil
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
from ifcplumb.export.step_writer import encode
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
        run("size", house, "-o", tmp_path / seed, env={"PYTHONHASHSEED": seed}, check=True)
    for name in ("house.ifc", "results.json", "report.html"):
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
    assert used - set(english) == {"layout.propose", "proposal.ifc", "bcf.version"}  # a project key and files


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_the_page_shows_a_models_text_as_text_and_asks_for_nothing(house, tmp_path):
    from playwright.sync_api import sync_playwright

    name = "</td></script><img src=x onerror=alert(1)> {0} & Мойка"
    house.write_bytes(house.read_bytes().replace(b"'Kitchen sink'", encode(name).encode()))
    ifcplumb.size(house, output=tmp_path / "out", lang="ru")
    page_url = (tmp_path / "out" / "report.html").as_uri()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page, events = browser.new_page(), []
        page.on("request", lambda request: events.append(request.url))
        page.on("console", lambda message: events.append(message.text))
        page.goto(page_url)
        assert page.get_by_role("cell", name=name, exact=True).count() == 6
        assert page.locator("img, script").count() == 0
        assert page.get_by_role("cell", name="Ст К1-2").is_visible()
        assert events == [page_url]
