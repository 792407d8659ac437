"""The water inlets outdoors: their depth, and where they and other water pipes cross the yard sewer."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ifcplumb.calc.context import Context
from ifcplumb.calc.drainage_results import WaterInlet
from ifcplumb.calc.yard.ground import Ground
from ifcplumb.topology.geometry import Point
from ifcplumb.topology.identity import PROPOSAL_FILE
from ifcplumb.topology.joining.ends import radius_m
from ifcplumb.topology.kinds import DESIGNATIONS, System
from ifcplumb.topology.model import Pipe
from ifcplumb.topology.surroundings.entries import Entry
from ifcplumb.topology.yard.plan import XY

_WATERS = (System.COLD, System.FIRE, System.HOT)


@dataclass(frozen=True, slots=True)
class WaterLine:
    """A straight length of axis."""

    name: str
    system: System
    start: Point
    end: Point
    radius_m: float


@dataclass(frozen=True, slots=True)
class Inlet:
    """`line` is as the guide lays it, on to the street: no shallower than required, and falling."""

    pipe: Pipe
    result: WaterInlet
    line: WaterLine

    @property
    def heading(self) -> XY:
        (x0, y0, _), (x1, y1, _) = self.line.start, self.line.end
        length = math.hypot(x1 - x0, y1 - y0)
        return (x1 - x0) / length, (y1 - y0) / length


def water_inlets(context: Context, ground: Ground, frost_m: float, to_street_m: float) -> list[Inlet]:
    limits, numbers, found = context.edition.limits, Counter[System](), []
    required, main_m = max(frost_m + limits.inlet_below_frost_m, limits.cover_m), context.design.yard.main_depth_m
    for entry in sorted(context.site.entries, key=lambda one: (round(one.far_end[0], 2), round(one.far_end[1], 2))):
        wall, far = _ends(entry)
        drawn = math.dist(wall[:2], far[:2])
        if entry.system not in _WATERS or drawn < 0.01:
            continue
        numbers[entry.system] += 1
        name, radius = f"{DESIGNATIONS[entry.system]}-{numbers[entry.system]}", radius_m(entry.pipe)
        length = max(to_street_m, drawn)
        x, y = (wall[i] + (far[i] - wall[i]) * length / drawn for i in (0, 1))
        here, there = ground.at([wall[:2], (x, y)])
        start = min(wall[2], here - required - radius)
        ends = start - limits.inlet_slope * length, there - max(required, main_m or 0.0) - radius
        end = min(*ends, wall[2] + (far[2] - wall[2]) * length / drawn)
        guid = None if entry.pipe.file == PROPOSAL_FILE else entry.pipe.guid
        depth, slope = here - wall[2] - radius, (start - end) / length
        result = WaterInlet(name, guid, entry.system, here, depth, required, slope, (wall[:2], (x, y)))
        found.append(Inlet(entry.pipe, result, WaterLine(name, entry.system, (*wall[:2], start), (x, y, end), radius)))
    return found


def _ends(entry: Entry) -> tuple[Point, Point]:
    """With no wall in the model, or a pipe that stops at it, the inner end of its first pipe stands for the wall."""
    inner = max(entry.pipe.path, key=lambda point: math.dist(point[:2], entry.far_end[:2]))
    is_outside = entry.at_wall and math.dist(entry.at_wall[:2], entry.far_end[:2]) > 0.1
    return entry.at_wall if entry.at_wall and is_outside else inner, entry.far_end


def drawn_water(context: Context, with_inlets: bool) -> Iterator[WaterLine]:
    site = context.site
    for pipe, (start, end) in zip(site.buried.pipes, site.buried.ends.tolist(), strict=True):
        system = context.network.system_of(pipe)
        if system in _WATERS and (with_inlets or pipe not in site.entry_pipes):
            yield WaterLine(DESIGNATIONS[system], system, tuple(start), tuple(end), radius_m(pipe))


def crossings(
    plans: Sequence[Sequence[XY]], lines: Sequence[WaterLine]
) -> Iterator[tuple[int, float, WaterLine, float]]:
    """The number of the plan, the distance along it, the pipe, and the level of that pipe's bottom."""
    if not plans or not lines:
        return
    sewers = np.array([shapely.LineString(plan) for plan in plans])
    waters = np.array([shapely.LineString([one.start[:2], one.end[:2]]) for one in lines])
    for i, j in sorted(shapely.STRtree(waters).query(sewers, predicate="intersects").T.tolist()):
        line = lines[j]
        for place in map(shapely.Point, shapely.get_coordinates(sewers[i].intersection(waters[j]))):
            axis = line.start[2] + (line.end[2] - line.start[2]) * waters[j].project(place, normalized=True)
            yield i, sewers[i].project(place), line, axis - line.radius_m
