"""A yard sewer as manholes and the reaches between them."""

import math
from dataclasses import dataclass, field
from enum import StrEnum
from itertools import pairwise

from ifcplumb.topology.geometry import Point
from ifcplumb.topology.kinds import System
from ifcplumb.topology.model import Device, Pipe
from ifcplumb.topology.tree import Run, Tap

XY = tuple[float, float]
MARKS = {System.WASTE: "КК1", System.RAIN: "КК2"}
CONTROL_NAME, STREET_NAME = "КК", "ГКК"


class Origin(StrEnum):
    MODEL = "model"
    PROJECT = "project"
    PROPOSED = "proposed"


class ManholeKind(StrEnum):
    INSPECTION = "inspection"
    CONTROL = "control"
    STREET = "street"
    JUNCTION = "junction"  # pipes meet or end there, and no manhole is drawn


@dataclass(frozen=True, slots=True)
class StatedManhole:
    """With no place, it speaks of the drawn manhole of that name or GlobalId."""

    name: str
    x: float | None = None
    y: float | None = None
    ground_m: float | None = None
    to: str | None = None
    flow_l_s: float = 0.0


@dataclass(frozen=True, slots=True, eq=False)
class Feeder:
    """The last pipe of an outlet, and the end of its axis."""

    pipe: Pipe
    end: Point
    at_wall: Point | None = None
    manhole: Device | None = None


@dataclass(slots=True, eq=False)
class Manhole:
    name: str
    place: XY
    kind: ManholeKind = ManholeKind.INSPECTION
    ground_m: float | None = None
    device: Device | None = None
    feeders: list[Feeder] = field(default_factory=list)
    added_l_s: float = 0.0
    taps: list[Tap] = field(default_factory=list)  # the loads that the project file sets on a drawn end


@dataclass(slots=True, eq=False)
class Reach:
    """The `runs` of a drawn one lead downstream. One that `strays` falls away from the outfall."""

    start: Manhole
    end: Manhole
    runs: tuple[Run, ...] = ()
    strays: bool = False

    @property
    def plan(self) -> list[XY]:
        inner = [point[:2] for run in self.runs for point in run.path[1:-1]]
        inner = inner if len(self.runs) < 2 else [point[:2] for run in self.runs for point in run.path[:-1]][1:]
        return [self.start.place, *inner, self.end.place]

    @property
    def length_m(self) -> float:
        """In plan, from axis to axis."""
        return sum(math.dist(a, b) for a, b in pairwise(self.plan))


@dataclass(slots=True, eq=False)
class Yard:
    """Each reach comes after those that drain into it."""

    system: System
    origin: Origin
    reaches: list[Reach]
    outfall: Manhole
    loops: list[Pipe] = field(default_factory=list)  # drawn pipes that close a ring

    @property
    def manholes(self) -> list[Manhole]:
        return list(dict.fromkeys(one for reach in self.reaches for one in (reach.start, reach.end)))

    @property
    def pipes(self) -> list[Pipe]:
        return list(dict.fromkeys((*(run.pipe for reach in self.reaches for run in reach.runs), *self.loops)))


def downstream_order(reaches: list[Reach]) -> list[Reach]:
    """Line by line, each to the junction where another must come first. Reaches on a ring are left out."""
    waiting: dict[Manhole, int] = {}
    leaving: dict[Manhole, list[Reach]] = {}
    for reach in reaches:
        waiting[reach.end] = waiting.get(reach.end, 0) + 1
        leaving.setdefault(reach.start, []).append(reach)
    ready = [reach for reach in reversed(reaches) if reach.start not in waiting]
    ordered = []
    while ready:
        ordered.append(reach := ready.pop())
        waiting[reach.end] -= 1
        ready += reversed(leaving.get(reach.end, [])) if not waiting[reach.end] else []
    return ordered


def name_manholes(yard: Yard, taken: set[str]) -> None:
    """Numbers those with no name, and tells apart those that share one. Adds the names to `taken`."""
    number = 0
    for manhole in yard.manholes:
        stem = manhole.name
        copies = 1
        while not manhole.name or manhole.name in taken:
            number, copies = number + (not stem), copies + 1
            manhole.name = f"{stem} ({copies})" if stem else f"{MARKS[yard.system]}-{number}"
        taken.add(manhole.name)
