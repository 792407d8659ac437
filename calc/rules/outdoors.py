"""Rules for pipes in the ground: at crossings, beside other utilities, and beside the foundations."""

from collections.abc import Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcplumb.calc.codes.utilities import Utility, between_utilities_m, from_foundations_m
from ifcplumb.calc.results import Severity
from ifcplumb.calc.rules.judging import SLACK_M, Case, Verdicts
from ifcplumb.topology.geometry import Point
from ifcplumb.topology.kinds import DeviceKind, PartKind, System
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Device, Element, Part, Pipe
from ifcplumb.topology.surroundings.alongside import crossings, gap_alongside
from ifcplumb.topology.surroundings.envelope import THICKEST_OUTER_WALL_M
from ifcplumb.topology.surroundings.fabric import plan_of
from ifcplumb.topology.surroundings.legs import Legs

_UTILITIES = {
    **dict.fromkeys((System.COLD, System.FIRE), Utility.WATER),
    System.WASTE: Utility.SEWER,
    System.RAIN: Utility.RAIN,
    **dict.fromkeys((System.HOT, System.CIRCULATION, System.HEATING), Utility.HEAT),
    System.GAS: Utility.GAS,
}
_OURS = (Utility.WATER, Utility.SEWER, Utility.RAIN)
_PARTS = {PartKind.CABLE: Utility.CABLE, PartKind.CHANNEL: Utility.DUCT}
_FARTHEST_M = 5.5
# The sine of the angle up to which a pipe runs beside another, and beside a wall, which the guide lets it meet at 45°.
_BESIDE_UTILITY, _BESIDE_WALL = 0.35, 0.68


def _buried(case: Case, *utilities: Utility) -> Legs:
    legs, systems = case.site.buried, case.network.joining.systems
    wanted = [pipe in systems and _UTILITIES.get(systems[pipe]) in utilities for pipe in legs.pipes]
    return legs.only(np.array(wanted, dtype=bool))


def _note_unknowns(case: Case, verdicts: Verdicts, legs: Legs) -> None:
    verdicts.measurable(dict.fromkeys(legs.pipes))
    if case.site.envelope is None and not case.site.is_site_plan and case.network.building.pipes:
        verdicts.cannot_tell(say("unchecked.no-outline"))
    verdicts.measurable(pipe for pipe in case.pipes_of(*_UTILITIES) if not pipe.path)


def water_over_sewer(case: Case, verdicts: Verdicts) -> None:
    water, sewers = _buried(case, Utility.WATER), _buried(case, Utility.SEWER, Utility.RAIN)
    limit, envelope = case.context.edition.limits.water_over_sewer_m, case.site.envelope
    _note_unknowns(case, verdicts, _buried(case, *_OURS))
    for i, j, point, above in crossings(water, sewers):
        if envelope and shapely.contains_xy(envelope.outline, *point[:2]):
            continue
        first, second = water.pipes[i], sewers.pipes[j]
        if envelope is None and not case.site.is_site_plan and {first, second} <= case.site.entry_pipes:
            continue  # perhaps in the basement
        clear = above - float(water.radii[i] + sewers.radii[j])
        if clear >= limit - SLACK_M:
            verdicts.passes()
            continue
        key = "finding.crossing-close" if above > 0 else "finding.crossing-under"
        message = say(key, water=first.name, sewer=second.name, gap=clear, limit=limit)
        remedy = say("remedy.lower-sewer", by=limit - clear)
        pair = [first, second]
        verdicts.fails(message, pair, (clear, limit, "m"), point=point, remedy=remedy, subject=pair, cause=tuple(pair))


def utility_distance(case: Case, verdicts: Verdicts) -> None:
    ours = _buried(case, *_OURS)
    _note_unknowns(case, verdicts, ours)
    others = list(_other_utilities(case)) if len(ours) else []
    shapes = shapely.STRtree([shape for _, _, shape, _ in others])
    near = shapes.query(ours.plans, predicate="dwithin", distance=_FARTHEST_M)
    lines = _lines(case)
    for i, j in sorted(near.T.tolist()):
        pipe, (other, kind, shape, radius) = ours.pipes[i], others[j]
        own = _UTILITIES[case.network.joining.systems[pipe]]
        is_judged_the_other_way = kind in _OURS and (_OURS.index(kind), other.guid) <= (_OURS.index(own), pipe.guid)
        if is_judged_the_other_way or (own is kind and _meet(pipe, other, case)) or _are_entries(pipe, other, case):
            continue
        found = gap_alongside(ours.ends[i], shape, _BESIDE_UTILITY, _FARTHEST_M)
        if found is None or (isinstance(other, Part) and found[0] == 0):
            continue  # it crosses the other, or lies in that duct
        dn = case.dn(pipe) or pipe.diameters.rough
        limit, clear = between_utilities_m(own, kind, pipe.material, dn), found[0] - float(ours.radii[i]) - radius
        if limit is None:
            verdicts.cannot_tell(say("unchecked.no-utility-value", first=own, second=kind), pipe, other)
        elif clear >= limit - SLACK_M:
            verdicts.passes()
        else:
            clear = max(clear, 0.0)
            message = say(
                "finding.utility", name=pipe.name, own=own, other=other.name, kind=kind, gap=clear, limit=limit
            )
            cause = lines.get(pipe, pipe), lines.get(other, other) if isinstance(other, Pipe) else kind
            pair: list[Pipe | Part] = [pipe, other]
            verdicts.fails(message, pair, (clear, limit, "m"), Severity.WARNING, found[1], subject=pair, cause=cause)
    if len(ours):
        verdicts.misses_parts(*_PARTS)


