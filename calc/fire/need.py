"""Whether a building needs fire water, how many jets, and from what valve (6.1 to 6.8)."""

import math
from dataclasses import replace

from ifcplumb.calc.codes.edition import Edition, Water
from ifcplumb.calc.design import Design
from ifcplumb.calc.fire.tables import CATEGORIES, LIGHT_FRAMES, ValveRow, fire_tables
from ifcplumb.calc.flows.pools import Occupancy
from ifcplumb.calc.notes import Notes
from ifcplumb.calc.pressure_design import BuildingUse, FireDesign
from ifcplumb.calc.pressure_results import Fire
from ifcplumb.topology.message import Message, say
from ifcplumb.topology.model import Building
from ifcplumb.topology.surroundings.bulk import Bulk
from ifcplumb.topology.surroundings.site import Site

_BURNING_WALLS_M3 = (10_000, 100_000)  # 6.3: a jet up to the first, and one more for each second beyond it
_LOW_ROOM_M = 3.0
_SMALLEST_JET_L_S = 2.5


def fire_need(
    building: Building, site: Site, occupancy: Occupancy, design: Design, edition: Edition, notes: Notes
) -> Fire:
    bulk, given = Bulk(building, site), design.fire
    use = given.use or _use(occupancy, edition, notes)
    storeys = design.measures.storeys or bulk.storeys
    fire = Fire(False, 0, 0.0, 0.0, say("fire.no-building"), use, storeys or None)
    if use and storeys:
        # A stated number of storeys tells that the model is only a part of the building.
        height = bulk.height_m * storeys / bulk.storeys if bulk.storeys else storeys * _LOW_ROOM_M
        fire = replace(fire, height_m=design.measures.height_m or height)
        fire = _by_tables(fire, bulk, design, edition, notes)
    elif building.fixtures or building.spaces or site.fire_valves:
        fire = _undecided(fire, fire.reason)
    if given.jets is not None:
        jet = given.jet_l_s or fire.least_jet_l_s or _SMALLEST_JET_L_S
        fire = replace(fire, required=given.jets > 0, decided=True, reason=say("fire.stated"))
        fire = replace(fire, jets=given.jets, least_jet_l_s=jet)
    elif not fire.required and site.fire_valves:
        notes.assume("fire.jets", 1, "assume.fire-voluntary")
        fire = replace(fire, jets=1, least_jet_l_s=_SMALLEST_JET_L_S)
    if fire.jets and design.measures.storeys is None and fire.height_m:
        notes.assume("building.storeys", storeys, "assume.fire-storeys", storeys=storeys, height=fire.height_m)
    fire = replace(fire, least_jet_l_s=given.jet_l_s or fire.least_jet_l_s if fire.jets else 0.0)
    return _with_valve(fire, bulk, given, edition) if fire.jets else fire


def _undecided(fire: Fire, reason: Message) -> Fire:
    """A script that asks only whether it is required must not be told no."""
    return replace(fire, required=True, decided=False, reason=reason)


def _use(occupancy: Occupancy, edition: Edition, notes: Notes) -> BuildingUse | None:
    """That of the consumers who draw the most water; but a works is one whatever else it holds."""
    uses, drawn = fire_tables(edition.id).uses, dict[BuildingUse, float]()
    for group in (group for pool in occupancy.pools for group in pool.groups if group.draws[Water.TOTAL].np):
        use = next((own for start, own in uses.items() if group.row.id.startswith(start)), BuildingUse.PUBLIC)
        drawn[use] = drawn.get(use, 0.0) + group.draws[Water.TOTAL].day_m3
    main = (
        BuildingUse.INDUSTRIAL if BuildingUse.INDUSTRIAL in drawn else max(drawn, key=drawn.__getitem__, default=None)
    )
    if main and len(drawn) > 1:
        notes.assume("fire.use", main.value, "assume.fire-use", use=main)
    return main


def _by_tables(fire: Fire, bulk: Bulk, design: Design, edition: Edition, notes: Notes) -> Fire:
    limits, use = edition.limits, fire.use
    assert fire.storeys
    assert fire.height_m is not None
    if use is BuildingUse.EXEMPT:
        return replace(fire, required=False, reason=say("fire.exempt"))
    if use is BuildingUse.AUDITORIUM:
        return _undecided(fire, say("fire.auditorium"))
    rows = [row for row in fire_tables(edition.id).civil if row.use is use]
    is_tall = use is not BuildingUse.DWELLING and fire.height_m > limits.tall_building_m
    if rows and not is_tall and fire.storeys < min(row.storeys[0] for row in rows):
        return replace(fire, required=False, reason=say("fire.low", use=use, storeys=fire.storeys))
    if use is BuildingUse.DWELLING:
        return _for_dwelling(fire, bulk, design, edition, notes)
    volume = design.measures.volume_m3 or (bulk.volume_m3 if fire.storeys <= bulk.storeys else None)
    if volume is None:
        is_sure = is_tall or any(row.storeys[0] <= fire.storeys and not row.volumes_m3[0] for row in rows)
        return replace(fire, required=True, decided=is_sure, reason=say("fire.no-volume"))
    if design.measures.volume_m3 is None:
        notes.assume("building.volume_m3", round(volume), "assume.volume")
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


