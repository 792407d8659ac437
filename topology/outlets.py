"""Finds the outlets: the drains that lead from the building to its first manhole."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, takewhile

from ifcplumb.topology.geometry import Point
from ifcplumb.topology.kinds import DeviceKind
from ifcplumb.topology.model import Device, Element
from ifcplumb.topology.risers import Riser
from ifcplumb.topology.tree import RootKind, Run, Step, Tree

_LEAST_LENGTH_M = 0.3
_CLEANOUT_STUB_M = 2.5


@dataclass(slots=True, eq=False)
class Outlet:
    steps: list[Step]  # runs, from the manhole up to the nearest stack or cleanout
    manhole: Element | None
    access: Point | None  # the foot of that stack, or that cleanout
    name: str = ""

    @property
    def runs(self) -> list[Run]:
        return [step.part for step in self.steps if isinstance(step.part, Run)]

    @property
    def length_m(self) -> float:
        """Along the centre line, through the fittings too, to the axis of the manhole."""
        runs = self.runs
        pieces = [run.length_m or 0.0 for run in runs]
        pieces += [math.dist(a.path[-1], b.path[0]) for a, b in pairwise(runs) if a.path and b.path]
        axis = self.manhole.position if self.manhole else None
        for point, end in ((axis, runs[0].path[:1]), (self.access, runs[-1].path[-1:])):
            pieces += [math.dist(point[:2], end[0][:2])] if point and end else []
        return sum(pieces)


def find_outlets(tree: Tree, stacks: Sequence[Riser]) -> list[Outlet]:
    feet = {stack.steps[0] for stack in stacks}
    in_yard = {step.parent for step in tree.steps if step.is_device(DeviceKind.MANHOLE) and step.section}
    for step in reversed(tree.steps):
        if step in in_yard:
            in_yard.add(step.parent)
    manholes = [step for step in tree.steps if step.part is None or step.is_device(DeviceKind.MANHOLE)]
    outlets = []
    for manhole in manholes:
        for first in manhole.children:
            if first.section and first not in in_yard and not first.is_device(DeviceKind.MANHOLE):
                steps, access = _to_access(first, feet)
                at_root = tree.root.element if tree.root.kind is RootKind.MANHOLE else None
                outlet = Outlet(steps, manhole.part if isinstance(manhole.part, Device) else at_root, access)
                if sum(run.length_m or _LEAST_LENGTH_M for run in outlet.runs) >= _LEAST_LENGTH_M:
                    outlets.append(outlet)
    return outlets


def _to_access(first: Step, feet: set[Step]) -> tuple[list[Step], Point | None]:
    """The way to the nearest place from which the drain can be rodded; with none, to the first branch or drop."""
    nearest: tuple[float, Step] | None = None
    waiting = [(first, 0.0)]
    while waiting:
        step, distance = waiting.pop()
        if nearest and distance >= nearest[0]:
            continue
        if step in feet or cleanout_on(step):
            nearest = distance, step
        elif step.section:
            onward = distance + ((step.part.length_m or 0.0) if isinstance(step.part, Run) else 0.0)
            waiting.extend((child, onward) for child in step.children)
    assert first.section
    way = []
    for step in (nearest[1].parent if nearest and nearest[1].parent else first.section.steps[-1]).towards_root():
        if step is first.parent:
            break
        if isinstance(step.part, Run):
            way.append(step)
    if nearest is None:
        way = list(takewhile(lambda step: not _is_drop(step), reversed(way)))[::-1]
    part = nearest[1].part if nearest else None
    return way[::-1], next(iter(part.path), None) if isinstance(part, Run) else part.position if part else None


def _is_drop(step: Step) -> bool:
    return isinstance(step.part, Run) and step.part.rise_m > 0.7 * (step.part.length_m or math.inf)


def cleanout_on(step: Step) -> Device | None:
    """The cleanout that a step is, or that ends the short dry stub which it starts."""
    length = 0.0
    while not (isinstance(step.part, Device) and step.part.kind is DeviceKind.CLEANOUT):
        length += (step.part.length_m or 0.0) if isinstance(step.part, Run) else 0.0
        if step.section or len(step.children) != 1 or length > _CLEANOUT_STUB_M:
            return None
        step = step.children[0]
    return step.part