def _other_utilities(case: Case) -> Iterator[tuple[Pipe | Part, Utility, BaseGeometry, float]]:
    """Each with its axis or its outline in plan, and the radius to add to that."""
    legs, envelope = _buried(case, *Utility), case.site.envelope
    for pipe, radius in dict(zip(legs.pipes, legs.radii.tolist(), strict=True)).items():
        line: BaseGeometry = shapely.LineString([point[:2] for point in pipe.path])
        line = line.difference(envelope.outline) if envelope else line
        yield pipe, _UTILITIES[case.network.joining.systems[pipe]], line, radius
    for part in case.site.fabric.of_kind(*_PARTS):
        if part.box and (case.site.is_site_plan or part.box.bottom < case.site.ground_m):
            yield (
                part,
                _PARTS[part.kind],
                plan_of(part).difference(envelope.outline) if envelope else plan_of(part),
                0.0,
            )


def _lines(case: Case) -> dict[Element, Element]:
    """For each buried pipe, one pipe that stands for all those joined to it between manholes."""
    buried, first = set[Element](case.site.buried.pipes), dict[Element, Element]()
    for start in case.site.buried.pipes:
        waiting: list[Element] = [start]
        while waiting:
            element = waiting.pop()
            if element not in first:
                first[element] = start
                waiting += [
                    one for one in case.network.neighbours.get(element, ()) if one in buried or _is_fitting(one)
                ]
    return first


def _is_fitting(element: Element) -> bool:
    return isinstance(element, Device) and element.kind is not DeviceKind.MANHOLE


def _meet(pipe: Pipe, other: Pipe | Part, case: Case) -> bool:
    """Pipes of one network come together at its manholes and tees, and follow one another."""
    if not isinstance(other, Pipe):
        return False
    neighbours = case.network.neighbours
    return not {pipe, *neighbours.get(pipe, ())}.isdisjoint({other, *neighbours.get(other, ())})


def _are_entries(pipe: Pipe, other: Pipe | Part, case: Case) -> bool:
    """Between an inlet and an outlet 9.5 holds, and it lets inlets lie together."""
    return pipe in case.site.entry_pipes and other in case.site.entry_pipes


def foundation_distance(case: Case, verdicts: Verdicts) -> None:
    ours, envelope = _buried(case, *_OURS), case.site.envelope
    _note_unknowns(case, verdicts, ours)
    if not len(ours):
        return
    if envelope is None:
        verdicts.cannot_tell(say("unchecked.no-outline"))
        return
    footings = case.site.fabric.of_kind(PartKind.FOOTING)
    foundations, lines = shapely.union_all([envelope.outline, *map(plan_of, footings)]), _lines(case)
    for i, pipe in enumerate(ours.pipes):
        limit = from_foundations_m(_UTILITIES[case.network.joining.systems[pipe]])
        found = gap_alongside(ours.ends[i], foundations, _BESIDE_WALL, limit + 2 * THICKEST_OUTER_WALL_M, outside=True)
        clear = found[0] - float(ours.radii[i]) if found else np.inf
        if found and clear < limit - SLACK_M:
            message = say("finding.foundation", name=pipe.name, gap=max(clear, 0.0), limit=limit)
            verdicts.fails(
                message, [pipe], (max(clear, 0.0), limit, "m"), Severity.WARNING, found[1], cause=lines[pipe]
            )
        elif found and clear < limit + THICKEST_OUTER_WALL_M and not footings and not _is_wall_near(found[1], case):
            verdicts.cannot_tell(say("unchecked.no-outer-wall"), pipe)
        else:
            verdicts.passes()
    verdicts.misses_parts(PartKind.WALL, PartKind.FOOTING)


def _is_wall_near(point: Point, case: Case) -> bool:
    return case.site.envelope is not None and case.site.envelope.to_outer_face(shapely.Point(point[:2]))[1]
