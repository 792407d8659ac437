"""Reads the CSV tables that ship with the package."""

import csv
from importlib.resources import files


def read_table(package: str, name: str) -> list[dict[str, str]]:
    """The rows of a table. Lines that start with `#` name its source."""
    lines = files(package).joinpath(name).read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def optional(cell: str) -> float | None:
    return float(cell) if cell else None
