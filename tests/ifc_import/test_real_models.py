"""The answers are those of ../shared/models/README.md, which are model-labelled."""

from collections import Counter

import ifcopenshell
import ifcopenshell.util.element
import networkx as nx
import pytest
from kit import faults, findings, loads, size, without
from pytest import approx

import ifcplumb


@pytest.fixture
def model(shared):
    return lambda name: next((shared / "models").glob(f"{name}.ifc*"))


def kinds(results):
    return Counter(fixture.kind.value for fixture in results.fixtures)


def left_out(seen, key):
    return sum(one.reason.key == key for one in seen.left_out)


def test_revit24_house_cold(model):
    results = ifcplumb.size(model("revit24_house_cold"))
    assert Counter((one.system, one.status) for one in results.pipes) == {("cold", "sized"): 45}
    assert sum(one.length_m for one in results.pipes) == approx(47.81, abs=0.005)
    assert kinds(results) == {"wc": 3, "basin": 3, "shower": 3, "sink": 1, "laundry_tub": 1, "washing_machine": 1}
    assert Counter(one.fixtures for one in results.pipes) == {12: 3, 6: 2, 3: 14, 2: 7, 1: 19}
    assert [one.source_kind for one in results.supplies] == ["tank"]
    assert not results.count("error")


def test_revit24_bathroom(model):
    results = ifcplumb.size(model("revit24_bathroom"))
    assert [one.status for one in results.pipes] == ["sized"] * 9
    assert kinds(results) == {"shower": 1, "basin": 1, "wc": 1}
    assert [(one.source_kind, one.fixtures) for one in results.supplies] == [("tank", 3)]


def test_renga_flat(model):
    path = model("renga_flat_vk")
    results, seen = ifcplumb.size(path), ifcplumb.inspect(path)
    assert Counter(one.system for one in results.pipes) == {"cold": 13, "hot": 5, "waste": 5}
    assert {one.status for one in results.pipes} == {"sized"}
    assert (len(results.meters), len(seen.spaces)) == (2, 7)
    assert {one.kind.value: set(one.systems) for one in results.fixtures} == {
        "wc": {"cold", "waste"},
        "washing_machine": {"cold", "waste"},
        "bath": {"cold", "hot", "waste"},
        "basin": {"cold", "hot", "waste"},
    }
    assert [one.name for one in results.risers] == ["Ст В1-1", "Ст Т3-1", "Ст К1-1"]
    assert findings(results, "open-boundary")
    assert sorted(one.limit for one in findings(results, "drain-size")) == [40, 85]  # the washing machine, the WC
    assert next(one.space for one in results.fixtures if one.kind == "wc") == "Туалет"
    source = ifcopenshell.open(path)
    for one in results.pipes:  # the exporter's own quantity is an independent measure of the swept disks
        stated = ifcopenshell.util.element.get_pset(source.by_guid(one.guid), "Qto_PipeSegmentBaseQuantities", "Length")
        assert one.length_m == approx(stated / 1000, rel=2e-4)


def test_bonsai_dhw(model):
    results = ifcplumb.size(model("bonsai_dhw"))
    assert Counter((one.system, one.status) for one in results.pipes) == {("hot", "sized"): 8, ("cold", "sized"): 1}
    assert kinds(results) == {"basin": 1, "bath": 1}
    assert all(one.modelled for one in results.pipes)


@pytest.mark.parametrize("name", ["revit24_house_cold", "revit24_bathroom", "renga_flat_vk", "bonsai_dhw"])
def test_geometry_alone_finds_the_same_network(model, name):
    content = model(name).read_bytes()
    bare = without(content, "IfcRelConnectsPorts", "IfcRelNests", "IfcRelAssignsToGroup")
    assert len(bare) < len(content)
    assert loads(size(bare)) == loads(size(content))


