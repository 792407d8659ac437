"""Lays out a separate fire system: its inlets and pumps, a main round the lowest floor, risers and valves."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcplumb.topology.geometry import Point
from ifcplumb.topology.kinds import DeviceKind, PartKind, System
from ifcplumb.topology.layout.drawing import Drawing
from ifcplumb.topology.layout.fire_risers import FireRiser, place_fire_risers
from ifcplumb.topology.layout.frame import XY, around, at, enclosing, middle, walk
from ifcplumb.topology.layout.inlet import Inlet, draw_fire_inlets, place_inlet, unit_levels
from ifcplumb.topology.layout.options import LayoutOptions
from ifcplumb.topology.layout.plans import House, Plan
from ifcplumb.topology.layout.schedule import Host, Opening
from ifcplumb.topology.model import Pipe
from ifcplumb.topology.network import Network

_OFFSETS_M = (1.0, 1.3, 0.8, 1.7, 2.2, 0.4)  # of the main from the outer walls
_UNDER_FLOOR_M = (0.7, 0.55, 0.4, 1.0, 0.85, 1.1, 1.2, 1.3, 1.45)
_CLEAR_M = 0.17
_RADIUS_M = 0.075  # of the widest main, and a little more
_HITS = {_CLEAR_M: 1, 0.09: 10}  # what it costs to pass another pipe this near, and so to touch it
_LEAST_PIPE_M = 0.25
_PAIRED_M = 0.3
_HOLE_MM = 150


@dataclass(frozen=True, slots=True)
class FireBrief:
    floors_m: tuple[float, ...]  # the levels that need valves; with none, every floor from the entrance up
    reach_m: float
    jets: int
    at_a_point: int
    valve_height_m: float
    most_on_dead_end: float
    options: LayoutOptions


@dataclass(frozen=True, slots=True)
class _Obstacles:
    """In the building's frame."""

    plans: list[BaseGeometry]
    levels: list[tuple[float, float]]

    def between(self, low: float, high: float) -> list[BaseGeometry]:
        return [
            plan for plan, (bottom, top) in zip(self.plans, self.levels, strict=True) if bottom < high and top > low
        ]


