"""Tells what an element is. Its name outweighs its predefined type, which is often a default that nobody set."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from ifcplumb.ifc_import.labels import Labels
from ifcplumb.ifc_import.vocabulary.grammar import read_name
from ifcplumb.ifc_import.vocabulary.values import ELEMENT_VALUES, Other, What
from ifcplumb.ifc_import.vocabulary.words import Vocabulary, normalised
from ifcplumb.topology.kinds import PASSIVE, DeviceKind, FixtureKind
from ifcplumb.topology.message import Message, say


@dataclass(frozen=True, slots=True)
class Recognised:
    what: What
    evidence: Message
    variant: str | None = None
    made_for: FixtureKind = FixtureKind.UNKNOWN  # of a mixer or a cistern


F, D = FixtureKind, DeviceKind
CHANNEL_TYPES = ("FORMEDDUCT", "TRENCH")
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
        "CHECK": D.CHECK_VALVE,
        "DOUBLECHECK": D.CHECK_VALVE,
        "PRESSURERELIEF": D.FILTER,
        "DRAWOFFCOCK": D.FILTER,
    },
    "IfcFlowMeter": dict.fromkeys(("ENERGYMETER", "GASMETER", "OILMETER", "ELECTRICMETER"), D.FILTER),
    "IfcFireSuppressionTerminal": dict.fromkeys(("SPRINKLER", "SPRINKLERDEFLECTOR", "BREECHINGINLET"), D.SPRINKLER),
    "IfcDistributionChamberElement": dict.fromkeys(CHANNEL_TYPES, Other.IGNORE),
    "IfcTank": dict.fromkeys(("EXPANSION", "PRESSUREVESSEL"), D.VESSEL),
    "IfcPipeFitting": dict.fromkeys(("BEND", "TRANSITION"), D.BEND),
    "IfcStackTerminal": {"RAINWATERHOPPER": D.ROOF_DRAIN},
}
_FIXTURES: frozenset[What] = frozenset({*F, Other.MIXER, Other.CISTERN})
_ANYTHING: frozenset[What] = frozenset({*_FIXTURES, *D, *Other})
_IN_LINE: frozenset[What] = frozenset(
    {D.METER, D.REGULATOR, D.VALVE, D.CHECK_VALVE, D.FILTER, D.CLEANOUT, D.CAP, D.TRAP, D.PUMP, F.FLOOR_DRAIN}
)
_AT_VALVE: frozenset[What] = frozenset(
    {D.METER, D.REGULATOR, D.CHECK_VALVE, D.FILTER, D.MIXING_VALVE, D.FIRE_VALVE, D.CAP, F.WATERING_TAP, Other.MIXER}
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
    "IfcFilter": (D.FILTER, frozenset()),
    "IfcFlowTreatmentDevice": (D.FILTER, frozenset({D.TRAP})),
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
    "IfcFireSuppressionTerminal": (D.FIRE_VALVE, frozenset({D.SPRINKLER, Other.IGNORE})),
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
_MAY_BE_TAPS = ("", "FAUCET", "MIXING", "DRAWOFFCOCK")
_NO_FIXTURES = (*PASSIVE, D.CAP, D.TRAP, D.TANK, Other.FURNITURE)
_FLUSH_VALVE = re.compile(r"flush valve|flushometer|смывн\w+ кран|druckspuler|fluxometro|valvula de descarga")
_DRAIN_SIZE = re.compile(r"(?<![\dxх×])(?:(100|110)|50)(?!\d|\s*[xх×]\s*\d)")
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
        self._read = cache(lambda name: read_name(name, vocabulary))
        self._known: dict[Labels, tuple[Recognised | None, bool]] = {}

    def recognise(self, labels: Labels) -> tuple[Recognised | None, bool]:
        """What the element is, and whether that is only a default, which its other texts may improve on."""
        if labels not in self._known:
            self._known[labels] = self._recognise(labels)
        return self._known[labels]

    def by_texts(self, labels: Labels, texts: Iterable[tuple[str, str]]) -> Recognised | None:
        """The first of these texts that names something which an element of this class can be."""
        allowed = _BY_CLASS[labels.ifc_class][1]
        if labels.ifc_class == "IfcValve" and labels.predefined not in _MAY_BE_TAPS:
            allowed -= {Other.MIXER}
        for source, name in texts if allowed else ():
            value = self._read(name).head
            found = from_value(value, say(f"evidence.{source}", text=name)) if value else None
            if found and found.what in allowed:
                return self._refined(found, name)
        return None

    def by_type(self, labels: Labels) -> Recognised | None:
        typed = _BY_PREDEFINED.get(labels.ifc_class, {}).get(labels.predefined)
        evidence = say("evidence.predefined", ifc_class=labels.ifc_class, predefined=labels.predefined)
        name = ": ".join((*labels.names, labels.predefined))
        return self._refined(from_value(typed.value, evidence), name) if typed else None

    def _recognise(self, labels: Labels) -> tuple[Recognised | None, bool]:
        default, typed = _BY_CLASS[labels.ifc_class][0], self.by_type(labels)
        by_name = self.by_texts(labels, (("name", name) for name in labels.names))
        if by_name and not (typed and self._type_knows_better(typed.what, by_name.what, labels)):
            return by_name, False
        if typed:
            return typed, False
        found = Recognised(default, say("evidence.class", ifc_class=labels.ifc_class)) if default else None
        return found, default in (None, F.UNKNOWN)

    def _type_knows_better(self, typed: What, named: What, labels: Labels) -> bool:
        if named is typed or any(self._read(name).is_accessory for name in labels.names):
            return False
        if any(typed in self._read(name).beside for name in labels.names) and named is not Other.MIXER:
            return True
        # "Sink" and «раковина» are said of basins and of kitchen sinks alike.
        if {typed, named} == {F.SINK, F.BASIN}:
            words = normalised(" ".join(labels.names))
            return bool(_SINK_OR_BASIN.search(words)) and not re.search(r"kitchen|кухон|cozinha", words)
        return isinstance(typed, FixtureKind) and named in _NO_FIXTURES

    def _refined(self, found: Recognised, name: str) -> Recognised:
        named = next(iter(self._read(name).fixtures), None)
        if found.what is Other.MIXER:
            return Recognised(found.what, found.evidence, None, named or F.UNKNOWN)
        if found.what is Other.CISTERN and named is F.URINAL:
            found = Recognised(found.what, found.evidence, None, named)
        if found.what is F.FLOOR_DRAIN and not found.variant and (size := _DRAIN_SIZE.search(name)):
            return Recognised(found.what, found.evidence, "floor_drain_100" if size[1] else "floor_drain")
        is_valved = _FLUSH_VALVE.search(normalised(name)) or name.endswith("FLUSHING")
        if is_valved and not found.variant and found.what in (F.WC, F.URINAL, Other.CISTERN):
            variant = "urinal_flush_valve" if F.URINAL in (found.what, found.made_for) else "wc_flush_valve"
            return Recognised(found.what, found.evidence, variant, found.made_for)
        return found
