"""Where each pipe rises to its fixture."""

from dataclasses import dataclass

import shapely

from ifcplumb.topology.kinds import FixtureKind, System
from ifcplumb.topology.layout.frame import HEADINGS, XY, along, left_of, middle, step
from ifcplumb.topology.layout.groups import Placed
from ifcplumb.topology.model import Fixture

# From the wall to the axis of a riser and of its branches. The guide asks for 75 mm to a DN100 stack's axis.
INSETS = {System.WASTE: 0.09, System.COLD: 0.05, System.HOT: 0.11}
_DRAIN_DEPTH_M = 0.24
_ASIDE_M = {System.COLD: 0.11, System.HOT: -0.11, System.WASTE: 0.0}
_FREE_STANDING_M = 0.6
# Above the floor, from the residential guide; a bath's is that of its shower head.
_TAP_HEIGHTS = {FixtureKind.SHOWER: 2.2, FixtureKind.BATH: 2.2, FixtureKind.WC: 0.65, FixtureKind.BIDET: 0.5}
_USUAL_TAP_M = 1.1
# How far above a fixture's bottom a pipe's end is still read as its tap.
_READ_AS_TAP_M = {FixtureKind.SHOWER: 2.2, FixtureKind.BATH: 2.2}


@dataclass(frozen=True, slots=True)
class TapPoint:
    fixture: Fixture
    place: XY
    low_m: float  # the pipe may end anywhere between these two levels
    high_m: float


def taps_of(placed: Placed, systems: frozenset[System]) -> dict[System, TapPoint]:
    fixture, rect, box = placed.fixture, placed.rect, placed.fixture.boxes[0]
    centre = middle(rect)
    heading, gap = _back(placed)
    depth, width = (abs(along((rect[2] - rect[0], rect[3] - rect[1]), one)) for one in (heading, left_of(heading)))
    edge = step(centre, heading, depth / 2)
    high, beside = box.top - 0.01, 0.02
    if not any(port.position for port in fixture.ports):
        beside = 0.1
        high = max(box.top + 0.1, box.bottom + _READ_AS_TAP_M.get(fixture.kind, 0.5) - 0.005)
    high = min(high, placed.room.bottom_m + _TAP_HEIGHTS.get(fixture.kind, _USUAL_TAP_M))
    points = {}
    for system in fixture.kind.takes & systems:
        from_wall = _DRAIN_DEPTH_M if system is System.WASTE else INSETS[system]
        inward = min(max(from_wall - gap, 0.0), depth + 0.02)
        if fixture.kind is FixtureKind.FLOOR_DRAIN:
            inward = depth / 2
        aside = max(min(_ASIDE_M[system], width / 2 + beside), -width / 2 - beside)
        place = step(step(edge, heading, -inward), left_of(heading), aside)
        top = box.top - 0.005 if system is System.WASTE else max(high, box.bottom + 0.005)
        points[system] = TapPoint(fixture, place, round(box.bottom + 0.005, 3), round(top, 3))
    return points


def _back(placed: Placed) -> tuple[XY, float]:
    """The direction of the wall behind a fixture, and the gap to it."""
    rect, centre, walls = placed.rect, middle(placed.rect), placed.room.outline.boundary
    sides = []
    for heading in HEADINGS:
        half = abs(along((rect[2] - rect[0], rect[3] - rect[1]), heading)) / 2
        hit = shapely.LineString([centre, step(centre, heading, half + _FREE_STANDING_M)]).intersection(walls)
        gap = _FREE_STANDING_M if hit.is_empty else round(hit.distance(shapely.Point(centre)) - half, 3)
        # In a corner, a bath and a WC have their taps at a narrow end, and a basin at a wide one.
        is_end_on = placed.fixture.kind in (FixtureKind.BATH, FixtureKind.WC)
        sides.append((round(max(gap, 0.0) + (-half if is_end_on else half) / 2, 2), heading, gap))
    _, heading, gap = min(sides)
    return heading, gap
