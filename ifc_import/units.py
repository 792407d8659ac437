"""The project's units. Only those in its UnitsInContext count: a file may hold others."""

import math

import ifcopenshell
from ifcopenshell.util.unit import get_prefix_multiplier

from ifcplumb.ifc_import.entity import MALFORMED, Entity, all_of, many, named
from ifcplumb.topology.errors import InputError, Text
from ifcplumb.topology.model_file import Units

_FIELDS = {
    "LENGTHUNIT": "length",
    "AREAUNIT": "area",
    "PLANEANGLEUNIT": "angle",
    "VOLUMETRICFLOWRATEUNIT": "flow",
    "LINEARVELOCITYUNIT": "velocity",
    "VOLUMEUNIT": "volume",
    "POWERUNIT": "power",
}
_QUANTITIES = {
    "length": Text("length"),
    "area": Text("area"),
    "angle": Text("angle"),
    "flow": Text("flow"),
    "velocity": Text("velocity"),
    "volume": Text("volume"),
    "power": Text("power"),
}
_POWERS = {"SQUARE_METRE": 2, "CUBIC_METRE": 3}


def read_units(name: str, model: ifcopenshell.file) -> tuple[Units, bool]:
    """The units, SI where none is declared, and whether a length unit is declared."""
    projects = all_of(model, "IfcProject")
    assignment = named(projects[0], "UnitsInContext") if projects else None
    scales: dict[str, float] = {}
    for unit in many(assignment, 0) if assignment else ():
        if field := _FIELDS.get(named(unit, "UnitType")):
            try:
                scales.setdefault(field, scale_of(unit))
            except MALFORMED as error:
                raise InputError(
                    "{file}: #{entity}: the project's {quantity} unit cannot be converted to SI.",
                    file=name,
                    entity=unit.id(),
                    quantity=_QUANTITIES[field],
                ) from error
    return Units(**scales), "length" in scales


def scale_of(unit: Entity) -> float:
    """How many SI units one of this unit is."""
    if unit.is_a("IfcSIUnit"):
        scale = math.pow(get_prefix_multiplier(unit.Prefix), _POWERS.get(unit.Name, 1))
        return scale / 1000 if unit.Name == "GRAM" else scale
    if unit.is_a("IfcDerivedUnit"):
        return math.prod(math.pow(scale_of(element.Unit), element.Exponent) for element in unit.Elements)
    factor = unit.ConversionFactor
    scale = float(factor.ValueComponent.get_argument(0)) * scale_of(factor.UnitComponent)
    if not 0 < scale < math.inf:
        raise ValueError(scale)
    return scale
