"""Sections 2, 4 and 5 of SNiP 2.04.07-86*, worked by hand. The climate is -30 °C, with a mean of -6 °C for 200 days."""

import numpy as np
import pytest
from heat_networks import heat_line
from pytest import approx

import ifcplumb

C = 4.187


def consumer(own, **tables):
    return ifcplumb.heat(heat_line(own, **tables)).consumers[0]


@pytest.mark.parametrize(
    ("built", "storeys", "frost", "printed", "k2"),
    [
        ("before-1985", 2, -20, 205, 0.4),
        ("before-1985", 3, -55, 179, 0.4),
        ("insulated", 4, -30, 128, 0.4),
        ("after-1985", 5, -25, 81, 0.6),
        ("after-1985", 9, -28, 81 + 0.6 * (87 - 81), 0.6),
    ],
)
def test_loads_from_the_area(built, storeys, frost, printed, k2):
    own = {"heating_kw": None, "area_m2": 10_000, "built": built, "storeys": storeys}
    loads = consumer(own, climate={"design_c": frost}).loads
    assert (loads.heating_kw, loads.ventilation_kw) == approx((10 * printed * 1.25, 10 * printed * 0.25 * k2))


@pytest.mark.parametrize(("norm", "at_home", "with_public"), [(85, 247, 320), (105, 305, 376), (115, 334, 407)])
def test_formula_3_gives_the_figures_of_appendix_3(norm, at_home, with_public):
    own = {"residents": 1000, "hot_water_l_day": norm}
    assert consumer(own | {"public_l_day": 0}).loads.hot_water_kw == approx(at_home, abs=0.5)
    assert consumer(own).loads.hot_water_kw == approx(with_public, abs=2)  # the appendix rounds 378 down to 376
    loads = consumer(own | {"by_table": True}).loads
    assert (loads.hot_water_kw, loads.hot_water_peak_kw) == approx((with_public, 2.4 * with_public))


def test_mean_and_annual_loads():
    loads = consumer({"ventilation_kw": 1200, "hot_water_kw": 500}).loads
    # (18 + 6) / (18 + 30) is a half; in summer 0.8 (55 - 15) / (55 - 5) is 0.64.
    assert (loads.heating_mean_kw, loads.ventilation_mean_kw, loads.hot_water_summer_kw) == approx((2000, 600, 320))
    assert loads.heating_gj == approx(86.4 * 2e6 * 200 / 1e6)
    assert loads.ventilation_gj == approx(3.6 * 16 * 6e5 * 200 / 1e6)
    assert loads.hot_water_gj == approx(86.4 * (5e5 * 200 + 3.2e5 * 150) / 1e6)


def test_a_works_is_kept_at_16_degrees_and_washes_as_much_in_summer():
    loads = consumer({"industrial": True, "hot_water_kw": 500}).loads
    assert (loads.heating_mean_kw, loads.hot_water_summer_kw) == approx((4000 * 22 / 46, 400))


@pytest.mark.parametrize("climate", [{}, {"design_c": -45, "mean_c": -20}, {"design_c": -15, "mean_c": 3}])
def test_the_area_under_the_duration_curve_is_the_years_heat(climate):
    water = ifcplumb.heat(heat_line({"hot_water_kw": 500}, climate=climate)).water
    points = np.array([(one.hours, one.heating_kw + one.hot_water_kw) for one in water.duration])
    area_gj = 3.6e-3 * (np.diff(points[:, 0]) * (points[1:, 1] + points[:-1, 1]) / 2).sum()
    assert area_gj == approx(water.loads.heating_gj + water.loads.hot_water_gj, rel=0.002)
    assert (points[0, 1], points[-1, 0]) == approx((4500, 350 * 24))


def test_the_users_hours_make_the_curve():
    water = ifcplumb.heat(heat_line(climate={"hours_below": [[-6, 2000], [-30, 20], [-18, 400]]})).water
    points = [(one.hours, round(one.heating_kw)) for one in water.duration[:5]]
    assert points == [(0, 4000), (20, 4000), (400, 3000), (2000, 2000), (4800, 833)]


def test_the_chart_at_half_load():
    chart = ifcplumb.heat(heat_line()).water.regulation
    point = next(one for one in chart.chart if one.outdoor_c == -6)
    # The radiators' mean is 18 + 64.5 · 0.5^0.8 = 55.05 °C; they cool the water by 12.5 °C, and the network's by 40.
    assert (point.supply_c, point.return_c, point.local_c) == approx((88.80, 48.80, 61.30), abs=0.01)
    assert (chart.chart[-1].supply_c, chart.chart[-1].return_c, chart.has_break) == (approx(150), approx(70), False)


