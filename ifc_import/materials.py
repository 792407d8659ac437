"""What a pipe is made of. The assigned material may be the system's name, so other texts are tried after it."""

from collections.abc import Iterator, Sequence

from ifcplumb.ifc_import.entity import MALFORMED, Entity, many, named, one, text
from ifcplumb.ifc_import.labels import Labels
from ifcplumb.ifc_import.overrides import OverrideTable
from ifcplumb.ifc_import.vocabulary.values import Subject
from ifcplumb.ifc_import.vocabulary.words import Vocabulary
from ifcplumb.topology.kinds import Material

# Where each kind of material definition keeps the next one down.
_HOLDS = {
    "IfcMaterialLayerSetUsage": 0,
    "IfcMaterialLayerSet": 0,
    "IfcMaterialLayer": 0,
    "IfcMaterialList": 0,
    "IfcMaterialProfileSetUsage": 0,
    "IfcMaterialProfileSet": 2,
    "IfcMaterialProfile": 2,
    "IfcMaterialConstituentSet": 2,
    "IfcMaterialConstituent": 2,
}


class MaterialReader:
    def __init__(self, vocabulary: Vocabulary, overrides: OverrideTable) -> None:
        self._vocabulary, self._overrides = vocabulary, overrides
        self._names: dict[int, tuple[str, ...]] = {}
        self._known: dict[object, Material | None] = {}
        self.unknown: set[str] = set()

    def read(self, guid: str, labels: Labels, definition: Entity | None, values: Sequence[str]) -> Material | None:
        assigned = self._assigned(definition) if definition else ()
        if given := self._overrides.find(guid, *assigned, *labels.names, *values):
            return Material(given)
        key = labels, assigned, tuple(values)
        if key not in self._known:
            names = (*assigned, *values, *labels.names, labels.description)
            found = next(filter(None, (self._vocabulary.find(Subject.MATERIAL, name) for name in names)), None)
            self._known[key] = Material(found) if found else None
            self.unknown.update(() if found else assigned[:1] or labels.names[:1])
        return self._known[key]

    def _assigned(self, definition: Entity) -> tuple[str, ...]:
        step_id = definition.id()
        if step_id not in self._names:
            self._names[step_id] = tuple(filter(None, _names(definition, 0)))
        return self._names[step_id]


def _names(definition: Entity, depth: int) -> Iterator[str]:
    kind = definition.is_a()
    if kind == "IfcMaterial":
        category = named(definition, "Category")
        yield from (text(definition, 0), category if isinstance(category, str) else "")
    elif kind in _HOLDS and depth < len(_HOLDS):
        for inner in many(definition, _HOLDS[kind]):
            yield from _names(inner, depth + 1)


def profile_of(definition: Entity | None) -> Entity | None:
    """The cross-section that goes with the material of a pipe that is drawn as an axis."""
    try:
        if definition and definition.is_a() == "IfcMaterialProfileSetUsage":
            definition = one(definition, 0)
        if definition and definition.is_a() == "IfcMaterialProfileSet":
            return one(many(definition, 2)[0], 3)
    except MALFORMED:
        pass
    return None
