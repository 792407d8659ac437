"""The proposed network as an IFC file of its own, which overlays the first model."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ifcplumb.calc.catalogue.series import all_series
from ifcplumb.calc.results import PipeState, Results
from ifcplumb.export.enriched_ifc import write_sets
from ifcplumb.export.ifc_document import Document, Export, Floor, unit_name
from ifcplumb.export.ifc_solids import UP, Colour, Solids, across
from ifcplumb.export.property_sets import property_sets
from ifcplumb.export.step_writer import Raw, enum
from ifcplumb.export.wording import Wording
from ifcplumb.topology.geometry import Point, direction, dot, minus
from ifcplumb.topology.identity import PROPOSAL_FILE
from ifcplumb.topology.kinds import DESIGNATIONS, DeviceKind, FixtureKind, System
from ifcplumb.topology.model import Building, Device, Element, Fixture, Pipe, Port
from ifcplumb.topology.model_file import Holder, ModelFile, Units

_SYSTEMS: dict[System, tuple[str, Colour]] = {
    System.COLD: ("DOMESTICCOLDWATER", (0.05, 0.25, 0.9, 0.0)),
    System.HOT: ("DOMESTICHOTWATER", (0.3, 0.6, 1.0, 0.0)),
    System.FIRE: ("FIREPROTECTION", (0.7, 0.1, 0.6, 0.0)),
    System.WASTE: ("SEWAGE", (0.85, 0.1, 0.1, 0.0)),
    System.RAIN: ("RAINWATER", (0.0, 0.5, 0.55, 0.0)),
}
_DEVICES = {
    DeviceKind.ROOF_DRAIN: ("IfcWasteTerminal", "ROOFDRAIN"),
    DeviceKind.FITTING: ("IfcPipeFitting", "JUNCTION"),
    DeviceKind.BEND: ("IfcPipeFitting", "BEND"),
    DeviceKind.CLEANOUT: ("IfcPipeFitting", "CONNECTOR"),
    DeviceKind.VALVE: ("IfcValve", "ISOLATING"),
    DeviceKind.CHECK_VALVE: ("IfcValve", "CHECK"),
    DeviceKind.REGULATOR: ("IfcValve", "PRESSUREREDUCING"),
    DeviceKind.METER: ("IfcFlowMeter", "WATERMETER"),
    DeviceKind.PUMP: ("IfcPump", "ENDSUCTION"),
    DeviceKind.FIRE_VALVE: ("IfcFireSuppressionTerminal", "HOSEREEL"),
    DeviceKind.HEATER: ("IfcBoiler", "WATER"),
}
_FIXTURES = {
    FixtureKind.WC: "TOILETPAN",
    FixtureKind.BASIN: "WASHHANDBASIN",
    FixtureKind.BATH: "BATH",
    FixtureKind.SHOWER: "SHOWER",
    FixtureKind.SINK: "SINK",
}
_ASSUMED: Colour = (0.9, 0.9, 0.9, 0.5)
_UNSIZED_MM = 25.0
_ORIGIN = (0.0, 0.0, 0.0)


def proposal_ifc(results: Results, proposal: Building, source: ModelFile, wording: Wording) -> Iterator[bytes]:
    yield _Writer(results, proposal, source, wording).content()


class _Writer:
    def __init__(self, results: Results, proposal: Building, source: ModelFile, wording: Wording) -> None:
        self._results, self._proposal, self._source, self._words = results, proposal, source, wording
        schema = source.schema if source.schema in ("IFC2X3", "IFC4") else "IFC4X3_ADD2"
        export = Export(schema=schema, units=unit_name(source.units.length))
        self._document = Document(wording("proposal.name"), export, seed=proposal.pipes[0].guid)
        self._solids = Solids(self._document)
        self._floors = {one: self._document.add_floor(one.name, one.elevation_m, one) for one in proposal.storeys}
        self._types: dict[object, tuple[Raw, Raw]] = {}
        self._ports: dict[Port, Raw] = {}
        self._entities: dict[int, Raw] = {}
        self._members: dict[System, list[int]] = defaultdict(list)

    def content(self) -> bytes:
        document, proposal = self._document, self._proposal
        states = {pipe.ref[1]: pipe.required for pipe in self._results.pipes if pipe.proposed}
        outer = {port: pipe.diameters.rough or _UNSIZED_MM for pipe in proposal.pipes for port in pipe.ports}
        outer |= {socket: outer[port] for port, socket in proposal.links}
        for pipe in proposal.pipes:
            self._pipe(pipe, states.get(pipe.step_id))
        for device in proposal.devices:
            self._device(device, [outer[port] for port in device.ports])
        for fixture in proposal.fixtures:
            self._fixture(fixture)
        for number, (a, b) in enumerate(proposal.links):
            document.rooted(
                "IfcRelConnectsPorts", ("link", number), RelatingPort=self._ports[a], RelatedPort=self._ports[b]
            )
        systems = [self._system(system, members) for system, members in self._members.items()]
        self._entities[0] = document.building
        units = Units(length=1 / document.length(1.0))
        file = replace(
            self._source, units=units, building=Holder(0, document.guid("building")), systems=tuple(systems), repeats={}
        )
        sets = property_sets(self._results, file, PROPOSAL_FILE, self._words)
        write_sets(document.writer, sets, file, document.history, self._entities.__getitem__)
        return document.finish("proposal.ifc")

    def _floor(self, element: Element) -> Floor:
        if element.storey in self._floors:
            return self._floors[element.storey]
        return self._document.floors[0] if self._document.floors else self._document.add_floor("0", 0.0)

    def _add(
        self, ifc_class: str, element: Element, name: str, type_: Raw, placement: Raw | None, shape: Raw | None
    ) -> Raw:
        self._entities[element.step_id] = own = self._document.element(
            ifc_class,
            None,
            self._floor(element),
            type_,
            GlobalId=element.guid,
            Name=name,
            Description=self._words("proposed"),
            ObjectPlacement=placement,
            Representation=shape,
        )
        for system in dict.fromkeys(port.system for port in element.ports if port.system):
            self._members[system].append(element.step_id)
        return own

    def _add_ports(self, element: Element, placement: Raw, offsets: Sequence[Point]) -> None:
        for number, (port, offset) in enumerate(zip(element.ports, offsets, strict=True)):
            assert port.system
            owner, key = self._entities[element.step_id], (element.guid, number)
            self._ports[port] = self._document.port(owner, key, placement, offset, _SYSTEMS[port.system][0])

    def _pipe(self, pipe: Pipe, state: PipeState | None) -> None:
        document, solids, sizes = self._document, self._solids, pipe.diameters
        assert pipe.system
        assert pipe.length_m
        name = self._words("proposal.pipe", size=state.size if state else None)
        key = state and (state.series, state.size)
        if key not in self._types:
            type_ = document.rooted("IfcPipeSegmentType", key, Name=name, PredefinedType=enum("RIGIDSEGMENT"))
            self._types[key] = type_, type_
            if state:
                document.give_material(type_, self._words(f"proposal.{all_series()[state.series].material}"))
        if pipe.is_inlet:
            name = self._words(
                "proposal.outlet" if pipe.system in (System.WASTE, System.RAIN) else "proposal.inlet", pipe=name
            )
        axis, ends = direction(*pipe.path), (_ORIGIN, (0.0, 0.0, pipe.length_m))
        placement = document.place(self._floor(pipe), pipe.path[0], axis, across(axis))
        wall_m = (sizes.outer - sizes.inner) / 2000 if sizes.outer and sizes.inner else None
        body = solids.cylinder(*ends, (sizes.outer or _UNSIZED_MM) / 1000, _SYSTEMS[pipe.system][1], wall_m)
        self._add("IfcPipeSegment", pipe, name, self._types[key][0], placement, solids.shape([body]))
        self._add_ports(pipe, placement, ends)

    def _device(self, device: Device, outer_mm: list[float]) -> None:
        solids, box = self._solids, device.boxes[0]
        offsets = [minus(port.position or box.centre, box.centre) for port in device.ports]
        arms = [(round(x, 5), round(y, 5), round(z, 5)) for x, y, z in offsets]
        colour = _SYSTEMS[device.system or System.HOT][1]
        kind = "fire-pump" if (device.kind, device.system) == (DeviceKind.PUMP, System.FIRE) else device.kind
        name = self._words(f"proposal.{kind}") + (f" DN{device.dn}" if device.dn else "")
        (ifc_class, predefined), key = _DEVICES[device.kind], (name, colour, *arms, *outer_mm)
        if key not in self._types:
            items = [
                solids.cylinder(_ORIGIN, arm, outer / 1000 + 0.004, colour)
                for arm, outer in zip(arms, outer_mm, strict=True)
            ]
            if device.kind not in (DeviceKind.FITTING, DeviceKind.BEND):
                half = min(box.arms[0][0], *(dot(arm, arm) ** 0.5 for arm in arms))
                items.append(solids.block((-half, -half, -half), (half, half, half), colour))
            self._types[key] = solids.shaped_type(ifc_class, len(self._types), name, predefined, items)
        (type_, shape), placement = self._types[key], self._document.place(self._floor(device), box.centre)
        self._add(ifc_class, device, name, type_, placement, solids.instance(shape))
        self._add_ports(device, placement, offsets)

    def _fixture(self, fixture: Fixture) -> None:
        document, name = self._document, self._words("proposal.assumed", kind=fixture.kind)
        if fixture.kind not in self._types:
            predefined = enum(_FIXTURES[fixture.kind])
            type_ = document.rooted("IfcSanitaryTerminalType", fixture.kind.value, Name=name, PredefinedType=predefined)
            self._types[fixture.kind] = type_, type_
        placement = shape = None
        for box in fixture.boxes:
            x, y, z = (dot(arm, arm) ** 0.5 for arm in box.arms)
            placement = document.place(self._floor(fixture), box.centre, UP, direction(_ORIGIN, box.arms[0]))
            shape = self._solids.shape([self._solids.block((-x, -y, -z), (x, y, z), _ASSUMED)])
        self._add("IfcSanitaryTerminal", fixture, name, self._types[fixture.kind][0], placement, shape)

    def _system(self, system: System, members: list[int]) -> Holder:
        document, name = self._document, DESIGNATIONS[system]
        own = document.system(name, _SYSTEMS[system][0])
        for member in members:
            document.relate("IfcRelAssignsToGroup", "RelatedObjects", "RelatingGroup", self._entities[member], own)
        step_id = max(self._entities) + 1
        self._entities[step_id] = own
        return Holder(step_id, document.guid(name), frozenset(members))
