"""Rules for fire water (section 6)."""

import math
from collections import defaultdict

import numpy as np

from ifcplumb.calc.fire.need import jets_at_a_point
from ifcplumb.calc.fire.widening import pumped_static_m
from ifcplumb.calc.pressure_design import BuildingUse
from ifcplumb.calc.results import Severity
from ifcplumb.calc.rules.judging import Case, Verdicts
from ifcplumb.calc.rules.water import judge_head
from ifcplumb.calc.water.heads import end_level
from ifcplumb.calc.water.supplies import SizedFeed
from ifcplumb.calc.water.zones import fixture_at
from ifcplumb.topology.geometry import Point
from ifcplumb.topology.identity import PROPOSAL_FILE
from ifcplumb.topology.kinds import DeviceKind, System
from ifcplumb.topology.layout.frame import frame_of
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Space
from ifcplumb.topology.surroundings.bulk import Bulk
from ifcplumb.topology.surroundings.reach import places_in, walks

_ONE_CABINET_M = 1.0
_FRAME_SAMPLE = 300


def fire_water(case: Case, verdicts: Verdicts) -> None:
    fire, valves = case.pressure.fire, list(case.site.fire_valves)
    if fire.required and fire.valve_dn is None:
        verdicts.cannot_tell(fire.reason)
    if not (fire.required and fire.decided):
        verdicts.passes(fire.decided and fire.storeys is not None)
        return
    values = {"jets": fire.jets, "flow": fire.jet_l_s, "why": fire.reason}
    clause = "fire-water-industrial" if fire.use is BuildingUse.INDUSTRIAL else None
    fed = {one.ref for one in fire.valves if one.static_head_m is not None}
    if valves and all(valve.file == PROPOSAL_FILE for valve in valves):
        verdicts.fails(
            say("finding.fire-proposed", count=len(valves), **values), [], None, Severity.INFO, clause=clause
        )
    elif not valves and case.pipes_of(System.COLD):
        key = "finding.no-fire-water" if fire.jets else "finding.no-fire-system"
        verdicts.fails(say(key, **values), [], None, Severity.WARNING, clause=clause, remedy=say("fix.no-fire-water"))
    elif not valves:
        verdicts.cannot_tell(say("unchecked.system-not-drawn", system=System.FIRE))
    elif fire.valve_dn and (dry := [valve for valve in valves if (valve.file, valve.step_id) not in fed]):
        if case.pipes_of(System.COLD, System.FIRE):
            verdicts.fails(say("finding.dry-valves", place=case.place(dry[0]), count=len(dry)), dry)
        else:
            verdicts.cannot_tell(say("unchecked.system-not-drawn", system=System.FIRE))
    else:
        verdicts.passes()


def fire_head(case: Case, verdicts: Verdicts) -> None:
    for sized in case.water.fires:
        judge_head(sized, verdicts)
        _pumped_as_drawn(sized, case, verdicts)


def _pumped_as_drawn(sized: SizedFeed, case: Case, verdicts: Verdicts) -> None:
    """The drinking water's pumps may serve only if they can give the fire's flow (12.21, note 2)."""
    for pumps in case.pressure.pumps:
        if pumps.sized is sized and pumps.step and not pumps.devices and pumps.result.head_m:
            message = say("finding.no-fire-pump", flow=pumps.result.flow_l_s, head=pumps.result.head_m)
            verdicts.fails(message, [sized.feed.source], severity=Severity.WARNING, subject=["pump"])


