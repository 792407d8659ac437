"""Keeps the pipes that serve a whole building from carrying less than its design flow (11.3, 12.7)."""

from dataclasses import replace

from ifcplumb.calc.codes.edition import Water
from ifcplumb.calc.context import Context
from ifcplumb.calc.flows.demand import building_demand
from ifcplumb.calc.notes import Notes


def carry_building_flows(context: Context) -> None:
    """A section with one kind of fixture takes that fixture's q0, and the building takes its consumers'.

    The meter and the booster answer for the building, so the greater holds, if the fixtures can draw it at all.
    """
    demand = building_demand(context.occupancy, context.design, context.edition, Notes())
    wholes = {Water.TOTAL: demand.total, Water.COLD: demand.cold, Water.HOT: demand.hot}
    for tree in context.network.supplies:
        for section in reversed(tree.sections):
            flow = context.flows[section]
            whole = wholes[flow.water]
            wanted = whole.second_l_s + flow.added_l_s
            can_draw = flow.fixtures * flow.q0_l_s >= whole.second_l_s
            if flow.fixtures == round(whole.n) and can_draw and flow.flow_l_s < wanted - 1e-9:
                flow = replace(flow, q0_l_s=whole.q0_l_s, np=whole.np, alpha=whole.alpha, flow_l_s=wanted)
                context.flows[section] = flow
                context.notes.assume("consumers", None, "assume.whole-flow", system=section.system)
            if section.parent and context.flows[section.parent].flow_l_s < flow.flow_l_s:
                context.flows[section.parent] = replace(context.flows[section.parent], flow_l_s=flow.flow_l_s)
