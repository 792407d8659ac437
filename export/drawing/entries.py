"""The named ends of the networks: inlets and outlets."""

import math
from collections import Counter
from dataclasses import dataclass

from ifcplumb.export.drawing.piping import Length, Piping
from ifcplumb.export.wording import Wording
from ifcplumb.topology.geometry import Point
from ifcplumb.topology.kinds import DESIGNATIONS, System
from ifcplumb.topology.tree import RootKind, Run


@dataclass(frozen=True, slots=True)
class Entry:
    name: str
    words: str
    far_end: Point


def entries_of(piping: Piping, wording: Wording) -> dict[Length, Entry]:
    """By the pipe that bears the name. Water that comes in by a riser has no inlet."""
    network, entries = piping.network, {}
    numbers: Counter[System] = Counter()
    for tree in network.supplies:
        used = [(step.part, 0) for step in tree.steps if isinstance(step.part, Run) and step.section][:1]
        spare = [(end.part, -1) for end, other in tree.closures if other is tree.steps[0] and isinstance(end.part, Run)]
        for first, outer in (*used, *spare):
            if first.path and tree.root.kind is RootKind.OPEN_END and _reach(first) > abs(first.rise_m):
                numbers[tree.system] += 1
                name = f"{DESIGNATIONS[tree.system]}-{numbers[tree.system]}"
                words = wording("drawing.inlet", name=name)
                entries[piping.lengths[first.pipe]] = Entry(name, words, piping.local(first.path[outer]))
    for outlet in (outlet for outlets in (*network.outlets.values(), network.rain.outlets) for outlet in outlets):
        if runs := [run for run in outlet.runs if run.path]:
            named = next((run for run in runs if _reach(run) > 0.5), runs[0])
            words = wording("drawing.outlet", name=outlet.name)
            entries[piping.lengths[named.pipe]] = Entry(outlet.name, words, piping.local(runs[0].path[0]))
    return entries


def _reach(run: Run) -> float:
    return math.dist(run.path[0][:2], run.path[-1][:2])
