"""Cites the clause behind a rule or a step, and says when that is second-hand or of an earlier edition."""

import re

from ifcplumb.calc.codes.shelf import EDITIONS, Row, shipped_rows
from ifcplumb.topology.message import Message, say

_REFERENCE = re.compile(r"(?:(sp\d+) )?(?:(appendix|table|section) (.+)|(\d.*))")


def cited(code: str, reference: str) -> Message:
    """A clause, appendix, table or section, of this code or of one that is named first; or another source by name."""
    found = _REFERENCE.fullmatch(reference)
    if found is None:
        return say(f"clause.{reference}")
    other, part, number, clause = found.groups()
    return say(f"clause.{part}" if part else "clause", code=say(f"code.{other or code}"), number=number or clause)


def in_place_of(code: str, clause: Message) -> Message:
    return say("clause.inherited", clause=clause, code=say(f"code.{code}"))


def _of_row(code: str, row: Row) -> Message:
    clause = cited(code, row["clause"])
    if row.get("formula"):
        clause = say("clause.formula", clause=clause, number=row["formula"])
    return say("clause.one-source", clause=clause) if row.get("sources") == "1" else clause


def citations(code: str, table: str, asked_by: str | None = None) -> dict[str, Message]:
    """Of `clauses` or `formulas`, by the first cell of each row."""
    base = EDITIONS[code].base
    found = citations(base, table, asked_by or code) if base else {}
    for row in shipped_rows(code, table):
        clause = _of_row(code, row)
        is_inherited = asked_by is not None and _REFERENCE.fullmatch(row["clause"])
        found[next(iter(row.values()))] = in_place_of(asked_by, clause) if asked_by and is_inherited else clause
    return found
