"""Reads the findings of an earlier `results.json`."""

from pathlib import Path

from pydantic import BaseModel, FiniteFloat

from ifcplumb.calc.results import EarlierFinding, Severity
from ifcplumb.project.stored_results import Stored, read_stored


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


class _Results(Stored):
    findings: list[_Finding]


def read_baseline(path: Path) -> list[EarlierFinding]:
    results = read_stored(path, _Results)
    return [
        EarlierFinding(one.id, one.rule, one.severity, one.message, one.guids, one.measured, one.location.point)
        for one in results.findings
    ]
