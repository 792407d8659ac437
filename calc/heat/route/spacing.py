"""The gaps of appendix 7: between pipes, and to a channel's walls, ceiling and floor (13.28 too)."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ifcplumb.calc.design import Severity
from ifcplumb.calc.heat.route.faults import SLACK_M, Fault, Faults, worst_of_each
from ifcplumb.calc.heat.route.route import DOWN, LEFT, RIGHT, UP, Route, plan_directions
from ifcplumb.calc.heat.site import Laying, clause
from ifcplumb.topology.kinds import System
from ifcplumb.topology.message import Message, say
from ifcplumb.topology.surroundings.distances import between_segments, dots, lengths
from ifcplumb.topology.surroundings.index import BoxIndex, Floats, Indices
from ifcplumb.topology.surroundings.legs import Legs

_ONE_GROUP_M = 1.0
_PARALLEL = 0.995
_LEAST_SHARED_M = 0.1
_FACES = {"route.to-wall": [LEFT, RIGHT], "route.to-ceiling": [UP], "route.to-floor": [DOWN]}


@dataclass(frozen=True, slots=True)
class Neighbours:
    """Pairs of parallel legs. `legs` are the route's, and after them the other heating and hot water pipes."""

    legs: Legs
    leg: Indices
    other: Indices
    offset: Floats
    clear_m: Floats


def neighbours(route: Route) -> Neighbours:
    hot = Legs.of(one for one in route.others if one.system and one.system.medium in (System.HEATING, System.HOT))
    radii, own = hot.radii + [(one.insulation_mm or 0.0) / 1000 for one in hot.pipes], route.legs
    legs = Legs(own.pipes + hot.pipes, np.concatenate([own.ends, hot.ends]), np.concatenate([own.radii, radii]))
    i, j = BoxIndex(legs.bounds()).pairs(own.bounds(_ONE_GROUP_M))
    along = (legs.ends[:, 1] - legs.ends[:, 0]) / legs.lengths[:, None]
    stations = np.clip(dots(legs.ends[j] - legs.ends[i, :1], along[i, None]), 0, legs.lengths[i, None])
    here, there = between_segments(legs.ends[i], legs.ends[j])
    clear = lengths(there - here) - legs.radii[i] - legs.radii[j]
    is_kept = (i != j) & (np.abs(dots(along[i], along[j])) > _PARALLEL) & (clear <= _ONE_GROUP_M)
    is_kept &= np.abs(stations[:, 1] - stations[:, 0]) > _LEAST_SHARED_M
    return Neighbours(legs, i[is_kept], j[is_kept], (there - here)[is_kept], clear[is_kept])


def group_widths_m(route: Route, near: Neighbours) -> Floats:
    """Of each leg with its neighbours, over their insulation."""
    leftward = dots(near.offset, np.cross((0.0, 0.0, 1.0), plan_directions(route.legs.ends))[near.leg])
    left, right = route.legs.radii.copy(), route.legs.radii.copy()
    np.maximum.at(left, near.leg, near.legs.radii[near.other] + leftward)
    np.maximum.at(right, near.leg, near.legs.radii[near.other] - leftward)
    return left + right


def _in_mm(clear_m: float, limit_m: float) -> tuple[float, float, str]:
    return float(round(1000 * clear_m)), float(round(1000 * limit_m)), "mm"


def judge_spacing(route: Route, faults: Faults, near: Neighbours) -> None:
    """The appendix is a recommendation, so it gives warnings. Each leg is held to its own row."""
    is_above = np.abs(near.offset[:, 2]) > lengths(near.offset[:, :2])
    limit = np.where(is_above, route.gaps[near.leg, 4], route.gaps[near.leg, 3])
    tight = [
        Fault(
            int(near.leg[k]),
            limit[k] - near.clear_m[k],
            _in_mm(near.clear_m[k], limit[k]),
            near.legs.pipes[near.other[k]],
        )
        for k in np.flatnonzero(near.clear_m < limit - SLACK_M).tolist()
    ]
    faults.report("route-gaps", Severity.WARNING, tight, lambda one: one.worded("route.to-pipe"))
    clear = route.channel.inner - route.legs.radii[route.leg, None]
    is_frozen = route.is_laid(Laying.CHANNEL) & route.is_frozen
    for key, sides in _FACES.items():
        gap, needed = np.fmin.reduce(clear[:, sides], axis=1), route.wall_gaps[:, sides[0]]
        is_binding = is_frozen & (LEFT not in sides)
        for severity, applies in ((Severity.ERROR, is_binding), (Severity.WARNING, ~is_binding)):
            short = np.flatnonzero(applies & (gap < needed - SLACK_M))
            worst = short[worst_of_each(route.leg[short], (needed - gap)[short])].tolist()
            tight = [Fault(int(route.leg[k]), needed[k] - gap[k], _in_mm(gap[k], needed[k])) for k in worst]
            faults.report("route-gaps", severity, tight, partial(_worded, key, severity is Severity.ERROR))
    is_unseen = np.isnan(clear[:, [UP, DOWN]]).any(axis=1) | np.isnan(clear[:, [LEFT, RIGHT]]).all(axis=1)
    if length := route.length_m(route.in_channel & is_unseen & ~route.is_steep & ~route.is_indoors):
        faults.skip("route-gaps", say("route.no-channel-walls", length=length))


def _worded(key: str, is_frozen: bool, fault: Fault) -> Message:
    return fault.worded(key).followed_by(say("route.by", clause=clause("13.28"))) if is_frozen else fault.worded(key)
