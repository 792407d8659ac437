"""Finds an edition's tables: the user's own, else the edition's, else those of the edition that it builds on."""

from dataclasses import dataclass, fields
from functools import cache
from importlib.resources import files

from ifcplumb.calc.codes.methods import Methods
from ifcplumb.calc.tables import read_table
from ifcplumb.topology.errors import InputError, nearest

_PACKAGE = "ifcplumb.calc.codes"
DEFAULT_CODE = "snip-1985"
Row = dict[str, str]
# Each row of these replaces the row with the same first cell, and leaves the others.
_BY_ROW_OVER_BASE = ("limits", "rain_limits")
BY_ROW = (*_BY_ROW_OVER_BASE, "consumers", "fixtures")
_NOT_VALUES = ("clauses", "formulas", "coverage")


@dataclass(frozen=True, slots=True)
class Entry:
    folder: str
    base: str | None
    methods: Methods


EDITIONS = {
    row["id"]: Entry(
        row["folder"],
        row["base"] or None,
        Methods(**{one.name: one.type(row[one.name]) for one in fields(Methods) if callable(one.type)}),
    )
    for row in read_table(_PACKAGE, "editions.csv")
}


@dataclass(frozen=True, slots=True)
class OwnTable:
    """A user's table, checked already."""

    name: str
    file: str
    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]


def edition_id(given: str) -> str:
    code = given.strip().casefold().replace("_", "-")
    if code not in EDITIONS:
        raise InputError("There is no edition '{name}'. {advice}", name=given, advice=nearest(given, EDITIONS))
    return code


@cache
def _names_in(code: str) -> frozenset[str]:
    listed = files(_PACKAGE).joinpath(EDITIONS[code].folder).iterdir()
    return frozenset(one.name.removesuffix(".csv") for one in listed if one.name.endswith(".csv"))


def table_names(code: str) -> list[str]:
    """Those that a user may replace."""
    base = EDITIONS[code].base
    return sorted({*_names_in(code), *(table_names(base) if base else ())} - {*_NOT_VALUES})


def home_of(code: str, name: str) -> str:
    """The edition whose folder holds the table."""
    base = EDITIONS[code].base
    return code if name in _names_in(code) or base is None else home_of(base, name)


def source_lines(code: str, name: str) -> list[str]:
    path = files(_PACKAGE).joinpath(EDITIONS[home_of(code, name)].folder).joinpath(f"{name}.csv")
    return [line for line in path.read_text(encoding="utf-8").splitlines() if line.startswith("#")]


def _overlaid(under: list[Row], over: list[Row]) -> list[Row]:
    return list({next(iter(row.values())): row for row in (*under, *over)}.values())


def shipped_rows(code: str, name: str) -> list[Row]:
    entry = EDITIONS[home_of(code, name)]
    rows = read_table(_PACKAGE, f"{entry.folder}/{name}.csv")
    return _overlaid(shipped_rows(entry.base, name), rows) if entry.base and name in _BY_ROW_OVER_BASE else rows


def rows_of(code: str, name: str, own: tuple[OwnTable, ...] = ()) -> list[Row]:
    for table in (one for one in own if one.name == name):
        rows = [dict(zip(table.columns, row, strict=True)) for row in table.rows]
        return _overlaid(shipped_rows(code, name), rows) if name in BY_ROW else rows
    return shipped_rows(code, name)
