"""The route and the buildings: distances (appendix 6, tables 7 and 9), inlets (6.6) and transit (6.4, section 13)."""

from collections import defaultdict

import numpy as np
import shapely

from ifcplumb.calc.design import Ground, Severity
from ifcplumb.calc.heat.route.faults import SLACK_M, Fault, Faults, Measured
from ifcplumb.calc.heat.route.laid import LaidPipe
from ifcplumb.calc.heat.route.limits import Obstacle, Way
from ifcplumb.calc.heat.route.passing import passing
from ifcplumb.calc.heat.route.route import Flags, Route
from ifcplumb.calc.heat.site import HeatSite, Laying, Soil, clause
from ifcplumb.topology.surroundings.index import Indices

_INLET_M = 5.0
_AT_WALL_M = 1.0
_ONE_INLET_M = 3.0
_LARGEST_TRANSIT_DN = 300  # 6.4


def _heads_into(route: Route, piece: Indices, building: Indices, reach_m: float) -> Flags:
    """Whether the piece, drawn on straight, would enter the building."""
    ahead = route.along[piece] * 2 * reach_m
    lines = np.stack([route.ends[piece, 0] - ahead, route.ends[piece, 1] + ahead], axis=1)
    return np.asarray(shapely.intersects(route.buildings.shapes[building], shapely.linestrings(lines[:, :, :2])))


def inlets(route: Route, reach_m: float = _INLET_M) -> tuple[Indices, Indices]:
    """The last pieces before a wall, each with its building."""
    piece, building = route.near(route.buildings.shapes, reach_m)
    is_inlet = _heads_into(route, piece, building, reach_m)
    return piece[is_inlet], building[is_inlet]


def judge_foundations(route: Route, faults: Faults) -> None:
    if route.buildings.parts:
        shapely.prepare(route.buildings.shapes)
        _distances(route, faults)
        _inlet_slopes(route, faults)
        _transit(route, faults)


def _distances(route: Route, faults: Faults) -> None:
    """An inlet has to come near; it counts only where it runs along a wall."""
    found, limits = route.buildings, route.limits(Way.HORIZONTAL, Obstacle.BUILDING)
    reach = float(limits.max())
    piece, owner = route.near(found.shapes, reach)
    is_passing = ~_heads_into(route, piece, owner, reach) & ~route.is_steep[piece]
    piece, owner = piece[is_passing], owner[is_passing]
    clear = shapely.distance(route.strips[piece], found.shapes[owner])
    owners, edges = found.edges()
    met = passing(route, edges, reach)
    # The piece that goes through the wall lies beside the side walls for its part indoors.
    k = np.flatnonzero(met.is_along & (route.building_at[met.piece] < 0).all(axis=1))
    piece, owner = np.concatenate([piece, met.piece[k]]), np.concatenate([owner, owners[met.line[k]]])
    clear = np.concatenate([clear, met.apart_m[k]])
    faults.too_near(
        "route-foundation",
        "route.beside",
        Measured(Way.HORIZONTAL, Obstacle.BUILDING, piece, clear, limits[piece], owner, found.parts),
    )


def _inlet_slopes(route: Route, faults: Faults) -> None:
    piece, building = inlets(route, _AT_WALL_M)
    is_kept = ~route.is_overhead[piece] & ~route.is_steep[piece]
    piece, building = piece[is_kept], building[is_kept]
    shapes, leg = route.buildings.shapes[building], route.leg[piece]
    start, end = (shapely.distance(shapes, shapely.points(route.ends[piece, k, :2])) for k in (0, 1))
    rise = route.legs.rises[leg] * np.sign(start - end)
    falling = [
        Fault(int(leg[k]), float(-rise[k]), None, route.buildings.parts[building[k]])
        for k in np.flatnonzero(rise < -SLACK_M).tolist()
    ]
    faults.report("route-slope", Severity.ERROR, falling, lambda one: one.worded("route.falls-in"))


def _bars_transit(site: HeatSite, laid: LaidPipe) -> str | None:
    """The clause."""
    is_underground = laid.laying is not Laying.OVERHEAD
    bars = {
        "13.8": Ground.SEISMIC in site.special_ground,
        "13.43": site.fears_water and is_underground,
        "13.58": Soil.PEAT in site.special_ground and is_underground,
        "6.4": laid.is_steam or laid.dn > _LARGEST_TRANSIT_DN,
    }
    return next((number for number, is_barred in bars.items() if is_barred), None)


def _transit(route: Route, faults: Faults) -> None:
    """A main that goes through a building's outline in two places."""
    through = defaultdict[tuple[int, int], list[int]](list)
    for piece in np.flatnonzero((route.building_at[:, 0] < 0) != (route.building_at[:, 1] < 0)).tolist():
        through[route.main[piece], route.building_at[piece].max()].append(piece)
    barred, allowed = list[Fault](), list[Fault]()
    for (_, building), pieces in through.items():
        if np.hypot(*np.ptp(route.middles[pieces, :2], axis=0)) > _ONE_INLET_M:
            own = [Fault(leg, 0.0, None, route.buildings.parts[building]) for leg in route.leg[pieces].tolist()]
            (barred if _bars_transit(route.site, route.laid[own[0].leg]) else allowed).extend(own)
    faults.report("route-transit", Severity.WARNING, allowed, lambda one: one.worded("route.transit"))
    faults.report(
        "route-transit",
        Severity.ERROR,
        barred,
        lambda one: one.worded(
            "route.no-transit", clause=clause(_bars_transit(route.site, route.laid[one.leg]) or "6.4")
        ),
    )