@pytest.mark.parametrize(("system", "least", "load", "back"), [("closed", 70, 0.354, 41.7), ("open", 60, 0.279, 37.7)])
def test_the_break_point(system, least, load, back):
    """The load is the root of 18 + 64.5 q^0.8 + 67.5 q = the least supply of 4.6."""
    chart = ifcplumb.heat(heat_line({"hot_water_kw": 500}, water={"system": system})).water.regulation
    turn = chart.break_point
    assert (turn.supply_c, turn.return_c, turn.outdoor_c) == approx((least, back, 18 - 48 * load), abs=0.05)
    assert min(one.supply_c for one in chart.chart) == approx(least)


def test_a_combined_closed_chart_carries_the_hot_water_on_the_heatings_flow():
    results = ifcplumb.heat(heat_line({"hot_water_kw": 800, "formula": 17}, water={"regulation": "combined"}))
    flow, chart = results.consumers[0].flows.design_kg_s, results.water.regulation
    assert flow == approx(4000 / C / 80)
    for point in (one for one in chart.chart if one.outdoor_c <= chart.break_point.outdoor_c):
        carried = C * flow * (point.network_supply_c - point.network_return_c)
        assert carried == approx(4000 * point.load_share + 1.2 * 800)
    # At the break the first stage warms the water from 5 to 36.7 of 55 °C, which is its share of the 19.2 °C.
    assert chart.break_point.return_c - chart.break_point.network_return_c == approx(19.2 * 31.7 / 50, abs=0.02)


def test_a_combined_open_chart_closes_the_heat_balance():
    given = heat_line({"hot_water_kw": 400}, water={"system": "open", "regulation": "combined"})
    chart, whole, drawn = ifcplumb.heat(given).water.regulation, 4000 / C / 80, 1.2 * 400 / C / 55
    points = [one for one in chart.chart if one.outdoor_c < chart.break_point.outdoor_c and one.return_c < 58]
    assert len(points) > 5
    for point in points:
        supply, back = point.network_supply_c, point.network_return_c
        from_supply = drawn * (60 - back) / (supply - back)
        assert C * (whole - from_supply) * (supply - back) == approx(4000 * point.load_share)


@pytest.mark.parametrize(
    ("peak", "scheme"), [(799, "parallel"), (800, "two-stage"), (4000, "two-stage"), (4001, "parallel")]
)
def test_the_scheme_follows_the_ratio_of_loads(peak, scheme):
    assert consumer({"hot_water_peak_kw": peak}).substation.hot_water == scheme


def test_flows_of_a_parallel_heater():
    flows = consumer({"ventilation_kw": 1000, "hot_water_kw": 300}).flows
    assert (flows.heating_kg_s, flows.ventilation_kg_s) == approx((4000 / C / 80, 1000 / C / 80))
    assert (flows.hot_water_kg_s, flows.hot_water_peak_kg_s) == approx((300 / C / 40, 720 / C / 40))
    assert (flows.formula, flows.design_kg_s, flows.summer_kg_s) == approx((18, 5000 / C / 80 + 18 / C, 0.8 * 18 / C))


def test_flows_of_two_stages():
    flows = consumer({"hot_water_kw": 1000}).flows
    assert flows.hot_water_kg_s == approx(1000 / C / 28.3 * ((55 - 36.7) / 50 + 0.2), rel=0.002)
    assert flows.hot_water_peak_kg_s == approx(0.55 * 2400 / C / 28.3, rel=0.002)


@pytest.mark.parametrize(
    ("system", "heating", "tanks", "k3"),
    [
        ("closed", 20_000, False, 1.2),
        ("closed", 20_000, True, 1.0),
        ("closed", 99_000, False, 1.0),
        ("open", 98_999, False, 0.8),
        ("open", 99_000, False, 0.6),
    ],
)
def test_table_2(system, heating, tanks, k3):
    flows = consumer({"heating_kw": heating, "hot_water_kw": 1000, "tanks": tanks}, water={"system": system}).flows
    assert flows.design_kg_s == approx(heating / C / 80 + k3 * 1000 / C / (55 if system == "open" else 40))


@pytest.mark.parametrize(
    ("own", "formula"),
    [
        ({"heating_kw": 9000}, 18),
        ({"heating_kw": 9001}, 17),
        ({"heating_kw": 12_000, "hot_water_kw": 5001}, 18),
        ({"heating_kw": 12_000, "hot_water_kw": 5001, "tanks": True}, 17),
    ],
)
def test_small_and_peaky_consumers_take_formula_18(own, formula):
    assert consumer({"hot_water_kw": 1000} | own).flows.formula == formula


@pytest.mark.parametrize(("by", "k4"), [("heating", (1, -1.4, 0.6, -1.8)), ("combined", (1.4, -1, 1.2, -1.2))])
def test_the_cases_of_an_open_system(by, k4):
    results = ifcplumb.heat(heat_line({"hot_water_kw": 550}, water={"system": "open", "regulation": by}))
    cases = {one.name: (one.supply_kg_s, one.return_kg_s) for one in results.cases}
    assert [*cases["supply-draw"], *cases["return-draw"]] == approx([(50 + 10 * one) / C for one in k4])
    summer = 0.8 * 2.4 * 550 / C / (60 - 15)
    assert cases["summer"] == approx((summer, summer / 10))
