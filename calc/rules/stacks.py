"""Rules for the sizes of stacks and of their vents."""

import math
from dataclasses import replace

from ifcplumb.calc.drainage.slopes import SLOPE_TOLERANCE
from ifcplumb.calc.drainage.stack_shape import Capacity, Inflow
from ifcplumb.calc.drainage.vents import least_vent_dn, top_of
from ifcplumb.calc.drainage_results import Venting
from ifcplumb.calc.results import Severity
from ifcplumb.calc.rules.judging import Case, Verdicts
from ifcplumb.calc.rules.sewer import larger
from ifcplumb.topology.kinds import DeviceKind, System
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Pipe
from ifcplumb.topology.outlets import cleanout_on
from ifcplumb.topology.risers import Riser
from ifcplumb.topology.stacks import branches_of
from ifcplumb.topology.tree import Run

_LYING_M = 0.3


def stack_size(case: Case, verdicts: Verdicts) -> None:
    network = case.network
    for stack in (stack for tree in network.drains for stack in network.risers[tree]):
        if stack in case.drains.stacks:
            _judge_stack(stack, case, verdicts)
        elif case.pipes[stack.runs[0].pipe].required is None:
            verdicts.cannot_tell(say("unchecked.no-flow"), stack.runs[0].pipe)
    if loose := [pipe for pipe in case.pipes_of(System.WASTE) if pipe in network.loose]:
        verdicts.cannot_tell(say("unchecked.no-flow"), *loose)


def _judge_stack(stack: Riser, case: Case, verdicts: Verdicts) -> None:
    rating, own, foot = case.drains.rating, case.drains.stacks[stack], stack.runs[0].pipe
    inflows = {
        Inflow(dn, angle)
        for step, angle in zip(branches_of(stack), own.angles, strict=True)
        if isinstance(step.part, Run) and (dn := case.dn(step.part.pipe))
    }
    branch_dn = max((one.dn for one in inflows), default=0)
    narrow: dict[Pipe, int] = {}
    overloaded: dict[Pipe, tuple[float, Capacity, int]] = {}
    for step, run in zip(stack.steps, stack.runs, strict=True):
        size, drain = case.context.stock[run.pipe].modelled, case.drains.drains.get(step)
        if drain is None or size is None:
            if step.section:
                verdicts.cannot_tell(say("unchecked.no-diameter" if drain else "unchecked.no-flow"), run.pipe)
            continue
        branches = tuple(inflows or [replace(own.capacity.limiting, dn=size.dn)])
        capacity = rating.capacity(size, replace(own.shape, venting=own.drawn_venting, branches=branches))
        if size.dn < branch_dn:
            narrow[run.pipe] = size.dn
        elif drain.flow_l_s <= (capacity.l_s or 0.0):
            continue
        elif size.dn > rating.largest_dn:
            verdicts.cannot_tell(say("unchecked.large-stack"), run.pipe)
        elif case.drains.has_vent_stack(stack):
            verdicts.cannot_tell(say("unchecked.vent-stack"), run.pipe)
        else:
            overloaded.setdefault(run.pipe, (drain.flow_l_s, capacity, size.dn))
    if narrow:
        dn = min(narrow.values())
        message = say("finding.stack-narrow", name=stack.name, dn=dn, branch=branch_dn)
        verdicts.fails(message, [*narrow, *overloaded], (dn, branch_dn, "mm"), subject=[foot])
    elif overloaded:
        flow, capacity, dn = next(iter(overloaded.values()))
        most, angle = capacity.l_s or 0.0, capacity.limiting.angle_deg
        basis = say("capacity.table", table=capacity.table) if capacity.table else say("capacity.formula")
        has_valve = own.drawn_venting is Venting.AIR_VALVE
        is_vented, height = own.drawn_venting is Venting.VENTED, own.shape.working_height_m
        key = "finding.stack" if is_vented else "finding.unvented"
        key = "finding.air-valve" if has_valve and rating.knows_air_valves else key
        remedy = larger(foot, case) if own.size else say("remedy.vent-stack")
        if own.size and not is_vented:
            needs_vent = own.shape.venting is Venting.VENTED
            remedy = say("remedy.vent" if needs_vent else "remedy.vent-or-size", size=own.size.label)
        verdicts.fails(
            say(key, name=stack.name, flow=flow, dn=dn, capacity=most, angle=angle, height=height, basis=basis),
            list(overloaded),
            (flow, most, "l/s"),
            Severity.WARNING if has_valve and not rating.knows_air_valves else Severity.ERROR,
            clause="unvented-capacity" if key == "finding.unvented" else None,
            remedy=remedy,
            subject=[foot],
        )
    else:
        verdicts.passes()


