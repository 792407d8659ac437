"""Groups fixtures into the wet rooms of a flat, and the groups into columns that share their risers."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import networkx as nx

from ifcplumb.topology.kinds import FixtureKind, PartKind
from ifcplumb.topology.layout.frame import XY, Rect, enclosing, grown, middle, walk
from ifcplumb.topology.layout.plans import THICKEST_WALL_M, House, Plan, Room
from ifcplumb.topology.model import Fixture

_LONGEST_BRANCH_M = 6.0
_GREATEST_OFFSET_M = 4.0
_WIDEST_GROUP_M = 7.0
_MOST_DOORS = 4
_SHARED_WALL_M = 1.1  # more than two rooms have in common that meet at a corner


@dataclass(frozen=True, slots=True, eq=False)
class Placed:
    fixture: Fixture
    rect: Rect
    room: Room


@dataclass(eq=False)
class Group:
    plan: Plan
    fixtures: list[Placed]

    @property
    def rooms(self) -> list[Room]:
        return list(dict.fromkeys(one.room for one in self.fixtures))

    @property
    def floor_m(self) -> float:
        return max(room.bottom_m for room in self.rooms)

    @property
    def anchor(self) -> XY:
        """Its WCs, which want the shortest drain; with none, all its fixtures."""
        toilets = [one.rect for one in self.fixtures if one.fixture.kind is FixtureKind.WC]
        return middle(enclosing(toilets or [one.rect for one in self.fixtures]))

    def has(self, kind: FixtureKind) -> bool:
        return any(one.fixture.kind is kind for one in self.fixtures)


def find_groups(house: House, fixtures: Sequence[Fixture]) -> tuple[list[Group], list[Fixture]]:
    """The groups, and the fixtures that are in no room."""
    by_room: dict[Plan, dict[Room, list[Placed]]] = defaultdict(lambda: defaultdict(list))
    homeless = []
    for fixture in fixtures:
        box = fixture.boxes[0] if fixture.boxes else None
        plan = house.plan_at(box.bottom) if box else None
        room = plan.room_at(house.frame.local(*box.centre[:2]), 0.3) if plan and box else None
        if box and plan and room and room.bottom_m - 0.5 <= box.centre[2] <= room.top_m:
            by_room[plan][room].append(Placed(fixture, house.frame.rect(box), room))
        else:
            homeless.append(fixture)
    groups = []
    for plan in house.plans:
        groups += _flats(plan, [Group(plan, row) for own in by_room[plan].values() for row in _rows(own)])
    return groups, homeless


def _rows(fixtures: list[Placed]) -> list[list[Placed]]:
    """The fixtures of a large room, split into those that one stack can drain."""
    rows: list[list[Placed]] = []
    for one in sorted(fixtures, key=lambda one: one.rect):
        near = (row for row in rows if all(walk(middle(one.rect), middle(x.rect)) <= _WIDEST_GROUP_M for x in row))
        if row := next(near, None):
            row.append(one)
        else:
            rows.append([one])
    return rows


def _flats(plan: Plan, rooms: list[Group]) -> list[Group]:
    """A room with no WC joins the WC that the fewest doors lead to, so that two flats never share a branch."""
    rooms.sort(key=lambda group: group.anchor)
    doors, hosts = _door_graph(plan), [group for group in rooms if group.has(FixtureKind.WC)]
    left = _joined(hosts, [group for group in rooms if group not in hosts], doors)
    while left:
        hosts.append(left[0])
        left = _joined(left[:1], left[1:], doors, hosts)
    return hosts


def _joined(
    hosts: list[Group], guests: list[Group], doors: "nx.Graph[Room]", rivals: Sequence[Group] = ()
) -> list[Group]:
    """Returns the guests that no host takes."""
    anchors = {group: group.anchor for group in (*hosts, *guests)}
    rooms = {group: group.fixtures[0].room for group in (*hosts, *guests, *rivals)}
    pairs = []
    for guest in guests:
        near = [host for host in hosts if walk(anchors[guest], anchors[host]) <= _LONGEST_BRANCH_M]
        room = rooms[guest]
        hops = nx.single_source_shortest_path_length(doors, room, _MOST_DOORS) if near and room in doors else {}
        fewest = min((hops.get(rooms[host], math.inf) for host in rivals or hosts), default=0) if near else 0
        for host in near:
            if hops.get(rooms[host], math.inf) <= fewest:
                beside = rooms[host].outline.buffer(THICKEST_WALL_M, join_style="mitre")
                is_apart = room.outline.boundary.intersection(beside).length < _SHARED_WALL_M
                pairs.append(((is_apart, round(walk(anchors[guest], anchors[host]), 2), anchors[guest]), guest, host))
    taken = set()
    for _, guest, host in sorted(pairs, key=lambda pair: pair[0]):
        is_second = any(guest.has(kind) and host.has(kind) for kind in (FixtureKind.SINK, FixtureKind.BATH))
        if guest not in taken and not is_second:
            host.fixtures += guest.fixtures
            taken.add(guest)
    return [guest for guest in guests if guest not in taken]


def _door_graph(plan: Plan) -> "nx.Graph[Room]":
    graph: nx.Graph[Room] = nx.Graph()
    for kind, rect in plan.parts:
        if kind is PartKind.DOOR:
            x, y = middle(rect)
            nx.add_path(graph, plan.rooms_in(grown((x, y, x, y), 0.3)))
    return graph


def find_columns(groups: Sequence[Group]) -> list[list[Group]]:
    """Each from the lowest floor up, with at most one group on a floor."""
    columns: list[list[Group]] = []
    by_plan: dict[Plan, list[Group]] = defaultdict(list)
    for group in groups:
        by_plan[group.plan].append(group)
    for own in by_plan.values():
        ends = [(column[0].anchor, column[-1].anchor) for column in columns]
        pairs = [
            (walk(anchor, last), i, j)
            for j, anchor in enumerate([group.anchor for group in own])
            for i, (first, last) in enumerate(ends)
            if max(walk(anchor, first), walk(anchor, last)) <= _GREATEST_OFFSET_M
        ]
        waiting, extended = dict(enumerate(own)), set()
        for _, i, j in sorted(pairs):
            if j in waiting and i not in extended:
                columns[i].append(waiting.pop(j))
                extended.add(i)
        columns += [[group] for group in waiting.values()]
    return sorted(columns, key=lambda column: column[0].anchor)
