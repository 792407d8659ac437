"""Finds where each drain network discharges. Water runs downhill; port directions are not asked."""

from collections.abc import Sequence

from ifcplumb.topology.graph import Node, PipeGraph, edge_length, element_of, pipe_between, position_of
from ifcplumb.topology.hints import Boundary
from ifcplumb.topology.kinds import DeviceKind, System
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Device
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
from ifcplumb.topology.tree import Ring, RingKind, Root, RootKind, Tap, Tree

_ABOUT_LEVEL_M = 0.3
_IMPOSSIBLE_CLIMB_M = 0.5
_CLIMB_COST = 1e4


def drain_trees(graph: PipeGraph, nodes: Sequence[Node], given: dict[Node, Boundary]) -> list[Tree]:
    """The trees of one component: several where stacks with outlets of their own share a vent."""
    taps = [node for node in nodes if isinstance(node, Tap)]
    if not taps:
        return []
    highest = max((tap.position[2] for tap in taps if tap.position), default=0.0)
    is_pumped = any(map(_is_pump, nodes))
    ends = [end for end in open_ends(graph, taps[0]) if is_pumped or end.z <= highest + _ABOUT_LEVEL_M]
    ends = [end for end in ends if not _is_cleanout(end.node) and end.node not in graph.submersible]
    roots = {
        node: Root(_kind(node), element_of(node), position_of(node), say("root.project"), True, boundary=given[node])
        for node in nodes
        if node in given
    }
    if not roots and not _add_lowest(graph, roots, ends):
        return []
    parents = spanning(graph, next(iter(roots)))
    cuts = cut_edges(graph, parents)
    if cuts or len(roots) > 1:
        parents = _downhill(graph, roots)
    while len(ends) > 1 and _add_lowest(graph, roots, _cut_off_by_a_climb(parents, ends)):
        parents = _downhill(graph, roots)
    rings = _rings(graph, parents) if cuts or len(roots) > 1 else {}
    return [tree for tree in grow(graph, parents, roots, System.WASTE, rings) if tree.sections]


def _kind(node: Node) -> RootKind:
    return RootKind.MANHOLE if isinstance(node, Device) and node.kind is DeviceKind.MANHOLE else RootKind.OPEN_END


def _is_pump(node: Node) -> bool:
    return isinstance(node, Device) and node.kind is DeviceKind.PUMP


def _is_cleanout(node: Node) -> bool:
    return isinstance(node, Device) and node.kind in (DeviceKind.CLEANOUT, DeviceKind.CAP)


def _add_lowest(graph: PipeGraph, roots: dict[Node, Root], ends: list[OpenEnd]) -> bool:
    ends = [end for end in ends if end.node not in roots]
    if not ends:
        return False
    lowest = min(end.z for end in ends)
    best = max(
        (end for end in ends if end.z <= lowest + _ABOUT_LEVEL_M),
        key=lambda end: (
            _kind(end.node) is RootKind.MANHOLE,
            not end.is_closed,
            end.is_named,
            round(end.bore_mm),
            round(end.stem_m - 50 * end.z, 3),  # a metre of pipe weighs as much as the 2 cm that it should fall
        ),
    )
    kind = _kind(best.node)
    roots[best.node] = Root(
        kind,
        element_of(best.node),
        best.position,
        say("root.manhole" if kind is RootKind.MANHOLE else "root.lowest"),
        is_certain=kind is RootKind.MANHOLE or best.is_named,
        is_near_miss=best.node in graph.near_misses,
        stem_m=best.stem_m,
    )
    return True


def _climb(near: Node, far: Node) -> float:
    """How high the water must rise on its way from `far` to `near`."""
    if pipe_between(near, far) is None:
        return 0.0
    a, b = position_of(near), position_of(far)
    return max(a[2] - b[2], 0.0) if a and b else 0.0


def _downhill(graph: PipeGraph, roots: dict[Node, Root]) -> Parents:
    return cheapest_spanning(graph, list(roots), lambda a, b: edge_length(a, b) + _CLIMB_COST * _climb(a, b))


def _cut_off_by_a_climb(parents: Parents, ends: list[OpenEnd]) -> list[OpenEnd]:
    """The open ends below fixtures whose water cannot reach the outfalls found so far."""
    climbs: dict[Node, float] = {}
    for node, parent in parents.items():
        if parent is None or _is_pump(node):
            climbs[node] = 0.0
        else:
            climbs[node] = climbs[parent] + _climb(parent, node)
    stranded = [
        node.position[2]
        for node, climb in climbs.items()
        if isinstance(node, Tap) and node.position and climb > _IMPOSSIBLE_CLIMB_M
    ]
    return [end for end in ends if stranded and climbs[end.node] > _IMPOSSIBLE_CLIMB_M and end.z < min(stranded)]


def _rings(graph: PipeGraph, parents: Parents) -> dict[Node, Ring]:
    loaded = leading_to_taps(parents)
    root_of: dict[Node, Node] = {}
    for node, parent in parents.items():
        root_of[node] = node if parent is None else root_of[parent]
    rings: dict[Node, Ring] = {}
    for block in ring_blocks(parents, cut_edges(graph, parents)):
        heights = {node: place[2] for node in block if (place := position_of(node))}
        wet_top = max((z for node, z in heights.items() if node in loaded), default=-1e9)
        is_dry_above = max(heights.values(), default=0.0) > wet_top + _ABOUT_LEVEL_M
        is_vent = is_dry_above or len({root_of[node] for node in block}) > 1
        is_pumped = any(map(_is_pump, block))
        kind = RingKind.PARALLEL if is_pumped else RingKind.VENT if is_vent else RingKind.LOOP
        rings |= dict.fromkeys(block, Ring(kind))
    return rings
