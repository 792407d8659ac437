"""The axes that the drawings are turned to."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcplumb.topology.geometry import Box
from ifcplumb.topology.kinds import PartKind
from ifcplumb.topology.layout.frame import Frame, frame_of
from ifcplumb.topology.model import Building

_SAMPLE = 600
_LEAST_LEG_M = 0.05


def axes_of(building: Building) -> Frame:
    """Those of the rooms; failing that, of the walls, the pipes or the fixtures."""
    outlines = [space.outline for space in building.spaces[:_SAMPLE] if space.outline and space.outline.area]
    walls = [part.box for part in building.parts if part.kind is PartKind.WALL and part.box]
    outlines = outlines or _footprints(walls) or _legs(building)
    outlines = outlines or _footprints([box for fixture in building.fixtures for box in fixture.boxes])
    if outlines:
        return frame_of(outlines)
    return Frame(next((complex(*pipe.path[0][:2]) for pipe in building.pipes if pipe.path), 0j), 1 + 0j)


def _footprints(boxes: Sequence[Box]) -> list[BaseGeometry]:
    hulls = (shapely.MultiPoint(box.plan_corners).convex_hull for box in boxes[:_SAMPLE])
    return [hull for hull in hulls if hull.area]


def _legs(building: Building) -> list[BaseGeometry]:
    """As rings of no width."""
    ends = np.array([(pipe.path[0][:2], pipe.path[1][:2]) for pipe in building.pipes if pipe.path]).reshape(-1, 2, 2)
    ends = ends[np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1) > _LEAST_LEG_M]
    return [shapely.Polygon(leg[[0, 1, 1, 0]]) for leg in ends[:_SAMPLE]]
