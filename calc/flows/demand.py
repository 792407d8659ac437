"""The design flows of the whole building (section 3)."""

from dataclasses import asdict

from ifcplumb.calc.codes.edition import Edition, Period, Water
from ifcplumb.calc.design import Design
from ifcplumb.calc.flows.alpha import alpha
from ifcplumb.calc.flows.norms import combined
from ifcplumb.calc.flows.pools import Occupancy
from ifcplumb.calc.notes import Notes
from ifcplumb.calc.results import Demand, Flows, HotFlows, SewageFlows


def second_flow_l_s(q0_l_s: float, alpha: float) -> float:
    """Formula (2), 3.3: q = 5 q0 alpha.

    >>> round(second_flow_l_s(0.3, 1.445), 2)
    2.17
    """
    return 5 * q0_l_s * alpha


def hour_flow_m3_h(q0_l_h: float, alpha_hour: float) -> float:
    """Formula (8), 3.8: q_hr = 0.005 q0,hr alpha_hr.

    >>> round(hour_flow_m3_h(280, 3.244), 2)
    4.54
    """
    return 0.005 * q0_l_h * alpha_hour


def surge_l_s(total_l_s: float, discharge_l_s: float, edition: Edition) -> float:
    """What formula (5), 3.5, adds to the water flow to give that of sewage: one fixture's discharge, up to 8 l/s."""
    return discharge_l_s if total_l_s <= edition.limits.sewage_surge_below_l_s else 0.0


def building_demand(
    occupancy: Occupancy, design: Design, edition: Edition, notes: Notes, heat_loss_kw: float | None = None
) -> Demand:
    """`heat_loss_kw` is that of the pipes, as calculated; one that the project states comes first."""
    total, cold, hot = (_flows(water, occupancy, design, edition, notes) for water in Water)
    discharge = max((row.drain_l_s or 0.0 for row in occupancy.rows.values()), default=None)
    if discharge is None or any(pool.draws[Water.TOTAL].np and not pool.fixtures for pool in occupancy.pools):
        discharge = max(discharge or 0.0, edition.fixtures["wc"].drain_l_s or 0.0)
    surge = surge_l_s(total.second_l_s, discharge, edition) if total.second_l_s else 0.0
    watering = sum(
        group.draws[Water.TOTAL].day_m3
        for pool in occupancy.pools
        for group in pool.groups
        if group.row.period is Period.WATERING
    )
    sewage = SewageFlows(total.second_l_s + surge, total.hour_m3_h, total.day_m3 - watering, surge)
    lost = heat_loss_kw if design.heat_loss_kw is None else design.heat_loss_kw
    return Demand(total, cold, _with_heat(hot, lost, design, edition, notes), sewage)


def _flows(water: Water, occupancy: Occupancy, design: Design, edition: Edition, notes: Notes) -> Flows:
    draw = combined(pool.draws[water] for pool in occupancy.pools)
    if not draw.np:
        return Flows(day_m3=draw.day_m3, mean_hour_m3_h=draw.mean_hour_m3_h, hour_m3_h=draw.mean_hour_m3_h)
    n = sum(pool.n(water) for pool in occupancy.pools if pool.draws[water].np)
    if max(draw.np, draw.np_hour) > edition.alpha.products[-1]:
        notes.assume("consumers", None, "assume.beyond-alpha", last=edition.alpha.products[-1])
    q0, np = draw.q0_l_s, draw.np
    second = alpha(edition.alpha, n, np, design.alpha_by_step)
    valve = next((row for row in occupancy.rows.values() if row.has_flush_valve), None)
    if valve and (water is not Water.HOT):
        q0, np = valve.flow_l_s(water), np * q0 / valve.flow_l_s(water)
        second = alpha(edition.alpha, n, np, design.alpha_by_step)
    hour = alpha(edition.alpha, n, draw.np_hour, design.alpha_by_step)
    return Flows(
        second_l_s=second_flow_l_s(q0, second),
        hour_m3_h=hour_flow_m3_h(draw.q0_l_h, hour),
        day_m3=draw.day_m3,
        mean_hour_m3_h=draw.mean_hour_m3_h,
        n=n,
        q0_l_s=q0,
        np=np,
        alpha=second,
        q0_l_h=draw.q0_l_h,
        np_hour=draw.np_hour,
        alpha_hour=hour,
    )


def _with_heat(hot: Flows, loss_kw: float | None, design: Design, edition: Edition, notes: Notes) -> HotFlows:
    """Formulas (10) and (11), 3.13: Q = 1.16 q (55 - t_cold) + the pipes' heat loss, in kW."""
    if not hot.day_m3:
        return HotFlows(**asdict(hot))
    limits = edition.limits
    if loss_kw is None:
        notes.assume("supply.heat_loss_kw", 0, "assume.heat-loss")
    cold_c = limits.cold_water_c if design.cold_water_c is None else design.cold_water_c
    per_m3_h, loss = limits.heat_kw_per_m3_h_c * (limits.hot_water_c - cold_c), loss_kw or 0.0
    return HotFlows(
        **asdict(hot),
        heat_mean_kw=per_m3_h * hot.mean_hour_m3_h + loss,
        heat_peak_kw=per_m3_h * hot.hour_m3_h + loss,
        cold_water_c=cold_c,
        heat_loss_kw=loss,
    )
