"""Finds the centre line and the diameters of a pipe that is a bare mesh."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import networkx as nx
import numpy as np
import shapely

from ifcplumb.ifc_import.geometry.curves import circle_of
from ifcplumb.ifc_import.geometry.frames import Points, ShapeError, basis
from ifcplumb.ifc_import.geometry.items import Mesh

_RING_SPREAD = 0.04  # of the radius: what rounding and a coarse mesh leave
_EXACT_SPREAD = 0.001
_MOST_RINGS = 4  # a barrel and a socket, inside and out


@dataclass(frozen=True, slots=True)
class Tube:
    path: Points
    outer: float | None
    inner: float | None = None


def tube_of(mesh: Mesh, may_guess: bool) -> Tube | None:
    """None if the mesh is no clean tube and, where a guess is allowed, not even long and straight."""
    if not np.isfinite(mesh.vertices).all():
        raise ShapeError("not-a-number")
    origin = mesh.vertices.mean(axis=0)
    shifted = mesh.vertices - origin
    size = float(np.abs(shifted).max())
    if size == 0:
        raise ShapeError("zero-length")
    # Exporters repeat a vertex for each face that uses it.
    _, first, welded = np.unique((shifted / size).round(6) + 0.0, axis=0, return_index=True, return_inverse=True)
    vertices, index = shifted[first], welded.ravel().tolist()
    faces = [[index[corner] for corner in face] for face in mesh.faces]
    tube = _roundest(vertices, faces) or _bent(vertices, faces) or (_slender(vertices) if may_guess else None)
    return Tube(tube.path + origin, tube.outer, tube.inner) if tube else None


def _principal_axes(vertices: Points) -> Points:
    axes: Points = np.linalg.eigh(np.cov(vertices.T))[1].T[::-1]
    return axes


def _axes(vertices: Points, faces: list[list[int]]) -> Iterator[Points]:
    """A short, wide pipe is not longest along its axis, so several directions are tried."""
    yield from _principal_axes(vertices)
    # The walls' normals are all square to the axis, however unevenly the points are spread.
    corners = vertices[[face[:3] for face in faces if len(face) > 2] or [[0, 0, 0]]]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    yield np.linalg.eigh(normals.T @ normals)[1][:, 0]
    for face in faces[:4] + faces[-2:]:
        for a, b in zip(face[:4], [*face[1:], face[0]], strict=False):
            if a != b:
                yield (vertices[b] - vertices[a]) / np.linalg.norm(vertices[b] - vertices[a])


def _rings(radii: Points) -> list[Points]:
    """Indices of the points at each distinct radius, from the outside in; a cap's centre is left out."""
    order = np.argsort(-radii)
    order = order[radii[order] > 0.2 * radii.max()]
    rings: list[Points] = np.split(order, np.flatnonzero(-np.diff(radii[order]) > 0.012 * radii.max()) + 1)
    return rings


def _roundest(vertices: Points, faces: list[list[int]]) -> Tube | None:
    fits = []
    for axis in _axes(vertices, faces):
        if fit := _straight(vertices, axis):
            fits.append(fit)
            if fit[0] < _EXACT_SPREAD:
                break
    return min(fits, key=lambda fit: fit[0])[1] if fits else None


def _straight(vertices: Points, axis: Points) -> tuple[float, Tube] | None:
    """The tube about an axis, after how far it is from round."""
    frame = basis(axis.tolist(), None)[:3, :3]
    local = vertices @ frame
    across = local[:, :2]
    # The corners of the outline, because a mesher may crowd its points to one side. A line is one object to make.
    circle = (
        circle_of(shapely.get_coordinates(shapely.convex_hull(shapely.linestrings(across))))
        if len(across) > 5
        else None
    )
    if circle is None:
        return None
    centre = circle[0][:2]
    radii = np.linalg.norm(across - centre, axis=1)
    rings = _rings(radii)
    if len(rings) > _MOST_RINGS or any(
        len(ring) < 6 or np.ptp(radii[ring]) > _RING_SPREAD * radii.max() for ring in rings
    ):
        return None
    outermost = np.unique((across[rings[0].astype(int)] / radii.max()).round(2) + 0.0, axis=0)
    turns = np.sort(np.arctan2(*(outermost - outermost.mean(axis=0)).T))
    if len(outermost) < 5 or np.diff(np.append(turns, turns[0] + 2 * np.pi)).max() > 1.3:
        return None
    low, high = local[:, 2].min(), local[:, 2].max()
    barrel = [ring for ring in rings if np.ptp(local[ring.astype(int), 2]) > 0.7 * (high - low)]
    if not barrel:
        return None
    diameters = [2 * float(np.median(radii[ring])) for ring in barrel]
    path = np.array([[*centre, low], [*centre, high]]) @ frame.T
    spread = float(np.ptp(radii[barrel[0]]) / radii.max())
    return spread, Tube(path, diameters[0], diameters[-1] if len(barrel) > 1 else None)


