"""Makes one fixture of the elements that stand for one.

That is a basin and its mixer, a shower's tray and its head, or a WC drawn by both the architect and the plumber.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from networkx.utils import UnionFind

from ifcplumb.topology.kinds import FixtureKind, System
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Fixture, Port
from ifcplumb.topology.neighbours import close_pairs

_SEARCH_M = 2.8
_PART_REACH_M = 0.35
_PART_ABOVE_M = 2.5
_PART_BELOW_M = 0.4
_SAME_PLACE_M = 0.05
_IN_TWO_FILES_M = 0.4
_SHOWER_HEAD_RADIUS_M = 0.7
_MOST_AT_ONE_POINT = 8
_FLUSHED = (FixtureKind.WC, FixtureKind.URINAL)
_WASHED = (FixtureKind.BASIN, FixtureKind.SINK, FixtureKind.LAUNDRY_TUB, FixtureKind.BATH, FixtureKind.SHOWER)


def assemble(fixtures: Sequence[Fixture], links: Sequence[tuple[Port, Port]]) -> list[Fixture]:
    groups = UnionFind(fixtures)
    hosts = _linked_hosts(fixtures, links)
    nearest: dict[Fixture, tuple[tuple[float, ...], Fixture]] = {}
    for first, second in _neighbours(fixtures):
        if _are_one(first, second):
            groups.union(first, second)
        for part, host in ((first, second), (second, first)):
            rank = _part_rank(part, host)
            if rank is not None and (part not in nearest or rank < nearest[part][0]):
                nearest[part] = rank, host
    hosts = {part: host for part, (_, host) in nearest.items()} | hosts
    hosts |= _hosts_by_room(fixtures, hosts)
    for part, host in hosts.items():
        groups.union(part, host)
    members = defaultdict(list)
    for fixture in fixtures:
        members[groups[fixture]].append(fixture)
    return sorted(map(_merged, members.values()), key=lambda fixture: fixture.guid)


def _linked_hosts(fixtures: Sequence[Fixture], links: Sequence[tuple[Port, Port]]) -> dict[Fixture, Fixture]:
    owner = {port: fixture for fixture in fixtures for port in fixture.ports}
    hosts = {}
    for link in links:
        if link[0] in owner and link[1] in owner:
            host, part = sorted((owner[link[0]], owner[link[1]]), key=lambda fixture: fixture.is_part)
            if part.is_part and not host.is_part:
                hosts[part] = host
    return hosts


def _hosts_by_room(fixtures: Sequence[Fixture], hosts: dict[Fixture, Fixture]) -> dict[Fixture, Fixture]:
    """A part with no place at all goes with any fixture of its room that could use it."""
    placeless = [part for part in fixtures if part.is_part and part not in hosts and part.position is None]
    if not placeless:
        return {}
    by_room = defaultdict(list)
    for fixture in fixtures:
        if not fixture.is_part:
            by_room[fixture.space or fixture.storey].append(fixture)
    return {part: host for part in placeless for host in by_room[part.space or part.storey] if _could_serve(part, host)}


def _neighbours(fixtures: Sequence[Fixture]) -> Iterator[tuple[Fixture, Fixture]]:
    # Many at one point have no real place: an exporter put them all at the storey's origin.
    crowds = Counter(fixture.position for fixture in fixtures)
    placed = [fixture for fixture in fixtures if fixture.boxes and crowds[fixture.position] <= _MOST_AT_ONE_POINT]
    if len(placed) > 1:
        first, second = close_pairs(np.array([fixture.boxes[0].centre for fixture in placed]), _SEARCH_M)
        for i, j in zip(first.tolist(), second.tolist(), strict=True):
            yield placed[i], placed[j]


def _are_one(first: Fixture, second: Fixture) -> bool:
    if first.kind is not second.kind or first.is_part or second.is_part or first.kind is FixtureKind.UNKNOWN:
        return False
    a, b = first.boxes[0], second.boxes[0]
    if first.file != second.file:
        is_near = math.dist(a.centre[:2], b.centre[:2]) <= _IN_TWO_FILES_M
    else:
        # Two of one size, two with the same taps, or two with no shape, are two however they lie.
        are_two = a.arms == b.arms or _drains_or_draws(first) & _drains_or_draws(second)
        is_near = not are_two and max(a.radius, b.radius) >= _SAME_PLACE_M
        is_near &= min(a.plan_distance(b.centre), b.plan_distance(a.centre)) == 0
    if not is_near:
        return False
    apart = max(a.bottom - b.top, b.bottom - a.top)
    if first.kind is FixtureKind.SHOWER and first.storey == second.storey and first.file == second.file:
        return apart <= _PART_ABOVE_M and abs(a.bottom - b.bottom) < _PART_ABOVE_M
    return apart <= (_SAME_PLACE_M if first.file == second.file else _PART_BELOW_M)


def _drains_or_draws(fixture: Fixture) -> set[System | None]:
    return {port.system for port in fixture.ports}


def _could_serve(part: Fixture, host: Fixture) -> bool:
    if part.kind is FixtureKind.UNKNOWN:
        return host.kind not in (*_FLUSHED, FixtureKind.FLOOR_DRAIN, FixtureKind.WATERING_TAP)
    return part.kind is host.kind or any(part.kind in alike and host.kind in alike for alike in (_FLUSHED, _WASHED))


def _part_rank(part: Fixture, host: Fixture) -> tuple[float, ...] | None:
    """How well `host` suits `part`, the least being the best; None if it cannot be its host."""
    box, centre = host.boxes[0], part.boxes[0].centre
    if part.kind is FixtureKind.SHOWER and host.kind is FixtureKind.BATH and not part.is_part:
        is_head = part.boxes[0].bottom > box.top - 0.1 and part.boxes[0].radius < _SHOWER_HEAD_RADIUS_M
        if not is_head or box.plan_distance(centre) > 0:
            return None
    elif not part.is_part or host.is_part or not _could_serve(part, host):
        return None
    if box.plan_distance(centre) > _PART_REACH_M:
        return None
    if not box.bottom - _PART_BELOW_M <= centre[2] <= max(box.bottom + _PART_ABOVE_M, box.top + _PART_BELOW_M):
        return None
    is_made_for_another = host.kind not in _WASHED if part.kind is FixtureKind.UNKNOWN else part.kind is not host.kind
    return is_made_for_another, round(box.distance(centre), 3), math.dist(centre, box.centre)


def _merged(group: list[Fixture]) -> Fixture:
    main = min(group, key=lambda one: (one.is_part, one.kind is FixtureKind.SHOWER, not one.ports))
    if main.is_part:
        kind = FixtureKind.BASIN if main.kind is FixtureKind.UNKNOWN else main.kind
        return replace(main, kind=kind, evidence=say("evidence.lone-part", name=main.name))
    others = [fixture for fixture in group if fixture is not main]
    if not others:
        return main
    return replace(
        main,
        ports=main.ports + tuple(port for other in others for port in other.ports),
        boxes=main.boxes + tuple(box for other in others for box in other.boxes),
        variant=main.variant or next((other.variant for other in others if other.kind is main.kind), None),
        parts=tuple(other.guid for other in others),
        space=main.space or next((other.space for other in others if other.space), None),
    )
