"""Finds the risers and stacks of a tree."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ifcplumb.topology.geometry import Point
from ifcplumb.topology.kinds import DeviceKind, System
from ifcplumb.topology.tree import Run, Step, Tap, Tree

_UPRIGHT = 0.69  # of its length: a 45° bend belongs to the riser
_BEND_M = 0.5
_LEAST_HEIGHT_M = 2.0
_THROUGH_FLOOR_M = 0.05
_LONGEST_OFFSET_M = 3.0


@dataclass(slots=True, eq=False)
class Riser:
    system: System
    steps: list[Step]  # runs, leading away from the root
    name: str = ""

    @property
    def runs(self) -> list[Run]:
        return [step.part for step in self.steps if isinstance(step.part, Run)]

    @property
    def foot(self) -> Point:
        return min((point for run in self.runs for point in run.path), key=lambda point: point[2])

    @property
    def top_m(self) -> float:
        return max(point[2] for run in self.runs for point in run.path)


def find_risers(tree: Tree, floor_levels: Sequence[float]) -> list[Riser]:
    """Upright chains of pipe that serve fixtures and pass through a floor.

    A tree that passes through no floor (one flat, or a model with no storeys) may still have a riser: one is then
    known by its height.
    """
    tall = [
        riser
        for riser in _upright_chains(tree)
        if riser.steps[0].section and riser.top_m - riser.foot[2] >= _LEAST_HEIGHT_M and not _is_inlet(riser)
    ]
    through_floors = [
        riser
        for riser in tall
        if any(riser.foot[2] + _THROUGH_FLOOR_M < level < riser.top_m - _THROUGH_FLOOR_M for level in floor_levels)
    ]
    if through_floors:
        return _joined_over_offsets(tall, set(through_floors))
    return _joined_over_offsets(tall, {riser for riser in tall if not _ends_at_one_tap(riser)})


def _is_inlet(riser: Riser) -> bool:
    """A buried inlet rises through the floor to its meter."""
    before = next(
        (step for step in riser.steps[0].towards_root() if step is not riser.steps[0] and isinstance(step.part, Run)),
        None,
    )
    section = riser.steps[0].section
    if before is None or section is None or not (isinstance(before.part, Run) and before.part.pipe.is_inlet):
        return False
    return riser.steps[-1].section is section and any(step.is_device(DeviceKind.METER) for step in section.steps)


def _ends_at_one_tap(riser: Riser) -> bool:
    section = riser.steps[0].section
    return section is not None and section.tap is not None and riser.steps[-1].section is section


def next_runs(step: Step) -> Iterator[Step]:
    """The runs and taps that follow a step, with any device between passed over."""
    waiting = list(reversed(step.children))
    while waiting:
        child = waiting.pop()
        if isinstance(child.part, Run | Tap):
            yield child
        else:
            waiting.extend(reversed(child.children))


def _is_upright(run: Run) -> bool:
    """A short run of an upright pipe is upright whatever its own course: it is a bend round a beam or into a slab."""
    path = run.pipe.path
    if not run.length_m or not run.pipe.length_m or not run.rise_m:
        return False
    is_in_upright = run.length_m < _BEND_M and abs(path[-1][2] - path[0][2]) >= _UPRIGHT * run.pipe.length_m
    return is_in_upright or abs(run.rise_m) >= _UPRIGHT * run.length_m


def _upright_chains(tree: Tree) -> Iterator[Riser]:
    uprights = {step: step.part for step in tree.steps if isinstance(step.part, Run) and _is_upright(step.part)}
    reach: dict[Step, float] = {}
    onward: dict[Step, Step] = {}
    for step, run in reversed(uprights.items()):
        in_line = [
            child
            for child in next_runs(step)
            if child in uprights
            and uprights[child].rise_m * run.rise_m > 0
            and uprights[child].system.medium is run.system.medium
        ]
        if in_line:
            onward[step] = max(in_line, key=lambda child: round(reach[child], 3))
        reach[step] = abs(run.rise_m) + (reach[onward[step]] if in_line else 0.0)
    continued = set(onward.values())
    for step, run in uprights.items():
        if step not in continued and reach[step] > _LEAST_HEIGHT_M / 2:
            steps = [step]
            while steps[-1] in onward:
                steps.append(onward[steps[-1]])
            is_fire = step.section is not None and step.section.system is System.FIRE
            yield Riser(System.FIRE if is_fire else run.system.medium, steps)


def _joined_over_offsets(chains: list[Riser], certain: set[Riser]) -> list[Riser]:
    """A riser that steps aside and goes on is still one riser."""
    last_of = {_last_in_use(chain): chain for chain in chains}
    whole = {chain: chain for chain in chains}
    for chain in chains:
        offset: list[Step] = []
        assert chain.steps[0].parent
        for step in chain.steps[0].parent.towards_root():
            if step in last_of:
                before = whole[last_of.pop(step)]
                if before.system is chain.system and before.runs[0].rise_m * chain.runs[0].rise_m > 0:
                    before.steps += [*reversed(offset), *chain.steps]
                    whole[chain] = before
                break
            if isinstance(step.part, Run):
                offset.append(step)
            length = math.fsum(one.part.length_m or 0.0 for one in offset if isinstance(one.part, Run))
            if step.section is not chain.steps[0].section or length > _LONGEST_OFFSET_M:
                break
    kept = {whole[chain] for chain in certain}
    return [chain for chain in chains if chain in kept]


def _last_in_use(riser: Riser) -> Step:
    return next(step for step in reversed(riser.steps) if step.section)
