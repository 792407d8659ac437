"""What can be measured of the requirements for special ground (sections 14 and 21)."""

from collections.abc import Callable, Iterator

import numpy as np
import shapely

from ifcplumb.calc.design import Ground
from ifcplumb.calc.results import Severity
from ifcplumb.calc.rules.judging import SLACK_M, Case, Rule, Verdicts
from ifcplumb.topology.kinds import Material, PartKind, System
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Part
from ifcplumb.topology.surroundings.entries import Entry
from ifcplumb.topology.surroundings.fabric import Gap, plan_of
from ifcplumb.topology.surroundings.index import bounds_of
from ifcplumb.topology.surroundings.legs import Legs, as_point

_WATER = (System.COLD, System.HOT, System.CIRCULATION, System.FIRE)
_PITCH_M = 0.25
_LEAST_BURIED_M = 1.0
_IN_FLOOR_M = 0.1
_AT_WALL_M = 1.0
_DEEPEST_FOOTING_M = 20.0


def _on(*grounds: Ground) -> Callable[[Callable[[Case, Verdicts, Ground], None]], Rule]:
    """The rule is applied once for each of these that the project names."""

    def decorate(judge: Callable[[Case, Verdicts, Ground], None]) -> Rule:
        def rule(case: Case, verdicts: Verdicts) -> None:
            for ground in grounds:
                if ground in case.context.design.special_ground and case.network.building.pipes:
                    judge(case, verdicts, ground)

        return rule

    return decorate


