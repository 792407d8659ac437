"""Sizes the drain trees, from the fixtures down."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

from ifcplumb.calc.catalogue.series import Size, offered_sizes
from ifcplumb.calc.codes.methods import DrainFlow
from ifcplumb.calc.context import Context, PipeOutcome, is_in_loop
from ifcplumb.calc.drainage.gravity import open_flow
from ifcplumb.calc.drainage.low_fixtures import is_low
from ifcplumb.calc.drainage.lying_sections import lying_sections
from ifcplumb.calc.drainage.slopes import MOST_FILLING, cleansing_slope, drawn_slope, fixed_slope, is_drop, slow_slope
from ifcplumb.calc.drainage.stack_shape import Capacity, Inflow, StackRating, StackShape
from ifcplumb.calc.drainage.stacks import WORST_ANGLE_DEG, stack_rating, table_angle_deg
from ifcplumb.calc.drainage.vents import SizedVent, size_vents, venting_of
from ifcplumb.calc.drainage_results import Venting
from ifcplumb.calc.results import PipeState, Role
from ifcplumb.topology.message import Message, say
from ifcplumb.topology.model import Pipe
from ifcplumb.topology.outlets import Outlet
from ifcplumb.topology.risers import Riser
from ifcplumb.topology.rising_mains import RisingMain, rising_mains
from ifcplumb.topology.stacks import branch_angle_deg, branches_of, working_height_m
from ifcplumb.topology.tree import Run, Section, Step, Tree, taps_beyond
from ifcplumb.topology.venting import vent_pipes

_WIDEST_UNVENTED_DN = 150


@dataclass(frozen=True, slots=True)
class Drain:
    """A run that carries sewage by gravity."""

    step: Step
    section: Section
    run: Run
    role: Role
    flow_l_s: float
    slope: float | None  # as drawn
    least_slope: float = 0.0


@dataclass(frozen=True, slots=True)
class SizedStack:
    """`shape` is what it is sized for: vented, if no unvented stack would do. `angles` are of its `branches_of`."""

    drawn_venting: Venting
    shape: StackShape
    angles: tuple[float, ...]
    size: Size | None
    capacity: Capacity
    vacuum_mm: float | None = None


@dataclass(slots=True)
class SizedDrains:
    mains: list[RisingMain]
    rating: StackRating
    pipes: dict[Pipe, PipeOutcome] = field(default_factory=dict)
    drains: dict[Step, Drain] = field(default_factory=dict)
    stacks: dict[Riser, SizedStack] = field(default_factory=dict)
    vents: dict[Pipe, SizedVent] = field(default_factory=dict)
    vents_of: dict[Riser, list[SizedVent]] = field(default_factory=lambda: defaultdict(list))
    low_outlets: set[Outlet] = field(default_factory=set)
    sizes: dict[Pipe, Size] = field(default_factory=dict)
    refusals: dict[Pipe, Message] = field(default_factory=dict)

    @property
    def unvented(self) -> list[Riser]:
        return [stack for stack, own in self.stacks.items() if own.drawn_venting is not Venting.VENTED]

    def has_vent_stack(self, stack: Riser) -> bool:
        return any(own.vent.is_vent_stack for own in self.vents_of[stack])


def size_drains(context: Context) -> SizedDrains:
    sized = SizedDrains(rising_mains(context.network), stack_rating(context.edition, context.design.stacks))
    apart = context.site.yard_pipes | {pipe for main in sized.mains for pipe in (*main.line, *main.spare)}
    for tree in context.network.drains:
        _list_drains(tree, apart, sized, context)
        _choose_sizes(tree, sized, context)
    _size_vents(sized, context)
    by_pipe: dict[Pipe, list[Drain]] = defaultdict(list)
    for drain in sized.drains.values():
        by_pipe[drain.run.pipe].append(drain)
    for pipe, drains in by_pipe.items():
        sized.pipes[pipe] = _outcome(pipe, drains, sized, context)
    return sized


def _list_drains(tree: Tree, apart: set[Pipe], sized: SizedDrains, context: Context) -> None:
    network = context.network
    roles = {step: Role.OUTLET for outlet in network.outlets[tree] for step in outlet.steps}
    roles |= {step: Role.RISER for stack in network.risers[tree] for step in stack.steps}
    low = [one for one in network.outlets[tree] if is_low(taps_beyond(one.steps[0]), context.site.ground_m)]
    sized.low_outlets.update(low)
    floors = {step: context.edition.limits.low_outlet_slope for outlet in low for step in outlet.steps}
    collecting = set(roles)
    for step in reversed(tree.steps):
        if step.parent and step in collecting:
            collecting.add(step.parent)
    sections = {}
    if context.edition.methods.drain_flow is DrainFlow.KS:
        own = {one for one in tree.steps if isinstance(one.part, Run) and one.part.pipe not in apart}
        sections = lying_sections(tree, {one for one in own if roles.get(one) is not Role.RISER}, collecting, context)
    for step in tree.steps:
        if not isinstance(step.part, Run) or step.part.pipe in apart:
            continue
        if is_in_loop(step):
            sized.refusals[step.part.pipe] = say("unsized.loop")
            sized.pipes[step.part.pipe] = PipeOutcome(None, None, None, None, sized.refusals[step.part.pipe])
        elif step.section:
            role = roles.get(step) or (Role.MAIN if step in collecting else Role.BRANCH)
            section = sections.get(step, step.section)
            flow, slope = context.flows[section].flow_l_s, drawn_slope(step.part)
            sized.drains[step] = Drain(step, section, step.part, role, flow, slope, floors.get(step, 0.0))


def _choose_sizes(tree: Tree, sized: SizedDrains, context: Context) -> None:
    stack_at = {stack.steps[0]: stack for stack in context.network.risers[tree]}
    venting = venting_of(tree, context)
    fed_dn: dict[Step | None, float] = defaultdict(float)
    for step in reversed(tree.steps):
        if step.section is None:
            continue
        dn = fed_dn[step] = max(fed_dn[step], context.flows[step.section].least_dn)
        if drain := sized.drains.get(step):
            if stack := stack_at.get(step):
                _size_stack(stack, venting[stack], dn, fed_dn, sized, context)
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
            state = open_flow(drain.flow_l_s, size, max(plain_slope(drain, size, context), drawn))
            if state and state.filling <= MOST_FILLING:
                return size
    return None


def _angle_deg(branch: Step, stack: Riser, rating: StackRating, context: Context) -> float:
    angle = context.design.branch_angle_deg or branch_angle_deg(branch, stack, context.network)
    if angle is None:
        context.notes.assume("sewer.branch_angle_deg", WORST_ANGLE_DEG, "assume.branch-angle")
    return table_angle_deg(rating, WORST_ANGLE_DEG if angle is None else angle)


def _size_stack(
    stack: Riser,
    venting: Venting,
    least_dn: float,
    fed_dn: dict[Step | None, float],
    sized: SizedDrains,
    context: Context,
) -> None:
    """A stack has one size from its foot to the roof (17.20)."""
    rating, foot, branches = sized.rating, sized.drains[stack.steps[0]], branches_of(stack)
    angles = tuple(_angle_deg(branch, stack, rating, context) for branch in branches)
    inflows = {Inflow(round(fed_dn[branch]), angle) for branch, angle in zip(branches, angles, strict=True)}
    inflows = inflows or {Inflow(round(least_dn), rating.angles_deg[-1])}
    drawn = StackShape(venting, working_height_m(stack), tuple(inflows))
    series = context.stock[foot.run.pipe].series
    sizes = [one for one in offered_sizes(series) if least_dn <= one.dn <= rating.largest_dn]
    # An unvented stack that no table holds is better taken through the roof than widened without end.
    tried = [(drawn, one) for one in sizes if venting is Venting.VENTED or one.dn <= _WIDEST_UNVENTED_DN]
    own = SizedStack(venting, drawn, angles, None, Capacity(None, max(drawn.branches), "stack"))
    for shape, size in (*tried, *((replace(drawn, venting=Venting.VENTED), one) for one in sizes)):
        capacity = rating.capacity(size, shape)
        if capacity.l_s is not None and foot.flow_l_s <= capacity.l_s:
            vacuum = rating.vacuum_mm(size, shape, capacity.limiting, foot.flow_l_s)
            own = SizedStack(venting, shape, angles, size, capacity, vacuum)
            break
    sized.stacks[stack] = own
    if own.shape.venting is not venting:
        context.notes.assume("sewer", None, "assume.vent-needed")
    dn = own.size.dn if own.size else max(least_dn, rating.largest_dn)
    for run in stack.runs:
        if own.size is None:
            sized.refusals[run.pipe] = say("unsized.stack", flow=foot.flow_l_s)
        size_of_run = next((one for one in offered_sizes(context.stock[run.pipe].series) if one.dn >= dn), None)
        _keep_larger(run.pipe, size_of_run, foot.flow_l_s, sized, context)


def _size_vents(sized: SizedDrains, context: Context) -> None:
    vents = vent_pipes(context.network, list(sized.stacks))
    dns = {stack: own.size.dn if own.size else sized.rating.largest_dn for stack, own in sized.stacks.items()}
    wet = {drain.run.pipe for drain in sized.drains.values()}
    for pipe, own in size_vents(vents, dns, context):
        sized.vents[pipe] = own
        for stack in own.vent.stacks:
            sized.vents_of[stack].append(own)
        if pipe in wet:
            _keep_larger(pipe, own.size, 0.0, sized, context)
            continue
        drawn = context.stock[pipe].modelled
        refusal = None if own.vent.is_vent_stack else sized.refusals.get(own.vent.stacks[0].runs[0].pipe)
        required = bare_state(own.size) if own.size and not refusal else None
        reason = None if required else refusal or say("unsized.overrun", flow=0.0)
        sized.pipes[pipe] = PipeOutcome(None, Role.VENT, bare_state(drawn) if drawn else None, required, reason)


def bare_state(size: Size) -> PipeState:
    return PipeState(size.dn, size.label, size.series.id, size.bore_mm)


def flowing_state(size: Size, flow_l_s: float, slope: float | None) -> PipeState:
    state = open_flow(flow_l_s, size, slope) if slope else None
    velocity, filling = (state.velocity_m_s, state.filling) if state else (None, None)
    return PipeState(size.dn, size.label, size.series.id, size.bore_mm, velocity, slope=slope, filling=filling)


def plain_slope(drain: Drain, size: Size, context: Context) -> float:
    """The one that it needs where formula (33) does not apply."""
    return (slow_slope if drain.role in (Role.MAIN, Role.OUTLET) else fixed_slope)(context.edition, size)


def required_slope(drain: Drain, size: Size, context: Context) -> float:
    cleansing = None if drain.role is Role.BRANCH else cleansing_slope(context.edition, size, drain.flow_l_s)
    return max(cleansing or plain_slope(drain, size, context), drain.least_slope)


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
    modelled = flowing_state(drawn_size, flow, drawn) if drawn_size else None
    if pipe in sized.refusals or size is None:
        reason = sized.refusals.get(pipe) or say("unsized.loop")
        return PipeOutcome(busiest.section, busiest.role, modelled, None, reason)
    if lying and size.series.is_smooth:
        context.notes.assume("materials.sewer", size.series.id, "assume.drain-roughness")
    slope = max((required_slope(drain, size, context) for drain in lying), default=None)
    return PipeOutcome(busiest.section, busiest.role, modelled, flowing_state(size, flow, slope))
