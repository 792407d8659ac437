"""Reads a CSV file as a spreadsheet saves it: any separator and encoding, and a title above the column names."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from ifcplumb.project.text_file import read_text
from ifcplumb.topology.errors import InputError

# What a spreadsheet writes for a formula that fails, in English and in Russian. It starts as a comment does.
_FAILED_FORMULA = re.compile(r"#(?:[^\W\d_]+(?:/0)?[!?]|N/A|Н/Д)")


@dataclass(frozen=True, slots=True)
class Sheet:
    """Columns go by our names for them. A row is its line's number, and its cell in each column that the file has."""

    headings: dict[str, str]
    rows: list[tuple[int, dict[str, str]]]


def read_sheet(path: Path, columns: Mapping[str, str], is_complete: Callable[[set[str]], bool], wanted: str) -> Sheet:
    """`columns` has a pattern for the start of each heading. The header's separator is the file's."""
    text = read_text(path)
    for delimiter in ",;\t|":
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            lines = [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
        except csv.Error:
            continue
        for number, (line, cells) in enumerate(lines):
            places = {} if "".join(cells).startswith("#") else _places(cells, columns)
            if is_complete(set(places)):
                if twice := next((own for own in places.values() if own[1:]), None):
                    names = ", ".join(cells[place] for place in twice)
                    raise InputError(
                        "{file}: line {line}: these columns seem to be the same: {names}.",
                        file=path,
                        line=line,
                        names=names,
                    )
                found = {name: own[0] for name, own in places.items()}
                rows = _rows(path, lines[number + 1 :], found, len(cells))
                return Sheet({name: cells[place] for name, place in found.items()}, list(rows))
    raise InputError("{file}: no line has the column names {names}.", file=path, names=wanted)


def _places(cells: Sequence[str], columns: Mapping[str, str]) -> dict[str, list[int]]:
    places: dict[str, list[int]] = {}
    for place, cell in enumerate(cells):
        heading = cell.casefold().replace("_", " ")
        if name := next((name for name, start in columns.items() if re.match(start, heading)), None):
            places.setdefault(name, []).append(place)
    return places


def _rows(
    path: Path, lines: Sequence[tuple[int, list[str]]], places: Mapping[str, int], width: int
) -> Iterator[tuple[int, dict[str, str]]]:
    for line, row in lines:
        if row and _FAILED_FORMULA.fullmatch(row[0]):
            raise InputError(
                "{file}: line {line}: '{value}' is a spreadsheet's error.", file=path, line=line, value=row[0]
            )
        if any(row) and not row[0].startswith("#"):
            if any(row[width:]):
                raise InputError(
                    "{file}: line {line}: there are more cells than columns; quote a cell that holds the separator.",
                    file=path,
                    line=line,
                )
            yield line, {name: row[place] if place < len(row) else "" for name, place in places.items()}
