"""A water network's losses, sizes, pressures and pumps: by hand, by pandapipes, and by its balances.

Water weighs 917.0 kg/m³ at 150 °C and 977.8 at 70 °C, and boils at 150 °C under 0.4761 MPa absolute.
"""

import math

import pandapipes
import pytest
from heat_networks import heat_grid, heat_line, heat_network, pandapipes_twin, sample_heat
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import ifcplumb

C, METRES_AN_MPA = 4.187, 1000 / 9.81
BOILING_M = (0.4761 - 0.1013) * METRES_AN_MPA


def errors(results):
    return {one.rule: one for one in results.findings if one.severity == "error"}


def reserve_findings(results):
    return {one.message.key.removeprefix("heat."): one for one in results.findings if one.rule == "reserve"}


def test_a_rough_pipe_loses_what_darcy_says():
    supply, back = ifcplumb.heat(heat_line(pipe={"bore_mm": 100, "local_resistance": 12})).pipes
    factor = 1 / (1.14 + 2 * math.log10(200)) ** 2
    for pipe, density in ((supply, 917.0), (back, 977.8)):
        speed = 4000 / C / 80 / density / (math.pi * 0.05**2)
        assert (pipe.friction_factor, pipe.velocity_m_s) == approx((factor, speed), rel=2e-4)
        # The code's 6.27e-8 is 8 / (3600 π)² rounded up by 0.25 %.
        assert 1000 * pipe.loss_kpa == approx(1.0025 * (factor * 500 / 0.1 + 12) * density * speed**2 / 2, rel=3e-4)


def test_a_slow_pipe_takes_altshuls_factor():
    back = ifcplumb.heat(heat_line({"heating_kw": 100}, {"bore_mm": 100})).pipes[1]
    reynolds = 4 * (100 / C / 80) / (math.pi * 0.1 * 403.5e-6)
    assert back.friction_factor == approx(0.11 * (0.005 + 68 / reynolds) ** 0.25, rel=1e-3)


@pytest.mark.parametrize(
    ("compensator", "transit", "dn", "printed"),
    [
        ("gland", True, 1000, 0.2),
        ("gland", False, 400, 0.3),
        ("gland", False, 500, 0.4),
        ("u-loop", False, 150, 0.3),
        ("u-loop", False, 200, 0.6),
        ("u-loop", False, 300, 0.8),
        ("u-loop", True, 400, 0.7),
        ("u-bent", False, 200, 0.4),
        ("u-bent", True, 300, 0.3),
    ],
)
def test_appendix_5(compensator, transit, dn, printed):
    pipe = {"compensator": compensator, "transit": transit, "dn": dn}
    assert ifcplumb.heat(heat_line(pipe=pipe)).pipes[0].equivalent_m == approx(500 * printed)


@pytest.mark.parametrize("network", [sample_heat(), heat_grid(6, 1), heat_grid(6, 2, rings=False)])
@pytest.mark.parametrize(("line", "temperature_c"), [("supply", 150), ("return", 70)])
def test_pandapipes_agrees(network, line, temperature_c):
    results = ifcplumb.heat(network)
    net, pipes = pandapipes_twin(results, line, temperature_c)
    pandapipes.pipeflow(net, friction_model="colebrook", use_numba=False, iter=100)
    flows, drops = net.res_pipe.mdot_from_kg_per_s, 100 * (25 - net.res_junction.p_bar)
    # Where two flows of a ring meet, a main carries next to nothing.
    assert [one.flow_kg_s for one in pipes] == approx(list(flows), rel=0.03, abs=0.001 * flows.max())
    levels = [getattr(one, f"{line}_level_m") for one in results.cases[0].nodes]
    assert [9.81 * abs(one - levels[0]) for one in levels] == approx(list(drops), rel=0.03, abs=1e-6)


