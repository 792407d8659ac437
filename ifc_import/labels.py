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


@dataclass(frozen=True, slots=True)
class Labels:
    """Equal for the many instances of one product, so that it is recognised once."""

    ifc_class: str  # that of its type where its own is generic, as all are in IFC2X3
    predefined: str
    name: str  # without the instance number that Revit appends
    type_name: str
    object_type: str
    description: str

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for name in (self.name, self.type_name, self.object_type) if name))


def without_number(name: str) -> str:
    return _INSTANCE_NUMBER.sub("", name)


class LabelReader:
    def __init__(self) -> None:
        self._types: dict[int, tuple[str, str, str, str]] = {}

    def read(self, element: Entity, name: str, type_: Entity | None) -> Labels:
        ifc_class, predefined = element.is_a(), _predefined(element)
        type_class, type_predefined, type_name, type_description = self._of_type(type_) if type_ else ("", "", "", "")
        if ifc_class in _GENERIC and type_class and type_class not in _GENERIC:
            ifc_class = type_class
        return Labels(
            ifc_class,
            predefined or type_predefined,
            without_number(name),
            type_name,
            text(element, OBJECT_TYPE),
            text(element, DESCRIPTION) or type_description,
        )

    def _of_type(self, type_: Entity) -> tuple[str, str, str, str]:
        step_id = type_.id()
        if step_id not in self._types:
            ifc_class = type_.is_a().removesuffix("Type") if type_.is_a("IfcElementType") else ""
            self._types[step_id] = ifc_class, _predefined(type_), text(type_, NAME), text(type_, DESCRIPTION)
        return self._types[step_id]


def _predefined(entity: Entity) -> str:
    value = named(entity, "PredefinedType")
    return value if isinstance(value, str) and value not in _UNSAID else ""
