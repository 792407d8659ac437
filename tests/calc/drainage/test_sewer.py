import pytest
from kit import IRON, WASTE, Model, faults, findings, pipe, residents, size, unchecked
from pytest import approx

from ifcplumb.calc.catalogue.series import all_series, sizes_of
from ifcplumb.calc.codes.edition import load_edition
from ifcplumb.calc.drainage.slopes import cleansing_slope
from ifcplumb.calc.drainage.stacks_by_size import BySize
from ifcplumb.sample_models import apartment_house, products
from ifcplumb.sample_models.products import PipeProduct


class Stack(Model):
    """A WC and a basin on each storey, a vented stack, and an outlet."""

    def __init__(self, storeys=2, dn=100, outlet_m=6.0, outlet_slope=0.05, branch_slope=0.03, outlet_dn=100):
        super().__init__(storeys + 1)
        levels = [3.0 * storey + 0.05 for storey in range(storeys)]
        self.stack = self.run(WASTE, IRON[dn], (0, 0, -1), *((0, 0, z) for z in levels), (0, 0, 3 * storeys + 0.5))
        run = outlet_m / (1 + outlet_slope**2) ** 0.5
        (self.outlet,) = self.run(WASTE, IRON[outlet_dn], (0, 0, -1), (0, -run, -1 - run * outlet_slope))
        for z in levels:
            tee, end = (1, 0, z + 0.02), (3, 0, z + 0.02 + 2 * branch_slope)
            self.wide, _ = self.run(WASTE, IRON[100], (0, 0, z), tee, (1, 0, z + 0.25))
            self.narrow, _ = self.run(WASTE, IRON[50], tee, end, (3, 0, z + 0.65))
            self.tap((1, 0, z + 0.25), products.WC, WASTE)
            self.tap((3, 0, z + 0.65), products.BASIN, WASTE)


def test_stack_branches_outlet_and_vent():
    model = Stack()
    results = model.size(residents(9))  # NP = 0.13
    (stack,), (outlet,) = results.risers, results.outlets
    flow = 5 * 0.3 * 0.378 + 1.6
    assert (stack.name, stack.fixtures, stack.flow_l_s, stack.dn, stack.capacity_l_s) == (
        "Ст К1-1",
        4,
        approx(flow),
        100,
        3.2,
    )
    assert list(stack.pipes) == model.stack
    # 2.17 l/s cannot meet formula (33) in DN100, so the outlet takes the fixed slope.
    assert (outlet.pipes, outlet.flow_l_s, outlet.dn, outlet.slope) == ((model.outlet,), approx(flow), 100, 0.02)
    narrow, wide, vent = (pipe(results, guid) for guid in (model.narrow, model.wide, model.stack[-1]))
    assert (narrow.required.dn, narrow.required.slope, wide.required.dn, wide.required.slope) == (50, 0.03, 100, 0.02)
    assert narrow.flow_l_s == approx(5 * 0.12 * 0.242 + 0.15)  # P = 0.0325
    assert (vent.system, vent.status, vent.required.dn, vent.fixtures) == ("vent", "sized", 100, 0)
    assert not faults(results)


@pytest.mark.parametrize(
    ("stack", "branch", "angle", "capacity"),
    [
        (50, 50, 90, 0.8),
        (85, 50, 60, 4.3),
        (100, 50, 45, 7.4),
        (85, 85, 90, 2.1),
        (100, 100, 60, 4.9),
        (150, 100, 90, 8.5),
        (150, 150, 45, 12.6),
    ],
)
def test_table_8(stack, branch, angle, capacity):
    assert BySize(load_edition("snip-1985")).vented_l_s(stack, branch, angle) == capacity


@pytest.mark.parametrize(("count", "dn"), [(82, 100), (83, 150)])
def test_stack_size_by_flow(count, dn):
    # 3.2 l/s is alpha 1.0667, which is NP 1.191, or 82.5 residents.
    results = Stack(storeys=7).size(residents(count))
    assert (results.risers[0].dn, results.outlets[0].dn) == (dn, dn)
    assert [(one.limit, one.unit) for one in findings(results, "stack-size")] == [(3.2, "l/s")] * (dn == 150)


def test_branches_at_45_degrees_let_the_stack_take_more():
    results = Stack(storeys=7).size(residents(83, sewer={"branch_angle_deg": 45}))
    assert (results.risers[0].dn, results.risers[0].capacity_l_s) == (100, 5.5)


def test_a_stack_may_not_be_smaller_than_its_branch():
    (found,) = findings(Stack(dn=50).size(residents(7)), "stack-size")
    assert (found.measured, found.limit) == (50, 100)


@pytest.mark.parametrize(
    ("slope", "key"), [(0.0295, None), (0.0293, "finding.slope"), (0.0, "finding.slope"), (-0.02, "finding.backfall")]
)
def test_branch_slope_with_its_tolerance(slope, key):
    found = findings(Stack(storeys=1, branch_slope=slope).size(residents(3)), "sewer-slope")
    assert [(one.message.key, one.measured, one.limit) for one in found] == [(key, approx(slope), 0.03)] * bool(key)


