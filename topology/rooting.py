"""Turns a component of the graph into a tree, once its root is known."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice, takewhile

import networkx as nx

from ifcplumb.topology.geometry import Point, sub_path
from ifcplumb.topology.graph import Node, PipeGraph, edge_length, element_of, pipe_between, position_of
from ifcplumb.topology.kinds import PASSIVE, DeviceKind, System
from ifcplumb.topology.model import Device, Pipe
from ifcplumb.topology.tree import Ring, RingKind, Root, Run, Step, Tap, Tree, cut_into_sections

Parents = dict[Node, Node | None]  # parents come before their children

_STEP_DEVICES = frozenset(
    {
        DeviceKind.VALVE,
        DeviceKind.CHECK_VALVE,
        DeviceKind.METER,
        DeviceKind.PUMP,
        DeviceKind.TANK,
        DeviceKind.HEATER,
        DeviceKind.REGULATOR,
        DeviceKind.TOWEL_RAIL,
        DeviceKind.CLEANOUT,
        DeviceKind.MANHOLE,
    }
)


@dataclass(frozen=True, slots=True)
class OpenEnd:
    """A leaf of the graph that is no fixture, with what lies on its stem: the way from it to a pipe in use."""

    node: Node
    position: Point | None
    stem_m: float
    stem_base: Node
    bore_mm: float
    is_named: bool
    is_metered: bool
    is_closed: bool

    @property
    def z(self) -> float:
        return self.position[2] if self.position else 0.0


def spanning(graph: PipeGraph, root: Node) -> Parents:
    """Breadth first."""
    parents: Parents = {root: None}
    waiting, neighbours = [root], graph.neighbours
    for node in waiting:
        for other in neighbours[node]:
            if other not in parents:
                parents[other] = node
                waiting.append(other)
    return parents


def cheapest_spanning(graph: PipeGraph, roots: Sequence[Node], cost: Callable[[Node, Node], float]) -> Parents:
    """Shortest ways from the nearest root. `cost` takes the node nearer to the root first."""
    above = Tap(*(None,) * 4)  # type: ignore[arg-type]  # a stand-in node that ties the roots together
    graph.graph.add_edges_from((above, root) for root in roots)
    before, distances = nx.dijkstra_predecessor_and_distance(
        graph.graph, above, weight=lambda a, b, _: 1e-6 + (0.0 if above in (a, b) else cost(a, b))
    )
    graph.graph.remove_node(above)
    return {node: None if before[node][0] is above else before[node][0] for node in distances if node is not above}


def leading_to_taps(parents: Parents, or_to: Iterable[Node] = ()) -> set[Node]:
    loaded: set[Node] = set(or_to)
    for node, parent in reversed(parents.items()):
        if isinstance(node, Tap) or node in loaded:
            loaded.add(node)
            if parent is not None:
                loaded.add(parent)
    return loaded


def open_ends(graph: PipeGraph, tap: Tap) -> list[OpenEnd]:
    parents = spanning(graph, tap)
    loaded = leading_to_taps(parents)
    # The way from this tap to its first junction is in use, even if no other fixture is there.
    lead = list(takewhile(lambda node: len(graph.neighbours[node]) <= 2 and not _is_tank(node), parents))
    loaded.update(islice(parents, len(lead) + 1) if len(lead) < len(parents) else ())
    stems: dict[Node, tuple[float, Node, float, bool, bool]] = {}
    found = []
    for node, parent in parents.items():
        if parent is None or isinstance(node, Tap):
            continue
        if node in loaded and len(graph.neighbours[node]) > 1:
            continue
        length, base, bore, is_named, is_metered = stems.get(parent, (0.0, parent, 0.0, False, False))
        element = element_of(node)
        if isinstance(element, Pipe):
            bore, is_named = element.diameters.rough or bore, is_named or element.is_inlet
        kind = element.kind if isinstance(element, Device) else None
        if _is_tank(node) and len(graph.neighbours[node]) > 1:
            stems[node] = 0.0, node, 0.0, False, False
            continue
        is_metered |= kind in (DeviceKind.METER, DeviceKind.PUMP)
        stems[node] = length + edge_length(parent, node), base, bore, is_named, is_metered
        if len(graph.neighbours[node]) == 1:
            is_closed = node in graph.continued or (isinstance(element, Device) and _is_blind(element))
            position = position_of(parent if isinstance(element, Device) else node) or position_of(node)
            found.append(OpenEnd(node, position, *stems[node], is_closed))
    return found


def _is_tank(node: Node) -> bool:
    return isinstance(node, Device) and node.kind is DeviceKind.TANK


def _is_blind(device: Device) -> bool:
    if device.kind in PASSIVE:
        return len(device.ports) == 1
    return device.kind not in (DeviceKind.METER, DeviceKind.PUMP, DeviceKind.REGULATOR, DeviceKind.MANHOLE)


def cut_edges(graph: PipeGraph, parents: Parents) -> list[tuple[Node, Node]]:
    """The edges that the spanning tree leaves out. Each closes a ring."""
    adjacency = graph.neighbours
    roots = sum(parent is None for parent in parents.values())
    if sum(len(adjacency[node]) for node in parents) == 2 * (len(parents) - roots):
        return []
    order = {node: i for i, node in enumerate(parents)}
    return [
        (a, b)
        for a, parent in parents.items()
        for b in adjacency[a]
        if b != parent and parents[b] != a and order[a] < order[b]
    ]


def ring_blocks(parents: Parents, cuts: Iterable[tuple[Node, Node]]) -> list[list[Node]]:
    """The nodes of each set of rings that touch, the one nearest to the root first."""
    cuts = list(cuts)
    if not cuts:
        return []
    order = {node: i for i, node in enumerate(parents)}
    rings: nx.Graph[Node] = nx.Graph()
    for cut in cuts:
        rings.add_edge(*cut)
        a, b = sorted(cut, key=order.__getitem__)
        while a != b and (above := parents[b]) is not None:
            rings.add_edge(b, above)
            a, b = sorted((a, above), key=order.__getitem__)
    return [sorted(nodes, key=order.__getitem__) for nodes in nx.connected_components(rings)]


def grow(
    graph: PipeGraph,
    parents: Parents,
    roots: dict[Node, Root],
    system: System,
    rings: dict[Node, Ring],
    marked: Iterable[Node] = (),
) -> list[Tree]:
    """One tree for each root. Joints and plain fittings leave no step."""
    step_at: dict[Node, Step] = {}
    steps_of: dict[Node, list[Step]] = {}
    trees: dict[Node, list[Step]] = {}

    def add(part: Run | Device | Tap, at: Node, ring: Ring | None) -> Step:
        before = step_at[at]
        step = Step(part, before, ring=ring)
        before.children.append(step)
        steps_of[at].append(step)
        return step

    for node, parent in parents.items():
        if parent is None:
            step_at[node] = Step(None, None)
            steps_of[node] = trees[node] = [step_at[node]]
            if isinstance(node, Device) and node.kind in (DeviceKind.METER, DeviceKind.PUMP, DeviceKind.REGULATOR):
                step_at[node] = add(node, node, None)
            continue
        steps_of[node] = steps_of[parent]
        part: Run | Device | Tap | None = _run(graph, parent, node)
        if isinstance(node, Tap) or (isinstance(node, Device) and node.kind in _STEP_DEVICES):
            part = node
        if part is None:
            step_at[node] = step_at[parent]
        else:
            ring = rings.get(node)
            step_at[node] = add(part, parent, ring if ring and ring is rings.get(parent) else None)
    closures = []
    for a, b in cut_edges(graph, parents) if rings else ():
        run = _run(graph, a, b)
        last = add(run, a, rings[a]) if run else step_at[a]
        if rings[a].kind is RingKind.LOOP:
            closures.append((last, step_at[b]))
    grown = [Tree(system, roots[node], steps, cut_into_sections(steps, system)) for node, steps in trees.items()]
    for tree in grown:
        for step in tree.steps:
            if step.ring and step.section:
                step.ring.through = step
    if len(grown) == 1:
        grown[0].closures = closures
        grown[0].marks = {node: step_at[node] for node in marked if node in step_at}
    return grown


def _run(graph: PipeGraph, near: Node, far: Node) -> Run | None:
    piece = pipe_between(near, far)
    if piece is None:
        return None
    pipe, start, end = piece
    length = round(abs(end - start), 6)
    if not pipe.path:
        return Run(pipe, graph.systems[pipe], (), pipe.length_m)
    if length == pipe.length_m:
        return Run(pipe, graph.systems[pipe], pipe.path if start < end else pipe.path[::-1], length)
    return Run(pipe, graph.systems[pipe], sub_path(pipe.path, start, end), length)
