"""Furnishes the wet rooms that hold no fixture. The numbers and sizes here are our guesses."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import shapely

from ifcplumb.topology.geometry import Box
from ifcplumb.topology.identity import PROPOSAL_FILE, derived_guid
from ifcplumb.topology.kinds import FixtureKind, PartKind, RoomKind
from ifcplumb.topology.layout.frame import Rect, along, enclosing, grown, heading_of, left_of, step, walk
from ifcplumb.topology.layout.plans import House, Plan, Room
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Building, Fixture, Space

# Width along the wall, depth, bottom and top.
_SIZES = {
    FixtureKind.WC: (0.4, 0.65, 0.0, 0.8),
    FixtureKind.BASIN: (0.5, 0.42, 0.7, 0.85),
    FixtureKind.SINK: (0.6, 0.55, 0.7, 0.88),
    FixtureKind.SHOWER: (0.8, 0.8, 0.0, 0.4),
    FixtureKind.BATH: (0.7, 1.5, 0.0, 0.6),
}
_WET = (RoomKind.KITCHEN, RoomKind.BATHROOM, RoomKind.TOILET)
_BETWEEN_M = 0.35
_FROM_CORNER_M = 0.5  # room for the risers
_AREA_FOR_A_CUBICLE_M2 = 6.0
_MOST_CUBICLES = 8
_SHOWER_ROOM = re.compile(r"душ|shower|dusch|douche|ducha|doccia", re.IGNORECASE)


def assumed_fixtures(building: Building, house: House | None) -> list[Fixture]:
    rooms = {room.space: (plan, room) for plan in (house.plans if house else ()) for room in plan.rooms}
    furnished = {fixture.space.guid for fixture in building.fixtures if fixture.space}
    # A fixture whose room is not known may stand in any room of its storey.
    unsure = {fixture.storey for fixture in building.fixtures if fixture.space is None}
    kinds = Counter((space.storey, space.kind) for space in building.spaces)
    fixtures: list[Fixture] = []
    for space in building.spaces:
        is_zone = space.outline is not None and space not in rooms
        if is_zone or space.guid in furnished or space.storey in unsure or None in unsure:
            continue
        has_toilet = kinds[space.storey, RoomKind.TOILET] >= kinds[space.storey, RoomKind.BATHROOM]
        wanted = _usual_in(space, has_toilet, is_dwelling=bool(kinds[space.storey, RoomKind.BATHROOM]))
        boxes = _places(wanted, *rooms[space], house) if house and wanted and space in rooms else iter(())
        for number, kind in enumerate(wanted):
            box = next(boxes, None)
            fixtures.append(
                Fixture(
                    file=PROPOSAL_FILE,
                    step_id=-len(fixtures) - 1,
                    guid=derived_guid(space.guid, "fixture", number),
                    name=kind.value,
                    storey=space.storey,
                    ports=(),
                    evidence=say("evidence.assumed", room=space.name),
                    boxes=(box,) if box else (),
                    kind=kind,
                    space=space,
                )
            )
    return fixtures


def _usual_in(space: Space, has_toilet: bool, is_dwelling: bool) -> list[FixtureKind]:
    if space.kind is RoomKind.KITCHEN:
        return [FixtureKind.SINK]
    if space.kind is RoomKind.BATHROOM:
        if _SHOWER_ROOM.search(space.name):
            return [FixtureKind.SHOWER]
        return [FixtureKind.WC] * (not has_toilet) + [FixtureKind.BASIN, FixtureKind.BATH]
    if space.kind is not RoomKind.TOILET:
        return []
    area = space.area_m2 or _AREA_FOR_A_CUBICLE_M2
    count = min(max(round(area / _AREA_FOR_A_CUBICLE_M2), 1), _MOST_CUBICLES)
    return [FixtureKind.WC] * count + [FixtureKind.BASIN] * (0 if is_dwelling and area < 2 else (count + 1) // 2)


def _places(kinds: list[FixtureKind], plan: Plan, room: Room, house: House) -> Iterator[Box | None]:
    """In a row along a wall that backs on to another wet room, or else the longest; clear of the doors."""
    outline = shapely.orient_polygons(max(shapely.get_parts(room.outline), key=lambda part: part.area))
    walls = plan.walled(room).boundary
    edges = [
        (a, b)
        for a, b in pairwise(outline.exterior.coords)
        if min(abs(a[0] - b[0]), abs(a[1] - b[1])) < 0.005
        and walls.distance(shapely.LineString([a, b]).centroid) < 0.01
    ]
    wet = [one for one in plan.rooms_in(grown(outline.bounds, 0.5)) if one.kind in _WET and one is not room]
    unlike = shapely.union_all([one.outline.buffer(0.4) for one in wet if one.kind is not room.kind])
    edges.sort(
        key=lambda edge: (shapely.LineString(edge).intersection(unlike).length < 1, -round(walk(*edge), 2), edge)
    )
    taken = [shapely.box(*grown(door, 0.1)) for door in plan.parts_in(grown(outline.bounds, 0.3), PartKind.DOOR)]
    inside = outline.buffer(0.006)

    def free(width: float, depth: float, margin: float) -> Iterator[Rect]:
        for a, b in edges:
            heading = heading_of(a, b)
            for tenth in range(int((along(b, heading) - along(a, heading) - margin - width) * 10) + 1):
                start = step(a, heading, margin + tenth / 10)
                far = step(step(start, heading, width), left_of(heading), depth)
                rect = enclosing([(*start, *start), (*far, *far)])
                shape = shapely.box(*rect)
                if inside.contains(shape) and not any(shape.intersects(other) for other in taken):
                    yield rect

    for kind in kinds:
        width, depth, bottom, top = _SIZES[kind]
        rect = next(free(width, depth, _FROM_CORNER_M), None) or next(free(width, min(depth, 0.45), 0.0), None)
        if rect:
            taken.append(shapely.box(*grown(rect, _BETWEEN_M / 2)))
        yield house.frame.box(rect, room.bottom_m + bottom, room.bottom_m + top) if rect else None
