"""Rules for the sewer."""

from collections import defaultdict

from ifcplumb.calc.catalogue.series import Size
from ifcplumb.calc.codes.edition import at_size
from ifcplumb.calc.drainage.drains import Drain, plain_slope, required_slope
from ifcplumb.calc.drainage.gravity import full_flow_l_s, open_flow
from ifcplumb.calc.drainage.slopes import (
    SLOPE_TOLERANCE,
    cleansing_limit,
    cleansing_slope,
    is_drop,
    is_fast_enough,
)
from ifcplumb.calc.results import Role, Severity
from ifcplumb.calc.rules.judging import Case, Verdicts
from ifcplumb.calc.rules.yard import judge_yard_slopes
from ifcplumb.topology.kinds import System
from ifcplumb.topology.message import Message, say
from ifcplumb.topology.model import Pipe
from ifcplumb.topology.tree import Step

_UPHILL_M = 0.1
_USUAL_OUTLET_DN = 100

Fault = tuple[Message, tuple[float, float, str] | None, Severity]


def larger(pipe: Pipe, case: Case) -> Message:
    required = case.pipes[pipe].required
    return say("remedy.size", size=required.size) if required else say("remedy.divide")


def sewer_slope(case: Case, verdicts: Verdicts) -> None:
    judge_yard_slopes(case, verdicts)
    by_pipe: dict[Pipe, list[Drain]] = defaultdict(list)
    for drain in case.drains.drains.values():
        by_pipe[drain.run.pipe].append(drain)
    for pipe in case.pipes_of(System.WASTE, System.VENT):
        size, drains = case.context.stock[pipe].modelled, by_pipe.get(pipe, [])
        judged = [drain for drain in drains if drain.slope is not None or drain.run.rise_m < -_UPHILL_M]
        if not drains:
            if case.pipes[pipe].role is None and case.network.system_of(pipe) is not System.VENT:
                verdicts.cannot_tell(say("unchecked.no-flow"), pipe)
        elif not pipe.path:
            verdicts.cannot_tell(say("unchecked.no-shape"), pipe)
        elif judged and size is None:
            verdicts.cannot_tell(say("unchecked.no-diameter"), pipe)
        elif judged and size:
            faults = [fault for drain in judged if (fault := _slope_fault(drain, size, case))]
            if faults:
                message, measure, severity = min(faults, key=lambda fault: fault[2] is not Severity.ERROR)
                verdicts.fails(
                    message,
                    [pipe],
                    measure,
                    severity,
                    clause=_slope_clause(message, judged[0]),
                    remedy=larger(pipe, case) if message.key == "finding.overloaded" else None,
                    cause=(case.pipes[pipe].section or pipe, size.label, measure and round(measure[0], 3)),
                )
            else:
                verdicts.passes()


def _slope_clause(message: Message, drain: Drain) -> str | None:
    if message.key == "finding.steep":
        return "sewer-slope-steep"
    if drain.slope is not None and 0 <= drain.slope < drain.least_slope:
        return "sewer-slope-low"
    return "sewer-slope-branch" if drain.role is Role.BRANCH else None


