"""Parts the circulation pipes from the hot water that they return, and follows them back to its source."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import networkx as nx

from ifcplumb.topology.graph import Node, PipeGraph, edge_length, element_of, position_of
from ifcplumb.topology.kinds import DeviceKind, System
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Device, Element, Pipe
from ifcplumb.topology.rooting import cheapest_spanning, cut_edges, grow, leading_to_taps, spanning
from ifcplumb.topology.tree import Ring, RingKind, Root, RootKind, Step, Tap, Tree

_HEATERS = (DeviceKind.HEATER, DeviceKind.TANK)
_ONE_WAY = (DeviceKind.PUMP, DeviceKind.CHECK_VALVE)
_DESCENT_M = 2.0
_AT_SOURCE_M = 3.5  # in height: a return ends on the storey where the hot water starts


@dataclass(frozen=True, slots=True, eq=False)
class Return:
    """Circulation pipes seen from where they end. `joins` leads from a step of `supply` to the one that drains it."""

    supply: Tree
    tree: Tree
    joins: dict[Step, Step]


def part_returns(water: PipeGraph) -> PipeGraph:
    """Takes the circulation pipes out of `water`. The nodes that they were joined to are then in both graphs."""
    returns = PipeGraph(water.systems)
    if System.CIRCULATION not in water.systems.values():
        return returns
    graph, own = water.graph, [node for node in water.graph if _system(water, node) is System.CIRCULATION]
    # A fitting in a hot pipe stays in it, whatever its label.
    move(water, returns, [node for node in own if not _is_in_supply(water, node, list(graph[node]))])
    return returns


def _system(graph: PipeGraph, node: Node) -> System | None:
    return None if isinstance(node, Tap) else graph.systems.get(element_of(node))


def _is_in_supply(graph: PipeGraph, node: Node, neighbours: list[Node]) -> bool:
    return isinstance(node, Device) and sum(_system(graph, other) is System.HOT for other in neighbours) > 1


def move(water: PipeGraph, returns: PipeGraph, nodes: Sequence[Node]) -> None:
    leaving = set(nodes)
    for node in nodes:
        for other in water.graph[node]:
            if not isinstance(other, Tap):
                returns.graph.add_edge(node, other)
            if other not in leaving:
                water.continued.add(other)
    water.graph.remove_nodes_from(nodes)
    water.forget_neighbours()


def unlabelled_returns(graph: PipeGraph, nodes: Sequence[Node], source: Node) -> list[Node]:
    """Hot pipes that serve no fixture and lead from a riser or a main back to the source: taken for a ring of supply,
    they would share its flow."""
    parents = spanning(graph, source)
    if not any(graph.system_at(a) is System.HOT for a, _ in cut_edges(graph, parents)):
        return []
    barred = {frozenset(edge) for node in nodes if _is_one_of(node, _HEATERS) for edge in _into_heater(graph, node)}
    level = (position_of(source) or (0.0, 0.0, 0.0))[2]

    def cost(near: Node, far: Node) -> float:
        return 1e6 if frozenset((near, far)) in barred else supply_cost(near, far, level)

    loaded = leading_to_taps(cheapest_spanning(graph, [source], cost))
    idle = graph.graph.subgraph(node for node in nodes if node not in loaded and graph.system_at(node) is System.HOT)
    found: set[Node] = set()
    for link in nx.connected_components(idle):
        edges = [(node, other) for node in link for other in graph.graph[node] if other in loaded]
        if len(edges) > 1 and (any(frozenset(edge) in barred for edge in edges) or _leads_back(link, edges, level)):
            found |= link
    return [node for node in nodes if node in found]


def supply_cost(near: Node, far: Node, level_m: float) -> float:
    """Of the ways round a ring, the mains at the level where it is fed come before the jumpers far above or below."""
    length, a, b = edge_length(near, far), position_of(near), position_of(far)
    is_jumper = a is not None and b is not None and abs(a[2] - b[2]) < length / 2 and abs(a[2] - level_m) > 4.0
    return length * (10.0 if is_jumper else 1.0)


def _is_one_of(node: Node, kinds: Sequence[DeviceKind]) -> bool:
    return isinstance(node, Device) and node.kind in kinds


def _into_heater(graph: PipeGraph, heater: Node) -> Iterator[tuple[Node, Node]]:
    """Of two hot pipes at a heater that meet again, the one with the pump, or else the thinner."""
    starts = [node for node in graph.graph[heater] if graph.system_at(node) is System.HOT]
    if len(starts) == 2 and nx.has_path(nx.restricted_view(graph.graph, [heater], []), *starts):
        lines = [list(_line(graph, heater, start)) for start in starts]
        if lines[0][-1] == lines[1][-1] and any(_is_one_of(node, _HEATERS) for node in lines[0]):
            return
        bores = [max((own.diameters.rough for own in _pipes(line[:-1])), default=0.0) for line in lines]
        ranks = [(not any(_is_one_of(one, _ONE_WAY) for one in line), b) for line, b in zip(lines, bores, strict=True)]
        if ranks[0] != ranks[1]:
            yield heater, starts[ranks.index(min(ranks))]


def _line(graph: PipeGraph, before: Node, node: Node) -> Iterator[Node]:
    """As far as the next junction."""
    first = before
    yield node
    while graph.graph.degree[node] == 2 and node != first:
        before, node = node, next(other for other in graph.graph[node] if other != before)
        yield node


def _pipes(nodes: Sequence[Node]) -> list[Pipe]:
    return [own for node in nodes if isinstance(own := element_of(node), Pipe)]


def _leads_back(link: set[Node], edges: list[tuple[Node, Node]], level_m: float) -> bool:
    """It leaves a riser far from the source's level, and comes down to that level."""
    own = [abs(place[2] - level_m) for node in link if (place := position_of(node))]
    joined = [abs(place[2] - level_m) for _, other in edges if (place := position_of(other))]
    is_pumped = any(_is_one_of(node, _ONE_WAY) for node in link)
    far = sorted(joined)[1 if is_pumped else 0 :]
    return bool(own and far) and min(own) < min(_AT_SOURCE_M, min(far) - _DESCENT_M)


