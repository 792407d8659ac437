"""The joined elements as a networkx graph: a node is a place, an edge is a length of pipe or a joint."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import networkx as nx

from ifcplumb.topology.fire_valves import fire_valves, is_cabinet
from ifcplumb.topology.geometry import Point, legs, point_at
from ifcplumb.topology.joining.ends import End, span
from ifcplumb.topology.joining.joiner import Joining
from ifcplumb.topology.joining.ledger import separates
from ifcplumb.topology.kinds import DeviceKind, System
from ifcplumb.topology.model import Device, Element, Fixture, Pipe
from ifcplumb.topology.tree import Tap

Station = tuple[Pipe, float]
Node = Station | Device | Tap | tuple[Device, System]

WATER = (System.COLD, System.HOT, System.FIRE, System.CIRCULATION)
DRAINS = (System.WASTE, System.VENT)
_LONG_UPRIGHT_M = 1.0


@dataclass
class PipeGraph:
    """One family of systems: the waters, which heaters and combined mains join, or waste with vents."""

    systems: dict[Element, System]
    graph: nx.Graph[Node] = field(default_factory=nx.Graph)
    continued: set[Node] = field(default_factory=set)  # joined to a system outside the family
    near_misses: set[Node] = field(default_factory=set)
    inlet_ports: set[Node] = field(default_factory=set)
    submersible: set[Node] = field(default_factory=set)  # pumps whose only pipe is their pressure line

    @cached_property
    def neighbours(self) -> dict[Node, Collection[Node]]:
        """Of the finished graph, for the walks over all of it: networkx's views cost several calls for each node."""
        return dict(self.graph.adjacency())

    def forget_neighbours(self) -> None:
        self.__dict__.pop("neighbours", None)

    def system_at(self, node: Node) -> System | None:
        if isinstance(node, Tap):
            return node.system.medium
        if isinstance(node, tuple) and isinstance(node[1], System):
            return node[1]
        system = self.systems.get(element_of(node))
        return system.medium if system else None

    def components(self) -> Iterator[list[Node]]:
        """Each with its nodes in the graph's own order, which a set would lose."""
        neighbours, components = dict(self.graph.adjacency()), list[list[Node]]()
        component_of: dict[Node, list[Node]] = {}
        for node in neighbours:
            if (own := component_of.get(node)) is None:
                own = component_of[node] = []
                components.append(own)
                waiting = [node]
                while waiting:
                    for other in neighbours[waiting.pop()]:
                        if other not in component_of:
                            component_of[other] = own
                            waiting.append(other)
            own.append(node)
        return iter(components)


def element_of(node: Node) -> Element:
    if isinstance(node, Tap):
        assert isinstance(node.user, Element)
        return node.user
    return node[0] if isinstance(node, tuple) else node


def position_of(node: Node) -> Point | None:
    if not isinstance(node, tuple):
        return node.position
    element, station = node
    if isinstance(element, Pipe) and isinstance(station, float):
        return point_at(element.path, station) if element.path else None
    return element.position


def pipe_between(first: Node, second: Node) -> tuple[Pipe, float, float] | None:
    """The length of pipe that an edge stands for; None for a joint."""
    if isinstance(first, tuple) and isinstance(second, tuple) and first[0] is second[0]:
        pipe, start, end = first[0], first[1], second[1]
        if isinstance(pipe, Pipe) and isinstance(start, float) and isinstance(end, float):
            return pipe, start, end
    return None


def edge_length(first: Node, second: Node) -> float:
    piece = pipe_between(first, second)
    return abs(piece[2] - piece[1]) if piece else 0.0


