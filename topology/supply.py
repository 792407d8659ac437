"""Finds where each water network is fed from."""

from collections.abc import Sequence
from itertools import pairwise, takewhile

import networkx as nx

from ifcplumb.topology.geometry import Point
from ifcplumb.topology.graph import Node, PipeGraph, edge_length, element_of, position_of
from ifcplumb.topology.hints import Boundary
from ifcplumb.topology.kinds import DeviceKind, System
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Device
from ifcplumb.topology.returns import supply_cost
from ifcplumb.topology.rooting import (
    OpenEnd,
    Parents,
    cheapest_spanning,
    cut_edges,
    grow,
    leading_to_taps,
    open_ends,
    ring_blocks,
    spanning,
)
from ifcplumb.topology.tree import Ring, RingKind, Root, RootKind, Step, Tap, Tree

_BELOW_TAPS_M = 0.5
_STUB_M = 0.05
_LONG_STEM_M = 2.0
_MAIN_MM = 45
_PARALLELED = (DeviceKind.METER, DeviceKind.PUMP, DeviceKind.HEATER, DeviceKind.REGULATOR)


def find_source(graph: PipeGraph, nodes: Sequence[Node], given: dict[Node, Boundary]) -> tuple[Node, Root] | None:
    """Of one component; none if it has no fixture or nothing that could feed it."""
    taps = [node for node in nodes if isinstance(node, Tap)]
    return _source(graph, nodes, taps, given) if taps else None


def supply_tree(graph: PipeGraph, nodes: Sequence[Node], node: Node, root: Root) -> Tree:
    taps = [one for one in nodes if isinstance(one, Tap)]
    parents = spanning(graph, node)
    rings: dict[Node, Ring] = {}
    has_open_ends = sum(len(graph.neighbours[one]) == 1 for one in nodes) > len(taps) + 1
    inlets = _spare_inlets(graph, node, root, taps[0]) if has_open_ends else []
    if cut_edges(graph, parents):
        parents, rings = _open_rings(graph, node, parents, inlets)
    system = graph.system_at(node) or graph.system_at(next(iter(graph.graph[node]))) or System.COLD
    if root.kind is RootKind.HEATER:
        system = System.HOT
    elif all(tap.system is System.FIRE for tap in taps):
        system = System.FIRE
    (tree,) = grow(graph, parents, {node: root}, system, rings, [*inlets, *graph.continued])
    _stand_by(tree, [tree.marks[inlet] for inlet in inlets])
    return tree


def _stand_by(tree: Tree, inlets: list[Step]) -> None:
    """Each further inlet is tied to the first in the street, and is for the whole flow too (7.4)."""
    ring = Ring(RingKind.INLET, tree.steps[0])
    for inlet in inlets:
        tree.closures.append((inlet, tree.steps[0]))
        for step in takewhile(lambda one: one.section is None, inlet.towards_root()):
            step.ring = step.ring or ring
            if step.ring.kind is RingKind.PARALLEL:
                step.ring.through = tree.steps[0]


def part_fire_system(graph: PipeGraph) -> None:
    """A fire system with an inlet of its own is separate, even with a shut jumper to the drinking water (6.11)."""
    if System.FIRE not in graph.systems.values():
        return

    def is_fire(node: Node) -> bool:
        return node.system is System.FIRE if isinstance(node, Tap) else _is_fire(graph, node)

    jumpers = []
    for nodes in graph.components():
        taps = [node for node in nodes if isinstance(node, Tap)]
        if len({is_fire(tap) for tap in taps}) == 2:
            ends = [end for end in open_ends(graph, taps[0]) if end.is_named or (end.is_metered and _is_long(end))]
            crossing = [(a, b) for a in nodes if is_fire(a) for b in graph.graph[a] if not is_fire(b)]
            if len({is_fire(end.node) for end in ends}) == 2:
                parts = nx.connected_components(nx.restricted_view(graph.graph.subgraph(nodes), [], crossing))
                fed = {end.node for end in ends}
                if all(not fed.isdisjoint(part) for part in parts if not part.isdisjoint(taps)):
                    jumpers += crossing
    graph.graph.remove_edges_from(jumpers)
    graph.continued.update(node for edge in jumpers for node in edge)
    graph.forget_neighbours()


