"""Design flows on a ring, whole and with a part of it shut (7.4, 10.5), and in a fire (7.2).

Design flows do not add up, but NP does. So the ring is balanced under its peak flow, shared among its branches by
their NP. That tells what share of the fixtures each pipe serves, and formula (2) then gives the pipe's design flow.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter

import networkx as nx
import numpy as np

from ifcplumb.calc.catalogue.series import Size
from ifcplumb.calc.context import Context
from ifcplumb.calc.fire.loads import FireLoads
from ifcplumb.calc.flows.alpha import alpha
from ifcplumb.calc.flows.demand import second_flow_l_s
from ifcplumb.calc.flows.sections import SectionFlow
from ifcplumb.calc.hydraulics.friction import Floats, gradients
from ifcplumb.calc.hydraulics.loops import Solution, solve
from ifcplumb.calc.water.losses import PipeLosses
from ifcplumb.topology.kinds import System
from ifcplumb.topology.loops import Loop
from ifcplumb.topology.model import Pipe
from ifcplumb.topology.tree import Run, Step

_TRICKLE_L_S = 1e-4  # through a branch that draws nothing now, so that there is a way to it
_STILL_L_S = 1e-6


@dataclass(frozen=True, slots=True, eq=False)
class Outcome:
    """One case. `lost_m` is from the entry to each node, by its worst way, which arrives by the step in `came_by`."""

    case: str
    shut: Step | None
    residual_m: float
    flows: dict[Step, SectionFlow]  # empty if it did not converge
    lost_m: dict[int, float]
    came_by: dict[int, Step]


@dataclass(frozen=True, slots=True)
class Balance:
    outcomes: tuple[Outcome, ...]

    @property
    def has_converged(self) -> bool:
        return all(outcome.flows for outcome in self.outcomes)

    def worst_for(self, node: int) -> Outcome | None:
        reaching = [outcome for outcome in self.outcomes if node in outcome.lost_m and self.has_converged]
        return max(reaching, key=lambda outcome: round(outcome.lost_m[node], 7), default=None)

    def greatest(self, step: Step) -> SectionFlow | None:
        flows = (outcome.flows[step] for outcome in self.outcomes if step in outcome.flows)
        return max(flows, key=lambda flow: round(flow.flow_l_s, 7), default=None)


class RingFlows:
    def __init__(self, loop: Loop, losses: PipeLosses, fire: FireLoads, context: Context) -> None:
        assert loop.entry.section
        self.loop, self._losses, self._context = loop, losses, context
        self.whole = context.flows[loop.entry.section]
        self._steps = list(loop.ends)
        self._starts, self._ends = np.array(list(loop.ends.values()), dtype=np.intp).T
        self._draws, self._least = np.zeros(loop.node_count), np.zeros(loop.node_count)
        self._jets: dict[int, int] = defaultdict(int)
        self._known: dict[object, Balance] = {}
        exits = [(node, step.section) for node, step in loop.exits if step.section]
        total = sum(context.flows[section].np for _, section in exits)
        for node, section in exits:
            flow = context.flows[section]
            shared = (self.whole.flow_l_s - self.whole.added_l_s) * flow.np / total if total else 0.0
            self._draws[node] += shared + flow.added_l_s + _TRICKLE_L_S
            self._least[node] = max(self._least[node], flow.flow_l_s)
            self._jets[node] += fire.jets[section] if node else 0
        self.jets_l_s = min(sum(self._jets.values()), context.fire.jets) * context.fire.jet_l_s

    def balanced(self, sizes: Mapping[Pipe, Size], resistances: Mapping[Step, float], in_fire: bool) -> Balance:
        """`resistances` are those of the meters in it, in m for (l/s)²."""
        own = tuple(sizes[step.part.pipe] if isinstance(step.part, Run) else None for step in self._steps)
        meters = tuple(resistances.get(step, 0.0) for step in self._steps)
        if (own, meters, in_fire) not in self._known:
            law = _Law(self._steps, own, meters, self.loop, self._losses)
            cases = self._fires() if in_fire else self._outages()
            self._known[own, meters, in_fire] = Balance(tuple(self._solved(law, *case) for case in cases))
        return self._known[own, meters, in_fire]

    def _outages(self) -> Iterator[tuple[str, Step | None, Floats]]:
        yield "whole", None, self._draws
        yield from (("inlet", line[0], self._draws) for line in self.loop.inlets)
        yield from (("half", step, self._draws) for step in self.loop.halves)

    def _fires(self) -> Iterator[tuple[str, Step | None, Floats]]:
        """At each fire riser in turn, with its nearest neighbours giving the other jets.

        7.2 spares a combined ring from having a half shut as well.
        """
        fire, is_separate = self._context.fire, all(one.system is System.FIRE for one in self.loop.stretches.values())
        ring: nx.Graph[int] = nx.Graph()
        for step, (a, b) in self.loop.ends.items():
            ring.add_edge(a, b, weight=(step.part.length_m or 0.0) if isinstance(step.part, Run) else 0.0)
        places: set[tuple[tuple[int, int], ...]] = set()
        for start in (node for node, jets in self._jets.items() if jets):
            left, opened = fire.jets, []
            for node in nx.single_source_dijkstra_path_length(ring, start):
                if jets := min(self._jets.get(node, 0), left):
                    opened.append((node, jets))
                    left -= jets
            places.add(tuple(sorted(opened)))
        for place in sorted(places):
            draws = self._draws.copy()
            for node, jets in place:
                draws[node] += jets * fire.jet_l_s
            yield from (("fire", line[0], draws) for line in self.loop.inlets)
            if not self.loop.inlets:
                yield "fire", None, draws
            if is_separate:
                yield from (("fire", step, draws) for step in self.loop.halves)

    def _solved(self, law: "_Law", case: str, shut: Step | None, draws: Floats) -> Outcome:
        is_open = np.array([step is not shut for step in self._steps])
        solution = solve(self._starts, self._ends, draws, {0: 0.0}, law, is_open)
        into: dict[int, list[tuple[int, int]]] = defaultdict(list)  # each link's number, and where it comes from
        for link in np.flatnonzero(np.abs(solution.flows) > _STILL_L_S).tolist():
            a, b = int(self._starts[link]), int(self._ends[link])
            a, b = (a, b) if solution.flows[link] > 0 else (b, a)
            into[b].append((link, a))
        try:
            order = list(TopologicalSorter({b: [a for _, a in links] for b, links in into.items()}).static_order())
        except CycleError:
            order = []
        if not solution.has_converged or order[:1] != [0]:
            return Outcome(case, shut, solution.residual_m, {}, {}, {})
        if case == "fire":
            solved = np.abs(solution.flows).tolist()
            flows = {link: replace(self.whole, flow_l_s=solved[link]) for own in into.values() for link, _ in own}
        else:
            flows = self._design_flows(solution, into, order)
        carried = np.array([flows[link].flow_l_s if link in flows else 0.0 for link in range(len(self._steps))])
        losses, lost, came_by = law(carried)[0].tolist(), {0: 0.0}, {}
        for node in order[1:]:
            if fed := [(lost[a] + losses[link], link) for link, a in into[node] if a in lost]:
                lost[node], link = max(fed)
                came_by[node] = self._steps[link]
        by_step = {self._steps[link]: flow for link, flow in flows.items()}
        return Outcome(case, shut, solution.residual_m, by_step, lost, came_by)

    def _design_flows(
        self, solution: Solution, into: dict[int, list[tuple[int, int]]], order: list[int]
    ) -> dict[int, SectionFlow]:
        """As on a tree, none is below what it feeds; where two pipes meet, each answers for its share of that."""
        least, flows, total = self._least.tolist(), {}, float(self._draws.sum())
        for node in reversed(order):
            arriving = sum(abs(float(solution.flows[link])) for link, _ in into[node])
            for link, before in into[node]:
                own = abs(float(solution.flows[link]))
                flows[link] = flow = self.for_share(round(own / total, 6), least[node] * round(own / arriving, 6))
                least[before] = max(least[before], flow.flow_l_s)
        return flows

    def for_share(self, share: float, least_l_s: float = 0.0) -> SectionFlow:
        whole, context = self.whole, self._context
        if share > 0.999:
            return whole
        fixtures, np_ = math.ceil(whole.fixtures * share - 0.05), whole.np * share
        own = alpha(context.edition.alpha, fixtures, np_, context.design.alpha_by_step) if fixtures else 0.0
        flow = second_flow_l_s(whole.q0_l_s, own) + whole.added_l_s * share
        return replace(
            whole,
            fixtures=fixtures,
            np=np_,
            alpha=own,
            flow_l_s=max(min(flow, whole.flow_l_s), whole.flow_l_s * share, least_l_s),
            hour_m3_h=whole.hour_m3_h * share,
            mean_hour_m3_h=whole.mean_hour_m3_h * share,
            added_l_s=whole.added_l_s * share,
        )


class _Law:
    """The losses of a loop's steps, for the solver."""

    def __init__(
        self, steps: list[Step], sizes: tuple[Size | None, ...], meters: tuple[float, ...], loop: Loop, own: PipeLosses
    ) -> None:
        runs = [
            (step.part, size) if isinstance(step.part, Run) and size else None
            for step, size in zip(steps, sizes, strict=True)
        ]
        factors = np.array(
            [1 + own.local_factor(one.part, loop.stretches[one]) if isinstance(one.part, Run) else 0.0 for one in steps]
        )
        self._lengths = factors * np.array([(run[0].length_m or 0.0) if run else 0.0 for run in runs])
        self._bores = np.array([own.bore_mm(*run) if run else 100.0 for run in runs])
        self._is_smooth = np.array([bool(run and run[1].series.is_smooth) for run in runs])
        self._meters = np.array(meters)

    def __call__(self, flows: Floats) -> tuple[Floats, Floats]:
        friction, slopes = gradients(flows, self._bores, self._is_smooth)
        metered = self._meters * np.abs(flows)
        return friction * self._lengths + metered * flows, slopes * self._lengths + 2 * metered