@pytest.mark.parametrize(
    ("name", "spaces", "fixtures"),
    [
        ("revit21_ru_house2", 35, {"wc": 4, "basin": 5, "bath": 2, "sink": 1}),
        ("fzk_haus_ac11", 7, {"wc": 1, "basin": 2, "bath": 1, "shower": 1}),
        ("office_a", 99, {}),
        ("digitalhub_arc", 64, {}),
    ],
)
def test_architects_models(model, name, spaces, fixtures):
    results = ifcplumb.check(model(name))
    assert (kinds(results), results.pipes, results.has_plumbing) == (fixtures, (), bool(fixtures))
    assert len(ifcplumb.inspect(model(name)).spaces) == spaces
    assert all(one.space for one in results.fixtures)
    assert (results.hot_water == "heater") == (name == "revit21_ru_house2")


def test_duplex_cobie_gives_flows_only(model):
    results = ifcplumb.size(model("duplex_cobie"))
    assert len(results.fixtures) == 16
    assert (results.pipes, results.demand.total.second_l_s > 0) == ((), True)


def test_ddscad_heating_is_left_out_and_joins_by_geometry(model):
    path = model("ddscad_heating_2x3")
    results = ifcplumb.size(path)
    assert (results.has_plumbing, results.findings) == (False, ())
    assert left_out(ifcplumb.inspect(path), "left-out.pipe") == 231
    seen = ifcplumb.inspect(path, project={"systems": {"*Vorlauf": "hot", "*Rücklauf": "cold"}})
    graph = nx.Graph(joint.guids for joint in seen.joints)
    graph.remove_nodes_from(one.guid for one in seen.devices if one.kind in ("radiator", "heater"))
    system = {one.guid: one.system for one in seen.pipes}
    # Flow and return are each one tree that holds all of its pipes.
    trees = [Counter(system[guid] for guid in nodes if guid in system) for nodes in nx.connected_components(graph)]
    assert sorted(trees, key=list) == [{"cold": 106}, {"hot": 125}]
    assert nx.is_forest(graph)


def test_tricad_is_left_out_and_its_doubt_reported(model):
    results = ifcplumb.size(model("tricad_pipes"))
    assert (results.pipes, left_out(ifcplumb.inspect(model("tricad_pipes")), "left-out.pipe")) == ((), 4)
    assert findings(results, "system-conflict")
    assert len(ifcplumb.size(model("tricad_pipes"), project={"systems": {"Heizung": "cold"}}).pipes) == 4


@pytest.mark.parametrize(
    ("name", "system", "pipes", "manholes"), [("sketchup_sewer", "waste", 24, 2), ("storm_manholes", "rain", 6, 7)]
)
def test_outdoor_sewers(model, name, system, pipes, manholes):
    seen = ifcplumb.inspect(model(name))
    assert [one.system for one in seen.pipes] == [system] * pipes
    assert [one.kind for one in seen.devices] == ["manhole"] * manholes
    assert all(one.length_m and one.inner_mm for one in seen.pipes)
    assert all(one.reason for one in ifcplumb.size(model(name)).pipes)


@pytest.mark.parametrize(
    ("name", "rules"),
    [
        # Its drains fall at 0.02, one uphill; its stack's axis is 70 mm from a wall; its risers are cut off.
        (
            "renga_flat_vk",
            {"drain-size": 2, "hot-cold-crossed": 2, "sewer-slope": 4, "riser-wall": 1, "open-boundary": 2},
        ),
        ("revit24_house_cold", {"supply-head": 1}),
        ("revit24_bathroom", {"supply-head": 1}),
        ("bonsai_dhw", {"fixture-unconnected": 2}),
        ("sketchup_sewer", {"sewer-slope": 2}),  # both of its lines are level
        ("revit21_ru_house2", {}),
    ],
)
def test_no_false_alarms(model, name, rules):
    assert Counter(one.rule for one in faults(ifcplumb.check(model(name)))) == rules


def test_both_of_rengas_mixers_are_crossed(model):
    mixers = {one.GlobalId for one in ifcopenshell.open(model("renga_flat_vk")).by_type("IfcValve")}
    crossed = findings(ifcplumb.check(model("renga_flat_vk")), "hot-cold-crossed")
    assert [len(mixers & set(one.guids)) for one in crossed] == [1, 1]