def _bent(vertices: Points, faces: list[list[int]]) -> Tube | None:
    """A swept tube is a row of rings: walking its edges from one mouth passes through them in turn."""
    sides = [side for face in faces for side in zip(face, [*face[1:], face[0]], strict=True)]
    mouths = list(_mouths(vertices, faces, sides))
    if not mouths:
        return None
    edges = nx.Graph((a, b) for a, b in sides if a != b)
    for mouth in mouths:
        centres: list[Points] = []
        outer, inner = [], []
        for layer in nx.bfs_layers(edges, mouth):
            if len(layer) < 5:
                continue  # the centre of the far cap
            if len(layer) not in (len(mouth), len(mouth) - 1):
                centres.clear()  # not a row of like rings
                break
            points = vertices[layer]
            centres.append(points.mean(axis=0))
            radii = np.linalg.norm(points - centres[-1], axis=1)
            rings = _rings(radii)
            # A ring at a mitre is an ellipse; its least radius is the pipe's.
            is_hollow = (
                len(rings) == 2 and len(rings[0]) == len(rings[1]) and np.ptp(radii[rings[0]]) < 0.012 * radii.max()
            )
            outer.append(2 * radii[rings[0] if is_hollow else np.concatenate(rings)].min())
            inner.append(2 * radii[rings[1]].min() if is_hollow else 0.0)
        if len(centres) > 1 and abs(outer[-1] / outer[0] - 1) < 0.1 and min(outer) > 0.6 * outer[0]:
            return Tube(np.array(centres), float(outer[0]), float(inner[0]) or None)
    return None


def _planes(vertices: Points, faces: list[list[int]]) -> list[set[int]]:
    """The vertices of the faces in each plane."""
    size = float(np.abs(vertices).max())
    by_corners: dict[int, list[int]] = defaultdict(list)
    for number, face in enumerate(faces):
        by_corners[len(face)].append(number)
    normals, anchors = np.empty((2, len(faces), 3))
    for numbers in by_corners.values():
        corners = vertices[np.array([faces[number] for number in numbers])]
        arms = corners - corners[:, :1]
        normals[numbers], anchors[numbers] = np.cross(arms, np.roll(arms, -1, axis=1)).sum(axis=1), corners[:, 0]
    kept = np.flatnonzero(normals.any(axis=1))
    normals = normals[kept]
    normals /= (np.linalg.norm(normals, axis=1) * np.where(normals @ (1.0, 1.37, 1.93) < 0, -1, 1))[:, None]
    keys = (np.column_stack([normals, (normals * anchors[kept]).sum(axis=1) / size]) + 1e-4).round(2)
    planes: dict[tuple[float, ...], set[int]] = defaultdict(set)
    for number, key in zip(kept.tolist(), keys.tolist(), strict=True):
        planes[tuple(key)].update(faces[number])
    return list(planes.values())


def _mouths(vertices: Points, faces: list[list[int]], sides: list[tuple[int, int]]) -> Iterator[list[int]]:
    """The vertices of each flat, round end: a cap, or an edge loop that only one face borders."""
    borders = Counter((a, b) if a < b else (b, a) for a, b in sides)
    loops = nx.connected_components(nx.Graph(edge for edge, count in borders.items() if count == 1))
    for members in (*_planes(vertices, faces), *loops):
        if len(members) >= 6:
            points = vertices[sorted(members)]
            radii = np.linalg.norm(points - points.mean(axis=0), axis=1)
            rings = _rings(radii)
            if len(rings) <= 2 and all(
                len(ring) >= 6 and np.ptp(radii[ring]) < _RING_SPREAD * radii.max() for ring in rings
            ):
                yield sorted(members)


def _slender(vertices: Points) -> Tube | None:
    """A long, straight body that is no clean tube: its ends are cut aslant, or it is not round."""
    axes = _principal_axes(vertices)
    local = vertices @ axes.T
    low, high = local.min(axis=0), local.max(axis=0)
    length, wide, thin = (high - low).tolist()
    if length < 3 * wide or wide > 1.6 * thin:
        return None
    middle = (low + high) / 2
    path = np.array([[low[0], *middle[1:]], [high[0], *middle[1:]]]) @ axes
    return Tube(path, (wide + thin) / 2 if wide < 1.15 * thin and len(vertices) > 8 else None)
