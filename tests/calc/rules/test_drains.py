import math

import pytest
from kit import IRON, WASTE, residents
from pytest import approx
from scenes import Scene

from ifcplumb.sample_models import products
from ifcplumb.sample_models.products import CLEANOUT, VALVE


def offset(model, shift, rise, floors):
    """The stack steps aside under the ceiling of the second storey."""
    model.run(WASTE, IRON[100], (5, -4, -1.2), (5, 5, -1))
    lower, upper = [(5, 5, z) for z in (-1, 0.1, 3.1, 5)], [(5 - shift, 5, z) for z in (5 + rise, 9.1, 12.5)]
    model.run(WASTE, IRON[100], *lower, *upper)
    for floor in floors:
        model.wc_on({0: lower[1], 1: lower[2], 3: upper[1]}[floor])
    return model.judge("stack-offset")


@pytest.mark.parametrize(("shift", "rise"), [(0.3, 0.3), (1.5, 0.05), (5.0, 0.1)])
def test_no_offset_above_a_fixture(scene, shift, rise):
    assert offset(scene(4), shift, rise, (0, 3)).only.measured == approx(shift, abs=1e-4)
    assert offset(scene(4), shift, rise, (3,)).verdict == "passed"
    assert offset(scene(4), shift, rise, (0, 1)).verdict == "passed"  # it is in the vent


def test_the_least_offset():
    assert offset(Scene(4), 0.049, 0.2, (1, 3)).verdict == "passed"
    assert offset(Scene(4), 0.06, 0.4, (1, 3)).verdict == "failed"


@pytest.mark.parametrize("rule", ["stack-offset", "drain-narrows", "cleanout-spacing", "below-manhole"])
def test_drains_that_reach_no_fixture_are_not_checked(rule):
    model = Scene()
    model.run(WASTE, IRON[100], (0, 0, -1), (20, 0, -0.6), (20, 0, 3))
    assert model.judge(rule).unchecked == ["unchecked.untraced"]


def branch(upper, lower):
    model = Scene()
    model.stack()
    guids = model.run(WASTE, IRON[lower], (5, 5, 0.1), (5, 6, 0.13))
    guids += model.run(WASTE, IRON[upper], (5, 6, 0.13), (5, 7, 0.16), (5, 7, 0.6))[:1]
    model.tap((5, 7, 0.6), system=WASTE)
    return tuple(guids), model.judge("drain-narrows")


def test_a_drain_may_widen_and_not_narrow():
    assert branch(50, 50)[1].verdict == branch(50, 100)[1].verdict == "passed"
    guids, judged = branch(100, 50)
    assert (judged.only.guids, judged.only.measured, judged.only.limit) == (guids, 50, 100)


def tall_stack(storeys, hatches, project=None):
    model = Scene(storeys)
    levels = sorted([-1, *(3 * floor + 0.1 for floor in range(storeys)), *(3 * floor + 1 for floor in hatches)])
    model.run(WASTE, IRON[100], (5, -4, -1.2), *((5, 5, z) for z in (*levels, 3 * storeys + 0.5)))
    for floor in range(storeys):
        model.wc_on((5, 5, 3 * floor + 0.1))
    for floor in hatches:
        model.device(CLEANOUT, (5, 5, 3 * floor + 1))
    judged = model.judge("cleanouts", project or residents(10))
    return judged, [one.key for finding in judged.findings for one in dict(finding.message.values).get("where", ())]


@pytest.mark.parametrize(
    ("storeys", "hatches", "missing"),
    [
        (4, (0, 3), []),
        (4, (1, 3), ["cleanout.lowest"]),
        (4, (0, 2), ["cleanout.top"]),
        (5, (0, 4), ["cleanout.between"]),
        (7, (0, 3, 6), []),
        (7, (0, 4, 6), ["cleanout.between"]),
    ],
)
def test_cleanouts_on_a_stack(storeys, hatches, missing):
    assert tall_stack(storeys, hatches)[1] == missing


