"""What a file calls an element: its class, its type and its names."""

import re
from dataclasses import dataclass

from ifcplumb.ifc_import.entity import DESCRIPTION, NAME, OBJECT_TYPE, Entity, named, text

_INSTANCE_NUMBER = re.compile(r":\d+$")
_UNSAID = ("", "NOTDEFINED", "USERDEFINED")
_GENERIC = frozenset(
    {
        "IfcDistributionElement",
        "IfcDistributionFlowElement",
        "IfcFlowSegment",
        "IfcFlowFitting",
        "IfcFlowTerminal",
        "IfcFlowController",
        "IfcFlowMovingDevice",
        "IfcFlowStorageDevice",
        "IfcFlowTreatmentDevice",
        "IfcEnergyConversionDevice",
        "IfcBuildingElementProxy",
    }
)


@dataclass(frozen=True, slots=True, eq=False)
class Labels:
    """One object for the many instances of one product, so that it is recognised once."""

    ifc_class: str  # that of its type where its own is generic, as all are in IFC2X3
    predefined: str
    names: tuple[str, ...]  # its own, less the instance number that Revit appends; its type's; its object type
    description: str


class LabelReader:
    def __init__(self) -> None:
        self._types: dict[int, tuple[str, str, str, str]] = {}
        self._known: dict[tuple[object, ...], Labels] = {}

    def read(self, element: Entity, name: str, type_: Entity | None) -> Labels:
        own = element.is_a(), _predefined(element), _INSTANCE_NUMBER.sub("", name)
        object_type, description = text(element, OBJECT_TYPE), text(element, DESCRIPTION)
        typed = ("", "", "", "") if type_ is None else self._of_type(type_)
        key = own, typed, object_type, description
        if key not in self._known:
            is_told_by_type = own[0] in _GENERIC and typed[0] and typed[0] not in _GENERIC
            names = tuple(dict.fromkeys(filter(None, (own[2], typed[2], object_type))))
            ifc_class = typed[0] if is_told_by_type else own[0]
            self._known[key] = Labels(ifc_class, own[1] or typed[1], names, description or typed[3])
        return self._known[key]

    def _of_type(self, type_: Entity) -> tuple[str, str, str, str]:
        step_id = type_.id()
        if step_id not in self._types:
            ifc_class = type_.is_a().removesuffix("Type") if type_.is_a("IfcElementType") else ""
            self._types[step_id] = ifc_class, _predefined(type_), text(type_, NAME), text(type_, DESCRIPTION)
        return self._types[step_id]


def _predefined(entity: Entity) -> str:
    value = named(entity, "PredefinedType")
    return value if isinstance(value, str) and value not in _UNSAID else ""
