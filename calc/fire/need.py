"""Whether a building needs fire water, how many jets, and from what valve (6.1 to 6.8)."""

import math
from dataclasses import replace

from ifcplumb.calc.codes.edition import Edition, Water
from ifcplumb.calc.codes.methods import JetMethod
from ifcplumb.calc.design import Design
from ifcplumb.calc.fire.jets_by_class import jets_by_class
from ifcplumb.calc.fire.jets_by_volume import jets_by_volume
from ifcplumb.calc.fire.question import JetQuestion, undecided
from ifcplumb.calc.fire.tables import ValveRow, fire_tables
from ifcplumb.calc.flows.pools import Occupancy
from ifcplumb.calc.notes import Notes
from ifcplumb.calc.pressure_design import BuildingUse, FireDesign
from ifcplumb.calc.pressure_results import Fire
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Building
from ifcplumb.topology.surroundings.bulk import Bulk
from ifcplumb.topology.surroundings.site import Site

_JETS = {JetMethod.BY_VOLUME: jets_by_volume, JetMethod.BY_CLASS: jets_by_class}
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
        fire = _JETS[edition.methods.fire](fire, JetQuestion(bulk, occupancy, design, edition, notes))
    elif building.fixtures or building.spaces or site.fire_valves:
        fire = undecided(fire, fire.reason)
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


def _use(occupancy: Occupancy, edition: Edition, notes: Notes) -> BuildingUse | None:
    """That of the consumers who draw the most water; but a works is one whatever else it holds."""
    tables, drawn = fire_tables(edition), dict[BuildingUse, float]()
    groups = [group for pool in occupancy.pools for group in pool.groups if group.draws[Water.TOTAL].np]
    for group in groups:
        use = tables.use_of(group.row.id)
        drawn[use] = drawn.get(use, 0.0) + group.draws[Water.TOTAL].day_m3
    main = (
        BuildingUse.INDUSTRIAL if BuildingUse.INDUSTRIAL in drawn else max(drawn, key=drawn.__getitem__, default=None)
    )
    if main and len(drawn) > 1:
        notes.assume("fire.use", main.value, "assume.fire-use", use=main)
    for row in (group.row for group in groups if main is BuildingUse.PUBLIC):
        if not row.id.startswith(tuple(tables.uses)):
            notes.assume("fire.use", BuildingUse.PUBLIC.value, "assume.fire-unlisted", kind=row.id)
    return main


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
    valves = fire_tables(edition).valves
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
