"""The outline of the building where it stands on the ground."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcplumb.topology.kinds import COVERS, PartKind, RoomKind
from ifcplumb.topology.model import Building
from ifcplumb.topology.surroundings.fabric import Fabric, plan_of

THICKEST_OUTER_WALL_M = 0.8
FLOOR_ABOVE_GROUND_M = 0.15
_ONE_FLOOR_M = 1.5
_CLOSED_GAP_M = 0.3
_FREE_WALL_M = 0.45  # half the thickness of the thickest fence or retaining wall
_ON_WALL_M = 0.05
_LARGEST_UNDRAWN_ROOM_M2 = 40.0
_OUTSIDE = (RoomKind.BALCONY, RoomKind.CHANNEL, RoomKind.OUTDOOR)
_BASEMENT = re.compile(r"подвал|цокол|подполь|basement|cellar|keller|untergescho|sous.sol|s[oó]tano|subsolo", re.I)
_BASEMENT_WINDOW_M = 0.9


def entrance_level_m(building: Building) -> float:
    """Of the floor at about zero; in a model at its true height, of the lowest with windows, or else with fixtures."""
    storeys = [one for one in building.storeys if not _BASEMENT.search(one.name)] or building.storeys
    levels = sorted(storey.elevation_m for storey in storeys) or [0.0]
    nearest = min(levels, key=abs)
    if abs(nearest) <= _ONE_FLOOR_M:
        return nearest
    windows = [part.box for part in building.parts if part.kind is PartKind.WINDOW and part.box]
    heights = [box.bottom for box in windows if box.top - box.bottom > _BASEMENT_WINDOW_M]
    heights = heights or [point[2] for fixture in building.fixtures if (point := fixture.position)]
    lowest = min(heights, default=levels[0])
    return max((level for level in levels if level <= lowest + 0.1), default=levels[0])


@dataclass(frozen=True, slots=True)
class Envelope:
    outline: BaseGeometry
    walls: BaseGeometry

    @property
    def rings(self) -> tuple[tuple[tuple[float, float], ...], ...]:
        return tuple(
            tuple((x, y) for x, y in ring.coords) for ring in shapely.get_rings(shapely.get_parts(self.outline))
        )

    def to_outer_face(self, shape: BaseGeometry) -> tuple[float, bool]:
        """The distance to the outline, and whether a wall stands there. With rooms alone it is to the inner face."""
        line = shapely.shortest_line(self.outline, shape)
        return line.length, not self.walls.is_empty and self.walls.distance(shapely.get_point(line, 0)) <= _ON_WALL_M


@np.errstate(all="ignore")  # GEOS divides by zero at a mitre of no angle, and recovers
def envelope_of(building: Building, fabric: Fabric, entrance_m: float) -> Envelope | None:
    """None if neither walls nor spaces enclose anything."""
    top = entrance_m + 1.0
    parts = [part for part in fabric.of_kind(PartKind.WALL) if part.box and part.box.bottom < top]
    walls = shapely.union_all([plan_of(part) for part in parts])
    rooms = [
        space.outline
        for space in building.spaces
        if space.outline and space.bottom_m < top and space.kind not in _OUTSIDE
    ]
    closed = shapely.union_all(shapely.buffer([walls, *rooms], _CLOSED_GAP_M, join_style="mitre"))
    holes = shapely.get_parts(
        shapely.union_all(
            [shapely.Polygon(part.exterior) for part in shapely.get_parts(closed) if part.area]
        ).difference(closed)
    )
    filled = shapely.union_all(
        [closed, *_indoors([hole for hole in holes if hole.area], fabric, bool(rooms), entrance_m)]
    )
    core = filled.buffer(-_CLOSED_GAP_M - _FREE_WALL_M, join_style="mitre")
    if core.is_empty:
        return None
    outline = core.buffer(_FREE_WALL_M, join_style="mitre")
    shapely.prepare(outline)
    return Envelope(outline, walls)


def _indoors(
    holes: list[shapely.Polygon], fabric: Fabric, has_rooms: bool, entrance_m: float
) -> Iterator[shapely.Polygon]:
    """Of the areas that walls enclose and no space fills, those that are not a courtyard or a fenced plot."""
    points = np.array([(*hole.representative_point().coords[0], entrance_m) for hole in holes]).reshape(-1, 3)
    layers, has_covers = fabric.layers(points), bool(fabric.of_kind(*COVERS))
    for i, hole in enumerate(holes):
        holds_building = any(shapely.Polygon(ring).area > _LARGEST_UNDRAWN_ROOM_M2 for ring in hole.interiors)
        is_room = not holds_building and (hole.area <= _LARGEST_UNDRAWN_ROOM_M2 or not (has_rooms or has_covers))
        if is_room or any(layer.high_m > entrance_m + 1 or not holds_building for layer in layers[i]):
            yield hole
