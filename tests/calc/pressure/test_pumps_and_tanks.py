import math

import numpy as np
import pytest
from by_hand import steel_loss
from kit import COLD, STEEL, Model, findings, residents, size, unchecked
from pytest import approx

from ifcplumb.calc.pressure_design import Curve
from ifcplumb.calc.pumps.curves import Duty, choose, run
from ifcplumb.calc.pumps.equipping import npsh_available_m
from ifcplumb.calc.water.storage import phi
from ifcplumb.sample_models import apartment_house, products
from ifcplumb.topology.kinds import System

FLOWS = np.linspace(0, 6, 601)
PARABOLA = Curve("P", tuple(3.6 * FLOWS), tuple(40 - FLOWS**2), tuple(0.7 * (1 - (1 - FLOWS / 3) ** 2)))
AS_DRAWN = {"propose": False}
VESSEL = products.DeviceProduct("Гидроаккумулятор", "IfcTank", "PRESSUREVESSEL", 0.3, 0.6)


@pytest.mark.parametrize("count", [1, 2, 3])
def test_parallel_pumps_and_their_speed_in_closed_form(count):
    """H = 40 s² - (q / n)², on the system H = 10 + 2.5 q²."""
    found = run(PARABOLA, count, Duty(2, 20, 10))
    assert found.operating.flow_l_s == approx(math.sqrt(30 / (2.5 + 1 / count**2)), rel=1e-4)
    assert found.speed == approx(math.sqrt((20 + (2 / count) ** 2) / 40), rel=1e-4)
    assert found.efficiency == approx(0.7 * (1 - (1 - 2 / count / found.speed / 3) ** 2), rel=1e-4)
    assert found.shortfall_m == 0


def test_a_curve_is_not_read_beyond_its_end():
    assert run(PARABOLA, 1, Duty(7, 2, 1)).shortfall_m == 2
    assert run(PARABOLA, 1, Duty(5.9, 2, 1)).operating is None


def test_more_pumps_are_taken_only_if_one_is_not_enough():
    assert [choose([PARABOLA], [1, 2, 3], Duty(flow, 30, 20), 0.6, False).count for flow in (3, 6)] == [1, 2]


def test_npsh_by_the_steam_tables():
    """Water boils at 19.95 kPa at 60 °C, when it weighs 983.2 kg/m³."""
    assert npsh_available_m(-2, 60) == approx((101_325 - 19_950) / (983.2 * 9.81) - 2, abs=0.005)


def boosted(name="Booster pump", pumps=1, level=-1.0):
    model = Model(8)
    model.run(COLD, STEEL[25], (-8, 0, -1), (-6, 0, -1), *[(-6, 0, level)] * (level != -1), (-5, 0, level))
    for y in range(pumps):
        points = (-5, 0, level), *[(-5, y, level)] * y, (-4, y, level), *[(-3, y, level)] * y, (-3, 0, level)
        model.run(COLD, STEEL[25], *points)
        model.device(products.DeviceProduct(name, "IfcPump", "ENDSUCTION", 0.2, 0.3), (-4, y, level))
    model.run(COLD, STEEL[25], (-3, 0, level), (-1, 0, level), (0, 0, level), (0, 0, 21.7))
    model.tap((0, 0, 21.7), products.BATH)
    return model


def with_curves(tmp_path, rows, head=10):
    (tmp_path / "pumps.csv").write_text("model,flow_l_s,head_m,efficiency,npsh_m\n" + rows, encoding="utf-8")
    return residents(1, supply={"guaranteed_head_m": head}, pumps={"curves": str(tmp_path / "pumps.csv")})


CURVES = "CM 1,0,12,50,1\nCM 1,0.5,7,50,9\nCM 10,0,40,40,9\nCM 10,0.5,30,40,14\n"


