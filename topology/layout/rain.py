"""Lays out internal roof drains. Each has a riser and an outlet of its own, and a suspended pipe where it needs one."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from ifcplumb.topology.geometry import Point, direction, moved
from ifcplumb.topology.kinds import WINDOWS, DeviceKind, PartKind, RoomKind, System
from ifcplumb.topology.layout.designer import ground_and_frost_m
from ifcplumb.topology.layout.drawing import Drawing
from ifcplumb.topology.layout.fire_risers import along_walls
from ifcplumb.topology.layout.frame import HEADINGS, XY, at, heading_of, left_of, step, walk
from ifcplumb.topology.layout.inlet import FROM_FROST_M, LEAST_DEPTH_M
from ifcplumb.topology.layout.options import LayoutOptions
from ifcplumb.topology.layout.outlets import to_outside
from ifcplumb.topology.layout.plans import THICKEST_WALL_M, House, Plan, Room
from ifcplumb.topology.layout.rain_drains import centres, grid_in
from ifcplumb.topology.layout.schedule import Host, Opening
from ifcplumb.topology.network import Network
from ifcplumb.topology.rain.roof import RoofLevel
from ifcplumb.topology.surroundings.index import Floats
from ifcplumb.topology.surroundings.site import Site

OUTLET_SLOPE = 0.02
_HUNG_SLOPE = 0.02  # more than the least, so that the pipe is no wider than its riser
# In metres of pipe. No other room takes a rain pipe (17.10), and a lobby only an upright one.
_ROOM_PRICES: dict[RoomKind | None, float] = {
    **dict.fromkeys((RoomKind.SHAFT, RoomKind.CORRIDOR, RoomKind.CHANNEL), 0.0),
    RoomKind.SERVICE: 1.0,
    RoomKind.LOBBY: 3.0,
    RoomKind.TOILET: 6.0,
    RoomKind.BATHROOM: 10.0,
    None: 15.0,
}
_LEAST_COMMON_M2 = 12.0  # a smaller hall is a flat's own
_FLATS_HALL, _NO_ROOM = 6.0, 15.0
_CLEAR_M = 0.2  # from the axis to whatever is in the way
_MORE_INSET_M = 0.05  # a rain riser is wider than a fire riser
_FROM_EDGE_M = 1.2
_APART_M = 1.5
_FROM_OUTLET_M = 1.0
_TO_MANHOLE_M, _TO_GUTTER_M = 3.0, 0.5
_OVER_GROUND_M = 0.3
_UNDER_CEILING_M = (0.35, 0.6, 0.85)
_DEEPER_M = (0.0, 0.35, 0.7, 1.1, 1.5)
_CLEANOUT_OVER_FLOOR_M = 1.0
_MOST_TRIED = 60
_HOLE_MM = 250
_BULKY = (DeviceKind.TANK, DeviceKind.VESSEL, DeviceKind.HEATER, DeviceKind.PUMP, DeviceKind.FIRE_VALVE)


@dataclass(frozen=True, slots=True)
class RainBrief:
    from_inlet_m: float
    between_cleanouts_m: float
    is_open: bool
    options: LayoutOptions


@dataclass(frozen=True, slots=True)
class Downpipe:
    hung: tuple[Point, ...]  # from the drain on the roof to the top of the riser
    foot: Point
    end: XY  # of the outlet
    wall: XY


class _Obstacles:
    """Shapes in plan, each between two levels."""

    def __init__(self, shapes: Sequence[BaseGeometry], levels: Sequence[tuple[float, float]]) -> None:
        self._index, self._levels = shapely.STRtree(shapes), np.array(levels).reshape(-1, 2)

    def meeting(self, shapes: Sequence[BaseGeometry] | NDArray[np.object_], low: float, high: float) -> list[int]:
        asked, met = self._index.query(np.array(shapes, dtype=object), "dwithin", _CLEAR_M)
        is_met = (self._levels[met, 0] < high + _CLEAR_M) & (self._levels[met, 1] > low - _CLEAR_M)
        return list(asked[is_met])


class RainLayout:
    def __init__(self, house: House, network: Network, site: Site, brief: RainBrief) -> None:
        self.house, self.brief, frame = house, brief, house.frame
        ground_m, frost_m = ground_and_frost_m(house, brief.options)
        buried_m = min(ground_m - max(frost_m - FROM_FROST_M, LEAST_DEPTH_M), house.entrance.level_m - 0.6)
        self._outlet_m = ground_m + _OVER_GROUND_M if brief.is_open else buried_m
        self._obstacles = _obstacles(house, network)
        kept_free = [
            frame.outline(line).buffer(_FROM_OUTLET_M if entry.is_outlet else brief.from_inlet_m + _CLEAR_M + 0.1)
            for entry in site.entries
            for line in entry.lines.values()
        ]
        self._kept_free = shapely.union_all(kept_free)
        self._barred = {
            plan: shapely.STRtree([room.outline for room in plan.rooms if _bars_lying(room)]) for plan in house.plans
        }
        self._spots: dict[RoofLevel, tuple[list[XY], Floats, Floats, Floats]] = {}

    def downpipes(self, roof: RoofLevel, count: int, others: Sequence[Downpipe]) -> list[Downpipe]:
        """Fewer than `count` where no way was found."""
        if roof not in self._spots:
            self._spots[roof] = *self._riser_spots(roof), *self._drain_spots(roof)
        found = list(others)
        for centre in centres(self.house.frame.outline(roof.outline), count):
            if one := self._downpipe(roof, centre, found):
                found.append(one)
        return found[len(others) :]

    def _under(self, roof: RoofLevel) -> list[Plan]:
        plans = [plan for plan in self.house.plans if plan.level_m < roof.level_m - 1.0]
        return plans[max(self.house.plans.index(self.house.entrance) - 1, 0) :]

    def _riser_spots(self, roof: RoofLevel) -> tuple[list[XY], Floats]:
        """By the walls of rooms that may hold one on every floor, each with its price."""
        plans, outline = self._under(roof), self.house.frame.outline(roof.outline)
        rooms = {one.outline.bounds: one for plan in plans for one in plan.rooms if one.kind in _ROOM_PRICES}.values()
        spots = [
            step(place, left_of(heading_of(place, on)), _MORE_INSET_M)
            for room in rooms
            for place, on in along_walls(room)
        ]
        spots += [at(*room.outline.representative_point().coords[0]) for room in rooms if room.kind is RoomKind.SHAFT]
        spots = [one for one in dict.fromkeys(spots) if shapely.contains_xy(outline, *one)]
        if not spots:
            return [], np.empty(0)
        points = np.asarray(shapely.points(np.array(spots)))
        prices = np.mean([_prices(plan, points) for plan in plans], axis=0)
        prices[self._obstacles.meeting(points, self._outlet_m + 2 * _CLEAR_M, roof.level_m - 2 * _CLEAR_M)] = np.inf
        prices[~shapely.contains(self.house.footprint, points) | shapely.intersects(self._kept_free, points)] = np.inf
        return [spots[i] for i in np.flatnonzero(np.isfinite(prices))], prices[np.isfinite(prices)]

    def _drain_spots(self, roof: RoofLevel) -> tuple[Floats, Floats]:
        """Over rooms that may hold a lying pipe, and away from the roof's edge."""
        plans = self._under(roof)
        if not plans:
            return np.empty((0, 2)), np.empty(0)
        outline = self.house.frame.outline(roof.outline)
        inner = outline.buffer(-_FROM_EDGE_M)
        rooms = [one.outline.buffer(-0.3) for one in plans[-1].rooms if not _bars_lying(one)]
        places = grid_in(shapely.union_all(rooms).intersection(inner), 0.4, 4000)
        if not len(places):
            return places, np.empty(0)
        points = np.asarray(shapely.points(places))
        prices = _prices(plans[-1], points)
        prices[self._obstacles.meeting(points, roof.level_m - 0.8, roof.level_m + 0.5)] = np.inf
        return places[np.isfinite(prices)], prices[np.isfinite(prices)]

    def _downpipe(self, roof: RoofLevel, centre: Floats, others: list[Downpipe]) -> Downpipe | None:
        """The drain stands as near to the middle of its catchment as the rooms let it; failing that, over its riser."""
        risers, riser_prices, drains, drain_prices = self._spots[roof]
        if not risers:
            return None
        taken = shapely.union_all([line for one in others for line in _plans(one)])
        places = np.array(risers)
        riser_prices = np.where(shapely.dwithin(taken, shapely.points(places), _APART_M), np.inf, riser_prices)
        costs = 3 * np.linalg.norm(drains - centre, axis=1) + drain_prices
        costs[shapely.dwithin(taken, shapely.points(drains), _APART_M)] = np.inf
        tried: list[XY] = []
        for i in _cheapest(costs, len(costs)):
            if all(walk(at(*drains[i]), other) > 2.0 for other in tried):
                tried.append(at(*drains[i].tolist()))
            if len(tried) == 4:
                break
        best: tuple[float, Downpipe] | None = None
        for drain in (*tried, None):
            aside = 3 * np.linalg.norm((places if drain is None else np.array([drain])) - centre, axis=1)
            costs = riser_prices + aside + (5.0 if drain is None else np.abs(places - drain).sum(axis=1))
            for i in _cheapest(costs, _MOST_TRIED):
                if best and costs[i] >= best[0]:
                    break
                hung = self._hung(roof, drain or risers[i], risers[i], taken)
                outlet = self._outlet(risers[i], taken) if hung else None
                if hung and outlet and (best is None or costs[i] + outlet[0] < best[0] - 1e-6):
                    best = costs[i] + outlet[0], Downpipe(hung, *outlet[1:])
        return best[1] if best else None

    def _hung(self, roof: RoofLevel, drain: XY, riser: XY, taken: BaseGeometry) -> tuple[Point, ...] | None:
        plan = self._under(roof)[-1]
        top = (*drain, round(roof.level_at(*self.house.frame.world((*drain, 0.0))[:2]), 3))
        if drain == riser:
            return (top,)
        room = plan.room_at(drain)
        ceiling_m = min(top[2] - 0.2, room.top_m if room else np.inf)
        for corner in ((drain[0], riser[1]), (riser[0], drain[1])):
            way = list(dict.fromkeys((drain, corner, riser)))
            line = shapely.LineString(way)
            if (
                any(walk(*leg) < 0.3 for leg in pairwise(way))
                or self._is_barred(plan, line)
                or line.dwithin(taken, 0.4)
            ):
                continue
            if not self.house.frame.outline(roof.outline).contains(line):
                continue
            for start_m in (ceiling_m - one for one in _UNDER_CEILING_M):
                end_m = start_m - _HUNG_SLOPE * line.length
                if end_m > plan.level_m + 2.0 and not self._obstacles.meeting([line], end_m, start_m):
                    return top, *((*one, round(start_m - _HUNG_SLOPE * walk(drain, one), 6)) for one in way)
        return None

    def _is_barred(self, plan: Plan, line: BaseGeometry) -> bool:
        return bool(self._barred[plan].query(line, "dwithin", 0.1).size)

    def _outlet(self, riser: XY, taken: BaseGeometry) -> tuple[float, Point, XY, XY] | None:
        """The cheapest straight way out: its price, the riser's foot, its end, and where it meets the wall."""
        house, side, found = self.house, self.brief.options.sewer_side, []
        for heading in HEADINGS:
            inside_m = to_outside(house, riser, heading)
            wall = step(riser, heading, inside_m)
            end = step(wall, heading, THICKEST_WALL_M + (_TO_GUTTER_M if self.brief.is_open else _TO_MANHOLE_M))
            line = shapely.LineString([riser, end])
            if line.intersects(self._kept_free) or line.dwithin(taken, _FROM_OUTLET_M):
                continue
            beside_footing_m = line.intersection(house.footprint.boundary.buffer(THICKEST_WALL_M)).length
            price = inside_m * (5 if self.brief.is_open else 1) + 3 * max(beside_footing_m - 2 * THICKEST_WALL_M, 0)
            price += 20.0 * house.footprint.dwithin(shapely.Point(end), walk(wall, end) - 0.1)  # beside another wing
            price += 30.0 * (side is not None and heading != house.frame.heading(side.vector))
            fall_m = OUTLET_SLOPE * line.length
            levels = [self._outlet_m + fall_m] if self.brief.is_open else [self._outlet_m - one for one in _DEEPER_M]
            for foot_m in levels:
                plan = house.plan_at(foot_m - 0.35)
                is_in_room = foot_m > plan.level_m - 0.4 and self._is_barred(plan, line)
                is_hit = self._obstacles.meeting([line], foot_m - fall_m - 0.05, foot_m) or self._obstacles.meeting(
                    [shapely.Point(riser)], foot_m, levels[0] + 2 * _CLEAR_M
                )
                if not is_in_room and not is_hit:
                    found.append((round(price + 5 * (levels[0] - foot_m), 3), (*riser, round(foot_m, 3)), end, wall))
                    break
        return min(found, default=None)

    def draw(self, downpipes: Sequence[Downpipe], slopes: Mapping[Downpipe, float]) -> Drawing:
        drawing, pitch_m = Drawing(), self.brief.between_cleanouts_m
        for one in downpipes:
            (x, y, foot_m), length = one.foot, walk(one.foot[:2], one.end)
            drawing.devices[one.hung[0]] = DeviceKind.ROOF_DRAIN
            drawing.run(System.RAIN, *one.hung[:2])
            is_long = sum(math.dist(*leg) for leg in pairwise(one.hung[1:])) > pitch_m
            for start, end in pairwise(one.hung[1:]):
                _run(drawing, start, end, np.arange(0.15, math.dist(start, end) - 0.1, pitch_m).tolist() * is_long)
            lowest = next((plan for plan in self.house.plans if plan.level_m + 0.7 > foot_m), self.house.entrance)
            hatch = (x, y, round(min(lowest.level_m + _CLEANOUT_OVER_FLOOR_M, one.hung[-1][2] - 0.3), 3))
            drawing.devices[hatch] = DeviceKind.CLEANOUT
            drawing.run(System.RAIN, one.hung[-1], hatch, one.foot)
            end = (*one.end, round(foot_m - slopes.get(one, OUTLET_SLOPE) * length, 6))
            stations = np.arange(walk(one.foot[:2], one.wall) - 0.5, 0.3, -pitch_m).tolist()[::-1]
            _run(drawing, one.foot, end, stations * (length > pitch_m), is_entry=True)
        return drawing

    def openings(self, downpipes: Sequence[Downpipe]) -> Iterator[Opening]:
        house = self.house
        for one in downpipes:
            floors = [plan for plan in house.plans if one.foot[2] < plan.level_m < one.hung[-1][2]]
            holes = [(Host.SLAB, (*one.foot[:2], plan.level_m)) for plan in floors]
            at_wall = (*one.wall, round(one.foot[2] - OUTLET_SLOPE * walk(one.foot[:2], one.wall), 3))
            for host, point in (*holes, (Host.ROOF, one.hung[0]), (Host.OUTER_WALL, at_wall)):
                plan = house.plan_at(point[2] - (host is Host.ROOF))
                yield Opening(host, plan.name, (System.RAIN,), _HOLE_MM, _HOLE_MM, None, house.frame.world(point))


