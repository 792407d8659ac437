"""Section 7 and appendices 8 to 11 of SNiP 2.04.07-86*, worked by hand. The pipe is 219x6, at 150 °C against -30 °C."""

import math

import numpy as np
import pytest
from heat_networks import heat_line, steam_line
from pytest import approx

import ifcplumb
from ifcplumb.calc.heat.tables import drawn_size
from ifcplumb.topology.model import Diameters

PIPE = {"dn": 200, "wall_mm": 6, "length_m": 400}
STEEL_KG_M, WATER_KG_M, WOOL_KG_M = 31.52, 33.65, 200 * math.pi * 0.279 * 0.06  # the first is that of GOST 10704
INERTIA_M4, MODULUS_M3 = 2278.7e-8, 208.1e-6


def fittings(given, kind, medium="water"):
    return [one for one in ifcplumb.heat(given).fittings if (one.kind, one.medium) == (kind, medium)]


def parts(fitting):
    return {one.key.removeprefix("heat.part-"): dict(one.values) for one in fitting.parts}


def supports(pipe=None, **tables):
    return ifcplumb.heat(heat_line(pipe=PIPE | (pipe or {}), **tables)).supports[0]


@pytest.mark.parametrize(
    ("pipe", "ground", "spacing"),
    [
        ({"dn": 80}, [], 10_000),
        ({"dn": 100}, [], 1000),
        ({"dn": 350}, [], 1000),
        ({"dn": 400}, [], 1500),
        ({"dn": 600}, [], 3000),
        ({"dn": 900}, [], 3000),
        ({"dn": 900, "laying": "overhead"}, [], 5000),
        ({"dn": 600}, ["seismic"], 1000),
    ],
)
def test_sectioning_valves_are_spaced_across_the_nodes(pipe, ground, spacing):
    given = heat_line({"heating_kw": 100}, pipe | {"length_m": 2600}, (100,) * 3, site={"special_ground": ground})
    found = [one.along_m + 2600 * (one.main == "B-C") for one in fittings(given, "section-valve")]
    assert found == approx(list(range(spacing, 5200, spacing)))


def test_what_goes_with_a_large_valve():
    given = heat_line(pipe={"dn": 600, "length_m": 4000}, source={"pump_head_m": 110})
    assert parts(fittings(given, "section-valve")[0]) == {
        "bypass": {"dn": 50},
        "drive": {},
        "jumper": {"dn": 200},
        "flushing": {"drain": 250, "air": 80, "jumper": 300},
    }
    small = parts(fittings(heat_line(pipe={"dn": 100, "length_m": 1100}), "section-valve")[0])
    assert small == {"jumper": {"dn": 50}, "flushing": {"drain": 80, "air": 40, "jumper": 80}}


def test_a_branch_to_a_building_has_a_valve_whatever_its_size():
    given = heat_line(grounds=(100,) * 3)
    given["nodes"].append({"id": "D", "ground_m": 100})
    given["pipes"].append({"from": "B", "to": "D", "length_m": 50})
    given["consumers"].append({"node": "D", "heating_kw": 50, "height_m": 5})
    assert {one.main for one in fittings(given, "branch-valve")} == {"B-C", "B-D"}
    assert [(one.main, one.along_m) for one in fittings(given, "outlet-valve")] == [("A-B", 0)]


def test_a_drain_empties_both_sides_of_a_valley():
    given = heat_line(pipe=PIPE, grounds=(104, 100, 101))
    (drain,) = fittings(given, "drain")
    sides = (207 * 0.011 * 0.72 * (400 / slope) ** 0.25 for slope in (0.01, 0.0025))
    assert parts(drain)["emptied"] == approx({"bore": math.hypot(*sides), "hours": 2})
    assert drain.dn == 80  # the table's, which is more
    assert {(one.main, one.along_m, one.dn) for one in fittings(given, "air-vent")} == {
        ("A-B", 0, 25),
        ("B-C", 400, 25),
    }


def test_appendix_9_takes_the_fourth_root_as_torricelli_does():
    """A sloping pipe empties in t = 2 (D / d)² sqrt(l / i) / (μ sqrt(2 g)), with μ about 0.5 through a gate valve."""
    for length, fall in ((200, 4), (900, 2)):
        (drain,) = fittings(heat_line(pipe=PIPE | {"length_m": length}, grounds=(100, 100 + fall)), "drain")
        ratio = 207 / parts(drain)["emptied"]["bore"]
        assert 2 * ratio**2 * math.sqrt(length**2 / fall / 19.62) / 7200 == approx(1.0, abs=0.01)


@pytest.mark.parametrize(("grounds", "starts"), [((105, 100), [400, 800, 900]), ((100, 105), [0, 200, 400, 600, 800])])
def test_the_drains_of_a_steam_line(grounds, starts):
    given = steam_line(pipe={"dn": 200, "length_m": 900}, grounds=grounds)
    assert sorted((one.along_m, one.dn) for one in fittings(given, "start-drain", "steam")) == [
        (at, 50) for at in starts
    ]
    (trap,) = fittings(given, "steam-trap", "steam")
    assert (trap.along_m, trap.dn, parts(trap)) == (900 * (grounds[0] > 100), 100, {"trap-line": {"dn": 50}})