def test_the_choice_from_the_users_curves(tmp_path):
    results = boosted(pumps=2).size(with_curves(tmp_path, CURVES))
    first, second = results.pumps
    assert (first.choice.model, first.duty, first.standby, second.choice) == ("CM 10", 1, 1, first.choice)
    assert first.power_kw == approx(9.81 * 0.18 * first.head_m / 400)
    supply = results.supplies[0]
    assert first.static_head_m == approx(supply.geometric_m + supply.free_head_m - 10)
    before = sum(one.required.head_loss_m for one in results.pipes if one.guid in supply.path[:3])
    assert first.suction_head_m == approx(10 - supply.meter_loss_m - before)
    assert (findings(results, "pump-duty"), unchecked(results, "pump-duty")) == ([], ["unchecked.pump-curve"])


def test_a_named_pump_that_cannot_meet_its_duty_is_a_finding_with_the_shortfall(tmp_path):
    results = boosted("Насос CM 1 A-R", pumps=2).size(with_curves(tmp_path, CURVES))
    (found,), pump = findings(results, "pump-duty"), results.pumps[0]
    assert (found.measured, found.limit, found.severity) == (approx(12 - 10 * 0.18), pump.head_m, "error")
    assert (pump.choice.speed, pump.choice.shortfall_m) == (None, approx(pump.head_m - 10.2))


def test_a_pump_that_stands_too_high_cavitates(tmp_path):
    results = boosted("CM 10", pumps=2, level=11).size(with_curves(tmp_path, CURVES))
    (found,) = findings(results, "pump-duty")
    assert (found.message.key, found.measured) == (
        "finding.cavitation",
        approx(results.pumps[0].suction_head_m + 10.11, abs=0.01),
    )


@pytest.mark.parametrize(("name", "severity"), [("Booster pump", "warning"), ("CM 10", "error")])
def test_a_pump_is_judged_by_the_pipes_as_drawn(tmp_path, name, severity):
    model = boosted(name, pumps=2)
    model.run(COLD, STEEL[15], (-1, 0, -1), (-1, 400, -1))
    model.tap((-1, 400, -1), products.BATH)
    project = with_curves(tmp_path, CURVES)
    project["supply"]["velocity_m_s"] = 0.5
    results = model.size(project)
    (found,), supply = findings(results, "pump-duty"), results.supplies[0]
    assert (found.message.key, found.severity) == ("finding.pump-drawn-head", severity)
    assert found.limit == approx(supply.modelled_head_m - 10)
    assert found.limit > steel_loss(0.18, 14.7, 400, 0.3) - 10


def test_a_pump_too_weak_for_the_required_sizes_may_serve_the_drawn_ones(tmp_path):
    results = boosted("CM 2", pumps=2).size(with_curves(tmp_path, "CM 2,0,21,50,1\nCM 2,0.5,20,50,1\n"))
    assert results.supplies[0].modelled_head_m - 10 < 20.64 < results.pumps[0].head_m
    assert [one.severity for one in findings(results, "pump-duty")] == ["warning"]


@pytest.mark.parametrize(("head", "tanks"), [(4, []), (20, ["break"])])
def test_the_streets_head_ends_in_a_break_tank(house, head, tanks):
    for content, count in ((boosted().size, 1), (lambda project: size(house, project), 35)):
        results = content(residents(count, supply={"guaranteed_head_m": head}, tanks={"propose": tanks}))
        pump = results.pumps[0]
        assert (pump.from_break_tank, pump.suction_head_m, results.tanks[0].kind) == (True, 0, "break")
        assert pump.head_m == approx(results.supplies[0].required_head_m)


def test_a_vessels_cut_out_head_stands_on_the_fixtures_and_the_pump_must_reach_it(tmp_path):
    project = with_curves(tmp_path, "Flat,0,30,50,1\nFlat,0.5,29,50,1\n") | {"tanks": {"propose": ["pneumatic"]}}
    results = boosted("Flat", pumps=2).size(project)
    (tank,), (fixture,), supply = results.tanks, results.fixtures, results.supplies[0]
    rise = (tank.least_head_m + 10.33) * (1 / 0.8 - 1)
    assert fixture.night_head_m == approx(supply.required_head_m - supply.geometric_m + rise)
    (found,) = findings(results, "pump-duty")
    assert (found.measured, found.limit) == approx((30, results.pumps[0].head_m + rise))