@pytest.mark.parametrize(("slope", "severity"), [(0.015, "error"), (0.02, "warning"), (0.04, None)])
def test_formula_33_judges_an_outlet(slope, severity):
    # 2.58 l/s in DN100. By Lukinykh's tables V sqrt(h/d) is 0.53 at 0.02 and 0.62 at 0.04.
    model = Stack(storeys=4, outlet_slope=slope)
    results = model.size(residents(32))
    found = [(one.guids, one.severity) for one in findings(results, "sewer-slope")]
    assert found == [((model.outlet,), severity)] * bool(severity)
    (outlet,) = results.outlets
    assert 0.03 < outlet.slope < 0.04
    assert outlet.velocity_m_s * outlet.filling**0.5 == approx(0.6, abs=0.005)
    assert outlet.filling >= 0.3


@pytest.mark.parametrize(
    ("dn", "length", "limit"), [(100, 12.0, None), (100, 12.2, 12), (150, 15.0, None), (150, 15.2, 15), (50, 8.2, 8)]
)
def test_outlet_length(dn, length, limit):
    found = findings(Stack(outlet_m=length, outlet_dn=dn).size(residents(7)), "outlet-length")
    assert [one.limit for one in found] == ([limit] if limit else [])


def test_an_outlet_is_measured_from_its_cleanout_to_the_manhole():
    model = Stack(outlet_m=10, outlet_slope=0.0)
    model.device(products.DeviceProduct("Ревизия", "IfcPipeFitting", "CONNECTOR", 0.05, 0.1), (0, -10, -1))
    last, yard = model.run(WASTE, IRON[100], (0, -10, -1), (0, -16, -1.12), (20, -16, -1.52))
    model.device(products.MANHOLE, (0, -16, -1.12))
    results = model.size(residents(7))
    assert [(one.pipes, round(one.length_m)) for one in results.outlets] == [((last,), 6)]
    assert pipe(results, yard).fixtures == 4
    assert not findings(results, "outlet-length")


def test_a_stack_with_no_outlet_is_not_checked():
    model = Model(2)
    model.run(WASTE, IRON[100], (0, 0, -1), (0, 0, 0.1), (0, 0, 4))
    model.run(WASTE, IRON[100], (0, 0, 0.1), (1, 0, 0.12), (1, 0, 0.3))
    model.tap((1, 0, 0.3), products.WC, WASTE)
    results = model.size()
    assert (results.outlets, unchecked(results, "outlet-length")) == ((), ["unchecked.no-outlet"])
    assert findings(results, "open-boundary")


def test_a_bathroom_in_plastic_needs_only_50_mm():
    results = size(apartment_house(1, 1), residents(4, materials={"sewer": "sewer-pp"}))
    assert {one.required.size for one in results.pipes if one.system == "waste" and one.fixtures == 3} == {"50x1.8"}


def test_a_drain_too_small_for_its_flow():
    model = Model()
    _, guid = model.run(WASTE, PipeProduct("Pipe", "Cast iron", 58, 4), (0, 0, 0.3), (0, 0, 0.1), (3, 0, 0.01))
    model.tap((0, 0, 0.3), products.WC, WASTE)
    (found,) = findings(model.size(residents(1)), "sewer-slope")
    assert (found.guids, found.message.key, found.measured) == ((guid,), "finding.overloaded", approx(1.7))


def test_an_outlet_may_not_be_smaller_than_its_stack():
    model = Stack(dn=150)
    (found,) = findings(model.size(residents(7)), "drain-size")
    assert (found.guids, found.measured, found.limit) == ((model.outlet,), 100, 150)


@pytest.mark.parametrize(("slope", "fails"), [(0.149, False), (0.151, True)])
def test_the_steepest_slope(slope, fails):
    found = findings(Stack(outlet_slope=slope).size(residents(7)), "sewer-slope")
    assert [one.limit for one in found] == [0.15] * fails


@pytest.mark.parametrize(("name", "dn", "flow"), [("Трап", 50, 0.7), ("Трап", 100, 2.1), ("Трап Ду50", 100, 0.7)])
def test_a_floor_drain_by_its_size(name, dn, flow):
    model = Model()
    model.run(WASTE, IRON[dn], (0, 0, 0), (0, 0, -0.5), (5, 0, -0.8))
    model.tap((0, 0, 0), products.FixtureProduct(name, "NOTDEFINED", (((-0.1, 0, 0), (0.1, 0.2, 0.05)),)), WASTE)
    (outlet,) = model.size().outlets
    assert (outlet.fixtures, outlet.flow_l_s, round(outlet.length_m)) == (0, flow, 5)


def test_no_slope_over_015_is_offered_for_a_small_flow():
    """Nor for one that only a steeper pipe would carry (18.3)."""
    edition, size = load_edition("snip-1985"), sizes_of(all_series()["cast-iron"])[0]
    slopes = [cleansing_slope(edition, size, flow / 10) for flow in range(1, 60)]
    assert max(filter(None, slopes)) <= 0.15
