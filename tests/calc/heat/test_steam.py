"""Steam and condensate lines, against the steam tables and closed forms.

At 1 MPa absolute, steam boils at 179.88 °C, weighs 5.145 kg/m³ and gives up 2014.6 kJ/kg; at 300 °C it weighs 3.876.
Water weighs 961.9 kg/m³ at 95 °C.
"""

import math

import pytest
import seuif97
from heat_networks import steam_line
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import ifcplumb

ONE_MPA = 1 - 0.101325
SEALED = {"insulation_mm": 500, "insulation_w_m_c": 0.01, "local_factor": 0}


def pipe(results, medium):
    return next(one for one in results.pipes if one.medium == medium)


def errors(results):
    return [one for one in results.findings if one.severity == "error"]


def test_the_density_falls_along_the_line_as_that_of_a_gas():
    """Throttled far from saturation, p / ρ barely moves, and so p1² - p2² = λ (l / D) (G / A)² p1 / ρ1."""
    given = steam_line(pipe=SEALED | {"bore_mm": 125}, pressure_mpa=ONE_MPA, temperature_c=300)
    results = ifcplumb.heat(given)
    factor, flux = 1 / (1.14 + 2 * math.log10(125 / 0.2)) ** 2, 2.5 / (math.pi * 0.0625**2)
    end_mpa = math.sqrt(1e12 - factor * 500 / 0.125 * flux**2 * 1e6 / 3.876) / 1e6
    assert end_mpa < 0.3
    assert 1 - (results.steam.nodes[1].pressure_mpa + 0.101325) == approx(1 - end_mpa, rel=0.02)
    (short,) = (one for one in errors(results) if one.rule == "steam-pressure")
    assert (short.places, short.limit) == (("B",), 0.4)


def test_saturated_steam_condenses_by_the_heat_that_it_loses():
    own = {"bore_mm": 309, "wall_mm": 8, "laying": "overhead", "local_factor": 0}
    results = ifcplumb.heat(steam_line({"flow_t_h": 1.8}, own, pressure_mpa=ONE_MPA))
    lost_kw = 0.5 * (179.88 + 30) / (math.log(445 / 325) / (2 * math.pi * 0.05) + 1 / (math.pi * 0.445 * 10))
    line = pipe(results, "steam")
    assert (line.heat_loss_kw, line.density_kg_m3) == approx((lost_kw, 5.145), rel=1e-3)
    assert (results.steam.nodes[1].condensed_kg_s, results.steam.flow_kg_s - 0.5) == approx(
        [lost_kw / 2014.6] * 2, rel=2e-3
    )


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.floats(0.3, 40), st.floats(0.3, 40), st.sampled_from([None, 190, 280]), st.floats(80, 120))
def test_the_mass_and_the_heat_of_steam_balance(first, second, steam_c, ground):
    line = steam_line({"flow_t_h": first}, grounds=(100, ground, 100), temperature_c=steam_c)
    line["steam"]["consumers"].append({"node": "B", "flow_t_h": second, "pressure_mpa": 0.6})
    results = ifcplumb.heat(line)
    steam, nodes = results.steam, {one.id: one for one in results.steam.nodes}
    assert steam.flow_kg_s == approx((first + second) / 3.6 + sum(one.condensed_kg_s for one in steam.nodes))
    used = sum(one.flow_kg_s * nodes[one.node].enthalpy_kj_kg for one in steam.consumers)
    drained = sum(one.condensed_kg_s * seuif97.px2h(one.pressure_mpa + 0.101325, 0) for one in steam.nodes)
    lost = sum(one.heat_loss_kw for one in results.pipes if one.medium == "steam")
    assert steam.flow_kg_s * nodes["A"].enthalpy_kj_kg == approx(used + drained + lost)
    assert all(one.pressure_mpa >= one.needed_mpa for one in steam.consumers)


