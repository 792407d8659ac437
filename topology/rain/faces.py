"""The faces of slabs and roofs that are seen from above. A part that is hidden is not given its true shape."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcplumb.topology.kinds import COVERS, PartKind, RoofBasis
from ifcplumb.topology.model import Part
from ifcplumb.topology.rain.roof import Face, common, grown, united, without
from ifcplumb.topology.shape import Shape
from ifcplumb.topology.surroundings.fabric import surfaces
from ifcplumb.topology.surroundings.index import Floats
from ifcplumb.topology.surroundings.legs import as_point

_STEEPEST = 10.0  # anything steeper is a wall
_MOST_PLANES = 1500
_SAME_LEVEL_M = 0.001
_LEAST_SHAPED_M2 = 0.5  # a smaller part, such as a pane or a tile, is as good as its box
_LEAST_M2 = 1e-3


def box_plan(part: Part) -> BaseGeometry:
    assert part.box
    return shapely.MultiPoint(part.box.plan_corners).convex_hull


def lying(triangles: Floats) -> tuple[Floats, Floats, Floats]:
    """Those that are not upright, with their gradients and their areas in plan. Exporters wind them either way."""
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    upward = np.abs(normals[:, 2])
    is_kept = (upward > 1e-7) & (np.hypot(normals[:, 0], normals[:, 1]) < _STEEPEST * upward)
    return triangles[is_kept], -normals[is_kept, :2] / normals[is_kept, 2:], upward[is_kept] / 2


def open_faces(parts: Sequence[Part]) -> list[Face]:
    covers = [(part.box, part) for part in parts if part.box and part.kind in COVERS]
    faces: list[Face] = []
    waiting: list[tuple[float, BaseGeometry]] = []  # shadows, each with the level below which it hides all
    hidden: BaseGeometry = shapely.MultiPolygon()
    for box, part in sorted(covers, key=lambda pair: (-round(pair[0].top, 3), pair[1].guid)):
        if above := [shadow for bottom, shadow in waiting if bottom >= box.top - _SAME_LEVEL_M]:
            waiting = [one for one in waiting if one[0] < box.top - _SAME_LEVEL_M]
            hidden = united([hidden, *(grown(shadow, 0.001) for shadow in above)])
            shapely.prepare(hidden)
        if not hidden.contains(box_plan(part)):
            own = list(_faces_of(part))
            faces += own
            waiting.append((box.bottom, united([face.plan for face in own])))
    return list(_uppermost(faces))


def _faces_of(part: Part) -> Iterator[Face]:
    is_small = box_plan(part).area < _LEAST_SHAPED_M2
    triangles, gradients, areas = lying(surfaces([replace(part, shape=Shape()) if is_small else part])[0])
    if not len(triangles):
        return
    basis = RoofBasis.SLAB if part.kind is PartKind.SLAB else RoofBasis.ROOF
    plans, middle = np.asarray(shapely.polygons(triangles[:, :, :2])), triangles.mean(axis=(0, 1))
    levels = triangles[:, 0, 2] + ((middle[:2] - triangles[:, 0, :2]) * gradients).sum(axis=1)
    keys = np.column_stack([(gradients + 1e-5).round(3), (levels + 1e-4).round(2)]) + 0.0
    planes, owners = np.unique(keys, axis=0, return_inverse=True)
    if len(planes) > _MOST_PLANES:
        # Tiles, or a finely meshed vault: one face, of their mean slope.
        slope = float(np.average(np.hypot(*gradients.T), weights=areas))
        yield Face(united(list(plans)), as_point(middle), (0.0, 0.0), slope, basis, part.guid)
        return
    for number in range(len(planes)):
        own = np.flatnonzero(owners.ravel() == number)
        largest = own[areas[own].argmax()]
        x, y = gradients[largest].tolist()
        yield Face(
            united(list(plans[own])), as_point(triangles[largest, 0]), (x, y), math.hypot(x, y), basis, part.guid
        )


def _uppermost(faces: list[Face]) -> Iterator[Face]:
    """Of two in one plane, one that is called a roof wins."""
    faces = sorted((one for one in faces if one.plan.area > 0), key=lambda one: one.basis is not RoofBasis.ROOF)
    index = shapely.STRtree([face.plan for face in faces])
    for number, face in enumerate(faces):
        plan = face.plan
        for other in sorted(index.query(plan).tolist()):
            if other != number and plan.area > 0 and (over := _part_above(faces[other], face, other < number)):
                plan = without(plan, over)
        if plan.area > _LEAST_M2 and plan.area > plan.length * 1e-3:
            yield replace(face, plan=plan)


def _part_above(face: Face, under: Face, wins_tie: bool) -> BaseGeometry | None:
    x0, y0, x1, y1 = under.plan.bounds
    corners = [(x0 - 0.01, y0 - 0.01), (x1 + 0.01, y0 - 0.01), (x1 + 0.01, y1 + 0.01), (x0 - 0.01, y1 + 0.01)]
    tie = _SAME_LEVEL_M if wins_tie else -_SAME_LEVEL_M
    rises = [face.level_at(*corner) - under.level_at(*corner) + tie for corner in corners]
    if max(rises) <= 0:
        return None
    if min(rises) >= 0:
        return face.plan
    half = []
    for i in range(4):
        (a, rise_a), (b, rise_b) = (corners[i - 1], rises[i - 1]), (corners[i], rises[i])
        if (rise_a > 0) != (rise_b > 0):
            share = rise_a / (rise_a - rise_b)
            half.append((a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share))
        half += [b] * (rise_b > 0)
    side = shapely.MultiPoint(half).convex_hull
    return common(face.plan, side) if side.area else None
