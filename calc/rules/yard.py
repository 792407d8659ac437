"""Rules for the yard sewer and the water inlet outdoors. A yard that is laid here keeps to most of them by design."""

import math
from collections.abc import Iterator
from itertools import pairwise

from ifcplumb.calc.drainage.gravity import open_flow
from ifcplumb.calc.drainage.slopes import SLOPE_TOLERANCE
from ifcplumb.calc.results import Severity
from ifcplumb.calc.rules.judging import SLACK_M, Case, Thing, Verdicts
from ifcplumb.calc.yard.drawn import DrawnReach
from ifcplumb.calc.yard.routes import free_outlets
from ifcplumb.calc.yard.sewer import SolvedYard
from ifcplumb.calc.yard.standard import carried_l_s, crown_m
from ifcplumb.topology.geometry import Point, direction, dot
from ifcplumb.topology.kinds import System
from ifcplumb.topology.message import Message, say
from ifcplumb.topology.yard.plan import Manhole, ManholeKind, Reach

_STEP_UP_M = 0.02
_TURN_COSINE = math.cos(math.radians(15))
_DEEP_M = 8.0


def _drawn(case: Case) -> Iterator[tuple[SolvedYard, Reach, DrawnReach]]:
    return ((one, reach, drawn) for one in case.sewerage.yards.solved for reach, drawn in one.drawn.items())


def _name(reach: Reach) -> Message:
    return say("yard.reach", start=reach.start.name, end=reach.end.name)


def _things(reach: Reach) -> list[Thing]:
    return [run.pipe for run in reach.runs]


def _at(manhole: Manhole, solved: SolvedYard) -> Point:
    return *manhole.place, solved.levels[manhole]


def judge_yard_slopes(case: Case, verdicts: Verdicts) -> None:
    standard = case.sewerage.yards.standard
    for solved, reach, drawn in _drawn(case):
        flow = solved.flows[reach]
        for pipe, slope in drawn.slopes.items():
            if (size := case.context.stock[pipe].modelled) is None:
                verdicts.cannot_tell(say("unchecked.no-diameter"), pipe)
                continue
            flattest = standard.flattest(size)
            is_foul = flow is not None and solved.yard.system is System.WASTE
            needed = standard.least_slope(size, flow.flow_l_s) if flow and is_foul else flattest
            state = open_flow(flow.flow_l_s, size, slope) if flow else None
            least, most = standard.row(size.dn).least_velocity_m_s, case.context.edition.limits.yard_velocity_m_s
            if slope < flattest * (1 - SLOPE_TOLERANCE):
                key, severity = "finding.backfall" if slope < 0 else "finding.slope", Severity.ERROR
            elif state and needed > flattest and state.velocity_m_s < least * (1 - SLOPE_TOLERANCE):
                key, severity = "finding.yard-slow", Severity.WARNING
            elif state and state.velocity_m_s > most:
                key, severity = "finding.yard-fast", Severity.WARNING
            else:
                verdicts.passes()
                continue
            speeds = {"velocity": state and state.velocity_m_s, "least": least, "most": most}
            message = say(key, place=_name(reach), slope=slope, size=size.label, needed=needed, **speeds)
            verdicts.fails(message, [pipe], (slope, needed, "m/m"), severity, clause="yard-size", cause=reach)


