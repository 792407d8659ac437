"""Joins each submersible pump to the drains that end in its sump: a model draws no pipe between them."""

import math
from collections.abc import Iterator, Sequence

from ifcplumb.topology.graph import Node, PipeGraph, element_of, position_of
from ifcplumb.topology.hints import Boundary
from ifcplumb.topology.kinds import DeviceKind
from ifcplumb.topology.model import Device, Pipe
from ifcplumb.topology.tree import Tap

IN_SUMP_M = 3.0


def join_sumps(graph: PipeGraph, given: dict[Node, Boundary]) -> None:
    if not any(_is_lone_pump(node, graph) for node in graph.graph):
        return
    components = list(graph.components())
    sets = [[one for one in _submersible(nodes, graph) if one not in given] for nodes in components]
    ends = [_lowest_end(nodes, graph) for nodes, pumps in zip(components, sets, strict=True) if not pumps]
    graph.submersible.update(pump for pumps in sets for pump in pumps)
    sumps: dict[tuple[Node, ...], Node] = {}
    for end in (one for one in ends if one and one not in given):
        near = min(sets, key=lambda pumps: min((_apart_m(end, one) for one in pumps), default=math.inf))
        if own := tuple(one for one in near if _apart_m(end, one) <= IN_SUMP_M):
            graph.graph.add_edges_from([(end, sumps[own])] if own in sumps else [(end, one) for one in own])
            sumps.setdefault(own, end)
    graph.forget_neighbours()


def _is_lone_pump(node: Node, graph: PipeGraph) -> bool:
    return isinstance(node, Device) and node.kind is DeviceKind.PUMP and len(graph.graph[node]) == 1


def _submersible(nodes: Sequence[Node], graph: PipeGraph) -> Iterator[Node]:
    """Not a unit that drains run into and whose line is not drawn: that has a wide pipe, or no other way out."""
    taps = [_level_m(node) for node in nodes if isinstance(node, Tap)]
    has_way_out = any(_level_m(end) < min(taps, default=math.inf) for end in _ends(nodes, graph))
    widest = max(map(_bore, nodes))
    for pump in (node for node in nodes if _is_lone_pump(node, graph)):
        if not taps or (has_way_out and _bore(next(iter(graph.graph[pump]))) < widest):
            yield pump


def _ends(nodes: Sequence[Node], graph: PipeGraph) -> list[Node]:
    return [
        node
        for node in nodes
        if len(graph.graph[node]) == 1 and not isinstance(node, Tap) and not _is_lone_pump(node, graph)
    ]


def _lowest_end(nodes: Sequence[Node], graph: PipeGraph) -> Node | None:
    is_wet = any(isinstance(node, Tap) for node in nodes)
    return min(_ends(nodes, graph), key=_level_m, default=None) if is_wet else None


def _bore(node: Node) -> float:
    return element.diameters.rough if isinstance(node, tuple) and isinstance(element := element_of(node), Pipe) else 0.0


def _level_m(node: Node) -> float:
    return place[2] if (place := position_of(node)) else math.inf


def _apart_m(first: Node, second: Node) -> float:
    a, b = position_of(first), position_of(second)
    return math.dist(a, b) if a and b else math.inf
