"""Tells what an element carries, from the first of these that says: its system, its ports, a property, its name."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ifcplumb.ifc_import.entity import DESCRIPTION, GUID, NAME, OBJECT_TYPE, Entity, named, text
from ifcplumb.ifc_import.labels import Labels
from ifcplumb.ifc_import.overrides import OverrideTable
from ifcplumb.ifc_import.vocabulary.values import Subject
from ifcplumb.ifc_import.vocabulary.words import Vocabulary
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
_SAYS_NOTHING = (None, "NOTDEFINED", "USERDEFINED", "WATERSUPPLY")


def from_predefined(value: object) -> System | None:
    return None if value in _SAYS_NOTHING or not isinstance(value, str) else _PREDEFINED.get(value, System.OTHER)


@dataclass(frozen=True, slots=True)
class Carried:
    systems: tuple[System, ...] = ()  # a mixer is in two
    evidence: Message | None = None
    conflict: Message | None = None

    @property
    def system(self) -> System | None:
        """The one that counts: a main that is in both В1 and В2 is sized as cold water."""
        return min(self.systems, key=list(System).index, default=None)


class SystemReader:
    def __init__(self, vocabulary: Vocabulary, overrides: OverrideTable) -> None:
        self._vocabulary, self._overrides = vocabulary, overrides
        self._groups: dict[int, tuple[System | None, Message, bool]] = {}
        self._known: dict[object, Carried] = {}
        self.unknown: set[str] = set()

    def of_groups(self, groups: Iterable[Entity]) -> list[tuple[System, Message, bool]]:
        """For each system that tells: what it carries, why, and whether the project file says so."""
        found = []
        for group in groups:
            step_id = group.id()
            if step_id not in self._groups:
                self._groups[step_id] = self._read_group(group)
            system, why, is_given = self._groups[step_id]
            if system:
                found.append((system, why, is_given))
        return found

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
        key = labels, tuple(group.id() for group in groups), by_ports, tuple(values)
        if key not in self._known:
            self._known[key] = self._decide(labels, groups, by_ports, values)
        return self._known[key]

    def _decide(
        self, labels: Labels, groups: Sequence[Entity], by_ports: frozenset[System], values: Sequence[str]
    ) -> Carried:
        if labels.predefined == "GUTTER":
            return Carried((System.OTHER,), say("evidence.predefined", ifc_class=labels.ifc_class, predefined="GUTTER"))
        by_value = self._in_texts(Subject.SYSTEM, values)
        if by_groups := sorted(self.of_groups(groups), key=lambda one: (list(System).index(one[0]), str(one[1]))):
            system, why, is_given = by_groups[0]
            conflict = None
            if by_value and not is_given and by_value[0].is_plumbing != system.is_plumbing:
                conflict = say("defect.system", system=system, why=why, other=by_value[0], text=by_value[1])
            return Carried(tuple(one[0] for one in by_groups), why, conflict)
        # A port cannot say circulation, and says sewage for a roof drain: a property is the more exact.
        if by_value:
            return Carried((by_value[0],), say("evidence.property", text=by_value[1]))
        if by_ports:
            return Carried(tuple(sorted(by_ports)), say("evidence.ports"))
        if by_code := self._in_texts(Subject.SYSTEM_CODE, values):
            return Carried((by_code[0],), say("evidence.property", text=by_code[1]))
        if labels.ifc_class in ("IfcPipeSegment", "IfcFlowSegment", "IfcBuildingElementProxy") and (
            by_name := self._in_pipe_name(labels)
        ):
            return Carried((by_name[0],), say("evidence.name", text=by_name[1]))
        if labels.predefined == "CULVERT":
            return Carried(
                (System.OTHER,), say("evidence.predefined", ifc_class=labels.ifc_class, predefined="CULVERT")
            )
        return Carried()

    def _in_pipe_name(self, labels: Labels) -> tuple[System, str] | None:
        """A product "for hot and cold water" tells nothing."""
        for name in labels.names:
            found = [System(value) for value in self._vocabulary.find_all(Subject.SYSTEM, name)]
            if found and not {System.COLD, System.HOT} <= set(found):
                return found[0], name
        return None

    def _in_texts(self, subject: Subject, texts: Iterable[str]) -> tuple[System, str] | None:
        return next(((System(value), one) for one in texts if (value := self._vocabulary.find(subject, one))), None)

    def _read_group(self, group: Entity) -> tuple[System | None, Message, bool]:
        long_name = named(group, "LongName")
        names = [text(group, NAME), long_name if isinstance(long_name, str) else "", text(group, OBJECT_TYPE)]
        why = say("evidence.system", name=names[0])
        if given := self._overrides.find(text(group, GUID), *names):
            return System(given), say("evidence.project"), True
        by_name = self._in_texts(Subject.SYSTEM, names)
        system = by_name[0] if by_name else from_predefined(named(group, "PredefinedType"))
        if system is None:
            weak = self._in_texts(Subject.SYSTEM, [text(group, DESCRIPTION)])
            weak = weak or self._in_texts(Subject.SYSTEM_CODE, names)
            system = weak[0] if weak else None
        if system is None and names[0]:
            self.unknown.add(names[0])
        return system, why, False
