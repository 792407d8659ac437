"""The running cases of a water network, and the head that its pumps need in each (5.16 to 5.18, 5.24)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ifcplumb.calc.heat import fluids
from ifcplumb.calc.heat.design import METRES_AN_MPA, Consumer, HeatDesign, WaterDesign
from ifcplumb.calc.heat.flows import case_flows
from ifcplumb.calc.heat.friction import Bores
from ifcplumb.calc.heat.lines import Line, solved
from ifcplumb.calc.heat.results import ChartPoint, Flows, Regulation
from ifcplumb.calc.heat.sizing import Draws
from ifcplumb.calc.hydraulics.friction import Floats

_LEAST_DROP_MPA, _DROP_FACTOR = 0.15, 1.5  # 5.24


def needed_head_m(one: Consumer) -> float:
    if one.needed_head_m is not None:
        return one.needed_head_m
    return max(_DROP_FACTOR * one.coefficients["consumer_loss_m"], _LEAST_DROP_MPA * METRES_AN_MPA)


def draws_of(water: WaterDesign, flows_kg_s: Sequence[float]) -> Draws:
    network = water.route.network
    draws = Draws(np.zeros(len(network.nodes)), np.full(len(network.nodes), -np.inf))
    for one, flow in zip(water.consumers, flows_kg_s, strict=True):
        node = network.number[one.node]
        draws.flows_kg_s[node] += flow
        if flow:
            draws.needs_m[node] = max(draws.needs_m[node], needed_head_m(one))
    return draws


@dataclass(frozen=True, slots=True)
class Running:
    """`hottest_c` is the supply's, and `dictating` the node that needs the most of the pumps."""

    name: str
    draws: Draws
    return_kg_s: float
    supply: Line
    back: Line
    hottest_c: float
    source_loss_m: float
    dictating: int
    needed_head_m: float
    pump_head_m: float

    @property
    def supply_rise_m(self) -> Floats:
        """Of each node's supply level over that of the pumps' suction."""
        return self.pump_head_m - self.source_loss_m - self.supply.lost_m

    @property
    def available_m(self) -> Floats:
        return self.supply_rise_m - self.back.lost_m


def running_cases(
    design: HeatDesign, water: WaterDesign, regulation: Regulation, flows: Sequence[Flows], bores: Bores
) -> list[Running]:
    """The design case is first. All those of the winter run on the same pumps."""
    network, coldest, turn = water.route.network, regulation.chart[-1], regulation.break_point
    design_kg_s = sum(one.design_kg_s for one in flows)

    def case(name: str, point: ChartPoint) -> Running:
        pairs = [case_flows(one, name, regulation.by, water.is_open) for one in flows]
        draws, back_draws = (draws_of(water, own) for own in zip(*pairs, strict=True))
        supply = solved(network, bores, fluids.water(point.supply_c), draws.flows_kg_s)
        back = solved(network, bores, fluids.water(point.return_c), back_draws.flows_kg_s, first_flows=supply.flows)
        own = design.coefficients["source_loss_m"] * float(draws.flows_kg_s.sum() / design_kg_s) ** 2
        heads = own + supply.lost_m + back.lost_m + draws.needs_m
        hottest = max(point.supply_c, point.network_supply_c)
        head, returned = float(heads.max()), float(back_draws.flows_kg_s.sum())
        return Running(name, draws, returned, supply, back, hottest, own, int(heads.argmax()), head, head)

    has_hot_water, winter = any(one.summer_kg_s for one in flows), [case("design", coldest)]
    if water.is_open and any(one.hot_water_kg_s for one in flows):
        winter += [case("supply-draw", turn), case("return-draw", coldest)]
    head = water.source.pump_head_m or max(one.needed_head_m for one in winter)
    return [*(replace(one, pump_head_m=head) for one in winter), *([case("summer", turn)] if has_hot_water else [])]
