"""Distances to the water, sewer, rain and gas pipes (appendix 6, tables 1* to 3*; 6.7, 6.15, 6.16)."""

from collections import defaultdict

import numpy as np

from ifcplumb.calc.design import Severity
from ifcplumb.calc.heat.route.faults import Fault, Faults, Measured
from ifcplumb.calc.heat.route.limits import Obstacle, Way
from ifcplumb.calc.heat.route.passing import Passing, between_levels, passing
from ifcplumb.calc.heat.route.route import LEFT, RIGHT, STEEP, Flags, Route
from ifcplumb.topology.kinds import System
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Pipe
from ifcplumb.topology.surroundings.index import Floats
from ifcplumb.topology.surroundings.legs import Legs

BY_MEDIUM = {
    System.COLD: Obstacle.WATER,
    System.WASTE: Obstacle.SEWER,
    System.RAIN: Obstacle.RAIN,
    System.GAS: Obstacle.GAS,
}
DEEPEST_M = 8.0  # the greatest difference of levels that is looked for
_WATER_MAIN_DN = 500
_ONE_TRENCH_M = 0.4  # table 3*, note 2
_UNKNOWN_WITHIN_M = 4.0


def obstacle_of(pipe: Pipe) -> Obstacle | None:
    found = BY_MEDIUM.get(pipe.system.medium) if pipe.system else None
    is_main = found is Obstacle.WATER and (pipe.diameters.nominal or pipe.diameters.rough) >= _WATER_MAIN_DN
    return Obstacle.WATER_MAIN if is_main else found


def judge_utilities(route: Route, faults: Faults) -> None:
    by_kind = defaultdict[Obstacle | None, list[Pipe]](list)
    for pipe in route.others:
        by_kind[obstacle_of(pipe)].append(pipe)
    for obstacle in Obstacle:
        if legs := Legs.of(by_kind[obstacle]):
            _judge(route, faults, obstacle, legs)
    if legs := Legs.of(one for one in by_kind[None] if one.system in (None, System.OTHER)):
        near = {legs.pipes[k] for k in passing(route, legs.ends, _UNKNOWN_WITHIN_M).line.tolist()}
        if near:
            faults.skip(
                "route-horizontal", say("route.unknown-pipes", count=len(near), name=min(one.name for one in near))
            )
    if lost := [one for one in route.others if not one.path and obstacle_of(one)]:
        faults.skip("route-horizontal", say("route.shapeless", count=len(lost), name=lost[0].name))


def _judge(route: Route, faults: Faults, obstacle: Obstacle, legs: Legs) -> None:
    sideways, upright = route.limits(Way.HORIZONTAL, obstacle), route.limits(Way.VERTICAL, obstacle)
    if np.isnan(sideways).all():
        return
    met = passing(route, legs.ends, float(np.nanmax(sideways)) + DEEPEST_M)
    piece, line, radius = met.piece, met.line, legs.radii[met.line]
    is_steep = (legs.steepness > STEEP)[line, None]
    other = np.where(is_steep, np.sort(legs.ends[line, :, 2], axis=1), met.other_m[:, None] + radius[:, None] * (-1, 1))
    own = route.levels(piece, met.own_m)
    counts = ~route.is_overhead[piece] & (other[:, 0] < np.maximum(route.ground_m[piece].max(axis=1), own[:, 1]))
    if obstacle is Obstacle.WATER:
        counts &= ~_shares_channel(route, met, own)

    k = np.flatnonzero(counts & met.is_along)
    higher = other[k, 0] - own[k, 0]
    limits = _deepened(sideways[piece[k]], higher)
    if obstacle is Obstacle.SEWER and route.is_open:
        # The note to table 2*: a sewer above drinking water adds the difference of their levels.
        needed = np.where(higher > 0, sideways[piece[k], 1] + higher, limits[:, 1])
        limits = np.where(route.each(lambda one: one.is_steam)[piece[k], None] > 0, limits, needed[:, None])
    clear = np.maximum(met.apart_m - radius, 0.0)[k]
    faults.too_near(
        "route-horizontal",
        "route.beside",
        Measured(Way.HORIZONTAL, obstacle, piece[k], clear, limits, line[k], legs.pipes),
    )

    k = np.flatnonzero(counts & ~met.is_along & (met.apart_m <= radius))
    clear = between_levels(own[k], other[k])
    faults.too_near(
        "route-vertical",
        "route.across",
        Measured(Way.VERTICAL, obstacle, piece[k], clear, upright[piece[k]], line[k], legs.pipes),
    )
    if obstacle is not Obstacle.RAIN:
        k = k[(met.other_m[k] > met.own_m[k]) | (obstacle is Obstacle.GAS)]
        cased = [
            Fault(leg, 0.0, None, legs.pipes[at])
            for leg, at in zip(route.leg[piece[k]].tolist(), line[k].tolist(), strict=True)
        ]
        faults.report("route-casing", Severity.INFO, cased, lambda one: one.worded("route.casing", obstacle=obstacle))


def _deepened(limits: Floats, higher_m: Floats) -> Floats:
    """Table 3*, notes 2 and 4. Shoring may stand in for the distance of note 4, so that raises no error."""
    raised = np.maximum(limits, np.abs(higher_m)[:, None])
    raised[:, 0] = np.where(np.abs(higher_m) <= _ONE_TRENCH_M, limits[:, 0], limits[:, 1])
    return raised


def _shares_channel(route: Route, met: Passing, own: Floats) -> Flags:
    """6.7 lets a water pipe run in it."""
    outer = route.channel.outer[met.piece]
    is_between = (met.leftward_m < outer[:, LEFT]) & (-met.leftward_m < outer[:, RIGHT])
    is_within = is_between & (own[:, 0] < met.other_m) & (met.other_m < own[:, 1])
    return np.asarray(route.channel.is_drawn[met.piece] & is_within & (met.sine < 0.1))
