import csv
from collections import Counter

import pytest
from by_hand import steel_loss
from houses import corridor_house
from kit import COLD, STEEL, Model, assumed, faults, findings, pipe, residents, size, unchecked, verdict
from proposals import proposed, sizes
from pytest import approx

import ifcplumb
from ifcplumb.calc.codes.edition import load_edition
from ifcplumb.calc.fire.tables import fire_tables
from ifcplumb.calc.hydraulics.orifices import sharp_orifice_mm
from ifcplumb.export.ifc_document import Document
from ifcplumb.export.ifc_solids import Solids
from ifcplumb.sample_models import Export, apartment_house, products, tower_house
from ifcplumb.topology.kinds import System

FIRE = System.FIRE
HEAD_ALONE = residents(300, supply={"guaranteed_head_m": 20, "hot_water": "local"})


@pytest.fixture(scope="module")
def shed():
    model = Model()
    model.run(COLD, STEEL[15], (-4, 0, 0.7), (0, 0, 0.7))
    model.tap((0, 0, 0.7))
    return model


@pytest.mark.parametrize(
    ("kind", "building", "fire", "expected"),
    [
        ("apartments-bath", {"storeys": 11}, {}, (False, 0, 0)),
        ("apartments-bath", {"storeys": 12, "corridor_length_m": 10}, {}, (True, 1, 2.5)),
        ("apartments-bath", {"storeys": 16, "corridor_length_m": 10.1}, {}, (True, 2, 2.5)),
        ("apartments-bath", {"storeys": 17, "corridor_length_m": 8}, {}, (True, 2, 2.5)),
        ("apartments-bath", {"storeys": 25}, {}, (True, 3, 2.5)),
        ("apartments-bath", {"storeys": 26}, {}, (True, 0, 0)),
        ("office", {"storeys": 5, "volume_m3": 90_000}, {}, (False, 0, 0)),
        ("office", {"storeys": 6, "volume_m3": 25_000}, {}, (True, 1, 2.5)),
        ("office", {"storeys": 10, "volume_m3": 25_001}, {}, (True, 2, 2.5)),
        ("office", {"storeys": 11, "volume_m3": 20_000}, {}, (True, 2, 2.5)),
        ("office", {"storeys": 11, "volume_m3": 30_000}, {"crowded_hall": True}, (True, 4, 2.5)),
        ("office", {"storeys": 18, "height_m": 55, "volume_m3": 50_000}, {}, (True, 4, 5)),
        ("office", {"storeys": 18, "height_m": 55, "volume_m3": 50_001}, {}, (True, 8, 5)),
        ("hotel-bath-75", {"storeys": 3, "volume_m3": 4999}, {}, (False, 0, 0)),
        ("hotel-bath-75", {"storeys": 3, "volume_m3": 5000}, {}, (True, 1, 2.5)),
        ("hotel-bath-75", {"storeys": 3}, {}, (None, 0, 0)),
        ("hostel-room-showers", {"storeys": 11, "volume_m3": 26_000}, {}, (True, 3, 2.5)),
        ("school", {"storeys": 4, "volume_m3": 30_000}, {}, (False, 0, 0)),
        ("boarding-school-teaching", {"storeys": 4, "volume_m3": 30_000}, {}, (True, 2, 2.5)),
        ("cinema", {"volume_m3": 9000}, {}, (None, 0, 0)),
        ("cinema", {}, {"jets": 2, "jet_l_s": 5}, (True, 2, 5)),
        ("factory-showers", {"volume_m3": 26_000}, {}, (True, 2, 2.5)),
        ("workshop", {"volume_m3": 9000}, {}, (None, 0, 0)),
        ("workshop", {"volume_m3": 5000}, {"resistance": "II", "category": "В"}, (True, 2, 2.5)),
        ("workshop", {"volume_m3": 300_000}, {"resistance": "I", "category": "Б"}, (True, 3, 5)),
        ("workshop", {"volume_m3": 300_000}, {"resistance": "II", "category": "Д"}, (False, 0, 0)),
        ("workshop", {"volume_m3": 5000}, {"resistance": "III", "category": "Г"}, (False, 0, 0)),
        ("workshop", {"volume_m3": 9000}, {"resistance": "V", "category": "Д"}, (True, 2, 2.5)),
        ("workshop", {"volume_m3": 60_000}, {"resistance": "IV", "category": "В2"}, (True, 0, 0)),
        ("workshop", {"volume_m3": 9000}, {"resistance": "IIIа", "category": "В"}, (True, 3, 5)),
        ("workshop", {"volume_m3": 20_000}, {"resistance": "IVа", "category": "В"}, (True, 5, 5)),
    ],
)
def test_tables_1_and_2(shed, kind, building, fire, expected):
    results = shed.size({"consumers": [{"kind": kind, "count": 1}], "building": building, "fire": fire})
    own = results.fire
    assert (own.required if own.decided else None, own.jets, own.least_jet_l_s) == expected
    assert own.required is (expected[0] is not False)
    if expected[0] is None or expected[:2] == (True, 0):
        assert unchecked(results, "fire-water")
    assert bool(findings(results, "fire-water")) == bool(expected[0])


