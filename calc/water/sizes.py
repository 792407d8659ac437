"""Chooses the size of each pressure pipe of a tree."""

from collections import defaultdict
from functools import lru_cache

from ifcplumb.calc.catalogue.series import Series, Size, offered_sizes
from ifcplumb.calc.context import Context, is_in_loop, section_carried
from ifcplumb.calc.design import Ground
from ifcplumb.calc.results import PipeState
from ifcplumb.calc.water.friction import gradient, velocity_m_s
from ifcplumb.topology.model import Pipe
from ifcplumb.topology.tree import Run, Step, Tree


@lru_cache(maxsize=4096)
def smallest_size(series: Series, flow_l_s: float, least_dn: float, most_m_s: float) -> Size | None:
    for size in offered_sizes(series):
        if size.dn >= least_dn and velocity_m_s(flow_l_s, size.bore_mm) <= most_m_s:
            return size
    return None


class WaterSizes:
    """One size for each pipe. A pipe whose flow no size can take gets the largest, and is marked."""

    def __init__(self, tree: Tree, context: Context) -> None:
        self._context = context
        self._local = 1 + context.edition.limits.local_loss_factor
        is_frozen = Ground.PERMAFROST in context.design.special_ground
        inlets = [pipe for inlet in context.site.inlets for pipe in inlet.lines] if is_frozen else []
        self._least_dn = dict.fromkeys(inlets, context.edition.limits.permafrost_inlet_dn)
        self.of: dict[Pipe, Size] = {}
        self.overrun: set[Pipe] = set()
        self.steps: dict[Pipe, list[Step]] = defaultdict(list)
        fed_dn: dict[Step | None, float] = defaultdict(float)
        spare = []
        for step in reversed(tree.steps):
            if isinstance(step.part, Run):
                self.steps[step.part.pipe].append(step)
            if step.section:
                fed_dn[step.parent] = max(fed_dn[step.parent], self._size(step, fed_dn[step]))
            elif section_carried(step):
                spare.append(step)
        for step in spare:
            self._size(step, fed_dn[step.ring.through if step.ring else None])

    def _size(self, step: Step, fed_dn: float) -> float:
        section = section_carried(step)
        if not isinstance(step.part, Run) or section is None:
            return fed_dn
        pipe, flow = step.part.pipe, self._context.flows[section]
        series = self._context.stock[pipe].series
        size = smallest_size(
            series,
            flow.flow_l_s,
            max(fed_dn, flow.least_dn, self._least_dn.get(pipe, 0)),
            self._context.design.velocity_m_s,
        )
        if size is None:
            size = offered_sizes(series)[-1]
            self.overrun.add(pipe)
        if pipe not in self.of or size.inner_mm > self.of[pipe].inner_mm:
            self.of[pipe] = size
        # A ring's pipes are sized only for the estimate of the head; what feeds the ring does not follow them.
        return fed_dn if is_in_loop(step) else self.of[pipe].dn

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
                sizes = offered_sizes(self._context.stock[feeder].series)
                self.of[feeder] = size = next((one for one in sizes if one.dn >= size.dn), sizes[-1])

    def loss_m(self, step: Step, size: Size | None = None) -> float | None:
        """Formula (12), 7.7: H = i l (1 + k_l). None where the length is not known."""
        section = section_carried(step)
        if not isinstance(step.part, Run) or section is None:
            return 0.0
        if step.part.length_m is None:
            return None
        size = size or self.of[step.part.pipe]
        friction = gradient(self._context.flows[section].flow_l_s, size.bore_mm, size.series.is_smooth)
        return friction * step.part.length_m * self._local

    def state(self, pipe: Pipe, size: Size, flow_l_s: float) -> PipeState:
        losses = [self.loss_m(step, size) for step in self.steps[pipe]]
        loss = None if None in losses else sum(one or 0.0 for one in losses)
        return PipeState(size.dn, size.label, size.series.id, size.bore_mm, velocity_m_s(flow_l_s, size.bore_mm), loss)
