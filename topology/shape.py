"""The true shape of a part of the fabric, which is read only if it is needed."""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from ifcplumb.topology.geometry import Box

Triangles = NDArray[np.float64]  # of shape (n, 3, 3)


class UnreadableShapeError(ValueError):
    pass


class ShapeSource(Protocol):
    def triangles(self, with_openings: bool) -> Triangles | None:
        """None if the part is exactly its box. Raises UnreadableShapeError."""

    def openings(self) -> list[Box]: ...


class Shape:
    """Once it is closed, one that was never asked for stands as its box."""

    __slots__ = ("_source", "_triangles", "is_broken")

    def __init__(self, source: ShapeSource | None = None) -> None:
        self._source, self.is_broken = source, False
        self._triangles: Triangles | None = None

    def triangles(self, with_openings: bool = True) -> Triangles | None:
        """None stands for its box. The first call decides whether its openings are cut."""
        if self._source:
            try:
                self._triangles = self._source.triangles(with_openings)
            except UnreadableShapeError:
                self.is_broken = True
            self.close()
        return self._triangles

    def openings(self) -> list[Box]:
        return self._source.openings() if self._source else []

    def close(self) -> None:
        self._source = None