@pytest.mark.parametrize(
    ("support", "along", "across"), [("sliding", 0.3, 0.3), ("roller", 0.1, 0.3), ("ball", 0.1, 0.1)]
)
def test_loads_on_a_moving_support(support, along, across):
    own, weight_kn = supports({"support": support, "span_m": 6}), 6 * 9.81e-3 * (STEEL_KG_M + WATER_KG_M + WOOL_KG_M)
    assert (own.vertical_kn, own.axial_kn, own.lateral_kn) == approx(
        (weight_kn, along * weight_kn, across * weight_kn), rel=2e-4
    )


def test_a_span_is_limited_by_its_stress_or_by_its_sag():
    own = supports(coefficients={"span_stress_mpa": 20})
    assert own.weight_n_m * own.span_m**2 / 12 / MODULUS_M3 == approx(20e6, rel=1e-3)
    own = supports()
    assert own.weight_n_m * own.span_m**4 / (384 * 2e11 * INERTIA_M4) == approx(0.02 * 0.2, rel=1e-3)


def test_a_loop_by_its_elastic_centre():
    own = supports()
    assert (own.sections, own.expansion_mm, own.cold_travel_mm, own.hot_travel_mm) == approx((4, 225, 112.5, 112.5))
    arm = own.loop_arm_m
    heights = np.concatenate([side := (np.arange(1000) + 0.5) * arm / 1000, np.full(1000, arm), side])
    levers = heights - heights.mean()
    force = 0.1125 * 2e11 * INERTIA_M4 / (3 * arm * (levers**2).mean())
    assert force * abs(levers).max() / MODULUS_M3 == approx(110e6, rel=2e-3)
    pushed = (force + 0.3 * own.weight_n_m * 50) / 1000
    assert (own.end_anchor_kn, own.middle_anchor_kn) == approx((pushed, 0.3 * pushed), rel=1e-3)


@pytest.mark.parametrize(
    ("steam_c", "cold", "hot"), [(250, 0.5, 0.5), (300, 0.6, 0.5), (400, 0.7, 0.5), (420, 1, 0.35)]
)
def test_table_5(steam_c, cold, hot):
    own, grown = ifcplumb.heat(steam_line(pipe=PIPE, temperature_c=steam_c)).supports[0], 1.25 * (steam_c + 30)
    assert (own.cold_travel_mm, own.hot_travel_mm) == approx((cold * grown, hot * grown))
    assert own.axial_kn == approx(0.3 * 9.81e-3 * (STEEL_KG_M + WOOL_KG_M) * own.span_m, rel=2e-4)


def test_mined_ground_adds_its_own_travel():
    assert supports(site={"special_ground": ["mined"], "strain_mm_m": 3}).cold_travel_mm == approx(112.5 + 0.5 * 300)
    assert supports(site={"special_ground": ["mined"], "strain_mm_m": 1}).cold_travel_mm == approx(112.5)


@pytest.mark.parametrize("bolts", [4, 16])
def test_a_gland_pushes_its_anchor(bolts):
    results = ifcplumb.heat(heat_line(pipe=PIPE | {"compensator": "gland", "bolts": bolts, "capacity_mm": 250}))
    own, working = results.supports[0], 1e6 * results.water.working_mpa
    assert own.sections == 5  # 900 mm in lots of 250 less 50
    pressed = max(4000 * bolts / (0.785 * (0.259**2 - 0.219**2)), 2 * working)
    rubbed = pressed * 0.1 * 0.219 * 0.15 * math.pi + 0.3 * own.weight_n_m * 80
    assert 1000 * own.end_anchor_kn == approx(rubbed + working * 0.03767, rel=1e-4)
    assert 1000 * own.middle_anchor_kn == approx(0.3 * rubbed)


def test_a_bellows_pushes_its_anchor():
    results = ifcplumb.heat(heat_line(pipe=PIPE | {"compensator": "bellows"}))
    own, thrust = results.supports[0], 1e6 * results.water.working_mpa * math.pi / 16 * (0.299 + 0.219) ** 2
    assert 1000 * own.end_anchor_kn == approx(thrust + 300 * 300 / 2 + 0.3 * own.weight_n_m * 100)


def test_a_buried_pipe_has_no_supports_and_says_so():
    results = ifcplumb.heat(heat_line(pipe={"laying": "buried"}))
    assert (results.supports[0].span_m, results.supports[0].end_anchor_kn) == (None, None)
    assert "compensator" in {one.rule for one in results.not_checked}


def test_a_gland_is_refused_for_hot_steam():
    results = ifcplumb.heat(steam_line(pipe=PIPE | {"compensator": "gland"}, temperature_c=310))
    assert [(one.measured, one.limit) for one in results.findings if one.rule == "compensator"] == [(310, 300)]


@pytest.mark.parametrize(("dn", "hours"), [(300, 2), (350, 4), (500, 4), (600, 5)])
def test_the_time_to_empty_a_section(dn, hours):
    (drain,) = fittings(heat_line(pipe={"dn": dn}), "drain")
    assert parts(drain)["emptied"]["hours"] == hours


@pytest.mark.parametrize(("outer", "dn", "bore"), [(219, 200, 207), (108, 100, 100), (325, 300, 309)])
def test_a_pipe_drawn_by_its_outer_diameter_alone(outer, dn, bore):
    size = drawn_size(Diameters(outer=outer))
    assert (size.dn, size.bore_mm) == (dn, bore)
