"""Says which results rest on a value that only one source gives, or on what a table takes for granted."""

from collections.abc import Iterator

from ifcplumb.calc.drainage_results import Venting
from ifcplumb.calc.flows.provenance import note_norms
from ifcplumb.calc.rules.judging import Case
from ifcplumb.topology.message import Message, say

_ONE_SOURCE = "clause.one-source"


def note_provenance(case: Case) -> None:
    edition, notes = case.context.edition, case.context.notes
    note_norms(case.context.occupancy, edition, notes)
    replaced = {one.name for one in edition.own_tables}
    for table, what in _on_one_source(case):
        if table not in replaced or table == "limits":
            notes.assume(f"tables.{table}", None, "assume.one-source", what=what)
    for dn in sorted({row.dn for row in edition.meters if row.sources == 0} & {one.dn for _, one in case.water.meters}):
        notes.assume("tables.meters", dn, "assume.sources-differ", what=say("source.meter", dn=dn))
    stacks, given = case.drains.stacks.values(), case.context.design.stacks
    if any(one.vacuum_mm is not None for one in stacks) and given.trap_seal_mm is None:
        notes.assume("sewer.trap_seal_mm", None, "assume.trap-seal")
    has_valves = any(one.shape.venting is Venting.AIR_VALVE for one in stacks) and case.drains.rating.knows_air_valves
    if has_valves and given.air_valve_mm2 is None:
        notes.assume("sewer.air_valve_mm2", None, "assume.air-valve")


def _on_one_source(case: Case) -> Iterator[tuple[str, Message]]:
    """The table of each such value that was used. A finding says it of its own limit, in its clause."""
    edition, pressure = case.context.edition, case.pressure
    used = (
        ("limits", "source.heat", edition.formulas["heat-peak"], pressure.demand.hot.heat_peak_kw),
        ("limits", "source.circulation", edition.formulas["circulation"], pressure.circulation.circuits),
        ("fire_jets", "source.jets", edition.clause("fire-water"), pressure.fire.storeys and pressure.fire.use),
        ("fire_valves", "source.fire-valve", edition.formulas["fire-flow"], pressure.fire.valve_dn),
        ("rain_limits", "source.rain", edition.formulas["rain-area"], case.rain.rain.flow_l_s),
        ("rain_risers", "source.rain-risers", edition.formulas["rain-riser"], case.rain.pipes),
        ("fixed_slopes", "source.slopes", edition.clause("sewer-slope-branch"), case.drains.drains),
    )
    yield from ((table, say(key)) for table, key, clause, is_used in used if is_used and clause.key == _ONE_SOURCE)
    for capacity in (one.capacity for one in case.drains.stacks.values() if one.capacity.sources == 1):
        if capacity.table:
            yield "unvented_stacks", say("source.stack-table", table=capacity.table)
        else:
            yield "limits", say("source.stack-formula")
