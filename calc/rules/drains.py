"""Rules on the course of the drains: offsets, narrowings, and fixtures that a blocked sewer would flood."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from ifcplumb.calc.drainage.low_fixtures import rim_m
from ifcplumb.calc.results import Role, Severity
from ifcplumb.calc.rules.judging import SLACK_M, Case, Verdicts, stacked
from ifcplumb.topology.geometry import Point
from ifcplumb.topology.kinds import DeviceKind, System
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Device, Element, Fixture, Pipe
from ifcplumb.topology.risers import Riser
from ifcplumb.topology.stacks import LEAST_OFFSET_M, PLUMB
from ifcplumb.topology.tree import Run, Step, Tap, Tree
from ifcplumb.topology.yard.drawn import cover_m

_STACK_ABOVE_M = 1.0
_GUARDS = (DeviceKind.VALVE, DeviceKind.CHECK_VALVE, DeviceKind.PUMP)


def untraced_drains(case: Case, verdicts: Verdicts) -> None:
    if loose := [
        pipe
        for pipe in case.pipes_of(System.WASTE)
        if pipe not in case.network.steps_of and case.pipes[pipe].role is None
    ]:
        verdicts.cannot_tell(say("unchecked.untraced"), *loose)


def stack_offset(case: Case, verdicts: Verdicts) -> None:
    untraced_drains(case, verdicts)
    verdicts.measurable(pipe for pipe in case.pipes_of(System.WASTE) if not pipe.path)
    for tree in case.network.drains:
        stacks, lowest = case.network.risers[tree], _lowest_taps(tree)
        stack_of = {step: stack for stack in stacks for step in stack.steps}
        for stack in stacks:
            offsets = list(_offsets(stack, stack_of, lowest))
            verdicts.passes(not offsets)
            for shift_m, pipe, point in offsets:
                message = say("finding.offset", place=case.place(pipe, point), shift=shift_m)
                verdicts.fails(message, [pipe], (shift_m, 0, "m"), point=point, cause=stack)


def _lowest_taps(tree: Tree) -> dict[Step | None, float]:
    """The level of the lowest fixture beyond each step."""
    lowest: dict[Step | None, float] = defaultdict(lambda: math.inf)
    for step in reversed(tree.steps):
        if isinstance(step.part, Tap) and step.part.position:
            lowest[step] = step.part.position[2]
        if step.section:
            lowest[step.parent] = min(lowest[step.parent], lowest[step])
    return lowest


def _offsets(
    stack: Riser, stack_of: dict[Step, Riser], lowest: dict[Step | None, float]
) -> Iterator[tuple[float, Pipe, Point]]:
    """Those above a fixture of this stack, or of the one that it drains into."""
    wet = [step for step in stack.steps if step.section]
    way = list(wet[-1].towards_root())[::-1]
    own = [number for number, step in enumerate(way) if step in stack_of]
    start = next((number for number in reversed(own) if stack_of[way[number]] is not stack), None)
    first = way.index(stack_of[way[start]].steps[0] if start is not None else stack.steps[0])
    judged_from = way.index(stack.steps[0]) if start is None else start
    joined_at = [
        (number, level)
        for number, (step, onward) in enumerate(pairwise(way))
        if number >= first
        for child in step.children
        if child is not onward and (level := lowest[child]) < math.inf
    ]
    plumb = [
        (a, b, step.part.pipe, number)
        for number, step in enumerate(way)
        if number >= judged_from and isinstance(step.part, Run)
        for a, b in pairwise(step.part.path)
        if math.dist(a[:2], b[:2]) < PLUMB * (b[2] - a[2])
    ]
    for (_, below, _, number), (above, _, pipe, _) in pairwise(plumb):
        shift, is_stack_above = math.dist(below[:2], above[:2]), plumb[-1][1][2] - above[2] >= _STACK_ABOVE_M
        is_loaded_below = any(at <= number and level < below[2] + _STACK_ABOVE_M for at, level in joined_at)
        if shift >= LEAST_OFFSET_M - SLACK_M and is_stack_above and is_loaded_below:
            yield shift, pipe, above


def drain_narrows(case: Case, verdicts: Verdicts) -> None:
    """A drain that is too small for its fixtures or its stack, and a stack too small for a branch, have their rules."""
    untraced_drains(case, verdicts)
    for tree in case.network.drains:
        widest: dict[Step | None, tuple[int, Pipe]] = {}
        for step in reversed(tree.steps):
            above = widest.pop(step, None)
            if step.is_device(DeviceKind.PUMP) or not step.section:
                continue  # a rising main is narrower by design
            if isinstance(step.part, Run) and case.pipes[step.part.pipe].role in (Role.YARD, Role.RISING_MAIN):
                continue
            if isinstance(step.part, Run):
                pipe, dn = step.part.pipe, case.dn(step.part.pipe)
                if dn is None:
                    verdicts.cannot_tell(say("unchecked.no-diameter"), pipe)
                elif above and dn < above[0] and not _is_judged_elsewhere(step, pipe, dn, above[1], case):
                    message = say("finding.narrows", place=case.place(pipe), dn=dn, above=above[0])
                    verdicts.fails(
                        message, [pipe, above[1]], (dn, above[0], "mm"), point=next(reversed(step.part.path), None)
                    )
                else:
                    verdicts.passes()
                above = (dn, pipe) if dn else above
            if above and above[0] > widest.get(step.parent, (0,))[0]:
                widest[step.parent] = above


def _is_judged_elsewhere(step: Step, pipe: Pipe, dn: int, above: Pipe, case: Case) -> bool:
    assert step.section
    is_stack, is_stack_above = (case.pipes[one].role is Role.RISER for one in (pipe, above))
    return is_stack != is_stack_above or (not is_stack and dn < case.context.flows[step.section].least_dn)


def below_manhole(case: Case, verdicts: Verdicts) -> None:
    if case.site.is_site_plan or not verdicts.needs(System.WASTE):
        return
    untraced_drains(case, verdicts)
    for tree in case.network.drains:
        covers = _cover_levels(tree, case)
        fixtures = {
            step: step.part.user
            for step in tree.steps
            if isinstance(step.part, Tap) and isinstance(step.part.user, Fixture)
        }
        if unplaced := [fixture for fixture in fixtures.values() if not fixture.boxes]:
            verdicts.cannot_tell(say("unchecked.no-place"), *unplaced)
        depths = {step: covers[step][0] - rim_m(fixture) for step, fixture in fixtures.items() if fixture.boxes}
        shared: set[Step | None] = {step for step, depth in depths.items() if depth <= SLACK_M}
        verdicts.passes(len(shared))
        if not all(covers[step][1] for step in depths):
            case.context.notes.assume("site.ground_m", round(case.site.ground_m, 3), "assume.manhole-cover")
        for step in reversed(tree.steps):
            if step in shared:
                shared.add(step.parent)
        for step, depth in depths.items():
            if depth <= SLACK_M:
                continue
            if any(one.holds(*_GUARDS) and one not in shared for one in step.towards_root()):
                verdicts.passes()
                continue
            message = say("finding.below-manhole", place=case.place(fixtures[step]), depth=depth)
            severity = Severity.ERROR if covers[step][1] else Severity.WARNING
            verdicts.fails(message, [fixtures[step]], (-depth, 0, "m"), severity, cause=tree)


def _cover_levels(tree: Tree, case: Case) -> dict[Step | None, tuple[float, bool]]:
    """Of the manhole that each step drains to first, and whether that is known rather than assumed."""
    levels: dict[Step | None, tuple[float, bool]] = {None: (case.site.ground_m, case.site.is_ground_known)}
    for step in tree.steps:
        element = tree.root.element if step.parent is None else step.part
        cover = cover_m(element) if isinstance(element, Device) and element.kind is DeviceKind.MANHOLE else None
        levels[step] = levels[step.parent] if cover is None else (cover, True)
    return levels


def drain_end(case: Case, verdicts: Verdicts) -> None:
    """At the lowest point of each piece of drain that fixtures discharge into and that reaches no outfall."""
    network, seen = case.network, set[Element]()
    verdicts.passes(len(network.drains))
    pumped = {tap.user for main in case.drains.mains for tap in main.taps}
    for first in (pipe for pipe in case.pipes_of(System.WASTE) if pipe in network.loose and pipe not in seen):
        piece: list[Element] = [first]
        seen.add(first)
        for element in piece:
            piece += (
                more := [one for one in network.neighbours.get(element, ()) if one in network.loose and one not in seen]
            )
            seen.update(more)
        fixtures = {one for element in piece for one in network.neighbours.get(element, ()) if isinstance(one, Fixture)}
        ends = [(point, one) for one in piece if isinstance(one, Pipe) for point in one.path]
        if ends and fixtures - pumped:
            point, pipe = min(ends, key=lambda end: (round(end[0][2], 4), end[1].guid))
            message = say("finding.drain-nowhere", place=case.place(pipe, point), count=len(fixtures))
            verdicts.fails(message, [pipe], point=point, cause=stacked(point))
