"""Finds the inlets and the outlets as they lie in the ground, for the rules that measure between them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, takewhile

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcplumb.topology.geometry import Point, direction, dot
from ifcplumb.topology.kinds import DeviceKind, System
from ifcplumb.topology.model import Device, Element, Pipe
from ifcplumb.topology.network import Network
from ifcplumb.topology.surroundings.envelope import Envelope
from ifcplumb.topology.surroundings.legs import Legs, as_point
from ifcplumb.topology.tree import RingKind, RootKind, Run, Step, Tree

_SYSTEMS = (System.COLD, System.HOT, System.FIRE, System.WASTE, System.RAIN)
_GRAVITY = (System.WASTE, System.RAIN)
_OUT_OF_WALL_M = (0.05, 0.3, -0.05)  # lines round the building: a fitting may lie on one, and a pipe stop at the wall
_INTO_WALL_M = 0.3
_CLEAR_OF_WALL_M = 2.0
_HIGHEST_M = 1.5  # above the entrance floor
_LYING = 0.7


@dataclass(frozen=True, slots=True, eq=False)
class Entry:
    """An inlet or an outlet. Where the model shows no wall for it to pass, only its far end is surely outdoors."""

    system: System
    lines: dict[Pipe, BaseGeometry]  # in plan, from the building outwards
    far_end: Point
    at_wall: Point | None
    manhole: Element | None = None

    @property
    def pipe(self) -> Pipe:
        return next(iter(self.lines))

    @property
    def is_outlet(self) -> bool:
        return self.system in _GRAVITY


@np.errstate(all="ignore")
def find_entries(network: Network, envelope: Envelope | None, entrance_m: float, ground_m: float) -> list[Entry]:
    entries = list(_through_walls(network, envelope, entrance_m, ground_m)) if envelope else []
    found = {pipe for entry in entries for pipe in entry.lines}
    for tree in (*network.supplies, *network.drains):
        if not any(isinstance(step.part, Run) and step.part.pipe in found for step in tree.steps):
            entries += _at_root(tree, network, entrance_m)
    return entries


def _through_walls(network: Network, envelope: Envelope, entrance_m: float, ground_m: float) -> Iterator[Entry]:
    pipes = [pipe for pipe in network.building.pipes if pipe.path and pipe.path[0][2] < entrance_m + 2 * _HIGHEST_M]
    legs = Legs.of(pipe for pipe in pipes if network.system_of(pipe) in _SYSTEMS)
    legs = legs.only((legs.steepness < _LYING) & (legs.ends[:, :, 2].max(axis=1) < entrance_m + _HIGHEST_M))
    indoors, taken = envelope.outline.buffer(-_INTO_WALL_M, join_style="mitre"), set[Pipe]()
    for margin in _OUT_OF_WALL_M:
        around = envelope.outline.buffer(margin, join_style="mitre")
        is_in = shapely.contains_xy(around, legs.ends[:, :, 0], legs.ends[:, :, 1])
        for k in np.flatnonzero(is_in[:, 0] != is_in[:, 1]).tolist():
            pipe, (inner, outer) = legs.pipes[k], legs.ends[k] if is_in[k, 0] else legs.ends[k, ::-1]
            if pipe in taken or (margin < 0 and not _is_open_at(pipe, as_point(outer), network)):
                continue
            plan = shapely.LineString([inner[:2], outer[:2]])
            at_wall = as_point(outer + (inner - outer) * plan.difference(envelope.outline).length / plan.length)
            if _is_entry(pipe, at_wall[2] < ground_m, around, network):
                chain, manhole = _outwards(pipe, direction(as_point(inner), as_point(outer)), around, network)
                taken.update(chain)
                lines = {one: line for one in chain if not (line := _plan(one.path).difference(indoors)).is_empty}
                ends = (chain[-1].path[0], chain[-1].path[-1])
                far_end = max(ends, key=lambda end: around.distance(shapely.Point(end[:2])))
                yield Entry(network.joining.systems[pipe], lines, far_end, at_wall, manhole)


def _is_open_at(pipe: Pipe, point: Point, network: Network) -> bool:
    return any(not end.is_joined and end.position == point for end in network.joining.ends[pipe])


def _is_entry(pipe: Pipe, is_buried: bool, around: BaseGeometry, network: Network) -> bool:
    """A water pipe that leads out to a tap, or runs along the facade, is not an inlet."""
    steps = network.steps_of.get(pipe, [])
    if network.system_of(pipe) in _GRAVITY or pipe.is_inlet:
        return True
    for step in steps:
        assert isinstance(step.part, Run)
        if step.section and step.part.path:
            starts_outside = not shapely.contains_xy(around, *step.part.path[0][:2])
            if starts_outside:
                return is_buried or step.section.parent is None
    is_spare = any(step.ring and step.ring.kind is RingKind.INLET for step in steps)
    return is_spare or (is_buried and not any(step.section for step in steps))


def _outwards(first: Pipe, heading: Point, around: BaseGeometry, network: Network) -> tuple[list[Pipe], Element | None]:
    """As far as a manhole or a tee. An outlet with no manhole ends where it turns into the yard sewer."""
    chain, seen = [first], set[Element]([first])
    current: Element = first
    while True:
        onward = [one for one in network.neighbours.get(current, ()) if one not in seen and _is_out(one, around)]
        if manhole := next((one for one in onward if _is_manhole(one)), None):
            return chain, manhole
        if len(onward) != 1:
            return chain, None
        current = onward[0]
        seen.add(current)
        if isinstance(current, Pipe):
            along = direction(current.path[0], current.path[-1])
            is_turned = abs(along[2]) < _LYING and abs(dot(along, heading)) < 0.5
            is_clear = around.distance(_plan(current.path)) > _CLEAR_OF_WALL_M
            if is_turned and is_clear and network.system_of(first) in _GRAVITY:
                return chain, None
            chain.append(current)


def _is_manhole(element: Element) -> bool:
    return isinstance(element, Device) and element.kind is DeviceKind.MANHOLE


def _is_out(element: Element, around: BaseGeometry) -> bool:
    points = element.path if isinstance(element, Pipe) else [element.position] if element.position else []
    return any(not shapely.contains_xy(around, x, y) for x, y, _ in points)


def _plan(path: tuple[Point, ...]) -> BaseGeometry:
    line = shapely.LineString([point[:2] for point in path])
    return line if line.length > 1e-6 else shapely.Point(path[0][:2])


def _at_root(tree: Tree, network: Network, entrance_m: float) -> Iterator[Entry]:
    """A pipe that starts the tree lying, below the floors, is taken for an entry. A flat's own supply is not."""
    floors = [tap.user.storey.elevation_m for tap in tree.taps if isinstance(tap.user, Element) and tap.user.storey]
    low_m = max(min(floors, default=entrance_m), entrance_m) - 0.1
    ways: list[tuple[list[Run], Element | None]] = []
    if tree.system is System.WASTE:
        ways = [(outlet.runs, outlet.manhole) for outlet in network.outlets[tree]]
    elif tree.root.kind is RootKind.OPEN_END and tree.sections:
        spare = [step for step in tree.steps if step.ring and step.ring.kind is RingKind.INLET and not step.children]
        stems = [tree.sections[0].steps, *(list(takewhile(_is_dry, step.towards_root())) for step in spare)]
        ways = [(_runs_to_meter(stem), None) for stem in stems]
    for runs, manhole in ways:
        lying = list(takewhile(_is_lying, runs))
        if lying and (lying[0].path[0][2] < low_m or lying[0].pipe.is_inlet or manhole):
            lines = {run.pipe: _plan(run.path) for run in lying}
            for run in lying:
                lines[run.pipe] = lines[run.pipe].union(_plan(run.path))
            yield Entry(tree.system, lines, lying[0].path[0], None, manhole)


def _is_dry(step: Step) -> bool:
    return step.section is None


def _runs_to_meter(stem: list[Step]) -> list[Run]:
    """Each leads inwards, whichever way the tree does."""
    steps = takewhile(lambda step: not step.is_device(DeviceKind.METER), stem)
    return [
        run if step.section else Run(run.pipe, run.system, run.path[::-1], run.length_m)
        for step in steps
        if isinstance(run := step.part, Run)
    ]


def _is_lying(run: Run) -> bool:
    return any(math.dist(a[:2], b[:2]) > abs(a[2] - b[2]) for a, b in pairwise(run.path))
