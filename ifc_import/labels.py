"""What a file calls an element: its class, its type and its names."""

import re
from dataclasses import dataclass

from ifcplumb.ifc_import.entity import DESCRIPTION, NAME, OBJECT_TYPE, Entity, index_of, text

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
        self._predefined_at: dict[str, int | None] = {}

    def read(self, element: Entity, name: str, type_: Entity | None) -> Labels:
        ifc_class = element.is_a()
        own = ifc_class, self._predefined(element, ifc_class), _INSTANCE_NUMBER.sub("", name) if ":" in name else name
        object_type, description = text(element, OBJECT_TYPE), text(element, DESCRIPTION)
        typed = ("", "", "", "") if type_ is None else self._of_type(type_)
        key = own, typed, object_type, description
        if (labels := self._known.get(key)) is None:
            is_told_by_type = own[0] in _GENERIC and typed[0] and typed[0] not in _GENERIC
            names = tuple(dict.fromkeys(filter(None, (own[2], typed[2], object_type))))
            ifc_class = typed[0] if is_told_by_type else own[0]
            labels = self._known[key] = Labels(ifc_class, own[1] or typed[1], names, description or typed[3])
        return labels

    def _of_type(self, type_: Entity) -> tuple[str, str, str, str]:
        step_id = type_.id()
        if step_id not in self._types:
            ifc_class = type_.is_a().removesuffix("Type") if type_.is_a("IfcElementType") else ""
            predefined = self._predefined(type_, type_.is_a())
            self._types[step_id] = ifc_class, predefined, text(type_, NAME), text(type_, DESCRIPTION)
        return self._types[step_id]

    def _predefined(self, entity: Entity, ifc_class: str) -> str:
        if ifc_class not in self._predefined_at:
            self._predefined_at[ifc_class] = index_of(entity, "PredefinedType")
        index = self._predefined_at[ifc_class]
        value = None if index is None else entity.get_argument(index)
        return value if isinstance(value, str) and value not in _UNSAID else ""
