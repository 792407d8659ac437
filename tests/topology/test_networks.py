"""Sources, loops, loose branches, risers and boundaries."""

import pytest
from kit import COLD, HOT, IRON, STEEL, WASTE, Model, findings, pipe, residents, size, unchecked
from pytest import approx

import ifcplumb
from ifcplumb.sample_models import apartment_house, products
from ifcplumb.topology.identity import derived_guid
from ifcplumb.topology.kinds import System


def reasons(results):
    return {one.guid: one.reason.key for one in results.pipes if one.status == "unsized"}


def test_risers_and_outlets_are_found_and_named():
    results = size(apartment_house(3, 2))
    # A pipe for each storey; one more at a riser's valve, at each of a stack's two cleanouts, and for its vent.
    assert [(one.name, one.fixtures, len(one.pipes)) for one in results.risers] == [
        *(("Ст В1-1", 12, 4), ("Ст В1-2", 12, 4), ("Ст Т3-1", 9, 4), ("Ст Т3-2", 9, 4)),
        *(("Ст К1-1", 12, 6), ("Ст К1-2", 12, 6)),
    ]
    assert [(one.name, one.fixtures) for one in results.outlets] == [("К1-1", 12), ("К1-2", 12)]


def test_a_riser_with_an_offset_is_one_riser():
    model = Model(3)
    guids = model.run(COLD, STEEL[20], (-3, 0, -1), (0, 0, -1), (0, 0, 2.7), (1, 0, 2.7), (1, 0, 6.7))
    model.tap((1, 0, 6.7))
    assert [one.pipes for one in model.size().risers] == [tuple(guids[1:])]


def test_a_chain_of_10_000_pipes():
    model = Model()
    model.run(COLD, STEEL[15], *((x / 4, 0, 0.7) for x in range(10_001)))
    model.tap((2500, 0, 0.7))
    results = model.size(residents(1))
    assert {(one.status, one.fixtures) for one in results.pipes} == {("sized", 1)}
    assert len(results.supplies[0].path) == 10_000


def test_a_meters_bypass_is_no_loop():
    model = Model()
    line = model.run(COLD, STEEL[25], (-4, 0, 0.2), (0, 0, 0.2), (0, 1, 0.2), (1, 1, 0.2), (2, 1, 0.2), (2, 0, 0.2))
    meter = model.device(products.meter(20), (1, 1, 0.2))
    (bypass,) = model.run(COLD, STEEL[25], (0, 0, 0.2), (2, 0, 0.2))
    model.run(COLD, STEEL[25], (2, 0, 0.2), (4, 0, 0.2), (4, 0, 0.7))
    model.tap((4, 0, 0.7))
    results = model.size()
    assert not reasons(results)
    assert pipe(results, bypass).flow_l_s == pipe(results, line[0]).flow_l_s
    assert [one.guid for one in results.meters] == [meter]
    assert set(line) <= set(results.supplies[0].path)
    assert results.supplies[0].meter_loss_m > 0


def test_a_loose_branch_and_a_dead_end_carry_their_reasons():
    model = Model(2)
    model.run(COLD, STEEL[25], (-4, 0, -1), (0, 0, -1), (0, 0, 0.2), (0, 0, 3.7))
    model.tap((0, 0, 3.7))
    (dead,) = model.run(COLD, STEEL[15], (0, 0, 0.2), (2, 0, 0.2))
    loose = model.run(COLD, STEEL[15], (5, 5, 3.2), (6, 5, 3.2), (6, 5, 3.7))
    stranded = model.tap((6, 5, 3.7))
    results = model.size()
    assert reasons(results) == {dead: "unsized.no-fixtures"} | dict.fromkeys(loose, "unsized.no-source")
    assert [one.guids for one in findings(results, "fixture-unconnected")] == [(stranded,)]
    assert len(results.supplies) == 1


