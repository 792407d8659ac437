"""Fixtures below the ground, lift stations and separators."""

import kit
import proposals
import pytest
import scenes
import yards
from kit import IRON, WASTE

import ifcplumb
from ifcplumb.sample_models import products

SEWAGE_PUMP = products.DeviceProduct("Sewage pump", "IfcPump", "SUMPPUMP", 0.2, 0.3)
OFFICE = {"consumers": [{"kind": "office", "count": 20}]}


def with_basement_wc():
    scene = yards.house_with_outlet()
    return scene, scene.fixture(products.WC, (2, 7, -2.5), {})


@pytest.mark.parametrize(("project", "place"), [(kit.residents(4), "outdoors"), (OFFICE, "own_room")])
def test_a_fixture_below_the_outlet_gets_a_station_where_19_16_allows(project, place):
    scene, wc = with_basement_wc()
    (station,) = scene.size(project).lift_stations
    assert (station.place, station.guids, station.duty, station.standby) == (place, (wc,), 1, 1)
    assert station.flow_l_s >= station.inflow_l_s > 1.6
    assert station.static_head_m > 2.5 - 0.15
    assert scene.judge("lift-station", project).only.guids == (wc,)


def pumped():
    scene = scenes.Scene()
    scene.shell()
    scene.run(WASTE, IRON[100], (5, -4, -1.18), (5, 5, -1.0), (5, 5, -0.5))
    line = scene.run(WASTE, IRON[50], (5, 5, -0.5), (3, 5, -0.5), (3, 5, -1.6), (3, 5, -2.8))
    scene.device(products.CHECK_VALVE, (3, 5, -1.6))
    pump = scene.device(SEWAGE_PUMP, (3, 5, -2.8))
    scene.run(WASTE, IRON[100], (3, 5, -2.8), (3, 7, -2.7), (3, 7, -2.3))
    scene.fixture(products.WC, (3, 6.9, -2.5), {WASTE: (3, 7, -2.3)})
    return scene, pump, line


def test_a_drawn_pump_and_its_line_are_sized():
    scene, pump, line = pumped()
    results = scene.size(OFFICE)
    (station,) = results.lift_stations
    assert [(one.guid, one.purpose) for one in results.pumps if one.system == "waste"] == [(pump, "sewage")]
    assert station.static_head_m == pytest.approx(2.3 + 0.15, abs=0.06)
    state = kit.pipe(results, line[0]).modelled
    assert state.velocity_m_s == pytest.approx(station.flow_l_s / (0.785 * 2.5), rel=0.01)
    assert not kit.findings(results, "sewer-slope")


def test_a_drawn_station_needs_a_standby_and_may_not_be_in_a_dwelling():
    assert pumped()[0].judge("lift-station", OFFICE).only.message.key == "finding.station-standby"
    keys = [one.message.key for one in pumped()[0].judge("lift-station", kit.residents(4)).findings]
    assert keys == ["finding.station-inside", "finding.station-standby"]


def house_with_basement(path):
    scene = scenes.Scene(2)
    scene.document.add_floor("Basement", -3.0)
    for level in (-3.0, 0.0, 3.0):
        scene.room("Corridor", (0, 0, level), (8, 4, level + 2.8))
        scene.room("Toilet", (0, 4.1, level), (3, 7, level + 2.8))
        scene.room("Store", (3.1, 4.1, level), (8, 7, level + 2.8))
        scene.fixture(products.WC, (1, 4.15, level), {})
        scene.fixture(products.BASIN, (2, 4.15, level), {})
    path.write_bytes(scene.content)
    return path


@pytest.mark.parametrize("side", ["north", "south"])
def test_low_fixtures_are_proposed_an_outlet_of_their_own(tmp_path, side):
    project = OFFICE | {"layout": {"sewer_side": side}}
    results, _, building = proposals.propose(house_with_basement(tmp_path / "a.ifc"), tmp_path / "out", project)
    assert sorted((one.is_low, one.fixtures) for one in results.outlets) == [(False, 4), (True, 2)]
    assert all(one.slope >= 0.02 for one in results.outlets)
    assert not [one for one in results.findings if one.severity == "error"]
    assert not proposals.clashes(building)


