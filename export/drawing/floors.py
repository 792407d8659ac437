"""Sorts the building into the floors that get a plan."""

import math
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from ifcplumb.export.drawing.piping import Length, Piping
from ifcplumb.topology.geometry import Point
from ifcplumb.topology.kinds import WINDOWS, PartKind
from ifcplumb.topology.model import Building, Fixture, Part, Space, Storey

CUT_M = 1.2  # above the floor
_LOWEST_STOREY_M = 2.0
_BELOW_FLOOR_M = 0.1
_SUNK_M = 1.0  # a storey's own drains may hang this far under it
_TALL_M = 2.0
_DRAWN_PARTS = (PartKind.WALL, PartKind.COLUMN, PartKind.DOOR, *WINDOWS)


@dataclass(slots=True, eq=False)
class Floor:
    storey: Storey | None
    level_m: float
    spaces: list[Space] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)
    fixtures: list[Fixture] = field(default_factory=list)
    lengths: list[Length] = field(default_factory=list)
    uprights: dict[object, tuple[Length, Point]] = field(default_factory=dict)  # by riser, or by pipe


def main_storeys(building: Building) -> dict[str, list[Storey]]:
    """Of each building. Files name one storey differently, and give landings and ceilings a level too."""
    weights = Counter([*(space.storey for space in building.spaces), *(one.storey for one in building.fixtures)])
    kept: dict[str, list[Storey]] = defaultdict(list)
    for storey in sorted(building.storeys, key=lambda storey: (-weights[storey], storey.elevation_m)):
        if all(abs(storey.elevation_m - other.elevation_m) >= _LOWEST_STOREY_M for other in kept[storey.building]):
            kept[storey.building].append(storey)
    return {name: sorted(kept[name], key=lambda storey: storey.elevation_m) for name in sorted(kept)}


class _Floors:
    def __init__(self, building: Building) -> None:
        self.of_building = {
            name: [Floor(storey, storey.elevation_m) for storey in storeys]
            for name, storeys in main_storeys(building).items()
        } or {"": [Floor(None, min((space.bottom_m for space in building.spaces), default=0.0))]}
        self._levels = {name: [floor.level_m for floor in floors] for name, floors in self.of_building.items()}
        self._first = next(iter(self.of_building))

    def _building_of(self, storey: Storey | None) -> str:
        return storey.building if storey and storey.building in self._levels else self._first

    def between(self, storey: Storey | None, low_m: float, high_m: float) -> list[Floor]:
        name = self._building_of(storey)
        first, last = (max(bisect_right(self._levels[name], z + _BELOW_FLOOR_M), 1) for z in (low_m, high_m))
        return self.of_building[name][first - 1 : max(first, last)]

    def at(self, storey: Storey | None, level_m: float) -> Floor:
        level_m = storey.elevation_m if storey and 0 < storey.elevation_m - level_m < _SUNK_M else level_m
        name = self._building_of(storey)
        return self.of_building[name][max(bisect_right(self._levels[name], level_m + _BELOW_FLOOR_M), 1) - 1]


def floors_of(piping: Piping) -> list[Floor]:
    """Those that have plumbing."""
    building = piping.network.building
    floors = _Floors(building)
    for space in building.spaces:
        if space.outline:
            floors.at(space.storey, space.bottom_m + 0.5).spaces.append(space)
    for fixture in building.fixtures:
        if fixture.boxes:
            floors.at(fixture.storey, fixture.boxes[0].centre[2]).fixtures.append(fixture)
    for length in piping.lengths.values():
        heights, storey = [point[2] for point in length.path], length.pipe.storey
        low, high = min(heights), max(heights)
        is_upright = math.dist(length.path[0][:2], length.path[-1][:2]) < 0.2 * (high - low)
        if not (length.riser and is_upright):
            floors.at(storey, low if high - low > _TALL_M else (low + high) / 2).lengths.append(length)
        if length.riser or (is_upright and high - low > _TALL_M):
            for floor in floors.between(storey, low, high - 2 * _BELOW_FLOOR_M):
                _add_upright(floor, length)
    kept = [
        floor
        for own in floors.of_building.values()
        for floor in own
        if floor.fixtures or floor.lengths or (floor.uprights and floor.spaces)
    ]
    kept = kept or [floor for own in floors.of_building.values() for floor in own if floor.uprights]
    for floor, part in _cut_parts(building, kept):
        floor.parts.append(part)
    return kept


def _add_upright(floor: Floor, length: Length) -> None:
    """A riser that steps aside is shown where it is nearest to the plane of the cut."""

    def off_cut(one: Length) -> float:
        ends = one.path[0][2], one.path[-1][2]
        return max(min(ends) - floor.level_m - CUT_M, floor.level_m + CUT_M - max(ends))

    key = length.riser or length
    if key not in floor.uprights or off_cut(length) < off_cut(floor.uprights[key][0]):
        floor.uprights[key] = length, max(length.path, key=lambda point: point[2])


def _cut_parts(building: Building, floors: list[Floor]) -> Iterator[tuple[Floor, Part]]:
    floors = sorted(floors, key=lambda floor: floor.level_m)
    cuts = [floor.level_m + CUT_M for floor in floors]
    for part in building.parts:
        if part.kind in _DRAWN_PARTS and part.box:
            bottom = part.box.bottom
            for floor in floors[bisect_right(cuts, bottom) : bisect_right(cuts, 2 * part.box.centre[2] - bottom)]:
                yield floor, part
