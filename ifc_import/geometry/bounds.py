"""The bounding box of a fixture or a device, and the outline of a room."""

from itertools import product

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcplumb.ifc_import.entity import Entity, many, named
from ifcplumb.ifc_import.geometry.centre_lines import extrusion, revolved
from ifcplumb.ifc_import.geometry.curves import Curves, as_points
from ifcplumb.ifc_import.geometry.frames import (
    IDENTITY,
    Frames,
    Matrix,
    Points,
    ShapeError,
    Unsupported,
    apply,
    checked,
)
from ifcplumb.ifc_import.geometry.items import mesh_of, solids, tessellated
from ifcplumb.topology.geometry import Box

_CORNERS = np.array(list(product((-1.0, 1.0), repeat=3)))
_UNIT_CUBE = set(product((0.0, 1.0), repeat=3))
_SECTIONS = {
    "IfcIShapeProfileDef": ("OverallWidth", "OverallDepth"),
    **dict.fromkeys(("IfcUShapeProfileDef", "IfcTShapeProfileDef"), ("FlangeWidth", "Depth")),
    **dict.fromkeys(("IfcLShapeProfileDef", "IfcCShapeProfileDef"), ("Width", "Depth")),
}
_LEAST_HALF_M = 1e-4


def _plan(face: Points) -> shapely.Polygon:
    polygon = shapely.polygons(face[:, :2].round(6))  # the class's constructor takes a few times as long
    assert isinstance(polygon, shapely.Polygon)
    return polygon


