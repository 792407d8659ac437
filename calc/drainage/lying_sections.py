"""Gives the branches, mains and outlets their own flows, where the edition's flow falls off along a lying drain."""

import math
from itertools import groupby, pairwise

from ifcplumb.calc.context import Context
from ifcplumb.topology.tree import Run, Section, Step, Tree


def lying_sections(tree: Tree, lying: set[Step], collecting: set[Step], context: Context) -> dict[Step, Section]:
    """A section that has other pipes too, such as the foot of a stack, gets one more for each of its lying parts."""
    found: dict[Step, Section] = {}
    for section in dict.fromkeys(step.section for step in tree.steps if step in lying and step.section):
        runs = [step for step in section.steps if isinstance(step.part, Run)]
        parts = [list(steps) for is_lying, steps in groupby(runs, lying.__contains__) if is_lying]
        whole = context.flows[section]
        for number, steps in enumerate(parts):
            own = section if len(steps) == len(runs) else Section(section.parent, section.system, steps)
            flow = context.section_flows.lying(whole, _length_m(own.runs), context.notes, steps[0] not in collecting)
            if flow is not whole:
                context.flows[own] = flow
                context.section_ids.setdefault(own, context.section_ids[section] + f"/{number + 1}")
                found |= dict.fromkeys(steps, own)
    return found


def _length_m(runs: list[Run]) -> float:
    """Through the fittings too."""
    gaps = (math.dist(a.path[-1], b.path[0]) for a, b in pairwise(runs) if a.path and b.path)
    return round(sum(run.length_m or 0.0 for run in runs) + sum(gaps), 3)
