"""Distances to cables, roads, tracks, trees, poles and fences (appendix 6), and crossings (6.9, 6.12)."""

import numpy as np
import shapely

from ifcplumb.calc.design import Severity
from ifcplumb.calc.heat.route.faults import Fault, Faults, Measured
from ifcplumb.calc.heat.route.limits import Obstacle, Way
from ifcplumb.calc.heat.route.passing import Passing, between_levels, passing
from ifcplumb.calc.heat.route.route import Flags, Route
from ifcplumb.calc.heat.route.utilities import DEEPEST_M
from ifcplumb.calc.heat.site import Laying
from ifcplumb.topology.kinds import PartKind
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Part
from ifcplumb.topology.surroundings.distances import lengths
from ifcplumb.topology.surroundings.footprints import Footprints, Shapes, columns, trunks
from ifcplumb.topology.surroundings.index import Floats, Indices
from ifcplumb.topology.surroundings.rays import least_of

LINES = (Obstacle.CABLE, Obstacle.ROAD, Obstacle.FOOTWAY, Obstacle.RAILWAY, Obstacle.TRAMWAY)
SPOTS = (Obstacle.TREE, Obstacle.SHRUB, Obstacle.POLE, Obstacle.FENCE)
_TRACKS = (Obstacle.RAILWAY, Obstacle.TRAMWAY)
_LEAST_ANGLES = {Obstacle.ROAD: 45.0, Obstacle.TRAMWAY: 45.0, Obstacle.RAILWAY: 60.0}  # 6.9
_HALF_GAUGE_M = 0.76
_REACH_M = 15.0
_JOINT_M = 0.05
_SHORTEST_EDGE_M = 0.3


def judge_street(route: Route, faults: Faults) -> None:
    around = columns(route.legs.bounds(_REACH_M))
    for obstacle in (*LINES, *SPOTS):
        if not (parts := route.fabric.met_by(around, PartKind(obstacle.value))):
            continue
        if obstacle in SPOTS:
            _spots(route, faults, obstacle, parts)
        else:
            found = Footprints.of(parts)
            _alongside(route, faults, obstacle, found)
            _across(route, faults, obstacle, found)


def _spots(route: Route, faults: Faults, obstacle: Obstacle, parts: list[Part]) -> None:
    found = trunks(parts) if obstacle in (Obstacle.TREE, Obstacle.POLE) else Footprints.of(parts)
    limits = route.limits(Way.HORIZONTAL, obstacle)
    piece, owner = route.near(found.shapes, float(np.nan_to_num(limits).max()))
    clear = np.asarray(shapely.distance(route.strips[piece], found.shapes[owner]))
    faults.too_near(
        "route-horizontal",
        "route.beside",
        Measured(Way.HORIZONTAL, obstacle, piece, clear, limits[piece], owner, parts),
    )


def _is_on_same_side(route: Route, piece: Indices, cable: Floats) -> Flags:
    """A wire in the air is nothing to a pipe in the ground, nor the other way round."""
    is_in_air = cable[:, 0] > route.ground_m[piece].max(axis=1)
    return np.asarray(is_in_air == route.is_overhead[piece])


def _alongside(route: Route, faults: Faults, obstacle: Obstacle, found: Footprints) -> None:
    limits = route.limits(Way.HORIZONTAL, obstacle)
    owners, edges = found.edges()
    if obstacle is Obstacle.ROAD:
        # Where two slabs meet there is no kerb.
        paved = shapely.union_all(shapely.buffer(found.shapes, _JOINT_M)).buffer(-2 * _JOINT_M)
        is_kerb = ~shapely.contains_xy(paved, edges[:, :, :2].mean(axis=1))
        owners, edges = owners[is_kerb], edges[is_kerb]
    met = passing(route, edges, float(np.nan_to_num(limits).max()) + DEEPEST_M * (obstacle is Obstacle.CABLE))
    if obstacle in _LEAST_ANGLES:
        _angles(route, faults, obstacle, met, edges, [found.parts[k] for k in owners.tolist()])
    piece, owner, clear = met.piece[met.is_along], owners[met.line[met.is_along]], met.apart_m[met.is_along]
    limits = limits[piece]
    if obstacle is Obstacle.CABLE:
        nearest = shapely.get_point(shapely.shortest_line(found.shapes[owner], route.strips[piece]), 0)
        cable, own = found.levels(owner, nearest), route.levels(piece, met.own_m[met.is_along])
        is_shared = route.channel.is_drawn[piece] & (clear == 0) & (between_levels(own, cable) < 0)  # 6.7
        limits[:, 1:] = np.maximum(
            limits[:, 1:], (np.abs(cable[:, 0] - own[:, 0]) * ~route.is_overhead[piece])[:, None]
        )
        limits[is_shared | ~_is_on_same_side(route, piece, cable)] = np.nan
    clear = clear + _HALF_GAUGE_M * (obstacle in _TRACKS)
    faults.too_near(
        "route-horizontal", "route.beside", Measured(Way.HORIZONTAL, obstacle, piece, clear, limits, owner, found.parts)
    )


