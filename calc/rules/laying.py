"""Rules on how lying water pipes are laid."""

import numpy as np

from ifcplumb.calc.design import Ground
from ifcplumb.calc.results import Severity
from ifcplumb.calc.rules.judging import Case, Verdicts
from ifcplumb.topology.geometry import Point
from ifcplumb.topology.kinds import PartKind, RoomKind, System
from ifcplumb.topology.message import say
from ifcplumb.topology.surroundings.alongside import side_by_side
from ifcplumb.topology.surroundings.legs import Legs, as_point

_WARM = (System.HOT, System.CIRCULATION, System.HEATING)
_CHANNEL_WIDTH_M = 0.5
_WIDEST_CHANNEL_M = 2.0
_SHARED_LENGTH_M = 2.0
_ONE_LEVEL_M = 0.01
_LEVEL_LENGTH_M = 2.0  # a shorter pipe falls by under 4 mm, which nobody draws
_SLOPE_TOLERANCE = 0.02


def cold_below_hot(case: Case, verdicts: Verdicts) -> None:
    """In a room the pipes lie in the open. Where no room is drawn they may well share a channel."""
    legs, systems = case.site.legs, case.network.joining.systems
    legs = legs.only((legs.steepness < 0.2) & (legs.lengths >= _SHARED_LENGTH_M / 2))
    cold, warm = (
        legs.only(np.array([systems.get(pipe) in wanted for pipe in legs.pipes], dtype=bool))
        for wanted in ((System.COLD, System.FIRE), _WARM)
    )
    if case.pipes_of(System.COLD) and (case.pipes_of(*_WARM) or len(warm)):
        verdicts.measurable(pipe for pipe in case.pipes_of(System.COLD, *_WARM) if not pipe.path)
    has_channels = case.site.fabric.of_kind(PartKind.CHANNEL) or any(
        one.kind is RoomKind.CHANNEL for one in case.site.rooms.spaces
    )
    close = {(i, j) for i, j, *_ in side_by_side(cold, warm, _CHANNEL_WIDTH_M)}
    pairs = list(side_by_side(cold, warm, _WIDEST_CHANNEL_M if has_channels else _CHANNEL_WIDTH_M))
    points = [point for _, _, point, _, _ in pairs]
    channels = case.site.channels_at(points)
    others = case.site.channels_at([_abreast(warm, j, point) for _, j, point, _, _ in pairs])
    rooms = case.site.rooms.at(points)
    for (i, j, point, shared_m, above_m), channel, other, room in zip(pairs, channels, others, rooms, strict=True):
        is_shared = channel is not None and channel is other
        may_be_shared = (
            (i, j) in close and shared_m >= _SHARED_LENGTH_M and (room is None or room.kind is RoomKind.SHAFT)
        )
        if not is_shared and not may_be_shared:
            continue
        pair = [cold.pipes[i], warm.pipes[j]]
        if above_m < -_ONE_LEVEL_M:
            verdicts.passes()
        elif is_shared:
            message = say("finding.cold-above", place=case.place(pair[0]), height=max(above_m, 0.0) * 1000)
            verdicts.fails(
                message, pair, (above_m * 1000, 0, "mm"), point=point, cause=channel, remedy=say("remedy.cold-below")
            )
        elif above_m > _ONE_LEVEL_M:
            message = say("finding.cold-above-unseen", place=case.place(pair[0]), height=above_m * 1000)
            measure, remedy = (above_m * 1000, 0, "mm"), say("remedy.cold-below")
            verdicts.fails(message, pair, measure, Severity.WARNING, point, cause="unseen", subject=(), remedy=remedy)
        else:
            verdicts.cannot_tell(say("unchecked.no-channel"), *pair)


def _abreast(legs: Legs, leg: int, point: Point) -> Point:
    start, along = legs.ends[leg, 0], legs.ends[leg, 1] - legs.ends[leg, 0]
    return as_point(start + along * ((point - start) @ along) / (along @ along))


def water_slope(case: Case, verdicts: Verdicts) -> None:
    """Most models draw every water pipe level, so all make one finding."""
    limit = case.context.edition.limits.water_slope
    pipes = case.pipes_of(System.COLD, System.HOT, System.CIRCULATION, System.FIRE)
    verdicts.measurable(pipe for pipe in pipes if not pipe.path)
    legs = Legs.of(pipe for pipe in pipes if (pipe.length_m or 0.0) >= _LEVEL_LENGTH_M)
    legs = legs.only((legs.steepness < 0.2) & (legs.lengths >= _LEVEL_LENGTH_M))
    slopes = np.tan(np.arcsin(legs.steepness))
    flat = np.flatnonzero(slopes < limit * (1 - _SLOPE_TOLERANCE))
    verdicts.passes(len(legs) - len(flat))
    is_frozen = Ground.PERMAFROST in case.context.design.special_ground
    severity = Severity.INFO if (slopes < 1e-5).all() and not is_frozen else Severity.WARNING
    for i in flat.tolist():
        pipe, slope = legs.pipes[i], float(slopes[i])
        message = say("finding.water-slope", place=case.place(pipe), slope=slope, limit=limit)
        verdicts.fails(
            message,
            [pipe],
            (slope, limit, "m/m"),
            severity,
            as_point(legs.ends[i].mean(axis=0)),
            cause="level",
            subject=(),
        )