def test_a_pipe_with_no_diameter_is_sized_and_says_so():
    model = Model()
    (guid,) = model.run(COLD, products.PipeProduct("Pipe", None, 20, None), (-4, 0, 0.7), (0, 0, 0.7))
    model.tap((0, 0, 0.7))
    results = size(model.content.replace(b"'Body','SweptSolid'", b"'Clearance','SweptSolid'"))
    found = pipe(results, guid)
    assert (found.modelled, found.required.dn, found.length_m, found.reason.key) == (None, 15, 4, "sized.no-diameter")
    assert unchecked(results, "water-velocity") == ["unchecked.no-diameter"]


def test_two_inlets_of_two_sections_are_both_sources():
    model = Model(2)
    for x in (0, 20):
        model.run(COLD, STEEL[20], (x, -5, -1), (x, 0, -1), (x, 0, 3.7))
        model.tap((x, 0, 3.7))
    results = model.size()
    assert (len(results.supplies), reasons(results)) == (2, {})
    assert findings(results, "open-boundary")


def test_a_drain_cock_is_not_the_inlet():
    model = Model(2)
    inlet, _ = model.run(COLD, STEEL[32], (-6, 0, -1), (0, 0, -1), (0, 0, 3.7))
    model.run(COLD, STEEL[15], (0, 0, -1), (0, 0, -1.5))
    model.tap((0, 0, 3.7))
    assert model.size().supplies[0].source == inlet


def test_circulation_makes_no_loop():
    model = Model(2)
    supply = model.run(HOT, STEEL[20], (-4, 0, -1), (-2, 0, -1), (0, 0, -1), (0, 0, 3.3), (0, 0, 3.7))
    back = model.run(System.CIRCULATION, STEEL[15], (0, 0, 3.3), (-2, 0, 3.3), (-2, 0, -1))
    model.tap((0, 0, 3.7), system=HOT)
    results = model.size()
    assert (reasons(results), results.rings) == ({}, ())
    assert {pipe(results, guid).role for guid in back} == {"return"}
    assert list(results.supplies[0].path) == supply


@pytest.mark.parametrize("share_an_outlet", [True, False])
def test_stacks_that_share_a_vent_drain_down(share_an_outlet):
    model = Model(3)
    for x in (0, 5):
        model.run(WASTE, IRON[100], (x, 0, -1 + x / 50), (x, 0, 3.1), (x, 0, 7))
        model.run(WASTE, IRON[100], (x, 0, 3.1), (x, 1, 3.12), (x, 1, 3.3))
        model.tap((x, 1, 3.3), products.WC, WASTE)
    shared = model.run(WASTE, IRON[100], (0, 0, 7), (2, 0, 7.02), (5, 0, 7))
    shared += model.run(WASTE, IRON[100], (2, 0, 7.02), (2, 0, 9))
    model.run(WASTE, IRON[100], (0, 0, -1), (0, -5, -1.1))
    model.run(WASTE, IRON[100], (5, 0, -0.9), (0, 0, -1) if share_an_outlet else (5, -5, -1))
    results = model.size()
    assert [one.fixtures for one in results.risers] == [1, 1]
    assert [one.fixtures for one in results.outlets] == ([2] if share_an_outlet else [1, 1])
    assert not reasons(results)
    assert {(one.system, one.required.dn) for one in results.pipes if one.guid in shared} == {("vent", 100)}
    assert not findings(results, "sewer-slope")


def open_riser():
    model = Model(2)
    below, above = model.run(COLD, STEEL[25], (0, 0, -0.3), (0, 0, 0.2), (0, 0, 3.2))
    model.run(COLD, STEEL[15], (0, 0, 0.2), (1, 0, 0.2), (1, 0, 0.7))
    model.tap((1, 0, 0.7))
    return model, below, above


def test_an_open_riser_is_reported():
    model, _, above = open_riser()
    assert [one.guids for one in findings(model.size(), "open-boundary")] == [(above,)]


