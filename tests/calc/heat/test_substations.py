"""Section 11 and appendix 21 of SNiP 2.04.07-86*, worked by hand. The chart breaks at 70/41.7 °C."""

import math

import pytest
from heat_networks import heat_line
from pytest import approx

import ifcplumb

C = 4.187


def substation(own=None, **tables):
    return ifcplumb.heat(heat_line(own, **tables)).consumers[0].substation


def passed_kw(heater, w_m2_c=2000):
    """What this surface passes between these two streams, by the effectiveness of a counterflow heater."""
    spans = heater.network_c[0] - heater.network_c[1], heater.heated_c[1] - heater.heated_c[0]
    least, most = sorted(heater.load_kw / span for span in spans)
    decay = math.exp(-w_m2_c / 1000 * heater.surface_m2 / least * (1 - least / most))
    return (1 - decay) / (1 - least / most * decay) * least * (heater.network_c[0] - heater.heated_c[0])


def test_mixing_brings_150_degrees_down_to_95():
    own = substation()
    assert (own.heating, own.mixing_ratio) == ("mixing", approx(2.2))
    assert own.pump_m3_h == approx((4000 / C / 25 - 4000 / C / 80) * 3.6 / 0.9778, rel=1e-4)
    assert substation(water={"supply_c": 95}).heating == "direct"


def test_a_parallel_heater():
    (heater,) = substation({"hot_water_peak_kw": 600}).heaters
    assert (heater.load_kw, *heater.network_c, *heater.heated_c) == approx((600, 70, 30, 5, 60))
    assert (heater.surface_m2, heater.count) == (approx(600_000 / 2000 / (15 / math.log(2.5))), 1)
    assert substation({"hot_water_peak_kw": 600, "tanks": True}).heaters[0].load_kw == approx(250)


def test_two_stages_share_the_load():
    first, second = substation({"hot_water_peak_kw": 2200, "heater_w_m2_c": 1500}).heaters
    assert (first.load_kw, second.load_kw) == approx((2200 * 31.7 / 55, 2200 * 23.3 / 55), rel=0.002)
    through_first = 4000 / 80 + 932 / 28.3
    assert first.network_c == approx((41.7, 41.7 - 1268 / through_first), abs=0.06)
    for heater in (first, second):
        assert passed_kw(heater, 1500) == approx(heater.load_kw)
        assert (heater.count, heater.each_m2) == (2, approx(heater.surface_m2 / 2))


@pytest.mark.parametrize(
    ("own", "climate", "count", "share"),
    [({}, {}, 1, 1), ({}, {"northern": True}, 2, 0.75), ({"uninterrupted": True}, {"northern": True}, 2, 1)],
)
def test_an_independent_circuit(own, climate, count, share):
    found = substation({"connection": "independent"} | own, climate=climate)
    (heater,) = found.heaters
    assert heater.surface_m2 >= 4e6 / 2000 / (50 / math.log(55 / 5)) - 1e-6  # 150/70 against 65/95
    assert passed_kw(heater) == approx(heater.load_kw)
    assert (heater.count, heater.each_m2) == (count, approx(share * heater.surface_m2))
    assert (found.pump_m3_h, found.pump_head_m) == approx((4000 / C / 30 * 3.6 / 0.9778, 6), rel=1e-4)


def test_an_orifice_takes_the_spare_head():
    """Handbooks give d = 10 (G² / ΔH)^(1/4) mm, for t/h and metres of cold water."""
    own = substation(source={"pump_head_m": 70})
    spare, flow_t_h = own.available_head_m - own.needed_head_m, 3.6 * 4000 / C / 80
    assert spare > 10
    assert own.orifice_mm == approx(10 * (flow_t_h**2 / spare / 0.917) ** 0.25, rel=0.002)
    assert substation().orifice_mm is None


def test_temperatures_that_cross_give_no_surface():
    results = ifcplumb.heat(
        heat_line({"hot_water_kw": 100}, climate={"cold_water_c": 25}, water={"heater_return_c": 20})
    )
    assert results.consumers[0].substation.heaters[0].surface_m2 is None
    assert [one.rule for one in results.findings if one.severity == "error"] == ["heater"]


def treated(index, salts, oxidisability, pipes, mean_kw=3000, **more):
    tap = {"saturation_index": index, "chlorides_sulphates_mg_l": salts, "oxidisability_mg_l": oxidisability}
    return substation({"hot_water_kw": mean_kw}, tap_water=tap | {"pipes": pipes} | more).treatment


@pytest.mark.parametrize(
    ("index", "salts", "oxidisability", "printed"),
    [
        (-1.6, 50, 2, "d d -"),
        (-1.6, 51, 2, "ds ds -"),
        (-1.5, 50, 2, "s s -"),
        (-0.5, 50, 2, "s - -"),
        (0.5, 50, 3.1, "s - -"),
        (0.1, 50, 3, "sm m m"),
        (0.6, 50, 5, "m m m"),
        (0, 75, 2, "s s -"),
        (-1.5, 150, 2, "d s -"),
        (-1, 151, 2, "ds d -"),
        (0.3, 200, 4, "s s -"),
        (0.3, 51, 3, "sm sm m"),
        (0.3, 201, 4, "d d -"),
        (0.3, 201, 2, "dm dm m"),
        (1, 200, 2, "sm sm m"),
        (1, 350, 2, "dm sm m"),
        (1, 351, 2, "dm dm m"),
    ],
)
def test_appendix_21(index, salts, oxidisability, printed):
    found = (treated(index, salts, oxidisability, pipes) for pipes in ("steel", "galvanised", "plastic"))
    assert " ".join("".join(method[0] for method in own) or "-" for own in found) == printed


def test_the_notes_to_appendix_21():
    assert treated(-2, 20, 2, "steel", 2900) == ()  # 49.9 t/h
    assert treated(-2, 20, 2, "steel", co2_mg_l=11, iron_mg_l=0.4) == ("deaeration", "alkali", "iron-removal")
    assert (
        treated(1, 20, 2, "steel", hardness_meq_l=10.1) == treated(1, 20, 2, "steel", carbonate_hardness_meq_l=4) == ()
    )


@pytest.mark.parametrize(("oxidisability", "found"), [(6, []), (6.1, [6.1])])
def test_water_with_too_much_organic_matter(oxidisability, found):
    tap = {"saturation_index": -1, "chlorides_sulphates_mg_l": 20, "oxidisability_mg_l": oxidisability}
    results = ifcplumb.heat(heat_line({"hot_water_kw": 100}, tap_water=tap))
    assert [one.measured for one in results.findings if one.rule == "water-treatment"] == found
