"""A layout as lines between points, and the pipes, fittings and ports that they become."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from ifcplumb.topology.geometry import Box, Point, direction, dot, moved
from ifcplumb.topology.identity import PROPOSAL_FILE, derived_guid
from ifcplumb.topology.kinds import DESIGNATIONS, DeviceKind, System
from ifcplumb.topology.layout.frame import Frame
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Building, Device, Diameters, Pipe, Port, Storey

# A fitting's length counts in no pipe, so fittings are drawn short.
_FITTING_M = 0.01
_BODY_M = {
    DeviceKind.VALVE: 0.02,
    DeviceKind.CHECK_VALVE: 0.02,
    DeviceKind.REGULATOR: 0.02,
    DeviceKind.METER: 0.04,
    DeviceKind.FIRE_VALVE: 0.05,
    DeviceKind.ROOF_DRAIN: 0.1,
    DeviceKind.PUMP: 0.15,
    DeviceKind.HEATER: 0.25,
}
_EVIDENCE = say("evidence.proposed")


@dataclass(frozen=True, slots=True)
class Line:
    start: Point
    end: Point
    system: System
    is_entry: bool


@dataclass(slots=True)
class Drawing:
    """Points are in the building's frame. Lines of one medium that share a point are joined there."""

    lines: list[Line] = field(default_factory=list)
    devices: dict[Point, DeviceKind] = field(default_factory=dict)

    def run(self, system: System, *points: Point, is_entry: bool = False) -> None:
        self.lines += [Line(a, b, system, is_entry) for a, b in pairwise(points) if a != b]

    def run_through(self, system: System, start: Point, end: Point, *kinds: DeviceKind) -> None:
        """A straight run with devices on it, near its start."""
        pitch = min(math.dist(start, end) / (len(kinds) + 1), 0.2)
        places = [moved(start, direction(start, end), pitch * (i + 1)) for i in range(len(kinds))]
        self.devices.update(zip(places, kinds, strict=True))
        self.run(system, start, *places, end)


def elements_of(drawing: Drawing, frame: Frame, storeys: Sequence[Storey], seed: str, first_id: int = 1) -> Building:
    """A GlobalId follows from `seed` and the element's place."""
    meeting: dict[tuple[Point, System | None], list[tuple[int, Point]]] = defaultdict(list)

    def joint(point: Point, system: System) -> tuple[Point, System | None]:
        return point, None if drawing.devices.get(point) is DeviceKind.HEATER else system

    def storey_at(z: float) -> Storey | None:
        return next((one for one in reversed(storeys) if one.elevation_m <= z + 0.01), storeys[0] if storeys else None)

    for number, line in enumerate(drawing.lines):
        meeting[joint(line.start, line.system)].append((number, line.end))
        meeting[joint(line.end, line.system)].append((number, line.start))
    devices: list[Device] = []
    sockets: dict[tuple[int, Point], Port] = {}
    for (point, system), arms in meeting.items():
        if len(arms) < 2 and point not in drawing.devices:
            continue
        headings = [direction(point, far) for _, far in arms]
        is_bend = len(arms) == 2 and dot(*headings) > -0.999
        kind = drawing.devices.get(point, DeviceKind.BEND if is_bend else DeviceKind.FITTING)
        half = _BODY_M.get(kind, _FITTING_M)
        for (number, far), heading in zip(arms, headings, strict=True):
            place = frame.world(moved(point, heading, min(half, math.dist(point, far) / 3)))
            sockets[number, point] = Port(place, drawing.lines[number].system)
        devices.append(
            Device(
                file=PROPOSAL_FILE,
                step_id=len(drawing.lines) + len(devices) + first_id,
                guid=derived_guid(seed, "device", point, system and system.value),
                name=kind.value,
                storey=storey_at(point[2]),
                ports=tuple(sockets[number, point] for number, _ in arms),
                evidence=_EVIDENCE,
                system=system,
                boxes=(Box(frame.world(point), ((half, 0.0, 0.0), (0.0, half, 0.0), (0.0, 0.0, half))),),
                kind=kind,
            )
        )
    pipes, links = [], []
    for number, line in enumerate(drawing.lines):
        ends = [(point, sockets.get((number, point))) for point in (line.start, line.end)]
        start, end = ((socket and socket.position) or frame.world(point) for point, socket in ends)
        ports = Port(start, line.system), Port(end, line.system)
        links += [(port, socket) for port, (_, socket) in zip(ports, ends, strict=True) if socket]
        pipes.append(
            Pipe(
                file=PROPOSAL_FILE,
                step_id=number + first_id,
                guid=derived_guid(seed, "pipe", line.start, line.end, line.system.value),
                name=DESIGNATIONS[line.system],
                storey=storey_at(min(start[2], end[2])),
                ports=ports,
                evidence=_EVIDENCE,
                system=line.system,
                path=(start, end),
                length_m=round(math.dist(start, end), 6),
                diameters=Diameters(),
                material=None,
                is_inlet=line.is_entry,
            )
        )
    return Building(pipes=tuple(pipes), devices=tuple(devices), links=tuple(links))
