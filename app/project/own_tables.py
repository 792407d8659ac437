"""A user's own copies of an edition's tables: written out to be edited, and read back against the edition's own."""

import csv
import io
import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from ifcplumb.calc.codes.shelf import BY_ROW, OwnTable, Row, shipped_rows, source_lines
from ifcplumb.calc.pressure_design import BuildingUse
from ifcplumb.project.tables import read_sheet
from ifcplumb.project.values import BadValueError, number, one_of
from ifcplumb.topology.errors import InputError

_REMARKS = ("row", "clause", "table", "name_en", "name_ru")
_LEFT_OUT = ("sources",)  # they are the shipped table's
_CHOICES = ("kind", "period", "unit", "use", "material", "measure", "name", "fixture")
_LISTS = ("resistances", "categories", "classes")
_RISING = ("np", "n", "dn", "ratio", "most_fixtures")  # as the first column of a table that is searched in order
# A table that is not read by row replaces the whole of the edition's. These give nonsense without such rows of it.
_TO_THE_END = ("alpha_by_np", "alpha_by_n_and_p", "ks", "shared_vents")
_FROM_THE_START = ("alpha_by_np", "alpha_by_n_and_p", "ks", "cleanout_spacings", "rain_cleanouts", "yard_sewers")
_EVERY_KIND = ("fire_jets", "stand_ins")
_OTHER_FIGURE = "other figure"
_DECIMAL = re.compile(r"\d+([.,])\d+")
_WHOLE = re.compile(r"(.+_)?dn|jets|nozzle_mm|long_corridor")


def table_text(code: str, name: str) -> str:
    """With semicolons and decimal commas, which a Russian Excel opens without taking a number for a date."""
    rows = shipped_rows(code, name)
    columns, text = [key for key in rows[0] if key not in (*_LEFT_OUT, "clause")], io.StringIO()
    writer = csv.writer(text, delimiter=";")
    writer.writerows([line] for line in source_lines(code, name))
    for cells in (columns, *([row[key] for key in columns] for row in rows)):
        writer.writerow(cell.replace(".", ",") if _is_number(cell) else cell for cell in cells)
    return text.getvalue()


def _is_number(cell: str) -> bool:
    return re.fullmatch(r"[\d.]+(e-?\d+)?|inf", cell) is not None and cell.count(".") < 2


def _heading(column: str) -> str:
    if _is_number(column):
        return re.escape(column.rstrip("0") if "." in column else column).replace(r"\.", "[.,]") + (
            "0*$" if "." in column else "$"
        )
    return re.escape(column.replace("_", " ")) + "$"


def read_own_table(path: Path, code: str, name: str) -> OwnTable:
    shipped = shipped_rows(code, name)
    columns = [key for key in shipped[0] if key not in _LEFT_OUT]
    needed = [key for key in columns if key not in _REMARKS]
    headings = {key: _heading(key) for key in columns}
    if figures := [key for key in columns if _is_number(key)]:
        headings[_OTHER_FIGURE] = r"[\d.,]+$"
    sheet = read_sheet(path, headings, set(needed).__le__, ", ".join(needed))
    if _OTHER_FIGURE in sheet.headings:
        raise InputError(
            "{file}: the column '{name}' cannot be added; this table has {names}.",
            file=path,
            name=sheet.headings[_OTHER_FIGURE],
            names=", ".join(figures),
        )
    if not sheet.rows:
        raise InputError("{file}: the table has no rows.", file=path)
    signs = Counter(
        found[1] for _, cells in sheet.rows for cell in cells.values() if (found := _DECIMAL.fullmatch(cell))
    )
    rows = []
    for line, cells in sheet.rows:
        row: Row = {}
        for column in columns:
            try:
                usual = [one[column] for one in shipped if column != "value" or one["name"] == row["name"]]
                _refuse_thousands(cells.get(column, ""), signs, usual)
                row[column] = _checked(cells.get(column, ""), column, usual)
                if name == "consumers":
                    _refuse_hot_over_total(column, row)
            except ValueError as error:
                raise InputError(
                    "{file}: line {line}: {column}: {cause}", file=path, line=line, column=column, cause=error
                ) from None
        rows.append(_named(row, path, shipped))
    first = columns[0]
    if name in BY_ROW or (first in _RISING and name != "fire_valves"):
        twice, count = Counter(row[first] for row in rows).most_common(1)[0]
        if count > 1:
            raise InputError("{file}: '{name}' is given twice.", file=path, name=twice)
    if first in _RISING:
        rows.sort(key=lambda row: float(row[first]))
    if lacking := next(_lacking(name, rows, shipped), None):
        raise InputError(
            "{file}: this table replaces the whole of the code's, so it needs a full row for {column} = {value}.",
            file=path,
            column=first,
            value=lacking,
        )
    return OwnTable(name, path.name, tuple(columns), tuple(tuple(row.values()) for row in rows))