@pytest.mark.parametrize(
    ("building", "fire", "expected"),
    [
        ({"storeys": 12}, {}, (50, 16, 6, 2.6, 10)),
        ({"storeys": 12}, {"hose_m": 10}, (50, 16, 6, 2.6, 9.2)),
        ({"storeys": 18, "height_m": 54}, {}, (50, 16, 8, 2.9, 13)),
        ({"storeys": 2}, {"jets": 2, "jet_l_s": 5}, (65, 19, 12, 5.2, 19.9)),
        ({"storeys": 18, "height_m": 54, "volume_m3": 9000}, {"use": "office"}, (65, 19, 16, 6.3, 28)),
    ],
)
def test_the_valve_of_table_3(shed, building, fire, expected):
    own = shed.size(residents(1, building=building, fire=fire)).fire
    assert (own.valve_dn, own.nozzle_mm, own.compact_jet_m, own.jet_l_s, own.valve_head_m) == expected
    assert own.flow_l_s == approx(own.jets * expected[3])


def test_table_3_against_its_successor(shared):
    lines = (shared / "current-codes" / "sp10_7_3_fire_valves.csv").read_text(encoding="utf-8").splitlines()
    later = {
        tuple(map(float, row[:4])): (float(row[4]), 100 * float(row[5]))
        for row in csv.reader(lines)
        if row[0].isdigit()
    }
    ours = {
        (row.dn, row.nozzle_mm, hose, row.compact_jet_m): (row.flow_l_s, head)
        for row in fire_tables(load_edition("snip-1985")).valves
        for hose, head in row.heads_m.items()
    }
    # The two codes differ in one cell: 23.5 m and 0.236 MPa.
    assert [key for key in ours if ours[key] != approx(later[key])] == [(65, 16, 20, 14)]


def fire_riser(model, x, storeys, system=FIRE, dn=50):
    levels = [1.35 + 3 * storey for storey in range(storeys)]
    guids = model.run(system, STEEL[dn], (x, 0, -1), *((x, 0, z) for z in levels))
    for z in levels:
        model.run(system, STEEL[50], (x, 0, z), (x, 0.3, z))
        model.device(products.FIRE_VALVE, (x, 0.3, z))
    return guids


def separate(storeys=3, xs=(0, 10)):
    model = Model(storeys)
    inlet, *_ = model.run(FIRE, STEEL[65], (-8, 0, -1), *((x, 0, -1) for x in xs))
    return model, inlet, [fire_riser(model, x, storeys) for x in xs]


def test_a_separate_system_by_hand():
    model, inlet, risers = separate()
    results = model.size({"fire": {"jets": 2}, "supply": {"guaranteed_head_m": 12}})
    (supply,), path = results.fire.supplies, [pipe(results, guid) for guid in results.fire.supplies[0].path]
    assert [one.flow_l_s for one in path] == approx([5.2] + [2.6] * 5)
    assert [one.required.dn for one in path] == [65] + [50] * 5
    lost = sum(steel_loss(one.flow_l_s, one.required.bore_mm, one.length_m, 0.1) for one in path)
    assert (supply.geometric_m, supply.pipe_loss_m, supply.required_head_m) == approx((8.35, lost, 18.35 + lost))
    assert (supply.path[0], supply.path[-2]) == (inlet, risers[1][-1])
    assert [(one.purpose, one.flow_l_s, one.head_m) for one in results.pumps] == [
        ("fire", approx(5.2), approx(6.35 + lost))
    ]
    assert (results.meters, results.supplies, results.fire.combined) == ((), (supply,), False)
    assert [(one.name, one.flow_l_s) for one in results.risers] == [("Ст В2-1", 2.6), ("Ст В2-2", 2.6)]
    assert [one.limit for one in findings(results, "fire-head")] == [12]