def fire_pressure(case: Case, verdicts: Verdicts) -> None:
    fire, limits = case.pressure.fire, case.context.edition.limits
    valves = {(one.file, one.step_id): one for one in case.site.fire_valves}
    known = [one for one in fire.valves if one.static_head_m is not None]
    highest = max(known, key=lambda one: round(one.static_head_m or 0.0, 5), default=None)
    if highest and highest.static_head_m and highest.static_head_m > limits.fire_static_head_m:
        head, limit = highest.static_head_m, limits.fire_static_head_m
        message = say("finding.fire-static", place=case.place(valves[highest.ref]), head=head, limit=limit)
        verdicts.fails(message, [valves[highest.ref]], (head, limit, "m"))
    elif highest:
        verdicts.passes(len(known))
    if throttled := sorted((one for one in known if one.orifice_mm), key=lambda one: -round(one.head_m or 0.0, 5)):
        head, limit = throttled[0].head_m or 0.0, limits.fire_orifice_m
        message = say(
            "finding.fire-orifices", count=len(throttled), head=head, limit=limit, hole=throttled[0].orifice_mm
        )
        verdicts.fails(
            message, [valves[one.ref] for one in throttled], (head, limit, "m"), Severity.INFO, clause="fire-orifice"
        )
    for sized in case.water.fires:
        if sized.feed.available_m is None:
            verdicts.cannot_tell(say("unchecked.static-head-guaranteed"))
        _combined_head(sized, case, verdicts)
        drawn, required, limit = pumped_static_m(sized.drawn), pumped_static_m(sized.heads), limits.fire_static_head_m
        if required <= limit < drawn:
            message = say("finding.fire-drawn-static", head=drawn, limit=limit, required=required)
            verdicts.fails(message, [sized.feed.source], (drawn, limit, "m"), remedy=say("remedy.required-sizes"))


def _combined_head(sized: SizedFeed, case: Case, verdicts: Verdicts) -> None:
    feed, given, limit = sized.feed, sized.heads.given(), case.context.edition.limits.static_head_m
    if not (sized.sizes.fire.is_combined and feed.position and sized.heads.needed):
        return
    zones = sized.heads.zones()
    heads = {
        fixture: feed.position[2] + given[feed.pump_before[end]] - level
        for end in feed.ends
        if (fixture := fixture_at(end)) and (level := end_level(end)) is not None and feed.pump_before[end] in zones
    }
    worst = max(heads, key=lambda fixture: round(heads[fixture], 5), default=None)
    # A head that the street gives anyway is the matter of the rule on static head.
    if worst and heads[worst] > limit and max(sized.heads.needed.values()) > (feed.available_m or 0.0):
        message = say("finding.fire-combined", place=case.place(worst), head=heads[worst], limit=limit)
        verdicts.fails(message, [worst], (heads[worst], limit, "m"), subject=[feed.source])


def fire_network(case: Case, verdicts: Verdicts) -> None:
    limits, storeys = case.context.edition.limits, case.pressure.fire.storeys or 0
    for sized in case.water.fires:
        sizes, source = sized.sizes, [sized.feed.source]
        risers = [one for one in case.network.risers[sizes.tree] if sizes.carries_fire(one.steps[0].section)]
        count, faults = len(sizes.fire.valves), len(verdicts.faults)
        has_ring = any(ring.jets_l_s for ring in sizes.rings) or any(len(tie.risers) > 1 for tie in sizes.ties)
        if count > limits.one_inlet_fire_valves and not has_ring:
            message = say("finding.fire-dead-end", count=count, limit=limits.one_inlet_fire_valves)
            verdicts.fails(message, source, (count, limits.one_inlet_fire_valves, "pcs"), clause="fire-ring")
        most = len(risers) * int(limits.riser_jets)
        if len(case.water.fires) == 1 and 0 < most < min(count, jets := case.pressure.fire.jets):
            message = say("finding.few-risers", risers=len(risers), most=most, jets=jets)
            verdicts.fails(
                message, source, (most, jets, "pcs"), clause="fire-coverage", remedy=say("remedy.fire-riser")
            )
        tied = {riser for tie in sizes.ties for riser in tie.risers}
        loose = [
            one for one in risers if one.system is System.FIRE and one not in tied and one.steps[0] not in sizes.ring_of
        ]
        if sizes.fire.is_combined and storeys >= limits.looped_top_storeys and loose:
            message = say("finding.fire-tops", names=tuple(one.name for one in loose))
            verdicts.fails(message, [one.runs[-1].pipe for one in loose], severity=Severity.WARNING)
        plastic = [
            run.pipe
            for section in sizes.tree.sections
            for run in (section.runs if section.system is System.FIRE and not sizes.fire.is_combined else ())
            if run.pipe.material and run.pipe.material.is_plastic and run.pipe not in case.site.entry_pipes
        ]
        if plastic:
            verdicts.fails(say("finding.fire-plastic", place=case.place(plastic[0])), plastic, clause="fire-material")
        verdicts.passes(faults == len(verdicts.faults))
    if case.water.fires and storeys >= limits.brigade_storeys:
        verdicts.cannot_tell(say("unchecked.brigade"))
    if case.devices_of(DeviceKind.SPRINKLER):
        verdicts.cannot_tell(say("unchecked.sprinklers"))


