"""An IFC file under construction: its project, storeys and elements."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import ifcopenshell

from ifcplumb.export.step_writer import DERIVED, Raw, StepWriter, Value, add_owner_history, enum, step_file, typed
from ifcplumb.topology.errors import InputError
from ifcplumb.topology.geometry import Point
from ifcplumb.topology.identity import derived_guid

_METRES = {"mm": 0.001, "cm": 0.01, "m": 1.0, "ft": 0.3048, "in": 0.0254}
_SCHEMAS = ("IFC2X3", "IFC4", "IFC4X3_ADD2")
# IFC2X3 tells these apart only by their types.
_IN_IFC2X3 = {
    "IfcPipeSegment": "IfcFlowSegment",
    "IfcPipeFitting": "IfcFlowFitting",
    "IfcSanitaryTerminal": "IfcFlowTerminal",
    "IfcFireSuppressionTerminal": "IfcFlowTerminal",
    "IfcWasteTerminal": "IfcFlowTerminal",
    "IfcValve": "IfcFlowController",
    "IfcFlowMeter": "IfcFlowController",
    "IfcPump": "IfcFlowMovingDevice",
    "IfcTank": "IfcFlowStorageDevice",
    "IfcBoiler": "IfcEnergyConversionDevice",
    "IfcSpaceHeater": "IfcEnergyConversionDevice",
    "IfcDistributionSystem": "IfcSystem",
}


@dataclass(frozen=True, slots=True)
class Export:
    """How the model is written. The building is the same whatever these are."""

    schema: str = "IFC4"
    units: str = "mm"
    ports: bool = True
    systems: bool = True
    meshes: bool = False  # pipes as bare meshes, with no axis or diameter
    proxies: bool = False  # fixtures as proxies, known only by their names
    origin: Point = (0.0, 0.0, 0.0)  # of the site, in metres
    rotation_deg: float = 0.0


@dataclass(frozen=True, slots=True, eq=False)
class Floor:
    entity: Raw
    placement: Raw
    level_m: float


def unit_name(metres: float) -> str:
    """Metres stand in for a unit that cannot be written."""
    return next((name for name, size in _METRES.items() if math.isclose(size, metres, rel_tol=1e-4)), "m")


@cache
def _attributes(schema: str, ifc_class: str) -> tuple[str, ...]:
    declaration: Any = ifcopenshell.schema_by_name(schema).declaration_by_name(ifc_class)
    return tuple(attribute.name() for attribute in declaration.all_attributes())


class Document:
    """Takes metres. An attribute that the schema lacks is dropped, so one description serves every schema."""

    def __init__(self, name: str, export: Export, seed: str = "") -> None:
        if export.schema not in _SCHEMAS or export.units not in _METRES:
            raise InputError(
                "The schema is one of {schemas}, and the units one of {units}.",
                schemas=", ".join(_SCHEMAS),
                units=", ".join(_METRES),
            )
        self.export, self.writer, self._name = export, StepWriter(), seed or name
        self.is_ifc2x3 = export.schema == "IFC2X3"
        self.history = add_owner_history(self.writer) if self.is_ifc2x3 else None
        self._relations: dict[tuple[str, str, str, Raw], list[Raw]] = defaultdict(list)
        self.floors: list[Floor] = []
        world = self.writer.add("IfcGeometricRepresentationContext", None, "Model", 3, 1e-5, self.axes((0, 0, 0)), None)
        self.context = self.writer.add(
            "IfcGeometricRepresentationSubContext",
            "Body",
            "Model",
            *[DERIVED] * 4,
            world,
            None,
            enum("MODEL_VIEW"),
            None,
        )
        project = self.rooted(
            "IfcProject", self._name, Name=name, RepresentationContexts=[world], UnitsInContext=self._units()
        )
        turn = math.radians(export.rotation_deg)
        site_axes = self.axes(export.origin, (0.0, 0.0, 1.0), (math.cos(turn), math.sin(turn), 0.0))
        site_placement = self.writer.add("IfcLocalPlacement", None, site_axes)
        self._placement = self.placement(site_placement, (0, 0, 0))
        site = self.spatial("IfcSite", "site", project, Name="Site", ObjectPlacement=site_placement)
        self.building = self.spatial("IfcBuilding", "building", site, Name=name, ObjectPlacement=self._placement)

    def length(self, metres: float) -> float:
        return round(metres / _METRES[self.export.units], 10) + 0.0

    def point(self, *metres: float) -> Raw:
        return self.writer.share("IfcCartesianPoint", [self.length(value) for value in metres])

    def direction(self, vector: Sequence[float]) -> Raw:
        return self.writer.share("IfcDirection", [round(value, 14) + 0.0 for value in vector])

    def axes(self, origin: Point, z: Point | None = None, x: Point | None = None) -> Raw:
        directions = [self.direction(z), self.direction(x)] if z and x else [None, None]
        return self.writer.add("IfcAxis2Placement3D", self.point(*origin), *directions)

    def placement(self, parent: Raw, origin: Point, z: Point | None = None, x: Point | None = None) -> Raw:
        return self.writer.add("IfcLocalPlacement", parent, self.axes(origin, z, x))

    def entity(self, ifc_class: str, **attributes: Value) -> Raw:
        if self.is_ifc2x3:
            ifc_class = _IN_IFC2X3.get(ifc_class, ifc_class)
        return self.writer.add(ifc_class, *map(attributes.get, _attributes(self.export.schema, ifc_class)))

    def guid(self, key: object) -> str:
        return derived_guid(self._name, key)

    def rooted(self, ifc_class: str, key: object, **attributes: Value) -> Raw:
        """`key` makes its GlobalId, and so must be the same in every export."""
        if "GlobalId" not in attributes:
            attributes["GlobalId"] = self.guid(key)
        return self.entity(ifc_class, OwnerHistory=self.history, **attributes)

    def spatial(self, ifc_class: str, key: object, parent: Raw, **attributes: Value) -> Raw:
        own = self.rooted(ifc_class, key, CompositionType=enum("ELEMENT"), **attributes)
        self.relate("IfcRelAggregates", "RelatedObjects", "RelatingObject", own, parent)
        return own

    def add_floor(self, name: str, level_m: float, key: object = None) -> Floor:
        """Floors are added from the lowest up."""
        placement = self.placement(self._placement, (0, 0, level_m))
        storey = self.spatial(
            "IfcBuildingStorey",
            key or name,
            self.building,
            Name=name,
            ObjectPlacement=placement,
            Elevation=self.length(level_m),
        )
        self.floors.append(Floor(storey, placement, level_m))
        return self.floors[-1]

    def floor_at(self, z: float) -> Floor:
        return next((floor for floor in reversed(self.floors) if floor.level_m <= z + 1e-9), self.floors[0])

    def place(self, floor: Floor, origin: Point, z: Point | None = None, x: Point | None = None) -> Raw:
        return self.placement(floor.placement, (origin[0], origin[1], origin[2] - floor.level_m), z, x)

    def element(self, ifc_class: str, key: object, floor: Floor, type_: Raw | None = None, **attributes: Value) -> Raw:
        own = self.rooted(ifc_class, key, **attributes)
        self.relate("IfcRelContainedInSpatialStructure", "RelatedElements", "RelatingStructure", own, floor.entity)
        if type_:
            self.relate("IfcRelDefinesByType", "RelatedObjects", "RelatingType", own, type_)
        return own

    def port(self, element: Raw, key: object, placement: Raw, offset: Point, system_type: str | None) -> Raw:
        port = self.rooted(
            "IfcDistributionPort",
            key,
            ObjectPlacement=self.placement(placement, offset),
            FlowDirection=enum("SOURCEANDSINK"),
            PredefinedType=enum("PIPE"),
            SystemType=enum(system_type) if system_type else None,
        )
        if self.is_ifc2x3:
            self.rooted("IfcRelConnectsPortToElement", (key, "on"), RelatingPort=port, RelatedElement=element)
        else:
            self.relate("IfcRelNests", "RelatedObjects", "RelatingObject", port, element)
        return port

    def system(self, name: str, predefined: str) -> Raw:
        own = self.rooted("IfcDistributionSystem", name, Name=name, PredefinedType=enum(predefined))
        self.relate("IfcRelServicesBuildings", "RelatedBuildings", "RelatingSystem", self.building, own)
        return own

    def give_material(self, type_: Raw, name: str) -> None:
        material = self.writer.share("IfcMaterial", name, *[None] * (0 if self.is_ifc2x3 else 2))
        self.relate("IfcRelAssociatesMaterial", "RelatedObjects", "RelatingMaterial", type_, material)

    def relate(self, ifc_class: str, many: str, one: str, related: Raw, relating: Raw) -> None:
        self._relations[ifc_class, many, one, relating].append(related)

    def finish(self, file_name: str = "sample.ifc") -> bytes:
        for (ifc_class, many, one, relating), related in self._relations.items():
            self.rooted(ifc_class, (ifc_class, str(relating)), **{many: related, one: relating})
        return step_file(file_name, self.export.schema, self.writer)

    def _units(self) -> Raw:
        def si(kind: str, name: str, prefix: str | None = None) -> Raw:
            return self.writer.share("IfcSIUnit", DERIVED, enum(kind), enum(prefix) if prefix else None, enum(name))

        units = self.export.units
        length = si("LENGTHUNIT", "METRE", {"mm": "MILLI", "cm": "CENTI"}.get(units))
        if units in ("ft", "in"):
            factor = self.writer.add("IfcMeasureWithUnit", typed("IfcLengthMeasure", _METRES[units]), length)
            length = self.entity(
                "IfcConversionBasedUnit",
                Dimensions=self.writer.add("IfcDimensionalExponents", 1, 0, 0, 0, 0, 0, 0),
                UnitType=enum("LENGTHUNIT"),
                Name="FOOT" if units == "ft" else "INCH",
                ConversionFactor=factor,
            )
        others = [si("AREAUNIT", "SQUARE_METRE"), si("VOLUMEUNIT", "CUBIC_METRE"), si("PLANEANGLEUNIT", "RADIAN")]
        return self.writer.add("IfcUnitAssignment", [length, *others])
