"""Finds the outlets: the drains that lead from the building to its first manhole."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from ifcplumb.topology.kinds import DeviceKind
from ifcplumb.topology.risers import Riser
from ifcplumb.topology.tree import RootKind, Run, Step, Tree

_LEAST_LENGTH_M = 0.3
_CLEANOUT_STUB_M = 2.5


@dataclass(slots=True, eq=False)
class Outlet:
    steps: list[Step]  # runs, from the manhole up to the nearest stack or cleanout
    ends_at_manhole: bool
    name: str = ""

    @property
    def runs(self) -> list[Run]:
        return [step.part for step in self.steps if isinstance(step.part, Run)]

    @property
    def length_m(self) -> float:
        """Along the centre line, through the fittings between its pipes too."""
        runs = self.runs
        fittings = sum(math.dist(a.path[-1], b.path[0]) for a, b in pairwise(runs) if a.path and b.path)
        return sum(run.length_m or 0.0 for run in runs) + fittings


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
                outlet = Outlet(_to_access(first, feet), bool(manhole.part) or tree.root.kind is RootKind.MANHOLE)
                if sum(run.length_m or _LEAST_LENGTH_M for run in outlet.runs) >= _LEAST_LENGTH_M:
                    outlets.append(outlet)
    return outlets


def _to_access(first: Step, feet: set[Step]) -> list[Step]:
    """The way to the nearest place from which the drain can be rodded; with none, to the first branch."""
    nearest: tuple[float, Step] | None = None
    waiting = [(first, 0.0)]
    while waiting:
        step, distance = waiting.pop()
        if nearest and distance >= nearest[0]:
            continue
        if step in feet or step.is_device(DeviceKind.CLEANOUT) or (not step.section and _holds_cleanout(step)):
            assert step.parent
            nearest = distance, step.parent
        elif step.section:
            onward = distance + ((step.part.length_m or 0.0) if isinstance(step.part, Run) else 0.0)
            waiting.extend((child, onward) for child in step.children)
    assert first.section
    way = []
    for step in (nearest[1] if nearest else first.section.steps[-1]).towards_root():
        if step is first.parent:
            break
        if isinstance(step.part, Run):
            way.append(step)
    return way[::-1]


def _holds_cleanout(stub: Step) -> bool:
    length = 0.0
    while not stub.is_device(DeviceKind.CLEANOUT):
        length += (stub.part.length_m or 0.0) if isinstance(stub.part, Run) else 0.0
        if len(stub.children) != 1 or length > _CLEANOUT_STUB_M:
            return False
        stub = stub.children[0]
    return True