class Bounds:
    def __init__(self, frames: Frames, curves: Curves, metres_per_unit: float) -> None:
        self._frames, self._curves, self._metres_per_unit = frames, curves, metres_per_unit
        self._maps: dict[int, Matrix] = {}

    def box(self, items: list[Entity], placement: Matrix, may_tessellate: bool) -> Box:
        """Raises Unsupported if that would take the kernel and it may not be used."""
        if len(items) == 1 and items[0].is_a() == "IfcMappedItem":
            source = items[0].get_argument(0)
            if (step_id := source.id()) not in self._maps:
                self._maps[step_id] = self._enclose(list(source.get_argument(1).get_argument(3)), may_tessellate)
            matrix = placement.dot(self._frames.mapping(source, items[0].get_argument(1))).dot(self._maps[step_id])
        else:
            matrix = placement @ self._enclose(items, may_tessellate)
        x, y, z, centre = matrix[:3].T.tolist()
        box = Box(checked(centre), (checked(x), checked(y), checked(z)))
        if not all(map(any, box.arms)):
            raise ShapeError("unreadable")
        return box

    def outline(self, items: list[Entity], placement: Matrix) -> tuple[BaseGeometry, float, float]:
        """In plan, with the lowest and highest level."""
        faces: list[Points] = []
        for item, matrix, _ in solids(items, self._frames):
            faces += [apply(placement @ matrix, face) for face in self._faces(item)]
        points = np.concatenate(faces)
        bottom, top = (checked(corner.tolist())[2] for corner in (points.min(axis=0), points.max(axis=0)))
        polygons = [_plan(face) for face in faces if len(face) > 2]
        parts = [one if one.is_valid else one.buffer(0) for one in polygons if one.area > 1e-8]
        if not parts:
            raise ShapeError("unreadable")
        return parts[0] if len(parts) == 1 else shapely.union_all(parts, grid_size=1e-5), bottom, top

    def _faces(self, item: Entity) -> list[Points]:
        try:
            if item.is_a() == "IfcBoundingBox":
                corners = self._points(item)
                return [corners[[0, 2, 6, 4]], corners[:2]]
            if item.is_a("IfcCurve"):
                return [self._curves.points(item)]
            if item.is_a() != "IfcExtrudedAreaSolid":
                mesh = mesh_of(item)
                return [mesh.vertices[face] for face in mesh.faces]
            if item.get_argument(0).is_a() == "IfcArbitraryProfileDefWithVoids":
                raise Unsupported
            self._curves.profile(item.get_argument(0))  # a section known only by its bounds goes to the kernel
            bottom, top = self._points(item).reshape(2, -1, 3)
        except Unsupported:
            mesh = tessellated(item, self._metres_per_unit)
            return [mesh.vertices[face] for face in mesh.faces]
        if np.abs(bottom[0, :2] - top[0, :2]).max() < 1e-9:
            return [bottom, top[:1]]
        return [bottom, top, *(np.array([bottom[i - 1], bottom[i], top[i], top[i - 1]]) for i in range(len(top)))]

    def _enclose(self, items: list[Entity], may_tessellate: bool) -> Matrix:
        """The matrix that takes the cube from -1 to 1 onto the items' bounding box."""
        clouds = []
        for item, matrix, _ in solids(items, self._frames):
            try:
                points = self._points(item)
            except Unsupported:
                if not may_tessellate:
                    raise
                points = tessellated(item, self._metres_per_unit).vertices
            clouds.append(points if matrix is IDENTITY else apply(matrix, points))
        cloud = clouds[0] if len(clouds) == 1 else np.concatenate(clouds)
        low, high = cloud.min(axis=0), cloud.max(axis=0)
        a, b, c = np.maximum((high - low) / 2, _LEAST_HALF_M / self._metres_per_unit).tolist()
        x, y, z = ((low + high) / 2).tolist()
        return np.array([(a, 0.0, 0.0, x), (0.0, b, 0.0, y), (0.0, 0.0, c, z), (0.0, 0.0, 0.0, 1.0)])

    def _around_profile(self, profile: Entity) -> Points:
        """A rolled section is centred on its bounding rectangle, which spares the kernel a whole steel frame."""
        if sides := _SECTIONS.get(profile.is_a()):
            x, y = (named(profile, side) or named(profile, "Depth") for side in sides)
            return apply(self._frames.axes(profile.get_argument(2)), _CORNERS[::2] * (x / 2, y / 2, 0.0))
        return self._curves.profile(profile).outline

    def is_box(self, items: list[Entity]) -> bool:
        """Whether the items fill their bounding box."""
        if len(items) != 1:
            return False
        if items[0].is_a() == "IfcMappedItem":
            inner = many(items[0].get_argument(0).get_argument(1), 3)
            return len(inner) == 1 and inner[0].is_a() != "IfcMappedItem" and self.is_box(inner)
        if items[0].is_a() != "IfcExtrudedAreaSolid":
            return bool(items[0].is_a() == "IfcBoundingBox")
        if items[0].get_argument(0).is_a() not in ("IfcRectangleProfileDef", "IfcArbitraryClosedProfileDef"):
            return False
        try:
            points = self._points(items[0])
        except Unsupported:
            return False
        low, high = points.min(axis=0), points.max(axis=0)
        shares = ((points - low) / np.maximum(high - low, 1e-12)).round(5)
        return len(points) <= 16 and {*map(tuple, shares.tolist())} == _UNIT_CUBE

    def _points(self, item: Entity) -> Points:
        """Points whose bounding box is the item's."""
        kind, curves = item.is_a(), self._curves
        if kind in ("IfcTriangulatedFaceSet", "IfcPolygonalFaceSet"):
            return as_points(item.get_argument(0).get_argument(0))
        if kind == "IfcExtrudedAreaSolid":
            outline = self._around_profile(item.get_argument(0))
            return apply(self._frames.axes(item.get_argument(1)), np.concatenate([outline, outline + extrusion(item)]))
        if kind == "IfcRevolvedAreaSolid":
            return revolved(item, curves.profile(item.get_argument(0)).outline, curves, self._frames)
        if kind in ("IfcSweptDiskSolid", "IfcSweptDiskSolidPolygonal"):
            path = curves.directrix(item.get_argument(0), item.get_argument(3), item.get_argument(4))
            around: Points = (path[:, None] + _CORNERS * item.get_argument(1)).reshape(-1, 3)
            return around
        if kind == "IfcBoundingBox":
            corner = as_points([item.get_argument(0).get_argument(0)])[0]
            corners: Points = corner + (_CORNERS + 1) / 2 * [item.get_argument(index) for index in (1, 2, 3)]
            return corners
        if kind == "IfcCartesianPoint":
            return as_points([item.get_argument(0)])
        return curves.points(item) if item.is_a("IfcCurve") else mesh_of(item).vertices
