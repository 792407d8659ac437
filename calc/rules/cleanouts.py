"""Where a sewer must be open to rodding (17.23, 17.24)."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from ifcplumb.calc.codes.edition import at_size
from ifcplumb.calc.codes.methods import StackCleanouts
from ifcplumb.calc.drainage.slopes import is_drop
from ifcplumb.calc.results import Severity
from ifcplumb.calc.rules.drains import untraced_drains
from ifcplumb.calc.rules.judging import SLACK_M, Case, Verdicts
from ifcplumb.topology.geometry import Point
from ifcplumb.topology.kinds import DeviceKind, System
from ifcplumb.topology.message import Message, say
from ifcplumb.topology.model import Device, Fixture, Pipe
from ifcplumb.topology.outlets import cleanout_on
from ifcplumb.topology.risers import Riser
from ifcplumb.topology.stacks import offset_levels_m
from ifcplumb.topology.tree import Run, Step, Tap, Tree

_HALF_SUNK_M = 0.6  # a floor less deep than this in the ground is no basement


@dataclass(frozen=True, slots=True)
class _Stretch:
    """Lying drain, from the last way in down to some step."""

    length_m: float = 0.0
    is_from_hatch: bool = False
    pipes: tuple[Pipe, ...] = ()
    end: Point | None = None

    def along(self, run: Run) -> "_Stretch":
        """On through any fittings, and down a run."""
        length = (
            self.length_m
            + (run.length_m or 0.0)
            + (math.dist(self.end, run.path[-1]) if self.end and run.path else 0.0)
        )
        pipes = self.pipes if run.pipe in self.pipes[-1:] else (*self.pipes, run.pipe)
        return _Stretch(length, self.is_from_hatch, pipes, next(iter(run.path), None))


def _has_cleanouts(case: Case) -> bool:
    return bool(case.devices_of(DeviceKind.CLEANOUT))


def cleanouts(case: Case, verdicts: Verdicts) -> None:
    if case.site.is_site_plan or not verdicts.needs(System.WASTE):
        return
    trees = case.network.drains
    stacks = [stack for tree in trees for stack in case.network.risers[tree]]
    if not _has_cleanouts(case):
        verdicts.cannot_tell(say("unchecked.no-cleanouts"))
        if stacks:
            verdicts.fails(
                say("finding.no-cleanouts", count=len(stacks)), [], severity=Severity.INFO, point=stacks[0].foot
            )
        return
    untraced_drains(case, verdicts)
    for stack in stacks:
        faults = list(_stack_faults(stack, case))
        verdicts.passes(not faults)
        if faults:
            message = say("finding.stack-cleanouts", name=stack.name, where=tuple(faults))
            clause = "cleanouts-other" if faults == [say("cleanout.offset")] else None
            verdicts.fails(message, [run.pipe for run in stack.runs], severity=Severity.WARNING, clause=clause)
    for tree in trees:
        _judge_branches(tree, case, verdicts)


def _stack_faults(stack: Riser, case: Case) -> Iterator[Message]:
    site, limits, steps = case.site, case.context.edition.limits, stack.steps
    between = [one for step in steps for one in _devices_before(step)] + steps[-1].children
    found = [cleanout_on(step) for step in (*steps, *between)]
    found += [cleanout_on(child) for step in (*steps, *between) for child in step.children if not child.section]
    floors = sorted({site.floor_number(point[2]) for device in found if device and (point := device.position)})
    served = sorted(_served_floors(stack, case))
    if not served:
        return
    # 17.27 forbids one in a basement that has fixtures.
    lowest = next((floor for floor in served if floor > site.floor_number(site.ground_m - _HALF_SUNK_M)), served[0])
    if not floors or floors[0] > lowest:
        yield say("cleanout.lowest")
    if served[-1] > lowest and (not floors or floors[-1] < served[-1]):
        yield say("cleanout.top")
    if any(
        site.floor_number(level) not in floors and site.floor_number(level) + 1 not in floors
        for level in offset_levels_m(stack)
    ):
        yield say("cleanout.offset")
    is_tall_dwelling = case.houses("apartments") and site.storeys_above_ground >= limits.cleanout_tall_storeys
    if is_tall_dwelling or case.context.edition.methods.stack_cleanouts is StackCleanouts.EVERYWHERE:
        marks = sorted({lowest, served[-1], *(floor for floor in floors if lowest <= floor <= served[-1])})
        if any(high - low > limits.cleanout_every_storeys for low, high in pairwise(marks)):
            yield say("cleanout.between", count=limits.cleanout_every_storeys)


def _devices_before(step: Step) -> Iterator[Step]:
    while step.parent and isinstance(step.parent.part, Device):
        step = step.parent
        yield step


def _served_floors(stack: Riser, case: Case) -> set[int]:
    floors, waiting = set(), [stack.steps[0]]
    while waiting:
        step = waiting.pop()
        waiting += step.children
        user = step.part.user if isinstance(step.part, Tap) else None
        if isinstance(user, Fixture) and (point := user.position) and point[2] <= stack.top_m + 1.5:
            floors.add(case.site.floor_number(point[2] + 0.1))
    return floors


def _judge_branches(tree: Tree, case: Case, verdicts: Verdicts) -> None:
    """A cleanout serves the fixtures that join at it or downstream of it."""
    least = case.context.edition.limits.cleanout_branch_fixtures
    in_stacks = {step for stack in case.network.risers[tree] for step in stack.steps}
    closed: dict[Step | None, int] = defaultdict(int)  # fixtures beyond a step that give no way in
    opened: set[Step | None] = set()  # there is a cleanout near the head of what lies beyond
    for step in reversed(tree.steps):
        if isinstance(step.part, Tap) and isinstance(step.part.user, Fixture):
            closed[step] = not step.part.user.kind.has_open_trap
        if step in in_stacks or (cleanout_on(step) and closed[step] < least):
            opened.add(step)
        if step.section and isinstance(step.part, Run) and step not in in_stacks and closed[step] >= least:
            if step in opened:
                verdicts.passes()
            else:
                message = say("finding.branch-cleanout", place=case.place(step.part.pipe), count=closed[step])
                verdicts.fails(message, [step.part.pipe], severity=Severity.WARNING, clause="cleanouts-other")
                opened.add(step)
        if step in in_stacks or any(child in in_stacks for child in step.children):
            closed[step] = 0
        closed[step.parent] += closed[step]
        if step in opened and step not in in_stacks and not any(child in in_stacks for child in step.children):
            opened.add(step.parent)


def cleanout_spacing(case: Case, verdicts: Verdicts) -> None:
    """A stack, a fixture and a manhole are ways in too. An outlet's last length is the subject of 17.28."""
    if case.site.is_site_plan or not verdicts.needs(System.WASTE):
        return
    untraced_drains(case, verdicts)
    edition = case.context.edition
    for tree in case.network.drains:
        in_stacks = {step for stack in case.network.risers[tree] for step in stack.steps}
        outdoors = {step for outlet in case.network.outlets[tree] for step in outlet.steps if outlet.access}
        outdoors |= {one for step in tree.steps if step.is_device(DeviceKind.MANHOLE) for one in step.towards_root()}
        outdoors |= {
            one for main in case.drains.mains for pipe in main.line for one in case.network.steps_of.get(pipe, ())
        }
        for stretch, ends_at_hatch in _stretches(tree, in_stacks, outdoors):
            sizes = [case.dn(pipe) for pipe in stretch.pipes]
            if None in sizes or any(not pipe.path for pipe in stretch.pipes):
                verdicts.cannot_tell(
                    say("unchecked.no-diameter" if None in sizes else "unchecked.no-shape"), *stretch.pipes
                )
                continue
            dn = (
                max(sizes, key=lambda dn: sum(pipe.length_m or 0.0 for pipe in stretch.pipes if case.dn(pipe) == dn))
                or 0
            )
            table = edition.hatch_spacings if stretch.is_from_hatch or ends_at_hatch else edition.eye_spacings
            limit = at_size(table, dn)
            if stretch.length_m <= limit + SLACK_M:
                verdicts.passes()
                continue
            message = say(
                "finding.cleanout-spacing",
                place=case.place(stretch.pipes[0]),
                length=stretch.length_m,
                dn=dn,
                limit=limit,
            )
            cause, subject = (None, None) if _has_cleanouts(case) else ("none", ())
            verdicts.fails(
                message, stretch.pipes, (stretch.length_m, limit, "m"), Severity.WARNING, cause=cause, subject=subject
            )