def _is_fire(graph: PipeGraph, node: Node) -> bool:
    return not isinstance(node, Tap) and graph.systems.get(element_of(node)) is System.FIRE


def is_open_tank(graph: PipeGraph, node: Node) -> bool:
    """A tank between cold and hot pipes is a storage heater, under mains pressure."""
    is_tank = isinstance(node, Device) and node.kind is DeviceKind.TANK
    return is_tank and len({graph.system_at(other) for other in graph.graph[node]} - {None}) < 2


def _source(
    graph: PipeGraph, nodes: Sequence[Node], taps: list[Tap], given: dict[Node, Boundary]
) -> tuple[Node, Root] | None:
    for node in nodes:
        if node in given:
            kind = RootKind.TANK if is_open_tank(graph, node) else RootKind.OPEN_END
            place = _outlet_of(graph, node) if kind is RootKind.TANK else position_of(node)
            return node, Root(kind, element_of(node), place, say("root.project"), True, boundary=given[node])
    heights = [tap.position[2] for tap in taps if tap.position] or [0.0]
    ends = open_ends(graph, taps[0])
    heaters = [node for node in nodes if isinstance(node, Device) and node.kind is DeviceKind.HEATER]
    tanks = [node for node in nodes if is_open_tank(graph, node)]
    has_cold = any(graph.system_at(node) is System.COLD for node in nodes)
    if has_cold:
        ends = [end for end in ends if graph.system_at(end.node) is System.COLD]
    elif heaters:
        return heaters[0], Root(RootKind.HEATER, heaters[0], _outlet_of(graph, heaters[0]), say("root.heater"), True)

    def is_low(end: OpenEnd) -> bool:
        return end.z <= min(heights) - _BELOW_TAPS_M

    ends = [end for end in ends if end.node not in tanks]
    best = max(
        ends,
        key=lambda end: (
            not end.is_closed,
            end.is_named,
            end.stem_m > _STUB_M,
            end.is_metered + is_low(end) + _is_long(end),
            not _is_fire(graph, end.node),
            round(end.bore_mm),
            end.node not in graph.near_misses,
            end.is_metered,
            -round(end.z, 1),
            end.node in graph.inlet_ports,
            round(end.stem_m, 3),
        ),
        default=None,
    )
    if tanks:
        tank = max(tanks, key=lambda node: round((position_of(node) or (0, 0, 0))[2], 3))
        outlet = _outlet_of(graph, tank)
        is_beside_the_way = graph.graph.degree[tank] == 1 and outlet is not None and outlet[2] < min(heights)
        is_fed = best is not None and (
            best.is_named
            or best.is_metered
            or (is_low(best) and best.stem_m >= _LONG_STEM_M and not _washes_out(graph, best, tank, outlet))
            or (is_beside_the_way and best.stem_m >= _LONG_STEM_M)
        )
        if best is None or best.is_closed or not is_fed:
            return tank, Root(RootKind.TANK, element_of(tank), outlet, say("root.tank"), True)
    if best is None:
        return None
    why = "named" if best.is_named else "metered" if best.is_metered else "only" if len(ends) == 1 else "likeliest"
    return best.node, Root(
        RootKind.OPEN_END,
        element_of(best.node),
        best.position,
        say(f"root.{why}"),
        is_certain=best.is_named,
        is_metered=best.is_metered,
        is_near_miss=best.node in graph.near_misses,
        stem_m=best.stem_m,
    )


def _is_long(end: OpenEnd) -> bool:
    """An inlet comes from afar. A dirt leg is short, and the open top of a riser only goes up."""
    base = position_of(end.stem_base)
    return end.stem_m >= _LONG_STEM_M and (base is None or end.z - base[2] < 0.7 * end.stem_m)


