"""Leaves off a plan what stands apart from the plumbed building: fences, sheds, and the areas of a plot."""

from collections.abc import Sequence

import networkx as nx
import shapely
from shapely.geometry.base import BaseGeometry

from ifcplumb.export.drawing.floors import Floor
from ifcplumb.export.drawing.piping import Piping
from ifcplumb.export.drawing.plan_fabric import corners, footprint
from ifcplumb.topology.kinds import RoomKind

_GAP_M = 2.0  # a doorway, or a corridor
_OUTSIDE_WALLS_M = 0.5


def crop(floor: Floor, piping: Piping) -> None:
    frame = piping.frame
    places = [piping.local(fixture.boxes[0].centre) for fixture in floor.fixtures]
    places += [point for _, point in floor.uprights.values()]
    if not places:
        return
    plumbing = [shapely.Point(place[:2]) for place in places]
    rings = (corners(*footprint(part.box, frame)) for part in floor.parts if part.box)
    parts = [shapely.LineString([(point.real, point.imag) for point in ring]) for ring in rings]
    rooms = [frame.outline(space.outline) for space in floor.spaces if space.outline]
    # The walls tell where the building is, unless too few of them are modelled to hold the plumbing.
    window = _window(plumbing, parts)
    if not window or not window.covers(shapely.MultiPoint(plumbing)):
        window = _window(plumbing, [*parts, *rooms])
    if window:
        floor.parts = [part for part, line in zip(floor.parts, parts, strict=True) if window.intersects(line)]
        floor.spaces = [
            space
            for space, room in zip(floor.spaces, rooms, strict=True)
            if window.covers(room) or space.kind not in (None, RoomKind.OUTDOOR)
        ]


def _window(plumbing: Sequence[BaseGeometry], shapes: Sequence[BaseGeometry]) -> BaseGeometry | None:
    """Round the shapes that can be reached from the plumbing by short gaps."""
    if not shapes:
        return None
    index = shapely.STRtree(shapes)
    graph: nx.Graph[int] = nx.Graph(index.query(shapes, "dwithin", _GAP_M).T.tolist())
    near = set(index.query(plumbing, "dwithin", _GAP_M)[1].tolist())
    reached = [shapes[i] for group in nx.connected_components(graph) if group & near for i in group]
    return shapely.box(*shapely.total_bounds(reached)).buffer(_OUTSIDE_WALLS_M) if reached else None
