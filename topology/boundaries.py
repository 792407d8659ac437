"""Puts the project file's boundaries on the open ends of the graph."""

from collections.abc import Sequence

from ifcplumb.topology.errors import InputError
from ifcplumb.topology.graph import Node, PipeGraph, position_of
from ifcplumb.topology.hints import Boundary, BoundaryRole
from ifcplumb.topology.joining.ends import span
from ifcplumb.topology.kinds import System
from ifcplumb.topology.lookup import Lookup
from ifcplumb.topology.model import Device, Element, Pipe
from ifcplumb.topology.tree import Tap


def place_boundaries(
    boundaries: Sequence[Boundary], graphs: Sequence[PipeGraph], lookup: Lookup
) -> dict[Node, Boundary]:
    """Adds a tap for each load, and returns the nodes that are named as sources or outfalls."""
    roots: dict[Node, Boundary] = {}
    for number, boundary in enumerate(boundaries, 1):
        place = f"boundaries[{number}]"
        element = lookup.find(boundary.element, place)
        ends = [(graph, node) for graph in graphs for node in _open_nodes(graph, element) if node not in roots]
        if not ends:
            raise InputError(
                "{file}: {place}: '{name}' has no open end on a cold, hot or waste network.",
                file=lookup.origin,
                place=place,
                name=boundary.element,
            )
        is_load = boundary.role is BoundaryRole.LOAD
        ends.sort(key=lambda end: (position_of(end[1]) or (0.0, 0.0, 0.0))[2])
        graph, node = ends[-1 if (is_load if boundary.at_top is None else boundary.at_top) else 0]
        system = graph.system_at(node) or System.COLD
        if is_load:
            graph.graph.add_edge(node, Tap(boundary, system, position_of(node), element.guid))
        else:
            roots[node] = boundary
    return roots


def _open_nodes(graph: PipeGraph, element: Element) -> list[Node]:
    if isinstance(element, Pipe):
        ends: list[Node] = [(element, 0.0), (element, span(element))]
        return [node for node in ends if node in graph.graph and graph.graph.degree[node] == 1]
    return [element] if isinstance(element, Device) and element in graph.graph else []
