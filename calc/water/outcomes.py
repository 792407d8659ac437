"""Each pipe of a sized water tree, as modelled and as required."""

from dataclasses import replace

from ifcplumb.calc.context import Context, PipeOutcome
from ifcplumb.calc.drainage.drains import bare_state
from ifcplumb.calc.results import Role
from ifcplumb.calc.water.sizes import WaterSizes
from ifcplumb.topology.kinds import System
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Pipe
from ifcplumb.topology.tree import Step


def pipe_outcomes(sizes: WaterSizes, context: Context) -> dict[Pipe, PipeOutcome]:
    tree, factors = sizes.tree, sizes.node_factors()
    in_risers = {run.pipe for riser in context.network.risers[tree] for run in riser.runs}
    mains: set[Step | None] = {*(riser.steps[0].parent for riser in context.network.risers[tree]), *sizes.ring_of}
    for step in reversed(tree.steps):
        if step in mains:
            mains.add(step.parent)
    unbalanced = {
        step
        for ring in sizes.rings
        if not all(sizes.balanced(ring, in_fire).has_converged for in_fire in (False, True))
        for step in ring.loop.ends
    }
    outcomes = {}
    for pipe, size in sizes.of.items():
        steps, drawn = sizes.steps[pipe], context.stock[pipe].modelled
        sections = [section for step in reversed(steps) if (section := sizes.section(step))]
        role = Role.RISER if pipe in in_risers else Role.BRANCH if mains.isdisjoint(steps) else Role.MAIN
        if not sections:
            still = replace(bare_state(size), velocity_m_s=0.0, head_loss_m=0.0)
            outcomes[pipe] = PipeOutcome(None, Role.JUMPER, None, still, say("sized.jumper"))
            continue
        section = sections[0]
        if sections[1:]:
            section = max(
                sections, key=lambda one: (sizes.flow_l_s(one), context.flows[one].fixtures, sizes.flow_l_s(one, True))
            )
        burning = (
            [sizes.flow_l_s(one, True) for one in sections if sizes.carries_fire(one)] if sizes.fire.valves else []
        )
        in_fire = max(burning, default=None)
        if unbalanced and not unbalanced.isdisjoint(steps):
            outcomes[pipe] = PipeOutcome(None, role, None, None, say("unsized.unbalanced"))
        elif section.system is System.FIRE and in_fire is None:
            outcomes[pipe] = PipeOutcome(None, role, None, None, say("unsized.no-jets"))
        else:
            flow = in_fire if section.system is System.FIRE else None
            modelled = sizes.state(pipe, drawn, section, factors) if drawn else None
            required, reason = None, None
            if pipe in sizes.overrun:
                reason = say("unsized.overrun", flow=in_fire or sizes.flow_l_s(section))
            else:
                required = modelled if drawn == size else sizes.state(pipe, size, section, factors)
            outcomes[pipe] = PipeOutcome(section, role, modelled, required, reason, flow, in_fire)
    return outcomes