def test_the_inlet_its_meter_and_its_booster_take_the_buildings_flow():
    """Appendix 3 gives flats 0.2 l/s of cold water, and appendix 2 gives a basin 0.09."""
    model = Model(8)
    levels = [0.7 + 3 * storey for storey in range(8)]
    model.run(COLD, STEEL[25], (-8, 0, -1), (0, 0, -1), *((0, 0, z) for z in levels))
    for z in levels:
        model.run(COLD, STEEL[15], (0, 0, z), (0, 1, z))
        model.tap((0, 1, z))
    results = model.size(residents(24, supply={"guaranteed_head_m": 10, "hot_water": "central"}, layout=AS_DRAWN))
    whole = 5 * 0.2 * results.demand.cold.alpha
    assert [own[0].flow_l_s for own in (results.supplies, results.meters, results.pumps)] == approx([whole] * 3)
    assert results.supplies[0].rows[0].flow_l_s == approx(whole)


def test_a_lone_pump_on_a_weak_main():
    found = findings(boosted().size(residents(1, supply={"guaranteed_head_m": 4})), "pump-duty")
    assert {one.message.key for one in found} == {"finding.break-tank", "finding.no-standby"}


def test_the_example_series_is_labelled_and_never_the_cause_of_a_finding():
    results = boosted(pumps=2).size(residents(1, supply={"guaranteed_head_m": 10}))
    assert results.pumps[0].choice.is_example
    assert results.pumps[0].choice.model.startswith("EXAMPLE")
    assert not findings(results, "pump-duty")


@pytest.mark.parametrize(("peak", "inflow"), [(2, 1), (3, 1.5), (1.4, 1.1), (6, 2)])
def test_formula_24_is_the_shortfall_under_the_hourly_curve(peak, inflow):
    """Hours in order of use draw K t^(K - 1) of the mean: its mean is 1, and its peak K."""
    hours = (np.arange(200_000) + 0.5) / 200_000
    assert phi(peak, inflow) == approx(np.maximum(peak * hours ** (peak - 1) - inflow, 0).mean(), rel=1e-6)


def test_formula_25():
    assert phi(2, 1.25, is_part_time=True) == approx(1 - 1.25 + 0.625**2 + 0.2**2)


@pytest.fixture(scope="module")
def house():
    return apartment_house(5, 2)


@pytest.mark.parametrize(("head", "has_tank"), [(4.9, True), (5, False)])
def test_a_break_tank_under_5_m(house, head, has_tank):
    results = size(house, residents(35, supply={"guaranteed_head_m": head}))
    pump, cold = results.pumps[0], results.demand.cold
    assert (pump.from_break_tank, pump.head_m) == (
        has_tank,
        approx(results.supplies[0].required_head_m - head * (not has_tank)),
    )
    ratio = cold.hour_m3_h / cold.mean_hour_m3_h
    expected = 1.1 * (ratio - 1) * ratio ** (-ratio / (ratio - 1)) * cold.day_m3
    assert [one.volume_m3 for one in results.tanks if one.system == COLD] == approx([expected] * has_tank)


