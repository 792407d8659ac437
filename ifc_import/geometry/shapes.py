"""The geometry of one file's elements. Whatever is wrong with a shape comes out as a ShapeError."""

import numpy as np
from shapely.errors import ShapelyError
from shapely.geometry.base import BaseGeometry

from ifcplumb.ifc_import.entity import MALFORMED, PLACEMENT, Entity, one
from ifcplumb.ifc_import.geometry.bounds import Bounds
from ifcplumb.ifc_import.geometry.centre_lines import CentreLine, CentreLines
from ifcplumb.ifc_import.geometry.curves import Curves
from ifcplumb.ifc_import.geometry.frames import Frames, Matrix, Points, ShapeError, Unsupported, apply
from ifcplumb.ifc_import.geometry.items import representations, tessellated_element
from ifcplumb.topology.geometry import Box, Point, point_box
from ifcplumb.topology.model_file import Units

_BAD_SHAPE = (*MALFORMED, AssertionError, OverflowError, ShapelyError)


class _AsShapeError:
    """A class, since `contextmanager` would make a generator for every element."""

    def __enter__(self) -> None:
        pass

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> None:
        if error is not None and isinstance(error, _BAD_SHAPE) and not isinstance(error, ShapeError):
            raise ShapeError("unreadable") from error


_AS_SHAPE_ERROR = _AsShapeError()


class Shapes:
    def __init__(self, file_name: str, base: Matrix, units: Units, damaged: frozenset[int]) -> None:
        self._frames = Frames(file_name, base)
        curves = Curves(self._frames, units.angle)
        self._centre_lines = CentreLines(self._frames, curves, units.length)
        self._bounds = Bounds(self._frames, curves, units.length)
        self._damaged, self._metres_per_unit = damaged, units.length

    def _reading(self, element: Entity) -> _AsShapeError:
        if self._damaged and element.id() in self._damaged:
            raise ShapeError("dangling")
        return _AS_SHAPE_ERROR

    def origin(self, element: Entity) -> Point | None:
        """None if it has no usable placement; the fault, if any, is its owner's to report."""
        placement = one(element, PLACEMENT)
        if placement is None or (self._damaged and element.id() in self._damaged):
            return None
        try:
            return self._frames.origin(placement)
        except _BAD_SHAPE:
            return None

    def centre_line(self, element: Entity) -> CentreLine:
        with self._reading(element):
            return self._centre_lines.read(representations(element), self._frames.of(one(element, PLACEMENT)))

    def box(self, element: Entity, may_tessellate: bool) -> tuple[Box | None, bool]:
        """Its box, and whether that is of its shape rather than just its placement."""
        with self._reading(element):
            shapes, placement = representations(element), one(element, PLACEMENT)
            matrix = self._frames.of(placement)
            for items in filter(None, (shapes.get("body"), shapes.get("box"))):
                try:
                    return self._bounds.box(items, matrix, may_tessellate), True
                except Unsupported:
                    continue
            return point_box(self._frames.origin(placement)) if placement else None, False

    def triangles(self, element: Entity, openings: list[Entity]) -> Points | None:
        """Its surface, less all its openings if any are given; None if that is its box."""
        with self._reading(element):
            items, placement = representations(element).get("body"), self._frames.of(one(element, PLACEMENT))
            if not items or (not openings and self._bounds.is_box(items)):
                return None
            mesh = tessellated_element(element, self._metres_per_unit, openings)
            triangles: Points = apply(placement, mesh.vertices)[mesh.faces]
            if not len(triangles) or not np.isfinite(triangles).all():
                raise ShapeError("unreadable")
            return triangles

    def outline(self, element: Entity) -> tuple[BaseGeometry, float, float] | None:
        with self._reading(element):
            shapes = representations(element)
            items = shapes.get("body") or shapes.get("footprint") or shapes.get("box")
            return self._bounds.outline(items, self._frames.of(one(element, PLACEMENT))) if items else None