def _angles(route: Route, faults: Faults, obstacle: Obstacle, met: Passing, edges: Floats, parts: list[Part]) -> None:
    angles, least = np.degrees(np.arcsin(np.minimum(met.sine, 1.0))).round(1), _LEAST_ANGLES[obstacle]
    is_long = (lengths(edges[:, 1] - edges[:, 0]) > _SHORTEST_EDGE_M)[met.line]
    flat = [
        Fault(int(route.leg[met.piece[k]]), least - angles[k], (float(angles[k]), least, "°"), parts[met.line[k]])
        for k in np.flatnonzero(met.crosses & is_long & ~route.is_steep[met.piece] & (angles < least)).tolist()
    ]
    faults.report("route-crossing", Severity.ERROR, flat, lambda one: one.worded("route.angle", obstacle=obstacle))


def _across(route: Route, faults: Faults, obstacle: Obstacle, found: Footprints) -> None:
    piece, owner = route.near(found.shapes, 0.0)
    shared = shapely.intersection(route.strips[piece], found.shapes[owner])
    is_met = shapely.area(shared) > 1e-6
    piece, owner, places = piece[is_met], owner[is_met], shapely.point_on_surface(shared[is_met])
    ends, offset = route.ends[piece], shapely.get_coordinates(places) - route.middles[piece, :2]
    run = np.maximum(lengths((ends[:, 1] - ends[:, 0])[:, :2]), 1e-9)
    share = np.clip((offset * route.along[piece, :2]).sum(axis=1) / run, -0.5, 0.5)
    own = route.levels(piece, route.middles[piece, 2] + share * (ends[:, 1, 2] - ends[:, 0, 2]))
    other, limits = found.levels(owner, places), route.limits(Way.VERTICAL, obstacle)[piece]
    is_overhead = route.is_overhead[piece]
    if obstacle is Obstacle.CABLE:
        clear = between_levels(own, other)
        is_shared = route.channel.is_drawn[piece] & (clear < 0) & _runs_along(route, piece, shared[is_met])
        limits[is_shared | ~_is_on_same_side(route, piece, other)] = np.nan
    else:
        # To a road's surface, and to a rail's foot.
        clear = np.where(is_overhead, own[:, 0] - other[:, 1], other[:, int(obstacle not in _TRACKS)] - own[:, 1])
    faults.too_near(
        "route-vertical", "route.across", Measured(Way.VERTICAL, obstacle, piece, clear, limits, owner, found.parts)
    )
    if obstacle in _TRACKS and is_overhead.any():
        faults.skip("route-vertical", say("route.over-track", name=found.parts[owner[is_overhead][0]].name))
    if obstacle in _LEAST_ANGLES:
        is_bare = route.is_laid(Laying.BURIED)[piece]
        pairs = set(zip(route.leg[piece[is_bare]].tolist(), owner[is_bare].tolist(), strict=True))
        bare = [Fault(leg, 0.0, None, found.parts[at]) for leg, at in sorted(pairs)]
        severity, key = (
            (Severity.ERROR, "route.bare-track") if obstacle in _TRACKS else (Severity.INFO, "route.bare-road")
        )
        faults.report("route-casing", severity, bare, lambda one: one.worded(key))


def _runs_along(route: Route, piece: Indices, shared: Shapes) -> Flags:
    """Whether each shape takes up most of its piece's length."""
    points, owner = shapely.get_coordinates(shared, return_index=True)
    stations = (points * route.along[piece[owner], :2]).sum(axis=1)
    span = -least_of(len(piece), owner, -stations) - least_of(len(piece), owner, stations)
    return np.asarray(span > route.lengths[piece] / 2)
