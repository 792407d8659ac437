"""The return side of a circulation: its sizes, and its rings balanced by size and then by orifice (8.5, 8.6)."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ifcplumb.calc.catalogue.series import Size, offered_sizes
from ifcplumb.calc.circulation.circuits import SMALLEST_DN, Circuit
from ifcplumb.calc.context import Context
from ifcplumb.calc.hydraulics.friction import Floats, gradient, velocity_m_s
from ifcplumb.calc.water.losses import bore_mm
from ifcplumb.calc.water.sizes import WaterSizes, at_least
from ifcplumb.topology.kinds import System
from ifcplumb.topology.model import Pipe
from ifcplumb.topology.tree import Run, Step

_LEAST_GAIN = 0.005
_MOST_ROUNDS = 200


@dataclass(slots=True, eq=False)
class Ring:
    """From the source through one riser or section node, and back."""

    ends: list[Step]  # of the supply
    flow_l_s: float
    way_back: list[Step]  # from where it leaves the supply


@dataclass(slots=True, eq=False)
class _Stretch:
    """Steps of the return that carry the same rings."""

    rings: frozenset[int]
    steps: list[Step] = field(default_factory=list)
    before: "_Stretch | None" = None  # nearer to the source
    dn: int = 0
    most_dn: int = 0

    def narrower_than(self, dn: int) -> Iterator["_Stretch"]:
        """Itself, and those that it flows into."""
        one: _Stretch | None = self
        while one and one.dn < dn:
            yield one
            one = one.before


class Returns:
    """An estimated return is taken to run back beside the supply, so its steps are the supply's own."""

    def __init__(self, circuit: Circuit, supply: WaterSizes, context: Context) -> None:
        self._circuit, self._supply, self._context = circuit, supply, context
        self.rings = _rings(circuit)
        self.steps = [step for own in circuit.returns for step in own.tree.steps] or circuit.steps
        self.flows: dict[Step, float] = defaultdict(float)
        self.carried: dict[Step, set[int]] = defaultdict(set)
        for number, ring in enumerate(self.rings):
            for step in ring.way_back:
                self.flows[step] += ring.flow_l_s
                self.carried[step].add(number)
        self.sizes: dict[Pipe, Size] = {}
        stretches = self._stretches()
        self._balance(stretches)
        for stretch in stretches:
            for run in (step.part for step in stretch.steps if isinstance(step.part, Run)):
                size = at_least(context.stock[run.pipe].series, stretch.dn)
                if run.pipe not in self.sizes or size.inner_mm > self.sizes[run.pipe].inner_mm:
                    self.sizes[run.pipe] = size

    def _stretches(self) -> list[_Stretch]:
        """Each at the smallest size that keeps the design velocity and is no smaller than what it collects."""
        found: dict[frozenset[int], _Stretch] = {}
        holding: dict[Step | None, _Stretch] = {}
        for step in (one for one in self.steps if self.carried.get(one)):
            key = frozenset(self.carried[step])
            holding[step] = found.setdefault(key, _Stretch(key, before=holding.get(step.parent)))
            holding[step].steps.append(step)
        # A return is never wider than the supply that it answers to.
        feeding: dict[Step, set[int]] = defaultdict(set)
        for number, ring in enumerate(self.rings):
            for step in (step for end in ring.ends for step in end.towards_root() if step in self._circuit.sizes):
                feeding[step].add(number)
        widest: dict[frozenset[int], int] = defaultdict(int)
        for step, numbers in feeding.items():
            widest[frozenset(numbers)] = max(widest[frozenset(numbers)], self._circuit.sizes[step].dn)
        for stretch in reversed(found.values()):
            stretch.dn = max(stretch.dn, SMALLEST_DN, *map(self._least_dn, stretch.steps))
            stretch.most_dn = max((dn for numbers, dn in widest.items() if numbers <= stretch.rings), default=0)
            if stretch.before:
                stretch.before.dn = max(stretch.before.dn, stretch.dn)
        return list(found.values())

    def _least_dn(self, step: Step) -> int:
        if not isinstance(step.part, Run):
            return 0
        context = self._context
        sizes = offered_sizes(context.stock[step.part.pipe].series)
        speeds = ((size, velocity_m_s(self.flows[step], bore_mm(size, System.HOT, context))) for size in sizes)
        return next((size for size, speed in speeds if speed <= context.design_velocity_m_s), sizes[-1]).dn

    def _balance(self, stretches: list[_Stretch]) -> None:
        """Widens the worst ring's return for as long as that brings the rings nearer to one another."""
        allowed, known = self._context.edition.limits.ring_imbalance, dict[tuple[_Stretch, int], float]()
        members = {stretch: np.array(sorted(stretch.rings)) for stretch in stretches}

        def lost_m(stretch: _Stretch, dn: int) -> float:
            if (stretch, dn) not in known:
                runs = ((step, step.part) for step in stretch.steps if isinstance(step.part, Run))
                series = self._context.stock
                known[stretch, dn] = sum(self.loss_m(step, at_least(series[run.pipe].series, dn)) for step, run in runs)
            return known[stretch, dn]

        def misfit(totals: Floats) -> float:
            return float(np.maximum(1 - totals / totals.max() - allowed, 0).mean()) if totals.max() else 0.0

        totals = np.array([self.supply_loss_m(ring) for ring in self.rings])
        for stretch in stretches:
            totals[members[stretch]] += lost_m(stretch, stretch.dn)
        for _ in range(_MOST_ROUNDS):
            worst, least, best = int(totals.argmax()), misfit(totals) - _LEAST_GAIN / len(self.rings), None
            for stretch in (one for one in stretches if worst in one.rings):
                wider, trial = self._next_dn(stretch), totals.copy()
                changed = list(stretch.narrower_than(wider))
                for one in changed:
                    trial[members[one]] += lost_m(one, wider) - lost_m(one, one.dn)
                if changed and misfit(trial) < least:
                    least, best = misfit(trial), (trial, changed, wider)
            if best is None:
                return
            totals, changed, wider = best
            for one in changed:
                one.dn = wider

    def _next_dn(self, stretch: _Stretch) -> int:
        pipes = [step.part.pipe for step in stretch.steps if isinstance(step.part, Run)]
        sizes = offered_sizes(self._context.stock[pipes[0]].series) if pipes else ()
        return next((size.dn for size in sizes if stretch.dn < size.dn <= stretch.most_dn), 0)

    def local_factor(self, run: Run) -> float:
        limits = self._context.edition.limits
        if not self._context.design.circulation.scale_mm:
            return limits.local_loss_factor
        return (
            limits.scaled_riser_factor if abs(run.rise_m) > 0.7 * (run.length_m or 0.0) else limits.scaled_main_factor
        )

    def loss_m(self, step: Step, size: Size, flow_l_s: float | None = None) -> float:
        assert isinstance(step.part, Run)
        flow = self.flows[step] if flow_l_s is None else flow_l_s
        friction = gradient(flow, bore_mm(size, System.HOT, self._context), size.series.is_smooth)
        return friction * (step.part.length_m or 0.0) * (1 + self.local_factor(step.part))

    def _size(self, run: Run, required: Size, as_drawn: bool) -> Size:
        return (as_drawn and self._context.stock[run.pipe].modelled) or required

    def return_loss_m(self, ring: Ring, as_drawn: bool = False) -> float:
        runs = ((step, step.part) for step in ring.way_back if isinstance(step.part, Run))
        return sum(self.loss_m(step, self._size(run, self.sizes[run.pipe], as_drawn)) for step, run in runs)

    def supply_loss_m(self, ring: Ring, as_drawn: bool = False) -> float:
        """Of a section node, by its worst riser."""
        circuit, losses = self._circuit, self._supply.losses
        return max(
            sum(
                losses.loss_m(run, step.section, self._size(run, circuit.sizes[step], as_drawn), circuit.flows[step])
                or 0.0
                for step in end.towards_root()
                if step in circuit.flows and isinstance(run := step.part, Run) and step is not circuit.origin
            )
            for end in ring.ends
        )


def _rings(circuit: Circuit) -> list[Ring]:
    """An end that the water passes on its way to others gives none to the return."""
    by_return: dict[Step, Ring] = {}
    for end, back in circuit.ends.items():
        flow = circuit.flows.get(end, 0.0) - sum(circuit.flows.get(child, 0.0) for child in end.children)
        if flow > 1e-9 * circuit.flow_l_s:
            way = list(back.towards_root()) if back else [one for one in end.towards_root() if one in circuit.heat_w]
            ring = by_return.setdefault(back or end, Ring([], 0.0, way))
            ring.ends.append(end)
            ring.flow_l_s += flow
    return list(by_return.values())
