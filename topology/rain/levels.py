"""Finds a building's roofs: which of the faces under the sky are roof, and which of them drain as one."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import networkx as nx
import numpy as np
import shapely
from shapely.errors import GEOSException
from shapely.geometry.base import BaseGeometry

from ifcplumb.topology.kinds import RoofBasis, RoomKind
from ifcplumb.topology.model import Building, Space, Storey
from ifcplumb.topology.rain.faces import open_faces
from ifcplumb.topology.rain.roof import Face, RoofLevel, common, grown, united, wider_than, without
from ifcplumb.topology.rain.walls import with_walls
from ifcplumb.topology.surroundings.envelope import entrance_level_m

_OUTSIDE = (RoomKind.BALCONY, RoomKind.CHANNEL, RoomKind.OUTDOOR)
_NO_WALLS = np.empty((0, 3))
_JOINT_M = 0.12  # between two slabs of one roof
_STEP_M = 0.25
_WALL_M = 0.6
_LEDGE_M = 0.9
_BALCONY_M = 2.5
_LOWEST_M = 2.0  # over the entrance floor: a lower slab is a porch or paving
_OVER_FLOOR_M = 1.0
_PLENUM_M = 2.0
_SKYLIGHT_M2 = 40.0
_TOWER_M2 = 60.0
_TRIM_SHARE = 0.05


@np.errstate(all="ignore")  # GEOS divides by zero at a mitre of no angle, and recovers
def find_roofs(building: Building) -> tuple[RoofLevel, ...]:
    """From the highest down. Empty if there is none, or if their shapes cannot be overlaid."""
    rooms = [one for one in building.spaces if one.outline is not None and one.kind not in _OUTSIDE]
    lowest_m = entrance_level_m(building) + _LOWEST_M
    try:
        faces = _with_bare_rooms(open_faces(building.parts), rooms, building.storeys, lowest_m)
        levels = _with_skylights(_connected(faces), rooms)
        kept = [_without_trim(one) for one in levels if _is_roof(one, levels, rooms, lowest_m)]
        walled = with_walls(kept, building.parts)
        return tuple(replace(one, sheds_to=_receiver(number, walled)) for number, one in enumerate(walled))
    except GEOSException:
        return ()


def _with_bare_rooms(faces: list[Face], rooms: list[Space], storeys: Sequence[Storey], lowest_m: float) -> list[Face]:
    """A room with nothing over it is roofed at its top, and the slab that it stands on is its floor."""
    floors: dict[int, list[Space]] = defaultdict(list)
    for room in (one for one in rooms if one.top_m >= lowest_m):
        floors[round(room.bottom_m / 0.5)].append(room)
    over: list[Face] = []
    cover: BaseGeometry = shapely.MultiPolygon()
    for _, own in sorted(floors.items(), reverse=True):
        floor_m = own[0].bottom_m + _OVER_FLOOR_M
        above = [one for one in faces if one.basis is not RoofBasis.SLAB or one.level_m > floor_m]
        if above != over:
            over, cover = above, grown(united([one.plan for one in above]), 0.01)
            shapely.prepare(cover)
        # A space of no known kind that reaches out from under a roof is a yard or a plot.
        is_roofed = any(one.level_m > floor_m for one in above)
        outlines = [one.outline for one in own if one.outline and (one.kind or not (is_roofed or _is_plot(one, own)))]
        if not outlines or shapely.contains(cover, outlines).all():
            continue
        closed = grown(united([grown(one, _WALL_M / 2) for one in outlines]), -_WALL_M / 2)
        if (bare := wider_than(without(closed, cover), _LEDGE_M)).is_empty:
            continue
        bare = without(grown(bare, 0.01), united([one.plan for one in above])) if above else bare
        room = max(own, key=lambda one: one.outline.intersection(bare).area if one.outline else 0.0)
        faces = [one if one in above else replace(one, plan=without(one.plan, grown(bare, _WALL_M))) for one in faces]
        faces = [one for one in faces if one.plan.area]
        # A room often ends at its suspended ceiling, and the roof has a storey of its own.
        top_m = max(room.top_m, floor_m + 0.1)
        top_m = min((one.elevation_m for one in storeys if 0 <= one.elevation_m - top_m <= _PLENUM_M), default=top_m)
        faces.append(Face(bare, (0.0, 0.0, top_m), (0.0, 0.0), 0.0, RoofBasis.ROOMS, room.guid))
    return faces


def _is_plot(space: Space, floor: list[Space]) -> bool:
    """It holds the floor's other rooms, and much more."""
    others = [one.outline for one in floor if one.outline and one is not space]
    if space.outline is None or not others or space.outline.area < 1.5 * sum(one.area for one in others):
        return False
    return bool(shapely.contains(space.outline.convex_hull, shapely.centroid(others)).all()) and len(others) > 2


