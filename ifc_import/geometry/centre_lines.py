"""A pipe's centre line and diameters, from whatever shape it has."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ifcplumb.ifc_import.entity import Entity
from ifcplumb.ifc_import.geometry.curves import Curves, as_points, sweep
from ifcplumb.ifc_import.geometry.frames import (
    IDENTITY,
    Frames,
    Matrix,
    Points,
    ShapeError,
    Unsupported,
    apply,
    checked,
    placed_point,
    remember,
)
from ifcplumb.ifc_import.geometry.items import Mesh, merged, mesh_of, solids, tessellated
from ifcplumb.ifc_import.geometry.tubes import Tube, tube_of
from ifcplumb.topology.geometry import Path, Point, nearest_station, path_length

_MOST_TUBES = 50
_THICKEST_WALL = 0.18  # of the outer diameter
_JOINED_M = 0.05
_SAME_POINT_M = 1e-5


@dataclass(frozen=True, slots=True)
class CentreLine:
    path: Path = ()
    outer_mm: float | None = None
    inner_mm: float | None = None


def revolved(item: Entity, points: Points, curves: Curves, frames: Frames) -> Points:
    """The way that each of a profile's points goes round the axis of an IfcRevolvedAreaSolid."""
    axis = item.get_argument(2)
    pivot = as_points([axis.get_argument(0).get_argument(0)])[0]
    along = as_points([axis.get_argument(1).get_argument(0) if axis.get_argument(1) else (0.0, 0.0, 1.0)])[0]
    along /= np.linalg.norm(along)
    angle = item.get_argument(3) * curves.angle_unit
    # Some exporters write degrees in a file that declares radians.
    angles = sweep(0.0, math.radians(angle) if abs(angle) > math.tau + 1e-3 else angle)[:, None, None]
    arms = points - pivot
    parallel = np.outer(arms @ along, along)
    turned = pivot + parallel + (arms - parallel) * np.cos(angles) + np.cross(along, arms) * np.sin(angles)
    return apply(frames.axes(item.get_argument(1)), turned.reshape(-1, 3))


def extrusion(item: Entity) -> Point:
    x, y, z = item.get_argument(2).get_argument(0)
    scale = item.get_argument(3) / math.hypot(x, y, z)
    return x * scale, y * scale, z * scale


class CentreLines:
    def __init__(self, frames: Frames, curves: Curves, metres_per_unit: float) -> None:
        self._frames, self._curves, self._metres_per_unit = frames, curves, metres_per_unit
        self._mapped_meshes: dict[int, Mesh] = {}

    def read(self, shapes: dict[str, list[Entity]], placement: Matrix) -> CentreLine:
        """A swept solid is exact. An axis is taken over a mesh, which still gives the diameter."""
        items = shapes.get("body", [])
        if len(items) == 1 and items[0].is_a() == "IfcExtrudedAreaSolid":  # as most pipes are
            with suppress(Unsupported):
                return self._extruded(items[0], placement)
        pieces: list[CentreLine] = []
        meshes: list[tuple[Mesh, Matrix]] = []
        for item, matrix, cuts in solids(items, self._frames):
            try:
                pieces.append(self._cut(item, cuts, placement if matrix is IDENTITY else placement @ matrix))
            except Unsupported:
                meshes.append((self._mesh(item, is_mapped=matrix is not IDENTITY), matrix))
        if pieces and not meshes:
            return _chained(pieces)
        axis = self._axis(shapes.get("axis", []), placement)
        try:
            body = _chained(pieces + self._from_meshes(meshes, placement)) if meshes else CentreLine()
        except ShapeError:
            if not axis:
                raise
            body = CentreLine()
        is_true_axis = axis and path_length(axis) > 0.5 * path_length(body.path)  # not its plan view
        return CentreLine(axis, body.outer_mm, body.inner_mm) if is_true_axis else body

    def _from_meshes(self, meshes: list[tuple[Mesh, Matrix]], placement: Matrix) -> list[CentreLine]:
        """The items may be one tube together, or tubes in a row, or a tube with a label and the water in it."""
        whole = merged(meshes)
        tubes = [tube_of(merged([mesh]), may_guess=False) for mesh in meshes if 1 < len(meshes) <= _MOST_TUBES]
        found = sum(path_length(_placed(tube, IDENTITY).path) for tube in tubes if tube)
        if found < 0.8 * np.ptp(whole.vertices, axis=0).max() or not found:
            tubes = [tube_of(whole, may_guess=True)]
        if not any(tubes):
            raise ShapeError("no-centre-line")
        return [_placed(tube, placement) for tube in tubes if tube]

    def _mesh(self, item: Entity, is_mapped: bool) -> Mesh:
        """The instances of a type share its items, and the kernel is slow."""
        if item.id() in self._mapped_meshes:
            return self._mapped_meshes[item.id()]
        try:
            return mesh_of(item)
        except Unsupported:
            mesh = tessellated(item, self._metres_per_unit)
        return remember(self._mapped_meshes, item.id(), mesh) if is_mapped else mesh

    def _axis(self, items: list[Entity], placement: Matrix) -> Path:
        try:
            pieces = [
                _placed(Tube(self._curves.points(item), None), placement @ matrix)
                for item, matrix, _ in solids(items, self._frames)
            ]
        except Unsupported:
            return ()
        return _chained(pieces).path if pieces else ()

    def _cut(self, item: Entity, cuts: tuple[Entity, ...], matrix: Matrix) -> CentreLine:
        """A plane may shorten a straight pipe, and a solid on its axis is its bore. Other cuts leave the axis alone."""
        line = self._swept(item, matrix)
        for cut in cuts:
            if cut.is_a() == "IfcHalfSpaceSolid" and cut.get_argument(0).is_a() == "IfcPlane" and len(line.path) == 2:
                plane = matrix @ self._frames.axes(cut.get_argument(0).get_argument(0))
                ends = np.array(line.path)
                kept = (ends - plane[:3, 3]) @ plane[:3, 2] * (1 if cut.get_argument(1) else -1)
                if kept.min() < 0 < kept.max():
                    ends[kept.argmin()] = ends[0] + (ends[1] - ends[0]) * kept[0] / (kept[0] - kept[1])
                    line = replace(line, path=tuple(map(checked, ends.tolist())))
            else:
                with suppress(Unsupported, ShapeError):
                    hole = self._swept(cut, matrix)
                    if _lies_on(line.path, hole.path) and 0 < (hole.outer_mm or 0) < (line.outer_mm or 0):
                        line = replace(line, inner_mm=hole.outer_mm)
        return line

    def _swept(self, item: Entity, matrix: Matrix) -> CentreLine:
        kind, curves = item.is_a(), self._curves
        if kind == "IfcExtrudedAreaSolid":
            return self._extruded(item, matrix)
        if kind in ("IfcSweptDiskSolid", "IfcSweptDiskSolidPolygonal"):
            path = curves.directrix(item.get_argument(0), item.get_argument(3), item.get_argument(4))
            return _placed(Tube(path, 2 * item.get_argument(1), 2 * (item.get_argument(2) or 0.0)), matrix)
        if kind in ("IfcPolyline", "IfcIndexedPolyCurve", "IfcCompositeCurve", "IfcTrimmedCurve"):
            return _placed(Tube(curves.points(item), None), matrix)
        if kind == "IfcRightCircularCylinder":  # the kernel gives no mesh for one
            tube = Tube(as_points([(0, 0, 0), (0, 0, item.get_argument(1))]), 2 * item.get_argument(2))
            return _placed(tube, matrix @ self._frames.axes(item.get_argument(0)))
        if kind not in _SWEPT_AREAS:
            raise Unsupported
        profile = curves.profile(item.get_argument(0))
        if kind == "IfcRevolvedAreaSolid":
            path = revolved(item, profile.centre[None], curves, self._frames)
            return _placed(Tube(path, profile.outer, profile.inner), matrix)
        path = curves.points(item.get_argument(2))
        return _placed(Tube(path, profile.outer, profile.inner), matrix.dot(self._frames.axes(item.get_argument(1))))

    def _extruded(self, item: Entity, matrix: Matrix) -> CentreLine:
        profile, along = self._curves.profile(item.get_argument(0)), extrusion(item)
        if profile.outer is None and np.ptp(profile.outline, axis=0).max() > np.linalg.norm(along):
            raise ShapeError("no-centre-line")  # extruded across its length
        x, y, z = profile.centre.tolist()
        ends = (x, y, z), (x + along[0], y + along[1], z + along[2])
        return _line(ends, profile.outer, profile.inner, matrix.dot(self._frames.axes(item.get_argument(1))))


