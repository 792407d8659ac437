"""The heat that the pipes lose (2.8)."""

import math
from collections.abc import Sequence

import numpy as np

from ifcplumb.calc.circulation.heat import conductance_w_m_c
from ifcplumb.calc.heat.chart import Chart
from ifcplumb.calc.heat.design import HEAT_KJ_KG_C, SEASON_END_C, HeatDesign, PipePlan, PipeSize, Route
from ifcplumb.calc.heat.lines import Line
from ifcplumb.calc.heat.site import Laying


def conductance_kw_c(plan: PipePlan, size: PipeSize, length_m: float) -> float:
    """Round a buried pipe the soil takes the place of the air: a cylinder under a plane resists acosh(2H / D) / (2πλ)."""
    given = plan.coefficients
    thickness, whole_m = given["insulation_mm"], (size.outer_mm + 2 * given["insulation_mm"]) / 1000
    if plan.laying is Laying.BURIED:
        surface = 2 * given["soil_w_m_c"] / (whole_m * math.acosh(max(2 * given["axis_depth_m"] / whole_m, 1.5)))
    else:
        surface = given["surface_w_m2_c"]
    return conductance_w_m_c(size.outer_mm, thickness, given["insulation_w_m_c"], surface) * length_m / 1000


def surroundings_c(plan: PipePlan, outdoor_c: float) -> float:
    return outdoor_c if plan.laying is Laying.OVERHEAD else plan.coefficients["ground_c"]


class Cooling:
    def __init__(self, route: Route, sizes: Sequence[PipeSize]) -> None:
        self._route, lengths = route, route.network.lengths_m.tolist()
        self._conductances = [conductance_kw_c(*one) for one in zip(route.plans, sizes, lengths, strict=True)]

    def losses_kw(self, water_c: float, outdoor_c: float) -> list[float]:
        pairs = zip(self._conductances, self._route.plans, strict=True)
        return [own * (water_c - surroundings_c(plan, outdoor_c)) for own, plan in pairs]

    def along(self, line: Line, source_c: float, outdoor_c: float) -> tuple[list[float], list[float]]:
        """The supply's temperature at each node, where what flows in is mixed, and each main's loss."""
        network, flows = self._route.network, line.flows.tolist()
        count, starts = len(network.nodes), network.starts.tolist()
        inflows, heats, waiting = [0.0] * count, [0.0] * count, [0] * count
        for main, flow in enumerate(flows):
            waiting[network.ends[main] if flow > 0 else starts[main]] += flow != 0
        temperatures, losses = [source_c] * count, [0.0] * len(flows)
        ready = np.flatnonzero(np.array(waiting) == 0).tolist()
        for node in ready:
            temperatures[node] = heats[node] / inflows[node] if inflows[node] else source_c
            for main, other in network.touching[node]:
                if (flow := flows[main] if starts[main] == node else -flows[main]) > 0:
                    around = surroundings_c(self._route.plans[main], outdoor_c)
                    drop = (around - temperatures[node]) * math.expm1(-self._conductances[main] / (HEAT_KJ_KG_C * flow))
                    losses[main] = HEAT_KJ_KG_C * flow * drop
                    inflows[other] += flow
                    heats[other] += flow * (temperatures[node] - drop)
                    waiting[other] -= 1
                    ready += [other] * (not waiting[other])
        return temperatures, losses

    def yearly_gj(self, design: HeatDesign, chart: Chart, volume_m3: float, runs_in_summer: bool) -> tuple[float, float]:
        """Through the insulation, and with the leaks: at the chart's temperatures for the mean weather of each season."""
        climate, given = design.climate, design.coefficients
        seasons = [(chart.point(climate.mean_c), climate.mean_c, climate.cold_water_c, climate.days)]
        if runs_in_summer:
            days = climate.hot_water_days - climate.days
            seasons.append((chart.point(SEASON_END_C), given["summer_air_c"], climate.summer_cold_water_c, days))
        leak_kg_s, insulation, leaks = given["leak_percent_h"] / 100 * volume_m3 / 3.6, 0.0, 0.0
        for point, outdoor, cold, days in seasons:
            mean, gj_a_kw = (point.network_supply_c + point.network_return_c) / 2, 86.4e-3 * days
            insulation += 2 * sum(self.losses_kw(mean, outdoor)) * gj_a_kw
            leaks += leak_kg_s * HEAT_KJ_KG_C * (mean - cold) * gj_a_kw
        return insulation, leaks
