"""Spreads roof drains evenly over a roof, among the places from which a pipe can be led."""

import networkx as nx
import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcplumb.topology.surroundings.index import Floats

_SAMPLES = 1500
_ROUNDS = 25


def grid_in(shape: BaseGeometry, least_pitch_m: float, most: int = _SAMPLES) -> Floats:
    if shape.is_empty:
        return np.empty((0, 2))
    pitch, (x0, y0, x1, y1) = max(least_pitch_m, (shape.area / most) ** 0.5), shape.bounds
    xs, ys = (
        np.linspace(low, high, 2 * max(round((high - low) / pitch), 1) + 1)[1::2] for low, high in ((x0, x1), (y0, y1))
    )
    points = np.stack(np.meshgrid(xs, ys, indexing="ij"), axis=-1).reshape(-1, 2).round(3)
    return points[shapely.contains_xy(shape, points[:, 0], points[:, 1])]


def centres(roof: BaseGeometry, count: int) -> Floats:
    """Of equal catchments: the roof is halved again and again, and Lloyd's rounds settle the parts."""
    points = grid_in(roof, 0.1)
    if len(points) < count:
        return points

    def halved(own: Floats, parts: int) -> list[Floats]:
        if parts == 1:
            return [own.mean(axis=0)]
        own = own[np.argsort(own[:, int(np.ptp(own, axis=0).round(2).argmax())], kind="stable")]
        cut = len(own) * (parts // 2) // parts
        return halved(own[:cut], parts // 2) + halved(own[cut:], parts - parts // 2)

    found = np.array(halved(points, count))
    for _ in range(_ROUNDS):
        owners = np.linalg.norm(points[:, None] - found, axis=2).argmin(axis=1)
        found = np.array([points[owners == i].mean(axis=0) if i in owners else found[i] for i in range(count)])
    return found


def widest_gap_m(points: list[tuple[float, float]]) -> float:
    """The longest step on the shortest way that links them all."""
    tree = nx.minimum_spanning_tree(nx.from_numpy_array(np.linalg.norm(np.array(points)[:, None] - points, axis=2)))
    return float(max((tree[i][j]["weight"] for i, j in tree.edges), default=0.0))
