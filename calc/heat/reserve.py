"""The reserve of a water network (3.1, 3.2, 13.16), and its outages (5.16)."""

import math
from collections.abc import Sequence

from ifcplumb.calc.design import Ground, Severity
from ifcplumb.calc.heat import fluids
from ifcplumb.calc.heat.cases import Running
from ifcplumb.calc.heat.design import HeatDesign, PipeSize, WaterDesign
from ifcplumb.calc.heat.friction import Bores
from ifcplumb.calc.heat.lines import solved
from ifcplumb.calc.heat.results import Outage
from ifcplumb.calc.heat.site import Laying
from ifcplumb.calc.heat.sizing import busiest
from ifcplumb.calc.heat.tables import longest_dead_end_m, reserve_percent
from ifcplumb.calc.outdoors.review import Review
from ifcplumb.topology.message import say
from ifcplumb.topology.outdoors.rings import dead_ends

_OVERHEAD_PERCENT, _OVERHEAD_DN, _OVERHEAD_C = 70.0, 1200, -40.0
_PERMAFROST_PERCENT = 70.0
_LONG_DN = 300
_UNDERGROUND = (Laying.CHANNEL, Laying.BURIED)


class Reserve:
    def __init__(self, design: HeatDesign, water: WaterDesign, sizes: Sequence[PipeSize], review: Review) -> None:
        self._water, self._sizes, self._review, self._network = water, sizes, review, water.route.network
        self._frost_c, self._is_frozen = design.climate.design_c, Ground.PERMAFROST in design.site.special_ground
        self._dead = dead_ends(self._network)

    def _needed_percent(self, main: int) -> float | None:
        laying, dn = self._water.route.plans[main].laying, self._sizes[main].dn
        own = reserve_percent(dn, self._frost_c)
        if self._is_frozen and own:
            return max(own, _PERMAFROST_PERCENT)
        if laying is Laying.OVERHEAD and dn >= _OVERHEAD_DN and self._frost_c < _OVERHEAD_C:
            return _OVERHEAD_PERCENT
        return own if laying in _UNDERGROUND else None

    def _find(self, key: str, mains: Sequence[int], figures: tuple[float, float, str] | None = None, **values: object) -> None:
        own = [self._network.mains[main] for main in mains]
        message = say(f"heat.{key}", main=own[0].id, dn=self._sizes[mains[0]].dn, **values)
        guids = [guid for one in own for guid in one.guids]
        self._review.find("reserve", Severity.WARNING, message, [one.id for one in own], figures, guids)

    def judge_dead_ends(self) -> None:
        if lacking := [main for main in self._dead if self._needed_percent(main)]:
            self._find("no-reserve", lacking, percent=self._needed_percent(lacking[0]))
        # Of each node: how far it lies from a ring or the source, and the dead end's first main.
        beyond: dict[int, tuple[float, int]] = {}
        for main, node in self._dead.items():
            length, first = beyond.get(int(self._network.starts[main] + self._network.ends[main]) - node, (0.0, main))
            beyond[node] = length + self._network.mains[main].length_m, first
        limit, plans = longest_dead_end_m(self._frost_c), self._water.route.plans
        long = {
            first: length
            for length, first in sorted(beyond.values())
            if length > limit and self._sizes[first].dn >= _LONG_DN and plans[first].laying in _UNDERGROUND
        }
        if mains := sorted(long, key=lambda main: -long[main]):
            self._find("long-dead-end", mains, (long[mains[0]], limit, "m"), length=long[mains[0]], limit=limit)
        for one in self._water.consumers:
            if one.uninterrupted and (own := beyond.get(self._network.number[one.node])):
                self._find("one-feed", [own[1]], name=one.name)

    def outages(self, case: Running, bores: Bores) -> tuple[Outage, ...]:
        """All losses go as the square of the flow, so the share is the root of the head that is there over that needed."""
        in_rings = [main for main in range(len(self._sizes)) if main not in self._dead]
        hot, cool = fluids.water(self._water.supply_c), fluids.water(self._water.return_c)
        found = {}
        for main in busiest(in_rings, case.supply.flows):
            supply = solved(self._network, bores, hot, case.draws.flows_kg_s, main, case.supply.flows)
            back = solved(self._network, bores, cool, case.draws.flows_kg_s, main, supply.flows)
            needed = case.source_loss_m + float((supply.lost_m + back.lost_m + case.draws.needs_m).max())
            share = math.sqrt(case.pump_head_m / needed) if needed > case.pump_head_m else 1.0
            found[main] = Outage(self._network.mains[main].id, 100 * share, self._needed_percent(main))
        if len(found) < len(in_rings):
            self._review.skip("reserve", say("heat.few-outages", tried=len(found), count=len(in_rings)))
        order = sorted(found, key=lambda main: found[main].delivered_percent)
        if short := [main for main in order if found[main].delivered_percent < (found[main].needed_percent or 0)]:
            share, needed = found[short[0]].delivered_percent, found[short[0]].needed_percent or 0.0
            self._find("short-reserve", short, (share, needed, "%"), share=share, percent=needed)
        return tuple(found[main] for main in order)
