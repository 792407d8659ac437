"""Placements as 4 x 4 matrices."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ifcplumb.ifc_import import limits
from ifcplumb.ifc_import.entity import Entity
from ifcplumb.topology.errors import InputError
from ifcplumb.topology.geometry import Point

Matrix = NDArray[np.float64]
Points = NDArray[np.float64]
IDENTITY = np.eye(4)


class ShapeError(ValueError):
    """A placement or a shape that cannot be used. Its text is the cause, as a key of the message catalogue."""


class Unsupported(Exception):
    """A shape that only the geometry kernel can read."""


def apply(matrix: Matrix, points: Points) -> Points:
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def checked(coordinates: Sequence[float]) -> Point:
    """To the micrometre, so that a model gives the same numbers in any unit."""
    x, y, z = coordinates
    if not abs(x) + abs(y) + abs(z) < limits.MOST_COORDINATE_M:
        raise ShapeError("not-a-number")
    return round(x, 6) + 0.0, round(y, 6) + 0.0, round(z, 6) + 0.0


def _unit(vector: Sequence[float]) -> Point:
    x, y, z = vector
    length = math.hypot(x, y, z)
    if not 0 < length < math.inf:
        raise ShapeError("not-a-number")
    return x / length, y / length, z / length


def basis(z_axis: Sequence[float] | None, x_axis: Sequence[float] | None) -> Matrix:
    z = _unit(z_axis) if z_axis else (0.0, 0.0, 1.0)
    for hint in (_unit(x_axis) if x_axis else (1.0, 0.0, 0.0), (1.0, 0.0, 0.0), (0.0, 1.0, 0.0)):
        along = hint[0] * z[0] + hint[1] * z[1] + hint[2] * z[2]
        if abs(along) < 1 - 1e-10:
            break
    x = _unit([hint[i] - along * z[i] for i in range(3)])
    y = z[1] * x[2] - z[2] * x[1], z[2] * x[0] - z[0] * x[2], z[0] * x[1] - z[1] * x[0]
    return np.array([[x[0], y[0], z[0], 0.0], [x[1], y[1], z[1], 0.0], [x[2], y[2], z[2], 0.0], [0.0, 0.0, 0.0, 1.0]])


def _ratios(direction: Entity | None) -> tuple[float, ...] | None:
    return tuple(direction.get_argument(0)) if direction is not None else None


def _in_space(values: tuple[float, ...] | None) -> tuple[float, ...] | None:
    return (*values, 0.0) if values and len(values) == 2 else values


class Frames:
    """Resolves placements to the building's frame, in metres. `base` takes the file's coordinates there."""

    def __init__(self, file_name: str, base: Matrix) -> None:
        self._file_name, self._base = file_name, base
        self._placed: dict[int, tuple[Matrix, int]] = {}
        self._bases: dict[object, Matrix] = {}
        self._operators: dict[int, Matrix] = {}

    def axes(self, placement: Entity | None) -> Matrix:
        """Of an IfcAxis2Placement, in the coordinates that it is given in."""
        if placement is None:
            return IDENTITY
        location = placement.get_argument(0).get_argument(0)
        key: tuple[Sequence[float] | None, Sequence[float] | None]
        if placement.is_a() == "IfcAxis2Placement2D":
            key = None, _in_space(_ratios(placement.get_argument(1)))
            location = (*location[:2], 0.0)
        else:
            key = _ratios(placement.get_argument(1)), _in_space(_ratios(placement.get_argument(2)))
        if key not in self._bases:
            self._bases[key] = basis(*key)
        matrix = self._bases[key].copy()
        matrix[:3, 3] = _in_space(location)
        return matrix

    def of(self, placement: Entity | None) -> Matrix:
        chain: dict[int, Entity] = {}
        while placement is not None and (step_id := placement.id()) not in self._placed:
            if step_id in chain:
                raise ShapeError("cyclic")
            if placement.is_a() not in ("IfcLocalPlacement", "IfcLinearPlacement"):
                raise ShapeError("placement")
            chain[step_id] = placement
            self._check_depth(len(chain), step_id)
            placement = placement.get_argument(0)
        matrix, depth = (self._base, 0) if placement is None else self._placed[placement.id()]
        for step_id, link in reversed(chain.items()):
            relative = link.get_argument(1 if link.is_a() == "IfcLocalPlacement" else 2)
            if relative is None:
                raise ShapeError("placement")
            matrix, depth = matrix @ self.axes(relative), depth + 1
            self._check_depth(depth, step_id)
            self._placed[step_id] = matrix, depth
        return matrix

    def origin(self, placement: Entity) -> Point:
        """Only the point of a placement, which is all that a port needs."""
        if placement.is_a() != "IfcLocalPlacement":
            return checked(self.of(placement)[:3, 3].tolist())
        location = _in_space(placement.get_argument(1).get_argument(0).get_argument(0))
        assert location
        return checked(self.of(placement.get_argument(0)).dot((*location, 1.0)).tolist()[:3])

    def mapping(self, item: Entity) -> Matrix:
        """Of an IfcMappedItem: from its source's coordinates to those of the shape that holds it."""
        source, target = item.get_argument(0), item.get_argument(1)
        for entity in (source, target):
            if entity.id() not in self._operators:
                self._operators[entity.id()] = (
                    self.axes(entity.get_argument(0)) if entity is source else _operator(entity)
                )
        return self._operators[target.id()] @ self._operators[source.id()]

    def _check_depth(self, depth: int, step_id: int) -> None:
        if depth > limits.MOST_PLACEMENT_DEPTH:
            raise InputError(
                f"{self._file_name}: #{step_id}: placements are nested more than {limits.MOST_PLACEMENT_DEPTH} deep, "
                "which is the limit."
            )


def _operator(operator: Entity) -> Matrix:
    kind = operator.is_a()
    x_axis, y_axis = _in_space(_ratios(operator.get_argument(0))), _in_space(_ratios(operator.get_argument(1)))
    matrix = basis(_ratios(operator.get_argument(4)) if "3D" in kind else None, x_axis)
    if y_axis and np.dot(matrix[:3, 1], y_axis) < 0:
        matrix[:3, 1] *= -1
    scale = operator.get_argument(3) or 1.0
    scales = [scale] * 3
    if kind == "IfcCartesianTransformationOperator3DnonUniform":
        scales[1:] = operator.get_argument(5) or scale, operator.get_argument(6) or scale
    matrix[:3, :3] *= scales
    matrix[:3, 3] = _in_space(operator.get_argument(2).get_argument(0))
    return matrix
