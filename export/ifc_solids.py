"""The few solids that proposals and samples are drawn with."""

import math
from collections.abc import Sequence

from ifcplumb.export.ifc_document import Document
from ifcplumb.export.step_writer import Raw, enum
from ifcplumb.topology.geometry import Point, direction, moved

Colour = tuple[float, float, float, float]  # red, green, blue, transparency
_MESH_SIDES = 12
UP = (0.0, 0.0, 1.0)


def across(axis: Point) -> Point:
    """A unit vector at right angles to this one."""
    x, y, _ = axis
    return direction((0.0, 0.0, 0.0), (-y, x, 0.0)) if math.hypot(x, y) > 1e-9 else (1.0, 0.0, 0.0)


class Solids:
    def __init__(self, document: Document) -> None:
        self._document, self._writer = document, document.writer

    def block(self, low: Point, high: Point, colour: Colour | None = None) -> Raw:
        document = self._document
        sides = [document.length(high[i] - low[i]) for i in range(3)]
        profile = self._writer.share("IfcRectangleProfileDef", enum("AREA"), None, self._flat_origin(), *sides[:2])
        position = document.axes(((low[0] + high[0]) / 2, (low[1] + high[1]) / 2, low[2]))
        return self._styled(
            self._writer.add("IfcExtrudedAreaSolid", profile, position, document.direction(UP), sides[2]), colour
        )

    def cylinder(
        self, start: Point, end: Point, diameter_m: float, colour: Colour | None, wall_m: float | None = None
    ) -> Raw:
        document, axis = self._document, direction(start, end)
        sizes = [document.length(size) for size in (diameter_m / 2, wall_m) if size]
        kind = "IfcCircleHollowProfileDef" if wall_m else "IfcCircleProfileDef"
        profile = self._writer.share(kind, enum("AREA"), None, self._flat_origin(), *sizes)
        position, depth = document.axes(start, axis, across(axis)), document.length(math.dist(start, end))
        return self._styled(
            self._writer.add("IfcExtrudedAreaSolid", profile, position, document.direction(UP), depth), colour
        )

    def tube_mesh(self, start: Point, end: Point, diameter_m: float, colour: Colour | None) -> Raw:
        document, writer, axis = self._document, self._writer, direction(start, end)
        u = across(axis)
        v = axis[1] * u[2] - axis[2] * u[1], axis[2] * u[0] - axis[0] * u[2], axis[0] * u[1] - axis[1] * u[0]
        n, radius = _MESH_SIDES, diameter_m / 2
        corners = [
            moved(moved(centre, u, radius * math.cos(math.tau * k / n)), v, radius * math.sin(math.tau * k / n))
            for centre in (start, end)
            for k in range(n)
        ]
        triangles = [one for k in range(n) for one in ((k, (k + 1) % n, n + k), ((k + 1) % n, n + (k + 1) % n, n + k))]
        triangles += [one for k in range(1, n - 1) for one in ((0, k + 1, k), (n, n + k, n + k + 1))]
        if document.is_ifc2x3:
            points = [document.point(*corner) for corner in corners]
            loops = (writer.add("IfcPolyLoop", [points[i] for i in triangle]) for triangle in triangles)
            faces = [writer.add("IfcFace", [writer.add("IfcFaceOuterBound", loop, True)]) for loop in loops]
            return self._styled(writer.add("IfcFacetedBrep", writer.add("IfcClosedShell", faces)), colour)
        coordinates = [[document.length(value) for value in corner] for corner in corners]
        mesh = document.entity(
            "IfcTriangulatedFaceSet",
            Coordinates=document.entity("IfcCartesianPointList3D", CoordList=coordinates),
            Closed=True,
            CoordIndex=[[i + 1 for i in triangle] for triangle in triangles],
        )
        return self._styled(mesh, colour)

    def shape(self, items: Sequence[Raw], kind: str = "SweptSolid") -> Raw:
        return self._writer.add("IfcProductDefinitionShape", None, None, [self._representation(items, kind)])

    def shared_shape(self, items: Sequence[Raw]) -> Raw:
        """One that many elements can show through `instance`."""
        origin = self._document.axes((0, 0, 0))
        return self._writer.add("IfcRepresentationMap", origin, self._representation(items, "SweptSolid"))

    def shaped_type(self, ifc_class: str, number: int, name: str, predefined: str, items: list[Raw]) -> tuple[Raw, Raw]:
        """A type, and the shape that its elements share."""
        shape = self.shared_shape(items)
        type_ = self._document.rooted(
            ifc_class + "Type",
            ("type", number),
            Name=name,
            PredefinedType=enum(predefined),
            RepresentationMaps=[shape],
            ElementType=name,
        )
        return type_, shape

    def instance(self, shared: Raw) -> Raw:
        origin = self._document.point(0, 0, 0)
        target = self._writer.share("IfcCartesianTransformationOperator3D", None, None, origin, None, None)
        return self.shape([self._writer.add("IfcMappedItem", shared, target)], "MappedRepresentation")

    def _representation(self, items: Sequence[Raw], kind: str) -> Raw:
        return self._writer.add("IfcShapeRepresentation", self._document.context, "Body", kind, items)

    def _flat_origin(self) -> Raw:
        return self._writer.share("IfcAxis2Placement2D", self._document.point(0, 0), None)

    def _styled(self, item: Raw, colour: Colour | None) -> Raw:
        if colour:
            writer = self._writer
            rgb = writer.share("IfcColourRgb", None, *colour[:3])
            rendering = writer.share("IfcSurfaceStyleRendering", rgb, colour[3], *[None] * 6, enum("NOTDEFINED"))
            style = writer.share("IfcSurfaceStyle", None, enum("BOTH"), [rendering])
            if self._document.is_ifc2x3:
                style = writer.share("IfcPresentationStyleAssignment", [style])
            writer.add("IfcStyledItem", item, [style], None)
        return item
