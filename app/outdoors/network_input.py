"""Puts an outdoor network together from a model or an EPANET file, and the nodes and pipes that the TOML file gives."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Generic, TypeVar

from ifcplumb.calc.design import Severity
from ifcplumb.calc.outdoors.review import Review
from ifcplumb.outdoors.inp_file import read_inp
from ifcplumb.outdoors.network_schema import NetworkKeys, NodeKeys, PipeKeys
from ifcplumb.project.toml_file import KeyPath, Origin
from ifcplumb.topology.errors import Text, nearest
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Building, Element
from ifcplumb.topology.model_file import ModelFile
from ifcplumb.topology.outdoors.network import XY, Junction, Main, OutdoorNetwork, free_id

Node = TypeVar("Node", bound=NodeKeys)
Pipe = TypeVar("Pipe", bound=PipeKeys)
_DEPTH_M = 2.0
_MOST_NAMED = 5


def _place(row: NodeKeys) -> XY | None:
    return None if row.x_m is None or row.y_m is None else (row.x_m, row.y_m)


class NetworkInput(Generic[Node, Pipe]):
    """A row whose id the file has changes that node or pipe; any other row adds one."""

    def __init__(self, origin: Origin, keys: NetworkKeys, review: Review) -> None:
        self._origin, self._keys, self._review = origin, keys, review
        self._nodes: dict[str, Junction] = {}
        self._mains: dict[str, Main] = {}
        self._names: dict[str, str] = {}
        self._inlets: list[str] = []
        self._by_depth: set[str] = set()
        self.node_rows: dict[str, tuple[int, Node]] = {}
        self.pipe_rows: dict[str, tuple[int, Pipe]] = {}
        self.path = origin.beside(keys.file) if keys.file else None
        self.model: tuple[Building, ModelFile] | None = None

    @property
    def keeps_drawn(self) -> bool:
        return self._keys.sizes == "drawn" if self._keys.sizes else self.model is None

    def read(
        self, nodes: Sequence[Node], pipes: Sequence[Pipe], named: Iterable[str], takes: Callable[[Element], bool]
    ) -> OutdoorNetwork:
        """`named` are the nodes that the rest of the file speaks of, and `takes` picks a model's elements."""
        own_ends = {end for row in pipes for end in (row.from_, row.to) if end}
        if self.path and self.path.suffix.casefold() in (".inp", ".net"):
            self._read_inp(self.path)
        elif self.path:
            self._read_model(self.path, nodes, {*named, *own_ends}, own_ends, takes)
        for number, node in enumerate(nodes):
            self._add_node(number, node, node.id in own_ends or not self.path)
        for number, pipe in enumerate(pipes):
            self._add_pipe(number, pipe)
        if not self._mains:
            raise self._origin.error((), Text("there are no pipes: give [[pipes]], or a file under [network]"))
        network = self._joined(self._inlet(), [self._names.get(one) for one in named])
        return replace(network, nodes=tuple(self._on_ground(one, network) for one in network.nodes))

    def node(self, name: str, path: KeyPath) -> str:
        if name not in self._names:
            alike = [one for one in self._names if one.casefold() == name.casefold()]
            if len(alike) != 1:
                advice = Text("Give a [[nodes]] id, or the GlobalId or the name of one element of the network.")
                advice = advice if self.model else nearest(name, self._names)
                raise self._origin.error(path, Text("there is no node '{name}'. {advice}", name=name, advice=advice))
            name = alike[0]
        return self._names[name]

    def _new_node(self, node: Junction) -> str:
        own = self._names[node.id] = free_id(node.id, self._nodes)
        self._nodes[own] = replace(node, id=own)
        return own

    def _read_inp(self, path: Path) -> None:
        found = read_inp(path)
        for node in found.nodes:
            self._new_node(node)
        for main in found.mains:
            own = free_id(main.id, self._mains)
            self._mains[own] = replace(main, id=own, start=self._names[main.start], end=self._names[main.end])
        self._inlets = [self._names[one] for one in found.inlets if one in self._names]
        self._review.notes.assume("network.file", path.name, "outdoor.from-inp")
        if found.opened:
            self._review.skip(
                "model", say("outdoor.valves-open", names=tuple(found.opened[:_MOST_NAMED]), count=len(found.opened))
            )

    def _read_model(
        self, path: Path, nodes: Sequence[Node], named: set[str], own_ends: set[str], takes: Callable[[Element], bool]
    ) -> None:
        from ifcplumb.ifc_import.overrides import Overrides
        from ifcplumb.ifc_import.reader import FabricUse, read_building
        from ifcplumb.topology.outdoors.from_model import modelled_network

        building, (file,) = read_building([path], Overrides(), FabricUse.OUTDOORS)
        self.model, keys = (building, file), self._keys
        pointers = {row.id: row.element or (None if row.id in own_ends else _place(row)) or row.id for row in nodes}
        pointers = {name: name for name in sorted({*named, *filter(None, [keys.inlet])})} | pointers
        depth = _DEPTH_M if keys.depth_m is None else keys.depth_m
        found = modelled_network(building, takes, list(pointers.values()), depth, keys.tolerance_mm / 1000)
        if not found.mains:
            raise self._origin.error(("network", "file"), Text("{file} has no pipes of this network", file=path.name))
        for node in found.nodes:
            self._new_node(node)
        self._names = {name: found.found[one] for name, one in pointers.items() if one in found.found} | self._names
        self._mains, self._by_depth = {one.id: one for one in found.mains}, found.off_terrain
        if found.shapeless:
            message = say("outdoor.shapeless", count=len(found.shapeless))
            self._review.find("model", Severity.WARNING, message, guids=[one.guid for one in found.shapeless])
        if keys.sizes is None:
            self._review.notes.assume("network.sizes", "required", "outdoor.resized")

    def _add_node(self, number: int, row: Node, may_be_new: bool) -> None:
        if (row.x_m is None) != (row.y_m is None):
            raise self._origin.error(("nodes", number), Text("x_m and y_m go together"))
        if row.id in self._names or not may_be_new or row.element:
            own = self.node(row.id, ("nodes", number, "id"))
        else:
            own = self._new_node(Junction(row.id, math.nan))
        if own in self.node_rows:
            raise self._origin.error(("nodes", number, "id"), Text("'{name}' is given twice", name=row.id))
        node, self.node_rows[own] = self._nodes[own], (number, row)
        place = node.place if node.axis_m is not None else _place(row) or node.place
        self._nodes[own] = replace(node, place=place, ground_m=node.ground_m if row.ground_m is None else row.ground_m)
        self._by_depth -= set() if row.ground_m is None else {own}

    def _add_pipe(self, number: int, row: Pipe) -> None:
        error, path = self._origin.error, ("pipes", number)
        own = free_id(row.id, ()) if row.id else None
        if own in self.pipe_rows and self.pipe_rows[own][1].id == row.id:
            raise error((*path, "id"), Text("'{name}' is given twice", name=row.id))
        known = self._mains.get(own or "") if own not in self.pipe_rows else None
        if known is None and not (row.from_ and row.to):
            if row.id and self.path and not (row.from_ or row.to):
                advice = nearest(row.id, self._mains)
                raise error((*path, "id"), Text("there is no pipe '{name}'. {advice}", name=row.id, advice=advice))
            raise error(path, Text("{key} is required", key="to" if row.from_ else "from"))
        main = known or Main(free_id(row.id or f"{row.from_}-{row.to}", self._mains), "", "", 0.0)
        start = self.node(row.from_, (*path, "from")) if row.from_ else main.start
        end = self.node(row.to, (*path, "to")) if row.to else main.end
        if start == end:
            raise error((*path, "to"), Text("the pipe ends where it starts"))
        a, b = self._nodes[start].place, self._nodes[end].place
        if not (length := row.length_m or main.length_m or (a and b and math.dist(a, b))):
            raise error(path, Text("{key} is required", key="length_m"))
        self._mains[main.id] = replace(main, start=start, end=end, length_m=length)
        self.pipe_rows[main.id] = number, row

    def _inlet(self) -> str:
        if self._keys.inlet:
            return self.node(self._keys.inlet, ("network", "inlet"))
        if len(self._inlets) != 1:
            raise self._origin.error(("network",), Text("{key} is required", key="inlet"))
        return self._inlets[0]

    def _joined(self, inlet: str, needed: Sequence[str | None]) -> OutdoorNetwork:
        """A model may hold stray pipes. Anything else that the inlet does not reach is a mistake in the file."""
        whole = OutdoorNetwork(
            tuple(self._nodes.values()), tuple(one for one in self._mains.values() if one.start != one.end), inlet
        )
        apart = dict.fromkeys(one.id for number, one in enumerate(whole.nodes) if number not in whole.tree)
        if lost := [
            one for one in apart if not self.model or one in needed or one in self.node_rows or len(whole.tree) < 2
        ]:
            path = ("nodes", self.node_rows[lost[0]][0], "id") if lost[0] in self.node_rows else ("network", "file")
            shown = {own: name for name, own in reversed(self._names.items())}
            names = ", ".join(shown[one] for one in lost[:_MOST_NAMED]) + ", …" * (len(lost) > _MOST_NAMED)
            raise self._origin.error(
                path, Text("no pipe joins these nodes to the inlet '{inlet}': {names}", inlet=shown[inlet], names=names)
            )
        if stray := [one for one in whole.mains if one.start in apart]:
            message = say("outdoor.stray", length=sum(one.length_m for one in stray))
            self._review.find("model", Severity.WARNING, message, guids=[guid for one in stray for guid in one.guids])
        nodes = tuple(one for one in whole.nodes if one.id not in apart)
        return OutdoorNetwork(nodes, tuple(one for one in whole.mains if one.start not in apart), inlet)

    def _on_ground(self, node: Junction, network: OutdoorNetwork) -> Junction:
        level, notes = self._keys.ground_m, self._review.notes
        if not (math.isnan(node.ground_m) or node.id in self._by_depth):
            return node
        if level is not None:
            return replace(node, ground_m=level)
        if node.id in self._by_depth:
            if self._keys.depth_m is None:
                notes.assume("network.depth_m", _DEPTH_M, "outdoor.depth")
            return node
        around = [network.nodes[other].ground_m for _, other in network.touching[network.number[node.id]]]
        if node.id in self.node_rows or not (known := [one for one in around if not math.isnan(one)]):
            path = ("nodes", self.node_rows[node.id][0]) if node.id in self.node_rows else ("network",)
            raise self._origin.error(path, Text("{key} is required", key="ground_m"))
        notes.assume(
            "nodes.ground_m", level := round(sum(known) / len(known), 2), "outdoor.source-ground", node=node.id
        )
        return replace(node, ground_m=level)
