"""Finds the places of fire risers: few, in common corridors (6.16), and so that their jets reach every room (6.12)."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from ifcplumb.topology.kinds import PartKind, RoomKind
from ifcplumb.topology.layout.frame import XY, around, heading_of, left_of, step, walk
from ifcplumb.topology.layout.plans import Plan, Room
from ifcplumb.topology.surroundings.index import Floats
from ifcplumb.topology.surroundings.reach import places_in, walks

VALVE_ASIDE_M = 0.2
_INSET_M = 0.12
_CLEAR_M = 0.3
_APART_M = 3.0
_MOST_PLACES, _MOST_CANDIDATES = 3000, 1200
_LEAST_COMMON_M2 = 12.0  # a smaller hall is a flat's own
_STAIR = re.compile(r"stair|лестни|trepp|escal|escad", re.IGNORECASE)
_UNSERVED = (RoomKind.BALCONY, RoomKind.OUTDOOR, RoomKind.CHANNEL, RoomKind.SHAFT)


@dataclass(frozen=True, slots=True)
class FireRiser:
    place: XY
    valve: XY
    plans: tuple[Plan, ...]  # those on which it has valves


def place_fire_risers(
    plans: Sequence[Plan], in_the_way: Sequence[BaseGeometry], reach_m: float, at_a_point: int, least: int
) -> list[FireRiser]:
    """Of the places that reach the point that is hardest to reach, each next riser takes the one that also reaches most
    of what is still short of jets, for its price."""
    alike: dict[object, list[Plan]] = {}
    for plan in plans:
        alike.setdefault(tuple((room.kind, room.outline.bounds) for room in plan.rooms), []).append(plan)
    typical = [own[0] for own in alike.values()]
    spots = _free_spots(plans, typical, in_the_way)
    if not spots:
        return []
    places = np.array([place for place, _ in spots])
    prices = np.array([_prices(plan, places) for plan in typical])
    reached = np.concatenate(
        [
            _reached(plan, places, reach_m, len(typical)) & np.isfinite(own)
            for plan, own in zip(typical, prices, strict=True)
        ]
    ).astype(np.float32)
    is_inside = np.isfinite(prices)
    price = np.where(is_inside, prices, 0).sum(axis=0) / np.maximum(is_inside.sum(axis=0), 1)
    wanted, is_free = np.full(len(reached), at_a_point), is_inside.any(axis=0)
    chosen: list[int] = []
    while is_free.any():
        options = reached @ is_free.astype(np.float32)
        is_short = (wanted > 0) & (options > 0)
        hardest = int(np.where(is_short, options, np.inf).argmin())
        gains = is_short.astype(np.float32) @ reached * is_free * reached[hardest]
        if not gains.any():
            if len(chosen) >= least:
                break
            gains = is_free * is_inside.sum(axis=0) * (walks(places, places[chosen]).min(axis=1) if chosen else 1.0)
        chosen.append(best := int((gains / np.maximum(price, 1)).round(4).argmax()))
        wanted = wanted - reached[:, best].astype(int)
        is_free &= walks(places, places[[best]])[:, 0] >= _APART_M
    floors = list(alike.values())
    return [
        FireRiser(
            *spots[i],
            tuple(
                sorted(
                    (plan for n in np.flatnonzero(is_inside[:, i]) for plan in floors[n]), key=lambda one: one.level_m
                )
            ),
        )
        for i in sorted(chosen, key=lambda i: spots[i])
    ]


def _room_price(room: Room) -> float:
    if room.kind in (RoomKind.CORRIDOR, RoomKind.LOBBY):
        return 6.0 if room.outline.area < _LEAST_COMMON_M2 else 2.0 if _STAIR.search(room.name) else 1.0
    return 4.0 if room.kind in (None, RoomKind.SERVICE, RoomKind.GARAGE) else 20.0


def _prices(plan: Plan, places: Floats) -> Floats:
    """Infinite outside the floor's rooms."""
    rooms, prices = [room for room in plan.rooms if room.kind not in _UNSERVED], np.full(len(places), np.inf)
    inside, owners = shapely.STRtree([room.outline for room in rooms]).query(shapely.points(places), predicate="within")
    np.minimum.at(prices, inside, np.array([_room_price(room) for room in rooms])[owners])
    return prices


def _reached(plan: Plan, risers: Floats, reach_m: float, floors: int) -> NDArray[np.bool_]:
    outlines = [room.outline for room in plan.rooms if room.kind not in _UNSERVED]
    points, cell = places_in(outlines)[0] if outlines else np.empty((0, 2)), 0.25
    cells = np.unique(np.round(points / cell) @ [1, 1j])
    while len(cells) > _MOST_PLACES / floors + 200:
        cells, cell = np.unique(np.round(cells / 2)), 2 * cell
    places = np.column_stack([cells.real, cells.imag]) * cell
    # Each rounding has moved a point by up to a cell of its time.
    within = reach_m - (2 * cell - 0.25) - VALVE_ASIDE_M
    return np.concatenate([walks(part, risers) <= within for part in np.array_split(places, len(places) // 200 + 1)])


def _free_spots(plans: Sequence[Plan], typical: list[Plan], in_the_way: Sequence[BaseGeometry]) -> list[tuple[XY, XY]]:
    """Each is a riser's place by a wall and its valve's. Other rooms are tried only where a floor has no corridor."""
    rooms = []
    for plan in typical:
        common = [room for room in plan.rooms if _room_price(room) <= 2]
        rooms += common or [room for room in plan.rooms if room.kind not in _UNSERVED]
    spots = list(dict.fromkeys(spot for room in rooms for spot in along_walls(room)))
    rects = {
        rect for plan in plans for kind, rect in plan.parts if kind in (PartKind.DOOR, PartKind.WINDOW, PartKind.COLUMN)
    }
    obstacles = shapely.STRtree([*in_the_way, *(shapely.box(*rect) for rect in rects)])
    needed = shapely.box(*np.array([around(place, _CLEAR_M) for place, _ in spots]).reshape(-1, 4).T)
    blocked = set(obstacles.query(needed, predicate="intersects")[0].tolist())
    free = [spot for number, spot in enumerate(spots) if number not in blocked]
    return free[:: len(free) // _MOST_CANDIDATES + 1]


def along_walls(room: Room) -> Iterator[tuple[XY, XY]]:
    for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(room.outline))):
        for a, b in pairwise(ring.coords):
            if min(abs(a[0] - b[0]), abs(a[1] - b[1])) <= 0.005 and (length := walk(a, b)) > 0:
                forward = heading_of(a, b)
                for distance in np.arange(0.35, length - 0.5, 0.5).tolist():
                    place = step(step(a, forward, distance), left_of(forward), _INSET_M)
                    yield place, step(place, forward, VALVE_ASIDE_M)
