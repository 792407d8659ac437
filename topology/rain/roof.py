"""A roof as the rain sees it: plane faces in plan, and the walls that rise above them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import shapely
from numpy.typing import NDArray

from ifcplumb.topology.geometry import Point
from ifcplumb.topology.kinds import RoofBasis

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

GRID_M = 1e-5  # overlays on a grid cannot fail on edges that nearly coincide
_FALLS = 0.03  # the steepest fall to the drains of a roof that is built as a flat one
_FALLS_BEHIND_PARAPET = 0.1
_DRAIN_ASIDE_M = 1.0
_DRAIN_BELOW_M, _DRAIN_ABOVE_M = 1.5, 1.0


@dataclass(frozen=True, slots=True, eq=False)
class Face:
    plan: BaseGeometry
    anchor: Point
    gradient: tuple[float, float]
    slope: float
    basis: RoofBasis
    guid: str

    def level_at(self, x: float, y: float) -> float:
        return self.anchor[2] + self.gradient[0] * (x - self.anchor[0]) + self.gradient[1] * (y - self.anchor[1])

    @property
    def level_m(self) -> float:
        return self.level_at(*self.plan.representative_point().coords[0])


@dataclass(frozen=True, eq=False)
class RoofLevel:
    """Faces that run into one another with no step. A row of `walls` is x, y and the area of a strip of wall."""

    faces: tuple[Face, ...]
    walls: NDArray[np.float64]
    sheds_to: int | None = None  # the lower roof, by its index, that takes its water unless it has drains

    @cached_property
    def outline(self) -> BaseGeometry:
        return united([face.plan for face in self.faces])

    @cached_property
    def level_m(self) -> float:
        return float(np.average([one.level_m for one in self.faces], weights=[one.plan.area for one in self.faces]))

    @cached_property
    def _index(self) -> shapely.STRtree:
        return shapely.STRtree([face.plan for face in self.faces])

    @property
    def basis(self) -> RoofBasis:
        return max(self.faces, key=lambda face: face.plan.area).basis

    def face_at(self, x: float, y: float) -> Face:
        return self.faces[int(self._index.query_nearest(shapely.Point(x, y)).min())]

    def level_at(self, x: float, y: float) -> float:
        return self.face_at(x, y).level_at(x, y)

    def is_flat(self, slope: float | None = None) -> bool:
        """In its construction, which decides how it is drained. The formula for its flow has a limit of its own."""
        steepest = (_FALLS_BEHIND_PARAPET if len(self.walls) else _FALLS) + 1e-4
        flat = sum(one.plan.area for one in self.faces if (one.slope if slope is None else slope) <= steepest)
        return flat > self.outline.area / 2


def roof_of_drain(roofs: tuple[RoofLevel, ...], point: Point) -> int | None:
    """A drain's body hangs under the roof, and its grating stands over it."""
    found = []
    for number, roof in enumerate(roofs):
        if (aside := roof.outline.distance(shapely.Point(point[:2]))) <= _DRAIN_ASIDE_M:
            above = point[2] - roof.level_at(*point[:2])
            if -_DRAIN_BELOW_M <= above <= _DRAIN_ABOVE_M:
                found.append((aside + abs(above) / 2, number))
    return min(found)[1] if found else None


def polygons(shape: BaseGeometry) -> BaseGeometry:
    """An overlay leaves lines and specks too."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    return shapely.MultiPolygon(list(parts[shapely.area(parts) > 1e-8]))


def united(shapes: list[BaseGeometry]) -> BaseGeometry:
    return polygons(shapely.union_all(shapes, grid_size=GRID_M))


def without(shape: BaseGeometry, other: BaseGeometry) -> BaseGeometry:
    return polygons(shapely.difference(shape, other, grid_size=GRID_M))


def common(shape: BaseGeometry, other: BaseGeometry) -> BaseGeometry:
    return polygons(shapely.intersection(shape, other, grid_size=GRID_M))


def grown(shape: BaseGeometry, by_m: float) -> BaseGeometry:
    return polygons(shapely.make_valid(shape.buffer(by_m, join_style="mitre")))


def wider_than(shape: BaseGeometry, width_m: float) -> BaseGeometry:
    """Without its strips, and with its hairline cracks closed."""
    return grown(grown(grown(shape, 0.002), -width_m / 2 - 0.002), width_m / 2)
