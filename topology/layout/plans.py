"""The plan of each floor: its rooms, and the doors, windows and columns that pipes must keep clear of."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import shapely
from shapely.geometry.base import BaseGeometry

from ifcplumb.topology.kinds import WINDOWS, PartKind, RoomKind
from ifcplumb.topology.layout.frame import XY, Frame, Rect, at, frame_of
from ifcplumb.topology.model import Building, Space
from ifcplumb.topology.surroundings.envelope import entrance_level_m
from ifcplumb.topology.surroundings.fabric import Fabric
from ifcplumb.topology.surroundings.roofs import highest_cover
from ifcplumb.topology.surroundings.terrain import Terrain

THICKEST_WALL_M = 0.5
_BEFORE_OPENING_M = 0.35
_LOWEST_ROOF_M = 0.5
_ROOF_M = 0.4
_ONE_FLOOR_M = 1.5
_USUAL_HEIGHT_M = 2.7


@dataclass(frozen=True, slots=True, eq=False)
class Room:
    name: str
    kind: RoomKind | None
    outline: BaseGeometry
    bottom_m: float
    top_m: float
    space: Space | None = None


@dataclass(eq=False)
class Plan:
    level_m: float
    name: str
    rooms: list[Room] = field(default_factory=list)
    parts: list[tuple[PartKind, Rect]] = field(default_factory=list)

    @cached_property
    def _rooms(self) -> shapely.STRtree:
        return shapely.STRtree([room.outline for room in self.rooms])

    @cached_property
    def _parts(self) -> shapely.STRtree:
        return shapely.STRtree([shapely.box(*rect) for _, rect in self.parts])

    def rooms_in(self, rect: Rect) -> list[Room]:
        return [self.rooms[i] for i in sorted(self._rooms.query(shapely.box(*rect), predicate="intersects"))]

    def parts_in(self, rect: Rect, *kinds: PartKind) -> list[Rect]:
        found = (self.parts[i] for i in self._parts.query(shapely.box(*rect)))
        return sorted(own for kind, own in found if kind in kinds)

    def room_at(self, point: XY, reach: float = 0.0) -> Room | None:
        spot = shapely.Point(point)
        near = [self.rooms[i] for i in sorted(self._rooms.query(spot, predicate="dwithin", distance=reach))]
        return min(near, key=lambda room: (room.outline.distance(spot), room.outline.area), default=None)

    @cached_property
    def is_drawn_to_faces(self) -> bool:
        """A bathroom has walls all round. If it touches other rooms, rooms are drawn to the walls' axes."""
        closed = next((room for room in self.rooms if room.kind in (RoomKind.BATHROOM, RoomKind.TOILET)), None)
        if closed is None:
            return False
        others = [room for room in self.rooms_in(closed.outline.bounds) if room is not closed]
        return sum(closed.outline.intersection(room.outline).length for room in others) < closed.outline.length / 3

    def walled(self, room: Room) -> BaseGeometry:
        """The room with those that it opens into: the edge of this is where walls stand."""
        if not self.is_drawn_to_faces:
            return room.outline
        open_to = [one.outline for one in self.rooms_in(room.outline.bounds) if one.outline.intersects(room.outline)]
        return shapely.union_all(open_to) if len(open_to) > 1 else room.outline


@dataclass(frozen=True, eq=False)
class House:
    frame: Frame
    plans: list[Plan]  # from the lowest up
    fabric: Fabric  # in the model's coordinates
    entrance_m: float  # of its storey, as the rules take it

    def plan_at(self, z: float) -> Plan:
        return self.plans[max(bisect_right(self.plans, z + 0.35, key=lambda plan: plan.level_m) - 1, 0)]

    def roof_m(self, point: XY) -> float:
        """The top of the roof over a point: of the model's own, or else of one that lies on the highest room."""
        rooms = [room for plan in self.plans if (room := plan.room_at(point, THICKEST_WALL_M))]
        floor_m = rooms[-1].bottom_m if rooms else self.plans[0].level_m
        roof = highest_cover(self.frame.world((*point, floor_m)), floor_m + _LOWEST_ROOF_M, self.fabric)
        if roof:
            return roof.high_m
        return (rooms[-1].top_m if rooms else self.plans[-1].level_m + _USUAL_HEIGHT_M) + _ROOF_M

    @cached_property
    def terrain_m(self) -> float | None:
        return Terrain(self.fabric, self.entrance_m).beside_building_m

    @cached_property
    def footprint(self) -> BaseGeometry:
        """To the inner face of the outer walls, of the floors at and below the ground."""
        plans = [plan for plan in self.plans if plan.level_m <= self.entrance.level_m]
        rooms = [
            room.outline.buffer(THICKEST_WALL_M, join_style="mitre")
            for plan in (plans if len(plans) > 1 else self.plans[:2])
            for room in plan.rooms
        ]
        filled = [shapely.Polygon(part.exterior) for part in shapely.get_parts(shapely.union_all(rooms))]
        return shapely.union_all(filled).buffer(-THICKEST_WALL_M, join_style="mitre")

    @cached_property
    def entrance(self) -> Plan:
        """The floor at about zero; in a model at its true height, the lowest with windows or doors."""
        nearest = min(self.plans, key=lambda plan: abs(plan.level_m))
        if abs(nearest.level_m) <= _ONE_FLOOR_M:
            return nearest
        return next((one for one in self.plans if any(kind is PartKind.WINDOW for kind, _ in one.parts)), self.plans[0])


