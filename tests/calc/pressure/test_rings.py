"""Ring mains, several inlets and section nodes."""

import pytest
from by_hand import steel_loss
from kit import COLD, HOT, STEEL, Model, findings, pipe, residents
from pytest import approx

from ifcplumb.calc.hydraulics import loops
from ifcplumb.sample_models import products

CORNERS = (0, 0, 0.2), (4, 0, 0.2), (4, 4, 0.2), (0, 4, 0.2)


def ring_of_baths(cut=None):
    """A square main, fed at one corner, with a bath at each of the others."""
    model = Model()
    model.run(COLD, STEEL[25], (-6, 0, 0.2), CORNERS[0])
    sides = [
        model.run(COLD, STEEL[25], a, CORNERS[(i + 1) % 4])[0] if i != cut else None for i, a in enumerate(CORNERS)
    ]
    for x, y, z in CORNERS[1:]:
        model.run(COLD, STEEL[15], (x, y, z), (x, y, 0.7))
        model.tap((x, y, 0.7), products.BATH)
    return model, sides


def test_a_ring_is_sized_for_each_half_shut_as_the_tree_that_it_then_is():
    model, sides = ring_of_baths()
    results, trees = model.size(residents(12)), [ring_of_baths(cut)[0].size(residents(12)) for cut in (0, 3)]
    for side in sides:
        # A ring takes the building's q0 throughout (3.2, note 1); a tree's branch takes the bath's own.
        own = [one for tree in trees for one in tree.pipes if one.guid == side]
        in_trees = [one.flow_l_s * (0.2 / 0.18 if one.fixtures < 3 else 1) for one in own]
        assert pipe(results, side).flow_l_s == approx(max(in_trees), rel=1e-3)
    assert all(one.required for one in results.pipes)
    (ring,) = results.rings
    assert (ring.cases[0].case, ring.cases[0].shut) == ("whole", None)
    assert {one.shut for one in ring.cases if one.case == "half"} == {sides[0], sides[3]}


def test_the_head_is_that_of_the_long_way_round():
    model, sides = ring_of_baths()
    results = model.size(residents(12))
    (supply,) = results.supplies
    assert len(set(sides) & set(supply.path)) == 3
    assert [row.fixtures for row in supply.rows] == [3, 3, 2, 1, 1]
    assert supply.pipe_loss_m == approx(sum(steel_loss(row.flow_l_s, row.bore_mm, row.length_m) for row in supply.rows))
    parts = supply.geometric_m + supply.pipe_loss_m + supply.meter_loss_m + supply.free_head_m
    assert supply.required_head_m == approx(parts)


def test_a_whole_ring_that_is_symmetric_divides_its_fixtures_evenly():
    (ring,) = ring_of_baths()[0].size(residents(12)).rings
    flows = sorted(one.whole_l_s for one in ring.parts)
    assert (flows[0], flows[2]) == approx((flows[1], flows[3]), rel=0.01)
    assert flows[3] < max(one.flow_l_s for one in ring.parts)


def test_a_ring_that_does_not_converge_gives_a_finding_and_no_number(monkeypatch):
    monkeypatch.setattr(loops, "_MOST_ITERATIONS", 1)
    model, sides = ring_of_baths()
    results = model.size(residents(12))
    (found,) = findings(results, "ring-balance")
    assert (set(found.guids), found.severity) == (set(sides), "error")
    assert found.measured > 0
    assert {pipe(results, side).reason.key for side in sides} == {"unsized.unbalanced"}
    assert results.supplies[0].required_head_m is None


def main_between_inlets(lengths):
    """Inlets with meters at these distances, on a straight main with a bath at each of four stations."""
    model, inlets = Model(), []
    model.run(COLD, STEEL[25], *((x, 0, -1) for x in range(0, 12, 3)))
    for x, length in zip((0, 9, 3), lengths, strict=False):
        inlets.append(model.run(COLD, STEEL[25], (x, -length, -1), (x, -2, -1), (x, 0, -1))[0])
        model.device(products.meter(20), (x, -2, -1))
    for x in range(0, 12, 3):
        model.run(COLD, STEEL[15], (x, 0, -1), (x, 0, 0.7))
        model.tap((x, 0, 0.7), products.BATH)
    return model, inlets


