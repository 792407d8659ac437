"""What has changed since the audit that the folder holds."""

import json
from dataclasses import replace
from pathlib import Path

from pydantic import TypeAdapter

from ifcplumb.export.portfolio.records import PORTFOLIO_VERSION, AuditedBuilding, Change, Portfolio, Standing
from ifcplumb.topology.errors import InputError


def read_earlier(path: Path) -> Portfolio | None:
    """None also for a damaged file: a nightly audit must go on."""
    try:
        data = json.loads(path.read_bytes())
        version = data["format_version"]
        if version > PORTFOLIO_VERSION:
            raise InputError(
                "{file}: written by a later ifcplumb, in format {version}. Upgrade this one.",
                file=path,
                version=version,
            )
        return TypeAdapter(Portfolio).validate_python(data)
    except (OSError, ValueError, LookupError, TypeError, RecursionError):
        return None


def with_changes(portfolio: Portfolio, earlier: Portfolio | None) -> Portfolio:
    """A building is known by its files; else, as when the whole portfolio is moved, by its name."""
    if earlier is None:
        return portfolio
    left = {one.name: one for one in earlier.buildings}
    by_files = {(one.files, one.project): one.name for one in earlier.buildings if one.files}
    before = {one.name: left.pop(by_files.get((one.files, one.project), ""), None) for one in portfolio.buildings}
    buildings = tuple(
        replace(one, change=_change(before[one.name] or left.pop(one.name, None), one)) for one in portfolio.buildings
    )
    return replace(portfolio, buildings=buildings, has_earlier=True, removed=tuple(left))


def _change(before: AuditedBuilding | None, now: AuditedBuilding) -> Change | None:
    if before is None:
        return Change(None)
    new = gone = tuple[str, ...]()
    if Standing.FAILED not in (before.status, now.status):
        earlier, current = ({finding.id for finding in one.findings} for one in (before, now))
        new, gone = tuple(sorted(current - earlier)), tuple(sorted(earlier - current))
    if new or gone or (before.status, before.errors, before.warnings) != (now.status, now.errors, now.warnings):
        return Change(before.status, before.errors, before.warnings, new, gone)
    return None
