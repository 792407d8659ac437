"""Rules for roof drains (section 20)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, pairwise

import networkx as nx
import shapely

from ifcplumb.calc.catalogue.series import Size
from ifcplumb.calc.codes.edition import at_size
from ifcplumb.calc.drainage.gravity import full_flow_l_s
from ifcplumb.calc.drainage.slopes import fixed_slope, is_drop
from ifcplumb.calc.rain.flows import drain_name
from ifcplumb.calc.rain.results import RoofDrainage
from ifcplumb.calc.rain.sizing import RainRun
from ifcplumb.calc.results import Role, Severity
from ifcplumb.calc.rules.judging import SLACK_M, Case, Verdicts
from ifcplumb.topology.geometry import Point, nearest_station
from ifcplumb.topology.kinds import DeviceKind, PartKind, System
from ifcplumb.topology.message import Message, say
from ifcplumb.topology.model import Element, Fixture, Pipe
from ifcplumb.topology.outlets import cleanout_on
from ifcplumb.topology.rain.catchments import drains_by_roof
from ifcplumb.topology.risers import Riser
from ifcplumb.topology.tree import RootKind, Run, Step, Tap, Tree

_SLOPE_TOLERANCE = 0.02
_UPHILL_M = 0.1
_INDOORS_M = 0.9  # from the outer face: a pipe may stop at the wall's inner one
_HIGHEST_OUTFALL_M = 1.5  # over the entrance floor
_STOREY_M = 3.0
_BLEED_DN = 50


def roof_drains(case: Case, verdicts: Verdicts) -> None:
    """That each roof has a flow, and drains enough to take it."""
    sized, building = case.rain, case.network.building
    rain, drains = sized.rain, sized.pipework.drains
    has_subject = building.pipes or building.fixtures or drains or rain.roofs or rain.q20_l_s_ha
    if not has_subject or (case.site.is_site_plan and not drains):
        return
    if sized.missing_keys:
        verdicts.cannot_tell(say("unchecked.rain-keys", keys=sized.missing_keys))
    verdicts.misses_parts(PartKind.ROOF, PartKind.TERRACE)
    on_roof = drains_by_roof(building.roofs, [one.position for one in drains])
    for roof in rain.roofs:
        own = [one for one in rain.catchments if one.roof == roof.number]
        area = sum(one.roof_area_m2 for one in own)
        if roof.drainage is RoofDrainage.DRAINS:
            _judge_roof(roof.number, on_roof.get(roof.number - 1), case, verdicts)
        elif roof.drainage is RoofDrainage.NONE and drains:
            message = say("finding.roof-undrained", number=roof.number, area=area, level=roof.level_m)
            spot = building.roofs[roof.number - 1].outline.representative_point()
            verdicts.fails(message, roof.guids, None, Severity.WARNING, (spot.x, spot.y, roof.level_m or 0.0))
    drainages = {roof.drainage for roof in rain.roofs}
    if rain.q20_l_s_ha and RoofDrainage.NONE in drainages and not drains:
        verdicts.cannot_tell(say("unchecked.rain-no-drains"))
    if rain.q20_l_s_ha and RoofDrainage.GUTTERS in drainages:
        verdicts.cannot_tell(say("unchecked.rain-gutters"))
    _judge_drains(case, verdicts)


def _judge_roof(number: int, places: dict[int, Point] | None, case: Case, verdicts: Verdicts) -> None:
    drains, tables = case.rain.pipework.drains, case.rain.tables
    count = len(places or drains)
    if count < tables.least_drains:
        message = say("finding.few-drains", number=number, count=count, limit=tables.least_drains)
        # A section of a dwelling or a public building may have one, and the model does not show its sections.
        verdicts.fails(message, [drains[next(iter(places or [0]))].element], None, Severity.WARNING)
        return
    points = places or {i: one.position for i, one in enumerate(drains) if one.position}
    graph: nx.Graph[int] = nx.Graph()
    graph.add_weighted_edges_from((i, j, math.dist(points[i][:2], points[j][:2])) for i, j in combinations(points, 2))
    for i, j in nx.minimum_spanning_tree(graph).edges:
        gap, limit = graph[i][j]["weight"], tables.drain_spacing_m
        if gap > limit + SLACK_M:
            message = say("finding.drain-spacing", one=drain_name(i), other=drain_name(j), gap=gap, limit=limit)
            pair = [drains[i].element, drains[j].element]
            verdicts.fails(message, pair, (gap, limit, "m"), subject=pair)
        else:
            verdicts.passes()


def _judge_drains(case: Case, verdicts: Verdicts) -> None:
    rated = case.context.design.rain.drain_l_s
    for number, drain in enumerate(case.rain.pipework.drains):
        area, flow = case.rain.drain_load(number)
        if isinstance(drain.element, Pipe):
            case.context.notes.assume("elements", None, "assume.rain-open-top")
        if area is None and case.rain.rain.area_m2:
            verdicts.cannot_tell(say("unchecked.rain-off-roof"), drain.element)
        elif flow is not None and rated is None:
            verdicts.cannot_tell(say("unchecked.rain-rating"), drain.element)
        elif flow is not None and rated is not None and flow > rated + 1e-6:
            message = say("finding.drain-overloaded", name=drain_name(number), flow=flow, limit=rated)
            verdicts.fails(message, [drain.element], (flow, rated, "l/s"), clause="roof-drain-flow")


def _measurable(case: Case, verdicts: Verdicts, own: RainRun) -> Size | None:
    size, pipe = case.context.stock[own.run.pipe].modelled, own.run.pipe
    if size is None or not pipe.path:
        verdicts.cannot_tell(say("unchecked.no-shape" if size else "unchecked.no-diameter"), pipe)
        return None
    if own.flow_l_s is None:
        verdicts.cannot_tell(say("unchecked.no-flow"), pipe)
    return size


def _larger(pipe: Pipe, case: Case) -> Message:
    required = case.pipes[pipe].required
    return say("remedy.size", size=required.size) if required else say("remedy.rain-divide")


def _untraced(case: Case, verdicts: Verdicts) -> None:
    pipework = case.rain.pipework
    if not case.site.is_site_plan and (pipes := [*pipework.dry, *pipework.stranded]):
        verdicts.cannot_tell(say("unchecked.no-flow"), *pipes)


def rain_riser(case: Case, verdicts: Verdicts) -> None:
    """Table 10 for each riser, and no narrowing below one (17.29)."""
    _untraced(case, verdicts)
    tables, widest = case.rain.tables, dict[Step | None, int]()
    for tree in case.rain.pipework.trees:
        for step in reversed(tree.steps):
            own, above = case.rain.runs.get(step), widest.get(step, 0)
            size = _measurable(case, verdicts, own) if own and (above or own.role is Role.RISER) else None
            if own and size:
                pipe, capacity = own.run.pipe, case.rain.capacity_l_s(step, size.dn)
                is_riser, cause = own.role is Role.RISER, case.riser_names.get(pipe) or step.section
                if is_riser and not own.is_lying and own.flow_l_s and own.flow_l_s > capacity + 1e-6:
                    key = "finding.rain-riser" if capacity else "finding.rain-riser-small"
                    values = {"flow": own.flow_l_s, "dn": size.dn, "limit": capacity, "least": min(tables.risers)}
                    message, measure = say(key, name=cause, **values), (own.flow_l_s, capacity, "l/s")
                    verdicts.fails(message, [pipe], measure, remedy=_larger(pipe, case), cause=cause)
                elif size.dn < above:
                    message = say("finding.rain-narrows", place=case.place(pipe), size=size.label, least=above)
                    verdicts.fails(message, [pipe], (size.dn, above, "mm"), clause="drain-size", cause=cause)
                elif own.flow_l_s is not None:
                    verdicts.passes()
                above = max(above, size.dn * is_riser)
            widest[step.parent] = max(widest.get(step.parent, 0), above)


def rain_slope(case: Case, verdicts: Verdicts) -> None:
    _untraced(case, verdicts)
    for own in case.rain.runs.values():
        pipe, slope = own.run.pipe, own.slope
        if is_drop(own.run) and own.run.rise_m < -_UPHILL_M:
            verdicts.fails(say("finding.uphill", place=case.place(pipe), rise=-own.run.rise_m), [pipe])
        elif own.is_lying and (size := _measurable(case, verdicts, own)) and slope is not None:
            _judge_slope(own, size, slope, case, verdicts)


def _judge_slope(own: RainRun, size: Size, slope: float, case: Case, verdicts: Verdicts) -> None:
    pipe, needed, flow = own.run.pipe, case.rain.least_slope(own, size), own.flow_l_s
    place, cause = case.place(pipe), (own.step.section, size.label, round(slope, 3))
    is_flat = slope < needed * (1 - _SLOPE_TOLERANCE)
    has_fixed_slope = own.is_buried and slope >= fixed_slope(case.context.edition, size) * (1 - _SLOPE_TOLERANCE)
    if flow and (has_fixed_slope or not is_flat) and flow > (capacity := full_flow_l_s(size, slope)):
        message = say("finding.overloaded", place=place, size=size.label, flow=flow, slope=slope)
        verdicts.fails(message, [pipe], (flow, capacity, "l/s"), remedy=_larger(pipe, case), cause=cause)
    elif is_flat and (flow is not None or not own.is_buried or slope <= 0):
        key = "finding.backfall" if slope < 0 else "finding.slope"
        message = say(key, place=place, slope=slope, size=size.label, needed=needed)
        severity = Severity.WARNING if has_fixed_slope else Severity.ERROR
        verdicts.fails(message, [pipe], (slope, needed, "m/m"), severity, cause=cause)
    elif flow is not None:
        verdicts.passes()


def rain_outfall(case: Case, verdicts: Verdicts) -> None:
    """The water of each drain leaves the building, and not by the foul sewer."""
    pipework, is_open = case.rain.pipework, case.context.design.rain.open_outlet
    joined: set[Element] = set()
    for joint in case.network.joining.mixed:
        ends = {
            own.medium: end.element
            for end in (joint.first, joint.second)
            if (own := case.network.system_of(end.element))
        }
        if set(ends) == {System.RAIN, System.WASTE}:
            joined.add(ends[System.RAIN])
            dns = [case.dn(one) or math.inf for one in ends.values() if isinstance(one, Pipe)]
            if not (is_open and min(dns, default=math.inf) <= _BLEED_DN):  # the winter bleed of the note to 20.3
                _report_foul(ends[System.RAIN], ends[System.WASTE], joint.first.position, case, verdicts)
    taps, led = {drain.tap for drain in pipework.drains}, {tap for tree in pipework.trees for tap in tree.taps}
    for tree in pipework.trees:
        for tap in tree.taps:
            if isinstance(tap.user, Fixture) and tap not in taps:
                verdicts.fails(say("finding.rain-fixture", place=case.place(tap.user)), [tap.user])
        if tree.root.element not in joined:
            _judge_end(tree, case, verdicts)
    for number, drain in enumerate(pipework.drains):
        if drain.tap not in led and not case.pipes_of(System.RAIN):
            verdicts.cannot_tell(say("unchecked.system-not-drawn", system=System.RAIN), drain.element)
        elif drain.tap not in led:
            verdicts.fails(say("finding.drain-unpiped", name=drain_name(number)), [drain.element])
    if is_open and pipework.trees:
        verdicts.cannot_tell(say("unchecked.rain-open"))


def _report_foul(rain: Element, foul: Element, point: Point | None, case: Case, verdicts: Verdicts) -> None:
    verdicts.fails(say("finding.rain-to-foul", place=case.place(rain), name=foul.name), [rain, foul], point=point)


def _judge_end(tree: Tree, case: Case, verdicts: Verdicts) -> None:
    root, site, point = tree.root, case.site, tree.root.position
    beside = case.network.neighbours.get(root.element, ()) if root.kind is RootKind.MANHOLE else ()
    if any(isinstance(one, Pipe) and case.network.system_of(one) is System.WASTE for one in beside):
        # 20.2 allows a combined sewer, and no model tells one from a foul sewer.
        message = say("finding.rain-combined", name=root.element.name)
        verdicts.fails(message, [root.element], None, Severity.WARNING, point)
        return
    if root.boundary or root.kind is RootKind.MANHOLE:
        verdicts.passes()
        return
    if point is None:
        verdicts.cannot_tell(say("unchecked.no-shape"), root.element)
        return
    for foul in case.pipes_of(System.WASTE):
        if foul.path and nearest_station(foul.path, point)[0] <= foul.diameters.rough / 2000 + case.network.tolerance_m:
            _report_foul(root.element, foul, point, case, verdicts)
            return
    is_indoors = site.envelope and site.envelope.outline.buffer(-_INDOORS_M).contains(shapely.Point(point[:2]))
    is_high = point[2] > site.entrance_m + _HIGHEST_OUTFALL_M
    if is_high and site.envelope and not is_indoors:
        # A tower's downpipe may discharge on to the roof below.
        verdicts.fails(_nowhere(root.element, point, case), [root.element], None, Severity.WARNING, point)
    elif is_indoors or is_high:
        verdicts.fails(_nowhere(root.element, point, case), [root.element], point=point)
    elif site.envelope:
        verdicts.passes()
    else:
        verdicts.cannot_tell(say("unchecked.rain-end"), root.element)


def _nowhere(element: Element, point: Point, case: Case) -> Message:
    return say("finding.rain-nowhere", place=case.place(element, point), level=point[2])


def rain_outlet_length(case: Case, verdicts: Verdicts) -> None:
    """An open outlet has no manhole to measure to."""
    tables = case.rain.tables
    for outlet in () if case.context.design.rain.open_outlet else case.rain.pipework.outlets:
        pipes = [run.pipe for run in outlet.runs]
        dn = min((size for pipe in pipes if (size := case.dn(pipe))), default=None)
        if dn is None or any(run.length_m is None for run in outlet.runs):
            verdicts.cannot_tell(say("unchecked.no-shape" if dn else "unchecked.no-diameter"), *pipes)
            continue
        is_wide, length = dn >= tables.long_outlet_dn, outlet.length_m
        limit = tables.long_outlet_m if is_wide else at_size(case.context.edition.outlet_lengths, dn)
        if length > limit + SLACK_M:
            message = say("finding.outlet", name=outlet.name, length=length, dn=dn, limit=limit)
            verdicts.fails(message, pipes, (length, limit, "m"))
        else:
            verdicts.passes()
            if outlet.manhole is None:
                case.context.notes.assume("boundaries", None, "assume.manhole")


def rain_cleanouts(case: Case, verdicts: Verdicts) -> None:
    pipework = case.rain.pipework
    if pipework.trees and not case.devices_of(DeviceKind.CLEANOUT):
        verdicts.cannot_tell(say("unchecked.no-cleanouts"))
        return
    for riser in pipework.risers:
        levels = _cleanout_levels(riser)
        bare = [low for low, high in _needing_cleanouts(riser, case) if not any(low <= z <= high for z in levels)]
        verdicts.passes(not bare)
        if bare:
            message = say("finding.rain-cleanout", name=riser.name, levels=tuple(round(z, 1) for z in bare))
            verdicts.fails(message, [run.pipe for run in riser.runs], severity=Severity.WARNING)
    for stretch, limit in (one for tree in pipework.trees for one in _stretches(tree, case)):
        if stretch.length_m <= limit + SLACK_M:
            verdicts.passes()
        else:
            first, length = stretch.pipes[0], stretch.length_m
            message = say(
                "finding.cleanout-spacing", place=case.place(first), length=length, dn=case.dn(first), limit=limit
            )
            verdicts.fails(message, stretch.pipes, (length, limit, "m"), Severity.WARNING, clause="cleanout-spacing")


def _cleanout_levels(riser: Riser) -> list[float]:
    steps = [*riser.steps, *(one for step in riser.steps for one in (step.parent, *step.children) if one)]
    steps += [child for step in steps for child in step.children if not child.section]
    return [point[2] for step in steps if (device := cleanout_on(step)) and (point := device.position)]


def _needing_cleanouts(riser: Riser, case: Case) -> Iterator[tuple[float, float]]:
    """The levels between which one is due: in the lowest storey, and over each offset."""
    foot = riser.foot[2]
    yield foot - 0.3, max(foot, case.site.entrance_m) + _STOREY_M
    for offset, upright in pairwise(riser.runs):
        if is_drop(upright) and not is_drop(offset) and riser.top_m - upright.path[0][2] > _STOREY_M:
            yield upright.path[0][2] - 0.3, upright.path[0][2] + _STOREY_M


@dataclass(frozen=True, slots=True)
class _Stretch:
    """Lying pipe, from the last way in down to some step."""

    length_m: float = 0.0
    pipes: tuple[Pipe, ...] = ()
    is_from_drain: bool = False
    is_from_eye: bool = False


def _stretches(tree: Tree, case: Case) -> Iterator[tuple[_Stretch, float]]:
    """Each with its limit. An outlet's length is the subject of 17.28."""
    tables, arriving = case.rain.tables, dict[Step | None, list[_Stretch]]()

    def judged(stretch: _Stretch, ends_at_eye: bool) -> Iterator[tuple[_Stretch, float]]:
        table = tables.eye_spacings if stretch.is_from_eye and ends_at_eye else tables.hatch_spacings
        if dn := min((size for pipe in stretch.pipes if (size := case.dn(pipe))), default=0):
            yield stretch, max(at_size(table, dn), tables.uncleaned_start_m * stretch.is_from_drain)

    for step in reversed(tree.steps):
        if not step.section:
            continue
        own, above = case.rain.runs.get(step), arriving.pop(step, [_Stretch(is_from_drain=isinstance(step.part, Tap))])
        has_eye = any(not child.section and cleanout_on(child) for child in step.children)
        is_way_in = step.is_device(DeviceKind.CLEANOUT, DeviceKind.MANHOLE) or step.parent is None
        is_passed = own is not None and own.role in (Role.RISER, Role.OUTLET)
        if has_eye or is_way_in or is_passed:
            yield from (one for stretch in above for one in judged(stretch, has_eye))
            above = [_Stretch(is_from_eye=has_eye)]
        stretch = max(above, key=lambda one: one.length_m)
        if own and own.is_lying and not is_passed and isinstance(run := step.part, Run):
            is_hung = stretch.is_from_drain and not own.is_buried
            length = stretch.length_m + (run.length_m or 0.0)
            stretch = _Stretch(length, (*stretch.pipes, run.pipe), is_hung, stretch.is_from_eye)
        arriving.setdefault(step.parent, []).append(stretch)