def test_only_the_basement_is_lifted_if_the_rest_can_fall(tmp_path):
    content = house_with_basement(tmp_path / "a.ifc").read_bytes()
    results = kit.size(content, OFFICE | {"yard": {"street_depth_m": 3.2}})
    (station,) = results.lift_stations
    assert (station.fixtures, station.reason.key) == (2, "lift.low-outlet")
    assert results.yard_sewer[-1].to == results.street_sewer.manhole


def test_a_kitchen_and_a_garage_need_traps():
    scene = scenes.Scene()
    scene.room("Kitchen", (0, 0, 0), (4, 4, 2.8))
    scene.room("Garage", (5, 0, 0), (9, 4, 2.8))
    sink = scene.fixture(products.SINK, (1, 1, 0), {})
    drain = scene.block("IfcWasteTerminal", (6, 1, 0), (6.2, 1.2, 0.1), "Floor drain", "FLOORWASTE")
    project = {"consumers": [{"kind": "catering-dine-in", "count": 100}]}
    findings = scene.judge("separators", project).findings
    assert [one.guids for one in findings] == [(sink,), (drain,)]
    assert all(one.flow_l_s >= 0.6 for one in scene.size(project).separators)
    assert [one.guids for one in scene.judge("separators", kit.residents(3)).findings] == [(drain,)]


def with_sump(pumps=1, drains=True):
    """The line rises to -0.4 and joins the foot of the stack. A WC's drain ends in the sump, joined to nothing."""
    scene = yards.house_with_outlet()
    scene.run(WASTE, IRON[100], (5, 5, -1), (4.5, 5, -0.6))
    scene.run(WASTE, IRON[50], (4.5, 5, -0.6), (4.2, 5, -0.4), *((3 - k, 5, -0.4) for k in range(pumps)))
    for x in range(3, 3 - pumps, -1):
        scene.run(WASTE, IRON[50], (x, 5, -0.4), (x, 5, -3.5))
        scene.device(SEWAGE_PUMP, (x, 5, -3.5))
    if drains:
        scene.run(WASTE, IRON[100], (3, 5.6, -2.8), (3, 7, -2.7), (3, 7, -2.3))
        scene.fixture(products.WC, (3, 6.9, -2.5), {WASTE: (3, 7, -2.3)})
    return scene


@pytest.mark.parametrize("pumps", [1, 2])
def test_a_submersible_pump_takes_the_drain_that_ends_in_its_sump(pumps):
    results = with_sump(pumps).size(OFFICE)
    (station,) = results.lift_stations
    assert (station.fixtures, len(station.guids)) == (1, pumps)
    assert station.static_head_m == pytest.approx(3.5 + 0.15 - 0.4, abs=0.06)
    assert [(one.fixtures, round(one.length_m)) for one in results.outlets] == [(2, 9)]
    assert not kit.findings(results, "drain-end")


def test_an_idle_submersible_pump_is_not_the_outfall():
    assert [(one.fixtures, round(one.length_m)) for one in with_sump(drains=False).size(OFFICE).outlets] == [(1, 9)]


@pytest.mark.parametrize("frost", [2.6, 2.8, 3.0, 3.2])
def test_a_low_branch_near_the_level_of_the_outlet_does_not_climb(tmp_path, frost):
    results = kit.size(
        house_with_basement(tmp_path / "a.ifc").read_bytes(), OFFICE | {"site": {"frost_depth_m": frost}}
    )
    assert not kit.findings(results, "sewer-slope")


def test_the_plan_shows_a_pressure_line_that_is_the_whole_route(tmp_path):
    route = [{"name": "A", "x": 5, "y": -4}, {"name": "B", "x": 5, "y": -20}]
    with kit.saved(yards.house_with_outlet().content) as (path,):
        project = {"yard": {"street_depth_m": 0.5, "manholes": route}}
        ifcplumb.size(path, project=project, output=tmp_path, formats=["dxf"])
    assert "YARD-PRESSURE-LINE" in (tmp_path / "schemes.dxf").read_text(encoding="utf-8")
