"""The ground over a yard sewer: a manhole's own level, else the terrain's, else level ground."""

import math
from collections.abc import Sequence

import shapely

from ifcplumb.calc.context import Context
from ifcplumb.calc.drainage_results import GroundPoint
from ifcplumb.topology.yard.plan import XY, Manhole, Reach, Yard

_PITCH_M = 2.0
_OFF_LINE_M = 0.03


class Ground:
    def __init__(self, context: Context) -> None:
        self._site, self._is_stated = context.site, context.design.ground_m is not None
        self.guessed: set[Manhole] = set()

    def _terrain(self, places: Sequence[XY]) -> list[float | None]:
        return [None] * len(places) if self._is_stated else self._site.terrain.levels_m(places)

    def at(self, places: Sequence[XY]) -> list[float]:
        return [self._site.ground_m if level is None else level for level in self._terrain(places)]

    def of_manholes(self, yard: Yard) -> dict[Manhole, float]:
        """Where nothing gives a level, the ground is as at the nearest manhole that has one."""
        manholes = yard.manholes
        found = zip(manholes, self._terrain([one.place for one in manholes]), strict=True)
        known = {
            one: own for one, level in found if (own := level if one.ground_m is None else one.ground_m) is not None
        }
        levels = dict(known)
        for one in (one for one in manholes if one not in known):
            near = min(known, key=lambda other: math.dist(other.place, one.place), default=None)
            levels[one] = self._site.ground_m if near is None or self._is_stated else known[near]
            self.guessed.update([] if self._is_stated else [one])
        return levels

    def along(self, reach: Reach, levels: dict[Manhole, float]) -> tuple[GroundPoint, ...]:
        """Its two ends, and between them the points at which the terrain bends."""
        length = reach.length_m
        points = [(0.0, levels[reach.start]), (length, levels[reach.end])]
        if self._site.terrain.is_there and not self._is_stated and length > _PITCH_M:
            count = math.ceil(length / _PITCH_M)
            distances = [length * number / count for number in range(1, count)]
            places = shapely.get_coordinates(shapely.line_interpolate_point(shapely.LineString(reach.plan), distances))
            found = zip(distances, self._terrain([(x, y) for x, y in places.tolist()]), strict=True)
            points[1:1] = [(distance, level) for distance, level in found if level is not None]
            points = [(x, y) for x, y, *_ in shapely.LineString(points).simplify(_OFF_LINE_M).coords]
        return tuple(GroundPoint(*point) for point in points)
