"""The level of the ground, from the model's terrain."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ifcplumb.topology.kinds import PartKind
from ifcplumb.topology.surroundings import distances
from ifcplumb.topology.surroundings.fabric import Fabric, surfaces
from ifcplumb.topology.surroundings.index import BoxIndex, Floats, bounds_of, box_bounds

_OFF_WALL_M = 1.0
_NEAR_ENTRANCE_M = 3.5


class Terrain:
    """One that lies nowhere near the level of the entrance is taken to be misplaced, and is not used."""

    def __init__(self, fabric: Fabric, entrance_m: float) -> None:
        self._fabric, self._entrance_m = fabric, entrance_m

    @cached_property
    def _faces(self) -> tuple[Floats, BoxIndex] | None:
        shapes = surfaces(self._fabric.of_kind(PartKind.TERRAIN))
        if not shapes:
            return None
        # Flattened, or the index would look a place up once for each layer of a hill.
        triangles = np.concatenate(shapes)
        return triangles, BoxIndex(bounds_of(triangles * (1, 1, 0), 1e-6))

    @property
    def is_there(self) -> bool:
        return self._faces is not None

    def surface_m(self, places: Sequence[tuple[float, float]]) -> Floats:
        """Wherever the terrain lies; NaN off it."""
        levels = np.full(len(places), np.nan)
        if self._faces and places:
            triangles, index = self._faces
            points = np.column_stack([places, np.zeros(len(places))])
            asked, met = index.pairs(bounds_of(points[:, None]))
            np.fmax.at(levels, asked, distances.levels_on(points[asked], triangles[met]))
        return levels

    @cached_property
    def _round_walls(self) -> Floats:
        walls = [part.box for part in self._fabric.of_kind(PartKind.WALL) if part.box]
        if not walls or not self._faces:
            return np.empty(0)
        bounds = box_bounds(walls)
        (x0, y0, _), (x1, y1, _) = bounds[:, 0].min(axis=0) - _OFF_WALL_M, bounds[:, 1].max(axis=0) + _OFF_WALL_M
        xs, ys = np.linspace(x0, x1, 5).tolist(), np.linspace(y0, y1, 5).tolist()
        levels = self.surface_m([(x, y) for x in xs for y in ys if x in (x0, x1) or y in (y0, y1)])
        return levels[~np.isnan(levels)]

    @cached_property
    def beside_building_m(self) -> float | None:
        level = float(np.median(self._round_walls)) if len(self._round_walls) else None
        return round(level, 3) if level is not None and abs(level - self._entrance_m) <= _NEAR_ENTRANCE_M else None

    def levels_m(self, places: Sequence[tuple[float, float]]) -> list[float | None]:
        if len(self._round_walls) and self.beside_building_m is None:
            return [None] * len(places)
        return [None if np.isnan(level) else round(level, 3) for level in self.surface_m(places).tolist()]
