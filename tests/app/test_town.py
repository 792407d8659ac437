import io
import json
import subprocess
import sys
import zipfile
from importlib.resources import files

import ifcopenshell
import jsonschema
import numpy as np
import pytest
import wntr
from grids import simulated
from hypothesis import given, settings
from hypothesis import strategies as st
from ifcopenshell.util.element import get_pset
from pytest import approx
from towns import bare_town, grid_town, sample_text, sample_town, street_model

import ifcplumb
from ifcplumb.export.ifc_document import Export
from ifcplumb.export.json_schema import results_schema


def rules(town, severity="error"):
    return {one.rule: one for one in town.findings if one.severity == severity}


def epanet(path, change=None):
    model = wntr.network.WaterNetworkModel(str(path))
    if change:
        change(model)
    solved = simulated(model, path.parent)
    return 1000 * solved.link["flowrate"].iloc[0], solved.node["head"].iloc[0]


def renamed(town, name):
    for row in (*town["nodes"], *town["pipes"], *town["consumers"], town["plant"], town["network"]):
        row.update({key: name(row[key]) for key in ("id", "from", "to", "node", "inlet") if key in row})
    return town


@pytest.mark.parametrize(
    "town",
    [
        sample_town(),
        sample_town(network={"material": "polymer"}, tower={"enabled": False}),
        grid_town(7, network={"inlet": "3.3", "material": "steel-unlined"}),
        renamed(sample_town(), lambda one: f"Колодец у дома; {one}"),
    ],
)
def test_epanet_solves_our_files_to_our_figures(town, tmp_path):
    ifcplumb.town(town, tmp_path, "json,inp")
    cases = json.loads((tmp_path / "results.json").read_text(encoding="utf-8"))["cases"]
    assert [case["name"] for case in cases] == ["peak", "fire"]
    for case in cases:
        flows, heads = epanet(tmp_path / f"{case['name']}.inp")
        assert dict(flows) == approx(
            {one["id"]: one["flow_l_s"] for one in case["pipes"]}, abs=0.002 * float(flows.max())
        )
        assert dict(heads) == approx({one["id"]: one["head_m"] for one in case["nodes"]}, abs=0.03)


def test_epanet_agrees_on_the_worst_outage(tmp_path):
    town = ifcplumb.town(sample_town(), tmp_path, "inp")
    worst = town.outages[0]

    def shut(model):
        model.get_link(worst.pipe).initial_status = "Closed"
        model.options.hydraulic.demand_multiplier = 0.7

    heads = epanet(tmp_path / "peak.inp", shut)[1]
    assert min(heads[node.id] - node.ground_m for node in town.nodes) == approx(worst.free_head_m, abs=0.3)
    assert len(town.outages) == len(town.pipes)


def test_no_node_is_worse_for_a_fire_than_the_one_found():
    town = ifcplumb.town(sample_town())
    pipes = [row | {"dn": pipe.dn} for row, pipe in zip(sample_town()["pipes"], town.pipes, strict=True)]
    each = {node.id: ifcplumb.town(sample_town(pipes=pipes, fire={"nodes": node.id})) for node in town.nodes[::3]}
    assert max(one.station.fire_head_m for one in each.values()) <= town.station.fire_head_m + 1e-6
    trials = {one.node: one.inlet_head_m for one in town.fire_trials}
    assert [one.cases[1].nodes[0].head_m for one in each.values()] == approx([trials[node] for node in each])
    assert "fire-head" in rules(each["1"], "warning")


@settings(max_examples=8, deadline=None, derandomize=True)
@given(st.integers(2, 5), st.integers(0, 1000), st.integers(500, 200_000))
def test_both_laws_of_kirchhoff_hold(side, seed, residents):
    town = ifcplumb.town(grid_town(side, seed, districts=[{"residents": residents, "amenities": "local-heaters"}]))
    for case in town.cases:
        left, heads = {one.id: one.demand_l_s for one in case.nodes}, {one.id: one.head_m for one in case.nodes}
        for pipe in case.pipes:
            left[pipe.from_] += pipe.flow_l_s
            left[pipe.to] -= pipe.flow_l_s
            assert heads[pipe.from_] - heads[pipe.to] == approx(case.local_factor * pipe.head_loss_m, abs=1e-5)
        assert np.abs(list(left.values())).max() < 1e-6
        assert [len(loop.pipes) for loop in case.loops] == [4] * (side - 1) ** 2


