"""A network seen from its source or outfall: every step leads away from it, towards the fixtures."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Container, Hashable, Iterator
from dataclasses import dataclass, field
from enum import StrEnum

from ifcplumb.topology.geometry import Path, Point
from ifcplumb.topology.hints import Boundary
from ifcplumb.topology.kinds import DeviceKind, System
from ifcplumb.topology.message import Message
from ifcplumb.topology.model import Device, Element, Fixture, Pipe


@dataclass(frozen=True, slots=True, eq=False)
class Run:
    """A pipe, or its part between two joints. `path` leads away from the root."""

    pipe: Pipe
    system: System
    path: Path
    length_m: float | None

    @property
    def rise_m(self) -> float:
        return self.path[-1][2] - self.path[0][2] if self.path else 0.0


@dataclass(frozen=True, slots=True, eq=False)
class Tap:
    """Where a fixture, a fire valve, or the rest of the building beyond a boundary, meets a system."""

    user: Fixture | Device | Boundary
    system: System
    position: Point | None
    guid: str


class RingKind(StrEnum):
    LOOP = "loop"  # the flow divides in a way that a tree cannot tell
    PARALLEL = "parallel"  # a meter's bypass or a standby pump: each line is for the whole flow
    INLET = "inlet"  # a second inlet, which stands by for the whole flow
    VENT = "vent"  # closed only through dry pipes


@dataclass(slots=True, eq=False)
class Ring:
    kind: RingKind
    through: Step | None = None  # of parallel lines: a step of the one in use


@dataclass(slots=True, eq=False)
class Step:
    part: Run | Device | Tap | None  # None at the root
    parent: Step | None
    children: list[Step] = field(default_factory=list)
    ring: Ring | None = None
    section: Section | None = None  # None where no fixture lies beyond

    def towards_root(self) -> Iterator[Step]:
        step: Step | None = self
        while step is not None:
            yield step
            step = step.parent

    @property
    def is_at_root(self) -> bool:
        """With nothing but valves between."""
        before = self.parent
        while before and before.is_device(DeviceKind.VALVE, DeviceKind.CHECK_VALVE):
            before = before.parent
        return before is not None and before.parent is None

    @property
    def is_fire_valve(self) -> bool:
        return isinstance(self.part, Tap) and isinstance(self.part.user, Device)

    @property
    def is_open_tank(self) -> bool:
        """A tank between cold and hot pipes is a storage heater, under mains pressure."""
        if self.section is None or not self.is_device(DeviceKind.TANK):
            return False
        return all(one.section.system.medium is self.section.system.medium for one in self.children if one.section)

    def is_device(self, *kinds: DeviceKind) -> bool:
        return isinstance(self.part, Device) and self.part.kind in kinds

    def holds(self, *kinds: DeviceKind) -> bool:
        """Whether it is such a device, or a pipe that was not cut for the one drawn on it."""
        return self.is_device(*kinds) or any(
            isinstance(one.part, Device) and one.part.kind in kinds and not one.children and not one.part.ports
            for one in self.children
        )


@dataclass(slots=True, eq=False)
class Section:
    """A calculation section: consecutive steps that serve the same fixtures with the same water.

    Its system is FIRE where it serves fire valves alone.
    """

    parent: Section | None
    system: System
    steps: list[Step] = field(default_factory=list)

    @property
    def runs(self) -> list[Run]:
        return [step.part for step in self.steps if isinstance(step.part, Run)]

    @property
    def tap(self) -> Tap | None:
        last = self.steps[-1].part
        return last if isinstance(last, Tap) else None


class RootKind(StrEnum):
    OPEN_END = "open_end"
    TANK = "tank"
    HEATER = "heater"
    MANHOLE = "manhole"


@dataclass(frozen=True, slots=True)
class Root:
    kind: RootKind
    element: Element
    position: Point | None
    why: Message
    is_certain: bool = False
    is_metered: bool = False
    is_near_miss: bool = False
    stem_m: float = 0.0  # from the root to the first branch that serves a fixture
    boundary: Boundary | None = None


@dataclass(frozen=True, slots=True)
class Served:
    """What lies beyond a section."""

    counts: Counter[Hashable]
    systems: frozenset[System]


@dataclass(slots=True, eq=False)
class Tree:
    system: System
    root: Root
    steps: list[Step]  # parents before children; the first is the root
    sections: list[Section]  # likewise
    # Pairs of steps that end at one place, which closes a loop. A second inlet is paired with the root.
    closures: list[tuple[Step, Step]] = field(default_factory=list)
    marks: dict[Hashable, Step] = field(default_factory=dict)  # the steps that end at certain nodes of the graph

    @property
    def taps(self) -> list[Tap]:
        return [tap for section in self.sections if (tap := section.tap)]

    def served(self, classify: Callable[[Fixture | Boundary], Hashable]) -> dict[Section, Served]:
        """The fixtures beyond each section, counted by class. One with a cold and a hot tap counts once."""
        users: dict[Section, set[Fixture | Boundary]] = {}
        served: dict[Section, Served] = {}
        for section in reversed(self.sections):
            if (tap := section.tap) and isinstance(tap.user, Device):
                users[section], served[section] = set(), Served(Counter(), frozenset())
            elif tap and not isinstance(tap.user, Device):
                users[section] = {tap.user}
                served[section] = Served(Counter((classify(tap.user),)), frozenset((tap.system,)))
            beyond, parent = users.pop(section), section.parent
            if parent is None:
                continue
            if parent not in users:
                users[parent], served[parent] = beyond, served[section]
                continue
            # Adding the smaller set to the larger keeps a long main with many branches near linear.
            (large, base), (small, other) = sorted(
                ((users[parent], served[parent]), (beyond, served[section])), key=lambda pair: -len(pair[0])
            )
            counts = base.counts.copy()
            counts.update(classify(user) for user in small - large)
            large |= small
            users[parent], served[parent] = large, Served(counts, base.systems | other.systems)
        return served


def taps_beyond(first: Step) -> list[Tap]:
    steps = [first]
    for step in steps:
        steps += step.children
    return [step.part for step in steps if isinstance(step.part, Tap)]


def cut_into_sections(steps: list[Step], system: System, starts: Container[Step] = ()) -> list[Section]:
    loaded_children: Counter[Step] = Counter()
    domestic: set[Step | None] = set()
    for step in reversed(steps):
        is_tap = isinstance(step.part, Tap)
        if step.parent and (is_tap or step in loaded_children):
            loaded_children[step.parent] += 1
            if step in domestic or (is_tap and not step.is_fire_valve):
                domestic.update((step, step.parent))
    sections = []
    for step in steps:
        parent = step.parent
        if step not in loaded_children and not isinstance(step.part, Tap):
            continue
        section = parent.section if parent else None
        own = step.part.system if isinstance(step.part, Run) else section.system if section else system
        own = own.medium if step in domestic else System.FIRE
        is_new = (
            section is None
            or parent is None
            or loaded_children[parent] > 1
            or own is not section.system
            or parent.is_device(DeviceKind.TANK)
            or step in starts
        )
        if is_new or section is None:
            section = Section(section, own)
            sections.append(section)
        section.steps.append(step)
        step.section = section
    return sections
