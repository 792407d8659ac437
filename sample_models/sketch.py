"""Plumbing drawn as lines between points, and written out as pipes, fittings and ports."""

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

from ifcplumb.export.ifc_document import Document
from ifcplumb.export.ifc_solids import UP, Colour, Solids, across
from ifcplumb.export.step_writer import Raw, enum
from ifcplumb.sample_models.products import DeviceProduct, FixtureProduct, PipeProduct
from ifcplumb.topology.geometry import Point, direction, dot, minus, moved
from ifcplumb.topology.kinds import System

# Each system's name, predefined type and colour.
_SYSTEMS: dict[System, tuple[str, str, Colour]] = {
    System.COLD: ("В1", "DOMESTICCOLDWATER", (0.1, 0.35, 0.85, 0.0)),
    System.HOT: ("Т3", "DOMESTICHOTWATER", (0.95, 0.55, 0.1, 0.0)),
    System.CIRCULATION: ("Т4", "DOMESTICHOTWATER", (0.95, 0.75, 0.3, 0.0)),
    System.FIRE: ("В2", "FIREPROTECTION", (0.7, 0.1, 0.6, 0.0)),
    System.WASTE: ("К1", "SEWAGE", (0.7, 0.15, 0.12, 0.0)),
    System.RAIN: ("К2", "RAINWATER", (0.0, 0.5, 0.55, 0.0)),
    System.GAS: ("Г1", "GAS", (0.9, 0.8, 0.1, 0.0)),
    System.HEATING: ("Т1", "HEATING", (0.6, 0.2, 0.6, 0.0)),
}
_CHINA: Colour = (0.96, 0.96, 0.98, 0.0)
_ORIGIN = (0.0, 0.0, 0.0)


@dataclass(frozen=True, slots=True)
class _Line:
    start: Point
    end: Point
    system: System
    product: PipeProduct


@dataclass(frozen=True, slots=True)
class _Fixture:
    product: FixtureProduct
    place: Point
    facing: float
    taps: dict[System, Point]


def _snapped(point: Point) -> Point:
    return round(point[0], 6) + 0.0, round(point[1], 6) + 0.0, round(point[2], 6) + 0.0


