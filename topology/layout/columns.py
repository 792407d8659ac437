"""Finds the place of a column's risers: by a wall, near its WCs, and free on every floor that they pass."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray

from ifcplumb.topology.kinds import LIVED_IN, FixtureKind, PartKind, RoomKind, System
from ifcplumb.topology.layout.frame import HEADINGS, XY, Rect, around, enclosing, grown, heading_of, left_of, step, walk
from ifcplumb.topology.layout.groups import Group
from ifcplumb.topology.layout.plans import House, Plan, Room
from ifcplumb.topology.layout.taps import INSETS

# Along the wall from the stack.
_ASIDE_M = {System.WASTE: 0.0, System.COLD: 0.17, System.HOT: 0.29}
_SEARCH_M = 3.0
_PITCH_M = 0.1
# What each fault is worth, in metres of drain.
_BLOCKED, _IN_WALL, _IN_LIVING_ROOM, _ON_FIXTURE = 200.0, 80.0, 60.0, 40.0
_OFF_WALL, _AWAY_FROM_WC, _IN_SHAFT = 6.0, 4.0, -10.0


@dataclass(frozen=True, slots=True, eq=False)
class Column:
    groups: list[Group]
    risers: dict[System, XY]
    is_along_x: bool


def place_column(
    house: House, groups: list[Group], taken: Sequence[Rect], taps: Sequence[XY], fixed: XY | None
) -> Column:
    window = grown(enclosing([around(group.anchor, 0.0) for group in groups]), _SEARCH_M)
    if fixed:
        window = around(fixed, 1.0)
        rows = [{system: step(fixed, heading, aside) for system, aside in _ASIDE_M.items()} for heading in HEADINGS]
    else:
        rooms = [room for group in groups for room in group.plan.rooms_in(window) if room.kind not in LIVED_IN]
        rooms += [room for group in groups for room in group.rooms]
        distinct = {room.outline.wkb: room for room in rooms}
        rows = [row for room in distinct.values() for row in _along_walls(room, window)]
        rows = rows or [{system: step(groups[0].anchor, (1.0, 0.0), 0.5 + aside) for system, aside in _ASIDE_M.items()}]
    points = np.array([list(row.values()) for row in rows])
    costs = sum(_drain_lengths(group, points[:, 0]) for group in groups) / len(groups)
    # The stack comes first on the way from the fixtures, so that the wide drain need not go round the others.
    costs = costs + _drain_lengths(groups[0], points[:, 0]) - _drain_lengths(groups[0], points[:, 2]) / 2
    costs += _BLOCKED * _inside([*taken, *(around(tap, 0.13) for tap in set(taps))], points)
    seen = set()
    for plan in house.plans:
        own = next((group for group in groups if group.plan is plan), None)
        near = plan.rooms_in(window)
        stands = [one.rect for one in own.fixtures] if own else []
        parts = plan.parts_in(window, PartKind.DOOR, PartKind.WINDOW, PartKind.COLUMN)
        key = tuple((room.kind, room.outline.wkb) for room in near), tuple(stands), tuple(parts)
        if near and key not in seen:
            seen.add(key)
            is_passed = plan.level_m >= house.entrance.level_m or own is not None
            costs += (1.0 if is_passed else 0.2) * _faults(plan, near, own, points)
            costs += _ON_FIXTURE * _inside([grown(rect, 0.06) for rect in stands], points)
            costs += _BLOCKED * _inside([grown(rect, 0.12) for rect in parts], points)
    best = rows[int(np.argmin(np.round(costs, 3)))]
    stack, hot = best[System.WASTE], best[System.HOT]
    return Column(groups, best, abs(stack[0] - hot[0]) > abs(stack[1] - hot[1]))


def _along_walls(room: Room, window: Rect) -> Iterator[dict[System, XY]]:
    for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(room.outline))):
        for a, b in pairwise(ring.coords):
            length = walk(a, b)
            if min(abs(a[0] - b[0]), abs(a[1] - b[1])) > 0.005 or length < 0.45:
                continue
            forward = heading_of(a, b)
            inward = left_of(forward)
            for start, heading in ((a, forward), (b, (-forward[0], -forward[1]))):
                last = length - 0.07 - _ASIDE_M[System.HOT]
                for distance in (*np.arange(INSETS[System.WASTE], last, _PITCH_M).tolist(), last):
                    x, y = foot = step(start, heading, distance)
                    if window[0] <= x <= window[2] and window[1] <= y <= window[3]:
                        yield {
                            system: step(step(foot, heading, aside), inward, INSETS[system])
                            for system, aside in _ASIDE_M.items()
                        }


def _drain_lengths(group: Group, stacks: NDArray[np.float64]) -> NDArray[np.float64]:
    weights = np.array([8.0 if one.fixture.kind is FixtureKind.WC else 1.0 for one in group.fixtures])
    rects = np.array([one.rect for one in group.fixtures])
    lengths = np.abs(stacks[:, None] - (rects[:, :2] + rects[:, 2:]) / 2).sum(axis=2)
    mean: NDArray[np.float64] = 2 * lengths @ weights / weights.sum()
    return mean


def _inside(rects: Sequence[Rect], points: NDArray[np.float64]) -> NDArray[np.float64]:
    """For each row of risers, 1 if any of them is in any rectangle."""
    if not rects:
        return np.zeros(len(points))
    edges, spots = np.array(rects), points[:, :, None]
    is_hit = ((spots > edges[:, :2]) & (spots < edges[:, 2:])).all(axis=3).reshape(len(points), -1).any(axis=1)
    return np.asarray(is_hit, dtype=np.float64)


def _faults(plan: Plan, rooms: list[Room], own: Group | None, points: NDArray[np.float64]) -> NDArray[np.float64]:
    costs = np.full(len(points), _IN_WALL)
    with_wc = {one.room for one in own.fixtures if one.fixture.kind is FixtureKind.WC} if own else set()
    for room in sorted(rooms, key=lambda room: -room.outline.area):
        is_in = shapely.contains_xy(room.outline, points[..., 0], points[..., 1]).all(axis=1)
        if not is_in.any():
            continue
        to_wall = shapely.distance(plan.walled(room).boundary, shapely.points(points[is_in, 0]))
        if room.kind is RoomKind.SHAFT:
            cost = _IN_SHAFT
        elif room.kind in LIVED_IN:
            cost = _IN_LIVING_ROOM
        else:
            is_wet = own is None or (room in own.rooms and (room in with_wc or not with_wc))
            cost = 0.0 if is_wet else _AWAY_FROM_WC
        costs[is_in] = cost + _OFF_WALL * np.minimum(np.maximum(to_wall - 0.1, 0) * 3, 1) + _IN_WALL * (to_wall < 0.07)
    # A floor may be smaller than the one below; there the stack only passes as a vent.
    covered = shapely.union_all([room.outline for room in rooms]).buffer(0.5, join_style="mitre")
    if own is None:
        costs[~shapely.contains_xy(covered, points[:, 0, 0], points[:, 0, 1])] = _OFF_WALL
    return costs