def test_proposed_tanks_by_hand(house):
    results = size(
        house, residents(35, supply={"guaranteed_head_m": 10}, tanks={"propose": ["open", "pneumatic", "hot"]})
    )
    opened, vessel, _, store = results.tanks
    cold, hot, supply, pump = results.demand.cold, results.demand.hot, results.supplies[0], results.pumps[0]
    assert (opened.regulating_m3, opened.volume_m3) == approx((cold.hour_m3_h / 16, 1.3 * cold.hour_m3_h / 16))
    assert opened.bottom_m == approx(-1.9 + supply.required_head_m)
    assert vessel.volume_m3 == approx(3.6 * pump.flow_l_s / pump.duty / 40 * 1.3 / 0.2)
    assert (vessel.least_head_m + 10.33) / (vessel.most_head_m + 10.33) == approx(0.8)
    assert vessel.least_head_m == approx(
        supply.required_head_m - max(one.head_loss_m for one in results.meters if one.system == COLD)
    )
    ratio = hot.heat_peak_kw / hot.heat_mean_kw
    assert store.volume_m3 == approx(
        (ratio - 1) * ratio ** (-ratio / (ratio - 1)) * 24 * hot.heat_mean_kw / (1.16 * 50)
    )


def roof_tank(has_valve):
    model = Model(4)
    guid = model.device(products.TANK, (0, 0, 30))
    model.run(COLD, STEEL[50], (0, 0, 30), (0, 0, 1.35), (0, 0, 0.7))
    model.tap((0, 0, 0.7))
    if has_valve:
        model.run(System.FIRE, STEEL[50], (0, 0, 1.35), (0.3, 0, 1.35))
        model.device(products.FIRE_VALVE, (0.3, 0, 1.35))
    return model, guid


@pytest.mark.parametrize("has_valve", [False, True])
def test_a_drawn_tank_with_its_fire_reserve(has_valve):
    model, guid = roof_tank(has_valve)
    results = model.size(residents(1))
    (tank,), worst = results.tanks, (*results.supplies, *results.fire.supplies)[-1]
    assert (tank.guid, tank.fire_reserve_m3) == (guid, approx(0.6 * (2.6 + 0.09) * has_valve))
    assert (tank.volume_m3, tank.bottom_m) == approx(
        (1.3 * tank.regulating_m3 + tank.fire_reserve_m3, 29.5 + worst.required_head_m)
    )
    assert [one.measured for one in findings(results, "tank-volume")] == [approx(1, rel=0.01)] * has_valve


def test_a_tank_that_is_filled_too_slowly_has_no_volume():
    results = roof_tank(False)[0].size(residents(10, tanks={"inflow_m3_h": 0.01}))
    (found,) = findings(results, "tank-volume")
    assert (results.tanks[0].volume_m3, found.measured, found.limit) == (None, 0.01, approx(10 * 0.18 / 24))


def test_a_drawn_vessel_cuts_in_at_the_head_that_the_fixtures_need():
    model = boosted()
    model.run(COLD, STEEL[25], (-1, 0, -1), (-1, 2, -1))
    guid = model.device(VESSEL, (-1, 2, -1))
    results = model.size(residents(1, supply={"guaranteed_head_m": 10}))
    (tank,), (pump,) = results.tanks, results.pumps
    assert (tank.guid, tank.kind, tank.least_head_m) == (guid, "pneumatic", approx(pump.suction_head_m + pump.head_m))


@pytest.mark.parametrize(("head", "is_needed"), [(30, False), (25, True)])
def test_a_booster_is_needed_as_soon_as_the_head_is_short(head, is_needed):
    """The bath stands 22.7 m up and needs 3 m more, so no sizes could make 25 m do."""
    model = Model(8)
    model.run(COLD, STEEL[25], (-2, 0, -1), (0, 0, -1), (0, 0, 21.7))
    model.tap((0, 0, 21.7), products.BATH)
    (supply,) = model.size(residents(1, supply={"guaranteed_head_m": head})).supplies
    assert supply.booster_needed is is_needed


@pytest.mark.parametrize(("highest", "swings"), [(30, []), (31, [21])])
def test_a_street_head_that_swings_by_over_20_m(highest, swings):
    results = boosted(pumps=2).size(residents(1, supply={"guaranteed_head_m": 10, "max_head_m": highest}))
    assert [one.measured for one in results.findings if one.message.key == "finding.swinging-head"] == swings
