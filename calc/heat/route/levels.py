"""The slope (6.6), the cover, and the height over the ground (appendix 6, notes 1* and 2 to table 1*)."""

import numpy as np

from ifcplumb.calc.design import Severity
from ifcplumb.calc.heat.route.faults import SLACK_M, Fault, Faults, Measured
from ifcplumb.calc.heat.route.foundations import inlets
from ifcplumb.calc.heat.route.limits import Obstacle, Way
from ifcplumb.calc.heat.route.route import DOWN, UP, Route
from ifcplumb.topology.message import say
from ifcplumb.topology.surroundings.distances import lengths
from ifcplumb.topology.surroundings.index import Floats

LEAST_SLOPE = 0.002
_WIDE_GROUP_M = 1.5


def judge_slopes(route: Route, faults: Faults) -> None:
    """A warning, for the clause lets a crossing or a bridge be level."""
    legs = route.legs
    runs, rises = lengths((legs.ends[:, 1] - legs.ends[:, 0])[:, :2]), np.abs(legs.rises)
    flat = [
        Fault(k, LEAST_SLOPE - rises[k] / runs[k], (round(float(rises[k] / runs[k]), 5), LEAST_SLOPE, ""))
        for k in np.flatnonzero(rises + SLACK_M < LEAST_SLOPE * runs).tolist()
    ]
    faults.report("route-slope", Severity.WARNING, flat, lambda one: one.worded("route.flat"))


def judge_ground(route: Route, faults: Faults, widths_m: Floats) -> None:
    """`widths_m` is that of the group of pipes at each leg."""
    axis, outer, is_overhead = route.ends[:, :, 2], route.channel.outer, route.is_overhead
    clear = np.where(
        is_overhead[:, None], axis - outer[:, [DOWN]] - route.ground_m, route.ground_m - axis - outer[:, [UP]]
    )
    is_judged, is_rough = (route.building_at < 0) & ~route.is_steep[:, None], np.isnan(route.terrain_m)
    at_inlet = np.isin(np.arange(len(route.leg)), inlets(route)[0])
    is_wide = widths_m[route.leg] > _WIDE_GROUP_M + SLACK_M
    cases = (
        ("route-cover", "route.cover", Obstacle.GROUND, ~is_overhead & ~at_inlet),
        ("route-cover", "route.cover", Obstacle.GROUND_AT_INLET, ~is_overhead & at_inlet),
        ("route-height", "route.height", Obstacle.GROUND, is_overhead & ~is_wide),
        ("route-height", "route.height", Obstacle.GROUND_UNDER_WIDE, is_overhead & is_wide),
    )
    for rule, key, obstacle, applies in cases:
        limits = route.limits(Way.VERTICAL, obstacle)
        for doubt, is_so in ((None, ~is_rough), (say("route.by-mean"), is_rough)):
            piece, end = np.nonzero(applies[:, None] & is_judged & is_so)
            faults.too_near(rule, key, Measured(Way.VERTICAL, obstacle, piece, clear[piece, end], limits[piece]), doubt)
    for rule, applies in (("route-cover", ~is_overhead), ("route-height", is_overhead)):
        if length := route.length_m(applies & (is_judged & is_rough).any(axis=1)):
            faults.skip(rule, say("route.no-terrain", length=length))