def test_too_little_head_is_a_finding():
    needed = ifcplumb.town(sample_town())
    town = ifcplumb.town(sample_town(tower={"height_m": 12}, station={"fire_head_m": 15}))
    peak, fire = rules(town)["free-head"], rules(town)["fire-head"]
    assert peak.limit - peak.measured == approx(needed.tower.required_height_m - 12)
    assert fire.limit - fire.measured == approx(needed.station.fire_head_m - 15)
    assert "outage" in rules(town)


def test_a_wide_dead_end_is_sized_for_a_fire_and_reported():
    town = sample_town()
    town["nodes"].append({"id": "far", "ground_m": 95})
    town["pipes"].append({"from": "far", "to": "2", "length_m": 30})
    town = ifcplumb.town(town)
    assert town.pipes[-1].sizing_l_s > 30
    assert rules(town, "warning")["dead-end"].places == ("far-2",)
    assert (town.outages[0].pipe, town.outages[0].cut_off, town.is_schematic) == ("far-2", 1, True)


def test_a_sized_building_loads_the_town(house, tmp_path):
    project = {"consumers": [{"kind": "apartments-bath", "count": 300}]}
    total = ifcplumb.size(house, project=project, output=tmp_path / "дом", formats="json").demand.total
    before = ifcplumb.town(bare_town())
    after = ifcplumb.town(bare_town(consumers=[{"node": 8, "results": str(tmp_path / "дом")}]))
    assert after.demand.day_m3 - before.demand.day_m3 == approx(total.day_m3)
    assert after.cases[0].nodes[7].demand_l_s - before.cases[0].nodes[7].demand_l_s == approx(total.hour_m3_h / 3.6)


def test_a_sized_buildings_head_is_checked(house, tmp_path):
    sized = ifcplumb.size(house, output=tmp_path, formats="json")
    needed = max(one.required_head_m for one in sized.supplies if one.system == "cold")
    given = bare_town(town={"storeys": 1}, consumers=[{"node": 4, "results": str(tmp_path)}])
    assert rules(ifcplumb.town(given), "warning")["free-head"].limit == approx(needed)
    given["nodes"][3]["free_head_m"] = needed
    assert "free-head" not in rules(ifcplumb.town(given), "warning")
    stored = json.loads((tmp_path / "results.json").read_text(encoding="utf-8"))
    stored["supplies"] = [one | {"booster_needed": True, "available_head_m": 99} for one in stored["supplies"]]
    (tmp_path / "results.json").write_text(json.dumps(stored))
    assert rules(ifcplumb.town(given), "warning")["free-head"].limit == 99


def test_pumps_are_chosen_from_the_users_curves(tmp_path):
    (path := tmp_path / "pumps.csv").write_text("model;flow_m3_h;head_m\nA;0;70\nA;200;45\nB;0;20\nB;200;10\n")
    assert (
        ifcplumb.town(sample_town(pumps={"curves": str(path)}), tmp_path, "html").station.pumps[0].choice.model == "A"
    )
    path.write_text("model;flow_m3_h;head_m\nB;0;20\nB;200;10\n")
    assert "pump-duty" in rules(ifcplumb.town(sample_town(pumps={"curves": str(path)})))


@pytest.mark.parametrize("units", ["LPS", "GPM"])
def test_a_network_from_epanet_gives_the_same_town(units, tmp_path):
    first = ifcplumb.town(sample_town(), tmp_path, "inp")
    wntr.network.write_inpfile(
        wntr.network.WaterNetworkModel(str(tmp_path / "fire.inp")), str(tmp_path / "n.inp"), units
    )
    given = sample_town(nodes=None, pipes=None, network={"file": str(tmp_path / "n.inp"), "inlet": None})
    second = ifcplumb.town(given)
    assert [one.size for one in second.pipes] == [one.size for one in first.pipes]
    assert [one.head_m for one in second.cases[1].nodes] == approx(
        [one.head_m for one in first.cases[1].nodes], abs=1e-3
    )