def test_the_project_file_gives_a_boundarys_load_and_head():
    model, below, above = open_riser()
    boundaries = [{"element": above, "fixtures": 9, "head_m": 20}, {"element": below, "head_m": 10}]
    results = model.size(residents(1.8, boundaries=boundaries))  # P = 0.014
    assert (pipe(results, above).fixtures, pipe(results, below).fixtures) == (9, 10)
    assert pipe(results, below).flow_l_s == approx(5 * 0.2 * 0.389)
    (supply,) = results.supplies
    assert (supply.geometric_m, supply.free_head_m, supply.available_head_m) == (approx(3.5), 20, 10)
    assert not findings(results, "open-boundary")


def test_the_project_file_can_feed_a_riser_from_the_top():
    model, _, above = open_riser()
    assert model.size({"boundaries": [{"element": above, "role": "source"}]}).supplies[0].geometric_m == approx(-2.5)


def test_a_boundary_must_name_an_open_end():
    with pytest.raises(ifcplumb.InputError, match=r"boundaries\[1\].*no pipe"):
        open_riser()[0].size({"boundaries": [{"element": "nothing"}]})


def test_a_fixture_with_no_pipe_is_a_finding_only_for_the_systems_drawn():
    model, _, _ = open_riser()
    lone = model.fixture(products.WC, (8, 8, 0), {})
    results = model.size()
    assert [(one.guids, one.severity) for one in findings(results, "fixture-unconnected")] == [((lone,), "error")]
    assert unchecked(results, "fixture-unconnected") == ["unchecked.system-not-drawn"] * 2


def lacking(content, start, end):
    """The sample house less the pipe between two points."""
    guid = derived_guid("Apartment house", ("pipe", start, end)).encode()
    (line,) = [line for line in content.splitlines(keepends=True) if guid in line]
    return content.replace(line, line.replace(b"IFCPIPESEGMENT", b"IFCCABLESEGMENT"))


@pytest.mark.parametrize(
    ("start", "end", "reached"),
    [((6.72, 6.2, -0.5), (13.92, 6.2, -0.5), 12), ((6.72, 5.1, 0.3), (6.72, 5.1, 3.3), 16)],
    ids=["of the main", "of a riser"],
)
def test_a_missing_pipe_does_not_make_a_second_inlet(start, end, reached):
    results = size(lacking(apartment_house(3, 2), start, end))
    assert [one.fixtures for one in results.supplies if one.system == "cold"] == [reached]
    assert len(findings(results, "fixture-unconnected")) == 24 - reached


def test_the_network_from_below_is_the_main_one_though_it_serves_less():
    results = size(lacking(apartment_house(5, 1), (6.72, 5.1, 0.3), (6.72, 5.1, 3.3)))
    assert [one.fixtures for one in results.supplies if one.system == "cold"] == [4]


def test_a_dirt_leg_is_not_the_inlet():
    model = Model(2)
    inlet, _ = model.run(COLD, STEEL[15], (-20, 0, -1), (0, 0, -1), (0, 0, 3.7))
    model.run(COLD, STEEL[25], (0, 0, -1), (0, 0, -1.3))
    model.tap((0, 0, 3.7))
    assert model.size().supplies[0].source == inlet


def test_a_second_inlet_is_sized_for_the_whole_flow():
    model = Model(2)
    model.run(COLD, STEEL[25], (-6, 0, -1), (-3, 0, -1), (0, 0, -1), (3, 0, -1), (6, 0, -1))
    model.run(COLD, STEEL[25], (0, 0, -1), (0, 0, 3.7))
    meters = {model.device(products.meter(20), (x, 0, -1)) for x in (-3, 3)}
    model.tap((0, 0, 3.7))
    results = model.size()
    assert len({(one.status, one.flow_l_s) for one in results.pipes}) == 1
    assert {one.guid for one in results.meters} == meters
    assert [(one.inlets, len(one.cases)) for one in results.rings] == [(2, 3)]