@settings(max_examples=12, deadline=None, derandomize=True)
@given(st.integers(2, 4), st.integers(0, 1000), st.booleans(), st.sampled_from(["open", "closed"]))
def test_mass_and_heads_balance_in_every_case(side, seed, rings, system):
    results = ifcplumb.heat(heat_grid(side, seed, rings, water={"system": system}))
    mains = {one.main: one for one in results.pipes if one.line == "supply"}
    for case in results.cases:
        left = {one.id: [0.0, 0.0] for one in case.nodes}
        for one in case.mains:
            for line, flow in enumerate((one.supply_kg_s, one.return_kg_s)):
                left[mains[one.id].from_][line] -= flow
                left[mains[one.id].to][line] += flow
        assert left.pop("0.0") == approx([-case.supply_kg_s, -case.return_kg_s])
        for one in results.consumers:
            supply, back = left[one.node]
            if case.name.endswith("draw"):
                assert supply - back == approx(one.loads.hot_water_peak_kw / C / 55)
            else:
                assert supply == approx(getattr(one.flows, f"{case.name}_kg_s"))
    nodes = {one.id: one for one in results.cases[0].nodes}
    for pipe in results.pipes:
        start, end = (getattr(nodes[one], f"{pipe.line}_level_m") for one in (pipe.from_, pipe.to))
        assert start - end == approx(pipe.loss_kpa / 9.81, abs=1e-5)
    assert min(one.substation.available_head_m for one in results.consumers) >= 0.15 * METRES_AN_MPA - 1e-6


@settings(max_examples=12, deadline=None, derandomize=True)
@given(st.integers(2, 4), st.integers(0, 1000), st.booleans(), st.sampled_from(["channel", "buried", "overhead"]))
def test_the_heat_sent_is_that_delivered_and_lost(side, seed, rings, laying):
    results = ifcplumb.heat(heat_grid(side, seed, rings, network={"laying": laying}))
    delivered = sum(C * one.flows.design_kg_s * one.substation.supply_c for one in results.consumers)
    lost = sum(one.heat_loss_kw for one in results.pipes if one.line == "supply")
    assert lost > 0
    assert C * results.cases[0].supply_kg_s * 150 - delivered == approx(lost)
    for one in results.consumers:
        assert sum(own.load_kw for own in one.substation.heaters) == approx(one.loads.hot_water_peak_kw)


@pytest.mark.parametrize(
    ("laying", "outside", "around_c"),
    [
        ("overhead", 1 / (10 * math.pi * 0.339), -30),
        ("channel", 1 / (10 * math.pi * 0.339), 5),
        ("buried", math.log(4 * 1.5 / 0.339) / (2 * math.pi * 1.7), 5),
    ],
)
def test_the_heat_lost_by_a_pipe_of_219_mm(laying, outside, around_c):
    results = ifcplumb.heat(heat_line(pipe={"dn": 200, "laying": laying}))
    kw_c = 0.5 / (math.log(339 / 219) / (2 * math.pi * 0.05) + outside)
    assert results.pipes[1].heat_loss_kw == approx(kw_c * (70 - around_c), rel=1e-3)
    assert 150 - results.consumers[0].substation.supply_c == approx(
        (150 - around_c) * -math.expm1(-kw_c / 50), rel=1e-3
    )


def test_a_years_losses():
    """At the season's mean of -6 °C the lines are at 88.8 and 48.8 °C."""
    given = heat_line(pipe={"dn": 200}, source={"volume_m3": 360})
    lost = ifcplumb.heat(given).water.heat_loss
    kw_c = 0.5 / (math.log(339 / 219) / (2 * math.pi * 0.05) + 1 / (10 * math.pi * 0.339))
    assert lost.insulation_gj == approx(2 * kw_c * 63.8 * 200 * 0.0864, rel=1e-3)
    assert lost.leak_gj == approx(0.25 * C * 63.8 * 200 * 0.0864, rel=1e-3)


@pytest.mark.parametrize("load", [30, 500, 4000, 60_000, 400_000])
def test_a_main_takes_the_least_size_within_the_friction(load):
    sizes = [32, 40, 50, 65, 80, 100, 125, 150, 200, 250, 300, 350, 400, 450, 500, 600, 700, 800, 900, 1000]
    pipe = ifcplumb.heat(heat_line({"heating_kw": load})).pipes[0]
    assert (pipe.friction_pa_m <= 80, pipe.velocity_m_s <= 3) == (True, True)
    if smaller := [one for one in sizes if one < pipe.dn]:
        less = ifcplumb.heat(heat_line({"heating_kw": load}, {"dn": smaller[-1]})).pipes[0]
        assert less.friction_pa_m > 80 or less.velocity_m_s > 3
    assert pipe.dn >= 32