def test_the_pumps_and_shut_pipes_of_an_epanet_file_are_left_out(tmp_path):
    (path := tmp_path / "n.inp").write_text(
        "[junctions]\ns 90\na 100\nb 99 5\nc 98\n[RESERVOIRS]\nR 95\n[PIPES]\n0 R s 5 300 100\n1 a b 500 250 100\n"
        "2 b c 500 200 100 0 CV\n3 c a 500 250 100\n4 a c 9 99 100 0 Closed\n[PUMPS]\nP s a POWER 5\n"
        "[OPTIONS]\nunits cmh\n"
    )
    town = ifcplumb.town(
        bare_town(nodes=None, pipes=[{"id": 2, "dn": 150}], network={"file": str(path), "inlet": None})
    )
    assert (town.inlet, [(one.id, one.bore_mm) for one in town.pipes]) == ("a", [("1", 250), ("2", 158), ("3", 250)])
    assert [one.rule for one in town.not_checked] == ["model"]
    path.write_text(path.read_text().replace("1 a b 500", "1 a b -500"))
    with pytest.raises(ifcplumb.InputError, match="line 10: 1: '-500'"):
        ifcplumb.town(bare_town(nodes=None, pipes=None, network={"file": str(path)}))


ZONES = """[JUNCTIONS]\na 300\nb 300\nc 300\nd 320\ne 320\n[RESERVOIRS]\nR 290\n[TANKS]\nT 400\n[PIPES]
1 a b 1500 12 100\n2 b c 1500 12 100\n3 c a 1500 0.0001 100\n4 c T 90 8 100\n5 d e 900 8 100
[PUMPS]\nP R a POWER 5\nB1 b d POWER 1\nB2 b d POWER 1
[COORDINATES]\na 0 0\nb 1500 0\nc 750 1300\nd 1510 0\ne 2400 0
"""


def test_an_epanet_file_with_a_tank_and_a_zone_is_fed_at_its_station(tmp_path):
    (path := tmp_path / "n.inp").write_text(ZONES)
    given = bare_town(nodes=None, pipes=None, network={"file": str(path), "inlet": None})
    town = ifcplumb.town(given, tmp_path, "html", "en")
    assert town.inlet == "a"
    assert {one.id: one.is_given for one in town.pipes} == {"1": True, "2": True, "3": False, "5": True, "B1": True}
    assert [one.size for one in town.pipes if one.id in "15"] == ["DN300", "DN200"]
    assert "model" in {one.rule for one in town.not_checked}
    assert "not to scale" in (tmp_path / "report.html").read_text(encoding="utf-8")  # its coordinates are in feet
    with pytest.raises(ifcplumb.InputError, match="length_m is required"):
        ifcplumb.town(given | {"pipes": [{"from": "c", "to": "e"}]})
    path.write_text(ZONES.replace("P R a", "Q R c POWER 1\nP R a"))
    with pytest.raises(ifcplumb.InputError, match="several nodes: c, a"):
        ifcplumb.town(given)


