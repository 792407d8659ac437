"""Reads the findings of an earlier `results.json`."""

import json
from pathlib import Path

from pydantic import BaseModel, FiniteFloat, ValidationError

from ifcplumb.calc.results import FORMAT_VERSION, EarlierFinding, Severity
from ifcplumb.project.text_file import read_text
from ifcplumb.topology.errors import InputError, LibraryText, Text

_MOST_MIB = 1024


class _Location(BaseModel):
    point: tuple[FiniteFloat, FiniteFloat, FiniteFloat] | None = None


class _Finding(BaseModel):
    id: str = ""
    rule: str
    severity: Severity
    message: str
    guids: tuple[str, ...] = ()
    measured: FiniteFloat | None = None
    location: _Location = _Location()


class _Results(BaseModel):
    format_version: int
    findings: list[_Finding]


def read_baseline(path: Path) -> list[EarlierFinding]:
    """`path` is the file, or the folder that holds it."""
    path = path / "results.json" if path.is_dir() else path
    try:
        results = _Results.model_validate(json.loads(read_text(path, _MOST_MIB)))
    except ValidationError as errors:
        error = errors.errors()[0]
        place = ".".join(map(str, error["loc"])) or Text("its top level")
        raise InputError(
            "{file}: this is not a results.json of ifcplumb: {place}: {cause}.",
            file=path,
            place=place,
            cause=LibraryText(error["msg"]),
        ) from None
    except (ValueError, RecursionError) as error:
        raise InputError("{file}: not valid JSON: {cause}.", file=path, cause=error) from None
    if results.format_version > FORMAT_VERSION:
        raise InputError(
            "{file}: written by a later ifcplumb, in format {version}. Upgrade this one.",
            file=path,
            version=results.format_version,
        )
    return [
        EarlierFinding(one.id, one.rule, one.severity, one.message, one.guids, one.measured, one.location.point)
        for one in results.findings
    ]
