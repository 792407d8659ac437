"""The room that a point is in, and where in it."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
import shapely

from ifcplumb.topology.geometry import Box, Point, dot
from ifcplumb.topology.kinds import PartKind, RoomKind
from ifcplumb.topology.model import Building, Space
from ifcplumb.topology.surroundings.fabric import Fabric, Layer
from ifcplumb.topology.surroundings.index import Bounds, BoxIndex, Floats, bounds_of

DEEPEST_FLOOR_M = 0.6
HIGHEST_VOID_M = 2.0  # over a suspended ceiling
THICKEST_WALL_M = 0.6
_ABOVE_HEAD_M = 1.8
_CEILING_BOARD_M = 0.06
_ATTIC_PITCH = 0.1
_AT_FACE_M = 0.03
_SCREED_M = 0.12
_USUAL_FLOOR_M = 0.3
_THINNEST_FLOOR_M = 0.2
_USUAL_VOID_M = 0.4


class Zone(StrEnum):
    ROOM = "room"
    CEILING = "ceiling"  # overhead, in the open or above a suspended ceiling
    FLOOR = "floor"
    WALL = "wall"


@dataclass(frozen=True, slots=True)
class Spot:
    space: Space
    zone: Zone


class Rooms:
    def __init__(self, building: Building, fabric: Fabric) -> None:
        self.spaces = [space for space in building.spaces if space.outline is not None]
        self._fabric, self._levels = fabric, sorted(storey.elevation_m for storey in building.storeys)
        self._outlines = np.array([space.outline for space in self.spaces], dtype=object)
        shapely.prepare(self._outlines)
        heights = np.array([(space.bottom_m, space.top_m) for space in self.spaces]).reshape(-1, 2, 1)
        self.bounds: Bounds = np.concatenate([shapely.bounds(self._outlines).reshape(-1, 2, 2), heights], axis=2)
        self._index = BoxIndex(self.bounds)

    def at(self, points: Sequence[Point]) -> list[Space | None]:
        around = self._around(np.array(points, dtype=float).reshape(-1, 3), 0.0, 0.05)
        return [_innermost(around[i]) for i in range(len(points))]

    def near(self, bounds: Bounds) -> list[tuple[int, Space]]:
        asked, met = self._index.pairs(bounds)
        return [(i, self.spaces[j]) for i, j in zip(asked.tolist(), met.tolist(), strict=True)]

    def spots(self, points: Floats) -> list[Spot | None]:
        around, layers = self._around(points, HIGHEST_VOID_M, DEEPEST_FLOOR_M), self._fabric.layers(points, 3.0)
        return [self._spot(z, around[i], layers[i]) for i, z in enumerate(points[:, 2].tolist())]

    def behind_walls(self, points: Floats) -> dict[int, list[Space]]:
        """For each point that is inside a wall, by its index, the rooms that this wall bounds there."""
        held = self._fabric.holding(points, PartKind.WALL)
        inside = list(held)
        bounds = bounds_of(points[inside][:, None], THICKEST_WALL_M)
        bounds[:, :, 2] = points[inside][:, 2:]
        asked, met = self._index.pairs(bounds)
        own = points[inside][asked]
        lines = shapely.shortest_line(self._outlines[met], shapely.points(own[:, :2]))
        faces = shapely.get_coordinates(lines)[::2]
        rooms = defaultdict(list)
        for i, j, (x, y), (*start, z) in zip(asked, met, faces, own.tolist(), strict=True):
            box = held[inside[i]].box
            if box and box.distance((x, y, z)) <= _AT_FACE_M and _is_across(box, (x - start[0], y - start[1], 0.0)):
                rooms[inside[i]].append(self.spaces[j])
        return rooms

    def _around(self, points: Floats, below_m: float, above_m: float) -> dict[int, list[Space]]:
        """The spaces whose outline holds each point, and that reach between these heights from it."""
        columns = bounds_of(points[:, None])
        columns[:, :, 2] += (-below_m, above_m)
        asked, met = self._index.pairs(columns)
        holds = shapely.contains_xy(self._outlines[met], points[asked, 0], points[asked, 1])
        around = defaultdict(list)
        for i, j in zip(asked[holds].tolist(), met[holds].tolist(), strict=True):
            around[i].append(self.spaces[j])
        return around

    def _spot(self, z: float, spaces: list[Space], layers: list[Layer]) -> Spot | None:
        layers = [one for one in layers if one.high_m - one.low_m > _CEILING_BOARD_M]
        if shafts := [
            one
            for one in spaces
            if one.kind is RoomKind.SHAFT and one.bottom_m - _USUAL_FLOOR_M <= z <= one.top_m + _USUAL_FLOOR_M
        ]:
            return Spot(shafts[0], Zone.ROOM)
        above = _innermost([space for space in spaces if space.bottom_m > z])
        if above:
            underside = [one.low_m for one in layers if -0.05 <= above.bottom_m - one.high_m <= DEEPEST_FLOOR_M]
            if z >= min(underside, default=above.bottom_m - _SCREED_M):
                return Spot(above, Zone.FLOOR)
        # A space may be drawn through the slab above it, or only up to a suspended ceiling.
        below = [
            space
            for space in spaces
            if space.bottom_m <= z and not any(space.bottom_m + 1 < one.low_m <= z for one in layers)
        ]
        room = _innermost([space for space in below if z <= space.top_m])
        room = room or _innermost([space for space in below if self._is_in_void(z, space, layers)])
        if room is None:
            return None
        overhead_m = room.bottom_m + min(_ABOVE_HEAD_M, 0.75 * (room.top_m - room.bottom_m))
        return Spot(room, Zone.CEILING if z > overhead_m else Zone.ROOM)

    def _is_in_void(self, z: float, space: Space, layers: list[Layer]) -> bool:
        if any(layer.low_m > z and layer.pitch < _ATTIC_PITCH for layer in layers):
            return True
        next_level = next((level for level in self._levels if level > space.bottom_m + _ABOVE_HEAD_M), None)
        return z < (space.top_m + _USUAL_VOID_M if next_level is None else next_level - _THINNEST_FLOOR_M)


def _is_across(wall: Box, offset: Point) -> bool:
    """Rather than along it, to a room whose corner it passes. A curved wall's box says nothing of that."""
    thin, long = sorted(
        sorted(wall.arms, key=lambda arm: abs(arm[2]) / math.hypot(*arm))[:2], key=lambda arm: dot(arm, arm)
    )
    return math.hypot(*thin) > THICKEST_WALL_M or abs(dot(offset, long)) <= _AT_FACE_M * math.hypot(*long)


def _innermost(spaces: Sequence[Space]) -> Space | None:
    """Of nested spaces, such as a flat and its bathroom, the smallest on the highest floor."""
    named_in = {space.file for space in spaces if space.kind}
    spaces = [one for one in spaces if one.kind or not named_in or one.file in named_in]  # not a copy with no name
    floor = max((space.bottom_m for space in spaces), default=0.0)
    return min(
        spaces,
        key=lambda one: (one.kind is not RoomKind.SHAFT, one.bottom_m < floor - 1, one.area_m2 or 0.0, one.guid),
        default=None,
    )
