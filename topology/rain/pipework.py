"""The rain pipes as trees, from each outfall up to the roof drains."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ifcplumb.topology.drainage import drain_trees
from ifcplumb.topology.geometry import Point
from ifcplumb.topology.graph import Node, PipeGraph, element_of, position_of
from ifcplumb.topology.hints import Boundary, BoundaryRole
from ifcplumb.topology.kinds import DESIGNATIONS, PASSIVE, DeviceKind, FixtureKind, System
from ifcplumb.topology.model import Building, Device, Element, Fixture, Pipe
from ifcplumb.topology.outlets import Outlet, find_outlets
from ifcplumb.topology.rain.roof import roof_of_drain
from ifcplumb.topology.risers import Riser, find_risers
from ifcplumb.topology.tree import Run, Step, Tap, Tree

_OVER_PIPE_M = (0.4, 1.2)  # a drain this near to an open top, in plan and in height, stands on it
_LEAST_RISE_M = 2.0


@dataclass(frozen=True, slots=True, eq=False)
class RoofDrain:
    """`element` is a pipe where only its open top at the roof is drawn. With no `tap`, no pipe leads from it."""

    element: Element
    position: Point | None
    tap: Tap | None


@dataclass(frozen=True, slots=True)
class RainPipework:
    drains: list[RoofDrain] = field(default_factory=list)
    trees: list[Tree] = field(default_factory=list)
    risers: list[Riser] = field(default_factory=list)
    outlets: list[Outlet] = field(default_factory=list)
    dry: list[Pipe] = field(default_factory=list)  # joined to no drain and no manhole
    stranded: list[Pipe] = field(default_factory=list)  # joined to a drain, and to no outfall


def rain_pipework(building: Building, graph: PipeGraph, given: dict[Node, Boundary]) -> RainPipework:
    found = RainPipework(drains=sorted(_drains(building, graph, given), key=lambda one: _order(one.position)))
    graph.forget_neighbours()
    for nodes in list(graph.components()):
        trees = drain_trees(graph, nodes, given)
        elements = dict.fromkeys(element_of(node) for node in nodes if not isinstance(node, Tap))
        if not trees and not any(isinstance(one, Device) and one.kind is DeviceKind.MANHOLE for one in elements):
            is_wet = any(isinstance(node, Tap) for node in nodes)
            (found.stranded if is_wet else found.dry).extend(one for one in elements if isinstance(one, Pipe))
        for tree in trees:
            _add(tree, found)
    found.risers.sort(key=lambda riser: _order(riser.foot))
    found.outlets.sort(key=lambda outlet: _order(outlet.runs[0].pipe.position))
    for number, riser in enumerate(found.risers, 1):
        riser.system, riser.name = System.RAIN, f"Ст {DESIGNATIONS[System.RAIN]}-{number}"
    for number, outlet in enumerate(found.outlets, 1):
        outlet.name = f"{DESIGNATIONS[System.RAIN]}-{number}"
    return found


def _add(tree: Tree, found: RainPipework) -> None:
    tree.system = System.RAIN
    in_yard = set[Step]()  # from the first manhole on, where an upright is a drop and not a riser
    for step in reversed(tree.steps):
        if step.parent and (step in in_yard or (step.section and step.is_device(DeviceKind.MANHOLE))):
            in_yard.update((step, step.parent) if step.parent.part else (step,))
    # Any tall upright is a riser, whether it passes a floor or not: so each of these levels stands for a floor.
    middles = [run.path[0][2] + run.rise_m / 2 for step in tree.steps if isinstance(run := step.part, Run) and run.path]
    risers = [one for one in find_risers(tree, middles) if one.steps[0] not in in_yard]
    found.trees.append(tree)
    found.risers.extend(risers)
    found.outlets.extend(one for one in find_outlets(tree, risers) if one.runs)


def _order(point: Point | None) -> tuple[float, ...]:
    return tuple(round(coordinate + 1e-5, 2) for coordinate in point or ())


def _drains(building: Building, graph: PipeGraph, given: dict[Node, Boundary]) -> Iterator[RoofDrain]:
    """Adds a tap to the graph for each that has a pipe."""

    def tapped(element: Element, node: Node, position: Point | None) -> RoofDrain:
        tap = Tap(Boundary(element.guid, BoundaryRole.LOAD), System.RAIN, position_of(node), element.guid)
        graph.graph.add_edge(node, tap)
        return RoofDrain(element, position, tap)

    tops = {node: top for nodes in graph.components() for node, top in _open_tops(graph, nodes) if node not in given}
    for node in list(graph.graph):
        if isinstance(node, Tap) and isinstance(node.user, Fixture) and node.position:
            is_gully = node.user.kind in (FixtureKind.FLOOR_DRAIN, FixtureKind.UNKNOWN)
            if is_gully and (not building.roofs or roof_of_drain(building.roofs, node.position) is not None):
                yield RoofDrain(node.user, node.position, node)
    for device in building.devices:
        if device.kind is DeviceKind.ROOF_DRAIN and graph.systems.get(device) in (None, System.RAIN):
            place = device.position
            under = next((node for node, (top, _) in tops.items() if place and _stands_on(place, top)), None)
            if device in graph.graph:
                yield tapped(device, device, place)
            elif under is not None:
                del tops[under]
                yield tapped(device, under, place)
            else:
                yield RoofDrain(device, place, None)
    for node, (top, rise_m) in tops.items():
        if roof_of_drain(building.roofs, top) is not None if building.roofs else rise_m >= _LEAST_RISE_M:
            yield tapped(element_of(node), node, top)


def _stands_on(drain: Point, top: Point) -> bool:
    return math.dist(drain[:2], top[:2]) <= _OVER_PIPE_M[0] and abs(drain[2] - top[2]) <= _OVER_PIPE_M[1]


def _open_tops(graph: PipeGraph, nodes: Sequence[Node]) -> Iterator[tuple[Node, tuple[Point, float]]]:
    """The ends that open upwards, each with its place and its height over the lowest of the nodes."""
    lowest = min((point[2] for node in nodes if (point := position_of(node))), default=0.0)
    for node in nodes:
        is_plain = isinstance(node, tuple) or (isinstance(node, Device) and node.kind in (*PASSIVE, DeviceKind.TRAP))
        if is_plain and graph.graph.degree[node] == 1 and node not in graph.continued:
            top, before = position_of(node), position_of(next(iter(graph.graph[node])))
            if top and before and top[2] - before[2] > math.dist(top[:2], before[:2]):
                yield node, (top, top[2] - lowest)
