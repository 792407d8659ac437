"""The places on a floor that a fire hose must reach."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcplumb.topology.surroundings.index import Floats, Indices

_PITCH_M = 1.0
_HALL_M2 = 60.0


def places_in(outlines: Sequence[BaseGeometry]) -> tuple[Floats, Indices]:
    """Along the walls of each room, and all over a large one; with the index of the room."""
    points, owners = shapely.get_coordinates(shapely.segmentize(outlines, _PITCH_M), return_index=True)
    found, indices = [points], [owners]
    for index in np.flatnonzero(shapely.area(outlines) > _HALL_M2).tolist():
        x0, y0, x1, y1 = outlines[index].bounds
        pitch = max(_PITCH_M, np.sqrt((x1 - x0) * (y1 - y0) / 20_000))
        grid = np.stack(np.meshgrid(np.arange(x0, x1, pitch), np.arange(y0, y1, pitch)), axis=-1).reshape(-1, 2)
        found.append(grid[shapely.contains_xy(outlines[index], grid)])
        indices.append(np.full(len(found[-1]), index))
    return np.concatenate(found), np.concatenate(indices)


def walks(points: Floats, others: Floats) -> Floats:
    """From each point to each of the others, at right angles."""
    return np.abs(points[:, None, 0] - others[:, 0]) + np.abs(points[:, None, 1] - others[:, 1])
