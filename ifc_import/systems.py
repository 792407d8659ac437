"""Tells what an element carries, from the first of these that says: its system, a property, its ports, its name."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from ifcplumb.ifc_import.entity import DESCRIPTION, GUID, NAME, OBJECT_TYPE, Entity, named, text
from ifcplumb.ifc_import.labels import Labels
from ifcplumb.ifc_import.overrides import OverrideTable
from ifcplumb.ifc_import.vocabulary.values import Subject
from ifcplumb.ifc_import.vocabulary.words import Vocabulary, normalised
from ifcplumb.topology.kinds import System
from ifcplumb.topology.message import Message, say

_PREDEFINED = {
    "DOMESTICCOLDWATER": System.COLD,
    "DOMESTICHOTWATER": System.HOT,
    "FIREPROTECTION": System.FIRE,
    "SEWAGE": System.WASTE,
    "WASTEWATER": System.WASTE,
    "DRAINAGE": System.WASTE,
    "VENT": System.VENT,
    "RAINWATER": System.RAIN,
    "STORMWATER": System.RAIN,
    "HEATING": System.HEATING,
    "GAS": System.GAS,
}
_NAMED_FOR_THEIR_SYSTEM = ("IfcPipeSegment", "IfcFlowSegment", "IfcBuildingElementProxy")
_PRODUCT_WORDS = re.compile(
    r"\b(?:(?:hot|cold) (?:dip|roll|draw|form|finish)\w*|(?:горяче|холодно)(?:де|ка|тя|оц|гн)\w+|водо газопровод\w*)"
)
_NON_POTABLE = re.compile(
    r"^[вb] ?3\b|\b(?:не ?питьев|техническ\w+ вод|оборотн|non ?potable|no potable|nao potavel|reclaimed|betriebswasser)"
)
_SAYS_NOTHING = (None, "NOTDEFINED", "USERDEFINED", "WATERSUPPLY")


def from_predefined(value: object) -> System | None:
    return None if value in _SAYS_NOTHING or not isinstance(value, str) else _PREDEFINED.get(value, System.OTHER)


@dataclass(frozen=True)
class Carried:
    systems: tuple[System, ...] = ()  # a mixer is in two
    evidence: Message | None = None
    conflict: Message | None = None
    is_given: bool = False

    @cached_property
    def system(self) -> System | None:
        """The one that counts: a main that is in both В1 and В2 is sized as cold water."""
        return min(self.systems, key=list(System).index, default=None)

    @cached_property
    def is_cold_and_hot(self) -> bool:
        return {System.COLD, System.HOT} <= {system.medium for system in self.systems}

    @cached_property
    def is_non_potable(self) -> bool:
        return self.evidence is not None and _says_non_potable(self.evidence)


@lru_cache(maxsize=256)
def _says_non_potable(evidence: Message) -> bool:
    return any(_NON_POTABLE.search(normalised(value)) for _, value in evidence.values if isinstance(value, str))


def _family(system: System) -> System:
    return System.WASTE if system is System.RAIN else system.medium if system.is_plumbing else System.OTHER


def _finer(first: System, second: System | None) -> System:
    """IFC has no type for circulation, and many call a roof drain sewage: within a family the particular one wins."""
    is_refined = second is not None and _family(second) is first and first is not System.COLD
    return second if second and is_refined else first


class SystemReader:
    def __init__(self, vocabulary: Vocabulary, overrides: OverrideTable) -> None:
        self._vocabulary, self._overrides = vocabulary, overrides
        self._groups: dict[int, Carried] = {}
        self._known: dict[object, Carried] = {}
        self.unknown: set[str] = set()

    def of_groups(self, groups: Iterable[Entity]) -> list[Carried]:
        """What each of these systems carries, if it tells; plumbing first."""
        found = []
        for group in groups:
            step_id = group.id()
            if step_id not in self._groups:
                self._groups[step_id] = self._read_group(group)
            found += [self._groups[step_id]] if self._groups[step_id].systems else []
        return (
            sorted(found, key=lambda one: (list(System).index(one.systems[0]), str(one.evidence)))
            if found[1:]
            else found
        )

    def of_element(
        self,
        guid: str,
        name: str,
        labels: Labels,
        groups: Sequence[Entity],
        by_ports: frozenset[System],
        values: Sequence[str],
    ) -> Carried:
        if given := self._overrides.find(guid, name, *labels.names, *values):
            return Carried((System(given),), say("evidence.project"))
        key = labels, tuple([group.id() for group in groups]), by_ports, tuple(values)
        if (carried := self._known.get(key)) is None:
            carried = self._known[key] = self._decide(labels, groups, by_ports, values)
        return carried

    def _decide(
        self, labels: Labels, groups: Sequence[Entity], by_ports: frozenset[System], values: Sequence[str]
    ) -> Carried:
        by_type = say("evidence.predefined", ifc_class=labels.ifc_class, predefined=labels.predefined)
        if labels.predefined == "GUTTER":
            return Carried((System.OTHER,), by_type)
        said = [(system, value) for value in values if (system := self._in_words(value)[0])]
        if by_groups := self.of_groups(groups):
            main = by_groups[0]
            system, conflict = main.systems[0], main.conflict
            if said and not main.is_given and said[0][0].is_plumbing != system.is_plumbing:
                other = say("evidence.property", text=said[0][1])
                conflict = say("defect.system", system=system, why=main.evidence, other=said[0][0], other_why=other)
            return Carried(tuple(one.systems[0] for one in by_groups), main.evidence, conflict)
        if said:
            system, value = next((one for one in said if _finer(said[0][0], one[0]) is not said[0][0]), said[0])
            return Carried((system,), say("evidence.property", text=value))
        if by_ports:
            return Carried(tuple(sorted(by_ports)), say("evidence.ports"))
        for name in labels.names if labels.ifc_class in _NAMED_FOR_THEIR_SYSTEM else ():
            if by_name := self._in_product_name(name):
                return Carried((by_name,), say("evidence.name", text=name))
        return Carried((System.OTHER,), by_type) if labels.predefined == "CULVERT" else Carried()

    def _in_product_name(self, name: str) -> System | None:
        """Steel is rolled hot or cold, and a product "for hot and cold water" tells nothing."""
        words = _PRODUCT_WORDS.sub(" ", normalised(name))
        found = {System(match.value) for match in self._vocabulary.matches(Subject.SYSTEM, words)}
        value = self._vocabulary.find(Subject.SYSTEM, words)
        return System(value) if value and not found >= {System.COLD, System.HOT} else None

    def _in_words(self, name: str) -> tuple[System | None, bool]:
        """What a system's name says, and whether it says so by a Russian mark, which outweighs all else."""
        words = normalised(name)
        mark = next((one for one in self._vocabulary.matches(Subject.SYSTEM_CODE, words) if one.start == 0), None)
        value = self._vocabulary.find(Subject.SYSTEM, name)
        if mark and mark.language == "ru":
            return System(mark.value), True
        if value:
            return _finer(System(value), System(mark.value) if mark else None), False
        return System(mark.value) if mark else None, False

    def _read_group(self, group: Entity) -> Carried:
        long_name = named(group, "LongName")
        names = [text(group, NAME), long_name if isinstance(long_name, str) else "", text(group, OBJECT_TYPE)]
        if given := self._overrides.find(text(group, GUID), *names):
            return Carried((System(given),), say("evidence.project"), is_given=True)
        why, predefined = say("evidence.system", name=names[0]), named(group, "PredefinedType")
        typed = from_predefined(predefined)
        texts = names if typed else [*names, text(group, DESCRIPTION)]
        by_name, is_marked = next((found for found in map(self._in_words, texts) if found[0]), (None, False))
        if by_name and (typed is None or is_marked):
            return Carried((by_name,), why)
        if typed is None:
            self.unknown.update(filter(None, names[:1]))
            return Carried()
        if by_name and _family(by_name) is _family(typed):
            return Carried((_finer(by_name, typed),), why)
        by_type = say("evidence.predefined", ifc_class=group.is_a(), predefined=predefined)
        conflict = say("defect.system", system=typed, why=by_type, other=by_name, other_why=why) if by_name else None
        return Carried((typed,), why, conflict)
