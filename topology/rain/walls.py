"""The walls that adjoin a roof and rise above it.

They are measured along the edge of the open roof, so a wall of several layers or storeys counts once, one inside a
tower does not count, and a step up to a higher roof counts even if no wall is drawn there.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcplumb.topology.kinds import PartKind, RoofBasis
from ifcplumb.topology.model import Part
from ifcplumb.topology.rain.faces import box_plan, lying
from ifcplumb.topology.rain.roof import Face, RoofLevel, united, wider_than, without
from ifcplumb.topology.surroundings.fabric import surfaces
from ifcplumb.topology.surroundings.index import Floats
from ifcplumb.topology.surroundings.legs import as_point

_STRIP_M = 0.25
_PROBES_M = (0.02, 0.1, 0.25, 0.45, 0.65)
_LEAST_HEIGHT_M = 0.1
_THICKEST_M = 0.8
_CORNICE_M = 0.7


def with_walls(levels: list[RoofLevel], parts: Sequence[Part]) -> list[RoofLevel]:
    if not levels:
        return []
    lowest = min(face.level_m for level in levels for face in level.faces)
    is_pitched = not all(level.is_flat() for level in levels)
    lowest -= 5.0 * is_pitched  # the eaves lie below the middle of a face
    walls = [one for one in parts if one.kind is PartKind.WALL and one.box and one.box.top > lowest + _LEAST_HEIGHT_M]
    index = shapely.STRtree([box_plan(one) for one in walls])
    measured = []
    for number, level in enumerate(levels):
        near = [walls[i] for i in sorted(index.query(level.outline, "dwithin", _PROBES_M[-1]))]
        tops = [top for wall in near for top in _tops(wall, level, is_pitched)]
        # Partitions rise above the rooms that stand in for a roof, and would not rise above the roof itself.
        standing = [] if level.basis is RoofBasis.ROOMS else [top.plan for top in tops]
        open_roof = wider_than(without(level.outline, united(standing)), _CORNICE_M)
        higher = [face for other in levels[:number] for face in other.faces]
        measured.append(replace(level, walls=_strips(open_roof, level, [*tops, *higher])))
    return measured


def _tops(wall: Part, level: RoofLevel, may_be_gable: bool) -> list[Face]:
    """Its lying faces that are above the roof. A straight wall by a flat roof is as good as its box."""
    assert wall.box
    plan, like = box_plan(wall), level.faces[0]
    if wall.box.top <= min(level.level_at(*corner) for corner in set(wall.box.plan_corners)) + _LEAST_HEIGHT_M:
        return []
    if not may_be_gable and plan.buffer(-_THICKEST_M / 2).is_empty:
        faces = [replace(like, plan=plan, anchor=(0.0, 0.0, wall.box.top), gradient=(0.0, 0.0))]
    else:
        triangles, gradients, _ = lying(surfaces([wall])[0])
        faces = [
            replace(like, plan=shapely.Polygon(corners[:, :2]), anchor=as_point(corners[0]), gradient=(x, y))
            for corners, (x, y) in zip(triangles, gradients.tolist(), strict=True)
        ]
    middles = [(face, face.plan.centroid.coords[0]) for face in faces if face.plan.area]
    return [face for face, middle in middles if face.level_at(*middle) > level.level_at(*middle) + _LEAST_HEIGHT_M]


def _strips(open_roof: BaseGeometry, level: RoofLevel, higher: list[Face]) -> Floats:
    middles, outwards, widths = [], [], []
    for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(open_roof))) if higher else ():
        corners = shapely.get_coordinates(ring)
        for start, edge in zip(corners, np.diff(corners, axis=0), strict=False):
            if (length := math.hypot(*edge)) > 1e-3:
                count = math.ceil(length / _STRIP_M - 1e-3)
                middles += [start + edge * (i + 0.5) / count for i in range(count)]
                outwards += [(edge[1] / length, -edge[0] / length)] * count
                widths += [length / count] * count
    if not middles:
        return np.empty((0, 3))
    places, tops = np.array(middles), np.full(len(middles), -np.inf)
    index = shapely.STRtree([face.plan for face in higher])
    for reach in _PROBES_M:
        probes = places + reach * np.array(outwards)
        for i, j in index.query(shapely.points(probes), "intersects").T.tolist():
            tops[i] = max(tops[i], higher[j].level_at(*probes[i]))
    rows = [
        (x, y, height * width)
        for (x, y), top, width in zip(places.tolist(), tops.tolist(), widths, strict=True)
        if top > -np.inf and (height := top - level.level_at(x, y)) > _LEAST_HEIGHT_M
    ]
    return np.array(rows).reshape(-1, 3)
