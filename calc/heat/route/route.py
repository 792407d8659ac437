"""The network's pipes cut into short pieces, each with the room that it and its channel take up."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray

from ifcplumb.calc.design import Ground
from ifcplumb.calc.heat.route import limits
from ifcplumb.calc.heat.route.laid import LaidPipe
from ifcplumb.calc.heat.site import HeatSite, Laying
from ifcplumb.topology.kinds import PartKind
from ifcplumb.topology.model import Building, Pipe
from ifcplumb.topology.surroundings.distances import lengths
from ifcplumb.topology.surroundings.fabric import Fabric, surfaces
from ifcplumb.topology.surroundings.footprints import Shapes, buildings
from ifcplumb.topology.surroundings.index import Floats, Indices
from ifcplumb.topology.surroundings.legs import Legs
from ifcplumb.topology.surroundings.rays import Faces, least_of
from ifcplumb.topology.surroundings.terrain import Terrain

Flags = NDArray[np.bool_]
LEFT, RIGHT, UP, DOWN = range(4)
CHANNEL_WALL_MM = 100.0
STEEP = 0.7
_PITCH_M = 2.0
_WIDEST_CHANNEL_M = 4.0
_THINNEST_WALL_M, _THICKEST_WALL_M = 0.005, 0.6
_WIDENING_M = 0.3


def plan_directions(ends: Floats) -> Floats:
    """Unit vectors; an upright one is taken to lie along x."""
    along = (ends[:, 1] - ends[:, 0]) * (1, 1, 0)
    along[lengths(along) < 1e-6] = 1, 0, 0
    units: Floats = along / lengths(along)[:, None]
    return units


@dataclass(frozen=True, slots=True)
class Channel:
    """From each piece's axis to the left, right, up and down."""

    inner: Floats  # NaN where no wall with two faces is drawn
    outer: Floats  # to what appendix 6 measures from: the channel, or else the insulation
    is_drawn: Flags


