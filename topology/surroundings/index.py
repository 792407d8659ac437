"""A spatial index of upright boxes."""

from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import NDArray

from ifcplumb.topology.geometry import Box

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Bounds = Floats  # of shape (n, 2, 3): the lowest and the highest corner of each box

_LAYER_M = 1.5
_MOST_LAYERS = 400
_AT_ONCE = 20_000


def bounds_of(corners: Floats, margin: Floats | float = 0.0) -> Bounds:
    """Of each row of points, grown by its margin."""
    grown = np.reshape(margin, (-1, 1))
    return np.stack([corners.min(axis=1) - grown, corners.max(axis=1) + grown], axis=1)


def box_bounds(boxes: Sequence[Box]) -> Bounds:
    centres = np.array([box.centre for box in boxes]).reshape(-1, 3)
    halves = np.abs(np.array([box.arms for box in boxes]).reshape(-1, 3, 3)).sum(axis=1)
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
            self._owners, self._layers, rectangles = self._laid_out(bounds)
            self._tree = shapely.STRtree(rectangles)

    def pairs(self, bounds: Bounds) -> tuple[Indices, Indices]:
        """The index of each given box and of each own box that it meets, once and in order."""
        found = [np.empty((2, 0), dtype=np.intp)]
        for start in range(0, len(bounds) if len(self._bounds) else 0, _AT_ONCE):
            some = bounds[start : start + _AT_ONCE]
            asked, _, rectangles = self._laid_out(np.clip(some, self._low, self._high))
            i, hit = self._tree.query(rectangles)
            i, j = asked[i], self._owners[hit]
            low, high = np.maximum(some[i, 0], self._bounds[j, 0]), np.minimum(some[i, 1], self._bounds[j, 1])
            kept = (low <= high).all(axis=1) & (self._layer(low[:, 2]) == self._layers[hit])
            found.append(np.stack([i[kept] + start, j[kept]]))
        i, j = np.concatenate(found, axis=1)
        order = np.lexsort((j, i))
        return i[order], j[order]

    def _layer(self, levels: Floats) -> Indices:
        layers: Indices = np.floor((levels - self._low[2]) / self._layer_m).astype(np.intp)
        return layers

    def _laid_out(self, bounds: Bounds) -> tuple[Indices, Indices, NDArray[np.object_]]:
        first = self._layer(bounds[:, 0, 2])
        owners, above = counted(self._layer(bounds[:, 1, 2]) - first + 1)
        layers, (low, high) = first[owners] + above, (bounds[owners] - self._low).transpose(1, 0, 2)
        shift = layers * (self._high[0] - self._low[0] + 1)
        return owners, layers, shapely.box(low[:, 0] + shift, low[:, 1], high[:, 0] + shift, high[:, 1])
