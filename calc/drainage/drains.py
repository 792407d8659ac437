"""Sizes the drain trees, from the fixtures down."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import takewhile

from ifcplumb.calc.catalogue.series import Size, offered_sizes
from ifcplumb.calc.context import Context, PipeOutcome, is_in_loop
from ifcplumb.calc.drainage.gravity import open_flow
from ifcplumb.calc.drainage.slopes import MOST_FILLING, cleansing_slope, drawn_slope, fixed_slope, is_drop
from ifcplumb.calc.drainage.stacks import largest_stack_dn, stack_capacity_l_s
from ifcplumb.calc.results import PipeState, Role
from ifcplumb.topology.kinds import DeviceKind, System
from ifcplumb.topology.message import Message, say
from ifcplumb.topology.model import Pipe
from ifcplumb.topology.risers import Riser, next_runs
from ifcplumb.topology.tree import Run, Step, Tree

_WORST_ANGLE_DEG = 90


@dataclass(frozen=True, slots=True)
class Drain:
    """A run that carries sewage by gravity."""

    step: Step
    run: Run
    role: Role
    flow_l_s: float
    slope: float | None  # as drawn


@dataclass(slots=True)
class SizedDrains:
    angle_deg: int
    pipes: dict[Pipe, PipeOutcome] = field(default_factory=dict)
    drains: dict[Step, Drain] = field(default_factory=dict)
    capacities: dict[Riser, float | None] = field(default_factory=dict)
    branch_dns: dict[Riser, int] = field(default_factory=dict)
    unvented: list[Riser] = field(default_factory=list)
    sizes: dict[Pipe, Size] = field(default_factory=dict)
    refusals: dict[Pipe, Message] = field(default_factory=dict)


def size_drains(context: Context) -> SizedDrains:
    sized = SizedDrains(context.design.branch_angle_deg or _WORST_ANGLE_DEG)
    for tree in context.network.drains:
        if context.network.risers[tree] and context.design.branch_angle_deg is None:
            context.notes.assume("sewer.branch_angle_deg", sized.angle_deg, "assume.branch-angle")
        _list_drains(tree, sized, context)
        _choose_sizes(tree, sized, context)
        _size_vents(tree, sized, context)
    by_pipe: dict[Pipe, list[Drain]] = defaultdict(list)
    for drain in sized.drains.values():
        by_pipe[drain.run.pipe].append(drain)
    for pipe, drains in by_pipe.items():
        sized.pipes[pipe] = _outcome(pipe, drains, sized, context)
    return sized


def branches_of(stack: Riser) -> list[Step]:
    own = set(stack.steps)
    return [child for step in stack.steps for child in next_runs(step) if child.section and child not in own]


def _list_drains(tree: Tree, sized: SizedDrains, context: Context) -> None:
    network = context.network
    roles = {step: Role.OUTLET for outlet in network.outlets[tree] for step in outlet.steps}
    roles |= {step: Role.RISER for stack in network.risers[tree] for step in stack.steps}
    collecting = set(roles)
    pumped: set[Step | None] = set()
    for step in reversed(tree.steps):
        if step.parent and step in collecting:
            collecting.add(step.parent)
        is_one_line = step.parent is not None and step.parent.section is step.section
        if is_one_line and (step.is_device(DeviceKind.PUMP) or step in pumped):
            pumped.add(step.parent)
    for step in tree.steps:
        if not isinstance(step.part, Run):
            continue
        if is_in_loop(step) or (step.section and step in pumped):
            sized.refusals[step.part.pipe] = say("unsized.loop" if is_in_loop(step) else "unsized.pumped")
            sized.pipes[step.part.pipe] = PipeOutcome(None, None, None, None, sized.refusals[step.part.pipe])
        elif step.section:
            role = roles.get(step) or (Role.MAIN if step in collecting else Role.BRANCH)
            flow = context.flows[step.section].flow_l_s
            sized.drains[step] = Drain(step, step.part, role, flow, drawn_slope(step.part))


def _choose_sizes(tree: Tree, sized: SizedDrains, context: Context) -> None:
    stack_at = {stack.steps[0]: stack for stack in context.network.risers[tree]}
    fed_dn: dict[Step | None, float] = defaultdict(float)
    for step in reversed(tree.steps):
        if step.section is None:
            continue
        dn = fed_dn[step] = max(fed_dn[step], context.flows[step.section].least_dn)
        if drain := sized.drains.get(step):
            if step in stack_at:
                _size_stack(stack_at[step], dn, fed_dn, sized, context)
            if drain.role is not Role.RISER or drain.slope is not None:
                _keep_larger(drain.run.pipe, _lying_size(drain, dn, context), drain.flow_l_s, sized, context)
            dn = sized.sizes[drain.run.pipe].dn if drain.run.pipe in sized.sizes else dn
        fed_dn[step] = dn
        fed_dn[step.parent] = max(fed_dn[step.parent], dn)


def _keep_larger(pipe: Pipe, size: Size | None, flow_l_s: float, sized: SizedDrains, context: Context) -> None:
    if size is None:
        sized.refusals.setdefault(pipe, say("unsized.overrun", flow=flow_l_s))
        size = offered_sizes(context.stock[pipe].series)[-1]
    if pipe not in sized.sizes or size.dn > sized.sizes[pipe].dn:
        sized.sizes[pipe] = size


def _lying_size(drain: Drain, least_dn: float, context: Context) -> Size | None:
    """The smallest size that carries the flow at its fixed slope; a main may use the steeper slope it is drawn at."""
    edition = context.edition
    drawn = 0.0 if drain.role is Role.BRANCH else min(drain.slope or 0.0, edition.limits.steepest_slope)
    for size in offered_sizes(context.stock[drain.run.pipe].series):
        if size.dn >= least_dn:
            state = open_flow(drain.flow_l_s, size, max(fixed_slope(edition, size), drawn))
            if state and state.filling <= MOST_FILLING:
                return size
    return None


def _size_stack(
    stack: Riser, least_dn: float, fed_dn: dict[Step | None, float], sized: SizedDrains, context: Context
) -> None:
    """A stack has one size from its foot to the roof (17.20)."""
    edition, foot = context.edition, sized.drains[stack.steps[0]]
    branch_dn = round(max((fed_dn[branch] for branch in branches_of(stack)), default=least_dn))
    sized.branch_dns[stack] = branch_dn
    chosen = capacity = None
    for size in offered_sizes(context.stock[foot.run.pipe].series):
        if least_dn <= size.dn <= largest_stack_dn(edition):
            capacity = stack_capacity_l_s(edition, size.dn, branch_dn, sized.angle_deg)
            if capacity is not None and foot.flow_l_s <= capacity:
                chosen = size
                break
    sized.capacities[stack] = capacity if chosen else None
    dn = chosen.dn if chosen else max(least_dn, largest_stack_dn(edition))
    for run in stack.runs:
        if chosen is None:
            sized.refusals[run.pipe] = say("unsized.stack", flow=foot.flow_l_s)
        own = next((size for size in offered_sizes(context.stock[run.pipe].series) if size.dn >= dn), None)
        _keep_larger(run.pipe, own, foot.flow_l_s, sized, context)


def _size_vents(tree: Tree, sized: SizedDrains, context: Context) -> None:
    """The dry pipes above a stack take its size (17.20). Those shared between stacks are left."""
    stacks = context.network.risers[tree]
    in_stacks = {step for stack in stacks for step in stack.steps}
    vented: dict[Step | None, Pipe | None] = {}
    under_a_vent: set[Step] = set()
    for stack in stacks:
        top = next(step for step in reversed(stack.steps) if step.section)
        dry = [step for step in stack.steps if not step.section]
        dry += [step for step in next_runs(top) if not step.section and _is_vent(step)]
        vented |= dict.fromkeys(dry, stack.runs[0].pipe)
        if dry:
            under_a_vent.update(takewhile(lambda step: step not in under_a_vent, top.towards_root()))
    sized.unvented += [stack for stack in stacks if stack.steps[0] not in under_a_vent]
    wet = {drain.run.pipe for step in tree.steps if (drain := sized.drains.get(step))}
    for step in tree.steps:
        if step.section or is_in_loop(step):
            continue
        if step.ring and step not in in_stacks:
            vented[step] = None
        elif step not in vented and step.parent in vented:
            is_shared = step.parent is not None and step.parent.ring is not None and step not in in_stacks
            vented[step] = None if is_shared else vented[step.parent]
        if step in vented and isinstance(step.part, Run) and step.part.pipe not in wet:
            pipe, foot = step.part.pipe, vented[step]
            drawn = context.stock[pipe].modelled
            reason = say("unsized.shared-vent") if foot is None else sized.refusals.get(foot)
            dn = sized.sizes[foot].dn if foot in sized.sizes and foot else 0
            size = next((one for one in offered_sizes(context.stock[pipe].series) if one.dn >= dn), None)
            required = bare_state(size) if size and not reason and dn else None
            reason = reason or (None if required else say("unsized.shared-vent"))
            sized.pipes[pipe] = PipeOutcome(None, Role.VENT, bare_state(drawn) if drawn else None, required, reason)


def _is_vent(step: Step) -> bool:
    return isinstance(step.part, Run) and step.part.system is System.VENT


def bare_state(size: Size) -> PipeState:
    return PipeState(size.dn, size.label, size.series.id, size.bore_mm)


def _flowing_state(size: Size, flow_l_s: float, slope: float | None) -> PipeState:
    state = open_flow(flow_l_s, size, slope) if slope else None
    velocity, filling = (state.velocity_m_s, state.filling) if state else (None, None)
    return PipeState(size.dn, size.label, size.series.id, size.bore_mm, velocity, slope=slope, filling=filling)


def required_slope(drain: Drain, size: Size, context: Context) -> float:
    cleansing = None if drain.role is Role.BRANCH else cleansing_slope(context.edition, size, drain.flow_l_s)
    return cleansing or fixed_slope(context.edition, size)


def _outcome(pipe: Pipe, drains: list[Drain], sized: SizedDrains, context: Context) -> PipeOutcome:
    busiest = max(drains, key=lambda drain: drain.flow_l_s)
    lying = [
        drain
        for drain in drains
        if drain.slope is not None or (drain.role is not Role.RISER and not is_drop(drain.run))
    ]
    drawn_size, size = context.stock[pipe].modelled, sized.sizes.get(pipe)
    flow = max((drain.flow_l_s for drain in lying), default=busiest.flow_l_s)
    drawn = min((drain.slope for drain in lying if drain.slope is not None), default=None)
    modelled = _flowing_state(drawn_size, flow, drawn) if drawn_size else None
    if pipe in sized.refusals or size is None:
        reason = sized.refusals.get(pipe) or say("unsized.loop")
        return PipeOutcome(busiest.step.section, busiest.role, modelled, None, reason)
    if lying and size.series.is_smooth:
        context.notes.assume("materials.sewer", size.series.id, "assume.drain-roughness")
    slope = max((required_slope(drain, size, context) for drain in lying), default=None)
    return PipeOutcome(busiest.step.section, busiest.role, modelled, _flowing_state(size, flow, slope))