def _connected(faces: list[Face]) -> list[RoofLevel]:
    # A face may show in several places, as on both sides of a tower.
    faces = [replace(one, plan=part) for one in faces for part in shapely.get_parts(one.plan) if part.area > 1e-4]
    if not faces:
        return []
    plans = np.array([face.plan for face in faces])
    pairs = shapely.STRtree(plans).query(plans, "dwithin", _JOINT_M)
    pairs = pairs[:, pairs[0] < pairs[1]]
    places = shapely.get_coordinates(shapely.shortest_line(plans[pairs[0]], plans[pairs[1]])).reshape(-1, 2, 2)
    graph: nx.Graph[int] = nx.Graph()
    graph.add_nodes_from(range(len(faces)))
    graph.add_edges_from(
        (i, j)
        for (i, j), (here, there) in zip(pairs.T.tolist(), places.tolist(), strict=True)
        if abs(faces[i].level_at(*here) - faces[j].level_at(*there)) <= _STEP_M
    )
    levels = [RoofLevel(tuple(faces[i] for i in sorted(own)), _NO_WALLS) for own in nx.connected_components(graph)]
    return sorted(levels, key=lambda one: (-round(one.level_m, 2), -round(one.outline.area, 2), one.outline.bounds))


def _is_over_rooms(shape: BaseGeometry, level_m: float, rooms: list[Space]) -> bool:
    outlines = [one.outline for one in rooms if one.outline is not None and one.bottom_m < level_m - _OVER_FLOOR_M]
    met = [outlines[i] for i in shapely.STRtree(outlines).query(shape, "intersects")]
    return common(shape, united([grown(one, 0.1) for one in met])).area > shape.area / 2


def _with_skylights(levels: list[RoofLevel], rooms: list[Space]) -> list[RoofLevel]:
    """A hole that is small, or has rooms under it, is glazed or capped, and its rain runs on to the roof round it."""
    filled: list[RoofLevel] = []
    taken: list[BaseGeometry] = []
    for number, level in enumerate(levels):
        glazed = united(taken)
        faces = [replace(one, plan=without(one.plan, glazed)) for one in level.faces] if taken else list(level.faces)
        if not (faces := [one for one in faces if one.plan.area > 1e-4]):
            continue
        rings = [ring for part in shapely.get_parts(level.outline) for ring in part.interiors]
        for hole in (shapely.Polygon(ring) for ring in rings if not _is_strip(level)):
            lower = [one.plan for own in levels[number + 1 :] for one in own.faces if one.basis is RoofBasis.ROOF]
            others = [one for one in (*(own.outline for own in filled), *lower) if one.intersects(hole)]
            gap = without(hole, united([level.outline, *others]))
            if gap.area > 0.01 and (gap.area <= _SKYLIGHT_M2 or _is_over_rooms(gap, level.level_m, rooms)):
                faces.append(replace(level.face_at(*hole.exterior.coords[0]), plan=gap))
                taken.append(gap)
        filled.append(RoofLevel(tuple(faces), _NO_WALLS))
    return filled


def _is_strip(level: RoofLevel) -> bool:
    return wider_than(level.outline, _LEDGE_M).area < level.outline.area / 2


def _is_roof(level: RoofLevel, levels: list[RoofLevel], rooms: list[Space], lowest_m: float) -> bool:
    """Not a ledge, a balcony or paving. A strip counts if it is a coping or a cap: higher than the roof beside it."""
    if level.basis is RoofBasis.SLAB and level.level_m < lowest_m:
        return False
    wide = (one for one in levels if not _is_strip(one))
    if _is_strip(level):
        beside = [one for one in levels if one is not level and one.outline.dwithin(level.outline, _JOINT_M)]
        return level.outline.area > 0.05 and any(
            lowest_m <= one.level_m < level.level_m and not _is_strip(one) for one in beside
        )
    return (
        level.basis is not RoofBasis.SLAB
        or level.level_m > next(wide).level_m - _OVER_FLOOR_M
        or not wider_than(level.outline, _BALCONY_M).is_empty
        or _is_over_rooms(level.outline, level.level_m, rooms)
    )


def _without_trim(level: RoofLevel) -> RoofLevel:
    """A coping, or a fillet along a parapet, does not make a flat roof a pitched one."""
    steep = [one for one in level.faces if one.slope > 0.1]
    plan = united([one.plan for one in steep])
    is_fillet = plan.area < _TRIM_SHARE * level.outline.area and wider_than(plan, _WALL_M).is_empty
    trim = level.faces if _is_strip(level) else steep if is_fillet else ()
    return RoofLevel(tuple(replace(one, slope=0.0) if one in trim else one for one in level.faces), _NO_WALLS)


def _receiver(number: int, levels: list[RoofLevel]) -> int | None:
    """A stair tower or a coping sheds on to the roof beside it, and so does a pitched roof that stands within one."""
    level = levels[number]
    edge = level.outline.boundary

    def shared() -> Iterator[tuple[float, int]]:
        for other in range(number + 1, len(levels)):
            if levels[other].outline.dwithin(edge, _WALL_M) and not _is_strip(levels[other]):
                yield edge.intersection(grown(levels[other].outline, _WALL_M)).length, other

    length, other = max(shared(), default=(0.0, None))
    is_small = level.outline.area <= _TOWER_M2 and level.outline.area < levels[other or 0].outline.area
    return other if is_small or _is_strip(level) or (not level.is_flat() and length > edge.length / 2) else None
