"""What the things along a street take up in plan."""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from ifcplumb.topology.kinds import COVERS, PartKind
from ifcplumb.topology.model import Part
from ifcplumb.topology.surroundings import distances
from ifcplumb.topology.surroundings.fabric import Fabric, plan_of, surfaces
from ifcplumb.topology.surroundings.index import Bounds, BoxIndex, Floats, Indices, bounds_of

Shapes = NDArray[np.object_]
BUILT = (PartKind.WALL, PartKind.FOOTING, PartKind.BUILDING)
_CLOSED_GAP_M = 0.6  # half of the widest doorway that is left out of a wall
_LARGEST_SHAFT_M2 = 40.0
_FOOT_M = 0.3
_THICKEST_TRUNK_M2 = 2.0
_EVERYWHERE_M = 1e6


@dataclass(frozen=True, slots=True)
class Footprints:
    shapes: Shapes
    parts: list[Part]  # that of each shape

    @staticmethod
    def of(parts: list[Part]) -> "Footprints":
        return Footprints(np.array([plan_of(part).simplify(1e-4) for part in parts], dtype=object), parts)

    def edges(self) -> tuple[Indices, Floats]:
        """The shape of each edge, and its ends at level zero."""
        polygons, owners = shapely.get_parts(self.shapes, return_index=True)
        rings, polygon = shapely.get_rings(polygons, return_index=True)
        points, ring = shapely.get_coordinates(rings, return_index=True)
        points, joined = np.pad(points, ((0, 0), (0, 1))), np.flatnonzero(ring[1:] == ring[:-1])
        return owners[polygon[ring[joined]]], np.stack([points[joined], points[joined + 1]], axis=1)

    def levels(self, owners: Indices, places: Shapes) -> Floats:
        """The bottom and the top of each owner at its point; those of its box if the point misses it."""
        if not len(owners):
            return np.empty((0, 2))
        shapes = surfaces(self.parts)
        triangles = np.concatenate(shapes)
        of_triangle = np.repeat(np.arange(len(shapes)), [len(one) for one in shapes])
        points = np.column_stack([shapely.get_x(places), shapely.get_y(places), np.zeros(len(places))])
        asked, met = BoxIndex(bounds_of(triangles * (1, 1, 0), 1e-6)).pairs(bounds_of(points[:, None]))
        asked, met = (one[of_triangle[met] == owners[asked]] for one in (asked, met))
        found, levels = distances.levels_on(points[asked], triangles[met]), np.full((len(points), 2), np.nan)
        np.fmin.at(levels[:, 0], asked, found)
        np.fmax.at(levels[:, 1], asked, found)
        boxes = np.array([(part.box.bottom, part.box.top) for part in self.parts if part.box])
        return np.where(np.isnan(levels), boxes[owners], levels)


def columns(bounds: Bounds) -> Bounds:
    """The same in plan, at every level."""
    tall = bounds.copy()
    tall[:, :, 2] = -_EVERYWHERE_M, _EVERYWHERE_M
    return tall


def trunks(parts: list[Part]) -> Footprints:
    """Where each stands on the ground. One that is drawn as a crown or a block stands at its middle."""
    feet = []
    for triangles in surfaces(parts) if parts else ():
        points = triangles.reshape(-1, 3)
        foot = shapely.MultiPoint(
            np.unique(points[points[:, 2] <= points[:, 2].min() + _FOOT_M, :2], axis=0)
        ).convex_hull
        feet.append(foot if foot.area <= _THICKEST_TRUNK_M2 else foot.centroid)
    return Footprints(np.array(feet, dtype=object), parts)


@np.errstate(all="ignore")  # GEOS divides by zero at a mitre of no angle, and recovers
def buildings(fabric: Fabric) -> Footprints:
    """Walls and footings that touch, with what they enclose. Each is known by its lowest part."""
    parts = sorted(fabric.of_kind(*BUILT), key=lambda part: part.box.bottom if part.box else 0.0)
    plans = np.array([plan_of(part) for part in parts], dtype=object)
    grown = shapely.union_all(shapely.buffer(plans, _CLOSED_GAP_M, join_style="mitre"))
    covers = shapely.STRtree(
        [shapely.MultiPoint(one.box.plan_corners).convex_hull for one in fabric.of_kind(*COVERS) if one.box]
    )
    shapes, lowest, tree = list[BaseGeometry](), [], shapely.STRtree(plans)
    for whole in shapely.get_parts(grown):
        holes = [shapely.Polygon(ring) for ring in whole.interiors]
        is_bare = [not len(covers.query(hole.representative_point(), "intersects")) for hole in holes]
        # Where some rooms have a floor or a roof, a large one with neither is a courtyard.
        yards = [hole for hole, bare in zip(holes, is_bare, strict=True) if bare and hole.area > _LARGEST_SHAFT_M2]
        filled = shapely.Polygon(whole.exterior, [] if all(is_bare) else [one.exterior for one in yards])
        shapes.append(filled.buffer(-_CLOSED_GAP_M, join_style="mitre").simplify(1e-4))
        lowest.append(parts[tree.query(whole, "intersects").min()])
    return Footprints(np.array(shapes, dtype=object), lowest)