def house_of(building: Building) -> House | None:
    """None if neither spaces nor walls give it any rooms."""
    spaces = [space for space in building.spaces if space.outline is not None]
    walls = [part.box for part in building.parts if part.box and part.kind is PartKind.WALL]
    outlines = [space.outline for space in spaces if space.outline is not None]
    if not outlines and not walls:
        return None
    frame = frame_of(outlines or [shapely.MultiPoint(box.plan_corners).convex_hull for box in walls])
    rooms = [
        Room(space.name, space.kind, frame.outline(outline), round(space.bottom_m, 3), round(space.top_m, 3), space)
        for space, outline in zip(spaces, outlines, strict=True)
    ] or list(_between_walls(building, frame))
    plans: list[Plan] = []
    for room in sorted(rooms, key=lambda room: (room.bottom_m, room.outline.bounds)):
        if not plans or room.bottom_m - plans[-1].level_m > _ONE_FLOOR_M:
            plans.append(Plan(room.bottom_m, ""))
        plans[-1].rooms.append(room)
    for plan in plans:
        plan.rooms = _without_zones(plan.rooms)
        plan.level_m = sorted(room.bottom_m for room in plan.rooms)[len(plan.rooms) // 2]
        storey = min(building.storeys, key=lambda one: abs(one.elevation_m - plan.level_m), default=None)
        plan.name = storey.name if storey else ""
    if not plans:
        return None
    house = House(frame, plans, Fabric(building.parts), entrance_level_m(building))
    for part in building.parts:
        kind = PartKind.WINDOW if part.kind in WINDOWS else part.kind
        if part.box and kind in (PartKind.DOOR, PartKind.WINDOW, PartKind.COLUMN):
            own = house.plan_at(part.box.bottom)
            for plan in plans:
                if plan is own or own.level_m < plan.level_m < part.box.top - 1:
                    plan.parts.append((kind, _kept_free(kind, frame.rect(part.box))))
    return house


def _kept_free(kind: PartKind, rect: Rect) -> Rect:
    """A door or a window lies somewhere in the depth of its wall, and needs the floor on both sides."""
    if kind is PartKind.COLUMN:
        return rect
    x, y = (0.0, _BEFORE_OPENING_M) if rect[2] - rect[0] > rect[3] - rect[1] else (_BEFORE_OPENING_M, 0.0)
    return (*at(rect[0] - x, rect[1] - y), *at(rect[2] + x, rect[3] + y))


def _without_zones(rooms: list[Room]) -> list[Room]:
    """A flat or a floor may be a space too, which holds its rooms."""
    inner_points = shapely.STRtree([room.outline.representative_point() for room in rooms])
    held = [inner_points.query(room.outline, predicate="contains") for room in rooms]
    return [
        room
        for room, inside in zip(rooms, held, strict=True)
        if sum(rooms[i].outline.area < room.outline.area for i in inside) < 2
    ]


def _between_walls(building: Building, frame: Frame) -> Iterator[Room]:
    for level in sorted({storey.elevation_m for storey in building.storeys}):
        walls = [
            part.box
            for part in building.parts
            if part.box and part.kind is PartKind.WALL and part.box.bottom < level + 1 < part.box.top
        ]
        shapes = [frame.outline(shapely.MultiPoint(box.plan_corners).convex_hull) for box in walls]
        for hole in _holes(shapes):
            yield Room("", None, hole, round(level, 3), round(level + _USUAL_HEIGHT_M, 3))


def _holes(walls: Sequence[BaseGeometry]) -> Iterator[BaseGeometry]:
    closed = shapely.union_all([wall.buffer(0.01, join_style="mitre") for wall in walls])
    for part in shapely.get_parts(closed):
        for ring in part.interiors:
            if (hole := shapely.Polygon(ring).buffer(0.01, join_style="mitre")).area > 0.1:
                yield hole