_SWEPT_AREAS = ("IfcRevolvedAreaSolid", "IfcSurfaceCurveSweptAreaSolid", "IfcFixedReferenceSweptAreaSolid")


def _placed(tube: Tube, matrix: Matrix) -> CentreLine:
    return _line(tube.path.tolist(), tube.outer, tube.inner, matrix)


def _line(path: Iterable[Point], outer: float | None, inner: float | None, matrix: Matrix) -> CentreLine:
    rows = matrix.tolist()
    points: list[Point] = []
    for local in path:
        point = placed_point(rows, local)
        if not points or math.dist(point, points[-1]) > _SAME_POINT_M:
            points.append(point)
    # A mapped pipe may be stretched along its axis; of the three scales, the two across it are alike.
    to_mm = 1000 * sorted(map(math.hypot, rows[0][:3], rows[1], rows[2]))[1]
    return CentreLine(tuple(points), (outer or 0.0) * to_mm or None, (inner or 0.0) * to_mm or None)


def _chained(pieces: list[CentreLine]) -> CentreLine:
    """One line from the solids of one pipe. Of two on one axis the other is its insulation or the water in it."""
    if len(pieces) == 1:
        return pieces[0]
    main, *rest = sorted(
        pieces,
        key=lambda piece: (-round(path_length(piece.path), 2), not _has_pipe_wall(piece), piece.outer_mm or math.inf),
    )
    path = main.path
    while rest := [piece for piece in rest if not _lies_on(piece.path, path)]:
        gap, index, at_start, is_reversed = min(
            (math.dist(path[0 if at_start else -1], piece.path[-1 if is_reversed else 0]), i, at_start, is_reversed)
            for i, piece in enumerate(rest)
            for at_start in (False, True)
            for is_reversed in (False, True)
        )
        if gap > _JOINED_M + (main.outer_mm or 0.0) / 500:
            if sum(path_length(piece.path) for piece in rest) > 0.2 * path_length(path):
                raise ShapeError("no-centre-line")
            break  # clips and labels
        onward = rest.pop(index).path[:: -1 if is_reversed else 1][gap <= _SAME_POINT_M :]
        path = (*onward[::-1], *path) if at_start else (*path, *onward)
    return CentreLine(path, main.outer_mm, main.inner_mm)


def _has_pipe_wall(piece: CentreLine) -> bool:
    return bool(piece.outer_mm and piece.inner_mm and piece.inner_mm >= piece.outer_mm * (1 - 2 * _THICKEST_WALL))


def _lies_on(piece: Path, path: Path) -> bool:
    return all(nearest_station(path, point)[0] < 1e-3 for point in piece)
