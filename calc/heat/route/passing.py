"""How the route passes lines in plan: other pipes, and the edges of roads, tracks and buildings."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from ifcplumb.calc.heat.route.route import Flags, Route, plan_directions
from ifcplumb.topology.surroundings.distances import between_segments, dots, lengths
from ifcplumb.topology.surroundings.index import Floats, Indices

_ALONGSIDE = math.sin(math.radians(30))
_FLATTEST_CROSSING = math.sin(math.radians(10))
_LEAST_ALONGSIDE_M = 1.0
_IN_PLAN = (1.0, 1.0, 0.0)


@dataclass(frozen=True, slots=True)
class Passing:
    """Each array is by pair of a piece and a line. The levels are of the two axes, where they are nearest in plan."""

    piece: Indices
    line: Indices
    apart_m: Floats  # from the piece's channel to the line
    sine: Floats
    crosses: Flags  # the piece's own axis does
    is_along: Flags
    own_m: Floats
    other_m: Floats
    leftward_m: Floats  # from the piece's axis to the line


def _level_at(ends: Floats, places: Floats) -> Floats:
    plan = ends * _IN_PLAN
    share = lengths(places - plan[:, 0]) / np.maximum(lengths(plan[:, 1] - plan[:, 0]), 1e-9)
    return ends[:, 0, 2] + share * (ends[:, 1, 2] - ends[:, 0, 2])


def passing(route: Route, lines: Floats, reach_m: float) -> Passing:
    plans = np.asarray(shapely.linestrings(lines[:, :, :2]))
    # GEOS finds nothing near a line of no length.
    is_upright = shapely.length(plans) < 1e-9
    plans[is_upright] = shapely.points(lines[is_upright, 0, :2])
    piece, line = route.near(plans, reach_m)
    own, other, along = route.ends[piece], lines[line], route.along[piece]
    here, there = between_segments(own * _IN_PLAN, other * _IN_PLAN)
    sine = np.abs(dots(route.left[piece], plan_directions(lines)[line]))
    stations = np.clip(dots(other - own[:, :1], along[:, None]), 0, dots(own[:, 1] - own[:, 0], along)[:, None])
    shared = np.abs(stations[:, 1] - stations[:, 0])
    crosses = lengths(here - there) < 1e-6
    pair = route.leg[piece] * len(lines) + line
    is_along = (shared > 1e-3) & (sine < np.where(np.isin(pair, pair[crosses]), _FLATTEST_CROSSING, _ALONGSIDE))
    main = route.main[piece]
    is_along &= np.bincount(main, shared * is_along)[main] >= _LEAST_ALONGSIDE_M - 1e-6
    apart = np.asarray(shapely.distance(route.strips[piece], plans[line]))
    leftward = dots(there - here, route.left[piece])
    return Passing(piece, line, apart, sine, crosses, is_along, _level_at(own, here), _level_at(other, there), leftward)


def between_levels(first: Floats, second: Floats) -> Floats:
    """Each row is a bottom and a top. Less than zero where they overlap."""
    return np.maximum(first[:, 0] - second[:, 1], second[:, 0] - first[:, 1])