def test_one_riser_gives_two_jets():
    model, _, (riser,) = separate(xs=(0,))
    results = model.size({"fire": {"jets": 2}})
    assert [pipe(results, guid).flow_l_s for guid in riser] == approx([5.2, 5.2, 2.6])


@pytest.mark.parametrize(("head", "throttled", "is_too_high"), [(42, 0, False), (45, 2, False), (93, 6, True)])
def test_orifices_above_40_m_and_the_limit_of_90(head, throttled, is_too_high):
    results = separate()[0].size({"fire": {"jets": 1}, "supply": {"guaranteed_head_m": head}})
    valves = results.fire.valves
    assert sum(one.orifice_mm is not None for one in valves) == sum(one.head_m > 40 for one in valves) == throttled
    for one in (one for one in valves if one.head_m > 45):
        assert one.orifice_mm == approx(sharp_orifice_mm(2.6, one.head_m - 40, 50))
    assert max(one.static_head_m for one in valves) == approx(head - 2.35)
    assert any(one.severity == "error" for one in findings(results, "fire-pressure")) == is_too_high


def long_main(length):
    model = Model(3)
    inlet, *_ = model.run(FIRE, STEEL[50], (-length, 0, -1), (-1, 0, -1), (0, 0, -1))
    fire_riser(model, 0, 3)
    return model, inlet


def test_a_long_main_is_widened_to_keep_the_lowest_valve_within_90_m():
    model, inlet = long_main(1200)
    results = model.size({"fire": {"jets": 1}, "supply": {"guaranteed_head_m": 10}})
    own, (found, *_) = pipe(results, inlet), findings(results, "fire-pressure")
    thin, wide = (steel_loss(2.6, state.bore_mm, 1199, 0.1) for state in (own.modelled, own.required))
    # The highest valve is 6 m above the lowest, and needs 10 m.
    assert (own.required.dn, 16 + wide < 90 < 16 + thin) == (65, True)
    assert max(one.static_head_m for one in results.fire.valves) == approx(16 + wide, abs=1)
    assert (found.message.key, found.measured) == ("finding.fire-drawn-static", approx(16 + thin, abs=1))


def test_a_system_too_tall_for_any_size_keeps_its_usual_ones():
    model, inlet, _ = separate(29, xs=(0,))
    results = model.size({"fire": {"jets": 1}, "supply": {"guaranteed_head_m": 10}})
    assert (pipe(results, inlet).required.dn, findings(results, "fire-pressure")[0].message.key) == (
        50,
        "finding.fire-static",
    )


def test_a_proposed_ring_and_its_risers_are_widened(tmp_path):
    results, again, _ = proposed(tmp_path, corridor_house(25, basement=True, fixtures=False), HEAD_ALONE)
    assert "assume.fire-widened" in assumed(results)
    assert max(one.static_head_m for one in results.fire.valves) <= 90
    assert sizes(again) == sizes(results)


@pytest.mark.parametrize(("jets", "expected"), [(4, []), (5, [(4, 5)])])
def test_a_riser_gives_no_more_than_two_jets(jets, expected):
    found = findings(separate()[0].size({"fire": {"jets": jets}}), "fire-network")
    assert [(one.measured, one.limit) for one in found] == expected


@pytest.mark.parametrize(("wall", "length", "jets"), [(0.0, 18, 2), (0.12, 9, 1)])
def test_a_corridor_drawn_in_parts_is_one(wall, length, jets):
    document = Document("House", Export())
    solids = Solids(document)
    for storey in range(2):
        floor = document.add_floor(f"L{storey}", 3.0 * storey)
        for name, x, y in (("Corridor", 0.0, 0.0), ("Corridor", 9 + wall, 0.0), ("Bedroom", 0.0, 2.2)):
            document.spatial(
                "IfcSpace",
                (storey, x, y),
                floor.entity,
                LongName=name,
                ObjectPlacement=document.placement(floor.placement, (0, 0, 0)),
                Representation=solids.shape([solids.block((x, y, 0.0), (x + 9, y + 2, 2.7))]),
            )
    fire = size(document.finish(), residents(9, building={"storeys": 12}, layout={"propose": False})).fire
    assert (fire.corridor_length_m, fire.jets) == (approx(length), jets)


def test_a_fire_pump_on_a_weak_main_has_its_own_break_tank():
    results = separate()[0].size({"fire": {"jets": 2}, "supply": {"guaranteed_head_m": 3}})
    assert [(one.system, one.volume_m3) for one in results.tanks] == [(FIRE, approx(5.2 * 0.6))]
    assert "assume.fire-refill" in assumed(results)


