"""Placements as 4 x 4 matrices."""

import math
from collections.abc import Hashable, Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from ifcplumb.ifc_import import limits
from ifcplumb.ifc_import.entity import Entity
from ifcplumb.topology.errors import InputError
from ifcplumb.topology.geometry import Point

Matrix = NDArray[np.float64]
Points = NDArray[np.float64]
Vector = tuple[float, ...]
IDENTITY = np.eye(4)
_RELATIVE_PLACEMENT = {"IfcLocalPlacement": 1, "IfcLinearPlacement": 2}
_MOST_REMEMBERED = 4096
_WHOLE = 1.5 * 2**52  # a float this large has no fraction
Key = TypeVar("Key", bound=Hashable)
Known = TypeVar("Known")


class ShapeError(ValueError):
    """A placement or a shape that cannot be used. Its text is the cause, as a key of the message catalogue."""


class Unsupported(Exception):
    """A shape that only the geometry kernel can read."""


def remember(known: dict[Key, Known], key: Key, value: Known) -> Known:
    """What a file shares is soon read again; keeping all the rest would cost memory for every element."""
    if len(known) >= _MOST_REMEMBERED:
        known.clear()
    known[key] = value
    return value


def apply(matrix: Matrix, points: Points) -> Points:
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def checked(coordinates: Sequence[float]) -> Point:
    """To the micrometre, so that a model gives the same numbers in any unit."""
    x, y, z = coordinates
    if not abs(x) + abs(y) + abs(z) < limits.MOST_COORDINATE_M:
        raise ShapeError("not-a-number")
    # The same as `round`, at a third of its cost.
    return (x * 1e6 + _WHOLE - _WHOLE) / 1e6, (y * 1e6 + _WHOLE - _WHOLE) / 1e6, (z * 1e6 + _WHOLE - _WHOLE) / 1e6


def placed_point(rows: list[list[float]], point: Sequence[float]) -> Point:
    """By a matrix given as lists: for a point or two, numpy costs more to call than it saves."""
    x, y, z = point
    a, b, c, _ = rows
    return checked(
        (
            a[0] * x + a[1] * y + a[2] * z + a[3],
            b[0] * x + b[1] * y + b[2] * z + b[3],
            c[0] * x + c[1] * y + c[2] * z + c[3],
        )
    )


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


def _ratios(direction: Entity | None) -> Vector | None:
    return None if direction is None else tuple(direction.get_argument(0))


def _in_space(values: Vector | None) -> Vector | None:
    return (*values, 0.0) if values and len(values) == 2 else values


def _axes_of(placement: Entity) -> tuple[Vector, Vector | None, Vector | None]:
    """Its location, its z axis and its x axis."""
    argument = placement.get_argument
    location = argument(0).get_argument(0)
    if placement.is_a() == "IfcAxis2Placement2D":
        return (*location[:2], 0.0), None, _ratios(argument(1))
    return location, _ratios(argument(1)), _ratios(argument(2))


class Frames:
    """Resolves placements to the building's frame, in metres. `base` takes the file's coordinates there."""

    def __init__(self, file_name: str, base: Matrix) -> None:
        self._file_name, self._base = file_name, base
        self._placed: dict[int, tuple[Matrix, int]] = {}
        self._last_parent: tuple[int, list[list[float]]] = 0, base.tolist()
        self._axes: dict[int, Matrix] = {}
        self._by_value: dict[Hashable, Matrix] = {}
        self._bases: dict[object, Matrix] = {}
        self._mappings: dict[tuple[int, int], Matrix] = {}

    def axes(self, placement: Entity | None) -> Matrix:
        """Of an IfcAxis2Placement, in the coordinates that it is given in."""
        if placement is None:
            return IDENTITY
        step_id = placement.id()
        if (matrix := self._axes.get(step_id)) is None:
            # Many exporters write the same placement anew for each solid.
            key = _axes_of(placement)
            if (matrix := self._by_value.get(key)) is None:
                matrix = remember(self._by_value, key, self._matrix(*key))
                matrix.setflags(write=False)  # it is shared
            remember(self._axes, step_id, matrix)
        return matrix

    def _matrix(self, location: Vector, z_axis: Vector | None, x_axis: Vector | None) -> Matrix:
        if (turned := self._bases.get((z_axis, x_axis))) is None:
            turned = self._bases[z_axis, x_axis] = basis(z_axis, _in_space(x_axis))
        matrix = turned.copy()
        matrix[0, 3], matrix[1, 3], matrix[2, 3] = location
        return matrix

    def of(self, placement: Entity | None) -> Matrix:
        chain: dict[int, Entity] = {}
        step_id = 0
        while placement is not None and (step_id := placement.id()) not in self._placed:
            if step_id in chain:
                raise ShapeError("cyclic")
            if (index := _RELATIVE_PLACEMENT.get(placement.is_a())) is None:
                raise ShapeError("placement")
            chain[step_id] = placement.get_argument(index)
            self._check_depth(len(chain), step_id)
            placement = placement.get_argument(0)
        matrix, depth = (self._base, 0) if placement is None else self._placed[step_id]
        for step_id, relative in reversed(chain.items()):
            if relative is None:
                raise ShapeError("placement")
            matrix, depth = matrix.dot(self._matrix(*_axes_of(relative))), depth + 1
            self._check_depth(depth, step_id)
            remember(self._placed, step_id, (matrix, depth))
        return matrix

    def origin(self, placement: Entity) -> Point:
        """Only the point of a placement, which is all that a port needs."""
        if placement.is_a() != "IfcLocalPlacement":
            return checked(self.of(placement)[:3, 3].tolist())
        parent = placement.get_argument(0)
        parent_id = 0 if parent is None else parent.id()
        if parent_id != self._last_parent[0]:  # an element's ports come one after another
            self._last_parent = parent_id, self.of(parent).tolist()
        return placed_point(self._last_parent[1], placement.get_argument(1).get_argument(0).get_argument(0))

    def mapping(self, source: Entity, target: Entity) -> Matrix:
        """Of an IfcMappedItem: from its source's coordinates to those of the shape that holds it."""
        key = source.id(), target.id()
        if key not in self._mappings:
            self._mappings[key] = _operator(target) @ self.axes(source.get_argument(0))
        return self._mappings[key]

    def _check_depth(self, depth: int, step_id: int) -> None:
        if depth > limits.MOST_PLACEMENT_DEPTH:
            raise InputError(
                "{file}: #{entity}: placements are nested more than {limit} deep, which is the limit.",
                file=self._file_name,
                entity=step_id,
                limit=limits.MOST_PLACEMENT_DEPTH,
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
