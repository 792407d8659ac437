"""Finds the room of each fixture by geometry: exporters put fixtures in the storey."""

from collections.abc import Sequence
from dataclasses import replace

import shapely

from ifcplumb.topology.model import Fixture, Space

_INTO_WALL_M = 0.15
_INTO_FLOOR_M = 0.2


def place_in_rooms(fixtures: Sequence[Fixture], spaces: Sequence[Space]) -> list[Fixture]:
    shaped = [space for space in spaces if space.outline is not None]
    sought = [(fixture, point) for fixture in fixtures if fixture.space is None and (point := fixture.position)]
    if not shaped or not sought:
        return list(fixtures)
    outlines = shapely.STRtree([space.outline for space in shaped if space.outline is not None])
    points = [shapely.Point(point[:2]) for _, point in sought]
    best: dict[Fixture, tuple[tuple[float, ...], Space]] = {}
    for i, j in outlines.query(points, predicate="dwithin", distance=_INTO_WALL_M).T.tolist():
        (fixture, (_, _, z)), space = sought[i], shaped[j]
        if space.bottom_m - _INTO_FLOOR_M <= z <= space.top_m:
            # Of nested spaces (a flat and its bathroom) the smallest is the room.
            outside = round(points[i].distance(space.outline), 3)
            rank = (outside, max(space.bottom_m - z, 0.0), round(space.area_m2 or 0.0, 3), -space.bottom_m)
            if fixture not in best or rank < best[fixture][0]:
                best[fixture] = rank, space
    return [replace(fixture, space=best[fixture][1]) if fixture in best else fixture for fixture in fixtures]