class FireLayout:
    """`main` is empty if no place was found for a riser, the inlet or the main."""

    def __init__(self, house: House, network: Network, brief: FireBrief) -> None:
        self.house, self.brief = house, brief
        plans = list(dict.fromkeys(map(house.plan_at, brief.floors_m)))
        plans = plans or [plan for plan in house.plans if plan.level_m >= house.entrance.level_m]
        index = house.plans.index(house.entrance)
        self.inlet_plan: Plan = house.plans[max(index - 1, 0)]
        pipes = (*network.building.pipes, *network.other_pipes)
        above, low = _obstacles(house, pipes, house.entrance.level_m + 2.0)
        fixtures = {house.frame.rect(box) for one in network.building.fixtures for box in one.boxes[:1]}
        standing = [
            *above,
            *low.between(house.entrance.level_m - 1.5, np.inf),
            *(shapely.box(*one) for one in fixtures),
        ]
        least = brief.at_a_point if brief.jets < 3 else max(2, -(-brief.jets // 2))
        self.risers: list[FireRiser] = place_fire_risers(plans, standing, brief.reach_m, brief.at_a_point, least)
        self.valves_on_a_floor = 1 if brief.jets <= min(len(self.risers), 2) else 2
        self.is_ring = self.valves_on_a_floor * sum(len(one.plans) for one in self.risers) > brief.most_on_dead_end
        self.inlet = self._place_inlet(low) if self.risers else None
        self.main: list[XY] = []
        self.stations: dict[XY, XY] = {}  # where each riser, and the inlet's unit, meets the main
        self.level_m = 0.0
        if self.inlet:
            self._route_main(self.inlet.uprights(System.COLD)[1], low)

    def _place_inlet(self, low: _Obstacles) -> Inlet | None:
        house, floor = self.house, self.inlet_plan.level_m
        feet = [shapely.box(*around(one.place, 0.3)) for one in self.risers]
        crowd = shapely.union_all([*feet, *shapely.buffer(low.between(floor, floor + 2.0), 0.25, quad_segs=1)])
        outdoors = [plan for plan in low.between(-np.inf, house.entrance.level_m) if not house.footprint.contains(plan)]
        side = self.brief.options.inlet_side
        centre = middle(enclosing([around(one.place, 0.0) for one in self.risers]))
        outward = house.frame.heading(side.vector) if side else None
        return place_inlet(
            house, self.inlet_plan, centre, shapely.union_all(outdoors), crowd, shapely.Polygon(), outward
        )

    def _route_main(self, unit: XY, low: _Obstacles) -> None:
        """At the distance from the walls and the level at which it meets least."""
        house, ends = self.house, [unit, *(one.place for one in self.risers)]
        columns = [shapely.box(*rect) for kind, rect in self.inlet_plan.parts if kind is PartKind.COLUMN]
        ways = [way for offset in _OFFSETS_M if (way := self._way(offset, ends))]
        best = None
        for (main, stations), depth in product(ways, _UNDER_FLOOR_M):
            level = round(house.entrance.level_m - depth, 3)
            lines = shapely.linestrings([*pairwise(main), *stations.items()])
            others = shapely.STRtree([*columns, *low.between(level - _RADIUS_M, level + _RADIUS_M)])
            hits = sum(price * others.query(lines, "dwithin", gap).shape[1] for gap, price in _HITS.items())
            # Each of its own uprights is touched by its own branch, and should be by nothing else.
            hits += 10 * (shapely.STRtree(lines).query(shapely.points(ends), "dwithin", _CLEAR_M).shape[1] - len(ends))
            if best is None or hits < best:
                best, self.main, self.stations, self.level_m = hits, main, stations, level
            if not hits:
                return

    def _way(self, offset_m: float, ends: list[XY]) -> tuple[list[XY], dict[XY, XY]] | None:
        """From the unit's station: the whole ring, or else all of it but the longest gap between two stations."""
        inner = self.house.footprint.buffer(-offset_m, join_style="mitre").simplify(0.3)
        parts = [part for part in shapely.get_parts(inner) if part.area]
        if not parts:
            return None
        ring = max(parts, key=lambda part: part.area).exterior
        marks = {ring.project(shapely.Point(corner)): at(*corner[:2]) for corner in ring.coords[:-1]}
        taken: dict[XY, float] = {}
        for end in ends:
            along = ring.project(shapely.Point(end))
            while any(min(gap := abs(along - other), ring.length - gap) < _LEAST_PIPE_M for other in marks):
                along = (along + _LEAST_PIPE_M) % ring.length
                if len(marks) * 2 * _LEAST_PIPE_M > ring.length:
                    return None
            taken[end], marks[along] = along, at(*ring.interpolate(along).coords[0][:2])
        stations = {end: marks[along] for end, along in taken.items()}
        if any(walk(end, station) < _LEAST_PIPE_M for end, station in stations.items()):
            return None
        order = sorted(taken.values())
        gaps = zip(order, [*order[1:], order[0] + ring.length], strict=True)
        last, first = (taken[ends[0]],) * 2 if self.is_ring else max(gaps, key=lambda gap: gap[1] - gap[0])
        first %= ring.length
        span = ring.length if self.is_ring else (last - first) % ring.length
        onward = sorted(
            (round((along - first) % ring.length, 6) % round(ring.length, 6), place) for along, place in marks.items()
        )
        main = [place for along, place in onward if along <= span + 1e-6]
        return [*main, *main[: self.is_ring]], stations

    def draw(self, has_pumps: bool, ground_m: float, frost_m: float) -> Drawing:
        assert self.inlet
        drawing, level = Drawing(), self.level_m
        levels = (*unit_levels(self.inlet_plan, ground_m, frost_m), level)
        draw_fire_inlets(drawing, self.inlet, levels, self.is_ring, has_pumps)
        legs = list(pairwise(self.main))
        for number, (a, b) in enumerate(legs):
            # 10.5: either half of a ring can be shut.
            valves = [DeviceKind.VALVE] * (self.is_ring and number in (0, len(legs) // 2, len(legs) - 1))
            drawing.run_through(System.FIRE, (*a, level), (*b, level), *valves)
        for end, station in self.stations.items():
            drawing.run(System.FIRE, (*station, level), (*end, level))
        for riser in self.risers:
            heights = sorted(
                round(plan.level_m + self.brief.valve_height_m - _PAIRED_M * number, 3)
                for plan in riser.plans
                for number in range(self.valves_on_a_floor)
            )
            for low, high in pairwise([level, *heights]):
                drawing.run_through(
                    System.FIRE, (*riser.place, low), (*riser.place, high), *[DeviceKind.VALVE] * (low == level)
                )
                drawing.run(System.FIRE, (*riser.place, high), (*riser.valve, high))
                drawing.devices[*riser.valve, high] = DeviceKind.FIRE_VALVE
        return drawing

    @property
    def openings(self) -> Iterator[Opening]:
        for riser in self.risers:
            for plan in (one for one in self.house.plans if self.level_m < one.level_m <= riser.plans[-1].level_m):
                point = self.house.frame.world((*riser.place, plan.level_m))
                yield Opening(Host.SLAB, plan.name, (System.FIRE,), _HOLE_MM, _HOLE_MM, None, point)


def _obstacles(house: House, pipes: Sequence[Pipe], below_m: float) -> tuple[list[shapely.LineString], _Obstacles]:
    """The pipes above a level, each line of the plan once; and those below it, with the beams, and their levels."""
    frame, low = house.frame, _Obstacles([], [])
    above: set[tuple[float, ...]] = set()

    def line(a: Point | XY, b: Point | XY) -> shapely.LineString:
        start, end = frame.local(*a[:2]), frame.local(*b[:2])
        return shapely.LineString([start, end if end != start else (start[0] + 0.001, start[1])])

    for pipe in pipes:
        for a, b in pairwise(pipe.path):
            if min(a[2], b[2]) < below_m:
                radius = pipe.diameters.rough / 2000
                low.plans.append(line(a, b))
                low.levels.append((min(a[2], b[2]) - radius, max(a[2], b[2]) + radius))
            else:
                above.add((round(a[0], 2), round(a[1], 2), round(b[0], 2), round(b[1], 2)))
    for part in house.fabric.of_kind(PartKind.BEAM):
        if part.box and part.box.bottom < below_m:
            low.plans.append(shapely.box(*frame.rect(part.box)))
            low.levels.append((part.box.bottom, part.box.top))
    return [line((x0, y0), (x1, y1)) for x0, y0, x1, y1 in sorted(above)], low
