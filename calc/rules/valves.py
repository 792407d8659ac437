"""Where a water network must have shut-off valves (10.5)."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile

from ifcplumb.calc.results import Severity
from ifcplumb.calc.rules.judging import Case, Verdicts
from ifcplumb.topology.geometry import Point
from ifcplumb.topology.kinds import DeviceKind, FixtureKind, System
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Device, Fixture, Pipe
from ifcplumb.topology.risers import Riser, next_runs
from ifcplumb.topology.tree import Run, Step, Tap, Tree

WATER_SYSTEMS = (System.COLD, System.HOT, System.CIRCULATION, System.FIRE)
_AT_FOOT_M = 3.0
_MOST_OF_THE_TAPS = 0.75
_ONE_TO_A_ROOM = (FixtureKind.WC, FixtureKind.BATH, FixtureKind.SHOWER)


@dataclass(frozen=True, slots=True)
class _Place:
    """Where a valve is due. A place at the foot of a riser or on one of its branches has that riser."""

    kind: str
    step: Step
    has_valve: bool
    riser: Riser | None = None


class Taps:
    """What lies beyond each step of a tree."""

    def __init__(self, tree: Tree) -> None:
        self.all: Counter[Step | None] = Counter()
        self.unguarded: Counter[Step | None] = Counter()  # with no valve on the way to them
        self._of_kind: dict[FixtureKind, Counter[Step | None]] = defaultdict(Counter)
        self._tree = tree
        for step in reversed(tree.steps):
            if step.section:
                is_tap = isinstance(step.part, Tap)
                self.all[step] += is_tap
                self.all[step.parent] += self.all[step]
                self.unguarded[step] = 0 if is_valve(step) else self.unguarded[step] + is_tap
                self.unguarded[step.parent] += self.unguarded[step]

    def count(self, kind: FixtureKind) -> Counter[Step | None]:
        if kind not in self._of_kind:
            counts = self._of_kind[kind]
            for step in reversed(self._tree.steps):
                if found := counts[step] + (_fixture_kind(step) is kind):
                    counts[step] = found
                    counts[step.parent] += found
        return self._of_kind[kind]

    def onward(self, step: Step) -> Step | None:
        """The way that most of the water goes."""
        return max((child for child in step.children if child.section), key=self.all.__getitem__, default=None)

    def stem(self) -> Iterator[Step]:
        """From the source to where the network divides. A watering tap may leave it before the meter."""
        step: Step | None = self._tree.steps[0]
        while step and self.all[step] >= _MOST_OF_THE_TAPS * self.all[None]:
            yield step
            step = self.onward(step)


def _fixture_kind(step: Step) -> FixtureKind | None:
    return step.part.user.kind if isinstance(step.part, Tap) and isinstance(step.part.user, Fixture) else None


def has_valves(case: Case) -> bool:
    return any(case.network.system_of(valve) in WATER_SYSTEMS for valve in case.devices_of(DeviceKind.VALVE))


def is_valve(step: Step) -> bool:
    return step.holds(DeviceKind.VALVE)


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


def _places(tree: Tree, case: Case) -> Iterator[_Place]:
    taps, risers = Taps(tree), case.network.risers[tree]
    yield from _inlets(tree, taps, case)
    limits = case.context.edition.limits
    for riser in risers:
        foot, is_due = riser.steps[0], case.site.storeys_above_ground >= limits.riser_valve_storeys
        if riser.system is System.FIRE:
            is_due = taps.all[foot] >= limits.fire_riser_valves
        if is_due and (not foot.is_at_root or riser.runs[0].pipe in case.site.entry_pipes):
            yield _Place("riser", foot, _has_valve_at_foot(riser), riser)
    yield from _branches(tree, taps, case)


def _inlets(tree: Tree, taps: Taps, case: Case) -> Iterator[_Place]:
    """Each has a valve of its own, before it meets another."""
    entries = {entry.pipe for entry in case.site.entries}
    steps = [step for step in tree.steps if isinstance(step.part, Run) and step.part.pipe in entries]
    spare_lines = [
        list(takewhile(lambda one: not one.section, step.towards_root())) for step in steps if not step.section
    ]
    for line in spare_lines:
        yield _Place("inlet", line[0], any(map(is_valve, (*line, *line[0].children))))
    junctions, stem = {line[-1].parent for line in spare_lines}, list[Step]()
    for step in taps.stem():
        stem.append(step)
        if step in junctions:
            break
    if entering := next((step for step in steps if step in stem), None):
        yield _Place(
            "inlet", entering, any(map(is_valve, stem)) or tree.root.element in case.devices_of(DeviceKind.VALVE)
        )


def _has_valve_at_foot(riser: Riser) -> bool:
    """Between the main and its first branch, and not far up."""
    foot, length = riser.steps[0], 0.0
    assert foot.section
    start = foot.section.steps.index(foot)
    for number, step in enumerate(foot.section.steps):
        if is_valve(step):
            return True
        length += (step.part.length_m or 0.0) if isinstance(step.part, Run) and number >= start else 0.0
        if length > _AT_FOOT_M:
            break
    return False


def _branches(tree: Tree, taps: Taps, case: Case) -> Iterator[_Place]:
    least, risers = case.context.edition.limits.branch_valve_taps, case.network.risers[tree]
    riser_of = {step: riser for riser in risers for step in riser.steps}
    valved = {section for section in tree.sections if any(map(is_valve, section.steps))}
    on_mains: set[Step | None] = {riser.steps[0].parent for riser in risers}
    on_mains.update(step for loop in case.network.loops[tree] for step in loop.ends)
    for step in reversed(tree.steps):
        if step in on_mains:
            on_mains.add(step.parent)
    has_kitchens = case.flats > 1 and taps.count(FixtureKind.SINK)[None]
    kinds = (FixtureKind.SINK,) if has_kitchens else _ONE_TO_A_ROOM
    marks = [taps.count(kind) for kind in kinds] if case.flats > 1 or case.houses("hotel") else []

    def flats(step: Step) -> int:
        return max((counts[step] for counts in marks), default=0)

    fed_by: dict[Step | None, Riser | None] = {None: None}
    on_risers: set[Step] = set()
    for step in (step for step in tree.steps if step.section and step.section.system is not System.FIRE):
        parent, riser = step.parent, riser_of.get(step) or fed_by[step.parent]
        fed_by[step] = riser
        if step in riser_of or (isinstance(step.part, Device) and any(one in riser_of for one in next_runs(step))):
            on_risers.add(step)
        if parent is None or step in on_risers or step in on_mains:
            continue
        # The top branch's valve may be on the riser's last length, which is in the same section.
        has_valve, count = step.section in valved, taps.all[step]
        leaves_riser, leaves_main = parent in on_risers, parent in on_mains and parent not in on_risers
        if not (leaves_riser or step.section is not parent.section):
            continue
        if count == 1 and step.section and _fixture_kind(step.section.steps[-1]) is FixtureKind.WATERING_TAP:
            yield _Place("watering", step, has_valve)
        elif count >= least and (leaves_riser or (not leaves_main and step is not taps.onward(parent))):
            yield _Place("branch", step, has_valve, riser)
        elif leaves_main and count > 1:
            # Past the last riser the main may go on, to branches that each have their valve.
            yield _Place("main", step, has_valve or not taps.unguarded[step])
        elif marks and (leaves_riser or (flats(step) == 1 < flats(parent) and count > 1)):
            yield _Place("flat", step, has_valve or not taps.unguarded[step], riser)
