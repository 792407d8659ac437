"""The reserve of a water network (3.1, 3.2, 13.16), and its outages (5.16)."""

from collections.abc import Sequence

import numpy as np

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
from ifcplumb.calc.hydraulics.friction import Floats
from ifcplumb.calc.outdoors.review import Review
from ifcplumb.topology.message import say
from ifcplumb.topology.outdoors.rings import dead_ends

_OVERHEAD_PERCENT, _OVERHEAD_DN, _OVERHEAD_C = 70.0, 1200, -40.0
_PERMAFROST_PERCENT = 70.0
_LONG_DN = 300
_WHOLE_PERCENT = 99.5
_UNDERGROUND = (Laying.CHANNEL, Laying.BURIED)


class Reserve:
    def __init__(self, design: HeatDesign, water: WaterDesign, sizes: Sequence[PipeSize], review: Review) -> None:
        self._water, self._sizes, self._review, self._network = water, sizes, review, water.route.network
        self._frost_c, self._is_frozen = design.climate.design_c, Ground.PERMAFROST in design.site.special_ground
        self._dead = dead_ends(self._network)
        self._in_rings = [main for main in range(len(sizes)) if main not in self._dead]
        # With each main out: the share of everyone's flow at which each node still has its head.
        self._percents: dict[int, Floats] = {}

    def _needed_percent(self, main: int) -> float | None:
        laying, dn = self._water.route.plans[main].laying, self._sizes[main].dn
        own = reserve_percent(dn, self._frost_c)
        if self._is_frozen and own:
            return max(own, _PERMAFROST_PERCENT)
        if laying is Laying.OVERHEAD and dn >= _OVERHEAD_DN and self._frost_c < _OVERHEAD_C:
            return _OVERHEAD_PERCENT
        return own if laying in _UNDERGROUND else None

    def _find(
        self, key: str, mains: Sequence[int], figures: tuple[float, float, str] | None = None, **values: object
    ) -> None:
        own = [self._network.mains[main] for main in mains]
        message = say(f"heat.{key}", main=own[0].id, dn=self._sizes[mains[0]].dn, **values)
        guids = [guid for one in own for guid in one.guids]
        self._review.find("reserve", Severity.WARNING, message, [one.id for one in own], figures, guids)

    def _judge_dead_ends(self) -> None:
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

    def try_outages(self, case: Running, bores: Bores) -> None:
        """Losses go as the square of the flow, so a share is the root of the pumps' head over that needed."""
        hot, cool = fluids.water(self._water.supply_c), fluids.water(self._water.return_c)
        for main in busiest(self._in_rings, case.supply.flows):
            supply = solved(self._network, bores, hot, case.draws.flows_kg_s, main, case.supply.flows)
            back = solved(self._network, bores, cool, case.draws.flows_kg_s, main, supply.flows)
            needed = case.source_loss_m + supply.lost_m + back.lost_m + case.draws.needs_m
            self._percents[main] = 100 * np.sqrt(case.pump_head_m / np.maximum(needed, case.pump_head_m))

    def _worst_first(self) -> list[tuple[int, float]]:
        return sorted(((main, float(own.min())) for main, own in self._percents.items()), key=lambda one: one[1])

    def short(self) -> list[tuple[int, float]]:
        """The mains whose outage leaves less than table 1 allows, each with what it leaves."""
        return [(main, share) for main, share in self._worst_first() if share < (self._needed_percent(main) or 0)]

    def outages(self) -> tuple[Outage, ...]:
        mains = self._network.mains
        return tuple(Outage(mains[main].id, share, self._needed_percent(main)) for main, share in self._worst_first())

    def judge(self) -> None:
        self._judge_dead_ends()
        if len(self._percents) < len(self._in_rings):
            self._review.skip("reserve", say("heat.few-outages", tried=len(self._percents), count=len(self._in_rings)))
        if short := self.short():
            share, needed = short[0][1], self._needed_percent(short[0][0]) or 0.0
            self._find("short-reserve", [main for main, _ in short], (share, needed, "%"), share=share, percent=needed)
        for one in (one for one in self._water.consumers if one.uninterrupted and self._percents):
            node = self._network.number[one.node]
            share, main = min((float(own[node]), main) for main, own in self._percents.items())
            if share < _WHOLE_PERCENT:
                self._find("part-feed", [main], (share, 100.0, "%"), name=one.name, share=share)
