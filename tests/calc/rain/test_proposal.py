"""Proposed roof drains, as they read back from the written file."""

import json

import ifcopenshell
import ifcopenshell.util.element
import kit
import proposals
import pytest
from scenes import EXPORTS, Scene

import ifcplumb
from ifcplumb.sample_models import Export, apartment_house

Q20 = {"rain": {"q20_l_s_ha": 80, "drain_l_s": 8}}
RULES = ("roof-drains", "rain-riser", "rain-slope", "rain-outfall", "rain-outlet-length", "rain-cleanouts")


def assert_sound(results, again, building):
    rain = {one.guid for one in results.pipes if one.system == "rain"}
    assert rain
    assert all(one.required for one in results.pipes)
    first, second = proposals.sizes(results), proposals.sizes(again)
    assert first.keys() == second.keys()
    for guid in rain:
        assert first[guid][3:] == second[guid][3:]
        assert first[guid][2] == pytest.approx(second[guid][2], abs=1e-3)
    for own in (results, again):
        assert [kit.verdict(own, rule) for rule in RULES] == ["passed"] * len(RULES)
        assert [one for one in kit.faults(own) if rain.intersection(one.guids)] == []
    assert [pair for pair in proposals.clashes(building) if rain.intersection(one.guid for one in pair)] == []


@pytest.mark.parametrize("export", EXPORTS.values())
@pytest.mark.parametrize("pipes", [True, False])
def test_the_house(tmp_path, export, pipes):
    results, again, building = proposals.proposed(tmp_path, apartment_house(3, 2, Export(**export), pipes), Q20)
    assert_sound(results, again, building)
    # The slab is 18.2 m by 10.2 m, and the parapet 0.6 m high round 17.4 m by 9.4 m.
    flow = (18.2 * 10.2 + 0.3 * 0.6 * 2 * (17.4 + 9.4)) * 80 / 10000
    assert sum(one.flow_l_s for one in results.outlets if one.system == "rain") == pytest.approx(flow, abs=1e-3)
    assert len(results.rain.drains) == 2


def test_a_large_hall_beside_a_taller_wing(tmp_path):
    model = Scene(3)
    model.block("IfcSlab", (0, 0, 5.8), (100, 50, 6), kind="ROOF")
    model.room("Store", (0.4, 0.4, 0), (99.6, 49.6, 5.8))
    model.block("IfcSlab", (100, 0, 8.8), (120, 20, 9), kind="ROOF")
    for level in (0, 3, 6):
        model.room("Corridor", (100, 0.4, level), (119.6, 3, level + 2.8))
        model.room("Office", (100, 3.1, level), (119.6, 19.6, level + 2.8))
    project = Q20 | {"fire": {"jets": 0}}
    results, again, building = proposals.proposed(tmp_path, model.content, project)
    assert_sound(results, again, building)
    assert sum(one.flow_l_s for one in results.rain.drains) == pytest.approx((5400 + 0.3 * 60) * 0.008, abs=0.01)


def test_nothing_is_proposed_without_q20_or_through_occupied_rooms():
    assert [one for one in kit.size(apartment_house(2, 1)).pipes if one.system == "rain"] == []
    model = Scene()
    model.slab(3.0, kind="ROOF")
    model.room("Bedroom", (0.4, 0.4, 0), (9.6, 9.6, 2.8))
    results = model.size(Q20)
    assert (results.pipes, kit.unchecked(results, "roof-drains")) == ((), ["unchecked.rain-no-drains"])


def test_an_open_outlet_ends_above_the_ground(tmp_path):
    project = {"rain": Q20["rain"] | {"open_outlet": True}, "site": {"ground_m": -1.0}}
    results, _, building = proposals.proposed(tmp_path, apartment_house(2, 2), project)
    assert min(point[2] for one in building.pipes if one.system == "rain" for point in one.path) > -1.0
    assert "unchecked.rain-open" in kit.unchecked(results, "rain-outfall")


@pytest.mark.parametrize("lang", ["en", "ru"])
def test_every_format_has_it(tmp_path, lang):
    (tmp_path / "house.ifc").write_bytes(apartment_house(2, 2))
    out = tmp_path / "out"
    ifcplumb.size(tmp_path / "house.ifc", project=Q20, output=out, formats="ifc,json,html,xlsx,docx,dxf,bcf", lang=lang)
    rain = json.loads((out / "results.json").read_text(encoding="utf-8"))["rain"]
    assert "Вр-2" in (out / "report.html").read_text(encoding="utf-8")
    proposal = ifcopenshell.open(out / "proposal.ifc")
    sets = [
        ifcopenshell.util.element.get_psets(one)["IfcPlumb_RoofDrain"] for one in proposal.by_type("IfcWasteTerminal")
    ]
    assert sum(one["CatchmentArea"] for one in sets) == pytest.approx(rain["area_m2"], abs=1e-3)


@pytest.mark.parametrize("frost", [2.0, 2.5])
def test_a_buried_outlet_lies_03_m_above_the_frost(tmp_path, frost):
    project = Q20 | {"site": {"ground_m": -1.0, "frost_depth_m": frost}}
    _, _, building = proposals.proposed(tmp_path, apartment_house(2, 2), project)
    lowest = min(point[2] for one in building.pipes if one.system == "rain" for point in one.path)
    assert lowest == pytest.approx(-1 - frost + 0.3 - 0.1, abs=0.12)  # with its own fall