@_on(Ground.SUBSIDING, Ground.PERMAFROST)
def buried(case: Case, verdicts: Verdicts, ground: Ground) -> None:
    """On subsiding ground under the lowest floor, and on permafrost outdoors, a pipe needs a channel."""
    site, is_indoors = case.site, ground is Ground.SUBSIDING
    if site.envelope is None and not site.is_site_plan:
        verdicts.cannot_tell(say("unchecked.no-outline"))
        return
    pipes = verdicts.measurable(case.network.building.pipes if is_indoors else case.pipes_of(*_WATER))
    legs = Legs.of(pipes)
    legs = legs.only((legs.steepness < 0.7) & (site.is_site_plan | (legs.ends[:, :, 2].min(axis=1) < site.ground_m)))
    verdicts.passes(len(pipes))
    leg, points, lengths = legs.samples(_PITCH_M)
    is_inside = np.zeros(len(points), dtype=bool)
    if site.envelope:
        is_inside = shapely.contains_xy(site.envelope.outline, points[:, 0], points[:, 1])
    if is_indoors:
        is_buried = is_inside & (points[:, 2] < site.lowest_floors_m(points) - _IN_FLOOR_M)
    else:
        is_buried = ~is_inside & (site.is_site_plan | (points[:, 2] < site.ground_m))
    kept = np.flatnonzero(is_buried)
    kept = kept[
        np.array([one is None for one in site.channels_at([as_point(point) for point in points[kept]])], dtype=bool)
    ]
    for i in np.unique(leg[kept]).tolist():
        own, pipe = kept[leg[kept] == i], legs.pipes[i]
        if (length := float(lengths[own].sum())) >= _LEAST_BURIED_M:
            message = say(f"finding.buried-{ground}", place=case.place(pipe), length=length)
            point, clause = as_point(points[own[len(own) // 2]]), f"ground-buried-{ground}"
            verdicts.fails(
                message, [pipe], (length, 0, "m"), Severity.WARNING, point, clause=clause, cause=ground, subject=()
            )


def _at_walls(case: Case, verdicts: Verdicts) -> Iterator[Entry]:
    entries = [entry for entry in case.site.entries if entry.at_wall]
    if len(entries) < len(case.site.entries) or not entries:
        verdicts.cannot_tell(
            say("unchecked.no-wall-entry"), *(one.pipe for one in case.site.entries if not one.at_wall)
        )
    verdicts.measurable(entry.pipe for entry in entries)
    yield from entries


@_on(Ground.SUBSIDING, Ground.SEISMIC)
def footing(case: Case, verdicts: Verdicts, ground: Ground) -> None:
    limits = case.context.edition.limits
    for entry in _at_walls(case, verdicts):
        assert entry.at_wall
        under = _footings_at(entry, case)
        if not under:
            verdicts.cannot_tell(say("unchecked.no-footing"), entry.pipe)
            continue
        base, part = min(((one.box.bottom, one) for one in under if one.box), key=lambda pair: round(pair[0], 5))
        radius, level = entry.pipe.diameters.rough / 2000, entry.at_wall[2]
        if ground is Ground.SUBSIDING:
            gap, limit = level - radius - base, limits.footing_below_pipe_m
        else:
            gap, limit = base - level - radius, limits.pipe_under_footing_m
        if gap >= limit - SLACK_M or (ground is Ground.SEISMIC and level > base):
            verdicts.passes()
        else:
            message = say(f"finding.footing-{ground}", place=case.place(entry.pipe), gap=gap, limit=limit)
            verdicts.fails(
                message, [entry.pipe, part], (gap, limit, "m"), point=entry.at_wall, clause=f"ground-footing-{ground}"
            )
    verdicts.misses_parts(PartKind.FOOTING)


def _footings_at(entry: Entry, case: Case) -> list[Part]:
    assert entry.at_wall
    around = bounds_of(np.array([[entry.at_wall]]), _AT_WALL_M)
    around[:, :, 2] += (-_DEEPEST_FOOTING_M, _DEEPEST_FOOTING_M)
    line = entry.lines[entry.pipe]
    return [part for _, part in case.site.fabric.near(around, PartKind.FOOTING) if plan_of(part).intersects(line)]


def wall_gap(case: Case, verdicts: Verdicts) -> None:
    """On mined ground the gap is as wide as the ground is reckoned to move, which only the geologist knows."""
    grounds = [
        one for one in (Ground.SEISMIC, Ground.SUBSIDING, Ground.MINED) if one in case.context.design.special_ground
    ]
    if not grounds or not case.network.building.pipes:
        return
    fabric, kinds, wanted = case.site.fabric, (PartKind.WALL, PartKind.FOOTING), case.context.edition.limits.wall_gap_m
    limit = 0.0 if grounds[0] is Ground.MINED else wanted
    for entry in _at_walls(case, verdicts):
        assert entry.at_wall
        if not fabric.near(bounds_of(np.array([[entry.at_wall]]), wanted), *kinds):
            verdicts.cannot_tell(say("unchecked.no-wall-there"), entry.pipe)
            continue
        gaps = fabric.gaps(_through_wall(entry), wanted, *kinds)
        least: Gap | None = min(gaps, key=lambda gap: round(gap.clear_m, 5), default=None)
        if least and least.clear_m < max(limit - SLACK_M, SLACK_M):
            clear = max(least.clear_m, 0.0)
            key = "finding.wall-gap" if clear else "finding.built-in"
            message = say(key, place=case.place(entry.pipe), gap=clear, limit=limit)
            remedy = say("remedy.opening", limit=limit) if limit else say("remedy.opening-mined")
            clause = (
                "ground-wall-gap-sewer"
                if entry.is_outlet and grounds[0] is Ground.SEISMIC
                else f"ground-wall-gap-{grounds[0]}"
            )
            # Openings are often left out of a model.
            severity, cause = (Severity.ERROR, None) if clear else (Severity.WARNING, clause)
            verdicts.fails(
                message,
                [entry.pipe, least.part],
                (clear, limit, "m"),
                severity,
                entry.at_wall,
                clause=clause,
                remedy=remedy,
                cause=cause,
            )
        elif Ground.MINED in grounds:
            verdicts.cannot_tell(say("unchecked.mined-gap"), entry.pipe)
        else:
            verdicts.passes()
    verdicts.misses_parts(*kinds)


def _through_wall(entry: Entry) -> Legs:
    """The length of an entry at its wall."""
    legs, at_wall = Legs.of([entry.pipe]), np.array(entry.at_wall)
    along = (legs.ends[:, 1] - legs.ends[:, 0]) / legs.lengths[:, None]
    stations = np.einsum("ni,ni->n", at_wall - legs.ends[:, 0], along)[:, None] + (-_AT_WALL_M, _AT_WALL_M)
    stations = np.clip(stations, 0, legs.lengths[:, None])
    ends = legs.ends[:, :1] + stations[:, :, None] * along[:, None]
    is_there = (stations[:, 1] > stations[:, 0]) & (np.linalg.norm(ends.mean(axis=1) - at_wall, axis=1) < _AT_WALL_M)
    return Legs(legs.pipes, ends, legs.radii).only(is_there)


@_on(Ground.SEISMIC)
def material(case: Case, verdicts: Verdicts, ground: Ground) -> None:
    for pipe in case.pipes_of(*_WATER):
        if pipe.material is None:
            verdicts.cannot_tell(say("unchecked.no-material"), pipe)
        elif pipe.material in (Material.CAST_IRON, Material.CONCRETE):
            message = say("finding.brittle", place=case.place(pipe), material=pipe.material)
            verdicts.fails(message, [pipe], cause=pipe.material, subject=[pipe.material.value])
        elif pipe.material is Material.STEEL:
            verdicts.passes()
        else:
            verdicts.cannot_tell(say("unchecked.pipe-class", material=pipe.material), pipe)


@_on(Ground.PERMAFROST)
def inlet_size(case: Case, verdicts: Verdicts, ground: Ground) -> None:
    least = case.context.edition.limits.permafrost_inlet_dn
    if not case.site.inlets:
        verdicts.cannot_tell(say("unchecked.no-inlet"))
    for inlet in case.site.inlets:
        for pipe in inlet.lines:
            if (dn := case.dn(pipe)) is None:
                verdicts.cannot_tell(say("unchecked.no-diameter"), pipe)
            elif dn >= least:
                verdicts.passes()
            else:
                message = say("finding.thin-inlet", place=case.place(pipe), dn=dn, least=least)
                verdicts.fails(message, [pipe], (dn, least, "mm"), cause=inlet)