def test_a_near_branch_uses_up_its_spare_head():
    given = heat_line(grounds=(100,) * 4)
    given["nodes"].append({"id": "near", "ground_m": 100})
    given["pipes"].append({"from": "B", "to": "near", "length_m": 60})
    given["consumers"].append({"node": "near", "heating_kw": 4000, "height_m": 15})
    results = ifcplumb.heat(given)
    pipes = {one.id: one for one in results.pipes}
    assert 80 < pipes["B-near"].friction_pa_m <= 300
    assert (pipes["B-near"].dn < pipes["B-C"].dn, results.cases[0].dictating) == (True, "D")


def test_the_pumps_of_a_closed_system():
    results = ifcplumb.heat(heat_line({"hot_water_kw": 300}, source={"duty_pumps": 2}))
    pumps, flow = {one.purpose: one for one in results.pumps}, (50 + 18) / C
    lost = sum(one.loss_kpa for one in results.pipes) / 9.81
    assert pumps["network"].head_m == approx(25 + lost + 0.15 * METRES_AN_MPA)
    assert pumps["network"].flow_l_s == approx(flow / 0.9778, rel=1e-4)
    assert pumps["summer"].flow_l_s == approx(0.8 * 18 / C / 0.9778, rel=1e-4)
    assert pumps["make-up"].flow_l_s == approx(0.0075 * 65 * 4.3 / 3.6)
    assert pumps["make-up"].head_m >= results.water.static_level_m - 100


def test_make_up_by_appendix_23():
    small = ifcplumb.heat(heat_line()).water.make_up
    assert (small.volume_m3, small.design_m3_h, small.emergency_m3_h, small.tanks) == approx((260, 1.95, 5.2, 0))
    large = ifcplumb.heat(heat_line({"heating_kw": 100_000})).water.make_up
    assert (large.tanks, large.each_tank_m3) == approx((2, 0.03 * 6500 / 2))
    far = ifcplumb.heat(heat_line(pipe={"length_m": 5001, "bore_mm": 200}, source={"volume_m3": 1000})).water.make_up
    held = 2 * 5001 * math.pi * 0.1**2
    assert far.design_m3_h == approx(0.0075 * (1000 - held) + 0.005 * held)


def test_make_up_of_an_open_system():
    results = ifcplumb.heat(heat_line({"hot_water_kw": 550}, water={"system": "open"}))
    own, drawn, leak = results.water.make_up, 36 / C, 0.0075 * 70 * 4.55
    assert (own.design_m3_h, own.tanks, own.each_tank_m3) == approx((1.2 * drawn + leak, 2, 5 * drawn))
    assert results.pumps[-1].flow_l_s == approx((2.4 * drawn + leak) / 3.6)


def test_the_static_level_fills_the_highest_system():
    results = ifcplumb.heat(heat_line(grounds=(100, 112)))
    assert (results.water.static_level_m, errors(results)) == (approx(112 + 15 + 5), {})
    assert results.water.boiling_head_m == approx(BOILING_M + 5, abs=0.01)


def test_a_tower_is_parted_from_the_houses_below_it():
    given = heat_line(grounds=(100, 100, 100))
    given["consumers"] += [{"node": "B", "heating_kw": 900, "height_m": high} for high in (75, 15)]
    results = ifcplumb.heat(given)
    assert [one.substation.heating for one in results.consumers] == ["mixing", "independent", "mixing"]
    assert not errors(results)


def test_the_levels_keep_a_summit_from_boiling():
    results = ifcplumb.heat(heat_line(grounds=(100, 160, 100)))
    assert results.cases[0].nodes[1].supply_level_m - 160 >= BOILING_M + 5 - 0.01
    assert results.cases[0].nodes[1].return_level_m - 160 >= 0.05 * METRES_AN_MPA - 1e-6
    assert (results.consumers[0].substation.heating, errors(results)) == ("independent", {})