def test_each_of_two_inlets_takes_everything_and_the_longer_dictates():
    model, inlets = main_between_inlets([6, 30])
    results = model.size(residents(14))
    (supply,) = results.supplies
    assert [pipe(results, one).flow_l_s for one in inlets] == approx([supply.flow_l_s] * 2)
    assert supply.path[0] == inlets[1]
    assert [one.flow_l_s for one in results.meters] == approx([supply.flow_l_s] * 2)
    assert supply.meter_loss_m == approx(results.meters[0].head_loss_m)


def test_each_of_three_inlets_takes_half_at_least():
    model, inlets = main_between_inlets([6, 6, 6])
    results = model.size(residents(14))
    shares = [pipe(results, one).flow_l_s / results.supplies[0].flow_l_s for one in inlets]
    assert all(0.5 <= share < 1 for share in shares)


def tied_risers(system, jumper=STEEL[20], is_tied=True):
    model = Model(5)
    model.run(system, STEEL[32], (-6, 0, -1), (0, 0, -1), (5, 0, -1))
    for x in (0, 5):
        levels = [0.5 + 3 * storey for storey in range(5)]
        model.run(system, STEEL[20], (x, 0, -1), *((x, 0, z) for z in levels), *[(x, 0, 14.5)] * is_tied)
        for z in levels:
            model.run(system, STEEL[15], (x, 0, z), (x, 1, z))
            model.tap((x, 1, z), products.BATH, system)
    return model, model.run(system, jumper, (0, 0, 14.5), (5, 0, 14.5))[0] if is_tied else None


@pytest.mark.parametrize("system", [COLD, HOT])
def test_a_section_node_by_formula_13(system):
    model, jumper = tied_risers(system)
    results, apart = model.size(residents(60)), tied_risers(system, is_tied=False)[0].size(residents(60))
    (node,) = results.section_nodes
    rising = [row for row in results.supplies[0].rows if row.node_factor != 1]
    alone = sum(steel_loss(row.flow_l_s, row.bore_mm, row.length_m) for row in rising)
    assert (len(node.risers), results.rings) == (2, ())
    assert sum(row.head_loss_m for row in rising) == approx(node.head_loss_m) == approx(0.5 * alone, rel=0.01)
    assert all(0.7 * row.velocity_m_s <= 1.2 for row in rising)
    assert [one.flow_l_s for one in results.risers] == approx([one.flow_l_s for one in apart.risers])
    assert sum(
        part.size < other.size for part, other in zip(results.risers[0].parts, apart.risers[0].parts, strict=True)
    )
    assert pipe(results, jumper).required.dn == max(one.dn for one in results.risers)


@pytest.mark.parametrize(("dn", "fails"), [(15, True), (20, False)])
def test_a_jumper_is_no_smaller_than_its_risers(dn, fails):
    model, jumper = tied_risers(COLD, STEEL[dn])
    found = findings(model.size(residents(60)), "jumper-size")
    assert [(one.guids, one.measured, one.limit) for one in found] == [((jumper,), 15, 20)] * fails


def test_each_inlet_of_a_combined_main_carries_the_jet_and_the_peak():
    model = Model()
    first, *_ = model.run(
        COLD, STEEL[50], (0, -10, -1), (0, 0, -1), (5, 0, -1), (10, 0, -1), (15, 0, -1), (15, -10, -1)
    )
    model.run(COLD, STEEL[15], (5, 0, -1), (5, 0, 0.7))
    model.tap((5, 0, 0.7), products.BATH)
    model.run(COLD, STEEL[50], (10, 0, -1), (10, 0, 1.35))
    model.device(products.FIRE_VALVE, (10, 0, 1.35))
    inlet = pipe(model.size(residents(1, fire={"jets": 1})), first)
    assert inlet.fire_flow_l_s == approx(inlet.flow_l_s + 2.6)