def combined(storeys=3, meter=None, main=50, is_tied=False):
    model = Model(storeys)
    inlet, _, onward, _ = model.run(COLD, STEEL[main], *((x, 0, -1) for x in (-8, -4, 0, 5, 10)))
    if meter:
        model.device(products.meter(meter), (-4, 0, -1))
    fire_riser(model, 5, storeys, COLD)
    for x in (0, 10):
        levels = [0.7 + 3 * storey for storey in range(storeys)]
        model.run(COLD, STEEL[25], (x, 0, -1), *((x, 0, z) for z in levels))
        for z in levels:
            model.run(COLD, STEEL[15], (x, 0, z), (x, 1, z))
            model.tap((x, 1, z), products.BATH)
    if is_tied:
        top = 3 * storeys - 0.5
        model.run(COLD, STEEL[50], (5, 0, top - 1.15), (5, 0, top), (10, 0, top), (10, 0, top - 1.8))
    return model, inlet, onward


def test_a_combined_main_carries_the_jets_on_top_of_the_peak():
    model, inlet, onward = combined()
    results = model.size(residents(20, fire={"jets": 2}, supply={"guaranteed_head_m": 18}))
    first, second, (meter,) = pipe(results, inlet), pipe(results, onward), results.meters
    assert (first.fire_flow_l_s, second.fire_flow_l_s) == approx((first.flow_l_s + 5.2, second.flow_l_s + 5.2))
    # Two jets run at 2.45 m/s in DN50, so the riser is DN65, and the main is no smaller.
    assert (first.required.local_factor, first.required.dn, results.fire.combined) == (0.2, 65, True)
    # DN32 would lose 1.3 x 5.6² = 41 m, and DN40 15 m.
    assert (meter.dn, meter.fire_loss_m) == (50, approx(0.143 * first.fire_flow_l_s**2))
    assert results.fire.supplies[0].meter_loss_m == approx(meter.fire_loss_m)
    assert [one.flow_l_s for one in results.pumps if one.purpose == "fire"] == approx([first.fire_flow_l_s])


def test_a_drawn_meter_and_main_that_a_fire_overloads():
    results = combined(meter=32, main=40)[0].size(residents(20, fire={"jets": 2}))
    assert [one.message.key for one in findings(results, "meter-size")] == ["finding.meter-fire"]
    assert {one.message.key for one in findings(results, "water-velocity")} == {"finding.fire-velocity"}


@pytest.mark.parametrize("is_tied", [False, True])
def test_a_tall_combined_system(is_tied):
    results = combined(13, is_tied=is_tied)[0].size(
        residents(60, supply={"guaranteed_head_m": 20}, building={"corridor_length_m": 5})
    )
    keys = {one.message.key for rule in ("fire-network", "fire-pressure") for one in findings(results, rule)}
    untied = set() if is_tied else {"finding.fire-tops", "finding.fire-dead-end"}
    assert keys - {"finding.fire-orifices"} == {"finding.fire-combined"} | untied
    assert all(one.required for one in results.pipes)


def test_a_flats_own_hose_tap_is_no_fire_valve():
    model = Model()
    model.run(COLD, STEEL[15], (-4, 0, 0.7), (-1, 0, 0.7), (0, 0, 0.7))
    model.tap((0, 0, 0.7))
    model.run(COLD, STEEL[15], (-1, 0, 0.7), (-1, 0, 1.2))
    model.device(products.FIRE_VALVE, (-1, 0, 1.2))
    results = model.size(residents(1))
    assert (results.fire.valves, results.fire.jets, results.meters[0].dn) == ((), 0, 15)


def test_a_fire_system_with_its_own_inlet_stays_apart_from_the_drinking_water():
    named = products.PipeProduct("Ввод", "Steel", 75.5, 4.0)
    model = Model(3)
    model.run(FIRE, named, (-8, 0, -1), (-3, 0, -1), (0, 0, -1))
    fire_riser(model, 0, 3)
    model.run(COLD, named, (-8, 4, -1), (-3, 4, -1), (0, 4, -1), (0, 4, 3.7))
    model.tap((0, 4, 3.7))
    model.run(FIRE, STEEL[50], (-3, 0, -1), (-3, 4, -1))
    results = model.size(residents(2, fire={"jets": 1}))
    assert (results.rings, results.supplies[0].source != results.fire.supplies[0].source) == ((), True)


