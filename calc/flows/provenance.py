"""Says which norms are a user's, second-hand, or given by one source alone."""

from ifcplumb.calc.codes.edition import Edition
from ifcplumb.calc.codes.shelf import EDITIONS
from ifcplumb.calc.flows.pools import Occupancy
from ifcplumb.calc.notes import Notes
from ifcplumb.topology.message import Translated, say


def note_norms(occupancy: Occupancy, edition: Edition, notes: Notes) -> None:
    if base := EDITIONS[edition.id].base:
        notes.assume("code", edition.id, "assume.second-hand", code=say(f"code.{edition.id}"), base=say(f"code.{base}"))
    for table in edition.own_tables:
        notes.assume(f"tables.{table.name}", table.file, "assume.own-table", name=table.name, file=table.file)
    for row in dict.fromkeys(group.row for pool in occupancy.pools for group in pool.groups):
        if row.sources in (0, 1):
            key = "assume.one-source" if row.sources else "assume.sources-differ"
            notes.assume(
                "tables.consumers", row.id, key, what=say("source.consumer", name=Translated(row.name_en, row.name_ru))
            )
    rows = sorted({row for row in occupancy.rows.values() if row.sources == 1}, key=lambda row: row.id)
    if rows:
        names = tuple(Translated(row.name_en, row.name_ru) for row in rows)
        notes.assume("tables.fixtures", None, "assume.one-source", what=say("source.fixtures", names=names))
