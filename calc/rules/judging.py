"""What a rule is given, and where it puts its verdicts."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from ifcplumb.calc.context import Context, PipeOutcome
from ifcplumb.calc.drainage.drains import SizedDrains
from ifcplumb.calc.flows.estimate import count_flats
from ifcplumb.calc.pressure import Pressure
from ifcplumb.calc.rain.sizing import SizedRain
from ifcplumb.calc.results import Finding, Location, NotChecked, Severity
from ifcplumb.calc.sewerage import Sewerage
from ifcplumb.calc.water.supplies import SizedWater
from ifcplumb.topology.geometry import Point
from ifcplumb.topology.identity import PROPOSAL_FILE
from ifcplumb.topology.kinds import DeviceKind, PartKind, System
from ifcplumb.topology.message import Message, say
from ifcplumb.topology.model import Device, Element, Fixture, Part, Pipe, Space
from ifcplumb.topology.network import Network
from ifcplumb.topology.surroundings.site import Site

# A value exactly at its limit meets it, whatever the file's rounding.
SLACK_M = 5e-4

Measure = tuple[float, float, str]  # the measured value, its limit and their unit
Thing = Element | Part | Space


@dataclass(frozen=True)
class Case:
    context: Context
    pressure: Pressure
    drains: SizedDrains
    sewerage: Sewerage
    pipes: dict[Pipe, PipeOutcome]
    reached: dict[Fixture, set[System]]
    riser_names: dict[Pipe, str]
    rain: SizedRain

    @property
    def network(self) -> Network:
        return self.context.network

    @property
    def water(self) -> SizedWater:
        return self.pressure.water

    @property
    def site(self) -> Site:
        return self.context.site

    def place(self, thing: Element | Space, point: Point | None = None) -> Message:
        """How a finding names an element: by its riser or its own name, and its storey or that of a point on it."""
        name: object = (isinstance(thing, Pipe) and self.riser_names.get(thing)) or thing.name or thing.guid
        if isinstance(thing, Device) and thing.file == PROPOSAL_FILE:
            name = say(f"proposal.{thing.kind}")
        storey = self.site.storey_of(thing, point)
        return say("place.storey", name=name, storey=storey.name) if storey else say("place", name=name)

    def pipes_of(self, *systems: System) -> list[Pipe]:
        return [pipe for system in systems for pipe in self._pipes[system]]

    def devices_of(self, *kinds: DeviceKind) -> list[Device]:
        return [device for kind in kinds for device in self._devices[kind]]

    def dn(self, pipe: Pipe) -> int | None:
        size = self.context.stock[pipe].modelled
        return size.dn if size else None

    def houses(self, *prefixes: str) -> bool:
        """Whether the id of one of its consumers starts so."""
        return any(group.row.id.startswith(prefixes) for pool in self.context.occupancy.pools for group in pool.groups)

    @cached_property
    def flats(self) -> int:
        """By its fixtures."""
        kinds = Counter(fixture.kind for fixture in self.network.building.fixtures)
        return count_flats(kinds) if self.houses("apartments") else 0

    @cached_property
    def _pipes(self) -> dict[System | None, list[Pipe]]:
        pipes = defaultdict(list)
        for pipe in self.network.building.pipes:
            pipes[self.network.system_of(pipe)].append(pipe)
        return pipes

    @cached_property
    def _devices(self) -> dict[DeviceKind, list[Device]]:
        devices = defaultdict(list)
        for device in self.network.building.devices:
            devices[device.kind].append(device)
        return devices


@dataclass(frozen=True, slots=True)
class Fault:
    """One place at which a rule fails. Faults with the same `cause` become one finding."""

    finding: Finding
    subject: tuple[str, ...]  # what its id follows from
    cause: Hashable


class Verdicts:
    def __init__(self, rule: str, case: Case) -> None:
        self.rule, self._case = rule, case
        self.judged = 0
        self.faults: list[Fault] = []
        self._unknown: dict[Message, list[str]] = defaultdict(list)

    def passes(self, count: int = 1) -> None:
        self.judged += count

    def fails(
        self,
        message: Message,
        things: Sequence[Thing | str],
        measure: Measure | None = None,
        severity: Severity = Severity.ERROR,
        point: Point | None = None,
        *,
        clause: str | None = None,
        remedy: Message | None = None,
        cause: Hashable = None,
        subject: Sequence[Thing | str] | None = None,
        space: Space | None = None,
    ) -> None:
        """`things` are elements or their GlobalIds. The first gives the place and, with no `subject`, the id.

        With no `remedy`, the message `finding.X` is mended by `fix.X`.
        """
        self.judged += 1
        first = things[0] if things and isinstance(things[0], Element | Space) else None
        point = point or (first.position if first else None)
        storey = self._case.site.storey_of(first, point)
        space = space or (first if isinstance(first, Space) else first.space if isinstance(first, Fixture) else None)
        measured, limit, unit = measure or (None, None, None)
        finding = Finding(
            id="",
            rule=self.rule,
            severity=severity,
            clause=self._case.context.edition.clause(clause or self.rule),
            message=message,
            remedy=remedy or Message("fix." + message.key.removeprefix("finding."), message.values),
            guids=_guids(things),
            measured=measured,
            limit=limit,
            unit=unit,
            location=Location(storey.name if storey else None, space.name if space else None, point),
        )
        self.faults.append(Fault(finding, _guids(things[:1] if subject is None else subject), cause))

    def cannot_tell(self, reason: Message, *things: Thing) -> None:
        self._unknown[reason].extend(thing.guid for thing in things)

    def needs(self, *systems: System) -> bool:
        """Whether any of these is drawn. A building with fixtures has the first, so its absence is a gap."""
        is_drawn = bool(self._case.pipes_of(*systems))
        if not is_drawn and self._case.network.building.fixtures:
            self.cannot_tell(say("unchecked.system-not-drawn", system=systems[0]))
        return is_drawn

    def measurable(self, pipes: Iterable[Pipe]) -> list[Pipe]:
        """Those that have an axis. One with no diameter is measured to its axis, so it may fail but never passes."""
        shaped = []
        for pipe in pipes:
            if not pipe.path:
                self.cannot_tell(say("unchecked.no-shape"), pipe)
                continue
            if not pipe.diameters.rough:
                self.cannot_tell(say("unchecked.no-diameter"), pipe)
            shaped.append(pipe)
        return shaped

    def misses_parts(self, *kinds: PartKind) -> None:
        """Call it after measuring: a shape may prove broken only when it is needed."""
        if broken := self._case.site.fabric.broken(*kinds):
            self.cannot_tell(say("unchecked.broken-part"), *broken)

    @property
    def not_checked(self) -> list[NotChecked]:
        return [NotChecked(self.rule, reason, tuple(dict.fromkeys(guids))) for reason, guids in self._unknown.items()]


def _guids(things: Sequence[Thing | str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(thing if isinstance(thing, str) else thing.guid for thing in things))


def stacked(point: Point, *others: Hashable) -> Hashable:
    """The cause of a fault that repeats from floor to floor."""
    return round(point[0] * 10 + 0.013), round(point[1] * 10 + 0.013), *others


Rule = Callable[[Case, Verdicts], None]
