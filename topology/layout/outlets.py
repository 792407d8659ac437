"""Routes the drains from the feet of the stacks to their manholes, all on one side of the building."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ifcplumb.topology.geometry import direction, moved
from ifcplumb.topology.kinds import DeviceKind, System
from ifcplumb.topology.layout.drawing import Drawing
from ifcplumb.topology.layout.frame import HEADINGS, XY, along, left_of, step
from ifcplumb.topology.layout.plans import THICKEST_WALL_M, House
from ifcplumb.topology.layout.routing import Route, distances, route

_TO_MANHOLE_M = 3.0  # from the wall, by the guide
_ONE_OUTLET_M = 3.0  # stacks this near across the flow share an outlet
_LONGEST_M = 8.0  # 17.28 for DN50, the least of its lengths
_BETWEEN_CLEANOUTS_M = 10.0  # 17.24 allows 12 m for DN50
_VALVE_M = 0.2  # from the wall, before any cleanout
_FAR_M = 1000.0


@dataclass(frozen=True, slots=True)
class OutletRoute:
    manhole: XY
    wall: XY  # where it meets the inner face of the outer wall
    way: Route
    stacks: list[XY]

    def serving(self, stacks: Iterable[XY]) -> "OutletRoute":
        way = set()
        for point in (own := list(stacks)):
            while point in self.way:
                way.add(point)
                point = self.way[point]
        return replace(self, way={point: near for point, near in self.way.items() if point in way}, stacks=own)

    @property
    def longest_m(self) -> float:
        return max(distances(self.way).values(), default=0.0)

    @property
    def has_room_for_valve(self) -> bool:
        first = next(point for point, near in self.way.items() if near == self.manhole)
        return math.dist(first, self.wall) >= _VALVE_M + 0.5


def to_outside(house: House, point: XY, heading: XY) -> float:
    """The distance to the inner face of the last outer wall in that direction."""
    inside = shapely.LineString([point, step(point, heading, _FAR_M)]).intersection(house.footprint)
    reached = [along((x, y), heading) for x, y in shapely.get_coordinates(inside).tolist()]
    return max(reached, default=along(point, heading)) - along(point, heading)


def nearest_side(house: House, stacks: Sequence[XY]) -> XY:
    """A drain that runs beside an outer wall would undermine its footing, so such a length counts thrice."""
    footings = house.footprint.boundary.buffer(THICKEST_WALL_M)

    def cost(heading: XY) -> float:
        ways = [shapely.LineString([one, step(one, heading, to_outside(house, one, heading))]) for one in stacks]
        return round(sum(way.length + 2 * way.intersection(footings).length for way in ways), 2)

    return min(HEADINGS, key=cost)


def route_outlets(house: House, stacks: Sequence[XY], heading: XY) -> list[OutletRoute]:
    across = left_of(heading)
    rows: list[list[XY]] = []
    for stack in sorted(stacks, key=lambda stack: along(stack, across)):
        if rows and along(stack, across) - along(rows[-1][0], across) <= _ONE_OUTLET_M:
            rows[-1].append(stack)
        else:
            rows.append([stack])
    outlets = []
    for row in rows:
        first = max(row, key=lambda stack: along(stack, heading))
        wall = step(first, heading, to_outside(house, first, heading))
        manhole = step(wall, heading, THICKEST_WALL_M + _TO_MANHOLE_M)
        way = {first: manhole} | route(first, [stack for stack in row if stack != first], [])
        outlets.append(OutletRoute(manhole, wall, way, row))
    return outlets


def draw_outlet(
    drawing: Drawing, outlet: OutletRoute, highest_m: float, slope: float, has_valve: bool = False
) -> dict[XY, float]:
    """Returns the level of each stack's foot. No point of the outlet lies above `highest_m`."""
    lengths = distances(outlet.way)
    farthest = max(lengths.values())
    levels = {point: round(highest_m - slope * (farthest - length), 6) for point, length in lengths.items()}
    first = next(length for point, length in lengths.items() if outlet.way.get(point) == outlet.manhole)
    inside = THICKEST_WALL_M + _TO_MANHOLE_M + 0.5 if first > _LONGEST_M else first + _BETWEEN_CLEANOUTS_M
    stations = np.arange(inside, farthest, _BETWEEN_CLEANOUTS_M).tolist()
    for point, near in outlet.way.items():
        start, end, length = (*near, levels[near]), (*point, levels[point]), lengths[point] - lengths[near]
        own = [one - lengths[near] for one in stations if lengths[near] < one <= lengths[point] and length > 0.4]
        cleanouts = [moved(start, direction(start, end), min(max(one, 0.2), length - 0.2)) for one in own]
        drawing.devices |= dict.fromkeys(cleanouts, DeviceKind.CLEANOUT)
        points = [start, *cleanouts, end]
        if has_valve and near == outlet.manhole:
            points.insert(1, moved(start, direction(start, end), math.dist(near, outlet.wall) + _VALVE_M))
            drawing.devices[points[1]] = DeviceKind.VALVE
        drawing.run(System.WASTE, *points[:2], is_entry=near == outlet.manhole)
        drawing.run(System.WASTE, *points[1:])
    return {stack: levels[stack] for stack in outlet.stacks}