def test_given_heads_that_fail_say_where_and_by_how_much():
    source = {"static_head_m": 30, "suction_head_m": 70, "pump_head_m": 50}
    results = ifcplumb.heat(heat_line(pipe={"dn": 150}, grounds=(100, 160, 100), source=source))
    found, (supply, back) = errors(results), (results.pipes[one].loss_kpa / 9.81 for one in (0, -1))
    assert (found["emptying"].places, found["emptying"].measured) == (("B",), approx(-30))
    assert (found["boiling"].places, found["boiling"].measured) == (("B",), approx(170 + 50 - 25 - supply - 160))
    assert found["boiling"].limit == approx(BOILING_M + 5, abs=0.01)
    short = errors(ifcplumb.heat(heat_line(pipe={"dn": 150}, source={"pump_head_m": 35})))["available-head"]
    assert (short.places, short.measured) == (("B",), approx(10 - supply - back))


def test_a_valley_too_deep_for_one_zone():
    found = errors(ifcplumb.heat(heat_line(grounds=(200, 20, 200))))["overpressure"]
    assert (found.places, found.limit) == (("B",), approx(1.6 * METRES_AN_MPA))
    assert found.measured > 180


def test_the_working_pressure_is_that_of_the_outlet_at_the_lowest_point():
    source = {"suction_head_m": 30, "pump_head_m": 80}
    results = ifcplumb.heat(heat_line(pipe={"dn": 150}, grounds=(100, 21), source=source))
    (found,) = results.findings
    assert (found.severity, found.measured, found.limit) == ("warning", approx((30 + 80 - 25 + 79) * 0.00981), 1.6)


def test_a_connection_that_must_be_direct_is_judged():
    found = errors(ifcplumb.heat(heat_line({"connection": "dependent", "height_m": 70})))["overpressure"]
    assert (found.measured, found.limit) == approx((75, 0.6 * METRES_AN_MPA))


def ring(load, pipe=None, **own):
    nodes = [{"id": one, "ground_m": 100} for one in "ABC"]
    pipes = [{"from": a, "to": b, "length_m": 1000} | (pipe or {}) for a, b in ("AB", "BC", "AC")]
    consumers = [{"node": one, "heating_kw": load, "height_m": 15} | own for one in "BC"]
    return ifcplumb.heat(heat_network(nodes, pipes, consumers, climate={"design_c": -40}))


def test_an_outage_of_a_ring():
    """Each side loses h. With one out, the other carries twice the flow and the third main once: 4 h + h."""
    results = ring(60_000, {"dn": 400}, uninterrupted=True)
    case, worst = results.cases[0], results.water.outages[0]
    lost = case.supply_loss_m + case.return_loss_m
    assert worst.delivered_percent == approx(100 * math.sqrt(case.pump_head_m / (case.pump_head_m + 4 * lost)))
    assert reserve_findings(results)["part-feed"].measured == approx(worst.delivered_percent)


def test_a_ring_is_sized_for_the_reserve_of_table_1():
    results = ring(150_000)
    needed = [one for one in results.water.outages if one.needed_percent]
    assert needed
    assert all(one.delivered_percent >= one.needed_percent for one in needed)
    assert "short-reserve" in reserve_findings(ring(400_000, {"dn": 600}))


def test_dead_ends_that_need_a_reserve():
    """At -30 °C, table 1 asks for one from DN500, and table 1a beyond 7 km from DN300."""

    def found(dn, length, **own):
        return set(reserve_findings(ifcplumb.heat(heat_line(own, {"dn": dn, "length_m": length}))))

    assert found(500, 7000, uninterrupted=True) == {"no-reserve", "one-feed"}
    assert (found(300, 7001), found(400, 7000), found(250, 7001)) == ({"long-dead-end"}, set(), set())


def test_the_pumps_outlet_bears_the_sources_own_loss_too():
    found = errors(ifcplumb.heat(heat_line(source={"suction_head_m": 30, "pump_head_m": 140})))["overpressure"]
    assert (found.places, found.measured) == (("A",), approx(170))


def test_zones_are_advised_only_where_no_level_would_do():
    def advice(**tables):
        found = errors(ifcplumb.heat(heat_line(**tables)))["overpressure"]
        return "heat.needs-zones" in [one.key for one in found.message.then]

    assert (advice(grounds=(200, 20, 200)), advice(source={"static_head_m": 170})) == (True, False)


def test_the_worst_of_several_mains_is_named_first():
    given = heat_line(grounds=(100,) * 3)
    given["pipes"][0]["dn"], given["pipes"][1]["dn"] = 80, 65
    assert {one.places[0] for one in ifcplumb.heat(given).findings if one.rule == "pipe-size"} == {"B-C"}
