"""The fire jets of SNiP 2.04.01-85*, 6.1 to 6.5."""

import math
from dataclasses import dataclass, replace

from ifcplumb.calc.codes.edition import Edition
from ifcplumb.calc.fire.question import JetQuestion, span, undecided
from ifcplumb.calc.fire.tables import CATEGORIES, LIGHT_FRAMES
from ifcplumb.calc.pressure_design import BuildingUse, FireDesign
from ifcplumb.calc.pressure_results import Fire
from ifcplumb.topology.message import say

_BURNING_WALLS_M3 = (10_000, 100_000)  # 6.3: a jet up to the first, and one more for each second beyond it


@dataclass(frozen=True, slots=True)
class CivilRow:
    storeys: tuple[float, float]
    volumes_m3: tuple[float, float]
    has_long_corridor: bool | None
    jets: int
    jet_l_s: float


@dataclass(frozen=True, slots=True)
class IndustrialRow:
    resistances: tuple[str, ...]
    categories: tuple[str, ...]
    volumes_m3: tuple[float, float]
    jets: int
    jet_l_s: float


def _civil(edition: Edition, use: BuildingUse | None) -> list[CivilRow]:
    return [
        CivilRow(
            span(row, "storeys"),
            span(row, "m3"),
            bool(int(row["long_corridor"])) if row["long_corridor"] else None,
            int(row["jets"]),
            float(row["jet_l_s"]),
        )
        for row in edition.table("fire_jets")
        if row["use"] == use
    ]


def _industrial(edition: Edition) -> list[IndustrialRow]:
    return [
        IndustrialRow(
            tuple(row["resistances"].split()),
            tuple(row["categories"].split()),
            span(row, "m3"),
            int(row["jets"]),
            float(row["jet_l_s"]),
        )
        for row in edition.table("fire_jets_industrial")
    ]


def jets_by_volume(fire: Fire, asked: JetQuestion) -> Fire:
    design, edition, limits, use = asked.design, asked.edition, asked.edition.limits, fire.use
    assert fire.storeys
    assert fire.height_m is not None
    if use is BuildingUse.EXEMPT:
        return replace(fire, required=False, reason=say("fire.exempt"))
    if use is BuildingUse.AUDITORIUM:
        return undecided(fire, say("fire.auditorium"))
    rows = [] if use is BuildingUse.INDUSTRIAL else _civil(edition, use) or _civil(edition, BuildingUse.PUBLIC)
    is_tall = use is not BuildingUse.DWELLING and fire.height_m > limits.tall_building_m
    if rows and not is_tall and fire.storeys < min(row.storeys[0] for row in rows):
        return replace(fire, required=False, reason=say("fire.low", use=use, storeys=fire.storeys))
    if use is BuildingUse.DWELLING:
        return _for_dwelling(fire, rows, asked)
    volume = asked.volume_m3(fire)
    if volume is None:
        is_sure = is_tall or any(row.storeys[0] <= fire.storeys and not row.volumes_m3[0] for row in rows)
        return replace(fire, required=True, decided=is_sure, reason=say("fire.no-volume"))
    fire = replace(fire, volume_m3=volume)
    if is_tall:
        jets = limits.tall_building_jets if volume <= limits.tall_building_m3 else limits.tall_large_building_jets
        reason = say("fire.tall", height=fire.height_m, volume=volume)
        return replace(fire, required=True, jets=int(jets), least_jet_l_s=limits.large_jet_l_s, reason=reason)
    if use is BuildingUse.INDUSTRIAL:
        return _for_works(fire, volume, design.fire, edition)
    storeys = fire.storeys or 0
    values = {"use": use, "storeys": storeys, "volume": volume}
    for row in rows:
        if row.storeys[0] <= storeys <= row.storeys[1] and row.volumes_m3[0] <= volume <= row.volumes_m3[1]:
            jets = row.jets + design.fire.crowded_hall
            return replace(
                fire, required=True, jets=jets, least_jet_l_s=row.jet_l_s, reason=say("fire.civil", **values)
            )
    return replace(fire, required=False, reason=say("fire.small", **values))


def _for_dwelling(fire: Fire, rows: list[CivilRow], asked: JetQuestion) -> Fire:
    assert fire.storeys
    design, length = asked.design, asked.corridor_length_m()
    is_long = length is None or length > asked.edition.limits.long_corridor_m
    rows = [row for row in rows if row.has_long_corridor in (None, is_long)] or rows
    row = next((row for row in rows if fire.storeys <= row.storeys[1]), None)
    fire = replace(fire, required=True, corridor_length_m=length)
    if row is None:
        return replace(fire, reason=say("fire.above-table", storeys=fire.storeys, most=rows[-1].storeys[1]))
    reason = say("fire.dwelling-long" if is_long else "fire.dwelling", storeys=fire.storeys)
    return replace(fire, jets=row.jets + design.fire.crowded_hall, least_jet_l_s=row.jet_l_s, reason=reason)


def _for_works(fire: Fire, volume: float, given: FireDesign, edition: Edition) -> Fire:
    table = _industrial(edition)
    if volume < table[0].volumes_m3[0]:
        return replace(fire, required=False, reason=say("fire.works-none", volume=volume))
    if given.resistance is None or given.category is None:
        return undecided(fire, say("fire.no-category"))
    degree = LIGHT_FRAMES.get(given.resistance, given.resistance)
    rows = [row for row in table if degree in row.resistances and given.category in row.categories]
    is_harmless = given.category in CATEGORIES[3:]
    if is_harmless and (not rows or volume <= rows[0].volumes_m3[0]):
        return replace(fire, required=False, reason=say("fire.works-none", volume=volume))
    row = next((row for row in rows if volume <= row.volumes_m3[1]), None)
    if row is None:
        return replace(fire, required=True, reason=say("fire.beyond-table", volume=volume))
    more = int(given.resistance in LIGHT_FRAMES)
    if given.resistance == "IVa":
        more += 1 + math.ceil(max(volume - _BURNING_WALLS_M3[0], 0) / _BURNING_WALLS_M3[1])
    jet = edition.limits.large_jet_l_s if more else row.jet_l_s
    return replace(
        fire, required=True, jets=row.jets + more, least_jet_l_s=jet, reason=say("fire.works", volume=volume)
    )
