"""The loops of a water tree: rings and inlets among which the flow divides, and risers that are tied at the top."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import takewhile

from networkx.utils import UnionFind

from ifcplumb.topology.kinds import DeviceKind, System
from ifcplumb.topology.model import Device
from ifcplumb.topology.risers import Riser
from ifcplumb.topology.tree import Run, Section, Step, Tree, cut_into_sections

_ALONG_RISER_M = 2.0  # a pipe between two risers nearer than this to where they are fed is a main


@dataclass(slots=True, eq=False)
class Loop:
    """Steps that lie on rings together. Node 0 is the far end of `entry`, through which all the water comes."""

    entry: Step
    ends: dict[Step, tuple[int, int]]  # the nodes before and after each step
    inlets: list[list[Step]]  # where it has several: each from the street to where it first divides or feeds
    stretches: dict[Step, Section] = field(default_factory=dict)  # the steps between two junctions share one

    @property
    def node_count(self) -> int:
        return 1 + max(max(pair) for pair in self.ends.values())

    def node_after(self, step: Step) -> int:
        return self.ends[step][1] if step in self.ends else 0

    @property
    def exits(self) -> list[tuple[int, Step]]:
        """The branches that leave it for fixtures or fire valves, each with its node."""
        return [
            (self.node_after(step), child)
            for step in (self.entry, *self.ends)
            for child in step.children
            if child.section and child not in self.ends
        ]

    @property
    def halves(self) -> list[Step]:
        """The first steps of a ring on each side of where it is fed: with one shut, the water goes the long way."""
        touching = _touching(self.ends)
        in_inlets = {step for line in self.inlets for step in line}
        nodes = {node for line in self.inlets for node in self.ends[line[-1]]} if self.inlets else {0}
        onward = ([step for step in touching[node] if step not in in_inlets] for node in sorted(nodes))
        return list(dict.fromkeys(step for steps in onward if len(steps) > 1 for step in steps))


@dataclass(slots=True, eq=False)
class Tie:
    """Risers whose far ends are joined by jumpers: a section node (5.7), or fire risers looped at the top (6.11)."""

    risers: dict[Riser, Step]  # with the step at which each is tied
    jumpers: list[Step]

    @property
    def domestic(self) -> list[Riser]:
        return [riser for riser in self.risers if riser.system is not System.FIRE]


def find_loops(tree: Tree, risers: Sequence[Riser]) -> tuple[list[Loop], list[Tie]]:
    """The tree is cut into sections anew, so that none runs through a junction of a loop."""
    if not tree.closures:
        return [], []
    riser_of = {step: riser for riser in risers for step in riser.steps}
    order = {step: number for number, step in enumerate(tree.steps)}
    ties: list[Tie] = []
    cycles: list[tuple[tuple[Step, Step], list[Step]]] = []
    for closure in tree.closures:
        cycle = _cycle(*closure, order)
        is_between_inlets = closure[1] is tree.steps[0]
        if tie := _tie(closure, riser_of):
            ties.append(tie)
        elif not is_between_inlets and _passes_fire_pump(cycle):
            # A link between the fire and the drinking water is kept shut.
            ties.append(Tie({}, [step for step in cycle if step.section is None]))
        elif cycle:
            cycles.append((closure, cycle))
    loops = [loop for loop in _loops(cycles, tree, order) if any(node for node, _ in loop.exits)]
    if loops:
        _cut_into_stretches(tree, loops)
    return loops, _merged(ties)


def _cycle(first: Step, second: Step, order: dict[Step, int]) -> list[Step]:
    steps = []
    while first is not second:
        first, second = sorted((first, second), key=order.__getitem__)
        steps.append(second)
        assert second.parent
        second = second.parent
    return steps


def _passes_fire_pump(cycle: list[Step]) -> bool:
    feeds_fixtures = any(step.section and step.section.system is not System.FIRE for step in cycle)
    return feeds_fixtures and any(
        step.is_device(DeviceKind.PUMP) and step.section and step.section.system is System.FIRE for step in cycle
    )


def _tie(closure: tuple[Step, Step], riser_of: dict[Step, Riser]) -> Tie | None:
    tie = Tie({}, [])
    for end in closure:
        idle = list(takewhile(lambda step: step.section is None, end.towards_root()))
        start = idle[-1].parent if idle else end
        anchor = (
            next((one for one in start.towards_root() if not isinstance(one.part, Device)), None) if start else None
        )
        if anchor is None or anchor not in riser_of:
            return None
        tie.risers[riser_of[anchor]] = anchor
        tie.jumpers += idle
    levels = [point[2] for step in tie.jumpers if isinstance(step.part, Run) for point in step.part.path]
    fed_at = [riser.runs[0].path[0][2] for riser in tie.risers]
    is_far = all(abs(level - foot) > _ALONG_RISER_M for level in levels for foot in fed_at)
    return tie if is_far and len(tie.risers) == 2 else None


def _merged(ties: list[Tie]) -> list[Tie]:
    groups = UnionFind(ties)
    first: dict[Riser, Tie] = {}
    for tie in ties:
        groups.union(tie, *(first.setdefault(riser, tie) for riser in tie.risers))
    merged: dict[Tie, Tie] = {}
    for tie in ties:
        whole = merged.setdefault(groups[tie], Tie({}, []))
        whole.risers |= tie.risers
        whole.jumpers = list(dict.fromkeys((*whole.jumpers, *tie.jumpers)))
    return list(merged.values())


def _loops(cycles: list[tuple[tuple[Step, Step], list[Step]]], tree: Tree, order: dict[Step, int]) -> Iterator[Loop]:
    blocks: UnionFind[Step] = UnionFind()
    places: UnionFind[Step] = UnionFind()
    for closure, cycle in cycles:
        blocks.union(*cycle)
        places.union(*closure)
    members: dict[Step, list[Step]] = defaultdict(list)
    for step in sorted(blocks, key=order.__getitem__):
        members[blocks[step]].append(step)
    for steps in members.values():
        entry = steps[0].parent
        assert entry
        nodes = {places[entry]: 0}
        ends = {}
        for step in steps:
            assert step.parent
            before, after = (nodes.setdefault(places[one], len(nodes)) for one in (step.parent, step))
            ends[step] = before, after
        loop = Loop(entry, ends, [])
        if any(closure[1] is tree.steps[0] and closure[0] in ends for closure, _ in cycles):
            loop.inlets = [_line_from(step, loop) for step in _touching(ends)[0]]
        yield loop


def _touching(ends: dict[Step, tuple[int, int]]) -> dict[int, list[Step]]:
    touching = defaultdict(list)
    for step, pair in ends.items():
        for node in pair:
            touching[node].append(step)
    return touching


def _line_from(first: Step, loop: Loop) -> list[Step]:
    touching, feeding = _touching(loop.ends), {node for node, _ in loop.exits}
    line, node = [first], sum(loop.ends[first])
    while node and node not in feeding and len(touching[node]) == 2:
        line.append(next(step for step in touching[node] if step is not line[-1]))
        node = sum(loop.ends[line[-1]]) - node
    return line


def _cut_into_stretches(tree: Tree, loops: list[Loop]) -> None:
    starts: set[Step] = set()
    junctions: dict[Loop, set[int]] = {}
    for loop in loops:
        forks = {node for node, steps in _touching(loop.ends).items() if len(steps) > 2}
        junctions[loop] = forks | {0} | {node for node, _ in loop.exits}
        starts |= {step for step, (before, _) in loop.ends.items() if before in junctions[loop]}
        starts |= {step for _, step in loop.exits}
    tree.sections = cut_into_sections(tree.steps, tree.system, starts)
    for loop in loops:
        own = [step.section for step in loop.ends if step.section]
        system = next((section.system for section in own if section.system is not System.FIRE), System.FIRE)
        for section in (one for one in own if one.system is System.FIRE):
            section.system = system  # with a half shut, drinking water takes this way too
        idle = UnionFind(step for step in loop.ends if step.section is None)
        for node, steps in _touching(loop.ends).items():
            if node not in junctions[loop]:
                idle.union(*(step for step in steps if step.section is None))
        made: dict[Step, Section] = {}
        for step in loop.ends:
            if step.section is None:
                made.setdefault(idle[step], Section(None, system)).steps.append(step)
            loop.stretches[step] = step.section or made[idle[step]]
