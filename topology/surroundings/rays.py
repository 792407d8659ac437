"""Where rays meet triangles."""

import numpy as np

from ifcplumb.topology.surroundings.distances import dots
from ifcplumb.topology.surroundings.index import BoxIndex, Floats, Indices, bounds_of

_EDGE = 1e-7


class Faces:
    def __init__(self, triangles: Floats) -> None:
        self._triangles, self._index = triangles, BoxIndex(bounds_of(triangles, 1e-6))

    def hits(self, starts: Floats, directions: Floats, reach_m: float) -> tuple[Indices, Floats]:
        """The ray of each hit, and how far along it that is. The directions are unit vectors."""
        ray, met = self._index.pairs(bounds_of(np.stack([starts, starts + reach_m * directions], axis=1)))
        corner, second, third = self._triangles[met].transpose(1, 0, 2)
        u, v, offset, along = second - corner, third - corner, starts[ray] - corner, directions[ray]
        p, q = np.cross(along, v), np.cross(offset, u)
        volume = dots(u, p)
        volume[np.abs(volume) < 1e-12] = np.nan
        a, b, far = dots(offset, p) / volume, dots(along, q) / volume, dots(v, q) / volume
        is_hit = (a >= -_EDGE) & (b >= -_EDGE) & (a + b <= 1 + _EDGE) & (far >= 0) & (far <= reach_m)
        return ray[is_hit], far[is_hit]


def least_of(count: int, owners: Indices, values: Floats) -> Floats:
    """For each owner; NaN for one with no value."""
    least = np.full(count, np.nan)
    np.fmin.at(least, owners, values)
    return least
