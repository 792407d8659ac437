"""Routes one group's branches along its walls. Each system has a level of its own, so only uprights are in the way."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcplumb.topology.kinds import LIVED_IN, DeviceKind, FixtureKind, PartKind, System
from ifcplumb.topology.layout.drawing import Drawing
from ifcplumb.topology.layout.frame import XY, Rect, around, at, enclosing, grown, overlap, walk
from ifcplumb.topology.layout.groups import Group
from ifcplumb.topology.layout.routing import Coordinates, Route, distances, route
from ifcplumb.topology.layout.taps import INSETS, TapPoint

BRANCH_SLOPE = 0.03  # 18.2 for DN50; the guide lays all branches so
_WATER_LEVELS = {System.COLD: 0.3, System.HOT: 0.4}  # the guide's range, cold below hot (9.10)
_DRAIN_LEVEL_M = 0.06
_HIGHEST_DRAIN_M = 0.23
_UNDER_SLAB_M = 0.33
_LEAST_UPRIGHT_M = 0.05
_MARGIN_M = 1.0
_TRUNK_M = 0.3
_FIXTURES_TO_ROD = 3  # 17.23
# From axis to axis.
WATER_CLEARANCE_M, DRAIN_CLEARANCE_M, _WC_DRAIN_CLEARANCE_M = 0.05, 0.11, 0.08
# The price of a metre of pipe.
_NEAR_WALL, _ACROSS_ROOM, _IN_WALL, _IN_OTHER_ROOM, _IN_LIVING_ROOM, _AT_DOOR = 1.6, 8.0, 20.0, 3.0, 60.0, 40.0


@dataclass(frozen=True, slots=True)
class Branch:
    system: System
    way: Route
    floor_m: float
    level_m: float  # at the riser
    taps: list[TapPoint]  # those that it reaches


def clearance(first: System, second: System) -> float:
    return DRAIN_CLEARANCE_M if System.WASTE in (first, second) else WATER_CLEARANCE_M


def route_branch(
    system: System,
    group: Group,
    riser: XY,
    taps: dict[System, list[TapPoint]],
    uprights: Sequence[tuple[System, XY]],
    neighbours: Sequence[Branch],
    is_buried: bool = False,
) -> Branch:
    """`uprights` are the risers and other pipes that stand on this floor, and `neighbours` its other groups' branches.

    A buried drain follows no wall.
    """
    plan, own = group.plan, taps[system]
    window = grown(enclosing([around(riser, 0.0), *(one.rect for one in group.fixtures)]), _MARGIN_M)
    standing = [(point, clearance(system, other)) for other, point in uprights if (other, point) != (system, riser)]
    # A water pipe rises from above the drains, and a hot one from above the cold.
    lower = {System.WASTE: (), System.COLD: (System.WASTE,), System.HOT: (System.WASTE, System.COLD)}[system]
    for other in lower:
        for tap in taps.get(other, ()):
            is_wide = other is System.WASTE and tap.fixture.kind is FixtureKind.WC
            standing.append((tap.place, _WC_DRAIN_CLEARANCE_M if is_wide else WATER_CLEARANCE_M))
    obstacles = [around(point, reach) for point, reach in standing]
    for neighbour in neighbours:
        reach = clearance(system, neighbour.system)
        if neighbour.system is system:
            obstacles += [enclosing([around(a, reach), around(b, reach)]) for a, b in neighbour.way.items()]
        elif neighbour.system in lower:
            obstacles += [around(tap.place, reach) for tap in neighbour.taps]
    obstacles = [rect for rect in obstacles if overlap(rect, window)]
    obstacles += [grown(rect, INSETS[system]) for rect in plan.parts_in(window, PartKind.COLUMN)]
    rooms = [
        (
            shapely.transform(plan.walled(room).boundary, lambda xy: (xy - riser).round(3)),
            shapely.transform(room.outline, lambda xy: (xy - riser).round(3)),
            1.0 if room in group.rooms else _IN_LIVING_ROOM if room.kind in LIVED_IN else _IN_OTHER_ROOM,
        )
        for room in sorted(plan.rooms_in(window), key=lambda room: -round(room.outline.area, 2))
    ]

    def shifted(rect: Rect) -> Rect:
        return (*at(rect[0] - riser[0], rect[1] - riser[1]), *at(rect[2] - riser[0], rect[3] - riser[1]))

    found = _routed(
        system,
        tuple(sorted(shifted(around(tap.place, 0.0))[:2] for tap in own)),
        tuple(sorted(map(shifted, obstacles))),
        () if is_buried else tuple(shifted(rect) for rect in plan.parts_in(window, PartKind.DOOR)),
        () if is_buried else tuple(rooms),
        shifted(window),
    )
    way = {at(a[0] + riser[0], a[1] + riser[1]): at(b[0] + riser[0], b[1] + riser[1]) for a, b in found.items()}
    reached = list({tap.place: tap for tap in own if tap.place in way}.values())
    if system is not System.WASTE:
        return Branch(system, way, group.floor_m, round(group.floor_m + _WATER_LEVELS[system], 3), reached)
    rises, level = {point: BRANCH_SLOPE * far for point, far in distances(way).items()}, group.floor_m + _DRAIN_LEVEL_M
    fits = not is_buried and all(
        level + rises[tap.place] <= min(tap.high_m - _LEAST_UPRIGHT_M, group.floor_m + _HIGHEST_DRAIN_M)
        for tap in reached
    )
    return Branch(
        system,
        way,
        group.floor_m,
        round(level if fits else group.floor_m - _UNDER_SLAB_M - max(rises.values(), default=0.0), 3),
        reached,
    )


@lru_cache(maxsize=256)
def _routed(
    system: System,
    ends: tuple[XY, ...],
    obstacles: tuple[Rect, ...],
    doors: tuple[Rect, ...],
    rooms: tuple[tuple[BaseGeometry, BaseGeometry, float], ...],
    window: Rect,
) -> Route:
    """From a riser at the origin, so that like flats are routed once."""
    inset = INSETS[system]

    def price(x: Coordinates, y: Coordinates) -> Coordinates:
        prices = np.full(x.shape, _IN_WALL if rooms else 1.0)
        for walls, outline, factor in rooms:
            is_in = shapely.intersects_xy(outline, x, y)
            gap = shapely.distance(walls, shapely.points(x[is_in], y[is_in])) - inset
            own = np.select([gap < -0.02, gap < 0.046, gap < 0.3], [_IN_WALL, 1.0, _NEAR_WALL], _ACROSS_ROOM)
            prices[is_in] = own + factor - 1
        for x0, y0, x1, y1 in doors:
            prices += _AT_DOOR * ((x > x0) & (x < x1) & (y > y0) & (y < y1))
        return prices

    lanes = [outline.buffer(-inset, join_style="mitre") for _, outline, _ in rooms]
    corners = [at(x, y) for x, y in shapely.get_coordinates(lanes).tolist()[:120]]
    corners += [corner for door in doors for corner in (door[:2], door[2:])]
    lines = [(min(max(x, window[0]), window[2]), min(max(y, window[1]), window[3])) for x, y in corners]
    return route((0.0, 0.0), ends, obstacles, lines, price, 0.0 if system is System.WASTE else _TRUNK_M)


def draw_branch(drawing: Drawing, branch: Branch, devices: Sequence[DeviceKind]) -> None:
    """`devices` go before the first tee."""
    is_drain = branch.system is System.WASTE
    levels = {
        point: round(branch.level_m + (BRANCH_SLOPE * far if is_drain else 0.0), 6)
        for point, far in distances(branch.way).items()
    }
    units, heads = set(_longest_before_a_tee(branch)), set(_heads_to_rod(branch) if is_drain else ())
    for point, near in branch.way.items():
        kinds = [*(devices if point in units else ()), *[DeviceKind.CLEANOUT] * (point in heads)]
        drawing.run_through(branch.system, (*near, levels[near]), (*point, levels[point]), *kinds)
    for tap in branch.taps:
        level = levels[tap.place]
        end = min(max(tap.low_m, level + 0.1), tap.high_m) if is_drain else tap.high_m
        if abs(end - level) < _LEAST_UPRIGHT_M / 2:
            end = level + _LEAST_UPRIGHT_M / 2
        drawing.run(branch.system, (*tap.place, level), (*tap.place, end))


def _longest_before_a_tee(branch: Branch) -> Iterator[XY]:
    """For each line that leaves the riser, the end of the straight that has most room for its valve."""
    way, forks = branch.way, Counter([*branch.way.values(), *(tap.place for tap in branch.taps)])
    onward = {near: point for point, near in way.items()}
    for first in (point for point, near in way.items() if near not in way):
        trunk = [first]
        while forks[trunk[-1]] == 1 and trunk[-1] in onward:
            trunk.append(onward[trunk[-1]])
        yield max(trunk, key=lambda point: min(walk(point, way[point]), 0.45))


def _heads_to_rod(branch: Branch) -> Iterator[XY]:
    """The ends of the straights that take a cleanout: just above where a third fixture with a closed trap joins."""
    closed = Counter(tap.place for tap in branch.taps if not tap.fixture.kind.has_open_trap)
    beyond: dict[XY, list[XY]] = defaultdict(list)
    for point, _ in sorted(distances(branch.way).items(), key=lambda pair: -pair[1]):
        fullest = max(beyond[point], key=closed.__getitem__, default=None)
        if fullest and closed[fullest] < _FIXTURES_TO_ROD <= closed[point] and point in branch.way:
            yield fullest
        if point in branch.way:
            closed[branch.way[point]] += closed[point]
            beyond[branch.way[point]].append(point)
