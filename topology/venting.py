"""The dry pipes above the stacks, and which stacks breathe through each."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ifcplumb.topology.geometry import Point
from ifcplumb.topology.kinds import System
from ifcplumb.topology.model import Device, Element, Pipe
from ifcplumb.topology.network import Network
from ifcplumb.topology.risers import Riser

_SEWERS = (System.WASTE, System.VENT)
_BESIDE_M = 1.0  # how far from a stack its vent stack may stand
_STOREY_M = 2.0


@dataclass(slots=True)
class VentPipe:
    """`inner_end` is the one towards the stacks."""

    stacks: list[Riser] = field(default_factory=list)
    is_collecting: bool = False  # it leads from a stack to a vent that others share
    is_vent_stack: bool = False  # it stands beside a stack, and is joined to it lower down (17.21)
    inner_end: Point | None = None


def vent_pipes(network: Network, stacks: Sequence[Riser]) -> dict[Pipe, VentPipe]:
    """Vents of single branches, which the code does not know, are left out."""
    wet = {pipe for pipe, steps in network.steps_of.items() if any(step.section for step in steps)}
    stack_of: dict[Element, Riser] = {run.pipe: stack for stack in stacks for run in stack.runs if run.pipe in wet}
    found: dict[Pipe, VentPipe] = defaultdict(VentPipe)
    seen: set[Element] = set()
    for start in network.building.pipes:
        if start not in wet and start not in seen and start.path and network.system_of(start) in _SEWERS:
            reached = _reach(start, network, wet)
            seen.update(one for one in reached if one not in wet)
            _describe(reached, stack_of, wet, network, found)
    return dict(found)


def _reach(start: Element, network: Network, wet: set[Element]) -> dict[Element, Element | None]:
    """Each element with the one before it, as far as the pipes that carry sewage."""
    before: dict[Element, Element | None] = {start: None}
    waiting = [start]
    for element in waiting:
        for other in network.neighbours.get(element, ()):
            if other not in before and isinstance(other, Pipe | Device):
                before[other] = element
                waiting += [other] if other not in wet or isinstance(other, Device) else []
    return before


def _top_m(element: Element) -> float:
    return max(point[2] for point in element.path) if isinstance(element, Pipe) and element.path else -math.inf


def _describe(
    reached: dict[Element, Element | None],
    stack_of: dict[Element, Riser],
    wet: set[Element],
    network: Network,
    found: dict[Pipe, VentPipe],
) -> None:
    met: dict[Riser, list[Element]] = defaultdict(list)
    for element in reached:
        if element in stack_of:
            met[stack_of[element]].append(element)
    tops = {stack: top for stack, own in met.items() if (top := max(own, key=_top_m)) is _last_wet(stack, wet)}
    outwards = _reach(max(reached, key=_top_m), network, wet) if met else {}
    on_way: set[Pipe] = set()
    for stack, top in tops.items():
        inner = top.position
        for element in _way(top, outwards):
            if isinstance(element, Pipe) and element.path:
                ends = sorted((element.path[0], element.path[-1]), key=lambda end: math.dist(end, inner or end))
                inner = max(ends, key=lambda end: end[2]) if element is top else ends[1]
                if element not in wet or element is not top or outwards.get(top) is None:
                    on_way.add(element)
                    own = found[element]
                    own.stacks.append(stack)
                    own.inner_end = ends[0]
                    own.is_collecting = len(tops) > 1
    rest = [one for one in reached if isinstance(one, Pipe) and one not in wet and one not in on_way and one.path]
    for stack in met:
        beside = [pipe for pipe in rest if all(math.dist(at[:2], stack.foot[:2]) <= _BESIDE_M for at in pipe.path)]
        if sum(abs(pipe.path[0][2] - pipe.path[-1][2]) for pipe in beside) >= _STOREY_M:
            found.update((pipe, VentPipe([stack], is_vent_stack=True)) for pipe in beside)


def _last_wet(stack: Riser, wet: set[Element]) -> Pipe:
    return next(run.pipe for run in reversed(stack.runs) if run.pipe in wet)


def _way(start: Element, before: dict[Element, Element | None]) -> Iterator[Element]:
    element: Element | None = start
    while element is not None:
        yield element
        element = before.get(element)