def return_trees(graph: PipeGraph, supplies: Sequence[Tree]) -> tuple[list[Return], set[Element]]:
    """Those that lead from hot pipes back to their source, and the elements of those that stop short of it."""
    found: list[Return] = []
    loose: set[Element] = set()
    owners = {node: tree for tree in supplies for node in tree.marks}
    for nodes in graph.components():
        joined = [node for node in nodes if node in owners]
        if not joined:
            continue
        supply = owners[joined[0]]
        joined = [node for node in joined if owners[node] is supply]
        end = _end(graph, nodes, joined, supply)
        if end is None:
            loose.update(element_of(node) for node in nodes if node not in owners)
            continue
        root = Root(RootKind.OPEN_END, element_of(end), position_of(end), say("root.only"))
        parents = cheapest_spanning(graph, [end], edge_length)
        rings = dict.fromkeys(nodes, Ring(RingKind.LOOP)) if cut_edges(graph, parents) else {}
        (tree,) = grow(graph, parents, {end: root}, System.CIRCULATION, rings, marked=joined)
        joins = {supply.marks[node]: tree.marks[node] for node in joined if node != end}
        found += [Return(supply, tree, joins)] if joins else []
    return found, loose


def _end(graph: PipeGraph, nodes: list[Node], joined: list[Node], supply: Tree) -> Node | None:
    if heater := next((node for node in joined if _is_one_of(node, _HEATERS)), None):
        return heater
    first = next(
        (run.path[0] for one in supply.sections if one.system is System.HOT for run in one.runs if run.path), None
    )
    source = first or supply.root.position
    if source is None:
        return None
    ends = [node for node in nodes if graph.graph.degree[node] == 1 and node not in joined]
    ends += [node for node in joined if len(joined) > 1 and _is_before_branches(supply.marks[node])]
    places = {
        node: place for node in ends if (place := position_of(node)) and abs(place[2] - source[2]) <= _AT_SOURCE_M
    }
    return min(places, key=lambda node: round(math.dist(places[node], source), 3), default=None)


def _is_before_branches(step: Step) -> bool:
    section = step.section
    return section is not None and (section.parent is None or section.parent.system is not System.HOT)
