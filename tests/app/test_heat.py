import io
import json
import subprocess
import sys
import zipfile
from importlib.resources import files

import ifcopenshell
import jsonschema
import pytest
from heat_networks import CLIMATE, heat_line, heat_network, sample_heat
from ifcopenshell.api.system import remove_system
from ifcopenshell.guid import new as new_guid
from ifcopenshell.util.element import get_pset
from pytest import approx
from towns import sample_text, street_model

import ifcplumb
from ifcplumb.export.ifc_document import Document, Export
from ifcplumb.export.json_schema import results_schema
from ifcplumb.sample_models.products import PipeProduct
from ifcplumb.sample_models.sketch import Sketch
from ifcplumb.topology.kinds import System


def district(path, names, export=None, sewer_z=-4.0, systems=None):
    """Each name is that of a line, 0.8 m from the last: 300 m east, with a branch of 100 m from its middle.

    The names go to the lines' systems; or, if `systems` names one for them all, to their pipes.
    """
    document = Document("District", export or Export())
    document.add_floor("Ground", 0.0)
    sketch, lines = Sketch(document), []
    for number, name in enumerate(names):
        product, y, z = PipeProduct(name if systems else "Pipe", "Steel", 219.0, 6.0), 0.8 * number, -1.5 - 0.5 * number
        main = sketch.run(System.HEATING, product, (0, y, z), (150 + y, y, z), (300, y, z))
        lines.append([*main, *sketch.run(System.HEATING, product, (150 + y, y, z), (150 + y, -100, z))])
    (sewer,) = sketch.run(System.WASTE, PipeProduct("Sewer", "PVC", 160.0, 4.0), (40, -20, sewer_z), (40, 20, sewer_z))
    sketch.write()
    path.write_bytes(document.finish())
    model = ifcopenshell.open(path)
    remove_system(model, next(one for one in model.by_type("IfcSystem") if one.Name == "Т1"))
    for port in model.by_type("IfcDistributionPort") if model.schema != "IFC2X3" else ():
        port.SystemType = None
    for name, line in zip(names, lines, strict=True):
        system = model.createIfcSystem(new_guid(), None, systems or name)
        model.createIfcRelAssignsToGroup(new_guid(), None, None, None, list(map(model.by_guid, line)), None, system)
    model.write(path)
    return lines, sewer


def on_model(path, line, **network):
    consumers = [
        {"node": guid, "heating_kw": load, "height_m": 15} for guid, load in zip(line[1:], (3000, 1000), strict=True)
    ]
    given = heat_network([{"id": line[0]}], None, consumers, network={"file": str(path), "laying": "buried"} | network)
    return {key: value for key, value in given.items() if key != "nodes"}


@pytest.mark.parametrize(
    ("names", "systems", "export"),
    [
        (["Т1", "T2"], None, Export()),
        (["Hydronic Supply 1", "Hydronic Return 1"], None, Export(schema="IFC2X3", ports=False)),
        (["Труба подающая", "Труба обратная"], "Теплосеть Т1, Т2", Export(ports=False)),
    ],
)
def test_a_network_from_a_model_is_that_of_the_same_file(names, systems, export, tmp_path):
    (supply, back), sewer = district(path := tmp_path / "сеть.ifc", names, export, systems=systems)
    results = ifcplumb.heat(on_model(path, supply), tmp_path / "out")
    nodes = [{"id": one, "ground_m": 0} for one in "ABCD"]
    pipes = [{"from": a, "to": b, "length_m": length} for (a, b), length in {"AB": 150, "BC": 150, "BD": 100}.items()]
    consumers = [{"node": node, "heating_kw": load, "height_m": 15} for node, load in (("C", 3000), ("D", 1000))]
    typed = ifcplumb.heat(heat_network(nodes, pipes, consumers))
    assert results.cases[0].pump_head_m == approx(typed.cases[0].pump_head_m, abs=0.02)
    assert sorted(one.dn for one in results.pipes) == sorted(one.dn for one in typed.pipes)
    assert {one.rule for one in results.findings} == {"route-slope"}  # it is drawn level
    model = ifcopenshell.open(tmp_path / "out" / "сеть.ifc")
    for line in (supply, back):
        sets = [get_pset(model.by_guid(guid), "IfcPlumb_Pipe") for guid in line]
        assert [one["KilogramsPerSecond"] for one in sets] == approx(
            [one / 4.187 / 80 for one in (4000, 3000, 1000)], abs=0.01
        )
        assert {one["Medium"] for one in sets} == {"water"}
    assert not get_pset(model.by_guid(sewer), "IfcPlumb_Pipe")
    assert {one.bore_mm for one in ifcplumb.heat(on_model(path, supply, sizes="drawn")).pipes} == {207}
    with pytest.raises(ifcplumb.InputError, match="is an input"):
        ifcplumb.heat(on_model(path, supply), tmp_path, "ifc")


