"""Reads the nodes and pipes of an EPANET file. Its pumps and its reservoirs stand for the source, which we design."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass, replace
from pathlib import Path

import networkx as nx

from ifcplumb.project.text_file import read_text
from ifcplumb.topology.errors import InputError
from ifcplumb.topology.model import Diameters
from ifcplumb.topology.outdoors.network import XY, Junction, Main

_IN_FEET = ("CFS", "GPM", "MGD", "IMGD", "AFD")
_METRIC = ("LPS", "LPM", "MLD", "CMH", "CMD", "CMS")
_VALVE_M = 1.0
_LEAST_BORE_MM = 1.0  # a diameter near zero marks a pipe that is yet to be sized
_MOST_MIB = 256


@dataclass(frozen=True, slots=True)
class InpNetwork:
    """A reservoir's ground is not known, and is NaN. `inlets` are fed by its stations, or else by its tanks."""

    nodes: list[Junction]
    mains: list[Main]
    inlets: list[str]
    opened: list[str]  # valves, and pipes with a check valve
    boosters: list[str]


@dataclass(frozen=True, slots=True)
class _Line:
    path: Path
    number: int
    words: list[str]

    def word(self, place: int) -> str:
        if place >= len(self.words):
            raise InputError("{file}: line {line}: a value is missing.", file=self.path, line=self.number)
        return self.words[place]

    def figure(self, place: int, is_positive: bool = False) -> float:
        word = self.word(place)
        value = (
            float(word.replace(",", "."))
            if re.fullmatch(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?", word)
            else math.nan
        )
        if not abs(value) < 1e9 or (is_positive and value <= 0):
            raise self.wrong(place)
        return value

    def wrong(self, place: int) -> InputError:
        return InputError(
            "{file}: line {line}: {name}: '{value}' cannot be right here.",
            file=self.path,
            line=self.number,
            name=self.words[0],
            value=self.words[place],
        )


def _sections(path: Path) -> dict[str, list[_Line]]:
    sections: dict[str, list[_Line]] = defaultdict(list)
    name = ""
    for number, line in enumerate(read_text(path, _MOST_MIB).split("\n"), 1):
        words = [quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|(\S+)', line.partition(";")[0])]
        if words and words[0].startswith("["):
            if (name := words[0].strip("[]").upper()) == "END":
                break
        elif words:
            sections[name].append(_Line(path, number, words))
    return sections


def _units(sections: dict[str, list[_Line]]) -> tuple[float, float]:
    """Metres in a unit of length, and millimetres in one of diameter. EPANET's default is gallons and feet."""
    line = next((one for one in sections["OPTIONS"] if one.words[0].upper() == "UNITS"), None)
    if line and line.word(1).upper() not in (*_IN_FEET, *_METRIC):
        raise line.wrong(1)
    return (1.0, 1.0) if line and line.word(1).upper() in _METRIC else (0.3048, 25.4)


def read_inp(path: Path) -> InpNetwork:
    sections = _sections(path)
    if not sections["PIPES"]:
        raise InputError("{file}: there is no [PIPES] section, so this is not an EPANET network.", file=path)
    metres, millimetres = _units(sections)
    places = {one.words[0]: (one.figure(1), one.figure(2)) for one in sections["COORDINATES"]}
    nodes: dict[str, Junction] = {}
    for name in ("JUNCTIONS", "TANKS", "RESERVOIRS"):
        for line in sections[name]:
            _refuse_twice(line, nodes)
            ground = math.nan if name == "RESERVOIRS" else metres * line.figure(1) if line.words[1:] else 0.0
            nodes[line.words[0]] = Junction(line.words[0], ground, places.get(line.words[0]))
    bends: dict[str, list[XY]] = defaultdict(list)
    for line in sections["VERTICES"]:
        bends[line.words[0]].append((line.figure(1), line.figure(2)))
    for line in (*sections["PIPES"], *sections["VALVES"], *sections["PUMPS"]):
        if unknown := [line.word(place) for place in (1, 2) if line.word(place) not in nodes]:
            raise InputError(
                "{file}: line {line}: there is no node '{name}'.", file=path, line=line.number, name=unknown[0]
            )
    status = {one.words[0]: one.words[-1].upper() for one in (*sections["PIPES"], *sections["STATUS"])}
    mains: dict[str, Main] = {}
    for name in ("PIPES", "VALVES"):
        for line in (one for one in sections[name] if status.get(one.words[0]) != "CLOSED"):
            _refuse_twice(line, mains)
            length = metres * line.figure(3, True) if name == "PIPES" else _VALVE_M
            bore = Diameters(inner=millimetres * line.figure(4 if name == "PIPES" else 3, True))
            own, start, end = line.words[:3]
            mains[own] = Main(
                own, start, end, length, bore if bore.rough >= _LEAST_BORE_MM else None, tuple(bends[own])
            )
    opened = [one for one in mains if status.get(one) == "CV"] + [one.words[0] for one in sections["VALVES"]]
    pumps = [Main(one.words[0], one.words[1], one.words[2], _VALVE_M) for one in sections["PUMPS"]]
    sources = [[one.words[0] for one in sections[name]] for name in ("RESERVOIRS", "TANKS")]
    found = _without_sources(nodes, list(mains.values()), pumps, *sources)
    kept = {one.id for one in found.mains}
    return replace(found, opened=[one for one in opened if one in kept])


def _refuse_twice(line: _Line, known: dict[str, Junction] | dict[str, Main]) -> None:
    if line.words[0] in known:
        raise InputError(
            "{file}: line {line}: '{name}' is given twice.", file=line.path, line=line.number, name=line.words[0]
        )


def _without_sources(
    nodes: dict[str, Junction], mains: list[Main], pumps: list[Main], reservoirs: list[str], tanks: list[str]
) -> InpNetwork:
    """What lies before a station is left out, and so is a source that only feeds one node. One in a ring stays a node.

    A pump that lifts from the largest part of the network to another becomes an open link.
    """
    graph: nx.Graph[str] = nx.Graph([(one.start, one.end) for one in mains])
    graph.add_nodes_from(nodes)
    parts = sorted(nx.connected_components(graph), key=len, reverse=True)
    part_of = {node: number for number, part in enumerate(parts) for node in part}
    lifts = {(part_of[one.start], part_of[one.end]): one for one in reversed(pumps)}
    feeding: nx.DiGraph[int] = nx.DiGraph(list(lifts))
    feeding.add_node(0)
    served = {0, *nx.descendants(feeding, 0)}
    gone = {
        node for part in set().union(*(nx.ancestors(feeding, one) for one in served)) - served for node in parts[part]
    }
    boosters = [one for (before, after), one in lifts.items() if before in served and before != after]
    stations = [one.end for one in pumps if one.start in gone and one.end not in gone]
    fed: dict[str, list[str]] = {}
    ends = {node for one in boosters for node in (one.start, one.end)}
    for source in (one for one in (*reservoirs, *tanks) if one not in gone):
        stays = len(graph[source]) > 1 or source in ends
        fed[source] = [source] if stays else list(graph[source])
        gone |= set() if stays else {source}
    inlets = stations + [node for one in reservoirs for node in fed.get(one, ())]
    inlets = inlets or [node for one in tanks for node in fed.get(one, ())]
    widest = max((one.drawn for one in mains if one.drawn), key=lambda one: one.rough, default=None)
    kept = [one for one in mains if gone.isdisjoint((one.start, one.end))]
    kept += [replace(one, drawn=widest) for one in boosters]
    left = [one for one in nodes.values() if one.id not in gone]
    return InpNetwork(left, kept, list(dict.fromkeys(inlets)), [], [one.id for one in boosters])
