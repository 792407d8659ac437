"""The network as centre lines in the building's own axes, with what joins them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations

from ifcplumb.calc.results import PipeResult, Results
from ifcplumb.topology.geometry import Path, Point, dot, minus, moved
from ifcplumb.topology.joining.ends import End
from ifcplumb.topology.kinds import DeviceKind, System
from ifcplumb.topology.layout.frame import Frame
from ifcplumb.topology.model import Device, Element, Fixture, Pipe
from ifcplumb.topology.network import Network
from ifcplumb.topology.risers import Riser
from ifcplumb.topology.tree import Run, Section

GRAVITY = (System.WASTE, System.RAIN)
_LARGEST_FITTING_M = 0.6
_LEVEL, _STEEP = 0.0005, 0.3
_DIRECTED = (DeviceKind.CHECK_VALVE, DeviceKind.PUMP)
_LARGE = (DeviceKind.TANK, DeviceKind.HEATER, DeviceKind.VESSEL)


@dataclass(slots=True, eq=False)
class Knot:
    """Devices that are joined to one another with no pipe between."""

    devices: list[Device]
    lengths: list[Length] = field(default_factory=list)


@dataclass(slots=True, eq=False)
class Length:
    """A pipe as it is drawn. The size and the slope are those required; of an unsized pipe, those of the model."""

    pipe: Pipe
    result: PipeResult
    system: System | None  # a vent is of the sewer
    path: Path
    size: str | None
    slope: float | None
    is_sized: bool
    riser: Riser | None = None
    knots: list[Knot] = field(default_factory=list)
    touching: list[Length] = field(default_factory=list)  # joined with no device between

    def neighbours(self) -> list[Length]:
        joined = self.touching + [other for knot in self.knots for other in knot.lengths]
        return [other for other in joined if other is not self and other.system is self.system]


class Piping:
    def __init__(self, results: Results, network: Network, frame: Frame) -> None:
        self.results, self.network, self.frame = results, network, frame
        self._partners = network.joining.partners
        self._centres: dict[Device, Point | None] = {}
        by_ref = {result.ref: result for result in results.pipes}
        self.lengths = {
            pipe: self._length(pipe, by_ref[pipe.file, pipe.step_id]) for pipe in network.building.pipes if pipe.path
        }
        for riser in (riser for risers in (*network.risers.values(), network.rain.risers) for riser in risers):
            for run in riser.runs:
                if run.pipe in self.lengths:
                    self.lengths[run.pipe].riser = riser
        self._join()
        self.meter_sizes = {meter.ref: meter.dn for meter in results.meters}
        # Where all are proposed a note says so, and dashes would only blur them.
        self.dashes_proposed = len({result.proposed for result in results.pipes}) > 1

    def local(self, point: Point) -> Point:
        own = (complex(point[0], point[1]) - self.frame.origin) / self.frame.turn
        return own.real, own.imag, point[2]

    def _length(self, pipe: Pipe, result: PipeResult) -> Length:
        system = System.WASTE if result.system is System.VENT else result.system
        path = tuple([self.local(point) for point in pipe.path])
        if result.required:
            return Length(pipe, result, system, path, result.required.size, result.required.slope, True)
        diameters = pipe.diameters
        size = f"DN{diameters.nominal:.0f}" if diameters.nominal else f"{diameters.rough:.0f}"
        size = result.modelled.size if result.modelled else size
        slope = _drawn_slope(path) if system in GRAVITY else None
        return Length(pipe, result, system, path, size if size != "0" else None, slope, False)

    def _join(self) -> None:
        knots: dict[Element, Knot] = {}
        for pipe, length in self.lengths.items():
            for end in self._partners.get(pipe, ()):
                other = end.element
                if isinstance(other, Device):
                    knot = knots.get(other) or self._knot(other, knots)
                    knot.lengths.append(length)
                    length.knots.append(knot)
                elif isinstance(other, Pipe) and other in self.lengths:
                    length.touching.append(self.lengths[other])

    def _knot(self, first: Device, knots: dict[Element, Knot]) -> Knot:
        knot = knots[first] = Knot([first])
        for device in knot.devices:
            for end in self._partners[device]:
                if isinstance(end.element, Device) and end.element not in knots:
                    knots[end.element] = knot
                    knot.devices.append(end.element)
        return knot

    def centre(self, device: Device) -> Point | None:
        """Where the axes of its pipes meet."""
        if device not in self._centres:
            point = _meeting_point(device, [end for end in self._partners.get(device, ()) if end.position])
            self._centres[device] = point and self.local(point)
        return self._centres[device]

    def course(self, length: Length) -> Path:
        """Its path, carried on through the fitting or the gap at each end."""
        path, pipe = length.path, length.pipe
        before: Path = ()
        after: Path = ()
        for end in self._partners.get(pipe, ()):
            other = end.element
            own = next((one for one in self._partners[other] if one.element is pipe), None)
            if own and own.outward and not isinstance(other, Fixture):
                point = self.centre(other) if isinstance(other, Device) else end.position and self.local(end.position)
                if point and own.station:
                    after = (point,) * (math.dist(point, path[-1]) > 1e-3)
                elif point:
                    before = (point,) * (math.dist(point, path[0]) > 1e-3)
        return (*before, *path, *after)

    def links(self, device: Device) -> Iterator[Path]:
        """From its centre to the devices, and the sides of pipes, that it is joined to."""
        centre = self.centre(device)
        for end in self._partners.get(device, ()):
            if centre and not end.outward and not isinstance(end.element, Fixture):
                point = end.position and self.local(end.position)
                point = point or (self.centre(end.element) if isinstance(end.element, Device) else None)
                if point and math.dist(point, centre) > 1e-3:
                    yield centre, point

    def axis(self, device: Device) -> tuple[Point, Point] | None:
        """Two points on the line that it is set in; in the order of the flow, where that is known."""
        for step in self.network.steps_of.get(device, ()) if device.kind in _DIRECTED else ():
            if step.parent and isinstance(run := step.parent.part, Run) and run.path:
                a, b = self.local(run.path[-2]), self.local(run.path[-1])
                return (b, a) if run.system in GRAVITY else (a, b)
        ends = self._partners.get(device, ())
        for end in ends:
            if end.position and end.outward:
                return self.local(end.position), self.local(moved(end.position, end.outward, 1.0))
        for end in ends:
            if isinstance(end.element, Pipe) and end.element.path:
                return self.local(end.element.path[0]), self.local(end.element.path[-1])
        points = [self.local(end.position) for end in ends if end.position]
        return (points[0], points[1]) if points[1:] else None

    def fixtures_at(self, element: Pipe | Device) -> Iterator[tuple[Fixture, Point]]:
        for end in self._partners.get(element, ()):
            if isinstance(fixture := end.element, Fixture):
                own = next((one.position for one in self._partners[fixture] if one.element is element), None)
                point = self.centre(element) if isinstance(element, Device) else own and self.local(own)
                if point:
                    yield fixture, point

    def fixture_kinds(self, element: Pipe | Device) -> list[str]:
        return [end.element.kind for end in self._partners.get(element, ()) if isinstance(end.element, Fixture)]

    def pieces(self, length: Length) -> list[tuple[str | None, Path]]:
        """A pipe with branches on its side lies in several sections. A drain's pieces lead downstream."""
        steps = [step for step in self.network.steps_of.get(length.pipe, ()) if isinstance(step.part, Run)]
        if not steps or not length.is_sized:
            return [(length.result.section, length.path[:: 1 if length.path[0][2] >= length.path[-1][2] else -1])]
        own = length.result.section
        parts: dict[str | None, str | None] = {own.partition("/")[0]: own} if own else {}
        return [
            (
                parts.get(whole := self._section_ids.get(step.section), whole),
                tuple(map(self.local, step.part.path[::-1])),
            )
            for step in steps
            if isinstance(step.part, Run)
        ]

    @cached_property
    def _section_ids(self) -> dict[Section | None, str]:
        """The results list the sections that have pipes, in the network's order, and then their lying parts."""
        sections = self.network.sections
        return {section: result.id for section, result in zip(sections, self.results.sections, strict=False)}


def _drawn_slope(path: Path) -> float | None:
    run = math.dist(path[0][:2], path[-1][:2])
    slope = abs(path[0][2] - path[-1][2]) / run if run else math.inf
    return round(slope, 4) if _LEVEL < slope < _STEEP else None


def _meeting_point(device: Device, ends: Sequence[End]) -> Point | None:
    points = [end.position for end in ends if end.position]
    middle = device.position
    if not points:
        return middle
    if middle and device.kind is DeviceKind.MANHOLE:
        return middle[0], middle[1], min(point[2] for point in points)
    rays = [(end.position, end.outward) for end in ends[:4] if end.position and end.outward]
    rays = [] if device.kind in _LARGE else rays
    for (a, u), (b, v) in combinations(rays, 2):
        cosine, apart = dot(u, v), minus(b, a)
        if abs(cosine) < 0.98:
            reach = (dot(apart, u) - cosine * dot(apart, v)) / (1 - cosine**2)
            if -1e-3 <= reach <= _LARGEST_FITTING_M:
                return moved(a, u, reach)
    x, y, z = (sum(values) / len(points) for values in zip(*points, strict=True))
    return x, y, z
