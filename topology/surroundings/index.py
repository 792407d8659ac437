"""A spatial index of upright boxes."""

from collections.abc import Sequence
from functools import cached_property
from itertools import chain

import numpy as np
import shapely
from numpy.typing import NDArray

from ifcplumb.topology.geometry import Box, Point

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Bounds = Floats  # of shape (n, 2, 3): the lowest and the highest corner of each box

_LAYER_M = 1.5
_MOST_LAYERS = 400
_AT_ONCE = 2000
_FEW = 200  # to compare a box with so many others costs less than to put it in a tree


def bounds_of(corners: Floats, margin: Floats | float = 0.0) -> Bounds:
    """Of each row of points, grown by its margin."""
    grown = np.reshape(margin, (-1, 1))
    # numpy reduces along a short inner axis slowly.
    by_corner = np.ascontiguousarray(corners.transpose(1, 0, 2))
    return np.stack([by_corner.min(axis=0) - grown, by_corner.max(axis=0) + grown], axis=1)


def point_array(points: Sequence[Point]) -> Floats:
    """numpy reads a flat run of numbers much faster than nested tuples."""
    return np.fromiter(chain.from_iterable(points), float, 3 * len(points)).reshape(-1, 3)


def box_arrays(boxes: Sequence[Box]) -> tuple[Floats, Floats]:
    """Their centres and arms."""
    rows = point_array([point for box in boxes for point in (box.centre, *box.arms)]).reshape(-1, 4, 3)
    return rows[:, 0], rows[:, 1:]


def box_bounds(boxes: Sequence[Box]) -> Bounds:
    centres, arms = box_arrays(boxes)
    halves = np.abs(arms).sum(axis=1)
    return np.stack([centres - halves, centres + halves], axis=1)


def counted(counts: Indices) -> tuple[Indices, Indices]:
    """Each index as many times as its count, and the number of each repeat."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) - np.repeat(np.cumsum(counts) - counts, counts)


class BoxIndex:
    """An R-tree knows only the plan, where floors lie on one another; so the layers are laid side by side."""

    def __init__(self, bounds: Bounds) -> None:
        self._bounds = bounds
        if len(bounds):
            self._low, self._high = bounds[:, 0].min(axis=0), bounds[:, 1].max(axis=0)
            self._layer_m = max(_LAYER_M, (self._high[2] - self._low[2]) / _MOST_LAYERS)

    @cached_property
    def _tree(self) -> tuple[Indices, Indices, shapely.STRtree]:
        owners, layers, diagonals = self._laid_out(self._bounds)
        return owners, layers, shapely.STRtree(diagonals)

    @cached_property
    def _by_axis(self) -> Floats:
        return np.ascontiguousarray(self._bounds.transpose(2, 1, 0))

    def pairs(self, bounds: Bounds) -> tuple[Indices, Indices]:
        """The index of each given box and of each own box that it meets, once and in order."""
        found = [np.empty((2, 0), dtype=np.intp)]
        search = self._compared if min(len(bounds), len(self._bounds)) <= _FEW else self._looked_up
        for start in range(0, len(bounds) if len(self._bounds) else 0, _AT_ONCE):
            i, j = search(bounds[start : start + _AT_ONCE])
            found.append(np.stack([i + start, j]))
        i, j = np.concatenate(found, axis=1)
        order = np.lexsort((j, i))
        return i[order], j[order]

    def _compared(self, bounds: Bounds) -> tuple[Indices, Indices]:
        meets = np.ones((len(bounds), len(self._bounds)), dtype=bool)
        for axis, (low, high) in enumerate(self._by_axis):
            meets &= bounds[:, 0, axis, None] <= high
            meets &= bounds[:, 1, axis, None] >= low
        i, j = np.divmod(np.flatnonzero(meets), len(self._bounds))
        # A box that a margin has turned inside out meets nothing.
        kept = (bounds[i, 0] <= bounds[i, 1]).all(axis=1) & (self._bounds[j, 0] <= self._bounds[j, 1]).all(axis=1)
        return i[kept], j[kept]

    def _looked_up(self, bounds: Bounds) -> tuple[Indices, Indices]:
        owners, layers, tree = self._tree
        asked, _, diagonals = self._laid_out(np.clip(bounds, self._low, self._high))
        i, hit = tree.query(diagonals)
        i, j = asked[i], owners[hit]
        given, own = bounds.take(i, axis=0), self._bounds.take(j, axis=0)
        low, high = np.maximum(given[:, 0], own[:, 0]), np.minimum(given[:, 1], own[:, 1])
        kept = (low <= high).all(axis=1) & (self._layer(low[:, 2]) == layers[hit])
        return i[kept], j[kept]

    def _layer(self, levels: Floats) -> Indices:
        layers: Indices = np.floor((levels - self._low[2]) / self._layer_m).astype(np.intp)
        return layers

    def _laid_out(self, bounds: Bounds) -> tuple[Indices, Indices, NDArray[np.object_]]:
        first = self._layer(bounds[:, 0, 2])
        owners, above = counted(self._layer(bounds[:, 1, 2]) - first + 1)
        layers, corners = first[owners] + above, bounds[owners, :, :2] - self._low[:2]
        corners[:, :, 0] += layers[:, None] * (self._high[0] - self._low[0] + 1)
        # The tree sees only extents, and a diagonal is cheaper to make than its rectangle.
        return owners, layers, np.asarray(shapely.linestrings(corners))
