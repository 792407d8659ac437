"""The counterflow heaters of a substation (11.9 to 11.12)."""

import math
from collections.abc import Iterator

from ifcplumb.calc.heat.chart import Circuit
from ifcplumb.calc.heat.design import HEAT_KJ_KG_C, Climate, Consumer, WaterDesign
from ifcplumb.calc.heat.flows import flow_kg_s
from ifcplumb.calc.heat.results import Heater, Regulation

HEATED_C = 60.0  # 11.10
_ONE_HEATER_KW, _NORTHERN_SHARE = 2000.0, 0.75  # 11.12
Span = tuple[float, float]


def mean_difference_c(network_c: Span, heated_c: Span) -> float | None:
    """The logarithmic mean of the two ends' differences. None if the temperatures cross.

    >>> round(mean_difference_c((70, 30), (5, 60)), 2)
    16.37
    """
    hot, cold = network_c[0] - heated_c[1], network_c[1] - heated_c[0]
    if min(hot, cold) < 1e-6:
        return None
    return hot if math.isclose(hot, cold) else (hot - cold) / math.log(hot / cold)


def _heater(one: Consumer, duty: str, load_kw: float, network_c: Span, heated_c: Span, count: int, share: float) -> Heater:
    difference = mean_difference_c(network_c, heated_c)
    surface = difference and 1000 * load_kw / (one.coefficients["heater_w_m2_c"] * difference)
    return Heater(duty, load_kw, network_c, heated_c, difference, surface, count, surface and share * surface)


def own_circuit(one: Consumer, water: WaterDesign, regulation: Regulation) -> Circuit:
    """That behind a heater. It runs cooler than the network, whose return and flow thus stay as designed."""
    approach = one.coefficients["approach_c"]
    local = min(water.local_c, water.supply_c - approach)
    return Circuit(regulation.indoor_c, local, water.return_c - approach, local, regulation.exponent)


def heating_heater(one: Consumer, water: WaterDesign, climate: Climate, regulation: Regulation) -> Heater:
    """By the coldest day or by the break point, whichever needs more."""
    count, share = (2, 1.0) if one.uninterrupted else (2, _NORTHERN_SHARE) if climate.northern else (1, 1.0)
    circuit, tried = own_circuit(one, water, regulation), []
    for point in (regulation.chart[-1], regulation.break_point):
        supply, back, _ = circuit.at(point.load_share)
        load = (one.heating_kw + one.ventilation_kw) * point.load_share
        tried.append(_heater(one, "heating", load, (point.supply_c, point.return_c), (back, supply), count, share))
    return max(tried, key=lambda own: own.surface_m2 or math.inf)


def hot_water_heaters(
    one: Consumer, water: WaterDesign, climate: Climate, regulation: Regulation, scheme: str | None
) -> Iterator[Heater]:
    """At the break point. The first of two stages takes the return of both the heating and the second."""
    load, turn, cold = one.hot_water_kw if one.tanks else one.hot_water_peak_kw, regulation.break_point, climate.cold_water_c
    is_paired = one.uninterrupted or (one.hot_water_peak_kw > _ONE_HEATER_KW and not one.industrial)
    count, share = (2, 0.5) if is_paired else (1, 1.0)
    if scheme == "parallel":
        yield _heater(one, "hot-water", load, (turn.supply_c, water.heater_return_c), (cold, HEATED_C), count, share)
    elif scheme == "two-stage":
        between = regulation.first_stage_c
        first = load * (between - cold) / (HEATED_C - cold)
        flow = flow_kg_s(one.heating_kw, water.supply_c - water.return_c)
        flow += flow_kg_s(load - first, turn.supply_c - turn.return_c)
        cooled = turn.return_c, turn.return_c - first / (HEAT_KJ_KG_C * flow)
        yield _heater(one, "first-stage", first, cooled, (cold, between), count, share)
        yield _heater(one, "second-stage", load - first, (turn.supply_c, turn.return_c), (between, HEATED_C), count, share)
