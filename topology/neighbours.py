"""Finds the points in spheres, on a grid. scipy's k-d tree takes longer to import than a house takes to search."""

from itertools import product

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

_MOST_CELLS = 2**20  # along one axis, so that a cell's number fits in 64 bits
_LEAST_CELL_M = 0.01
_SLACK_M = 1e-6  # rounding must not lose a point on the sphere


def within(points: Floats, centres: Floats, radii: Floats) -> tuple[Indices, Indices]:
    """The index of each sphere and of each point in it, in order."""
    found = [np.empty((2, 0), dtype=np.intp)]
    if len(points):
        least = max(_LEAST_CELL_M, float(np.ptp(points, axis=0).max()) / _MOST_CELLS)
        # Spheres of like size share a grid, so that none spans more than three cells each way.
        cells = 2 ** np.ceil(np.log2(np.maximum(radii + 2 * _SLACK_M, least)))
        hopeful = _abreast(points, centres, radii) if len(points) < len(centres) else np.arange(len(centres))
        for cell in set(cells[hopeful].tolist()):
            own = hopeful[cells[hopeful] == cell]
            sphere, point = _on_grid(points, centres[own], radii[own], cell)
            found.append(np.stack([own[sphere], point]))
    sphere, point = np.concatenate(found, axis=1)
    order = np.lexsort((point, sphere))
    return sphere[order], point[order]


def close_pairs(points: Floats, reach_m: float) -> tuple[Indices, Indices]:
    """Each pair once, the lower index first, in order."""
    first, second = within(points, points, np.full(len(points), reach_m))
    return first[first < second], second[first < second]


def _abreast(points: Floats, centres: Floats, radii: Floats) -> Indices:
    """The spheres that span some point along each axis. A few points rule out most of them."""
    own = np.arange(len(centres))
    for axis in (2, 1, 0):
        line, middle, reach = np.sort(points[:, axis]), centres[own, axis], radii[own] + _SLACK_M
        own = own[np.searchsorted(line, middle - reach) < np.searchsorted(line, middle + reach, side="right")]
    return own


def _on_grid(points: Floats, centres: Floats, radii: Floats, cell: float) -> Indices:
    origin = points.min(axis=0)
    places = np.floor((points - origin) / cell).astype(np.int64)
    size = places.max(axis=0) + 1
    strides = np.array([size[1] * size[2], size[2], 1])
    numbers = places @ strides
    order = np.argsort(numbers)
    numbers = numbers[order]
    reach = radii[:, None] + _SLACK_M
    low = np.floor((centres - reach - origin) / cell).clip(0, size).astype(np.int64)
    spans = np.floor((centres + reach - origin) / cell).clip(-1, size - 1).astype(np.int64) - low
    found = []
    for x, y in product(range(3), repeat=2):
        # The cells of one upright column have consecutive numbers.
        own = np.flatnonzero((spans >= (x, y, 0)).all(axis=1))
        bottom = (low[own] + (x, y, 0)) @ strides
        starts = np.searchsorted(numbers, bottom)
        counts = np.searchsorted(numbers, bottom + spans[own, 2], side="right") - starts
        sphere = np.repeat(own, counts)
        point = order[np.arange(len(sphere)) + np.repeat(starts + counts - np.cumsum(counts), counts)]
        is_inside = ((points[point] - centres[sphere]) ** 2).sum(axis=1) <= radii[sphere] ** 2
        found.append(np.stack([sphere[is_inside], point[is_inside]]))
    return np.concatenate(found, axis=1)