def test_a_sewer_too_near_the_mains_of_a_model(tmp_path):
    (supply, back), sewer = district(path := tmp_path / "n.ifc", ["Т1", "Т2"], sewer_z=-2.35)
    (found,) = (one for one in ifcplumb.heat(on_model(path, supply, sizes="drawn")).findings if one.severity == "error")
    assert (found.measured, found.limit) == approx((0.35 - 0.1095 - 0.06 - 0.08, 0.2), abs=0.001)
    assert {back[0], sewer} <= set(found.guids)


def test_lines_that_look_alike_are_not_taken_for_one(tmp_path):
    (supply, _), _ = district(path := tmp_path / "n.ifc", ["Pipe red", "Pipe blue"], systems="Heating")
    assert [one.rule for one in ifcplumb.heat(on_model(path, supply)).findings][:1] == ["model"]
    results = ifcplumb.heat(on_model(path, supply, system="red"))
    assert sum(len(one.guids) for one in results.pipes if one.line == "return") == 3


def test_a_supply_joined_to_its_nameless_return_is_refused(tmp_path):
    there_and_back = (0, 0, -2), (300, 0, -2), (300, 0.8, -2), (0, 0.8, -2)
    ((first, _, last),) = street_model(path := tmp_path / "n.ifc", [("heating", 219, *there_and_back)])
    with pytest.raises(ifcplumb.InputError, match="look alike"):
        ifcplumb.heat(on_model(path, [first, last, last]))


def test_steam_and_water_in_one_model(tmp_path):
    (supply, _, steam, condensate), _ = district(path := tmp_path / "n.ifc", ["Т1", "Т2", "Т7", "Т8"], sewer_z=-6)
    works = [{"node": steam[1], "flow_t_h": 9, "pressure_mpa": 0.5, "returned_percent": 50}]
    own = {
        "pressure_mpa": 0.9,
        "temperature_c": 250,
        "network": {"file": str(path), "inlet": steam[0]},
        "consumers": works,
    }
    for given in (on_model(path, supply) | {"steam": own}, {"climate": CLIMATE, "steam": own}):
        ifcplumb.heat(given, tmp_path / "out")
        model = ifcopenshell.open(tmp_path / "out" / "n.ifc")
        flows = [
            get_pset(model.by_guid(line[0]), "IfcPlumb_Pipe", "KilogramsPerSecond") for line in (steam, condensate)
        ]
        assert flows == approx([2.5, 1.25], abs=0.01)


