"""What a layout asks of the builder: shafts, and openings in slabs and walls."""

import math
from collections.abc import Iterator, Mapping
from itertools import pairwise

import shapely

from ifcplumb.topology.kinds import RoomKind, System
from ifcplumb.topology.layout.designer import Layout
from ifcplumb.topology.layout.drawing import Line
from ifcplumb.topology.layout.frame import XY, around, enclosing, grown, middle
from ifcplumb.topology.layout.plans import THICKEST_WALL_M, Plan
from ifcplumb.topology.layout.schedule import Host, Opening, Shaft

_AROUND_PIPE_MM = 50
_AROUND_RISER_M = 0.035
_AROUND_ENTRY_MM = 200  # 9.7


def _module(millimetres: float) -> int:
    return math.ceil(round(millimetres / 50, 3)) * 50


def builders_work(layout: Layout, outer_mm: Mapping[Line, float]) -> tuple[list[Shaft], list[Opening]]:
    house, shafts, openings = layout.house, [], list[Opening]()
    uprights: dict[XY, list[Line]] = {}
    for line, diameter in outer_mm.items():
        if line.start[:2] == line.end[:2]:
            uprights.setdefault(line.start[:2], []).append(line)
        else:
            openings += _through_walls(layout, line, diameter)
    for number, column in enumerate(layout.columns, 1):
        lines = [line for point in layout.risers_of(column).values() for line in uprights.get(point, ())]
        if not lines:
            continue
        systems, width, depth, centre = _around(lines, outer_mm, column.is_along_x)
        plans = [plan for plan in house.plans if any(_passes(line, plan.level_m + 1) for line in lines)]
        rooms = [room for plan in plans if (room := plan.room_at(centre)) and room.kind is RoomKind.SHAFT]
        point = house.frame.world((*centre, column.groups[0].floor_m))
        names = tuple(plan.name for plan in plans or [column.groups[0].plan])
        shafts.append(Shaft(str(number), systems, width, depth, names, rooms[0].name if rooms else None, point))
        floors = [(Host.SLAB, plan.name, plan.level_m) for plan in house.plans]
        for host, storey, level in (*floors, (Host.ROOF, names[-1], house.roof_m(column.risers[System.WASTE]))):
            if passing := [line for line in lines if _passes(line, level - 0.1)]:
                systems, width, depth, centre = _around(passing, outer_mm, column.is_along_x)
                point = house.frame.world((*centre, level))
                openings.append(Opening(host, storey, systems, width, depth, str(number), point))
    in_shafts = {point for column in layout.columns for point in column.risers.values()}
    for place, lines in uprights.items():
        plan = house.plan_at(max(lines[0].start[2], lines[0].end[2]))
        if place not in in_shafts and (passing := [line for line in lines if _passes(line, plan.level_m - 0.1)]):
            for line in passing:
                size, point = _module(outer_mm[line] + _AROUND_PIPE_MM), house.frame.world((*place, plan.level_m))
                openings.append(Opening(Host.SLAB, plan.name, (line.system,), size, size, None, point))
    return shafts, sorted(openings, key=lambda one: (round(one.point[2], 2), one.host, one.point))


def _passes(line: Line, level_m: float) -> bool:
    return min(line.start[2], line.end[2]) <= level_m < max(line.start[2], line.end[2])


def _around(
    lines: list[Line], outer_mm: Mapping[Line, float], is_along_x: bool
) -> tuple[tuple[System, ...], int, int, XY]:
    rect = grown(enclosing([around(line.start[:2], outer_mm[line] / 2000) for line in lines]), _AROUND_RISER_M)
    sides = _module((rect[2] - rect[0]) * 1000), _module((rect[3] - rect[1]) * 1000)
    width, depth = sides if is_along_x else sides[::-1]
    return tuple(sorted({line.system for line in lines})), width, depth, middle(rect)


def _through_walls(layout: Layout, line: Line, outer_mm: float) -> Iterator[Opening]:
    house, z = layout.house, (line.start[2] + line.end[2]) / 2
    plan, path = house.plan_at(z - 0.35), shapely.LineString([line.start[:2], line.end[:2]])
    if line.is_entry:
        size = _module(outer_mm + 2 * _AROUND_ENTRY_MM)
        for x, y in shapely.get_coordinates(path.intersection(house.footprint.boundary)).tolist()[:1]:
            level = line.start[2] + (line.end[2] - line.start[2]) * math.dist(line.start[:2], (x, y)) / path.length
            yield Opening(
                Host.OUTER_WALL, plan.name, (line.system,), size, size, None, house.frame.world((x, y, level))
            )
    elif z >= plan.level_m:
        size = _module(outer_mm + _AROUND_PIPE_MM)
        for place in _crossings(plan, path):
            yield Opening(Host.WALL, plan.name, (line.system,), size, size, None, house.frame.world((*place, z)))


def _crossings(plan: Plan, path: shapely.LineString) -> Iterator[XY]:
    """The middle of each wall between two rooms that the path goes through."""
    rooms = plan.rooms_in(path.bounds)
    if len(rooms) < 2:
        return
    spans = sorted(
        sorted(path.project(shapely.Point(part.coords[i])) for i in (0, -1))
        for room in rooms
        for part in shapely.get_parts(path.intersection(room.outline))
        if part.length
    )
    for (_, left), (entered, _) in pairwise(spans):
        if (0.01 if plan.is_drawn_to_faces else -0.01) < entered - left <= 2 * THICKEST_WALL_M:
            spot = path.interpolate((left + entered) / 2)
            yield spot.x, spot.y
