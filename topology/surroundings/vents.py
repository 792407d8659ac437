"""Finds where the vents end, and the roof at each."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ifcplumb.topology.geometry import Point
from ifcplumb.topology.kinds import DeviceKind, PartKind, RoomKind, System
from ifcplumb.topology.model import Device, Element, Pipe
from ifcplumb.topology.network import Network
from ifcplumb.topology.risers import Riser
from ifcplumb.topology.surroundings.fabric import Fabric, Layer
from ifcplumb.topology.surroundings.rooms import Rooms
from ifcplumb.topology.tree import Run

STEEPEST_FLAT_ROOF = 0.1  # the code does not say where a flat roof ends; its falls to the drains are well below this
_LEAST_RISE_M = 0.05
_LONE_VENT_M = 1.5
_ROUND_A_HOLE_M = (0.2, 0.5, 1.0)
_ROOF_ABOVE_DRAIN_M = 1.0
_ABOVE_BARE_SLAB_M = 1.5  # a vent that stands higher over a slab which is not called a roof may be in an attic


@dataclass(frozen=True, slots=True)
class Vent:
    pipe: Pipe
    top: Point
    foot_m: float  # where it leaves the drains
    stack: Riser | None
    is_closed: bool  # by a cap or an air valve


@dataclass(frozen=True, slots=True)
class Roof:
    layer: Layer
    is_in_use: bool


def find_vents(network: Network, stacks: Sequence[Riser]) -> Iterator[Vent]:
    """One for each end: stacks may share a vent, and a vent may have no stack."""
    seen: set[Element] = set()
    for stack in stacks:
        wet = [step.part for step in stack.steps if step.section and isinstance(step.part, Run)]
        if wet[-1].pipe not in seen and (vent := _vent(wet[-1].pipe, wet[-1].path[-1][2], stack, seen, network)):
            yield vent
    for pipe in network.building.pipes:
        if network.system_of(pipe) in (System.WASTE, System.VENT) and pipe.path and pipe not in seen:
            low, high = sorted((pipe.path[0][2], pipe.path[-1][2]))
            if high - low >= _LONE_VENT_M / 3 and _is_dry(pipe, network):
                vent = _vent(pipe, low, None, seen, network)
                if vent and vent.top[2] - low >= _LONE_VENT_M and not _has_joint_at_top(vent, network):
                    yield vent


def _vent(first: Pipe, foot_m: float, stack: Riser | None, seen: set[Element], network: Network) -> Vent | None:
    pipes, waiting, is_shared = [first], list[Element]([first]), False
    own = {*waiting}
    while waiting:
        for other in network.neighbours.get(waiting.pop(), ()):
            if other not in own and _leads_up(other, foot_m, network):
                own.add(other)
                waiting.append(other)
                is_shared |= isinstance(other, Pipe) and other in seen
                pipes += [other] if isinstance(other, Pipe) else []
    seen |= own
    top, pipe = max(((point, pipe) for pipe in pipes for point in pipe.path), key=lambda pair: round(pair[0][2], 4))
    if is_shared or top[2] < foot_m + _LEAST_RISE_M:
        return None
    closers = (DeviceKind.CAP, DeviceKind.CLEANOUT, DeviceKind.VALVE, DeviceKind.CHECK_VALVE)
    is_closed = any(
        isinstance(one, Device) and one.kind in closers and one.position and one.position[2] > top[2] - 0.1
        for one in network.neighbours.get(pipe, ())
    )
    return Vent(pipe, top, foot_m, stack, is_closed)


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


def roof_at(point: Point, floor_m: float, fabric: Fabric, rooms: Rooms) -> Roof | None:
    """None if the highest cover there may as well be a floor."""
    layer = highest_cover(point, floor_m + _ROOF_ABOVE_DRAIN_M, fabric)
    if layer is None:
        return None
    (above,) = rooms.at([(point[0], point[1], layer.high_m + 0.5)])
    is_terrace = layer.part.kind is PartKind.TERRACE or (above is not None and above.kind is RoomKind.BALCONY)
    is_bare_slab = layer.part.kind is PartKind.SLAB and not is_terrace and layer.pitch <= STEEPEST_FLAT_ROOF
    if is_bare_slab and (above or point[2] > layer.high_m + _ABOVE_BARE_SLAB_M):
        return None
    return Roof(layer, is_terrace)


def highest_cover(point: Point, above_m: float, fabric: Fabric) -> Layer | None:
    """At a point, or round the hole that is left there for the pipes."""
    found = []
    for reach in (0.0, *_ROUND_A_HOLE_M):
        angles = np.arange(8 if reach else 1) * math.tau / 8
        points = np.array(point) + reach * np.stack([np.cos(angles), np.sin(angles), 0 * angles], axis=1)
        tops = {i: own[-1] for i, own in fabric.layers(points).items() if own[-1].high_m > above_m}
        layer = _at_centre(tops, len(points))
        if layer and layer.part.kind is not PartKind.SLAB:
            return layer
        found += [layer] if layer else []
    return max(found, key=lambda layer: round(layer.high_m, 2), default=None)


def _at_centre(tops: dict[int, Layer], count: int) -> Layer | None:
    """A cover goes on over a hole if it lies on opposite sides of it; on a slope its level there is their mean."""
    pairs = [(layer, tops[j]) for i, layer in tops.items() if (j := (i + count // 2) % count) in tops]
    spans = [
        Layer(one.part, one.low_m, (one.high_m + other.high_m) / 2, one.pitch)
        for one, other in pairs
        if abs(one.pitch - other.pitch) < 0.01 and abs(one.high_m - other.high_m) <= 2 * one.pitch + 0.01
    ]
    return max(spans, key=lambda layer: round(layer.high_m, 4), default=None)