@pytest.mark.parametrize("export", [Export(), Export(schema="IFC2X3", ports=False)])
def test_a_network_from_a_model_gets_property_sets(export, tmp_path):
    a, b, c, d, e, f = (0, 0, -2), (400, 0, -2), (800, 0, -2), (800, 300, -2), (400, 300, -2), (0, 300, -2)
    runs = [("cold", 219, a, b, c, d, e, f, a), ("cold", 219, b, e), ("cold", 325, (-50, 0, -2), a)]
    runs += [("cold", 57, (0, 900, -2), (20, 900, -2)), ("waste", 219, (0, 5, -3), (800, 5, -4))]
    ring, _, (feed,), (stray,), (sewer,) = street_model(tmp_path / "сеть.ifc", runs, export)
    network = {"file": str(tmp_path / "сеть.ifc"), "inlet": feed}
    given = bare_town(network=network, pipes=None, nodes=[{"id": "school", "x_m": 803, "y_m": 301}], station=None)
    given["consumers"] = [{"node": "school", "day_m3": 100}]
    town = ifcplumb.town(given, tmp_path / "out", "ifc,html")
    assert sorted(round(one.length_m) for one in town.pipes) == [50, 300, 400, 400, 700, 700]
    assert (len(town.cases[0].loops), {one.ground_m for one in town.nodes}) == (2, {0})
    assert rules(town, "warning")["model"].guids == (stray,)
    model = ifcopenshell.open(tmp_path / "out" / "сеть.ifc")
    sets = {guid: get_pset(model.by_guid(guid), "IfcPlumb_Pipe") for guid in (*ring, feed, sewer)}
    flow = next(
        abs(flow.flow_l_s) for pipe, flow in zip(town.pipes, town.cases[0].pipes, strict=False) if feed in pipe.guids
    )
    assert sets[feed]["Summary"].startswith(f"DN{sets[feed]['RequiredDN']}, {flow:.2f} l/s")
    assert [guid for guid, own in sets.items() if not own] == [sewer]
    given["network"]["sizes"] = "drawn"
    assert {one.bore_mm for one in ifcplumb.town(given).pipes} == {207, 313}
    with pytest.raises(ifcplumb.InputError, match="is an input"):
        ifcplumb.town(given, tmp_path, "ifc")


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('to = "10"\nlength_m = 710', 'to = "11"\nlength_m = 710', r"pipes\[13\]\.to: there is no node '11'"),
        ("length_m = 650", "length_m = -650", r"pipes\[1\]\.length_m: must be greater than 0"),
        ("steel-cement-spun", "steel-cement-spon", r"network\.material: .*'steel-cement-spun'"),
        ("7.2, 7.0", "9.2, 7.0", r"town\.hourly_percent: the shares sum to 102"),
        ("7.2, 7.0,", "14.2,", r"town\.hourly_percent: 24 values"),
        ('id = "2"', 'id = "island"\nground_m = 1\n[[nodes]]\nid = "2"', r"nodes\[2\]\.id: no pipe joins .*island"),
        ('id = "2"', 'id = "1"', r"nodes\[2\]\.id: '1' is given twice"),
        ('node = "3"', 'node = "33"', r"consumers\[1\]\.node: there is no node '33'"),
        ("length_m = 650", "dn = 225", r"pipes\[1\]\.dn: .* comes in"),
        ("outdoor_fire_l_s = 30", "", r"plant\.buildings\[1\]: outdoor_fire_l_s is required"),
        ("ground_m = 104", "", r"nodes\[1\]: ground_m is required"),
        ("shifts = 3", "shift = 3", r"plant\.shift: unknown key"),
    ],
)
def test_bad_input_is_named_with_its_key(old, new, said, tmp_path):
    text = sample_text("town")
    (path := tmp_path / "town.toml").write_text(text.replace(old, new, 1), encoding="utf-8")
    with pytest.raises(ifcplumb.InputError, match=rf"town\.toml: line \d+: {said}"):
        ifcplumb.town(path, tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_the_command_writes_everything_and_keeps_text_as_text(tmp_path):
    name = "=1+1 <b>Больница</b>"
    path = ifcplumb.sample("town", tmp_path)
    path.write_bytes(sample_text("town").replace("Hospital", name).replace("\n", "\r\n").encode("cp1251"))
    command = [sys.executable, "-m", "ifcplumb", "town", path, "-o", tmp_path / "out", "--lang", "ru"]
    assert subprocess.run(command, capture_output=True, check=False).returncode == 0
    written = {one.name: one.read_bytes() for one in (tmp_path / "out").iterdir()}
    assert set(written) == {"results.json", "peak.inp", "fire.inp", "report.html", "report.xlsx", "report.docx"}
    page = written["report.html"].decode()
    assert (page.count("<svg"), "<b>Больница" in page, "&lt;b&gt;Больница" in page) == (6, False, True)
    book = zipfile.ZipFile(io.BytesIO(written["report.xlsx"]))
    assert not any(b"<f>1+1" in book.read(one) for one in book.namelist())
    assert sum(one.startswith("xl/media/") for one in book.namelist()) == 6
    assert "NP" not in book.read("xl/sharedStrings.xml").decode()
    ifcplumb.town(path, tmp_path / "again", lang="ru")
    assert {one.name: one.read_bytes() for one in (tmp_path / "again").iterdir()} == written


def test_results_fit_the_published_schema():
    schema = files("ifcplumb.export").joinpath("town.schema.json").read_text(encoding="utf-8")
    assert schema == results_schema(ifcplumb.TownResults)
    jsonschema.validate(ifcplumb.to_dict(ifcplumb.town(sample_town())), json.loads(schema))
