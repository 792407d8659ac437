"""The head that each fixture or fire valve needs at its source (7.3, 12.9)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from ifcplumb.calc.catalogue.series import Size
from ifcplumb.calc.context import Context
from ifcplumb.calc.flows.sections import SectionFlow
from ifcplumb.calc.water.feeds import Feed
from ifcplumb.calc.water.meters import meter_loss_m
from ifcplumb.calc.water.rings import Balance, RingFlows
from ifcplumb.calc.water.sizes import WaterSizes
from ifcplumb.topology.hints import Boundary
from ifcplumb.topology.model import Fixture, Pipe
from ifcplumb.topology.tree import Run, Section, Step, Tap

_LEAST_CREST_M = 0.5
TANK_INLET_HEAD_M = 2.0  # a float valve, taken as a plain tap of appendix 2


@dataclass(frozen=True, slots=True)
class Hop:
    """A step on the way to an end, with what it carries and loses. On a ring it may be passed backwards."""

    step: Step
    section: Section
    flow: SectionFlow
    flow_l_s: float
    pipe_m: float
    meter_m: float
    fixed_m: float
    node_factor: float = 1.0
    is_backwards: bool = False


def free_head_m(end: Step, context: Context) -> float:
    if not isinstance(end.part, Tap):
        return TANK_INLET_HEAD_M
    user = end.part.user
    if isinstance(user, Fixture):
        return context.free_head_m(context.occupancy.rows[user]) or 0.0
    return (user.head_m if isinstance(user, Boundary) else context.fire.valve_head_m) or 0.0


def end_level(end: Step) -> float | None:
    if isinstance(end.part, Tap):
        return end.part.position[2] if end.part.position else None
    return next(
        (step.part.path[-1][2] for step in end.towards_root() if isinstance(step.part, Run) and step.part.path), None
    )


class Heads:
    """Of one feed, at the peak draw or in a fire, and at the required sizes or as drawn."""

    def __init__(
        self, feed: Feed, sizes: WaterSizes, context: Context, as_drawn: bool = False, in_fire: bool = False
    ) -> None:
        self.feed, self.in_fire, self._sizes, self._context = feed, in_fire, sizes, context
        self.size_of: dict[Pipe, Size] = sizes.of
        if as_drawn:
            self.size_of = {pipe: context.stock[pipe].modelled or size for pipe, size in sizes.of.items()}
        self._meters = feed.meters | (feed.drawn_meters if as_drawn else {})
        self._factors = {} if in_fire else sizes.node_factors()
        resistances = {step: meter.resistance for step, meter in self._meters.items()}
        self.balances: dict[RingFlows, Balance] = {
            ring: ring.balanced(self.size_of, resistances, in_fire)
            for ring in sizes.rings
            if ring.loop.entry in feed.pump_before
        }
        self.ends = [step for step in sizes.fire.valves if step in feed.pump_before] if in_fire else feed.ends
        self.lost: dict[Step | None, float | None] = {feed.start: self._device_m(feed.start)}
        self.crests: dict[Step, float] = {}  # what the water needs just to reach the top of a high pipe
        self.needed: dict[Step, float] = {}  # by each end whose height and way are known
        if feed.position:
            self._follow(feed.position[2])

    def _follow(self, source_m: float) -> None:
        """H_geom + the losses + H_f. Where the way leads over a high main, the water must also get up there."""
        sizes, lost = self._sizes, self.lost
        highest: dict[Step | None, float] = {self.feed.start: -math.inf}
        for step in self.feed.steps:
            if self.in_fire and not sizes.carries_fire(step.section):
                continue
            run, ring = step.part if isinstance(step.part, Run) else None, sizes.ring_of.get(step)
            if ring in self.balances:
                before, own = lost[ring.loop.entry], self._through_m(ring, step)
            else:
                before, own = lost[step.parent], self._own_m(step, run)
            loss = lost[step] = None if before is None or own is None else before + own
            highest[step] = highest[step.parent]
            if run and run.path and loss is not None:
                lift = max(point[2] for point in run.path[1:]) - source_m
                if lift > _LEAST_CREST_M and lift + loss > highest[step]:
                    highest[step] = lift + loss
                if lift > _LEAST_CREST_M:
                    self.crests[step] = lift + loss
        for end in self.ends:
            if (loss := lost.get(end)) is not None and (level := end_level(end)) is not None:
                self.needed[end] = max(level - source_m + loss + free_head_m(end, self._context), highest[end])

    def _own_m(self, step: Step, run: Run | None) -> float | None:
        if run is None:
            return self._device_m(step)
        loss = self._sizes.loss_m(step, self.size_of[run.pipe], self.in_fire)
        if loss is None or not (self._factors or step in self._meters):
            return loss
        return loss * self._factors.get(step, 1.0) + self._device_m(step)

    def _device_m(self, step: Step) -> float:
        meter, fixed = self._meters.get(step), self.feed.fixed_losses.get(step, 0.0)
        if meter is None or step.section is None:
            return fixed
        return fixed + meter_loss_m(meter, self._sizes.flow_l_s(step.section, self.in_fire))

    def _through_m(self, ring: RingFlows, step: Step) -> float | None:
        node = ring.loop.node_after(step)
        worst = self.balances[ring].worst_for(node)
        if worst is None or any(isinstance(one.part, Run) and one.part.length_m is None for one in ring.loop.ends):
            return None
        return worst.lost_m[node]

    def way_to(self, end: Step) -> list[Hop]:
        """From the source. Round a ring it is the way of the worst case."""
        hops: list[Hop] = []
        step = end
        while True:
            ring = self._sizes.ring_of.get(step)
            if ring in self.balances and step is not self.feed.start:
                hops += self._round(ring, step)
                step = ring.loop.entry
                continue
            assert step.section
            flow, factor = self._context.flows[step.section], self._factors.get(step, 1.0)
            carried = self._sizes.flow_l_s(step.section, self.in_fire)
            hops.append(self._hop(step, step.section, flow, carried, factor, False))
            if step is self.feed.start or step.parent is None:
                return hops[::-1]
            step = step.parent

    def _round(self, ring: RingFlows, last: Step) -> Iterator[Hop]:
        loop = ring.loop
        node = loop.node_after(last)
        worst = self.balances[ring].worst_for(node)
        while worst and node:
            step = worst.came_by[node]
            flow, (before, after) = worst.flows[step], loop.ends[step]
            yield self._hop(step, loop.stretches[step], flow, flow.flow_l_s, 1.0, node == before)
            node = after if node == before else before

    def _hop(
        self, step: Step, section: Section, flow: SectionFlow, flow_l_s: float, factor: float, is_backwards: bool
    ) -> Hop:
        run, meter, pipe_m = step.part, self._meters.get(step), 0.0
        if isinstance(run, Run):
            pipe_m = (self._sizes.losses.loss_m(run, section, self.size_of[run.pipe], flow_l_s) or 0.0) * factor
        meter_m = meter_loss_m(meter, flow_l_s) if meter else 0.0
        fixed_m = 0.0 if step in self._sizes.ring_of else self.feed.fixed_losses.get(step, 0.0)
        return Hop(step, section, flow, flow_l_s, pipe_m, meter_m, fixed_m, factor, is_backwards)

    def zones(self) -> dict[Step | None, list[Step]]:
        """The ends of known head behind each modelled pump; under None, those behind none."""
        ends: dict[Step | None, list[Step]] = {}
        for end in self.needed:
            ends.setdefault(self.feed.pump_before[end], []).append(end)
        return ends

    def given(self) -> dict[Step | None, float]:
        """The head, as if at the source, that each modelled pump holds; under None, the source with any booster."""
        needed = {pump: max(self.needed[end] for end in ends) for pump, ends in self.zones().items()}
        given: dict[Step | None, float] = {None: max(self.feed.available_m or 0.0, needed.get(None, -math.inf))}
        for step, pump in self.feed.pump_before.items():
            if step is pump and step.parent:
                suction = given[self.feed.pump_before[step.parent]]
                given[step] = max(suction, needed.get(step, suction))
        return given