def test_an_office_needs_none_between_and_a_model_with_none_gets_one_note():
    assert tall_stack(7, (0, 6), {"consumers": [{"kind": "office", "count": 20}]})[0].verdict == "passed"
    judged, _ = tall_stack(7, ())
    assert (judged.only.severity, judged.unchecked) == ("info", ["unchecked.no-cleanouts"])


def toilets(count, at_head=False):
    model = Scene()
    model.run(WASTE, IRON[100], (0, -4, -1.2), (0, 0, -1), (0, 0, 0.1), (0, 0, 1), (0, 0, 3.5))
    model.device(CLEANOUT, (0, 0, 1))
    tees = [(0, float(number), 0.1 + 0.02 * number) for number in range(count + 1 + at_head)]
    model.run(WASTE, IRON[100], *tees)
    for tee in tees[1 : count + 1]:
        model.wc_on(tee)
    if at_head:
        model.device(CLEANOUT, tees[-1])
    return model.judge("cleanouts").verdict


def test_a_cleanout_at_the_head_of_a_branch():
    assert [toilets(2), toilets(3), toilets(6), toilets(6, at_head=True)] == ["passed", "failed", "failed", "passed"]


def long_drain(length, dn, hatch):
    """Between the ends of two cleanouts' fittings."""
    model = Scene()
    length += 2 * (CLEANOUT.reach_m if hatch else IRON[dn].outer_mm * 0.0006 + 0.005)
    points = [(0.0, y, -1 + 0.02 * y) for y in (-2.0, 0.0, length, length + 1)]
    model.run(WASTE, IRON[dn], *points, (0.0, points[-1][1], 0.6))
    model.tap((0.0, points[-1][1], 0.6), system=WASTE)
    for point in points[1:3]:
        if not hatch:
            model.run(WASTE, IRON[dn], point, point := (*point[:2], 0.0))
        model.device(CLEANOUT, point)
    return model.judge("cleanout-spacing")


@pytest.mark.parametrize(("dn", "hatch", "limit"), [(50, True, 12), (50, False, 8), (100, True, 15), (100, False, 10)])
def test_table_6(dn, hatch, limit):
    assert long_drain(limit - 0.01, dn, hatch).verdict == "passed"
    finding = long_drain(limit + 0.01, dn, hatch).only
    assert (finding.measured, finding.limit) == (approx((limit + 0.01) * math.hypot(1, 0.02), abs=1e-3), limit)


def low_basin(ground, valve=None, manhole=False):
    """The lower basin's rim is at 0.85 m."""
    model = Scene(2)
    line = [(5, -4, -1.2), (5, 0, -1.1), (5, 5, -1), (5, 5, 0.1), (5, 5, 3.1), (5, 5, 6.5)]
    model.run(WASTE, IRON[100], *line)
    model.wc_on(line[4])
    model.run(WASTE, IRON[50], line[3], (5, 6, 0.13), (5, 7, 0.16), (5, 7, 0.6))
    model.tap((5, 7, 0.6), system=WASTE)
    if valve:
        model.device(VALVE, {"own": (5, 6, 0.13), "shared": line[1]}[valve])
    if manhole:
        model.device(products.DeviceProduct("Manhole", "IfcDistributionChamberElement", "MANHOLE", 0.5, 4.4), line[0])
    return model.judge("below-manhole", {"site": {"ground_m": ground}} if ground else None)


def test_a_fixture_below_the_manhole():
    assert low_basin(0.85).verdict == low_basin(0.86, "own").verdict == low_basin(None).verdict == "passed"
    assert low_basin(0.86).only.measured == low_basin(0.86, "shared").only.measured == approx(-0.01)
    assert low_basin(None, manhole=True).only.measured == approx(0.85 - (-1.2 + 2.2))


def test_a_branch_that_narrows_but_still_suits_its_fixture():
    model = Scene()
    model.stack()
    model.run(WASTE, IRON[50], (5, 5, 0.1), (3, 5, 0.17))
    model.run(WASTE, IRON[100], (3, 5, 0.17), (2, 5, 0.2), (2, 5, 0.5))
    model.tap((2, 5, 0.5), products.BATH, WASTE)
    found = model.judge("drain-narrows").only
    assert (found.measured, found.limit) == (50, 100)