def build_graph(joining: Joining, family: tuple[System, ...]) -> PipeGraph:
    systems = joining.systems
    result = PipeGraph(systems)
    # One object for each node: a dict finds the very key that it holds without comparing them.
    stations: dict[Element, dict[float, Station]] = {
        pipe: {at: (pipe, at) for at in (0.0, span(pipe), *_bends(pipe))}
        for pipe in joining.ends
        if isinstance(pipe, Pipe) and systems.get(pipe) in family
    }
    media = {system: system.medium for system in System if system.medium in family}
    hosts = _devices_on_uncut_pipes(joining)
    valves = _fire_taps(joining) if System.FIRE in family else {}

    def node_at(end: End, medium: System) -> Node | None:
        element = end.element
        if isinstance(element, Pipe):
            if (own := stations.get(element)) is None:
                return None
            if end.station in own:
                return own[end.station]
            # Joints a hair apart are one place.
            known = next((one for one in own if abs(one - end.station) < 1e-3), end.station)
            return own.setdefault(known, (element, known))
        if isinstance(element, Fixture):
            return Tap(element, medium, end.position or element.position, element.guid)
        assert isinstance(element, Device)
        if element in valves:
            return valves[element]
        return (element, medium) if element.kind is DeviceKind.MIXING_VALVE else element

    joints: list[tuple[Node, Node]] = []
    returns: list[tuple[Node, Node]] = []  # made last, so that no hot pipe is joined to the next through one
    set_into: dict[Node, Node] = {}
    for joint in joining.joints:
        first, second = joint.first, joint.second
        system = systems.get(first.element) or systems.get(second.element)
        if system is None or (medium := media.get(system)) is None:
            continue
        if separates(first.element):
            first, second = second, first
        a = node_at(first, medium)
        b = node_at(second, medium) if a is not None or not isinstance(second.element, Fixture) else None
        if (
            isinstance(b, Tap)
            and isinstance(b.user, Fixture)
            and first.position
            and not (second.port and second.position)
        ):
            b = Tap(b.user, b.system, first.position, b.guid)
        if a is None or b is None:
            result.continued.update(node for node in (a, b) if node is not None)
        elif first.element in hosts or second.element in hosts:
            set_into.update([(b, a) if first.element in hosts else (a, b)])
        elif first.element not in valves or second.element not in valves:
            is_return = System.CIRCULATION in (systems.get(first.element), systems.get(second.element))
            (returns if is_return else joints).append((a, b))
    graph = result.graph
    for own in stations.values():
        for start, end in pairwise(sorted(own)):
            graph.add_edge(own[start], own[end])
    # Three ends at one point are a tee, not a ring of three joints.
    leaders: dict[Node, Node] = {}
    for a, b in (*joints, *returns):
        one, other = _leader(leaders, a), _leader(leaders, b)
        if one != other:
            leaders[other] = one
            graph.add_edge(a, b)
    for station, device in set_into.items():
        _set_into_pipe(graph, station, device)
    result.near_misses = {
        (end.element, end.station) if isinstance(end.element, Pipe) else end.element
        for miss in joining.near_misses
        for end in (miss.first, miss.second)
        if isinstance(end.element, Pipe | Device)
    }
    result.inlet_ports = {
        own[end.station]
        for pipe, own in stations.items()
        for end in joining.ends[pipe]
        if end.port and end.port.is_inlet
    }
    return result


def _fire_taps(joining: Joining) -> dict[Element, Tap]:
    """A valve is where its pipe meets it, if it is drawn as a whole cabinet."""
    taps: dict[Element, Tap] = {}
    for valve in fire_valves(joining.partners, joining):
        joint = next((end.position for end in joining.partners[valve] if end.position), None)
        place = (joint if is_cabinet(valve) else valve.position) or joint or valve.position
        taps[valve] = Tap(valve, System.FIRE, place, valve.guid)
    return taps


def _leader(leaders: dict[Node, Node], node: Node) -> Node:
    while (above := leaders.get(node)) is not None:
        leaders[node] = leaders.get(above, above)  # shortens the way for the next time
        node = above
    return node


def _bends(pipe: Pipe) -> Iterator[float]:
    """One element may be a stack and its outlet: it is cut where a long upright leg ends."""
    if len(pipe.path) > 2:
        for station, a, b in legs(pipe.path):
            length = math.dist(a, b)
            if length >= _LONG_UPRIGHT_M and abs(a[2] - b[2]) > 0.9 * length:
                yield from (one for one in (station, station + length) if 0.01 < one < span(pipe) - 0.01)


def _devices_on_uncut_pipes(joining: Joining) -> set[Element]:
    kinds = (DeviceKind.METER, DeviceKind.PUMP, DeviceKind.REGULATOR)
    others = {one: joining.partners.get(one) for one in joining.ends if isinstance(one, Device) and one.kind in kinds}
    return {
        device
        for device, ends in others.items()
        if ends and len(ends) == 1 and isinstance(pipe := ends[0].element, Pipe) and 0 < ends[0].station < span(pipe)
        if not any(port.position for port in device.ports)
    }


def _set_into_pipe(graph: nx.Graph[Node], station: Node, device: Node) -> None:
    """Cuts the pipe at a device that was drawn over it, so that the water goes through the device."""
    assert isinstance(station, tuple)
    pipe, at = station
    assert isinstance(pipe, Pipe)
    assert isinstance(at, float)
    onward = next(node for node in graph[station] if (piece := pipe_between(station, node)) and piece[2] > at)
    cut = (pipe, at + 1e-9)
    graph.remove_edge(station, onward)
    graph.add_edges_from([(station, device), (device, cut), (cut, onward)])