def unvented_stack(case: Case, verdicts: Verdicts) -> None:
    """18.7 allows such stacks beside a vented one, and in a rural house of one storey. Each ends in a cleanout."""
    unvented = case.drains.unvented
    is_allowed = len(unvented) < len(case.drains.stacks) or any(not vent.is_closed for vent in case.site.vents)
    closers = {vent.stack: vent.closer for vent in case.site.vents}
    for stack in unvented:
        top, run = top_of(stack), stack.runs[-1]
        has_cleanout = any(map(cleanout_on, top.children)) or (
            (closer := closers.get(stack)) is not None and closer.kind is DeviceKind.CLEANOUT
        )
        if not is_allowed and case.site.storeys_above_ground <= 1 and case.houses("apartments"):
            verdicts.cannot_tell(say("unchecked.rural-house"), run.pipe)
        elif not is_allowed:
            message = say("finding.no-vent", name=stack.name)
            verdicts.fails(message, [run.pipe], None, Severity.WARNING, run.path[-1], cause="none", subject=())
        elif has_cleanout or case.drains.stacks[stack].drawn_venting is Venting.AIR_VALVE:
            verdicts.passes()
        elif case.devices_of(DeviceKind.CLEANOUT):
            message = say("finding.no-top-cleanout", name=stack.name)
            verdicts.fails(message, [run.pipe], None, Severity.WARNING, run.path[-1])
        else:
            verdicts.cannot_tell(say("unchecked.no-cleanouts"), run.pipe)


def vent_size(case: Case, verdicts: Verdicts) -> None:
    """Against the stacks as they are drawn."""
    for pipe, own in case.drains.vents.items():
        vent, dn = own.vent, case.dn(pipe)
        tops = [step.part.pipe for stack in vent.stacks if isinstance((step := top_of(stack)).part, Run)]
        stack_dn = max((case.dn(one) or 0 for one in tops), default=0)
        if not dn or not stack_dn:
            verdicts.cannot_tell(say("unchecked.no-diameter"), pipe)
            continue
        fixtures, least = least_vent_dn(vent, pipe, stack_dn, case.context)
        if dn >= least:
            verdicts.passes()
            continue
        kind = "vent-stack" if vent.is_vent_stack else "shared-vent" if least > stack_dn else "vent-size"
        message = say(f"finding.{kind}", place=case.place(pipe), dn=dn, least=least, fixtures=fixtures)
        remedy, cause = say("remedy.size", size=f"DN{least}"), (vent.stacks[0], dn, least)
        verdicts.fails(message, [pipe], (dn, least, "mm"), clause=kind, remedy=remedy, cause=cause)


def vent_slope(case: Case, verdicts: Verdicts) -> None:
    least = case.context.edition.limits.shared_vent_slope
    for pipe, own in case.drains.vents.items():
        inner = own.vent.inner_end
        if not (own.vent.is_collecting and inner):
            continue
        outer = pipe.path[0] if inner == pipe.path[-1] else pipe.path[-1]
        across = math.dist(inner[:2], outer[:2])
        slope = (outer[2] - inner[2]) / across if across >= _LYING_M else math.inf
        if slope >= least * (1 - SLOPE_TOLERANCE):
            verdicts.passes()
        else:
            message = say("finding.vent-slope", place=case.place(pipe), slope=slope, least=least)
            verdicts.fails(message, [pipe], (slope, least, "m/m"), Severity.WARNING, cause=round(slope, 3))