def yard_size(case: Case, verdicts: Verdicts) -> None:
    standard, widest = case.sewerage.yards.standard, dict[Manhole, int]()
    for solved, reach, drawn in _drawn(case):
        flow, size, things = solved.flows[reach], drawn.size, _things(reach)
        if size is None:
            verdicts.cannot_tell(say("unchecked.no-diameter"), *things)
            continue
        fed = [case.dn(one.pipe) or 0 for one in reach.start.feeders]
        least = max([round(standard.edition.yard_sewers[0].dn), widest.get(reach.start, 0), *fed])
        widest[reach.end] = max(widest.get(reach.end, 0), size.dn)
        filling = standard.row(size.dn).most_filling if solved.yard.system is System.WASTE else 1.0
        capacity = carried_l_s(size, drawn.flattest, filling)
        if flow and capacity and flow.flow_l_s > capacity:
            values = {"size": size.label, "flow": flow.flow_l_s, "capacity": capacity, "filling": filling}
            remedy = say("remedy.size", size=drawn.required.label) if drawn.required else say("remedy.divide")
            message = say("finding.yard-overfull", place=_name(reach), slope=drawn.flattest, **values)
            verdicts.fails(message, things, (flow.flow_l_s, capacity, "l/s"), remedy=remedy)
        elif size.dn < least:
            message = say("finding.yard-small", place=_name(reach), dn=size.dn, least=least)
            verdicts.fails(message, things, (size.dn, least, "mm"), remedy=say("remedy.size", size=f"DN{least}"))
        elif flow is None:
            verdicts.cannot_tell(say("unchecked.yard-flow"), *things)
        else:
            verdicts.passes()
    for solved in case.sewerage.yards.solved:
        for reach, laid in solved.laid.items():
            if (flow := solved.flows[reach]) and not standard.takes(laid.size, flow.flow_l_s, laid.slope):
                message = say("finding.yard-beyond", place=_name(reach), flow=flow.flow_l_s, size=laid.size.label)
                point = _at(reach.start, solved)
                verdicts.fails(message, [], point=point, remedy=say("remedy.divide"), subject=[reach.start.name])
            else:
                verdicts.passes()


def yard_depth(case: Case, verdicts: Verdicts) -> None:
    yards, limits = case.sewerage.yards, case.context.edition.limits
    has_frost = case.context.design.frost_depth_m is not None
    for solved, reach, drawn in _drawn(case):
        if drawn.size is None or not yards.guessed.isdisjoint((reach.start, reach.end)):
            verdicts.cannot_tell(say("unchecked.no-ground" if drawn.size else "unchecked.no-diameter"), *_things(reach))
            continue
        fall = (drawn.start_m - drawn.end_m) / reach.length_m
        depth = min(one.level_m - drawn.start_m + fall * one.distance_m for one in solved.ground[reach])
        cover, frost = depth - crown_m(drawn.size), yards.standard.frost_depth_m(drawn.size)
        if cover < limits.cover_m - SLACK_M:
            message = say("finding.yard-cover", place=_name(reach), cover=cover, limit=limits.cover_m)
            verdicts.fails(message, _things(reach), (cover, limits.cover_m, "m"))
        elif not has_frost:
            verdicts.cannot_tell(say("unchecked.no-frost"), *_things(reach))
        elif depth < frost - SLACK_M:
            message = say("finding.yard-frost", place=_name(reach), depth=depth, limit=frost)
            verdicts.fails(message, _things(reach), (depth, frost, "m"))
        else:
            verdicts.passes()
    for solved in (one for one in yards.solved if one.laid):
        reach, laid = max(solved.laid.items(), key=lambda pair: solved.levels[pair[0].end] - pair[1].end_m)
        if (depth := solved.levels[reach.end] - laid.end_m) > _DEEP_M:
            message, point = say("finding.yard-deep", name=reach.end.name, depth=depth), _at(reach.end, solved)
            verdicts.fails(message, [], (depth, _DEEP_M, "m"), Severity.WARNING, point, clause="yard-deep")
        else:
            verdicts.passes()


def yard_manholes(case: Case, verdicts: Verdicts) -> None:
    standard = case.sewerage.yards.standard
    for solved in case.sewerage.yards.solved:
        for reach, own in solved.by_gravity.items():
            limit, length = standard.row(own.size.dn if own.size else 0).manhole_spacing_m, reach.length_m
            things, point = _things(reach), _at(reach.start, solved)
            if length > limit + 0.05:
                message = say("finding.manhole-spacing", place=_name(reach), length=length, limit=limit)
                subject = [things[0] if things else reach.start.name]
                verdicts.fails(message, things, (length, limit, "m"), Severity.WARNING, point, subject=subject)
            elif turn := _turn(reach):
                verdicts.fails(say("finding.yard-turn", place=_name(reach)), things, None, Severity.WARNING, turn)
            elif reach.start.kind is ManholeKind.JUNCTION and _entering(reach.start, solved) > 1:
                verdicts.fails(say("finding.yard-tee", name=reach.start.name), things, None, Severity.WARNING, point)
            else:
                verdicts.passes()


def _entering(manhole: Manhole, solved: SolvedYard) -> int:
    return len(manhole.feeders) + sum(reach.end is manhole for reach in solved.yard.reaches)


