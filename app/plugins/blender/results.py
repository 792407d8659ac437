"""Reads results.json."""

import json
import uuid
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .notice import Notice
from .tubes import Tubes

Row = dict[str, Any]
_FORMAT_VERSION = 1
_THINNEST_MM = 45  # or a branch is lost in a view of the whole building
_FIXTURE_M = 0.06


@dataclass(frozen=True)
class Finding:
    """What could not be checked is listed with the findings, and has the severity `not_checked`."""

    severity: str
    rule: str
    message: str
    guids: list[str]
    clause: str = ""
    point: list[float] | None = None


class Results:
    """An element's index is its place among the pipes and then the fixtures."""

    def __init__(self, path: Path, data: Row) -> None:
        self.token = uuid.uuid4().hex
        self.report = path.with_name("report.html")
        self.summary: str = data["summary"]
        self.code: str = data["code"]
        self.assumptions = len(data["assumptions"])
        self.most_velocity_m_s = float(data["most_velocity_m_s"])
        self.pipes: list[Row] = data["pipes"]
        self.findings = [
            Finding(one["severity"], one["rule"], one["message"], one["guids"], one["clause"], one["location"]["point"])
            for one in data["findings"]
        ] + [Finding("not_checked", one["rule"], one["reason"], one["guids"]) for one in data["not_checked"]]
        self.risers: dict[str, str] = {
            guid: one["name"] for one in (*data["risers"], *data["outlets"]) for guid in one["pipes"]
        }
        self.fixtures: list[Row] = data["fixtures"]
        fixtures = self.fixtures
        self.is_proposed: list[bool] = [one["proposed"] for one in self.pipes] + [one["assumed"] for one in fixtures]
        self.has_proposal = any(self.is_proposed)
        self.shapeless = sum(not one["path"] for one in self.pipes)
        # GlobalIds repeat in real models.
        self.indexes: dict[str, list[int]] = defaultdict(list)
        for index, one in enumerate((*self.pipes, *fixtures)):
            self.indexes[one["guid"]].append(index)
        self.tubes = Tubes(
            [*((one["path"], _radius_m(one)) for one in self.pipes), *((_stub(one), _FIXTURE_M) for one in fixtures)]
        )

    def elements(self, guids: list[str]) -> list[int]:
        return [index for guid in guids for index in self.indexes.get(guid, ())]

    def count(self, severity: str) -> int:
        return sum(one.severity == severity for one in self.findings)


def _radius_m(pipe: Row) -> float:
    state = pipe["modelled"] or pipe["required"]
    return float(max(state["dn"] if state else 0, _THINNEST_MM)) / 2000


def _stub(fixture: Row) -> list[list[float]]:
    point = fixture["point"]
    return [[point[0], point[1], point[2] + rise] for rise in (-_FIXTURE_M, _FIXTURE_M)] if point else []


def read_results(path: Path) -> Results:
    try:
        data = json.loads(path.read_text(encoding="utf-8"))
        if data["format_version"] != _FORMAT_VERSION:
            raise ValueError(f"format_version {data['format_version']}")
        return Results(path, data)
    except (OSError, ValueError, LookupError, TypeError) as error:
        raise Notice(
            "{path} cannot be read. Install the extension that this ifcplumb writes: ifcplumb plugin blender.",
            repr(error),
            path=path,
        ) from error
