"""How large a building is: its floors, height, volume and corridors."""

import math
from collections import defaultdict
from functools import cached_property

import shapely
from shapely.geometry.base import BaseGeometry

from ifcplumb.topology.kinds import RoomKind
from ifcplumb.topology.model import Building, Space
from ifcplumb.topology.surroundings.site import Site

_NOT_INDOORS = (RoomKind.BALCONY, RoomKind.OUTDOOR, RoomKind.CHANNEL)
_NOT_USED = (*_NOT_INDOORS, RoomKind.SERVICE, RoomKind.GARAGE, RoomKind.SHAFT)
_OUTER_WALL_M = 0.4
_NO_WALL_M = 0.01
_SLAB_M = 0.3
_USUAL_STOREY_M = 3.0
_GROSS_TO_NET = 1.2
_HALL_M2 = 20.0
_MOST_OUTLINES = 5000


class Bulk:
    def __init__(self, building: Building, site: Site) -> None:
        self._building, self._site = building, site
        self._entrance = site.floor_number(site.entrance_m)

    @cached_property
    def _spaces(self) -> dict[int, list[Space]]:
        """By the number of their floor, the entrance being 1."""
        floors = defaultdict(list)
        for space in self._building.spaces:
            level = space.bottom_m if space.outline or not space.storey else space.storey.elevation_m
            if space.kind not in _NOT_INDOORS:
                floors[self._site.floor_number(level + 0.3) - self._entrance + 1].append(space)
        return dict(sorted(floors.items()))

    @cached_property
    def used_floors(self) -> dict[int, list[Space]]:
        """Those above the ground that are more than plant rooms and the head of a stair, with their rooms."""
        floors = {n: [one for one in own if one.kind not in _NOT_USED] for n, own in self._spaces.items() if n > 0}
        areas = {n: sum(one.area_m2 or 0.0 for one in own) for n, own in floors.items()}
        least = max(areas.values(), default=0.0) / 10
        return {
            n: own
            for n, own in floors.items()
            if areas[n] >= least and any(one.kind is not RoomKind.CORRIDOR for one in own)
        }

    @cached_property
    def storeys(self) -> int:
        return max(self._site.storeys_above_ground, *self.used_floors, 0)

    @cached_property
    def height_m(self) -> float:
        """From the ground to the ceiling of the highest storey."""
        site = self._site
        if self.storeys in self.used_floors and (
            shaped := [one for one in self.used_floors[self.storeys] if one.outline]
        ):
            return sorted(one.top_m for one in shaped)[len(shaped) // 2] - site.ground_m
        levels = [one.elevation_m for one in self._building.storeys]
        top = [level for level in levels if site.floor_number(level) - self._entrance + 1 == self.storeys]
        floor = min(top, default=site.entrance_m + (self.storeys - 1) * _USUAL_STOREY_M)
        return floor + _USUAL_STOREY_M - _SLAB_M - site.ground_m

    @cached_property
    def volume_m3(self) -> float | None:
        """To the outer faces, the basement included: by the rooms, or else by the walls of the ground floor."""
        shaped = [own for own in ([one for one in own if one.outline] for own in self._spaces.values()) if own]
        if len(shaped) >= self.storeys > 0:
            floors = [min(one.bottom_m for one in own) for own in shaped]
            ceilings = [*floors[1:], max(one.top_m for one in shaped[-1]) + _SLAB_M]
            return sum(_gross_m2(own) * (top - low) for own, low, top in zip(shaped, floors, ceilings, strict=True))
        if envelope := self._site.envelope:
            lowest = min((one.elevation_m for one in self._building.storeys), default=self._site.entrance_m)
            return envelope.outline.area * (self._site.ground_m + self.height_m + _SLAB_M - lowest)
        area = sum(one.area_m2 or 0.0 for own in self._spaces.values() for one in own)
        return area * _GROSS_TO_NET * _USUAL_STOREY_M if area and len(self._spaces) >= self.storeys else None

    @cached_property
    def corridor_length_m(self) -> float | None:
        """Of the longest corridor above the entrance floor. None if the rooms there are not drawn or not named.

        Table 1 asks for its whole length, so rooms that meet with no wall between them are one corridor.
        """
        lengths: list[float] = []
        for rooms in (own for n, own in self.used_floors.items() if n > 1):
            parts = [one.outline for one in rooms if one.outline and one.kind is RoomKind.CORRIDOR]
            joined = shapely.union_all(shapely.buffer(parts, _NO_WALL_M, join_style="mitre"))
            whole = shapely.get_parts(joined.buffer(-_NO_WALL_M, join_style="mitre"))
            lengths += (_length_m(one) for one in (*parts, *whole) if one.area)
        return max(lengths, default=None)

    @cached_property
    def tallest_hall_m(self) -> float:
        """Stairs and shafts aside, which run through the floors."""
        rooms = (one for own in self.used_floors.values() for one in own if one.kind is not RoomKind.CORRIDOR)
        halls = (one for one in rooms if one.outline and one.outline.area >= _HALL_M2)
        return max((one.top_m - one.bottom_m for one in halls), default=0.0)


def _gross_m2(spaces: list[Space]) -> float:
    if len(spaces) > _MOST_OUTLINES:
        return _GROSS_TO_NET * sum(one.outline.area for one in spaces if one.outline)
    return shapely.union_all(shapely.buffer([one.outline for one in spaces], _OUTER_WALL_M, join_style="mitre")).area


def _length_m(outline: BaseGeometry) -> float:
    """The long side of the rectangle with its area and perimeter, which is also that of a corridor with bends."""
    half = outline.length / 2
    return (half + math.sqrt(max(half**2 - 4 * outline.area, 0.0))) / 2
