"""How lying pipes pass one another in plan: across, or alongside."""

import math
from collections.abc import Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcplumb.topology.geometry import Point
from ifcplumb.topology.surroundings.distances import dots
from ifcplumb.topology.surroundings.index import BoxIndex, Floats
from ifcplumb.topology.surroundings.legs import Legs, as_point

_PITCH_M = 0.1
_MOST_STEPS = 5000
_LEAST_ALONGSIDE_M = 1.0
_PARALLEL = 0.995


def crossings(first: Legs, second: Legs) -> Iterator[tuple[int, int, Point, float]]:
    """The two legs, the place on the first, and how far its axis is above the other's."""
    lines = first.plans, second.plans
    for i, j in sorted(shapely.STRtree(lines[1]).query(lines[0], predicate="intersects").T.tolist()):
        met = lines[0][i].intersection(lines[1][j])
        if isinstance(met, shapely.Point):
            here, there = (
                legs.ends[k, 0] + line[k].project(met, normalized=True) * (legs.ends[k, 1] - legs.ends[k, 0])
                for legs, line, k in ((first, lines[0], i), (second, lines[1], j))
            )
            yield i, j, as_point(here), float(here[2] - there[2])


def gap_alongside(
    leg: Floats, shape: BaseGeometry, most_sine: float, reach_m: float, outside: bool = False
) -> tuple[float, Point] | None:
    """The least distance in plan, and its place, where a leg runs along a shape; None if it only comes up to it."""
    length = math.dist(leg[0, :2], leg[1, :2])
    count = min(math.ceil(length / _PITCH_M), _MOST_STEPS)
    points = np.linspace(leg[0], leg[1], count + 1)
    gaps = np.asarray(shapely.distance(shape, shapely.points(points[:, :2])))
    nearer = np.minimum(gaps[:-1], gaps[1:])
    is_along = (
        (np.abs(np.diff(gaps)) < most_sine * length / count) & (nearer < reach_m) & ((nearer > 1e-3) | (not outside))
    )
    if is_along.sum() * length / count < _LEAST_ALONGSIDE_M - 1e-6:
        return None
    steps = np.flatnonzero(is_along)
    least = steps[nearer[steps] <= nearer[steps].min() + 1e-6]
    return float(nearer[steps].min()), as_point(points[least[len(least) // 2]])


def side_by_side(first: Legs, second: Legs, reach_m: float) -> Iterator[tuple[int, int, Point, float, float]]:
    """Parallel legs within a reach: the two, the middle of the first's shared length, that length, and its rise."""
    i, j = BoxIndex(second.bounds()).pairs(first.bounds(reach_m))
    along, other = (
        (legs.ends[k, 1] - legs.ends[k, 0]) / legs.lengths[k, None] for legs, k in ((first, i), (second, j))
    )
    stations = np.clip(dots(second.ends[j] - first.ends[i, :1], along[:, None]), 0, first.lengths[i, None])
    middles = first.ends[i, 0] + along * stations.mean(axis=1)[:, None]
    offsets = middles - second.ends[j, 0]
    offsets -= other * dots(offsets, other)[:, None]
    shared = np.abs(stations[:, 1] - stations[:, 0])
    is_near = (np.abs(dots(along, other)) > _PARALLEL) & (shared > 0) & (dots(offsets, offsets) <= reach_m**2)
    for k in np.flatnonzero(is_near).tolist():
        yield int(i[k]), int(j[k]), as_point(middles[k]), float(shared[k]), float(offsets[k, 2])
