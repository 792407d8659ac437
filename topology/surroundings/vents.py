"""Finds where the vents end."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ifcplumb.topology.geometry import Point
from ifcplumb.topology.joining.ends import End
from ifcplumb.topology.kinds import DeviceKind, System
from ifcplumb.topology.model import Device, Element, Pipe
from ifcplumb.topology.network import Network
from ifcplumb.topology.risers import Riser
from ifcplumb.topology.tree import Run

_LEAST_RISE_M = 0.05
_LONE_VENT_M = 1.5
_SLAB_GAP_M = 0.6


@dataclass(frozen=True, slots=True)
class Vent:
    pipe: Pipe
    top: Point
    foot_m: float  # where it leaves the drains
    stack: Riser | None
    closer: Device | None = None  # a cap, a cleanout or an air valve

    @property
    def is_closed(self) -> bool:
        return self.closer is not None


def find_vents(network: Network, stacks: Sequence[Riser]) -> Iterator[Vent]:
    """One for each end: stacks may share a vent, and a vent may have no stack."""
    seen: set[Element] = set()
    sewers = (System.WASTE, System.VENT)
    dry = [
        pipe
        for pipe in network.building.pipes
        if network.system_of(pipe) in sewers and pipe.path and _is_dry(pipe, network)
    ]
    ends = [end for pipe in dry for end in network.joining.ends[pipe] if not end.is_joined]
    open_below = [end for end in ends if end.outward and end.outward[2] < -0.7]
    for stack in stacks:
        wet = [step.part for step in stack.steps if step.section and isinstance(step.part, Run)][-1]
        if wet.pipe not in seen and (
            vent := _vent(Vent(wet.pipe, wet.path[-1], wet.path[-1][2], stack), open_below, seen, network)
        ):
            yield vent
    for pipe in dry:
        low, high = sorted((pipe.path[0], pipe.path[-1]), key=lambda point: point[2])
        if pipe not in seen and high[2] - low[2] >= _LONE_VENT_M / 3:
            vent = _vent(Vent(pipe, high, low[2], None), open_below, seen, network)
            if vent and vent.top[2] - low[2] >= _LONE_VENT_M and not _has_joint_at_top(vent, network):
                yield vent


def _vent(start: Vent, open_below: Sequence[End], seen: set[Element], network: Network) -> Vent | None:
    """Follows it up, also across a gap that was left at a slab."""
    waiting, own, top, pipe = list[Element]([start.pipe]), set[Element](), start.top, start.pipe
    while waiting:
        element = waiting.pop()
        own.add(element)
        if isinstance(element, Pipe) and (highest := max(element.path, key=lambda point: point[2]))[2] > top[2] + 1e-6:
            top, pipe = highest, element
        waiting += [
            one
            for one in network.neighbours.get(element, ())
            if one not in own and _leads_up(one, start.foot_m, network)
        ]
        waiting = waiting or [end.element for end in open_below if end.element not in own and _is_just_above(end, top)]
    is_shared = any(isinstance(one, Pipe) for one in own & seen)
    seen |= own
    if is_shared or top[2] < start.foot_m + _LEAST_RISE_M:
        return None
    on_top = [
        one
        for one in network.neighbours.get(pipe, ())
        if isinstance(one, Device) and one.position and one.position[2] > top[2] - 0.1
    ]
    closers = (DeviceKind.CAP, DeviceKind.CLEANOUT, DeviceKind.VALVE, DeviceKind.CHECK_VALVE)
    cowl_m = max((box.top for one in on_top if one.kind is DeviceKind.CAP for box in one.boxes), default=top[2])
    return replace(
        start,
        pipe=pipe,
        top=(*top[:2], max(top[2], cowl_m)),
        closer=next((one for one in on_top if one.kind in closers), None),
    )


def _is_just_above(end: End, top: Point) -> bool:
    return (
        end.position is not None
        and math.dist(end.position[:2], top[:2]) < 0.05
        and 0 <= end.position[2] - top[2] <= _SLAB_GAP_M
    )


def _leads_up(element: Element, foot_m: float, network: Network) -> bool:
    if isinstance(element, Pipe):
        return _is_dry(element, network) and any(point[2] > foot_m - _LEAST_RISE_M for point in element.path)
    return isinstance(element, Device) and (element.position or (0, 0, math.inf))[2] > foot_m - 0.2


def _is_dry(pipe: Pipe, network: Network) -> bool:
    """At least in part."""
    steps = network.steps_of.get(pipe)
    return not steps or any(step.section is None for step in steps)


def _has_joint_at_top(vent: Vent, network: Network) -> bool:
    """As a vent that leads back into a stack has."""
    ends = network.joining.ends[vent.pipe]
    return not vent.is_closed and any(end.is_joined and end.position == vent.top for end in ends)