def _spare_inlets(graph: PipeGraph, source: Node, root: Root, tap: Tap) -> list[Node]:
    """A second inlet is known by its name, or by its meter and its level, or as the twin of a first that is long."""
    if root.kind is not RootKind.OPEN_END or root.position is None:
        return []
    ends, level = open_ends(graph, tap), root.position[2]
    first = next((end for end in ends if end.node == source), None)

    def is_inlet(end: OpenEnd) -> bool:
        if end is first or end.is_closed or graph.system_at(end.node) is not graph.system_at(source):
            return False
        if end.is_named and (root.is_metered or root.is_certain):
            return True
        is_twin = first is not None and _is_long(first) and round(first.bore_mm) == round(end.bore_mm) >= _MAIN_MM
        is_like = (end.is_metered and (root.is_metered or root.is_certain)) or (is_twin and not root.is_metered)
        return is_like and _is_long(end) and abs(end.z - level) <= 1 and end.node not in graph.near_misses

    return [end.node for end in ends if end.node != source and is_inlet(end)]


def _outlet_of(graph: PipeGraph, vessel: Node) -> Point | None:
    """Where the water leaves for the fixtures: a tank that is nearly empty gives no more head than this."""
    loaded = leading_to_taps(spanning(graph, vessel))
    places = [place for node in graph.graph[vessel] if node in loaded and (place := position_of(node))]
    return min(places, key=lambda place: place[2], default=position_of(vessel))


def _washes_out(graph: PipeGraph, end: OpenEnd, tank: Node, outlet: Point | None) -> bool:
    """A pipe that leaves a tank no higher than its outlet drains it; the one that fills it enters above."""
    if end.stem_base != tank or outlet is None:
        return False
    entry = position_of(nx.shortest_path(graph.graph, tank, end.node)[1])
    return entry is None or entry[2] <= outlet[2] + 0.1


def _open_rings(graph: PipeGraph, root: Node, parents: Parents, inlets: list[Node]) -> tuple[Parents, dict[Node, Ring]]:
    """Leads the tree the shortest way round each ring, and through the meter or pump of parallel lines."""
    loaded = leading_to_taps(parents, inlets)
    rings: dict[Node, Ring] = {}
    levels: dict[Ring, float] = {}
    in_use: set[tuple[Node, Node]] = set()
    for block in ring_blocks(parents, cut_edges(graph, parents)):
        inside = set(block)
        exits = [
            node for node in block[1:] if any(other in loaded and other not in inside for other in graph.graph[node])
        ]
        line = _line_in_use(graph, block, exits[0]) if len(exits) == 1 else None
        has_rail = any(isinstance(node, Device) and node.kind is DeviceKind.TOWEL_RAIL for node in block)
        ring = Ring(RingKind.PARALLEL if line or (has_rail and len(exits) < 2) else RingKind.LOOP)
        rings |= dict.fromkeys(block, ring)
        levels[ring] = (position_of(block[0]) or (0.0, 0.0, 0.0))[2]
        in_use.update(pairwise(line or ()))

    def cost(near: Node, far: Node) -> float:
        ring = rings.get(far)
        if (near, far) in in_use:
            return 0.0
        if ring is None:
            return edge_length(near, far)
        if ring.kind is RingKind.PARALLEL:
            return edge_length(near, far) + 1.0
        # Each system is fed by its own lines, rather than through a jumper from the other.
        return supply_cost(near, far, levels[ring]) + 50.0 * (_is_fire(graph, near) != _is_fire(graph, far))

    return cheapest_spanning(graph, [root], cost), rings


def _line_in_use(graph: PipeGraph, block: list[Node], exit_: Node) -> list[Node] | None:
    inside = set(block)
    lines = nx.Graph([(a, b) for a in block for b in graph.graph[a] if b in inside])
    devices = [node for kind in _PARALLELED for node in block if isinstance(node, Device) and node.kind is kind]
    for device in devices:
        try:
            before = nx.shortest_path(nx.restricted_view(lines, [exit_], []), block[0], device)
            after = nx.shortest_path(nx.restricted_view(lines, before[:-1], []), device, exit_)
        except (nx.NetworkXNoPath, nx.NodeNotFound):
            continue
        return [*before, *after[1:]]
    return None
