"""What was recognised in a model and why, what was joined, and what was left out."""

from dataclasses import dataclass

from ifcplumb.topology.geometry import Point
from ifcplumb.topology.kinds import DeviceKind, FixtureKind, Material, RoomKind, System
from ifcplumb.topology.message import Message


@dataclass(frozen=True, slots=True)
class SeenStorey:
    name: str
    elevation_m: float
    building: str | None


@dataclass(frozen=True, slots=True)
class SeenSpace:
    guid: str
    name: str
    kind: RoomKind | None
    storey: str | None
    area_m2: float | None


@dataclass(frozen=True, slots=True)
class SeenFixture:
    guid: str
    name: str
    kind: FixtureKind
    why: Message
    storey: str | None
    space: str | None
    parts: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class SeenPipe:
    guid: str
    name: str
    system: System | None
    why: Message
    material: Material | None
    length_m: float | None
    outer_mm: float | None
    nominal_mm: float | None
    inner_mm: float | None
    drawn_mm: float | None


@dataclass(frozen=True, slots=True)
class SeenDevice:
    guid: str
    name: str
    kind: DeviceKind
    why: Message
    system: System | None


@dataclass(frozen=True, slots=True)
class SeenJoint:
    guids: tuple[str, str]
    names: tuple[str, str]
    method: str
    gap_mm: float
    point: Point | None


@dataclass(frozen=True, slots=True)
class SeenRoot:
    guid: str
    name: str
    system: System
    why: Message


@dataclass(frozen=True, slots=True)
class SeenLeftOut:
    guid: str
    name: str
    reason: Message


@dataclass(frozen=True, slots=True)
class SeenProblem:
    rule: str
    message: Message
    guids: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Inspection:
    storeys: tuple[SeenStorey, ...]
    spaces: tuple[SeenSpace, ...]
    fixtures: tuple[SeenFixture, ...]
    pipes: tuple[SeenPipe, ...]
    devices: tuple[SeenDevice, ...]
    joints: tuple[SeenJoint, ...]
    near_misses: tuple[SeenJoint, ...]
    roots: tuple[SeenRoot, ...]
    left_out: tuple[SeenLeftOut, ...]
    problems: tuple[SeenProblem, ...]
