"""Points, boxes and polylines, in metres."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, product

Point = tuple[float, float, float]
Path = tuple[Point, ...]


def minus(a: Point, b: Point) -> Point:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


def dot(a: Point, b: Point) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def moved(point: Point, direction: Point, distance: float) -> Point:
    return point[0] + direction[0] * distance, point[1] + direction[1] * distance, point[2] + direction[2] * distance


def direction(start: Point, end: Point) -> Point:
    """The unit vector from `start` to `end`; zero where they coincide."""
    length = math.dist(start, end) or 1.0
    return (end[0] - start[0]) / length, (end[1] - start[1]) / length, (end[2] - start[2]) / length


def path_length(path: Path) -> float:
    return sum(map(math.dist, path, path[1:]))


def legs(path: Path) -> Iterator[tuple[float, Point, Point]]:
    """Each straight part of a path: its distance from the start, and its two ends."""
    station = 0.0
    for a, b in pairwise(path):
        yield station, a, b
        station += math.dist(a, b)


def point_at(path: Path, station: float) -> Point:
    for start, a, b in legs(path):
        if station - start < math.dist(a, b) - 1e-9:
            return moved(a, direction(a, b), station - start)
    return path[-1]


def sub_path(path: Path, start: float, end: float) -> Path:
    """The part of a path between two stations, running from `start` to `end`."""
    low, high = sorted((start, end))
    inner = [a for station, a, _ in legs(path) if low + 1e-9 < station < high - 1e-9]
    points = (point_at(path, low), *inner, point_at(path, high))
    return points if start <= end else points[::-1]


def nearest_station(path: Path, point: Point) -> tuple[float, float]:
    """The distance from a point to a path, and the station at which it is measured."""
    best = (math.dist(point, path[0]), 0.0)
    for station, a, b in legs(path):
        along = direction(a, b)
        reach = min(max(dot(minus(point, a), along), 0.0), math.dist(a, b))
        best = min(best, (math.dist(point, moved(a, along, reach)), station + reach))
    return best


@dataclass(frozen=True, slots=True)
class Box:
    """An oriented bounding box: its centre, and the vectors from there to three of its faces."""

    centre: Point
    arms: tuple[Point, Point, Point]

    @property
    def radius(self) -> float:
        return math.hypot(*self.arms[0], *self.arms[1], *self.arms[2])

    @property
    def bottom(self) -> float:
        return self.centre[2] - sum(abs(arm[2]) for arm in self.arms)

    @property
    def top(self) -> float:
        return 2 * self.centre[2] - self.bottom

    @property
    def plan_corners(self) -> list[tuple[float, float]]:
        (x, y, _), (a, b, c) = self.centre, self.arms
        signs = product((-1, 1), repeat=3)
        return [(x + i * a[0] + j * b[0] + k * c[0], y + i * a[1] + j * b[1] + k * c[1]) for i, j, k in signs]

    def distance(self, point: Point) -> float:
        """From a point to the nearest point of the box; zero inside it."""
        offset = minus(point, self.centre)
        squared = 0.0
        for arm in self.arms:
            half = math.hypot(*arm)
            excess = abs(dot(offset, arm)) / half - half
            if excess > 0:
                squared += excess * excess
        return math.sqrt(squared)

    def plan_distance(self, point: Point) -> float:
        return self.distance((point[0], point[1], self.centre[2]))


def point_box(point: Point) -> Box:
    """Stands for an element that has a place and no shape."""
    return Box(point, ((1e-4, 0.0, 0.0), (0.0, 1e-4, 0.0), (0.0, 0.0, 1e-4)))
