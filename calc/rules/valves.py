"""Where a water network must have shut-off valves (10.5)."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from ifcplumb.calc.results import Severity
from ifcplumb.calc.rules.judging import Case, Verdicts
from ifcplumb.topology.geometry import Point
from ifcplumb.topology.kinds import DeviceKind, FixtureKind, System
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Device, Fixture, Pipe
from ifcplumb.topology.risers import Riser, next_runs
from ifcplumb.topology.tree import Run, Step, Tap, Tree

WATER_SYSTEMS = (System.COLD, System.HOT, System.CIRCULATION, System.FIRE)


@dataclass(frozen=True, slots=True)
class _Place:
    """Where a valve is due. A place at the foot of a riser or on one of its branches has that riser."""

    kind: str
    step: Step
    has_valve: bool
    riser: Riser | None = None


def has_valves(case: Case) -> bool:
    return any(case.network.system_of(valve) in WATER_SYSTEMS for valve in case.devices_of(DeviceKind.VALVE))


def shut_off_valves(case: Case, verdicts: Verdicts) -> None:
    if not verdicts.needs(System.COLD, System.HOT):
        return
    if not has_valves(case):
        verdicts.cannot_tell(say("unchecked.no-valves"))
        verdicts.fails(say("finding.no-valves"), [], severity=Severity.INFO)
        return
    places = [place for tree in case.network.supplies for place in _places(tree, case)]
    provided = {place.kind for place in places if place.has_valve}
    for place in places:
        pipe, point = _pipe_at(place.step)
        if place.has_valve or pipe is None:
            verdicts.passes(place.has_valve)
            continue
        is_habit = place.kind not in provided
        message = say(f"finding.no-valve-{place.kind}", place=case.place(pipe), system=case.network.system_of(pipe))
        cause = place.kind if is_habit else (place.kind, place.riser or place.step)
        remedy, subject = say("remedy.valve"), () if is_habit else None
        verdicts.fails(message, [pipe], None, Severity.WARNING, point, remedy=remedy, cause=cause, subject=subject)
    if untraced := [pipe for pipe in case.pipes_of(*WATER_SYSTEMS) if pipe not in case.network.steps_of]:
        verdicts.cannot_tell(say("unchecked.untraced"), *untraced)


def _pipe_at(step: Step) -> tuple[Pipe | None, Point | None]:
    while not isinstance(step.part, Run) and (onward := [child for child in step.children if child.section]):
        step = onward[0]
    return (step.part.pipe, next(iter(step.part.path), None)) if isinstance(step.part, Run) else (None, None)


def is_valve(step: Step) -> bool:
    return step.holds(DeviceKind.VALVE)


def _places(tree: Tree, case: Case) -> Iterator[_Place]:
    limits, risers = case.context.edition.limits, case.network.risers[tree]
    riser_of = {step: riser for riser in risers for step in riser.steps}
    valved = {section for section in tree.sections if any(map(is_valve, section.steps))}
    on_mains: set[Step | None] = {riser.steps[0].parent for riser in risers}
    taps: dict[Step | None, int] = defaultdict(int)
    open_taps: dict[Step | None, int] = defaultdict(int)  # with no valve on the way to them
    for step in reversed(tree.steps):
        if step in on_mains:
            on_mains.add(step.parent)
        if step.section:
            is_tap = isinstance(step.part, Tap)
            taps[step] += is_tap
            open_taps[step] = 0 if is_valve(step) else open_taps[step] + is_tap
            taps[step.parent] += taps[step]
            open_taps[step.parent] += open_taps[step]
    if any(run.pipe in case.site.entry_pipes for run in tree.sections[0].runs):
        yield _Place(
            "inlet", tree.steps[0], tree.sections[0] in valved or tree.root.element in case.devices_of(DeviceKind.VALVE)
        )
    if case.site.storeys_above_ground >= limits.riser_valve_storeys:
        for upright in risers:
            foot = upright.steps[0]
            is_cut_off = foot.is_at_root and upright.runs[0].pipe not in case.site.entry_pipes
            if not is_cut_off:
                yield _Place("riser", foot, foot.section in valved, upright)
    is_dwelling = case.houses("hotel") or case.flats > 1
    for step, riser in _branches(tree, riser_of, on_mains):
        # The top branch's valve may be on the riser's last length, which is in the same section.
        if taps[step] >= (limits.branch_valve_taps if riser else 2):
            yield _Place("branch" if riser else "main", step, step.section in valved, riser)
        elif riser and is_dwelling and not _is_watering(step):
            yield _Place("flat", step, step.section in valved or not open_taps[step], riser)
    for section in tree.sections:
        if section.tap and section.parent and _is_watering(section.steps[-1]):
            yield _Place("watering", section.steps[0], section in valved)


def _branches(
    tree: Tree, riser_of: dict[Step, Riser], on_mains: set[Step | None]
) -> Iterator[tuple[Step, Riser | None]]:
    """The first step of each branch, with the riser that it leaves; None for a main."""
    on_riser: dict[Step | None, Riser] = {}
    for step in tree.steps:
        is_between = isinstance(step.part, Device) and any(one in riser_of for one in next_runs(step))
        if riser := riser_of.get(step) or (on_riser.get(step.parent) if is_between else None):
            on_riser[step] = riser
        elif (
            step.section
            and step.parent
            and step not in on_mains
            and (step.parent in on_riser or step.parent in on_mains)
        ):
            yield step, on_riser.get(step.parent)


def _onward(step: Step) -> Iterator[Step]:
    """As far as the next fork."""
    while True:
        yield step
        wet = [child for child in step.children if child.section]
        if len(wet) != 1:
            return
        step = wet[0]


def _is_watering(step: Step) -> bool:
    *_, last = _onward(step)
    return (
        isinstance(last.part, Tap)
        and isinstance(last.part.user, Fixture)
        and last.part.user.kind is FixtureKind.WATERING_TAP
    )
