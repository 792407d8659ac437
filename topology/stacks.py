"""What the shape of a sewer stack tells: its branches' angles, its working height and its offsets."""

import math
import re
from itertools import pairwise

from ifcplumb.topology.geometry import direction
from ifcplumb.topology.model import Device, Element
from ifcplumb.topology.network import Network
from ifcplumb.topology.risers import Riser, next_runs
from ifcplumb.topology.tree import Run, Step

PLUMB = 0.1  # a leg that leans less is drawn carelessly, not offset
LEAST_OFFSET_M = 0.05
_ANGLE_IN_NAME = re.compile(r"(?<![\d.,])(\d\d)(?:[.,]\d+)?\s*(?:°|º|град|deg|grad)", re.IGNORECASE)
_AT_JUNCTION_M = 0.6


def branches_of(stack: Riser) -> list[Step]:
    own = set(stack.steps)
    return [child for step in stack.steps for child in next_runs(step) if child.section and child not in own]


def branch_angle_deg(branch: Step, stack: Riser, network: Network) -> float | None:
    """From the upright. Where bends lie between the pipe and the tee, only the tee's name can tell it."""
    run = branch.part
    if not isinstance(run, Run) or not run.path:
        return None
    pipes = {own.pipe for own in stack.runs}

    def is_on_stack(element: Element) -> bool:
        return element in pipes or (
            isinstance(element, Device) and not pipes.isdisjoint(network.neighbours.get(element, ()))
        )

    met = [run.pipe, *network.neighbours.get(run.pipe, ())]
    if any(map(is_on_stack, met)):
        return math.degrees(math.acos(max(direction(*run.path[:2])[2], 0.0)))
    for element in met:
        if isinstance(element, Device) and math.dist(element.position or run.path[0], run.path[0]) < _AT_JUNCTION_M:
            if is_on_stack(element):
                named = _ANGLE_IN_NAME.search(element.name)
                return float(named[1]) if named else None
            met += [one for one in network.neighbours.get(element, ()) if one not in met]
    return None


def working_height_m(stack: Riser) -> float:
    """From the highest branch down to the foot."""
    wet = [step.part for step in stack.steps if step.section and isinstance(step.part, Run)]
    return max(point[2] for run in wet for point in run.path) - stack.foot[2]


def offset_levels_m(stack: Riser) -> list[float]:
    """Where the part that carries sewage is upright again after each step aside."""
    legs = [
        (a, b)
        for step in stack.steps
        if step.section and isinstance(step.part, Run)
        for a, b in pairwise(step.part.path)
        if math.dist(a[:2], b[:2]) < PLUMB * (b[2] - a[2])
    ]
    return [
        above[2]
        for (_, below), (above, _) in pairwise(legs)
        if math.dist(below[:2], above[:2]) >= LEAST_OFFSET_M - 1e-4
    ]
