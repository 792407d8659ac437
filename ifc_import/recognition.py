"""Tells what an element is. Its name outweighs its predefined type, which is often a default that nobody set."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from ifcplumb.ifc_import.labels import Labels
from ifcplumb.ifc_import.vocabulary.values import ELEMENT_VALUES, Other, Subject, What
from ifcplumb.ifc_import.vocabulary.words import Vocabulary, normalised
from ifcplumb.topology.kinds import DeviceKind, FixtureKind
from ifcplumb.topology.message import Message, say


@dataclass(frozen=True, slots=True)
class Recognised:
    what: What
    evidence: Message
    variant: str | None = None
    made_for: FixtureKind = FixtureKind.UNKNOWN  # of a mixer or a cistern


F, D = FixtureKind, DeviceKind
_BY_PREDEFINED: dict[str, dict[str, What]] = {
    "IfcSanitaryTerminal": {
        "BATH": F.BATH,
        "BIDET": F.BIDET,
        "CISTERN": Other.CISTERN,
        "SHOWER": F.SHOWER,
        "SINK": F.SINK,
        "SANITARYFOUNTAIN": F.FOUNTAIN,
        "TOILETPAN": F.WC,
        "URINAL": F.URINAL,
        "WASHHANDBASIN": F.BASIN,
        "WCSEAT": F.WC,
    },
    "IfcElectricAppliance": {
        "WASHINGMACHINE": F.WASHING_MACHINE,
        "DISHWASHER": F.DISHWASHER,
        "FREESTANDINGWATERHEATER": D.HEATER,
        "DIRECTWATERHEATER": D.HEATER,
        "INDIRECTWATERHEATER": D.HEATER,
        "WATERHEATER": D.HEATER,
    },
    "IfcWasteTerminal": {
        **dict.fromkeys(("FLOORTRAP", "FLOORWASTE", "GULLYSUMP", "GULLYTRAP"), F.FLOOR_DRAIN),
        "ROOFDRAIN": D.ROOF_DRAIN,
    },
    "IfcValve": {
        "FAUCET": Other.MIXER,
        "FLUSHING": Other.CISTERN,
        "MIXING": D.MIXING_VALVE,
        "PRESSUREREDUCING": D.REGULATOR,
        "AIRRELEASE": D.CAP,
    },
    "IfcFlowMeter": dict.fromkeys(("ENERGYMETER", "GASMETER", "OILMETER", "ELECTRICMETER"), D.VALVE),
    "IfcTank": dict.fromkeys(("EXPANSION", "PRESSUREVESSEL"), D.VESSEL),
    "IfcPipeFitting": dict.fromkeys(("BEND", "TRANSITION"), D.BEND),
    "IfcStackTerminal": {"RAINWATERHOPPER": D.ROOF_DRAIN},
}
_FIXTURES: frozenset[What] = frozenset({*F, Other.MIXER, Other.CISTERN})
_ANYTHING: frozenset[What] = frozenset({*_FIXTURES, *D, *Other})
_IN_LINE: frozenset[What] = frozenset({D.METER, D.REGULATOR, D.VALVE, D.CLEANOUT, D.CAP, D.TRAP, D.PUMP, F.FLOOR_DRAIN})
_AT_VALVE: frozenset[What] = frozenset(
    {D.METER, D.REGULATOR, D.MIXING_VALVE, D.FIRE_VALVE, D.CAP, F.WATERING_TAP, Other.MIXER}
)
_TERMINAL = _ANYTHING - {Other.PIPE}
# For each class: what it is unless its name or predefined type says more, and what its name may make of it.
_BY_CLASS: dict[str, tuple[What | None, frozenset[What]]] = {
    "IfcPipeSegment": (Other.PIPE, frozenset()),
    "IfcFlowSegment": (Other.PIPE, frozenset({Other.OTHER_TRADE})),
    "IfcPipeFitting": (D.FITTING, _IN_LINE | {D.BEND, D.ROOF_DRAIN, D.MANHOLE}),
    "IfcFlowFitting": (D.FITTING, _IN_LINE | {D.BEND, Other.OTHER_TRADE}),
    "IfcValve": (D.VALVE, _AT_VALVE),
    "IfcFlowController": (D.VALVE, _AT_VALVE | {Other.OTHER_TRADE}),
    "IfcFilter": (D.VALVE, frozenset()),
    "IfcFlowTreatmentDevice": (D.VALVE, frozenset({D.TRAP})),
    "IfcInterceptor": (D.TRAP, frozenset()),
    "IfcFlowMeter": (D.METER, frozenset()),
    "IfcPump": (D.PUMP, frozenset()),
    "IfcFlowMovingDevice": (None, frozenset({D.PUMP})),
    "IfcTank": (D.TANK, frozenset({D.HEATER, D.VESSEL, D.MANHOLE, Other.CISTERN, F.LAUNDRY_TUB})),
    "IfcFlowStorageDevice": (D.TANK, frozenset({D.HEATER, D.VESSEL, D.MANHOLE, Other.CISTERN})),
    "IfcBoiler": (D.HEATER, frozenset()),
    "IfcHeatExchanger": (D.HEATER, frozenset({D.RADIATOR, D.TOWEL_RAIL})),
    "IfcSpaceHeater": (D.RADIATOR, frozenset({D.TOWEL_RAIL, D.HEATER})),
    "IfcElectricHeater": (None, frozenset({D.HEATER})),
    "IfcEnergyConversionDevice": (None, frozenset({D.HEATER, D.RADIATOR, D.TOWEL_RAIL})),
    "IfcFireSuppressionTerminal": (D.FIRE_VALVE, frozenset()),
    "IfcDistributionChamberElement": (D.MANHOLE, frozenset({D.CLEANOUT, D.TRAP, F.FLOOR_DRAIN})),
    "IfcStackTerminal": (D.CAP, frozenset({D.ROOF_DRAIN})),
    "IfcWasteTerminal": (D.TRAP, _FIXTURES | {D.ROOF_DRAIN, D.CLEANOUT, D.MANHOLE}),
    "IfcSanitaryTerminal": (F.UNKNOWN, _TERMINAL),
    "IfcFlowTerminal": (F.UNKNOWN, _TERMINAL),
    "IfcElectricAppliance": (None, frozenset({F.WASHING_MACHINE, F.DISHWASHER, D.HEATER})),
    "IfcDistributionElement": (None, _ANYTHING),
    "IfcDistributionFlowElement": (None, _ANYTHING),
    "IfcBuildingElementProxy": (None, _ANYTHING),
    "IfcElementAssembly": (None, frozenset({D.MANHOLE})),
    **dict.fromkeys(
        ("IfcFurnishingElement", "IfcFurniture", "IfcSystemFurnitureElement"),
        (None, _FIXTURES | {D.HEATER, Other.IGNORE, Other.FURNITURE}),
    ),
}
_WITH = "with|w|incl|с|со|mit|avec|con|com"
_FOR = "for|to|для|под|fur|fuer|pour|para"
_PREPOSITION = re.compile(rf" ({_WITH}|{_FOR}) (?!c\b)")
_FLUSH_VALVE = re.compile(r"flush valve|flushometer|смывн\w+ кран|druckspuler|fluxometro|valvula de descarga")
_SINK_OR_BASIN = re.compile(r"\bsinks?\b|раковин|\bcuba\b|\bpia\b")


def is_read(ifc_class: str) -> bool:
    return ifc_class in _BY_CLASS


def from_value(value: str, evidence: Message) -> Recognised:
    """A value of the vocabulary or of the project file: a kind, and after a colon a row of the fixture table."""
    kind, _, variant = value.partition(":")
    what = ELEMENT_VALUES[kind]
    return Recognised(what, evidence, variant or None, F.WC if what is Other.CISTERN else F.UNKNOWN)


class Recogniser:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._known: dict[Labels, tuple[Recognised | None, bool]] = {}

    def recognise(self, labels: Labels) -> tuple[Recognised | None, bool]:
        """What the element is, and whether that is only a default, which its other texts may improve on."""
        if labels not in self._known:
            self._known[labels] = self._recognise(labels)
        return self._known[labels]

    def by_texts(self, labels: Labels, texts: Iterable[tuple[str, str]]) -> Recognised | None:
        """The first of these texts that names something which an element of this class can be."""
        allowed = _BY_CLASS[labels.ifc_class][1]
        for source, name in texts if allowed else ():
            value = self._in_name(name)
            found = from_value(value, say(f"evidence.{source}", text=name)) if value else None
            if found and found.what in allowed:
                return self._refined(found, name)
        return None

    def _recognise(self, labels: Labels) -> tuple[Recognised | None, bool]:
        default = _BY_CLASS[labels.ifc_class][0]
        typed = _BY_PREDEFINED.get(labels.ifc_class, {}).get(labels.predefined)
        by_name = self.by_texts(labels, (("name", name) for name in labels.names))
        if by_name and not (typed and _type_knows_better(typed, by_name, labels)):
            return by_name, False
        if typed:
            evidence = say("evidence.predefined", ifc_class=labels.ifc_class, predefined=labels.predefined)
            return self._refined(from_value(typed.value, evidence), " ".join((*labels.names, labels.predefined))), False
        found = Recognised(default, say("evidence.class", ifc_class=labels.ifc_class)) if default else None
        return found, default in (None, F.UNKNOWN)

    def _in_name(self, name: str) -> str | None:
        """The thing is named before any "with" or "for", and by its family before its type."""
        for part in name.split(":"):
            head, *rest = _PREPOSITION.split(normalised(part), maxsplit=1)
            value = self._vocabulary.find(Subject.ELEMENT, head)
            if rest and rest[0] in _WITH.split("|") and value in (None, Other.FURNITURE):
                held = self._vocabulary.find(Subject.ELEMENT, rest[1])
                value = held if held and _is_fixture(held) else value
            elif value and _is_fixture(value):
                value = Other.FURNITURE.value if self._is_furniture_for(head) else value
            if value:
                return value
        return None

    def _is_furniture_for(self, words: str) -> bool:
        """In "sink cabinet" the last word names the thing."""
        last = words.rsplit(" ", 1)[-1]
        return last.isascii() and self._vocabulary.find(Subject.ELEMENT, last) == Other.FURNITURE

    def _refined(self, found: Recognised, name: str) -> Recognised:
        if found.what is Other.MIXER:
            kinds = (
                from_value(value, found.evidence).what for value in self._vocabulary.find_all(Subject.ELEMENT, name)
            )
            made_for = next((kind for kind in kinds if isinstance(kind, FixtureKind)), F.UNKNOWN)
            return Recognised(found.what, found.evidence, None, made_for)
        is_valved = _FLUSH_VALVE.search(normalised(name)) or name.endswith("FLUSHING")
        if is_valved and not found.variant and found.what in (F.WC, F.URINAL, Other.CISTERN):
            variant = "urinal_flush_valve" if found.what is F.URINAL else "wc_flush_valve"
            return Recognised(found.what, found.evidence, variant, found.made_for)
        return found


def _type_knows_better(typed: What, by_name: Recognised, labels: Labels) -> bool:
    """The words "sink" and «раковина» are said of basins and kitchen sinks alike; a typed fixture is no fitting."""
    if {typed, by_name.what} == {F.SINK, F.BASIN}:
        words = normalised(" ".join(labels.names))
        return bool(_SINK_OR_BASIN.search(words)) and not re.search(r"kitchen|кухон|cozinha", words)
    return isinstance(typed, FixtureKind) and by_name.what in (D.VALVE, D.BEND, D.FITTING, D.CAP, D.TRAP, D.TANK)


def _is_fixture(value: str) -> bool:
    return isinstance(ELEMENT_VALUES[value.partition(":")[0]], FixtureKind)
