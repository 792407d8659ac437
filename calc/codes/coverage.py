"""What ifcplumb does about each clause of an edition."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cache

from ifcplumb.calc.codes.shelf import shipped_rows
from ifcplumb.calc.design import Ground
from ifcplumb.topology.message import Translated


class Covered(StrEnum):
    CALCULATED = "calculated"
    CHECKED = "checked"
    PERSON = "person"
    NONE = "none"


@dataclass(frozen=True, slots=True)
class ClauseRow:
    clause: str
    status: Covered
    rules: tuple[str, ...]
    grounds: tuple[Ground, ...]
    text: Translated
    left: Translated | None  # of a calculated or checked clause, what is still for a person


def clause_row(row: dict[str, str], grounds: tuple[Ground, ...]) -> ClauseRow:
    return ClauseRow(
        row["clause"],
        Covered(row["status"]),
        tuple(row["rules"].split()),
        grounds,
        Translated(row["en"], row["ru"]),
        Translated(row["left_en"], row["left_ru"]) if row["left_en"] else None,
    )


@cache
def coverage(code: str) -> tuple[ClauseRow, ...]:
    return tuple(
        clause_row(row, tuple(Ground) if row["ground"] == "any" else tuple(map(Ground, row["ground"].split())))
        for row in shipped_rows(code, "coverage")
    )
