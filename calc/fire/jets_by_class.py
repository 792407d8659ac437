"""The fire jets of SP 10.13130.2020, tables 7.1 and 7.2."""

import math
from dataclasses import dataclass, replace

from ifcplumb.calc.codes.edition import Edition
from ifcplumb.calc.codes.shelf import Row
from ifcplumb.calc.fire.question import JetQuestion, span, undecided
from ifcplumb.calc.pressure_design import BuildingUse
from ifcplumb.calc.pressure_results import Fire
from ifcplumb.topology.message import say

_SILL_M = 1.0
_SLAB_M = 0.3
_SEATED = ("cinema", "club", "theatre-audience")


@dataclass(frozen=True, slots=True)
class _Row:
    storeys: tuple[float, float]
    heights_m: tuple[float, float]
    measure: str
    most: float
    jets: int
    jet_l_s: float


def jets_by_class(fire: Fire, asked: JetQuestion) -> Fire:
    """A stated height decides. A measured one is uncertain, so it can only add to what the storeys ask."""
    assert fire.storeys
    assert fire.height_m is not None
    storeys, is_stated = fire.storeys, asked.design.measures.height_m is not None
    height = fire.height_m if is_stated else max(fire.height_m * (storeys - 1) / storeys + _SILL_M + _SLAB_M, _SILL_M)
    fire = replace(fire, height_m=height)
    if fire.use is BuildingUse.EXEMPT:
        return replace(fire, reason=say("fire.stated-exempt"))
    if fire.use is BuildingUse.INDUSTRIAL:
        return _for_works(fire, height, asked)
    rows = _rows(asked.edition, fire.use) or _rows(asked.edition, BuildingUse.PUBLIC)
    bands = [_band([row.heights_m for row in rows], height)]
    bands += [] if is_stated else [_band([row.storeys for row in rows], storeys)]
    values = {"use": fire.use, "storeys": storeys, "height": height}
    if not is_stated and (max(bands) >= 0 or height > 0.9 * rows[0].heights_m[0]):
        asked.notes.assume("building.height_m", round(height, 1), "assume.fire-height")
    if max(bands) < 0:
        return replace(fire, reason=say("fire.below-class", **values))
    fire = replace(fire, required=True)
    for row in rows[max(bands) :]:
        measured = _measured(row.measure, asked) if row.measure else None
        fire = replace(fire, corridor_length_m=measured) if row.measure == "corridor_m" else fire
        if not row.measure or (measured is not None and measured <= row.most):
            jets = row.jets + asked.design.fire.crowded_hall
            return replace(fire, jets=jets, least_jet_l_s=row.jet_l_s, reason=say("fire.by-class", **values))
    return replace(fire, reason=say("fire.above-class", **values))


def most_flow_by_storeys_l_s(edition: Edition, use: BuildingUse, storeys: int) -> float | None:
    """Of a building that is known by its use and storeys alone; None beyond the table."""
    rows = _rows(edition, use) or _rows(edition, BuildingUse.PUBLIC)
    if use is BuildingUse.INDUSTRIAL or storeys > rows[-1].storeys[1]:
        return None
    return max((row.jets * row.jet_l_s for row in rows if row.storeys[0] <= storeys <= row.storeys[1]), default=0.0)


def works_rows(
    edition: Edition, resistance: str | None, category: str | None, structural_class: str | None, volume_m3: float
) -> list[Row]:
    """Those of table 7.2 that fit; with no class, that of every class."""
    table = edition.table("fire_jets_industrial")
    return [
        row
        for row in table
        if resistance in row["resistances"].split() and category in row["categories"].split()
        if structural_class in (None, *row["classes"].split())
        if span(row, "m3")[0] <= volume_m3 <= span(row, "m3")[1]
        and (volume_m3 > span(row, "m3")[0] or row["from_m3"] == table[0]["from_m3"])
    ]


def _rows(edition: Edition, use: BuildingUse | None) -> list[_Row]:
    return [
        _Row(
            span(row, "storeys"),
            span(row, "m"),
            row["measure"],
            float(row["most"] or math.inf),
            int(row["jets"]),
            float(row["jet_l_s"]),
        )
        for row in edition.table("fire_jets")
        if row["use"] == use
    ]


def _band(spans: list[tuple[float, float]], value: float) -> int:
    """The first row that reaches so high: -1 below them all, and their number above them all."""
    if value < spans[0][0]:
        return -1
    return next((number for number, (_, most) in enumerate(spans) if value <= most), len(spans))


def _measured(measure: str, asked: JetQuestion) -> float | None:
    if measure == "corridor_m":
        return asked.corridor_length_m()
    given = asked.design.fire.seats if measure == "seats" else asked.design.measures.area_m2
    if given is None and measure == "seats":
        groups = (group for pool in asked.occupancy.pools for group in pool.groups)
        return sum(group.given.count for group in groups if group.row.id.startswith(_SEATED)) or None
    if given is None:
        asked.notes.assume("building.area_m2", None, "assume.fire-area")
    return given


def _for_works(fire: Fire, height_m: float, asked: JetQuestion) -> Fire:
    given, limits, volume = asked.design.fire, asked.edition.limits, asked.volume_m3(fire)
    if volume is None:
        return undecided(fire, say("fire.no-volume"))
    fire, table = replace(fire, volume_m3=volume), asked.edition.table("fire_jets_industrial")
    if height_m > limits.tall_building_m and volume > limits.tall_building_m3:
        reason, jets = say("fire.tall", height=height_m, volume=volume), int(limits.tall_building_jets)
        return replace(fire, required=True, jets=jets, least_jet_l_s=limits.large_jet_l_s, reason=reason)
    if volume < min(span(row, "m3")[0] for row in table):
        return replace(fire, reason=say("fire.works-none", volume=volume))
    rows = works_rows(asked.edition, given.resistance, given.category, given.structural_class, volume)
    if given.resistance is None or given.category is None or len(rows) > 1:
        return undecided(fire, say("fire.no-category"))
    if not rows or height_m > limits.tall_building_m:
        return undecided(fire, say("fire.beyond-table", volume=volume))
    if not (jets := int(rows[0]["jets"])):
        return replace(fire, reason=say("fire.works-none", volume=volume))
    reason = say("fire.works", volume=volume)
    return replace(fire, required=True, jets=jets, least_jet_l_s=float(rows[0]["jet_l_s"]), reason=reason)
