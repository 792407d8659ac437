"""Finds the yard sewers that a model draws, and the way in which each flows."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import networkx as nx
import shapely
from shapely.geometry.base import BaseGeometry

from ifcplumb.topology.geometry import nearest_station, point_at, sub_path
from ifcplumb.topology.graph import Node, build_graph, element_of, pipe_between, position_of
from ifcplumb.topology.kinds import DeviceKind, System
from ifcplumb.topology.model import Device, Pipe
from ifcplumb.topology.network import Network
from ifcplumb.topology.tree import Run, Tap
from ifcplumb.topology.yard.plan import Feeder, Manhole, ManholeKind, Origin, Reach, Yard, downstream_order

_IN_MANHOLE_M = 0.6
_LEVEL_M = 0.002
_LEAST_REACH_M = 0.3
_INDOORS_M = 0.3
_SHAPED_M = 0.1


def cover_m(manhole: Device) -> float | None:
    """None for one that has a place and no shape."""
    return manhole.boxes[0].top if manhole.boxes and manhole.boxes[0].radius > _SHAPED_M else None


def drawn_yards(network: Network, outline: BaseGeometry | None) -> list[Yard]:
    indoors = outline.buffer(-_INDOORS_M) if outline else shapely.Polygon()
    manholes = [
        one
        for one in network.building.devices
        if one.kind is DeviceKind.MANHOLE and one.position and not shapely.contains_xy(indoors, *one.position[:2])
    ]
    systems = {network.system_of(pipe) for pipe in network.building.pipes} if manholes else set()
    yards = [
        yard
        for system in (System.WASTE, System.RAIN)
        if system in systems
        for yard in _Finder(network, system, manholes, indoors).yards()
    ]
    for manhole in (one for yard in yards if yard.system is System.WASTE for one in yard.manholes if one.device):
        manhole.feeders += _rain_into(manhole, network)
    return yards


def _rain_into(manhole: Manhole, network: Network) -> Iterator[Feeder]:
    """A foul sewer that rain is led into is a combined one, and must carry it."""
    for tree in (one for one in network.rain.trees if one.root.element is manhole.device):
        last = [tree.steps[0]]
        for step in last:
            if isinstance(step.part, Run):
                yield from (Feeder(step.part.pipe, end, manhole=manhole.device) for end in step.part.path[:1])
            else:
                last += [child for child in step.children if child.section]


class _Finder:
    def __init__(self, network: Network, system: System, manholes: Sequence[Device], indoors: BaseGeometry) -> None:
        self._network, self._system, self._indoors = network, system, indoors
        self._graph = build_graph(network.joining, (system,)).graph
        self._manholes: dict[Node, Device] = {one: one for one in manholes if one in self._graph}
        for manhole in (one for one in manholes if one not in self._graph):
            self._set_on_pipe(manhole)

    def _set_on_pipe(self, manhole: Device) -> None:
        """It is drawn over a pipe that was not cut for it, or over a joint."""
        assert manhole.position
        (x, y, _), box = manhole.position, next(iter(manhole.boxes), None)
        for a, b in list(self._graph.edges):
            pipe, start, end = pipe_between(a, b) or (None, 0.0, 0.0)
            if pipe and pipe.path:
                station = nearest_station(tuple((*at[:2], 0.0) for at in pipe.path), (x, y, 0.0))[1]
                at = point_at(pipe.path, station)
                is_within = box is None or box.bottom - _IN_MANHOLE_M <= at[2] <= box.top
                if is_within and math.dist(at[:2], (x, y)) < _IN_MANHOLE_M / 2 and min(start, end) <= station:
                    if station > max(start, end):
                        continue
                    node = next((one for one, s in ((a, start), (b, end)) if abs(s - station) < _LEAST_REACH_M), None)
                    if node is None:
                        node = pipe, station
                        self._graph.remove_edge(a, b)
                        self._graph.add_edges_from([(a, node), (node, b)])
                    self._manholes[node] = manhole
                    return

    def _is_of_building(self, node: Node) -> bool:
        if isinstance(node, Tap):
            return True
        place = position_of(node)
        is_source = isinstance(node, Device) and node.kind in (DeviceKind.ROOF_DRAIN, DeviceKind.PUMP)
        return is_source or bool(place and shapely.contains_xy(self._indoors, *place[:2]))

    def _in_yard(self) -> set[Node]:
        """The manholes, what no building drains through, and the ways between manholes that an outlet is teed into."""
        graph, found, seen = self._graph, set(self._manholes), set(self._manholes)
        for first in [other for manhole in self._manholes for other in graph[manhole]]:
            if first in seen:
                continue
            part = [first]
            seen.add(first)
            for node in part:
                part += (more := [other for other in graph[node] if other not in seen])
                seen.update(more)
            if not any(map(self._is_of_building, part)):
                found.update(part)
                continue
            ends = list(dict.fromkeys(other for node in part for other in graph[node] if other in self._manholes))
            outdoors = graph.subgraph([*ends, *(node for node in part if not self._is_of_building(node))])
            for a, b in pairwise(ends):
                found.update(nx.shortest_path(outdoors, a, b) if nx.has_path(outdoors, a, b) else ())
        return found

    def yards(self) -> Iterator[Yard]:
        inside = self._in_yard()
        own: nx.Graph[Node] = nx.Graph()
        own.add_edges_from((a, b) for a, b in self._graph.edges if a in inside and b in inside)
        stops = {
            node: self._stop(node, inside)
            for node in own
            if node in self._manholes or len(own[node]) != 2 or len(self._graph[node]) != 2
        }
        reaches = _joined_through(_merged_short(list(self._reaches(own, stops))))
        joined: nx.MultiGraph[Manhole] = nx.MultiGraph()
        joined.add_edges_from((reach.start, reach.end) for reach in reaches)
        given = {
            stop
            for node, stop in stops.items()
            for tree in self._network.drains
            if tree.root.boundary and tree.root.element is element_of(node) and tree.root.position == position_of(node)
        }
        for members in nx.connected_components(joined):
            yield _directed(self._system, [reach for reach in reaches if reach.start in members], given)

    def _stop(self, node: Node, inside: set[Node]) -> Manhole:
        device = self._manholes.get(node)
        place = (device.position if device else position_of(node)) or (0.0, 0.0, 0.0)
        feeders = [one for other in self._graph[node] if other not in inside and (one := self._feeder(node, other))]
        if device:
            return Manhole(device.name, place[:2], ManholeKind.INSPECTION, cover_m(device), device, feeders)
        stop = Manhole("", place[:2], ManholeKind.JUNCTION, feeders=feeders)
        steps = self._network.steps_of.get(element_of(node), ()) if len(self._graph[node]) == 1 else ()
        taps = [child.part for step in steps for child in step.children if isinstance(child.part, Tap)]
        stop.taps = [tap for tap in taps if tap.position and math.dist(tap.position, place) < _LEAST_REACH_M]
        return stop

    def _feeder(self, start: Node, first: Node) -> Feeder | None:
        """The nearest pipe that way."""
        waiting = [(start, first)]
        for before, node in waiting:
            if (piece := pipe_between(before, node)) and (end := position_of(before)):
                return Feeder(piece[0], end, manhole=self._manholes.get(start))
            waiting += [(node, other) for other in self._graph[node] if other != before][: 20 - len(waiting)]
        return None

    def _reaches(self, graph: "nx.Graph[Node]", stops: dict[Node, Manhole]) -> Iterator[Reach]:
        walked: set[tuple[Node, Node]] = set()
        for start, first in ((node, other) for node in stops for other in graph[node]):
            if (start, first) in walked:
                continue
            way = [start, first]
            while way[-1] not in stops:
                way.append(next(other for other in graph[way[-1]] if other != way[-2]))
            walked.add((way[-1], way[-2]))
            pieces = [piece for a, b in pairwise(way) if (piece := pipe_between(a, b)) and piece[0].path]
            runs = (Run(pipe, self._system, sub_path(pipe.path, a, b), abs(b - a)) for pipe, a, b in pieces)
            yield Reach(stops[start], stops[way[-1]], tuple(runs))


def _merged_short(reaches: list[Reach]) -> list[Reach]:
    """Two stops with next to no pipe between them are one, as at a drop or at a joint inside a manhole."""
    same: dict[Manhole, Manhole] = {}

    def kept(stop: Manhole) -> Manhole:
        while stop in same:
            stop = same[stop]
        return stop

    for reach in reaches:
        gone, staying = sorted((kept(reach.start), kept(reach.end)), key=lambda stop: stop.device is not None)
        if gone is not staying and (not reach.runs or reach.length_m < _LEAST_REACH_M):
            same[gone] = staying
            staying.feeders += gone.feeders
    return [Reach(a, b, one.runs) for one in reaches if one.runs and (a := kept(one.start)) is not (b := kept(one.end))]


def _joined_through(reaches: list[Reach]) -> list[Reach]:
    """A spigot that is drawn inside its socket looks like a tee, until its stub is merged away."""
    left, at = dict.fromkeys(reaches), _at_stops(reaches)
    for stop, pair in at.items():
        if len(pair) != 2 or stop.device or stop.feeders or stop.taps:
            continue
        before = pair[0] if pair[0].end is stop else _reversed(pair[0])
        after = pair[1] if pair[1].start is stop else _reversed(pair[1])
        if before.start is not after.end:
            whole = Reach(before.start, after.end, before.runs + after.runs)
            for old, end in zip(pair, (whole.start, whole.end), strict=True):
                del left[old]
                at[end][at[end].index(old)] = whole
            left[whole] = None
    return list(left)


def _at_stops(reaches: list[Reach]) -> dict[Manhole, list[Reach]]:
    at: dict[Manhole, list[Reach]] = {}
    for reach in reaches:
        for stop in (reach.start, reach.end):
            at.setdefault(stop, []).append(reach)
    return at


def _reversed(reach: Reach) -> Reach:
    runs = tuple(Run(run.pipe, run.system, run.path[::-1], run.length_m) for run in reversed(reach.runs))
    return Reach(reach.end, reach.start, runs)


def _fall_m(reach: Reach) -> float:
    return reach.runs[0].path[0][2] - reach.runs[-1].path[-1][2]


def _towards(outfall: Manhole, at: dict[Manhole, list[Reach]]) -> tuple[list[Reach], list[Pipe]]:
    """Each reach turned to lead to an outfall, and the pipes that close a ring."""
    met, used, turned, loops = {outfall}, set[Reach](), [], []
    waiting = [outfall]
    for stop in waiting:
        for reach in (one for one in at[stop] if one not in used):
            used.add(reach)
            inward = reach if reach.end is stop else _reversed(reach)
            if inward.start in met:
                loops += [run.pipe for run in reach.runs]
            else:
                met.add(inward.start)
                waiting.append(inward.start)
                turned.append(inward)
    return turned, loops


def _directed(system: System, reaches: list[Reach], given: set[Manhole]) -> Yard:
    """The outfall is the free end to which the water must climb least.

    Where no building and no project tells the direction, each reach is taken to flow the way it falls.
    """
    at, first = _at_stops(reaches), reaches[0].start
    climbs = {first: 0.0}  # more than to the first stop
    for reach in _towards(first, at)[0]:
        climbs[reach.start] = climbs[reach.end] + _fall_m(reach)

    def rank(stop: Manhole) -> tuple[object, ...]:
        ends = [point for one in at[stop] for point in (one.runs[0].path[0], one.runs[-1].path[-1])]
        end = min(ends, key=lambda point: math.dist(point[:2], stop.place))
        bore = max(run.pipe.diameters.rough for one in at[stop] for run in one.runs)
        is_free = len(at[stop]) == 1
        return (
            stop not in given,
            not is_free,
            bool(stop.feeders or stop.taps),
            round(climbs[stop], 2),
            -bore,
            round(end[2], 2),
            end,
        )

    outfall = min(at, key=rank)
    turned, loops = _towards(outfall, at)
    if outfall not in given and not any(stop.feeders or stop.taps for stop in at):
        for number, reach in enumerate(turned):
            if _fall_m(reach) < -_LEVEL_M:
                turned[number] = _reversed(reach)
                turned[number].strays = True
    return Yard(system, Origin.MODEL, downstream_order(turned[::-1]), outfall, loops)