def _turn(reach: Reach) -> Point | None:
    legs = [(a, b) for run in reach.runs for a, b in pairwise(run.path) if math.dist(a[:2], b[:2]) > 0.5]
    headings = [direction((*a[:2], 0.0), (*b[:2], 0.0)) for a, b in legs]
    return next(
        (a for (a, _), heading in zip(legs, headings, strict=True) if dot(heading, headings[0]) < _TURN_COSINE), None
    )


def yard_outfall(case: Case, verdicts: Verdicts) -> None:
    solved_yards = case.sewerage.yards.solved
    for solved in solved_yards:
        _judge_course(solved, verdicts)
        street, outfall = solved.street, solved.yard.outfall
        if street and street.shortfall_m:
            key = "finding.street-above-basement" if solved.lifted else "finding.street-high"
            verdicts.fails(
                say(key, name=outfall.name, shortfall=street.shortfall_m),
                [one.pipe for one in solved.outlets if one in solved.lifted] or list(filter(None, [outfall.device])),
                (street.shortfall_m, 0, "m"),
                Severity.ERROR if solved.drawn else Severity.WARNING,
                _at(outfall, solved),
                subject=(),
            )
        elif street:
            verdicts.passes()
        elif solved.yard.system is System.WASTE and any(solved.flows.values()):
            verdicts.cannot_tell(say("unchecked.street-sewer"))
    served = {feeder.pipe for solved in solved_yards for feeder in solved.outlets}
    is_drawn = any(solved.drawn and solved.yard.system is System.WASTE for solved in solved_yards)
    for feeder in (one for one in free_outlets(case.context) if one.pipe not in served):
        if is_drawn:
            message = say("finding.outlet-nowhere", place=case.place(feeder.pipe))
            verdicts.fails(message, [feeder.pipe], point=feeder.end)
        else:
            verdicts.cannot_tell(say("unchecked.no-yard"))
    if not solved_yards and not verdicts.not_checked and case.network.building.fixtures:
        verdicts.cannot_tell(say("unchecked.no-outlet-entry"))


def _judge_course(solved: SolvedYard, verdicts: Verdicts) -> None:
    lowest: dict[Manhole, float] = {}
    for reach, drawn in solved.drawn.items():
        entering = [solved.outlets[one].invert_m for one in reach.start.feeders]
        step = drawn.start_m - min([*entering, lowest.get(reach.start, math.inf)])
        if reach.strays:
            message = say("finding.yard-stray", place=_name(reach), outfall=solved.yard.outfall.name)
            verdicts.fails(message, _things(reach), None, Severity.WARNING, _at(reach.end, solved))
            continue
        lowest[reach.end] = min(lowest.get(reach.end, math.inf), drawn.end_m)
        if step > _STEP_UP_M:
            message = say("finding.yard-step", name=reach.start.name, step=step)
            verdicts.fails(message, _things(reach), (step, 0, "m"), point=_at(reach.start, solved))
        else:
            verdicts.passes()
    if solved.yard.loops:
        verdicts.cannot_tell(say("unchecked.no-flow"), *solved.yard.loops)


def inlet_depth(case: Case, verdicts: Verdicts) -> None:
    inlets = [one for one in case.sewerage.yards.inlets if one.result.system is not System.HOT]
    if not inlets and not case.site.is_site_plan and verdicts.needs(System.COLD, System.FIRE):
        verdicts.cannot_tell(say("unchecked.no-inlet"))
    has_frost = case.context.design.frost_depth_m is not None
    for inlet in inlets:
        own, is_drawn = inlet.result, inlet.result.guid is not None
        limit = own.required_depth_m if has_frost or not is_drawn else case.context.edition.limits.cover_m
        if is_drawn and not case.site.is_ground_known:
            verdicts.cannot_tell(say("unchecked.no-ground"), inlet.pipe)
        elif own.depth_m < limit - SLACK_M:
            message = say(
                "finding.inlet-shallow", name=own.name, depth=own.depth_m, limit=limit, by=limit - own.depth_m
            )
            severity = Severity.ERROR if is_drawn else Severity.WARNING
            verdicts.fails(message, [inlet.pipe], (own.depth_m, limit, "m"), severity)
        elif is_drawn and not has_frost:
            verdicts.cannot_tell(say("unchecked.no-frost"), inlet.pipe)
        else:
            verdicts.passes()
