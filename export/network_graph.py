"""The network as a networkx graph of its elements, and as GraphML."""

import io
from collections import Counter
from collections.abc import Iterator
from typing import Any

import networkx as nx

from ifcplumb.calc.results import PipeResult, Results
from ifcplumb.export.plain_text import plain
from ifcplumb.topology.identity import PROPOSAL_FILE
from ifcplumb.topology.model import Device, Element, Fixture, Pipe
from ifcplumb.topology.network import Network
from ifcplumb.topology.tree import Run, Step, Tap, Tree

_OF_PIPE = ("status", "role", "length_m", "fixtures", "flow_l_s")
_OF_STATE = ("dn", "size", "bore_mm", "velocity_m_s", "head_loss_m", "slope", "filling")


def element_graph(results: Results, network: Network) -> "nx.DiGraph[str]":
    """A node is an element, under its GlobalId. An edge is a joint; if it is `oriented`, it points with the flow."""
    building, uses = network.building, Counter[str]()
    graph: nx.DiGraph[str] = nx.DiGraph(code=results.code)
    rows, names = {pipe.ref: pipe for pipe in results.pipes}, dict[Element, str]()
    for element in (*building.pipes, *building.devices, *building.fixtures):
        uses[element.guid] += 1
        names[element] = element.guid + f"#{uses[element.guid]}" * (uses[element.guid] > 1)
        own = _attributes(element, network, rows.get((element.file, element.step_id)))
        graph.add_node(names[element], **{key: _bare(value) for key, value in own.items() if value is not None})
    flowing = [pair for tree in network.supplies for pair in _away_from_root(tree)]
    draining = (*network.drains, *network.rain.trees, *(one.tree for one in network.returns))
    flowing += [(far, near) for tree in draining for near, far in _away_from_root(tree)]
    graph.add_edges_from(((names[a], names[b]) for a, b in flowing if a in names and b in names), oriented=True)
    for element, name in names.items():
        for other in (names[one] for one in network.neighbours.get(element, ()) if one in names and one is not element):
            if not graph.has_edge(name, other) and not graph.has_edge(other, name):
                graph.add_edge(name, other, oriented=False)
    return graph


def _bare(value: object) -> object:
    """GraphML knows no enums, and XML no control characters."""
    return plain(str(value)) if isinstance(value, str) else round(value, 6) if isinstance(value, float) else value


def _attributes(element: Element, network: Network, row: PipeResult | None) -> dict[str, Any]:
    own: dict[str, Any] = {
        "guid": element.guid,
        "name": element.name,
        "element": "pipe" if isinstance(element, Pipe) else "fixture" if isinstance(element, Fixture) else "device",
        "kind": element.kind if isinstance(element, Device | Fixture) else "pipe",
        "system": row.system if row else network.system_of(element),
        "storey": element.storey and element.storey.name,
        "proposed": element.file == PROPOSAL_FILE,
    }
    own |= dict(zip("xyz", map(float, element.position or ()), strict=False))
    if row:
        own |= {key: getattr(row, key) for key in _OF_PIPE}
        for prefix, state in (("modelled", row.modelled), ("required", row.required)):
            own |= {f"{prefix}_{key}": getattr(state, key) for key in _OF_STATE if state}
    # GraphML gives each name one type.
    return {
        key: float(value) if isinstance(value, int) and key.endswith(("_m", "_mm", "_s")) else value
        for key, value in own.items()
    }


def _away_from_root(tree: Tree) -> Iterator[tuple[Element, Element]]:
    """Only where a design flow is known."""

    def element(step: Step) -> object:
        part = step.part
        return part.pipe if isinstance(part, Run) else part.user if isinstance(part, Tap) else part or tree.root.element

    for step in tree.steps:
        if step.parent and step.section:
            near, far = element(step.parent), element(step)
            if near is not far and isinstance(near, Element) and isinstance(far, Element):
                yield near, far


def graphml_bytes(graph: "nx.DiGraph[str]") -> bytes:
    stream = io.BytesIO()
    nx.write_graphml_xml(graph, stream, named_key_ids=True)
    return stream.getvalue()
