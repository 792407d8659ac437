"""The straight parts of many pipes, as arrays."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray

from ifcplumb.topology.geometry import Point
from ifcplumb.topology.model import Pipe
from ifcplumb.topology.surroundings.distances import lengths
from ifcplumb.topology.surroundings.index import Bounds, Floats, Indices, bounds_of, counted, point_array

_MOST_SAMPLES = 4000  # on one leg


def as_point(coordinates: Floats) -> Point:
    x, y, z = coordinates.tolist()
    return x, y, z


@dataclass(frozen=True, slots=True)
class Legs:
    pipes: list[Pipe]  # that of each leg
    ends: Floats
    radii: Floats

    @staticmethod
    def of(pipes: Iterable[Pipe]) -> Legs:
        return Legs.of_parts((pipe, a, b) for pipe in pipes for a, b in pairwise(pipe.path))

    @staticmethod
    def of_parts(parts: Iterable[tuple[Pipe, Point, Point]]) -> Legs:
        kept = [part for part in parts if part[1] != part[2]]
        ends = point_array([point for _, a, b in kept for point in (a, b)]).reshape(-1, 2, 3)
        return Legs([part[0] for part in kept], ends, np.array([part[0].diameters.rough / 2000 for part in kept]))

    def __len__(self) -> int:
        return len(self.pipes)

    def only(self, wanted: NDArray[np.bool_] | Indices) -> Legs:
        kept = np.arange(len(self))[wanted]
        return Legs([self.pipes[i] for i in kept.tolist()], self.ends[kept], self.radii[kept])

    @property
    def lengths(self) -> Floats:
        return lengths(self.ends[:, 1] - self.ends[:, 0])

    @property
    def rises(self) -> Floats:
        return self.ends[:, 1, 2] - self.ends[:, 0, 2]

    @property
    def steepness(self) -> Floats:
        """The sine of each leg's angle to the level."""
        return np.abs(self.rises) / self.lengths

    @property
    def plans(self) -> NDArray[np.object_]:
        """As lines of shapely."""
        return np.asarray(shapely.linestrings(self.ends[:, :, :2]))

    def bounds(self, reach_m: float = 0.0) -> Bounds:
        return bounds_of(self.ends, self.radii + reach_m)

    def blunt(self) -> Legs:
        """Shortened by their radius: a distance from the axis rounds off the ends, and a pipe's end is flat."""
        along = self.ends[:, 1] - self.ends[:, 0]
        cut = along * np.minimum(self.radii / self.lengths, 0.499)[:, None]
        return Legs(self.pipes, np.stack([self.ends[:, 0] + cut, self.ends[:, 1] - cut], axis=1), self.radii)

    def samples(self, pitch_m: float) -> tuple[Indices, Floats, Floats]:
        """Points along the legs: the leg of each, the point, and the length that it stands for."""
        counts = np.minimum(np.ceil(self.lengths / pitch_m - 1e-6), _MOST_SAMPLES).clip(1).astype(np.intp)
        leg, number = counted(counts)
        share = ((number + 0.5) / counts[leg])[:, None]
        return leg, self.ends[leg, 0] + share * (self.ends[leg, 1] - self.ends[leg, 0]), (self.lengths / counts)[leg]