def _for_dwelling(fire: Fire, bulk: Bulk, design: Design, edition: Edition, notes: Notes) -> Fire:
    assert fire.storeys
    length = design.measures.corridor_length_m
    if length is None:
        length = bulk.corridor_length_m
        key = "assume.no-corridor" if length is None else "assume.corridor"
        notes.assume("building.corridor_length_m", length and round(length, 1), key)
    is_long = length is None or length > edition.limits.long_corridor_m
    rows = [row for row in fire_tables(edition.id).civil if row.use is fire.use and row.has_long_corridor == is_long]
    row = next((row for row in rows if fire.storeys <= row.storeys[1]), None)
    fire = replace(fire, required=True, corridor_length_m=length)
    if row is None:
        return replace(fire, reason=say("fire.above-table", storeys=fire.storeys, most=rows[-1].storeys[1]))
    reason = say("fire.dwelling-long" if is_long else "fire.dwelling", storeys=fire.storeys)
    return replace(fire, jets=row.jets + design.fire.crowded_hall, least_jet_l_s=row.jet_l_s, reason=reason)


def _for_works(fire: Fire, volume: float, given: FireDesign, edition: Edition) -> Fire:
    table = fire_tables(edition.id).industrial
    if volume < table[0].volumes_m3[0]:
        return replace(fire, required=False, reason=say("fire.works-none", volume=volume))
    if given.resistance is None or given.category is None:
        return _undecided(fire, say("fire.no-category"))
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


def _with_valve(fire: Fire, bulk: Bulk, given: FireDesign, edition: Edition) -> Fire:
    limits = edition.limits
    least = limits.compact_jet_m
    if (fire.height_m or 0.0) > limits.tall_building_m:
        least = limits.tall_dwelling_compact_jet_m if fire.use is BuildingUse.DWELLING else limits.tall_compact_jet_m
    compact = given.compact_jet_m or max(least, bulk.tallest_hall_m)
    valve = choose_valve(edition, fire.least_jet_l_s, compact, given.hose_m)
    if valve is None:
        reason = fire.reason.followed_by(say("fire.no-valve", flow=fire.least_jet_l_s, compact=compact))
        return replace(fire, jet_l_s=fire.least_jet_l_s, flow_l_s=fire.jets * fire.least_jet_l_s, reason=reason)
    rise = min(max(bulk.tallest_hall_m, _LOW_ROOM_M) - limits.fire_valve_m, valve.compact_jet_m)
    return replace(
        fire,
        jet_l_s=valve.flow_l_s,
        flow_l_s=fire.jets * valve.flow_l_s,
        valve_dn=valve.dn,
        nozzle_mm=valve.nozzle_mm,
        hose_m=given.hose_m,
        compact_jet_m=valve.compact_jet_m,
        valve_head_m=valve.heads_m[given.hose_m],
        reach_m=given.hose_m + math.sqrt(valve.compact_jet_m**2 - rise**2),
    )


def choose_valve(edition: Edition, flow_l_s: float, compact_jet_m: float, hose_m: int) -> ValveRow | None:
    """The row of table 3 that takes the least power: DN50 for a jet of up to 4 l/s, else DN65 (6.8, note 2).

    >>> from ifcplumb.calc.codes.edition import load_edition
    >>> valve = choose_valve(load_edition("snip-1985"), 2.5, 6, 20)
    >>> valve.dn, valve.nozzle_mm, valve.flow_l_s, valve.heads_m[20]
    (50, 16, 2.6, 10.0)
    """
    valves = fire_tables(edition.id).valves
    smallest = min(row.dn for row in valves)
    fitting = [
        row
        for row in valves
        if row.flow_l_s >= flow_l_s and row.compact_jet_m >= compact_jet_m - 1e-9
        if row.dn > smallest or row.flow_l_s <= edition.limits.small_valve_l_s
    ]
    return min(fitting, key=lambda row: (row.dn, row.flow_l_s * row.heads_m[hose_m]), default=None)


def jets_at_a_point(fire: Fire, edition: Edition) -> tuple[int, bool]:
    """How many jets must reach every point, and whether each must come from a riser of its own (6.12)."""
    is_short = fire.corridor_length_m is not None and fire.corridor_length_m <= edition.limits.long_corridor_m
    return min(fire.jets, int(edition.limits.riser_jets)), not (fire.use is BuildingUse.DWELLING and is_short)