def _run(drawing: Drawing, start: Point, end: Point, stations: list[float], is_entry: bool = False) -> None:
    """With a cleanout at each station."""
    points = [start, *(moved(start, direction(start, end), station) for station in stations)]
    drawing.devices |= dict.fromkeys(points[1:], DeviceKind.CLEANOUT)
    drawing.run(System.RAIN, *points)
    drawing.run(System.RAIN, points[-1], end, is_entry=is_entry)


def _cheapest(costs: Floats, most: int) -> list[int]:
    return [i for i in np.argsort(costs.round(3), kind="stable")[:most].tolist() if np.isfinite(costs[i])]


def _plans(one: Downpipe) -> Iterator[BaseGeometry]:
    yield shapely.LineString([one.foot[:2], one.end])
    if len(one.hung) > 1:
        yield shapely.LineString([point[:2] for point in one.hung[1:]])


def _bars_lying(room: Room) -> bool:
    return room.kind is RoomKind.LOBBY or room.kind not in _ROOM_PRICES


def _prices(plan: Plan, points: NDArray[np.object_]) -> Floats:
    """Infinite in a room that may hold no rain pipe, or in its wall."""
    prices, index = np.full(len(points), _NO_ROOM), shapely.STRtree([room.outline for room in plan.rooms])
    own = np.array([_price(room) for room in plan.rooms])
    inside, rooms = index.query(points, "within")
    prices[inside] = 0.0
    np.maximum.at(prices, inside, own[rooms])
    near, rooms = index.query(points, "dwithin", 0.11)
    prices[near[np.isinf(own[rooms])]] = np.inf
    return prices


