"""A consumer's flows of network water (5.2 to 5.4, 5.17)."""

from ifcplumb.calc.heat.design import HEAT_KJ_KG_C, NORM_WATER_C, Climate, Consumer, WaterDesign
from ifcplumb.calc.heat.results import Flows, Regulation

_SMALL_CONSUMER_KW = 10_000.0  # 5.3
_TWO_STAGE_RATIOS = (0.2, 1.0)  # 11.7
_SUMMER_RETURN = 0.1  # 5.4
# Table 3: k4 of the supply and of the return.
_K4 = {
    ("supply-draw", "heating"): (1.0, -1.4),
    ("return-draw", "heating"): (0.6, -1.8),
    ("supply-draw", "combined"): (1.4, -1.0),
    ("return-draw", "combined"): (1.2, -1.2),
}
PUMP_K4 = 1.4  # 5.21


def flow_kg_s(load_kw: float, drop_c: float) -> float:
    return load_kw / (HEAT_KJ_KG_C * drop_c) if load_kw else 0.0


def hot_water_scheme(one: Consumer, is_open: bool) -> str | None:
    """3.8 and 11.7."""
    if not one.hot_water_kw:
        return None
    low, high = (ratio * one.heating_kw for ratio in _TWO_STAGE_RATIOS)
    return "open" if is_open else "two-stage" if low <= one.hot_water_peak_kw <= high else "parallel"


def flows_of(one: Consumer, water: WaterDesign, climate: Climate, regulation: Regulation) -> Flows:
    """Formula (15) is printed with the design temperatures; like (16), it holds at the break point."""
    turn, cold, scheme = regulation.break_point, climate.cold_water_c, hot_water_scheme(one, water.is_open)
    drop = water.hot_water_c - cold if water.is_open else turn.supply_c - water.heater_return_c
    mean, peak = flow_kg_s(one.hot_water_kw, drop), flow_kg_s(one.hot_water_peak_kw, drop)
    summer = flow_kg_s(one.hot_water_peak_kw, water.hot_water_c - climate.summer_cold_water_c) if water.is_open else peak
    if scheme == "two-stage":
        second = (NORM_WATER_C - regulation.first_stage_c) / (NORM_WATER_C - cold) + 0.2
        mean = flow_kg_s(one.hot_water_kw * second, turn.supply_c - turn.return_c)
        peak = flow_kg_s(0.55 * one.hot_water_peak_kw, turn.supply_c - turn.return_c)
    heating, ventilation = (flow_kg_s(own, water.supply_c - water.return_c) for own in (one.heating_kw, one.ventilation_kw))
    is_peaky = one.hot_water_peak_kw > one.heating_kw and not one.tanks
    formula = one.formula or (18 if is_peaky or one.total_kw <= _SMALL_CONSUMER_KW else 17)
    k3 = min(regulation.k3, 1.0) if one.tanks else regulation.k3
    design = heating + ventilation + (peak if formula == 18 else k3 * mean)
    return Flows(heating, ventilation, mean, peak, design, one.beta * summer, formula)


def case_flows(flows: Flows, case: str, by: str, is_open: bool) -> tuple[float, float]:
    """In the supply and in the return."""
    if case == "design":
        return flows.design_kg_s, flows.design_kg_s
    if case == "summer":
        return flows.summer_kg_s, flows.summer_kg_s * (_SUMMER_RETURN if is_open else 1.0)
    supply, back = (flows.heating_kg_s + flows.ventilation_kg_s + k4 * flows.hot_water_kg_s for k4 in _K4[case, by])
    return supply, back