def _slope_fault(drain: Drain, size: Size, case: Case) -> Fault | None:
    edition, place, slope, flow = case.context.edition, case.place(drain.run.pipe), drain.slope, drain.flow_l_s
    if slope is None or (is_drop(drain.run) and drain.run.rise_m < -_UPHILL_M):
        return say("finding.uphill", place=place, rise=-drain.run.rise_m), None, Severity.ERROR
    needed, steepest = required_slope(drain, size, case.context), edition.limits.steepest_slope
    if slope > steepest and (drain.run.length_m or 0.0) > edition.limits.steep_branch_m:
        return say("finding.steep", place=place, slope=slope, limit=steepest), (slope, steepest, "m/m"), Severity.ERROR
    if 0 <= slope < drain.least_slope * (1 - SLOPE_TOLERANCE):
        message = say("finding.slope", place=place, slope=slope, size=size.label, needed=needed)
        return message, (slope, needed, "m/m"), Severity.ERROR
    state = open_flow(flow, size, slope)
    is_calculated = drain.role is not Role.BRANCH and cleansing_slope(edition, size, flow) is not None
    has_fixed_slope = slope >= plain_slope(drain, size, case.context) * (1 - SLOPE_TOLERANCE)
    if state is None and has_fixed_slope:
        message = say("finding.overloaded", place=place, size=size.label, flow=flow, slope=slope)
        return message, (flow, full_flow_l_s(size, slope), "l/s"), Severity.ERROR
    if is_calculated and state and is_fast_enough(edition, size, state):
        return None
    if is_calculated and state:
        message = say(
            "finding.cleansing",
            place=place,
            slope=slope,
            size=size.label,
            flow=flow,
            velocity=state.velocity_m_s,
            cleansing=state.cleansing,
            limit=cleansing_limit(edition, size),
            least=edition.limits.drain_velocity_m_s,
            needed=needed,
        )
        # Whether a flow is too small for formula (33) is a judgement, so the slope for such flows is no plain error.
        return message, (slope, needed, "m/m"), Severity.WARNING if has_fixed_slope else Severity.ERROR
    if not has_fixed_slope:
        key = "finding.backfall" if slope < 0 else "finding.slope"
        return (
            say(key, place=place, slope=slope, size=size.label, needed=needed),
            (slope, needed, "m/m"),
            Severity.ERROR,
        )
    return None


def drain_size(case: Case, verdicts: Verdicts) -> None:
    """A stack's own size is the subject of `stack_size`."""
    context = case.context
    stack_dn: dict[Step | None, int] = defaultdict(int)
    judged: set[Pipe] = set()
    for step in (step for tree in context.network.drains for step in reversed(tree.steps)):
        drain, own = case.drains.drains.get(step), stack_dn[step]
        size = context.stock[drain.run.pipe].modelled if drain else None
        if drain and size and drain.role is Role.RISER:
            own = max(own, size.dn)
        elif drain and step.section and drain.run.pipe not in judged:
            pipe, for_fixture = drain.run.pipe, context.flows[step.section].least_dn
            least = max(for_fixture, own)
            if size is None:
                verdicts.cannot_tell(say("unchecked.no-diameter"), pipe)
            elif size.dn >= least:
                verdicts.passes()
            else:
                judged.add(pipe)
                key, clause = (
                    ("finding.under-stack", None) if own >= least else ("finding.under-fixture", "drain-size-fixture")
                )
                message = say(key, place=case.place(pipe), size=size.label, least=least)
                verdicts.fails(message, [pipe], (size.dn, least, "mm"), clause=clause, cause=(step.section, size.dn))
        stack_dn[step.parent] = max(stack_dn[step.parent], own)


def outlet_length(case: Case, verdicts: Verdicts) -> None:
    network, stock = case.context.network, case.context.stock
    if case.pipes_of(System.WASTE) and not network.drains and not case.site.is_site_plan:
        verdicts.cannot_tell(say("unchecked.no-outlet"))
    for tree in network.drains:
        if not network.outlets[tree]:
            verdicts.cannot_tell(say("unchecked.no-outlet"), tree.root.element)
        for outlet in case.site.building_outlets(tree):
            pipes = [run.pipe for run in outlet.runs]
            sizes = [size.dn for pipe in pipes if (size := stock[pipe].modelled)]
            if not sizes or any(run.length_m is None for run in outlet.runs):
                verdicts.cannot_tell(say("unchecked.no-shape" if sizes else "unchecked.no-diameter"), *pipes)
                continue
            length, limit = outlet.length_m, at_size(case.context.edition.outlet_lengths, min(sizes))
            if length > limit + 1e-4:
                message = say("finding.outlet", name=outlet.name, length=length, dn=min(sizes), limit=limit)
                clause = "outlet-length-small" if min(sizes) < _USUAL_OUTLET_DN else None
                verdicts.fails(message, pipes, (length, limit, "m"), clause=clause)
            else:
                verdicts.passes()
                if outlet.manhole is None:
                    case.context.notes.assume("boundaries", None, "assume.manhole")