def test_a_sized_building_gives_its_hot_water(house, tmp_path):
    hot = ifcplumb.size(house, output=tmp_path / "дом", formats="json").demand.hot
    loads = ifcplumb.heat(heat_line({"results": str(tmp_path / "дом")})).consumers[0].loads
    assert (loads.hot_water_kw, loads.hot_water_peak_kw) == approx((hot.heat_mean_kw, hot.heat_peak_kw), rel=1e-4)
    with pytest.raises(ifcplumb.InputError, match="absent"):
        ifcplumb.heat(heat_line({"results": str(tmp_path / "absent")}))


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("return_c = 70", "return_c = 160", r"water\.return_c: 160\S* must be below supply_c"),
        ("supply_c = 150", "supply_c = 400", r"water\.supply_c: 400 is outside the steam tables"),
        ("local_c = 95", "local_c = 155", r"water\.local_c: "),
        ("mean_c = -3.1", "mean_c = -30", r"climate\.design_c: "),
        ('from = "3"\nto = "6"', 'from = "3"\nto = "9"', r"nodes\[7\]\.id: no pipe joins"),
        ('node = "6"', 'node = "66"', r"consumers\[1\]\.node: there is no node '66'"),
        ("storeys = 22", "", r"consumers\[3\]: give storeys or height_m"),
        ("heating_kw = 650", "heating_kv = 650", r"consumers\[4\]\.heating_kv: unknown key.*heating_kw"),
        ("heating_kw = 650", "heating_kw = 650\nsystem_mpa = 6", r"consumers\[4\]\.system_mpa: must be from"),
        ("friction_pa_m = 80", "friction_pa_m = 1", r"coefficients\.friction_pa_m: must be from"),
        ("length_m = 600", "dn = 225", r"pipes\[2\]\.dn: .* comes in"),
        ("pressure_mpa = 1.2", "pressure_mpa = 30", r"steam\.pressure_mpa: 30 is outside the steam tables"),
        ("temperature_c = 230", "temperature_c = 150", r"steam\.temperature_c: this is water"),
        ("temperature_c = 230", "temperature_c = 2500", r"steam\.temperature_c: 2500 is outside the steam tables"),
        ('node = "S3"', 'node = "9"', r"steam\.consumers\[2\]\.node: there is no node '9'"),
        ('to = "S3"', 'to = "S3"\n[[steam.pipes]]\nfrom = "S2"\nto = "S3"', r"steam\.pipes: .*must be branched"),
    ],
)
def test_bad_input_is_named_with_its_key(old, new, said, tmp_path):
    (path := tmp_path / "heat.toml").write_text(sample_text("heat").replace(old, new, 1), encoding="utf-8")
    with pytest.raises(ifcplumb.InputError, match=rf"heat\.toml: line \d+: {said}"):
        ifcplumb.heat(path, tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_the_command_writes_everything_and_keeps_text_as_text(tmp_path):
    name = "=1+1 <b>Больница</b> $x_$"
    path = ifcplumb.sample("heat", tmp_path)
    path.write_bytes(sample_text("heat").replace("Hospital", name).replace("\n", "\r\n").encode("cp1251"))
    command = [sys.executable, "-m", "ifcplumb", "heat", path, "-o", tmp_path / "out", "--lang", "ru"]
    assert subprocess.run(command, capture_output=True, check=False).returncode == 0
    written = {one.name: one.read_bytes() for one in (tmp_path / "out").iterdir()}
    assert set(written) == {"results.json", "report.html", "report.xlsx", "report.docx"}
    page = written["report.html"].decode()
    assert ("<b>Больница" in page, "&lt;b&gt;Больница" in page) == (False, True)
    book, note = (zipfile.ZipFile(io.BytesIO(written[f"report.{one}"])) for one in ("xlsx", "docx"))
    assert not any(b"<f>1+1" in book.read(one) for one in book.namelist())
    pictures = [sum("/media/" in one for one in own.namelist()) for own in (book, note)]
    assert pictures == [page.count("<svg")] * 2
    assert pictures[0] >= 5
    ifcplumb.heat(path, tmp_path / "again", lang="ru")
    assert {one.name: one.read_bytes() for one in (tmp_path / "again").iterdir()} == written


def test_results_fit_the_published_schema():
    schema = files("ifcplumb.export").joinpath("heat.schema.json").read_text(encoding="utf-8")
    assert schema == results_schema(ifcplumb.HeatResults)
    jsonschema.validate(ifcplumb.to_dict(ifcplumb.heat(sample_heat())), json.loads(schema))