def _lacking(name: str, rows: Sequence[Row], shipped: Sequence[Row]) -> Iterator[str]:
    first = next(iter(rows[0]))
    if name in _FROM_THE_START and (float(rows[0][first]) > float(shipped[0][first]) or not all(rows[0].values())):
        yield shipped[0][first]
    if name in _TO_THE_END and float(rows[-1][first]) < float(shipped[-1][first]):
        yield shipped[-1][first]
    if name in _EVERY_KIND:
        yield from (one[first] for one in shipped if all(row[first] != one[first] for row in rows))


def _refuse_thousands(cell: str, signs: Counter[str], usual: Sequence[str]) -> None:
    """The sign may part the thousands where most figures have the other one, or where the edition's are that large."""
    if not (found := re.fullmatch(r"[1-9]\d{0,2}([.,])\d{3}", cell)):
        return
    whole, known = cell.replace(found[1], ""), [float(one) for one in usual if _is_number(one) and float(one)]

    def remoteness(value: float) -> float:
        return max(min(known) / value, value / max(known), 1.0) if known else 1.0

    if 2 * signs[found[1]] <= signs.total() or remoteness(float(whole)) < remoteness(float(whole) / 1000):
        fraction = cell.rstrip("0").rstrip(".,") if cell.endswith("0") else f"{cell}0"
        raise BadValueError(
            "'{value}' may mean {whole} or {fraction}; write one of these", value=cell, whole=whole, fraction=fraction
        )


def _refuse_hot_over_total(column: str, row: Row) -> None:
    """The cold norm is their difference."""
    total = column.replace("_hot_", "_total_")
    if total != column and float(row[column] or 0) > float(row[total] or 0):
        raise BadValueError("{value} is more than {column}, which includes it", value=row[column], column=total)


def _named(row: Row, path: Path, shipped: Sequence[Row]) -> Row:
    first = next(iter(row))
    known = next((one for one in shipped if one[first] == row[first]), {}) if first == "id" else {}
    defaults = {"name_en": row.get("name_ru") or row[first], "name_ru": row.get("name_en") or row[first]}
    defaults |= {key: known[key] for key in defaults if key in known} | {"table": path.name}
    return {key: cell or defaults.get(key, "") for key, cell in row.items()}


def _checked(cell: str, column: str, usual: Sequence[str]) -> str:
    """A cell may be empty or zero only where the edition's own column has such a one."""
    if column in _REMARKS:
        return cell if column != "row" or cell.isdigit() else ""
    if not cell:
        if all(usual):
            raise BadValueError("this is empty")
        return cell
    if column in _CHOICES:
        return one_of({*usual, *(BuildingUse if column == "use" else ())} - {""})(cell)
    if column in _LISTS:
        return " ".join(map(one_of({word for one in usual for word in one.split()}), cell.split()))
    if not all(_is_number(one) for one in usual if one):
        return cell.casefold()
    value = (
        float(cell.replace(",", ".")) if re.fullmatch(r"inf|\d+[.,]?\d*(e[-+]?\d+)?", cell.casefold()) else number(cell)
    )
    assert isinstance(value, float)
    if (
        value < 0
        or (not value and all(float(one) for one in usual if one))
        or (math.isinf(value) and "inf" not in usual)
    ):
        raise BadValueError("{value} cannot be right here", value=cell)
    if _WHOLE.fullmatch(column) and not value.is_integer():
        raise BadValueError("{value} cannot be right here", value=cell)
    return str(int(value)) if value.is_integer() else repr(value)
