"""Distances between segments and triangles, row by row. A segment is two points, and a triangle three."""

from itertools import product

import numpy as np

from ifcplumb.topology.surroundings.index import Floats

_TINY = 1e-18
_CORNERS = np.array(list(product((-1.0, 1.0), repeat=3)))
_SIDES = ((0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3))
_CUBE = _CORNERS[[triangle for a, b, c, d in _SIDES for triangle in ((a, b, c), (a, c, d))]]


def dots(first: Floats, second: Floats) -> Floats:
    products: Floats = np.einsum("...i,...i->...", first, second)
    return products


def lengths(vectors: Floats) -> Floats:
    return np.sqrt(dots(vectors, vectors))


def box_triangles(centres: Floats, arms: Floats) -> Floats:
    """Twelve for each box."""
    triangles: Floats = centres[:, None, None] + np.einsum("tck,nki->ntci", _CUBE, arms)
    return triangles


def normals(triangles: Floats) -> Floats:
    across = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    units: Floats = across / np.maximum(lengths(across), _TINY)[:, None]
    return units


def between_segments(first: Floats, second: Floats) -> tuple[Floats, Floats]:
    """The nearest points of each pair. Of parallel segments, those in the middle of their overlap."""
    u, v, w = first[:, 1] - first[:, 0], second[:, 1] - second[:, 0], first[:, 0] - second[:, 0]
    uu, vv = np.maximum(dots(u, u), _TINY), np.maximum(dots(v, v), _TINY)
    uv, uw, vw = dots(u, v), dots(u, w), dots(v, w)
    skew = uu * vv - uv * uv
    abreast = (np.clip(-uw / uu, 0, 1) + np.clip((uv - uw) / uu, 0, 1)) / 2
    s = np.where(skew > 1e-12 * uu * vv, np.clip((uv * vw - vv * uw) / np.maximum(skew, _TINY**2), 0, 1), abreast)
    t = np.clip((uv * s + vw) / vv, 0, 1)
    s = np.clip((uv * t - uw) / uu, 0, 1)
    return first[:, 0] + s[:, None] * u, second[:, 0] + t[:, None] * v


def to_triangles(segments: Floats, triangles: Floats) -> tuple[Floats, Floats]:
    """The nearest points of each segment and its triangle."""
    normal = normals(triangles)
    heights = dots(segments - triangles[:, :1], normal[:, None])
    drop = heights[:, 0] - heights[:, 1]
    share = np.clip(heights[:, 0] / np.where(np.abs(drop) < _TINY, np.inf, drop), 0, 1)
    # The point nearest to the plane counts if it lies over the triangle; otherwise an edge is nearest.
    own = segments[:, 0] + share[:, None] * (segments[:, 1] - segments[:, 0])
    other = own - dots(own - triangles[:, 0], normal)[:, None] * normal
    best = np.where(_is_over(other, triangles, normal), lengths(own - other), np.inf)
    for corner in range(3):
        here, there = between_segments(segments, triangles[:, [corner - 1, corner]])
        nearer = (gap := lengths(here - there)) < best
        best[nearer], own[nearer], other[nearer] = gap[nearer], here[nearer], there[nearer]
    return own, other


def levels_on(points: Floats, triangles: Floats) -> Floats:
    """Where the upright line through each point meets its triangle; NaN if it does not."""
    normal = normals(triangles)
    is_lying = np.abs(normal[:, 2]) > 1e-6
    met = points.copy()
    met[:, 2] -= dots(points - triangles[:, 0], normal) / np.where(is_lying, normal[:, 2], 1.0)
    return np.where(is_lying & _is_over(met, triangles, normal), met[:, 2], np.nan)


def encloses(triangles: Floats, point: Floats) -> bool:
    """By the solid angle that the surface takes up, which small holes and overlapping pieces hardly change."""
    a, b, c = (triangles - point).transpose(1, 0, 2)
    la, lb, lc = lengths(a), lengths(b), lengths(c)
    below = la * lb * lc + dots(a, b) * lc + dots(b, c) * la + dots(c, a) * lb
    return bool(abs(np.arctan2(dots(a, np.cross(b, c)), below).sum()) > np.pi)


def _is_over(points: Floats, triangles: Floats, normal: Floats) -> np.ndarray[tuple[int], np.dtype[np.bool_]]:
    edges = np.roll(triangles, -1, axis=1) - triangles
    sides = dots(np.cross(edges, points[:, None] - triangles), normal[:, None])
    return np.logical_and((sides >= -1e-7 * lengths(edges)).all(axis=1), dots(normal, normal) > 0.5)
