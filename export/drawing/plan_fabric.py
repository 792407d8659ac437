"""The background of a plan: walls, rooms and fixtures."""

import cmath
import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcplumb.export.drawing import layers
from ifcplumb.export.drawing.floors import CUT_M, Floor
from ifcplumb.export.drawing.labels import Label, Manner, Need
from ifcplumb.export.drawing.lettering import plain
from ifcplumb.export.drawing.sheet import Area, Line
from ifcplumb.export.drawing.view import View
from ifcplumb.export.wording import Wording
from ifcplumb.topology.geometry import Box
from ifcplumb.topology.kinds import WINDOWS, FixtureKind, PartKind
from ifcplumb.topology.layout.frame import Frame
from ifcplumb.topology.model import Part

_THICKEST_WALL_M = 1.2
_THROUGH_WALL_M = 0.45
_RIM_M = 0.05
_OVAL = [cmath.rect(1.0, math.tau * i / 16) for i in (*range(16), 0)]
_ROUND_BOWLS = (FixtureKind.WC, FixtureKind.BASIN, FixtureKind.BIDET, FixtureKind.URINAL, FixtureKind.FOUNTAIN)
_SQUARE_BOWLS = (FixtureKind.BATH, FixtureKind.SINK, FixtureKind.SHOWER, FixtureKind.LAUNDRY_TUB)


def footprint(box: Box, frame: Frame) -> tuple[complex, complex, complex]:
    """Its centre, and its longer and shorter arms in plan."""
    long, short, _ = sorted((complex(arm[0], arm[1]) / frame.turn for arm in box.arms), key=abs, reverse=True)
    return (complex(box.centre[0], box.centre[1]) - frame.origin) / frame.turn, long, short


def corners(centre: complex, long: complex, short: complex) -> tuple[complex, ...]:
    first = centre + long + short
    return first, centre - long + short, centre - long - short, centre + long - short, first


def draw_fabric(view: View, floor: Floor, frame: Frame, wording: Wording) -> None:
    _draw_walls(view, floor, frame)
    for space in floor.spaces:
        assert space.outline
        outline = frame.outline(space.outline)
        for rings in _polygons(outline, view.mm_per_m):
            view.background += [Line(layers.ROOMS, ring) for ring in rings]
        name = plain(space.name if space.number in space.name.split() else f"{plain(space.number, 12)} {space.name}")
        if name and outline.area:
            x0, y0, x1, y1 = (value * view.mm_per_m for value in outline.bounds)
            inside = outline.centroid if outline.contains(outline.centroid) else outline.representative_point()
            rows = ((name, layers.ROOM_NAMES),)
            anchor, box = complex(inside.x, inside.y) * view.mm_per_m, (complex(x0, y0), complex(x1, y1))
            view.labels.append(Label(anchor, rows, Manner.INSIDE, Need.MINOR, (box,)))
    for fixture in floor.fixtures:
        centre, long, short = max(
            (footprint(box, frame) for box in fixture.boxes), key=lambda one: abs(one[1] * one[2])
        )
        if abs(short) < _RIM_M:
            # It has a place and no shape to know it by.
            long, short, rows = _RIM_M, 1j * _RIM_M, ((wording.format_field(fixture.kind), layers.ROOM_NAMES),)
            view.labels.append(Label(centre * view.mm_per_m, rows, need=Need.MINOR))
        for stroke in _fixture_strokes(fixture.kind, centre, long, short):
            view.background.append(Line(layers.FIXTURES, tuple([point * view.mm_per_m for point in stroke])))


def _polygons(shape: BaseGeometry, mm_per_m: float) -> Iterator[tuple[tuple[complex, ...], ...]]:
    for part in getattr(shape, "geoms", (shape,)):
        if isinstance(part, shapely.Polygon) and not part.is_empty:
            rings = (shapely.get_coordinates(ring) for ring in shapely.get_rings(part))
            yield tuple(tuple((ring @ [mm_per_m, 1j * mm_per_m]).tolist()) for ring in rings)


def _polygon(points: Sequence[complex]) -> shapely.Polygon:
    return shapely.Polygon([(round(point.real, 3), round(point.imag, 3)) for point in points])


def _draw_walls(view: View, floor: Floor, frame: Frame) -> None:
    solids, holes, windows = [], [], []
    for part in floor.parts:
        assert part.box
        centre, long, short = footprint(part.box, frame)
        if part.kind in (PartKind.WALL, PartKind.COLUMN):
            solids.append(_section(part, floor.level_m + CUT_M, frame))
        elif 0 < abs(short) < _THROUGH_WALL_M:
            # A door or a window is thinner than its wall, whose opening may not have been cut.
            holes.append(_polygon(corners(centre, long, short / abs(short) * _THROUGH_WALL_M)))
            windows += [corners(centre, long, short / abs(short) * _RIM_M)] * (part.kind in WINDOWS)
    walls = shapely.union_all([solid for solid in solids if solid.is_valid], grid_size=0.001)
    walls = walls.difference(shapely.union_all([hole for hole in holes if hole.is_valid])).simplify(0.002)
    for rings in _polygons(shapely.orient_polygons(walls), view.mm_per_m):
        view.background += [Area(layers.WALL_FILL, rings), *(Line(layers.WALLS, ring) for ring in rings)]
    view.background += [Line(layers.WALLS, tuple([point * view.mm_per_m for point in one])) for one in windows]


def _section(part: Part, level_m: float, frame: Frame) -> BaseGeometry:
    """The box of a bent wall would cover the rooms, so one that is known only by such a box is left out."""
    assert part.box
    triangles = part.shape.triangles()
    if triangles is not None:
        is_above = triangles[:, :, 2] > level_m + 1e-4
        starts, ends = triangles, np.roll(triangles, 1, axis=1)
        is_cut = is_above != np.roll(is_above, 1, axis=1)
        a, b = starts[is_cut], ends[is_cut]
        points = (a + (b - a) * (level_m + 1e-4 - a[:, 2:]) / (b[:, 2:] - a[:, 2:]))[:, :2].round(4)
        if len(points):
            cut = shapely.build_area(shapely.union_all(shapely.linestrings(points.reshape(-1, 2, 2))))
            if cut.area:
                return frame.outline(cut)
    centre, long, short = footprint(part.box, frame)
    return _polygon(corners(centre, long, short)) if 2 * abs(short) <= _THICKEST_WALL_M else shapely.Polygon()


def _fixture_strokes(kind: FixtureKind, centre: complex, long: complex, short: complex) -> Iterator[Sequence[complex]]:
    yield corners(centre, long, short)
    long, short = long * (1 - _RIM_M / abs(long)), short * (1 - _RIM_M / abs(short))
    if kind in _ROUND_BOWLS and short:
        yield [centre + long * point.real + short * point.imag for point in _OVAL]
    elif kind in _SQUARE_BOWLS and short:
        cut = 0.45 * abs(short)
        ends, sides = long * (1 - cut / abs(long)), short * (1 - cut / abs(short))
        half = (long + sides, ends + short, short - ends, sides - long)
        yield [centre + sign * point for sign in (1, -1) for point in half] + [centre + half[0]]