@pytest.mark.parametrize(("hose", "expected"), [(20, []), (15, ["warning"]), (10, ["error"])])
def test_coverage(hose, expected):
    """The far corner is 15.7 m from its second riser in a straight line, and 21.4 m along the walls."""
    project = {"fire": {"jets": 2, "hose_m": hose}, "building": {"corridor_length_m": 20}}
    results = size(tower_house(2, 2), project)
    assert [one.severity for one in findings(results, "fire-coverage")] == expected
    assert results.fire.reach_m == approx(hose + (36 - 1.65**2) ** 0.5)


def test_the_volume_of_the_sample_is_that_of_its_outer_faces():
    fire = size(
        apartment_house(6, 2), {"consumers": [{"kind": "office", "count": 100}], "layout": {"propose": False}}
    ).fire
    assert fire.volume_m3 == approx((3 + 14.4 + 0.8) * (9.4 + 0.8) * (2.6 + 18), rel=0.02)


def test_check_reports_what_size_proposes(tmp_path):
    (path := tmp_path / "house.ifc").write_bytes(apartment_house(12, 1))
    checked, sized = ifcplumb.check(path), ifcplumb.size(path)
    assert [one.severity for one in (*findings(checked, "fire-water"), *findings(sized, "fire-water"))] == [
        "warning",
        "info",
    ]
    assert {one.system for one in sized.pipes if one.proposed} == {FIRE}


HOUSES = {
    "tall": lambda: (apartment_house(17, 2, Export(schema="IFC2X3"), pipes=False), {}),
    "long, with no basement": lambda: (corridor_house(2, 5), {"fire": {"jets": 2}}),
    "one jet": lambda: (corridor_house(3, 1, basement=True), {"fire": {"jets": 1}}),
    "four jets": lambda: (corridor_house(2, 2, basement=True), {"fire": {"jets": 4, "jet_l_s": 5}}),
}


@pytest.mark.parametrize("name", HOUSES)
def test_a_proposal_covers_every_floor_and_reads_back(tmp_path, name):
    content, project = HOUSES[name]()
    results, again, building = proposed(tmp_path, content, project | {"supply": {"guaranteed_head_m": 15}})
    assert [one.message.key for one in results.findings if one.severity != "info" and one.rule != "static-head"] == []
    assert {verdict(results, rule) for rule in ("fire-coverage", "fire-head", "fire-valve-height")} == {"passed"}
    assert sizes(again) == sizes(results)
    assert again.fire.supplies[0].required_head_m == approx(results.fire.supplies[0].required_head_m, abs=0.01)
    is_ring = Counter(one.kind for one in building.devices)["fire_valve"] > 12
    assert sorted(one.inlets for one in results.rings) == [0, 2] * is_ring
    assert [(one.duty, one.standby) for one in results.pumps if one.purpose == "fire"] == [(1, 1)] * 2


def test_the_tower_runs_end_to_end(tmp_path):
    path = ifcplumb.sample("tower", tmp_path)
    results = ifcplumb.size(
        path,
        project={"supply": {"guaranteed_head_m": 25}},
        output=tmp_path / "out",
        formats="ifc,json,html,xlsx,docx,dxf",
    )
    assert [one.guid for one in results.pipes if not one.required] == []
    assert {one.system for one in results.pipes} == {"cold", "hot", "circulation", "fire", "waste", "vent"}
    assert (results.fire.jets, results.fire.jet_l_s, results.fire.combined) == (3, 2.9, False)
    assert sorted((one.system, one.inlets) for one in results.rings) == [(COLD, 0), (COLD, 2), (FIRE, 0)]
    assert Counter(one.purpose for one in results.pumps if one.guid) == {"booster": 2, "fire": 2, "circulation": 2}
    assert {one.message.key for one in faults(results)} == {"finding.booster", "finding.fittings-head"}
    assert all(one.free_head_m - 1e-9 <= one.peak_head_m and one.night_head_m <= 45 for one in results.fixtures)
    written = (tmp_path / "out" / "tower.ifc").read_bytes()
    assert all(
        name in written for name in (b"IfcPlumb_FireValve", b"IfcPlumb_Regulator", b"'CirculationFlow'", b"'ValveKv'")
    )


@pytest.mark.parametrize(
    ("flow", "surplus", "pipe", "hole"), [(2.6, 5, 50, 21.89), (2.6, 50, 50, 12.95), (5.2, 3, 65, 33.92)]
)
def test_a_valves_orifice_is_that_of_iso_5167(flow, surplus, pipe, hole):
    """The holes whose permanent loss is the surplus, by the `fluids` library with corner taps."""
    assert sharp_orifice_mm(flow, surplus, pipe) == approx(hole, rel=0.015)
