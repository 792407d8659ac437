"""The plain building model. Coordinates are metres in one frame for all files; diameters are millimetres."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ifcplumb.topology.geometry import Box, Path, Point
from ifcplumb.topology.kinds import DeviceKind, FixtureKind, Material, PartKind, RoomKind, System
from ifcplumb.topology.message import Message

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

    from ifcplumb.topology.rain.roof import RoofLevel
    from ifcplumb.topology.shape import Shape


@dataclass(frozen=True, slots=True)
class Storey:
    name: str
    elevation_m: float
    building: str = ""  # named only where one file holds several buildings


@dataclass(frozen=True, slots=True, eq=False)
class Space:
    file: int
    step_id: int
    guid: str
    name: str
    number: str
    kind: RoomKind | None
    storey: Storey | None
    outline: BaseGeometry | None
    bottom_m: float
    top_m: float
    area_m2: float | None

    @property
    def position(self) -> Point | None:
        if self.outline is None:
            return None
        inside = self.outline.representative_point()
        return inside.x, inside.y, self.bottom_m + 0.1


@dataclass(frozen=True, slots=True, eq=False)
class Part:
    """A piece of the building's fabric."""

    kind: PartKind
    file: int
    step_id: int
    guid: str
    name: str
    box: Box | None  # None where it has no usable shape
    shape: Shape


@dataclass(frozen=True, slots=True, eq=False)
class Port:
    position: Point | None
    system: System | None = None
    is_inlet: bool = False


@dataclass(frozen=True, slots=True)
class Diameters:
    """What the model says of a pipe's size. `drawn` is a solid's diameter, which may stand for any of the others."""

    outer: float | None = None
    nominal: float | None = None
    inner: float | None = None
    drawn: float | None = None

    @property
    def rough(self) -> float:
        """Good for comparing two pipes, not for hydraulics; zero if nothing is known."""
        return self.outer or self.drawn or self.nominal or self.inner or 0.0


@dataclass(frozen=True, slots=True, eq=False, kw_only=True)
class Element:
    """An element is told from another by its file and STEP id: GlobalIds repeat in real projects."""

    file: int
    step_id: int
    guid: str
    name: str
    storey: Storey | None
    ports: tuple[Port, ...]
    evidence: Message
    system: System | None = None

    @property
    def position(self) -> Point | None:
        return next((port.position for port in self.ports if port.position), None)


@dataclass(frozen=True, slots=True, eq=False, kw_only=True)
class Pipe(Element):
    path: Path  # empty where the model gives no usable shape
    length_m: float | None
    diameters: Diameters
    material: Material | None
    is_doubtful: bool = False  # only its name says that it is a pipe
    is_inlet: bool = False  # its name says that it enters or leaves the building
    insulation_mm: float | None = None
    is_non_potable: bool = False  # its system's name says so

    @property
    def position(self) -> Point | None:
        if not self.path:
            return None
        a, b = self.path[(len(self.path) - 1) // 2], self.path[len(self.path) // 2]
        return (a[0] + b[0]) / 2, (a[1] + b[1]) / 2, (a[2] + b[2]) / 2


@dataclass(frozen=True, slots=True, eq=False, kw_only=True)
class Body(Element):
    """Anything but a pipe."""

    boxes: tuple[Box, ...]

    @property
    def position(self) -> Point | None:
        return self.boxes[0].centre if self.boxes else super(Body, self).position


@dataclass(frozen=True, slots=True, eq=False, kw_only=True)
class Device(Body):
    kind: DeviceKind
    dn: int | None = None


@dataclass(frozen=True, slots=True, eq=False, kw_only=True)
class Fixture(Body):
    kind: FixtureKind
    variant: str | None = None  # a row of the code's fixture table, where it is not the kind's usual one
    is_part: bool = False  # a mixer or a cistern; `kind` is then that of the fixture that it seems made for
    parts: tuple[str, ...] = ()  # GlobalIds of the elements that were merged into it
    space: Space | None = None


@dataclass(frozen=True, slots=True)
class Defect:
    """A fault of the file itself."""

    rule: str
    message: Message
    guids: tuple[str, ...] = ()
    position: Point | None = None


@dataclass(frozen=True, slots=True)
class LeftOut:
    guid: str
    name: str
    reason: Message
    is_unrecognised: bool = False


@dataclass(frozen=True, slots=True)
class Building:
    storeys: tuple[Storey, ...] = ()
    spaces: tuple[Space, ...] = ()
    parts: tuple[Part, ...] = ()
    pipes: tuple[Pipe, ...] = ()
    devices: tuple[Device, ...] = ()
    fixtures: tuple[Fixture, ...] = ()
    links: tuple[tuple[Port, Port], ...] = ()
    defects: tuple[Defect, ...] = ()
    left_out: tuple[LeftOut, ...] = ()
    unknown_systems: tuple[str, ...] = ()
    unknown_materials: tuple[str, ...] = ()
    roofs: tuple[RoofLevel, ...] = ()
