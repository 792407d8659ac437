"""Rules on what a pipe runs through or too close to."""

import math

import numpy as np

from ifcplumb.calc.results import Severity
from ifcplumb.calc.rules.judging import SLACK_M, Case, Verdicts, stacked
from ifcplumb.topology.geometry import Point
from ifcplumb.topology.kinds import PartKind, System
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Pipe
from ifcplumb.topology.surroundings.fabric import Gap
from ifcplumb.topology.surroundings.legs import Legs, as_point
from ifcplumb.topology.surroundings.overlaps import OVERLAP_M, pipe_overlaps, through_fixtures

_FRAME = (PartKind.COLUMN, PartKind.BEAM)


def pipe_clash(case: Case, verdicts: Verdicts) -> None:
    network = case.network
    verdicts.passes(len(verdicts.measurable(network.building.pipes)))
    for first, second, clear_m, point in pipe_overlaps(case.site.legs, network):
        systems = network.system_of(first), network.system_of(second)
        message = say(
            "finding.pipe-clash",
            place=case.place(first, point),
            own=systems[0],
            other=second.name,
            system=systems[1],
            depth=-clear_m * 1000,
        )
        pair, cause = sorted((first.guid, second.guid)), stacked(point, frozenset(systems))
        verdicts.fails(
            message, [first, second], (clear_m * 1000, 0, "mm"), Severity.WARNING, point, cause=cause, subject=pair
        )
    for pipe, fixture, point in through_fixtures(_riser_legs(case), network.building.fixtures):
        message = say("finding.through-fixture", place=case.place(pipe, point), other=fixture.name)
        verdicts.fails(message, [pipe, fixture], None, Severity.WARNING, point, cause=stacked(point))


def _riser_legs(case: Case) -> Legs:
    legs = Legs.of(case.riser_names)
    return legs.only(legs.steepness > 0.99)


def structure_clash(case: Case, verdicts: Verdicts) -> None:
    pipes, fabric = case.network.building.pipes, case.site.fabric
    if pipes and not fabric.of_kind(*_FRAME) and not case.site.is_site_plan:
        verdicts.cannot_tell(say("unchecked.no-frame"))
    elif pipes and fabric.of_kind(*_FRAME):
        legs = Legs.of(verdicts.measurable(pipes)).blunt()
        verdicts.passes(len(pipes))
        gaps = [gap for gap in fabric.gaps(legs, 0.0, *_FRAME) if gap.clear_m < -OVERLAP_M or _is_on_axis(gap, legs)]
        middles = legs.ends.mean(axis=1)
        gaps += [
            Gap(i, part, -float(legs.radii[i]), as_point(middles[i]))
            for i, part in fabric.holding(middles, *_FRAME).items()
        ]
        worst = {(legs.pipes[gap.leg], gap.part): gap for gap in sorted(gaps, key=lambda gap: -round(gap.clear_m, 5))}
        for (pipe, part), gap in worst.items():
            is_column = part.kind is PartKind.COLUMN
            key = "finding.through-column" if is_column else "finding.through-beam"
            verdicts.fails(
                say(key, place=case.place(pipe, gap.point), other=part.name),
                [pipe, part],
                (gap.clear_m * 1000, 0, "mm"),
                # A sleeve in a beam is often agreed and not drawn.
                Severity.ERROR if is_column else Severity.WARNING,
                gap.point,
                cause=case.riser_names.get(pipe) or stacked(gap.point, case.network.system_of(pipe)),
                subject=[pipe, part],
            )
    if pipes:
        verdicts.misses_parts(*_FRAME)


def _is_on_axis(gap: Gap, legs: Legs) -> bool:
    """Which is all that can be told of a pipe with no diameter."""
    return bool(gap.clear_m + legs.radii[gap.leg] < 1e-6)


def riser_wall(case: Case, verdicts: Verdicts) -> None:
    """A riser whose axis is in a wall is in a chase, which the guide allows."""
    fabric = case.site.fabric
    if not case.riser_names:
        return
    if not fabric.of_kind(PartKind.WALL):
        verdicts.cannot_tell(say("unchecked.no-walls"))
        return
    verdicts.measurable(case.riser_names)
    legs = _riser_legs(case)
    legs = legs.only(legs.lengths > 0.2)
    verdicts.passes(len(set(case.riser_names.values())))
    gaps = list(fabric.gaps(legs, 0.05, PartKind.WALL, sideways=True))
    short = [(gap, limit) for gap in gaps if gap.clear_m < (limit := _from_wall_m(legs.pipes[gap.leg], case)) - SLACK_M]
    in_chase = fabric.holding(np.array([_halfway_up(gap, legs) for gap, _ in short]).reshape(-1, 3), PartKind.WALL)
    for number, (gap, limit) in enumerate(short):
        pipe = legs.pipes[gap.leg]
        if number not in in_chase and not _is_on_axis(gap, legs):
            key = "finding.riser-wall" if gap.clear_m >= 0 else "finding.riser-in-wall"
            message = say(key, place=case.place(pipe, gap.point), gap=abs(gap.clear_m) * 1000, limit=limit * 1000)
            verdicts.fails(
                message,
                [pipe, gap.part],
                (gap.clear_m * 1000, limit * 1000, "mm"),
                Severity.WARNING,
                gap.point,
                remedy=say("remedy.off-wall", by=math.ceil((limit - gap.clear_m) * 1000 - 0.01)),
                cause=case.riser_names[pipe],
            )
    verdicts.misses_parts(PartKind.WALL)


def _halfway_up(gap: Gap, legs: Legs) -> Point:
    """Of the height that a riser shares with a wall."""
    assert gap.part.box
    low, high = sorted(legs.ends[gap.leg, :, 2].tolist())
    return *gap.point[:2], (max(low, gap.part.box.bottom) + min(high, gap.part.box.top)) / 2


def _from_wall_m(pipe: Pipe, case: Case) -> float:
    limits = case.context.edition.limits
    is_stack = case.network.system_of(pipe) in (System.WASTE, System.VENT)
    return limits.stack_from_wall_m if is_stack else limits.riser_from_wall_m
