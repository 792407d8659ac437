"""The building's own axes. A layout is worked out along them, in whole millimetres."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcplumb.topology.geometry import Box, Point

XY = tuple[float, float]
Rect = tuple[float, float, float, float]  # least x and y, then greatest
HEADINGS: tuple[XY, ...] = ((0.0, -1.0), (0.0, 1.0), (-1.0, 0.0), (1.0, 0.0))


def at(x: float, y: float) -> XY:
    return round(x, 3) + 0.0, round(y, 3) + 0.0


def step(point: XY, heading: XY, distance: float) -> XY:
    return at(point[0] + heading[0] * distance, point[1] + heading[1] * distance)


def left_of(heading: XY) -> XY:
    return -heading[1], heading[0]


def along(point: XY, heading: XY) -> float:
    return point[0] * heading[0] + point[1] * heading[1]


def walk(a: XY, b: XY) -> float:
    """The distance at right angles."""
    return abs(a[0] - b[0]) + abs(a[1] - b[1])


def heading_of(a: XY, b: XY) -> XY:
    """Of an edge that runs along one of the axes."""
    length = walk(a, b)
    return float(round((b[0] - a[0]) / length)), float(round((b[1] - a[1]) / length))


def middle(rect: Rect) -> XY:
    return at((rect[0] + rect[2]) / 2, (rect[1] + rect[3]) / 2)


def around(point: XY, reach: float) -> Rect:
    return grown((*point, *point), reach)


def grown(rect: Rect, reach: float) -> Rect:
    return (*at(rect[0] - reach, rect[1] - reach), *at(rect[2] + reach, rect[3] + reach))


def overlap(a: Rect, b: Rect) -> bool:
    return a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]


def enclosing(rects: Sequence[Rect]) -> Rect:
    x0, y0, x1, y1 = zip(*rects, strict=True)
    return min(x0), min(y0), max(x1), max(y1)


@dataclass(frozen=True, slots=True)
class Frame:
    origin: complex
    turn: complex

    def local(self, x: float, y: float) -> XY:
        own = (complex(x, y) - self.origin) / self.turn
        return at(own.real, own.imag)

    def world(self, point: Point) -> Point:
        own = complex(point[0], point[1]) * self.turn + self.origin
        return own.real, own.imag, point[2]

    def outline(self, shape: BaseGeometry) -> BaseGeometry:
        matrix = np.array([[self.turn.real, -self.turn.imag], [self.turn.imag, self.turn.real]])
        own = shapely.transform(shape, lambda xy: ((xy - [self.origin.real, self.origin.imag]) @ matrix).round(3))
        return (own if own.is_valid else own.buffer(0)).simplify(0.001)

    def rect(self, box: Box) -> Rect:
        x, y = self.local(*box.centre[:2])
        arms = [complex(arm[0], arm[1]) / self.turn for arm in box.arms]
        wide, deep = sum(abs(arm.real) for arm in arms), sum(abs(arm.imag) for arm in arms)
        return (*at(x - wide, y - deep), *at(x + wide, y + deep))

    def box(self, rect: Rect, bottom: float, top: float) -> Box:
        wide, deep = (rect[2] - rect[0]) / 2 * self.turn, (rect[3] - rect[1]) / 2 * self.turn * 1j
        arms = (wide.real, wide.imag, 0.0), (deep.real, deep.imag, 0.0), (0.0, 0.0, (top - bottom) / 2)
        return Box(self.world((*middle(rect), (bottom + top) / 2)), arms)

    def heading(self, vector: XY) -> XY:
        """The building's axis that is nearest to a direction in the model."""
        own = complex(*vector) / self.turn
        return max(HEADINGS, key=lambda one: along((own.real, own.imag), one))


def frame_of(outlines: Sequence[BaseGeometry]) -> Frame:
    """Its axes follow the direction in which most of the outlines' length runs."""
    corners, owners = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(outlines)), return_index=True)
    points = corners[:, 0] + 1j * corners[:, 1]
    edges = np.diff(points)[owners[1:] == owners[:-1]]
    votes = np.abs(edges) * np.exp(4j * np.angle(edges))
    degrees = np.round(np.degrees(np.angle(edges))).astype(int) % 90
    commonest = np.bincount(degrees, np.abs(edges)).argmax()
    turn = cmath.rect(1.0, round(cmath.phase(votes[degrees == commonest].sum()) / 4, 7) % (math.pi / 2))
    turn = turn / 1j if turn.imag > turn.real else turn
    return Frame(complex(points[np.argmin((points / turn).real + (points / turn).imag)]), turn)