def _stretches(tree: Tree, in_stacks: set[Step], outdoors: set[Step]) -> Iterator[tuple[_Stretch, bool]]:
    """Each with whether it ends at a hatch: a cleanout that the drain runs through, unlike an eye on a stub."""
    longest: dict[Step | None, _Stretch] = {}
    for step in reversed(tree.steps):
        if not step.section:
            continue
        stretch = longest.pop(step, _Stretch())
        # What joins a step does so at its upper end.
        meets_stack = any(child in in_stacks for child in step.children)
        if meets_stack or any(not child.section and cleanout_on(child) for child in step.children):
            yield from [(stretch, False)] * bool(stretch.pipes)
            stretch = _Stretch(is_from_hatch=meets_stack)
        is_hatch = step.is_device(DeviceKind.CLEANOUT, DeviceKind.MANHOLE)
        if is_hatch or step in in_stacks or step in outdoors or step.parent is None:
            yield from [(stretch, is_hatch)] * bool(stretch.pipes)
            stretch = _Stretch(is_from_hatch=True)
        elif isinstance(step.part, Run):
            stretch = replace(stretch, end=None) if is_drop(step.part) else stretch.along(step.part)
        known = longest.get(step.parent)
        if known is None or stretch.length_m > known.length_m:
            longest[step.parent] = stretch
