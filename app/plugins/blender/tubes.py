"""Centre lines as six-sided tubes, all at once in numpy, which Blender ships."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indexes = NDArray[np.int32]

_ANGLES = np.arange(6) * np.pi / 3
_SIDES = [(side, (side + 1) % 6, (side + 1) % 6 + 6, side + 6) for side in range(6)]
_QUADS = np.array([*_SIDES, (3, 2, 1, 0), (0, 5, 4, 3), (6, 7, 8, 9), (9, 10, 11, 6)])


class Tubes:
    """`ends` are measured from `origin`: Blender's single precision is half a metre at map coordinates."""

    def __init__(self, lines: Sequence[tuple[Sequence[Sequence[float]], float]]) -> None:
        rows = [
            (index, radius, *start, *end)
            for index, (path, radius) in enumerate(lines)
            for start, end in pairwise(path)
            if start != end
        ]
        table = np.array(rows, dtype=np.float64).reshape(-1, 8)
        ends = table[:, 2:].reshape(-1, 2, 3)
        # The median, since a stray element at zero must not pull it away from the building.
        self.origin: Floats = np.round(np.median(ends[:, 0], axis=0)) if rows else np.zeros(3)
        self.ends: Floats = ends - self.origin
        self.owners: Indexes = table[:, 0].astype(np.int32)
        self._radii = table[:, 1]

    def points(self, elements: Sequence[int]) -> Floats:
        return self.ends[np.isin(self.owners, elements)].reshape(-1, 3)

    def mesh(self, chosen: NDArray[np.bool_]) -> tuple[Floats, Indexes, Indexes]:
        """Of the chosen segments: the vertices, the quads, and the element that each quad belongs to."""
        ends = self.ends[chosen]
        along = ends[:, 1] - ends[:, 0]
        along /= np.linalg.norm(along, axis=1, keepdims=True)
        across = np.cross(along, np.eye(3)[np.abs(along).argmin(axis=1)])
        across /= np.linalg.norm(across, axis=1, keepdims=True)
        ring = across[:, None] * np.cos(_ANGLES)[:, None] + np.cross(along, across)[:, None] * np.sin(_ANGLES)[:, None]
        vertices = ends[:, :, None] + (ring * self._radii[chosen, None, None])[:, None]
        quads = np.arange(len(ends))[:, None, None] * 12 + _QUADS
        return vertices.reshape(-1, 3), quads.reshape(-1, 4).astype(np.int32), self.owners[chosen].repeat(len(_QUADS))