def test_a_steam_line_takes_the_least_size_that_serves():
    def served(dn):
        results = ifcplumb.heat(steam_line({"pressure_mpa": 0.8}, {"dn": dn}))
        return results.steam.consumers[0].pressure_mpa >= 0.8

    assert (served(150), served(200), pipe(ifcplumb.heat(steam_line({"pressure_mpa": 0.8})), "steam").dn) == (
        False,
        True,
        200,
    )


def test_peaks_that_do_not_coincide():
    given = steam_line(grounds=(100,) * 3, temperature_c=300, diversity=0.9)
    given["steam"]["consumers"].append({"node": "B", "flow_t_h": 9, "pressure_mpa": 0.4})
    assert [one.flow_kg_s for one in ifcplumb.heat(given).pipes if one.medium == "steam"] == approx([4.5, 2.5])


def test_pumped_condensate():
    results = ifcplumb.heat(steam_line({"returned_percent": 80}, grounds=(100, 90)))
    line, pumps = pipe(results, "condensate"), results.steam.stations[1].pumps
    bore = line.bore_mm / 1000
    speed, factor = 2 / 961.9 / (math.pi * bore**2 / 4), 1 / (1.14 + 2 * math.log10(bore / 0.001)) ** 2
    assert line.friction_pa_m == approx(1.0025 * factor / bore * 961.9 * speed**2 / 2, rel=1e-3)
    assert line.dn == 65  # a bore of 69 mm loses 93 Pa/m, and the next one down five times that
    assert (pumps.flow_l_s, pumps.duty, pumps.standby) == approx((2 / 0.9619, 1, 1), rel=1e-3)
    assert pumps.head_m == approx((line.loss_kpa + 5) / 9.81 + 10 * 0.9619, rel=1e-3)


def test_a_summit_is_kept_full_of_condensate():
    results = ifcplumb.heat(steam_line(grounds=(100, 120, 95)))
    assert results.steam.nodes[0].condensate_mpa == approx(0.005 + 20 * 961.9 * 9.81e-6, rel=1e-3)


@pytest.mark.parametrize(
    ("flow_t_h", "own", "tanks", "minutes"),
    [(9, {}, 2, 5), (5, {}, 1, 10), (9, {"seasonal": True}, 1, 10), (5, {"tested": True}, 3, 30)],
)
def test_condensate_tanks(flow_t_h, own, tanks, minutes):
    station = ifcplumb.heat(steam_line({"flow_t_h": flow_t_h}, **own)).steam.stations[0]
    assert (station.tanks, station.each_tank_m3) == approx((tanks, flow_t_h / 0.9619 * minutes / 60), rel=1e-3)


def test_condensate_flashes_behind_a_trap():
    """From 0.5 MPa absolute (640.2 kJ/kg) to 0.2 (504.7, and 2201.6 to boil off), whose steam takes 0.8857 m³/kg."""
    given = steam_line({"pressure_mpa": 0.398675}, {"length_m": 50}, condensate="traps", tank_mpa=0.098675)
    results = ifcplumb.heat(given | {"coefficients": {"steam_velocity_m_s": 5}})
    line, dryness = pipe(results, "condensate"), (640.2 - 504.7) / 2201.6
    assert 1 / line.density_kg_m3 == approx(dryness * 0.8857 + (1 - dryness) * 0.00106, rel=0.01)
    assert [one.pumps for one in results.steam.stations] == [None]


def test_traps_that_cannot_lift_or_share_a_line():
    given = steam_line(grounds=(125, 100), condensate="traps")
    (short,) = errors(ifcplumb.heat(given))
    assert (short.measured, short.limit > 25 * 9.4e-3) == (approx(0.2), True)
    given = steam_line(condensate="traps")
    given["steam"]["consumers"].append({"node": "B", "flow_t_h": 1, "pressure_mpa": 0.75})
    assert [(one.measured, one.limit) for one in errors(ifcplumb.heat(given))] == [approx((0.35, 0.3))]


def test_no_condensate_comes_back():
    results = ifcplumb.heat(steam_line({"returned_percent": 0}))
    assert ({one.medium for one in results.pipes}, results.steam.stations) == ({"steam"}, ())