class Route:
    """`legs` are the straight parts, with the radius of the insulation. The other arrays are by piece."""

    def __init__(self, building: Building, laid: Mapping[Pipe, LaidPipe], site: HeatSite, is_open: bool) -> None:
        self.site, self.is_open, self.fabric = site, is_open, Fabric(building.parts)
        own = {(pipe.file, pipe.step_id) for pipe in laid}
        self.others = [one for one in building.pipes if (one.file, one.step_id) not in own and not one.is_doubtful]
        legs = Legs.of(sorted(laid, key=lambda pipe: pipe.guid))
        self.laid = [laid[pipe] for pipe in legs.pipes]
        radii = np.array([one.outer_mm / 2000 + one.insulation_mm / 1000 for one in self.laid])
        self.legs = Legs(legs.pipes, legs.ends, radii)
        self.leg, self.middles, self.lengths = legs.samples(_PITCH_M)
        half = (legs.ends[:, 1] - legs.ends[:, 0])[self.leg] * (self.lengths / legs.lengths[self.leg] / 2)[:, None]
        self.ends = np.stack([self.middles - half, self.middles + half], axis=1)
        self.along = plan_directions(legs.ends)[self.leg]
        self.left = np.cross((0.0, 0.0, 1.0), self.along)
        self.is_steep = (legs.steepness > STEEP)[self.leg]
        numbers: dict[str, int] = {}
        self.main: Indices = self.each(lambda one: numbers.setdefault(one.main, len(numbers))).astype(np.intp)
        self._holding = {is_steam: limits.conditions(site, is_open, is_steam) for is_steam in (False, True)}
        self.buildings = buildings(self.fabric)

    def each(self, value: Callable[[LaidPipe], object]) -> Floats:
        """By piece."""
        return np.array([value(one) for one in self.laid], dtype=float)[self.leg]

    def is_laid(self, *layings: Laying) -> Flags:
        return self.each(lambda one: one.laying in layings) > 0

    def limit(self, way: limits.Way, obstacle: limits.Obstacle, laid: LaidPipe) -> limits.Limit | None:
        return limits.distance(way, obstacle, laid.laying, laid.dn, self._holding[laid.is_steam])

    def limits(self, way: limits.Way, obstacle: limits.Obstacle) -> Floats:
        """The least, the usual and the most for each piece; NaN where there is none."""
        found = (self.limit(way, obstacle, one) for one in self.laid)
        return np.array([(one.least_m, one.usual_m, one.most_m) if one else (np.nan,) * 3 for one in found])[self.leg]

    @property
    def is_frozen(self) -> bool:
        return Ground.PERMAFROST in self.site.special_ground

    @cached_property
    def gaps(self) -> Floats:
        """The fields of `Gaps`, by leg."""
        return np.array([limits.gaps(one.laying, one.dn, self.is_frozen) for one in self.laid])

    @cached_property
    def wall_gaps(self) -> Floats:
        """To the left, right, up and down."""
        return self.gaps[self.leg][:, [0, 0, 1, 2]]

    @cached_property
    def in_channel(self) -> Flags:
        return self.is_laid(Laying.CHANNEL, Laying.TUNNEL)

    @cached_property
    def is_overhead(self) -> Flags:
        return self.is_laid(Laying.OVERHEAD)

    @cached_property
    def channel(self) -> Channel:
        """One that is not drawn is the smallest that appendix 7 allows."""
        first, second = np.full((2, len(self.leg), 4), np.nan)
        asked = np.flatnonzero(self.in_channel & ~self.is_steep)
        if len(asked) and (parts := self.fabric.of_kind(PartKind.CHANNEL)):
            faces, left = Faces(np.concatenate(surfaces(parts))), self.left[asked]
            up = np.broadcast_to((0.0, 0.0, 1.0), left.shape)
            for side, direction in enumerate((left, -left, up, -up)):
                ray, far = faces.hits(self.middles[asked], direction, _WIDEST_CHANNEL_M)
                first[asked, side] = near = least_of(len(asked), ray, far)
                is_behind = (far > near[ray] + _THINNEST_WALL_M) & (far <= near[ray] + _THICKEST_WALL_M)
                second[asked, side] = least_of(len(asked), ray[is_behind], far[is_behind])
        is_seen = ~np.isnan(first)
        is_drawn = is_seen[:, DOWN] & (is_seen[:, LEFT] | is_seen[:, RIGHT])
        first[~is_drawn] = second[~is_drawn] = np.nan
        outer = np.fmax(first, second)
        for side in (LEFT, RIGHT):
            # At a corner or a branch the ray runs down the other channel.
            narrowest = least_of(len(self.legs), self.leg, outer[:, side])[self.leg]
            outer[:, side] = np.minimum(outer[:, side], narrowest + _WIDENING_M)
        wall = (self.site.channel_wall_mm or CHANNEL_WALL_MM) / 1000
        smallest = self.legs.radii[self.leg, None] + (self.wall_gaps + wall) * self.in_channel[:, None]
        return Channel(np.where(np.isnan(second), np.nan, first), np.where(np.isnan(outer), smallest, outer), is_drawn)

    @cached_property
    def strips(self) -> Shapes:
        """Each piece with its channel, in plan."""
        left, right = (self.left * self.channel.outer[:, side, None] for side in (LEFT, RIGHT))
        ahead = self.along * (self.legs.radii[self.leg] * self.is_steep)[:, None]
        start, end = self.ends[:, 0] - ahead, self.ends[:, 1] + ahead
        corners = np.stack([start + left, start - right, end - right, end + left], axis=1)
        return np.asarray(shapely.polygons(corners[:, :, :2]))

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.strips)

    def near(self, shapes: Shapes, reach_m: float) -> tuple[Indices, Indices]:
        """Each outdoor piece with each of the shapes that is within the reach of it."""
        shape, piece = self._tree.query(shapes, predicate="dwithin", distance=reach_m)
        is_kept = ~self.is_indoors[piece]
        return piece[is_kept], shape[is_kept]

    @cached_property
    def building_at(self) -> Indices:
        """The building that each end of a piece is in, or -1."""
        found = np.full(2 * len(self.leg), -1)
        if self.buildings.parts:
            points = np.asarray(shapely.points(self.ends.reshape(-1, 3)[:, :2]))
            building, point = shapely.STRtree(points).query(self.buildings.shapes, predicate="intersects")
            found[point] = building
        return found.reshape(-1, 2)

    @cached_property
    def is_indoors(self) -> Flags:
        return np.asarray((self.building_at >= 0).all(axis=1))

    @cached_property
    def terrain_m(self) -> Floats:
        """At each end of a piece; NaN off the model's terrain."""
        places = (
            [(x, y) for x, y in self.ends.reshape(-1, 3)[:, :2].tolist()]
            if self.fabric.of_kind(PartKind.TERRAIN)
            else []
        )
        levels = Terrain(self.fabric, 0.0).surface_m(places) if places else np.full(2 * len(self.leg), np.nan)
        return levels.reshape(-1, 2)

    @cached_property
    def ground_m(self) -> Floats:
        """A main has one given level, which says nothing of a hill; so off the terrain its depth is taken as even."""
        weights = self.lengths * np.where(self.is_steep, 1e-9, 1.0)
        mean = np.bincount(self.main, weights * self.middles[:, 2]) / np.bincount(self.main, weights)
        even = self.ends[:, :, 2] + (self.each(lambda one: one.ground_m) - mean[self.main])[:, None]
        return np.where(np.isnan(self.terrain_m), even, self.terrain_m)

    def levels(self, piece: Indices, axis_m: Floats) -> Floats:
        """The bottom and the top of pieces, where their axes are at these levels."""
        whole = np.sort(self.ends[piece, :, 2], axis=1)
        outer = self.channel.outer[piece]
        return np.where(self.is_steep[piece, None], whole, axis_m[:, None]) + outer[:, [DOWN, UP]] * (-1, 1)

    def length_m(self, which: Flags) -> float:
        return float(self.lengths[which].sum())
