"""Rules for the inlets and the outlets."""

from itertools import product

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcplumb.calc.results import Severity
from ifcplumb.calc.rules.judging import SLACK_M, Case, Verdicts
from ifcplumb.topology.geometry import Point, nearest_station, point_at
from ifcplumb.topology.joining.ends import radius_m
from ifcplumb.topology.kinds import PartKind, System
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Pipe
from ifcplumb.topology.surroundings.entries import Entry
from ifcplumb.topology.surroundings.envelope import THICKEST_OUTER_WALL_M

_LONGEST_ENTRY_M = 100.0

Gap = tuple[float, Pipe, Pipe, BaseGeometry]  # the clear distance, the two pipes, and the line between them


def inlet_outlet_distance(case: Case, verdicts: Verdicts) -> None:
    if not (verdicts.needs(System.COLD) and verdicts.needs(System.WASTE, System.RAIN)):
        return
    limits, inlets, outlets = case.context.edition.limits, case.site.inlets, case.site.outlets
    if not inlets or not outlets:
        verdicts.cannot_tell(say("unchecked.no-outlet-entry" if inlets else "unchecked.no-inlet"))
        return
    verdicts.measurable(pipe for entry in (*inlets, *outlets) for pipe in entry.lines)
    verdicts.measurable(pipe for pipe in case.pipes_of(System.COLD, System.WASTE, System.RAIN) if not pipe.path)
    for inlet, outlet in product(inlets, outlets):
        dn = max(case.dn(pipe) or pipe.diameters.rough for pipe in inlet.lines)
        limit = limits.large_inlet_outlet_m if dn > limits.large_inlet_dn else limits.inlet_outlet_m
        if _least_gap(inlet.lines, outlet.lines)[0] >= limit - SLACK_M:
            verdicts.passes()
            continue
        clear, first, second, line = _outdoor_gap(inlet, outlet)
        if clear >= limit - SLACK_M:
            verdicts.cannot_tell(say("unchecked.no-outline"), inlet.pipe, outlet.pipe)
            continue
        clear, point = max(clear, 0.0), _on(first, *line.coords[0][:2])
        message = say("finding.inlet-outlet", inlet=first.name, outlet=second.name, gap=clear, limit=limit)
        clause, subject = "large-inlet-distance" if dn > limits.large_inlet_dn else None, [inlet.pipe, outlet.pipe]
        verdicts.fails(message, [first, second], (clear, limit, "m"), point=point, clause=clause, subject=subject)


def _least_gap(first: dict[Pipe, BaseGeometry], second: dict[Pipe, BaseGeometry]) -> Gap:
    gaps = [
        (one.distance(other) - radius_m(a) - radius_m(b), a, b)
        for a, one in first.items()
        for b, other in second.items()
    ]
    clear, a, b = min(gaps, key=lambda gap: round(gap[0], 6))
    return clear, a, b, shapely.shortest_line(first[a], second[b])


def _outdoor_gap(inlet: Entry, outlet: Entry) -> Gap:
    """Indoors a main may run beside a drain; so where the wall is not known, only the far ends are measured from."""
    if inlet.at_wall and outlet.at_wall:
        return _least_gap(inlet.lines, outlet.lines)
    gaps = (
        _least_gap(_surely_outdoors(inlet), _outermost(outlet)),
        _least_gap(_outermost(inlet), _surely_outdoors(outlet)),
    )
    return min(gaps, key=lambda gap: round(gap[0], 6))


def _outermost(entry: Entry) -> dict[Pipe, BaseGeometry]:
    """The straight that it starts with, however many pipes make that."""
    start, end = np.array(entry.pipe.path[0][:2]), np.array(entry.pipe.path[-1][:2])
    if entry.at_wall:
        return entry.lines | {entry.pipe: shapely.LineString([point[:2] for point in entry.pipe.path])}
    reach = (end - start) * _LONGEST_ENTRY_M / max(float(np.linalg.norm(end - start)), 1e-6)
    axis = shapely.LineString([start - reach, end + reach]).buffer(0.1)
    return {pipe: line for pipe, line in entry.lines.items() if pipe is entry.pipe or axis.contains(line)}


def _surely_outdoors(entry: Entry) -> dict[Pipe, BaseGeometry]:
    return entry.lines if entry.at_wall else {entry.pipe: shapely.Point(entry.far_end[:2])}


def _on(pipe: Pipe, x: float, y: float) -> Point:
    return point_at(pipe.path, nearest_station(pipe.path, (x, y, (pipe.position or pipe.path[0])[2]))[1])


def manhole_distance(case: Case, verdicts: Verdicts) -> None:
    if not verdicts.needs(System.WASTE):
        return
    limit, envelope = case.context.edition.limits.manhole_from_wall_m, case.site.envelope
    outlets = [outlet for outlet in case.site.outlets if outlet.system is System.WASTE]
    if envelope is None or not outlets:
        verdicts.cannot_tell(say("unchecked.no-outlet-entry" if envelope else "unchecked.no-outline"))
        return
    for outlet in outlets:
        axis = (outlet.manhole and outlet.manhole.position) or outlet.far_end
        distance, is_exact = envelope.to_outer_face(shapely.Point(axis[:2]))
        if distance >= limit - SLACK_M + (0.0 if is_exact else THICKEST_OUTER_WALL_M):
            verdicts.passes()
        elif distance >= limit - SLACK_M:
            verdicts.cannot_tell(say("unchecked.no-outer-wall"), outlet.pipe)
        elif outlet.manhole is None:
            verdicts.cannot_tell(say("unchecked.no-manhole"), outlet.pipe)
        else:
            message = say("finding.manhole-near", name=outlet.manhole.name, distance=distance, limit=limit)
            things = [outlet.manhole, outlet.pipe]
            verdicts.fails(message, things, (distance, limit, "m"), Severity.WARNING, axis, cause=outlet.manhole)
    verdicts.misses_parts(PartKind.WALL)


def inlet_count(case: Case, verdicts: Verdicts) -> None:
    building, limits = case.network.building, case.context.edition.limits
    if not verdicts.needs(System.COLD, System.FIRE) or case.site.is_site_plan:
        return
    if len({storey.building for storey in building.storeys}) > 1:
        verdicts.cannot_tell(say("unchecked.several-buildings"))
        return
    valves = len(case.site.fire_valves)
    flats = case.flats
    inlets = [one.pipe for one in case.site.entries if one.system in (System.COLD, System.FIRE)]
    if len(inlets) > 1:
        verdicts.passes()
    elif valves <= limits.one_inlet_fire_valves and flats <= limits.one_inlet_flats:
        if case.houses("club", "cinema", "theatre", "bathhouse", "laundry"):
            verdicts.cannot_tell(say("unchecked.inlets-by-use"))
        else:
            verdicts.passes()
    elif not inlets:
        verdicts.cannot_tell(say("unchecked.no-inlet"))
    elif valves > limits.one_inlet_fire_valves:
        message = say("finding.one-inlet-fire", count=valves, limit=limits.one_inlet_fire_valves)
        verdicts.fails(message, inlets, (1, 2, "pcs"), clause="inlet-count-fire", remedy=say("remedy.second-inlet"))
    else:
        # The flats are counted by their fixtures, which is an estimate.
        message = say("finding.one-inlet-flats", count=flats, limit=limits.one_inlet_flats)
        verdicts.fails(message, inlets, (1, 2, "pcs"), Severity.WARNING, remedy=say("remedy.second-inlet"))
