"""Reads the pipes, devices and fixtures of one file."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import ifcopenshell

from ifcplumb.ifc_import import diameters
from ifcplumb.ifc_import.designations import in_text
from ifcplumb.ifc_import.entity import GUID, NAME, Entity, all_of, named, text
from ifcplumb.ifc_import.geometry.centre_lines import CentreLine
from ifcplumb.ifc_import.geometry.frames import ShapeError
from ifcplumb.ifc_import.geometry.shapes import Shapes
from ifcplumb.ifc_import.labels import LabelReader, Labels
from ifcplumb.ifc_import.materials import MaterialReader, profile_of
from ifcplumb.ifc_import.overrides import OverrideTables
from ifcplumb.ifc_import.properties import Properties, Property, first, texts
from ifcplumb.ifc_import.recognition import Recognised, Recogniser, from_value, is_read
from ifcplumb.ifc_import.relations import Relations
from ifcplumb.ifc_import.spatial import Spatial
from ifcplumb.ifc_import.systems import Carried, SystemReader, from_predefined
from ifcplumb.ifc_import.vocabulary.values import Other
from ifcplumb.ifc_import.vocabulary.words import Vocabulary, normalised
from ifcplumb.topology.geometry import Box, Path, Point, nearest_station, path_length, point_box
from ifcplumb.topology.kinds import DeviceKind, FixtureKind, Material, System
from ifcplumb.topology.message import Message, say
from ifcplumb.topology.model import Building, Defect, Device, Diameters, Fixture, LeftOut, Pipe, Port
from ifcplumb.topology.model_file import Units

_CLASSES = ("IfcDistributionElement", "IfcBuildingElementProxy", "IfcFurnishingElement", "IfcElementAssembly")
_CATCH_ALLS = ("IfcBuildingElementProxy", "IfcDistributionElement", "IfcDistributionFlowElement")
_NOT_PLUMBING = (Other.IGNORE, Other.OTHER_TRADE, Other.FURNITURE)
_PORT_OFF_PIPE_M = 0.1
_PORT_OFF_BODY_M = 0.5
_FITTING_RADIUS_M = 0.3
_INLET = re.compile(r"\b(?:ввод|выпуск|inlet|incoming|service entry|hausanschluss\w*|branchement|acometida)\b")
_METER_SIZE = re.compile(r"(?<![\d.,])(15|20|25|32|40|50|65|80|100|150|200|250)(?![\d.,]*\d|\s*[°˚%])")


@dataclass(slots=True)
class _Found:
    """What is known of an element before its kind is."""

    entity: Entity
    step_id: int
    guid: str
    name: str
    labels: Labels
    type_: Entity | None
    own: tuple[Property, ...] = ()
    inherited: tuple[Property, ...] = ()


class ElementReader:
    def __init__(
        self,
        file: int,
        model: ifcopenshell.file,
        relations: Relations,
        shapes: Shapes,
        units: Units,
        vocabulary: Vocabulary,
        overrides: OverrideTables,
    ) -> None:
        self._file, self._model, self._relations, self._shapes = file, model, relations, shapes
        self._overrides, self._units = overrides, units
        self._has_port_types = model.schema != "IFC2X3"
        self._properties = Properties(relations, units, vocabulary)
        self._spatial = Spatial(model, relations, shapes, units.length)
        self._spatial.read_spaces(file, vocabulary, self._properties, overrides.rooms)
        self._labels, self._recogniser = LabelReader(), Recogniser(vocabulary)
        self._systems = SystemReader(vocabulary, overrides.systems)
        self._materials = MaterialReader(vocabulary, overrides.materials)
        self._ports: dict[int, tuple[str, Port]] = {}
        self._inlets: dict[Labels, bool] = {}
        self._pipes: list[Pipe] = []
        self._devices: list[Device] = []
        self._fixtures: list[Fixture] = []
        self._faults: dict[tuple[str, Message], list[tuple[str, str, Point | None]]] = defaultdict(list)
        self._left_out: list[LeftOut] = []

    def read(self) -> Building:
        for name in _CLASSES:
            for entity in all_of(self._model, name):
                self._read_one(entity)
        ports = self._ports
        links = [
            (ports[b], ports[a]) if ports[b][0] < ports[a][0] else (ports[a], ports[b])
            for a, b in self._relations.port_links()
            if a in ports and b in ports
        ]
        links.sort(key=lambda link: (link[0][0], link[1][0]))
        return Building(
            storeys=tuple(self._spatial.storeys.values()),
            spaces=tuple(self._spatial.spaces.values()),
            pipes=tuple(self._pipes),
            devices=tuple(self._devices),
            fixtures=tuple(self._fixtures),
            links=tuple((a[1], b[1]) for a, b in links),
            defects=tuple(self._defects()),
            left_out=tuple(self._left_out),
            unknown_systems=tuple(self._systems.unknown),
            unknown_materials=tuple(self._materials.unknown),
        )

    def _defects(self) -> Iterator[Defect]:
        for (rule, detail), holders in self._faults.items():
            _, name, position = min(holders, key=lambda holder: holder[:2])
            key = "defect.several" if holders[1:] else "defect"
            message = say(key, name=name, others=len(holders) - 1, detail=detail)
            yield Defect(rule, message, tuple(sorted({holder[0] for holder in holders})), position)

    def _read_one(self, entity: Entity) -> None:
        step_id, name = entity.id(), text(entity, NAME)
        type_ = self._relations.types.get(step_id)
        labels = self._labels.read(entity, name, type_)
        found = _Found(entity, step_id, text(entity, GUID) or f"#{step_id}", name, labels, type_)
        given = self._overrides.elements.find(found.guid, name, *labels.names)
        if not given and not is_read(labels.ifc_class):
            return
        found.own, found.inherited = self._properties.own(step_id), self._properties.of_type(type_)
        found.name = name or next(iter(labels.names), labels.ifc_class)
        known = from_value(given, say("evidence.project")) if given else self._recognise(found)
        ports = self._read_ports(step_id)
        if known and known.what in _NOT_PLUMBING and not given and ports:
            # What is piped is plumbing, whatever its name; without it the line would be cut.
            is_in_line = len(ports) > 1 and known.what is Other.IGNORE
            known = self._recogniser.by_type(labels) or (
                Recognised(DeviceKind.FITTING, say("evidence.ports")) if is_in_line else known
            )
        if known and known.what in _NOT_PLUMBING:
            if given or labels.ifc_class in ("IfcSanitaryTerminal", "IfcFlowTerminal", "IfcFlowSegment"):
                reason = say("left-out.project" if given else "left-out.not-plumbing")
                self._left_out.append(LeftOut(found.guid, found.name, reason))
            return
        properties = found.own + found.inherited
        values = texts(properties, "system") + texts(properties, "system_class") if properties else []
        by_ports = _told_by(tuple([port.system for _, _, port in ports]))
        carried = self._systems.of_element(
            found.guid, name, labels, self._relations.systems.get(step_id, ()), by_ports, values
        )
        if known and known.what is Other.PIPE:
            # A proxy called a pipe may as well be a handrail or a flue.
            is_doubtful = not (given or ports or carried.system) and labels.ifc_class in _CATCH_ALLS
            self._read_pipe(found, known, carried, ports, is_doubtful)
            return
        if known or (ports and (labels.ifc_class in _CATCH_ALLS or carried.system)):
            self._read_body(found, known, carried, ports)
        elif labels.ifc_class in _CATCH_ALLS:
            self._left_out.append(LeftOut(found.guid, found.name, say("left-out.unrecognised"), is_unrecognised=True))

    def _recognise(self, found: _Found) -> Recognised | None:
        known, is_default = self._recogniser.recognise(found.labels)
        if not is_default:
            return known
        holders = [found.step_id, *([found.type_.id()] if found.type_ else [])]
        references = [one for holder in holders for one in self._relations.classifications.get(holder, ())]
        codes = [(text(one, 2), text(one, 1)) for one in references if one.is_a("IfcClassificationReference")]
        others = [("classification", name) for names in sorted(codes) for name in names if name]
        others += [("property", value) for value in texts((*found.own, *found.inherited), "label")]
        return self._recogniser.by_texts(found.labels, [*others, ("name", found.labels.description)]) or known

    def _read_ports(self, step_id: int) -> list[tuple[int, str, Port]]:
        ports = []
        for guid, port_id, entity in self._relations.take_ports(step_id):
            system = from_predefined(entity.get_argument(9)) if self._has_port_types else None
            if groups := self._relations.systems.get(port_id):
                system = next((one.system for one in self._systems.of_groups(groups)), system)
            ports.append((port_id, guid, Port(self._shapes.origin(entity), system, entity.get_argument(7) == "SINK")))
        return ports

    def _keep_ports(self, ports: list[tuple[int, str, Port]], are_astray: list[bool]) -> tuple[Port, ...]:
        """A port far from its element keeps its links and loses its position."""
        kept = []
        for (port_id, guid, port), is_astray in zip(ports, are_astray, strict=True):
            kept.append(replace(port, position=None) if is_astray else port)
            self._ports[port_id] = guid, kept[-1]
        return tuple(kept)

    def _common(self, found: _Found, evidence: Message, carried: Carried, position: Point | None) -> dict[str, Any]:
        if carried.conflict:
            self._defect("system-conflict", found, carried.conflict, position)
        return {
            "file": self._file,
            "step_id": found.step_id,
            "guid": found.guid,
            "name": found.name,
            "storey": self._spatial.holders(found.step_id, position)[0],
            "evidence": evidence,
        }

    def _defect(self, rule: str, found: _Found, detail: Message, position: Point | None = None) -> None:
        """Elements with the same fault make one finding."""
        self._faults[rule, detail].append((found.guid, found.name, position))

    def _read_pipe(
        self, found: _Found, known: Recognised, carried: Carried, ports: list[tuple[int, str, Port]], is_doubtful: bool
    ) -> None:
        placed = [port.position for _, _, port in ports if port.position]
        line, path = self._centre_line(found, placed)
        relations = self._relations
        definition = relations.materials.get(found.step_id) or (
            found.type_ and relations.materials.get(found.type_.id())
        )
        values = texts((*found.own, *found.inherited), "material")
        material = self._materials.read(found.guid, found.labels, definition, values)
        stated = first(found.own, "length") if not path else None
        length = path_length(path) if path else stated.value if stated and stated.is_si else None
        if not path and len(line.path) == 1:
            length = 0.0
        if found.labels not in self._inlets:
            self._inlets[found.labels] = bool(_INLET.search(normalised(" ".join(found.labels.names[:1]))))
        position = path[0] if path else None
        self._pipes.append(
            Pipe(
                **self._common(found, carried.evidence or known.evidence, carried, position),
                ports=self._keep_ports(ports, [_is_off_pipe(port.position, path) for _, _, port in ports]),
                system=carried.system,
                path=path,
                length_m=round(length, 6) if isinstance(length, float) else None,
                diameters=self._diameters(found, line, definition, material, position),
                material=material,
                is_doubtful=is_doubtful,
                is_inlet=self._inlets[found.labels],
                insulation_mm=diameters.insulation_mm((*found.own, *found.inherited)),
                is_non_potable=carried.is_non_potable,
            )
        )

    def _centre_line(self, found: _Found, port_positions: list[Point]) -> tuple[CentreLine, Path]:
        """The shape as read, and the path to use: with no usable shape, the straight line between its two ports."""
        line, cause = CentreLine(), "no-shape"
        try:
            line = self._shapes.centre_line(found.entity)
        except ShapeError as error:
            cause = str(error)
        if len(line.path) > 1:
            return line, line.path
        is_spanned = len(port_positions) == 2 and math.dist(*port_positions) > 1e-4 and not line.path
        if not is_spanned or cause != "no-shape":
            cause = "zero-length" if line.path else cause
            key = "defect.shape-by-ports" if is_spanned else "defect.shape"
            self._defect("broken-element", found, say(key, cause=say(f"cause.{cause}")), next(iter(line.path), None))
        return line, tuple(port_positions) if is_spanned else ()

    def _diameters(
        self, found: _Found, line: CentreLine, definition: Entity | None, material: Material | None, at: Point | None
    ) -> Diameters:
        if given := self._overrides.diameters.find(found.guid, found.name, *found.labels.names):
            return in_text(given, material)
        outer, inner = line.outer_mm, line.inner_mm
        if outer is None and (profile := profile_of(definition)) and profile.is_a("IfcCircleProfileDef"):
            radius, wall = named(profile, "Radius"), named(profile, "WallThickness")
            if isinstance(radius, float):
                outer = 2000 * radius * self._units.length
                inner = outer - 2000 * wall * self._units.length if isinstance(wall, float) else None
        names = *found.labels.names, found.labels.description
        shape = outer and round(outer, 2), inner and round(inner, 2)
        chosen, conflict = diameters.decide(found.own, shape, found.inherited, names, material)
        if conflict:
            self._defect("diameter-conflict", found, conflict, at)
        return chosen

    def _read_body(
        self, found: _Found, known: Recognised | None, carried: Carried, ports: list[tuple[int, str, Port]]
    ) -> None:
        is_placed_by_ports = any(port.position for _, _, port in ports) and known and isinstance(known.what, DeviceKind)
        box, is_shaped = None, False
        try:
            box, is_shaped = self._shapes.box(found.entity, may_tessellate=not is_placed_by_ports)
        except ShapeError as error:
            self._defect("broken-element", found, say("defect.shape", cause=say(f"cause.{error}")))
        known = known or _by_ports(carried, len(ports), box)
        are_astray = [bool(box and is_shaped and _is_off_body(port.position, box)) for _, _, port in ports]
        # A shower tray has its tap's port high above it.
        if not isinstance(known.what, DeviceKind) and box:
            are_astray = [
                is_astray and bool(port.position and box.plan_distance(port.position) > _PORT_OFF_BODY_M)
                for is_astray, (_, _, port) in zip(are_astray, ports, strict=True)
            ]
        kept = self._keep_ports(ports, are_astray)
        is_boxed = box and (is_shaped or not any(port.position for port in kept))
        position = box.centre if box and is_boxed else next((port.position for port in kept if port.position), None)
        common = self._common(found, known.evidence, carried, position)
        boxes = (box,) if box and is_boxed else ()
        if isinstance(known.what, DeviceKind):
            kind = known.what
            if carried.is_cold_and_hot and not kind.separates and not _is_two_way(kind, found.labels, len(ports)):
                kind = DeviceKind.MIXING_VALVE
            dn = _meter_dn(found) if kind is DeviceKind.METER else None
            self._devices.append(Device(**common, ports=kept, boxes=boxes, system=carried.system, kind=kind, dn=dn))
            return
        is_part = not isinstance(known.what, FixtureKind)
        self._fixtures.append(
            Fixture(
                **common,
                ports=kept,
                boxes=boxes or ((point_box(position),) if position else ()),
                kind=known.what if isinstance(known.what, FixtureKind) else known.made_for,
                variant=known.variant,
                is_part=is_part,
                space=self._spatial.holders(found.step_id, None)[1],
            )
        )


@lru_cache(maxsize=256)
def _told_by(port_systems: tuple[System | None, ...]) -> frozenset[System]:
    told = frozenset(filter(None, port_systems))
    return told if all(port_systems) else told - {System.OTHER}  # a pump's power supply does not say what it pumps


def _is_two_way(kind: DeviceKind, labels: Labels, ports: int) -> bool:
    """A coupling or a stop valve between cold and hot is a fault, not a mixer."""
    is_plain = kind in (DeviceKind.BEND, DeviceKind.CHECK_VALVE) or labels.predefined in ("ISOLATING", "STOPCOCK")
    return ports <= 2 and (is_plain or (ports == 2 and labels.ifc_class == "IfcPipeFitting"))


def _is_off_pipe(position: Point | None, path: Path) -> bool:
    if not position or not path:
        return False
    if math.dist(position, path[0]) <= _PORT_OFF_PIPE_M or math.dist(position, path[-1]) <= _PORT_OFF_PIPE_M:
        return False
    return nearest_station(path, position)[0] > _PORT_OFF_PIPE_M


def _is_off_body(position: Point | None, box: Box) -> bool:
    if not position or math.dist(position, box.centre) < _PORT_OFF_BODY_M / 2:
        return False  # most ports are this near, which spares measuring to the faces
    return box.distance(position) > _PORT_OFF_BODY_M


def _by_ports(carried: Carried, ports: int, box: Box | None) -> Recognised:
    """An element that only its ports tie to the plumbing: water goes through it, or ends in it."""
    is_small = box is None or box.radius <= _FITTING_RADIUS_M
    media = {system.medium for system in carried.systems}
    is_in_line = ports > 1 and (len(media) == 1 or (not media and is_small))
    return Recognised(DeviceKind.FITTING if is_in_line else FixtureKind.UNKNOWN, say("evidence.ports"))


def _meter_dn(found: _Found) -> int | None:
    for properties in (found.own, found.inherited):
        stated = diameters.in_properties(properties, None)
        if size := stated.nominal or stated.drawn:
            return round(size)
    return next((int(match[1]) for name in found.labels.names if (match := _METER_SIZE.search(name))), None)