def _price(room: Room) -> float:
    if room.kind is RoomKind.CORRIDOR and room.outline.area < _LEAST_COMMON_M2:
        return _FLATS_HALL
    return _ROOM_PRICES.get(room.kind, np.inf)


def _obstacles(house: House, network: Network) -> _Obstacles:
    frame, building = house.frame, network.building
    found: dict[tuple[XY, XY, float, float], None] = {}
    for pipe in (*building.pipes, *network.other_pipes):
        radius = pipe.diameters.rough / 2000
        for a, b in pairwise(pipe.path):
            found[frame.local(*a[:2]), frame.local(*b[:2]), min(a[2], b[2]) - radius, max(a[2], b[2]) + radius] = None
    lines = np.array([(a, b if a != b else (b[0] + 0.001, b[1])) for a, b, _, _ in found]).reshape(-1, 2, 2)
    shapes, levels = list(np.asarray(shapely.linestrings(lines))), [(low, high) for _, _, low, high in found]
    parts = house.fabric.of_kind(PartKind.COLUMN, PartKind.BEAM, PartKind.DOOR, *WINDOWS)
    boxes = [(part.box, part.kind in (PartKind.DOOR, *WINDOWS)) for part in parts if part.box]
    boxes += [(box, False) for fixture in building.fixtures for box in fixture.boxes[:1]]
    boxes += [(box, False) for one in building.devices if one.kind in _BULKY for box in one.boxes[:1]]
    for box, is_opening in boxes:
        shape = shapely.MultiPoint([frame.local(*corner) for corner in box.plan_corners]).convex_hull
        shapes.append(shape.buffer(0.3, join_style="mitre") if is_opening else shape)
        levels.append((box.bottom, box.top))
    return _Obstacles(shapes, levels)