class Sketch:
    """Lines that meet get a fitting, unless a device or a fixture's tap is there. Each method returns GlobalIds."""

    def __init__(self, document: Document) -> None:
        self._document, self._solids = document, Solids(document)
        self._lines: list[_Line] = []
        self._devices: dict[Point, DeviceProduct] = {}
        self._fixtures: list[_Fixture] = []
        self._types: dict[object, tuple[Raw, Raw]] = {}
        self._systems: dict[System, Raw] = {}
        self._waiting_ports: dict[tuple[Point, Point], Raw] = {}

    def run(self, system: System, product: PipeProduct, *points: Point) -> list[str]:
        lines = [_Line(a, b, system, product) for a, b in pairwise(map(_snapped, points))]
        self._lines += lines
        return [self._document.guid(("pipe", line.start, line.end)) for line in lines]

    def device(self, product: DeviceProduct, at: Point) -> str:
        self._devices[_snapped(at)] = product
        return self._document.guid(("device", _snapped(at)))

    def fixture(self, product: FixtureProduct, place: Point, taps: dict[System, Point], facing: float = 1.0) -> str:
        """`facing` is 1 for one that looks along y, and -1 for one that looks against it."""
        snapped = {system: _snapped(point) for system, point in taps.items()}
        self._fixtures.append(_Fixture(product, _snapped(place), facing, snapped))
        return self._document.guid(("fixture", _snapped(place)))

    def write(self) -> None:
        meeting: dict[Point, list[tuple[_Line, Point]]] = defaultdict(list)
        for line in self._lines:
            meeting[line.start].append((line, line.end))
            meeting[line.end].append((line, line.start))
        reach: dict[Point, float] = defaultdict(float)
        for point, lines in meeting.items():
            if point in self._devices or len(lines) > 1:
                reach[point] = self._write_node(point, lines)
        for line in self._lines:
            self._write_pipe(line, reach[line.start], reach[line.end])
        for fixture in self._fixtures:
            self._write_fixture(fixture, meeting)

    def _write_pipe(self, line: _Line, start_cut_m: float, end_cut_m: float) -> None:
        document, solids, product, axis = self._document, self._solids, line.product, direction(line.start, line.end)
        start, length = moved(line.start, axis, start_cut_m), math.dist(line.start, line.end) - start_cut_m - end_cut_m
        floor, colour = document.floor_at(min(line.start[2], line.end[2])), _SYSTEMS[line.system][2]
        if document.export.meshes:
            placement, ends = document.place(floor, start), (_ORIGIN, moved(_ORIGIN, axis, length))
            mesh = solids.tube_mesh(*ends, product.outer_mm / 1000, colour)
            shape = solids.shape([mesh], "Brep" if document.is_ifc2x3 else "Tessellation")
        else:
            placement, ends = document.place(floor, start, axis, across(axis)), (_ORIGIN, (0.0, 0.0, length))
            wall_m = product.wall_mm / 1000 if product.wall_mm else None
            shape = solids.shape([solids.cylinder(*ends, product.outer_mm / 1000, colour, wall_m)])
        if product not in self._types:
            type_ = document.rooted(
                "IfcPipeSegmentType", product, Name=product.name, PredefinedType=enum("RIGIDSEGMENT")
            )
            self._types[product] = type_, type_
            if product.material:
                document.give_material(type_, product.material)
        key = "pipe", line.start, line.end
        pipe = document.element(
            "IfcPipeSegment",
            key,
            floor,
            self._types[product][0],
            Name=product.name,
            ObjectPlacement=placement,
            Representation=shape,
        )
        ports = [((line.start, line.end), ends[0], line.system), ((line.end, line.start), ends[1], line.system)]
        self._connect(pipe, key, placement, ports)

    def _write_node(self, point: Point, lines: list[tuple[_Line, Point]]) -> float:
        document, solids, device = self._document, self._solids, self._devices.get(point)
        reach_m = (
            device.reach_m if device else round(max(line.product.outer_mm for line, _ in lines) * 0.0006 + 0.005, 4)
        )
        arms = [(moved(_ORIGIN, direction(point, far), reach_m), line) for line, far in lines]
        product = device or _fitting([arm for arm, _ in arms])
        kind = product, tuple((_snapped(arm), line.product.outer_mm, line.system) for arm, line in arms)
        if kind not in self._types:
            items = [
                solids.cylinder(_ORIGIN, arm, line.product.outer_mm / 1000 + 0.004, _SYSTEMS[line.system][2])
                for arm, line in arms
            ]
            if half := product.body_m / 2:
                items.append(solids.block((-half, -half, -half), (half, half, half), _SYSTEMS[lines[0][0].system][2]))
            self._types[kind] = self._type(product.ifc_class, product.name, product.predefined, items)
        (type_, shape), key, floor = self._types[kind], ("device", point), document.floor_at(point[2])
        placement = document.place(floor, point)
        element = document.element(
            product.ifc_class,
            key,
            floor,
            type_,
            Name=product.name,
            ObjectPlacement=placement,
            Representation=solids.instance(shape),
        )
        ports = [((point, far), arm, line.system) for (arm, line), (_, far) in zip(arms, lines, strict=True)]
        self._connect(element, key, placement, ports)
        return reach_m

    def _write_fixture(self, fixture: _Fixture, meeting: dict[Point, list[tuple[_Line, Point]]]) -> None:
        document, product, facing = self._document, fixture.product, fixture.facing
        ifc_class = "IfcBuildingElementProxy" if document.export.proxies else "IfcSanitaryTerminal"
        if product not in self._types:
            items = [self._solids.block(low, high, _CHINA) for low, high in product.blocks]
            predefined = "NOTDEFINED" if document.export.proxies else product.predefined
            self._types[product] = self._type(ifc_class, product.name, predefined, items)
        (type_, shape), key, floor = (
            self._types[product],
            ("fixture", fixture.place),
            document.floor_at(fixture.place[2]),
        )
        placement = document.place(floor, fixture.place, UP, (facing, 0.0, 0.0))
        element = document.element(
            ifc_class,
            key,
            floor,
            type_,
            Name=product.name,
            ObjectPlacement=placement,
            Representation=self._solids.instance(shape),
        )
        ports = []
        for system, tap in fixture.taps.items():
            x, y, z = minus(tap, fixture.place)
            ports.append(((tap, meeting[tap][0][1] if tap in meeting else tap), (x * facing, y * facing, z), system))
        self._connect(element, key, placement, ports)

    def _type(self, ifc_class: str, name: str, predefined: str, items: list[Raw]) -> tuple[Raw, Raw]:
        return self._solids.shaped_type(ifc_class, len(self._types), name, predefined, items)

    def _connect(
        self, element: Raw, key: object, placement: Raw, ports: list[tuple[tuple[Point, Point], Point, System]]
    ) -> None:
        """Puts an element in its systems, and gives it ports. Two ports at the same end of one line are linked."""
        document = self._document
        for system in dict.fromkeys(system for _, _, system in ports if document.export.systems):
            document.relate("IfcRelAssignsToGroup", "RelatedObjects", "RelatingGroup", element, self._system(system))
        for number, (end, offset, system) in enumerate(ports if document.export.ports else ()):
            system_type = _SYSTEMS[system][1] if document.export.systems else None
            port = document.port(element, (key, number), placement, offset, system_type)
            if other := self._waiting_ports.pop(end, None):
                document.rooted("IfcRelConnectsPorts", ("link", end), RelatingPort=other, RelatedPort=port)
            else:
                self._waiting_ports[end] = port

    def _system(self, system: System) -> Raw:
        if system not in self._systems:
            self._systems[system] = self._document.system(*_SYSTEMS[system][:2])
        return self._systems[system]


def _fitting(arms: list[Point]) -> DeviceProduct:
    if len(arms) > 2:
        name, predefined = "Tee" if len(arms) == 3 else "Cross", "JUNCTION"
    elif dot(*arms) < -0.999 * dot(arms[0], arms[0]):
        name, predefined = "Coupling", "CONNECTOR"
    else:
        name, predefined = "Elbow", "BEND"
    return DeviceProduct(name, "IfcPipeFitting", predefined, 0.0, 0.0)
