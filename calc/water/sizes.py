"""Chooses the size of each pressure pipe of a tree."""

from collections import defaultdict
from dataclasses import replace

from ifcplumb.calc.catalogue.series import Series, Size, offered_sizes
from ifcplumb.calc.context import Context, section_carried
from ifcplumb.calc.design import Ground
from ifcplumb.calc.fire.loads import FireLoads
from ifcplumb.calc.hydraulics.friction import velocity_m_s
from ifcplumb.calc.results import PipeState
from ifcplumb.calc.water.losses import PipeLosses
from ifcplumb.calc.water.rings import Balance, RingFlows
from ifcplumb.topology.kinds import System
from ifcplumb.topology.loops import Tie
from ifcplumb.topology.model import Pipe
from ifcplumb.topology.tree import Run, Section, Step, Tree

_MOST_BALANCINGS = 8


class WaterSizes:
    """One size for each pipe. A pipe whose flow no size can take gets the largest, and is marked."""

    def __init__(self, tree: Tree, context: Context) -> None:
        self.tree, self._context = tree, context
        self.fire = FireLoads(tree, context)
        self.losses = PipeLosses(tree, self.fire, context)
        self.rings = [RingFlows(loop, self.losses, self.fire, context) for loop in context.network.loops[tree]]
        self.ring_of = {step: ring for ring in self.rings for step in ring.loop.ends}
        self.ties = context.network.ties[tree]
        self.node_steps = {step: tie for tie in self.ties for steps in node_risers(tie) for step in steps}
        self.resistances: dict[Step, float] = {}  # of the meters, which divide the flow of inlets too
        self.of: dict[Pipe, Size] = {}
        self.overrun: set[Pipe] = set()
        self.steps: dict[Pipe, list[Step]] = defaultdict(list)
        self._fire_flows = {section: self.fire.flow_l_s(section) for section in self.fire.jets if section}
        self._in_fire: dict[Section, float] = {}  # of the rings' stretches, the peak draw included
        self._fitting: dict[object, Size | None] = {}
        is_frozen = Ground.PERMAFROST in context.design.special_ground
        inlets = [pipe for inlet in context.site.inlets for pipe in inlet.lines] if is_frozen else []
        self._least_dn = dict.fromkeys(inlets, context.edition.limits.permafrost_inlet_dn)
        for step in reversed(tree.steps):
            if isinstance(step.part, Run):
                self.steps[step.part.pipe].append(step)
        for ring in self.rings:
            # Until it is balanced, each stretch is taken to carry everything.
            context.flows.update(dict.fromkeys(ring.loop.stretches.values(), ring.whole))
            self._fire_flows |= dict.fromkeys(ring.loop.stretches.values(), ring.jets_l_s)
        self.choose()

    def section(self, step: Step) -> Section | None:
        """The section whose flow a step must carry."""
        ring = self.ring_of.get(step)
        if ring is None and step.section is None and step.ring and step.ring.through in self.ring_of:
            return self.section(step.ring.through)
        return ring.loop.stretches[step] if ring else section_carried(step)

    def flow_l_s(self, section: Section, in_fire: bool = False) -> float:
        if in_fire and section in self._in_fire:
            return self._in_fire[section]
        return self._context.flows[section].flow_l_s + (self._fire_flows.get(section, 0.0) if in_fire else 0.0)

    def carries_fire(self, section: Section | None) -> bool:
        return section is not None and self._fire_flows.get(section, 0.0) > 0

    def choose(self) -> None:
        """For the flows as they now stand. A ring's flows depend on its sizes, so those are tried in turn."""
        self.of.clear()
        self._fit()
        for attempt in range(_MOST_BALANCINGS if self.rings else 0):
            before = dict(self.of)
            self.take_ring_flows()
            if not attempt:
                self.of.clear()
            self._fit()
            if self.of == before:
                break

    def balanced(self, ring: RingFlows, in_fire: bool) -> Balance:
        return ring.balanced(self.of, self.resistances, in_fire)

    def take_ring_flows(self) -> None:
        """Each stretch gets the greatest flow of any case. Each of three inlets or more takes half at least (7.4)."""
        for ring in self.rings:
            drawing, burning = self.balanced(ring, False), self.balanced(ring, True)
            if not (drawing.has_converged and burning.has_converged):
                continue
            share = 1.0 if len(ring.loop.inlets) == 2 else self._context.edition.limits.many_inlets_share
            inlets = {step for line in ring.loop.inlets for step in line}
            for step, section in ring.loop.stretches.items():
                flow, least = drawing.greatest(step) or ring.for_share(0.0), share * (step in inlets)
                if flow.flow_l_s < least * ring.whole.flow_l_s:
                    flow = replace(flow, flow_l_s=least * ring.whole.flow_l_s)
                self._context.flows[section] = flow
                if burning.outcomes:
                    fire = burning.greatest(step)
                    whole = ring.whole.flow_l_s + ring.jets_l_s
                    self._in_fire[section] = min(max(fire.flow_l_s if fire else 0.0, least * whole), whole)

    def _fit(self) -> None:
        """From the fixtures to the source. No size that a pipe already has is taken away."""
        self.overrun.clear()
        fed_dn: dict[Step | None, float] = defaultdict(float)
        spare = []
        for step in reversed(self.tree.steps):
            if ring := self.ring_of.get(step):
                if step is next(iter(ring.loop.ends)):
                    fed_dn[ring.loop.entry] = max(fed_dn[ring.loop.entry], self._fit_ring(ring, fed_dn))
            elif step.section:
                fed_dn[step.parent] = max(fed_dn[step.parent], self._size(step, fed_dn[step]))
            elif self.section(step):
                spare.append(step)
        for step in spare:
            self._size(step, fed_dn[step.ring.through if step.ring else None])
        for tie in self.ties:
            self._fit_jumpers(tie)

    def _fit_ring(self, ring: RingFlows, fed_dn: dict[Step | None, float]) -> float:
        """No part of it is smaller than its largest branch (7.5), and no inlet than the ring."""
        inlets = {step for line in ring.loop.inlets for step in line}
        least = max(fed_dn[step] for step in ring.loop.ends)
        largest = max([least, *(self._size(step, least) for step in ring.loop.ends if step not in inlets)])
        largest = max([largest, *(self._size(step, largest) for step in ring.loop.ends if step in inlets)])
        fed_dn.update(dict.fromkeys(inlets, largest))
        return largest

    def _fit_jumpers(self, tie: Tie) -> None:
        """7.5: no smaller than the largest riser. One between two systems is as large as the pipes that it joins."""
        beside = [step for riser in tie.risers for step in riser.steps]
        beside = beside or [one.parent for one in tie.jumpers if one.parent]
        pipes = [step.part.pipe for step in beside if step.section and isinstance(step.part, Run)]
        least = max((self.of[pipe].dn for pipe in pipes), default=0)
        for step in tie.jumpers:
            if isinstance(step.part, Run) and not any(one.section for one in self.steps[step.part.pipe]):
                self.of[step.part.pipe] = at_least(self._context.stock[step.part.pipe].series, least)

    def _size(self, step: Step, fed_dn: float) -> float:
        section = self.section(step)
        if not isinstance(step.part, Run) or section is None:
            return fed_dn
        pipe = step.part.pipe
        size = self.smallest(step, section, fed_dn, self._context.design_velocity_m_s)
        if size is None:
            size = offered_sizes(self._context.stock[pipe].series)[-1]
            self.overrun.add(pipe)
        if pipe not in self.of or size.inner_mm > self.of[pipe].inner_mm:
            self.of[pipe] = size
        return self.of[pipe].dn

    def smallest(self, step: Step, section: Section, fed_dn: float, most_m_s: float) -> Size | None:
        """Within a velocity at the peak draw. In a fire it may reach the code's limit, if it serves fixtures too."""
        run, context = step.part, self._context
        assert isinstance(run, Run)
        flow, series = context.flows[section], context.stock[run.pipe].series
        least = max(fed_dn, flow.least_dn, self._least_dn.get(run.pipe, 0))
        drawing = flow.flow_l_s * (context.edition.limits.node_flow_factor if step in self.node_steps else 1.0)
        burning = 0.0
        if self._fire_flows and self.carries_fire(section):
            least, burning = max(least, context.fire.valve_dn or 0), self.flow_l_s(section, True)
        fire_m_s = context.edition.limits.water_velocity_m_s if drawing else context.design.fire.velocity_m_s
        key = series, run.system, least, drawing, burning, most_m_s
        if key not in self._fitting:
            self._fitting[key] = next(
                (
                    size
                    for size in offered_sizes(series)
                    if size.dn >= least
                    and velocity_m_s(drawing, bore := self.losses.bore_mm(run, size)) <= most_m_s
                    and velocity_m_s(burning, bore) <= fire_m_s
                ),
                None,
            )
        return self._fitting[key]

    def next_size(self, pipe: Pipe) -> Size | None:
        sizes = offered_sizes(self._context.stock[pipe].series)
        return next((size for size in sizes if size.inner_mm > self.of[pipe].inner_mm), None)

    def enlarge(self, pipe: Pipe, size: Size) -> None:
        """Gives a pipe a larger size, and its feeders too where they would be the smaller."""
        self.of[pipe] = size
        for step in self.steps[pipe][-1].towards_root():
            if isinstance(step.part, Run) and step.part.pipe is not pipe:
                feeder = step.part.pipe
                if self.of[feeder].dn >= size.dn:
                    return
                self.of[feeder] = size = at_least(self._context.stock[feeder].series, size.dn)

    def widen(self, pipes: list[Pipe]) -> None:
        """Each by one size. Their feeders, rings and jumpers follow."""
        self.of.update({pipe: self.next_size(pipe) or self.of[pipe] for pipe in pipes})
        self._fit()

    def settle(self) -> None:
        """After some sizes have been changed: the rings' flows follow them, and the jumpers follow the risers."""
        self.take_ring_flows()
        for tie in self.ties:
            self._fit_jumpers(tie)

    def loss_m(self, step: Step, size: Size | None = None, in_fire: bool = False) -> float | None:
        section = self.section(step)
        if not isinstance(step.part, Run) or section is None:
            return 0.0
        return self.losses.loss_m(step.part, section, size or self.of[step.part.pipe], self.flow_l_s(section, in_fire))

    def node_losses(self, tie: Tie) -> tuple[float, list[float]]:
        """The f of formula (13), and the loss of each riser of a section node if it stood alone."""
        limits = self._context.edition.limits
        is_combined = len(tie.domestic) < len(tie.risers)
        alone = [sum(self.loss_m(step) or 0.0 for step in steps) for steps in node_risers(tie)]
        return limits.combined_node_loss_factor if is_combined else limits.node_loss_factor, alone

    def node_factors(self) -> dict[Step, float]:
        """Formula (13), 7.8: each riser of a node loses f times the mean of what they would lose alone."""
        factors: dict[Step, float] = {}
        for tie in self.ties:
            factor, alone = self.node_losses(tie)
            for steps, own in zip(node_risers(tie), alone, strict=True):
                factors |= dict.fromkeys(steps, factor * sum(alone) / len(alone) / own if own else 1.0)
        return factors

    def state(self, pipe: Pipe, size: Size, section: Section, factors: dict[Step, float]) -> PipeState:
        """At the peak draw; of a pipe for fire valves alone, in the fire."""
        steps, in_fire = self.steps[pipe], section.system is System.FIRE
        losses = [self.loss_m(step, size, in_fire) for step in steps]
        loss = None
        if None not in losses:
            loss = sum((one or 0.0) * factors.get(step, 1.0) for one, step in zip(losses, steps, strict=True))
        assert isinstance(steps[0].part, Run)
        bore = self.losses.bore_mm(steps[0].part, size)
        velocity = velocity_m_s(self.flow_l_s(section, in_fire), bore)
        local = self.losses.local_factor(steps[0].part, section)
        return PipeState(size.dn, size.label, size.series.id, bore, velocity, loss, local_factor=local)


def at_least(series: Series, dn: float) -> Size:
    sizes = offered_sizes(series)
    return next((one for one in sizes if one.dn >= dn), sizes[-1])


def node_risers(tie: Tie) -> list[list[Step]]:
    """Of a section node, the steps of each riser up to its jumper. One riser of drinking water makes no node."""
    risers = tie.domestic if len(tie.domestic) > 1 else []
    return [riser.steps[: riser.steps.index(tie.risers[riser]) + 1] for riser in risers]