def fire_coverage(case: Case, verdicts: Verdicts) -> None:
    fire, site = case.pressure.fire, case.site
    if not (fire.required and fire.reach_m and site.fire_valves):
        return
    floors = [[one for one in own if one.outline] for own in Bulk(case.network.building, site).used_floors.values()]
    if not any(floors):
        verdicts.cannot_tell(say("unchecked.no-floor-plans"))
    placed: dict[int, list[Point]] = defaultdict(list)
    for valve in site.fire_valves:
        if valve.position:
            placed[site.floor_number(valve.position[2])].append(valve.position)
        else:
            verdicts.cannot_tell(say("unchecked.no-place"), valve)
    for rooms in filter(None, floors):
        _cover_floor(rooms, placed[site.floor_number(rooms[0].bottom_m + 0.3)], fire.reach_m, case, verdicts)


def _cover_floor(rooms: list[Space], valves: list[Point], reach_m: float, case: Case, verdicts: Verdicts) -> None:
    """A point that is too far in a straight line is an error; one too far at right angles may still be reached."""
    fire = case.pressure.fire
    jets, are_apart = jets_at_a_point(fire, case.context.edition)
    stands = [
        one
        for i, one in enumerate(valves)
        if not are_apart or all(math.dist(one[:2], other[:2]) > _ONE_CABINET_M for other in valves[:i])
    ]
    name = rooms[0].storey.name if rooms[0].storey else None
    # From four jets up, the floors above and below may give some (6.12, note 3).
    least = fire.jets if fire.jets < 4 else jets
    if len(stands) < jets or len(valves) < least:
        message = say(
            "finding.few-valves",
            storey=name,
            valves=len(valves),
            risers=len(stands),
            jets=least,
            apart=jets if are_apart else 1,
        )
        verdicts.fails(message, rooms[:1], (len(valves), least, "pcs"), cause=(len(valves), len(stands)))
        return
    outlines = [one.outline for one in rooms if one.outline]
    frame, (points, owners) = frame_of(outlines[:_FRAME_SAMPLE]), places_in(outlines)
    turned = [(own[:, 0] + 1j * own[:, 1] - frame.origin) / frame.turn for own in (points, np.array(stands))]
    places, sources = (np.column_stack([own.real, own.imag]) for own in turned)
    straight, walked = (
        np.partition(each, jets - 1, axis=1)[:, jets - 1]
        for each in (np.abs(turned[0][:, None] - turned[1]), walks(places, sources))
    )
    for distances, key, severity in (
        (straight, "out-of-reach", Severity.ERROR),
        (walked, "hardly-reached", Severity.WARNING),
    ):
        worst = int(distances.round(4).argmax())
        if (distance := float(distances[worst])) > reach_m + 1e-3:
            room, (x, y) = rooms[owners[worst]], points[worst].tolist()
            message = say(f"finding.{key}", place=case.place(room), distance=distance, reach=reach_m, jets=jets)
            point, remedy = (x, y, room.bottom_m + 0.1), say("remedy.fire-riser")
            verdicts.fails(
                message, [room], (distance, reach_m, "m"), severity, point, remedy=remedy, cause=round(distance, 1)
            )
            return
    verdicts.passes()
