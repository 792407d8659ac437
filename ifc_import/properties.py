"""The properties of an element and of its type, in whatever set they are."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from ifcplumb.ifc_import.entity import MALFORMED, NAME, Entity, many, one, text
from ifcplumb.ifc_import.relations import Relations
from ifcplumb.ifc_import.units import scale_of
from ifcplumb.ifc_import.vocabulary.values import Subject
from ifcplumb.ifc_import.vocabulary.words import Vocabulary
from ifcplumb.topology.model_file import SET_PREFIX, Units


@dataclass(frozen=True, slots=True)
class Property:
    meaning: str  # from the vocabulary of property names
    name: str
    value: str | float
    is_si: bool  # a measure, converted; otherwise a bare number or text
    is_standard: bool


class Properties:
    """Reads only the properties whose names the vocabulary knows, and each shared set once."""

    def __init__(self, relations: Relations, units: Units, vocabulary: Vocabulary) -> None:
        self._relations, self._units = relations, units
        self._meaning = lru_cache(maxsize=None)(lambda name: vocabulary.find(Subject.PROPERTY, name, whole=True))
        self._sets: dict[int, tuple[Property, ...]] = {}
        self._types: dict[int, tuple[Property, ...]] = {}

    def own(self, step_id: int) -> tuple[Property, ...]:
        sets = self._relations.property_sets.get(step_id)
        return self._read(sets) if sets else ()

    def of_type(self, type_: Entity | None) -> tuple[Property, ...]:
        if type_ is None:
            return ()
        if type_.id() not in self._types:
            self._types[type_.id()] = self._read(many(type_, 5))
        return self._types[type_.id()]

    def _read(self, sets: Iterable[Entity]) -> tuple[Property, ...]:
        found: list[Property] = []
        for one_set in sets:
            if one_set.id() not in self._sets:
                self._sets[one_set.id()] = self._read_set(one_set)
            found += self._sets[one_set.id()]
        return tuple(sorted(found, key=lambda item: (not item.is_standard, item.name, str(item.value))))

    def _read_set(self, one_set: Entity) -> tuple[Property, ...]:
        index = {"IfcPropertySet": 4, "IfcElementQuantity": 5}.get(one_set.is_a())
        if index is None or (set_name := text(one_set, NAME)).startswith(SET_PREFIX):
            return ()
        found = []
        for item in many(one_set, index):
            name = text(item, 0)
            if meaning := self._meaning(name):
                try:
                    value = self._value(item)
                except MALFORMED:
                    continue
                if value is not None:
                    found.append(Property(meaning, name, *value, set_name.startswith(("Pset_", "Qto_"))))
        return tuple(found)

    def _value(self, item: Entity) -> tuple[str | float, bool] | None:
        kind = item.is_a()
        if kind in ("IfcQuantityLength", "IfcQuantityArea"):
            measure, value, unit = kind, item.get_argument(3), one(item, 2)
        elif kind in ("IfcPropertySingleValue", "IfcPropertyListValue", "IfcPropertyEnumeratedValue"):
            values = many(item, 2)
            # A list of several sizes is the type's range, and says nothing of this pipe.
            if len({held.get_argument(0) for held in values}) != 1:
                return None
            measure, value = values[0].is_a(), values[0].get_argument(0)
            unit = None if kind == "IfcPropertyEnumeratedValue" else one(item, 3)
        else:
            return None
        if isinstance(value, str):
            return (value, False) if value.strip() else None
        if isinstance(value, bool) or not isinstance(value, int | float) or not 0 < value < 1e15:
            return None
        if "Length" in measure or "Area" in measure:
            return value * (
                scale_of(unit) if unit else self._units.area if "Area" in measure else self._units.length
            ), True
        return float(value), False


def first(properties: Iterable[Property], meaning: str) -> Property | None:
    return next((item for item in properties if item.meaning == meaning), None)


def texts(properties: Iterable[Property], meaning: str) -> list[str]:
    return [item.value for item in properties if item.meaning == meaning and isinstance(item.value, str)]
