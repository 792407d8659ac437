"""Sorts pipes into the classes of a legend."""

from bisect import bisect_left
from dataclasses import dataclass, field
from itertools import pairwise

from .results import Results, Row


@dataclass(frozen=True)
class Swatch:
    label: str
    colour: str
    values: dict[str, float] = field(default_factory=dict)

    @property
    def linear(self) -> tuple[float, ...]:
        parts = (part / 255 for part in bytes.fromhex(self.colour))
        return (*(part / 12.92 if part <= 0.04045 else ((part + 0.055) / 1.055) ** 2.4 for part in parts), 1.0)


_GREY = "8c8c8c"
FIXTURE, SELECTED = Swatch("Fixtures", "e8e8e8"), Swatch("Selected", "00ffff")
# The hues of the drawings, lightened for Blender's dark background.
SYSTEMS = {
    "cold": Swatch("Cold water", "2f80ed"),
    "hot": Swatch("Hot water", "e53528"),
    "circulation": Swatch("Circulation", "ff9f1a"),
    "fire": Swatch("Fire water", "d040c0"),
    "waste": Swatch("Sewer", "a8703a"),
    "vent": Swatch("Sewer vent", "d9c28a"),
    "rain": Swatch("Rainwater", "1aa89a"),
    None: Swatch("System not known", _GREY),
}
_STATUSES = {
    "error": Swatch("Has an error", "e53528"),
    "warning": Swatch("Has a warning", "ff9f1a"),
    "unsized": Swatch("Not sized", _GREY),
    "small": Swatch("Smaller than required", "f5e642"),
    "proposed": Swatch("Proposed", "2f80ed"),
    "sized": Swatch("Sized", "3cb85c"),
}
_BANDS_M_S = (0.7, 1.2, 2.0)
_BAND_COLOURS = ("2f80ed", "3cb85c", "f5e642", "ff9f1a")


def classify(results: Results, mode: str) -> tuple[list[Swatch], list[int]]:
    """The swatches, and each element's place among them."""
    if mode == "status":
        named = {
            severity: {guid for one in results.findings if one.severity == severity for guid in one.guids}
            for severity in ("error", "warning")
        }
        keys = [*_STATUSES, "fixture"]
        statuses = (_status(one, named) for one in (*results.pipes, *results.fixtures))
        return [*_STATUSES.values(), FIXTURE], [keys.index(status) for status in statuses]
    swatches, places = _by_system(results) if mode == "system" else _by_velocity(results, mode)
    return [*swatches, FIXTURE], places + [len(swatches)] * len(results.fixtures)


def _by_system(results: Results) -> tuple[list[Swatch], list[int]]:
    places = {key: place for place, key in enumerate(SYSTEMS)}
    return list(SYSTEMS.values()), [places.get(pipe["system"], places[None]) for pipe in results.pipes]


def _status(row: Row, named: dict[str, set[str]]) -> str:
    for severity, guids in named.items():
        if row["guid"] in guids:
            return severity
    if "required" not in row:
        return "fixture"
    if not row["required"]:
        return "unsized"
    if row["modelled"] and row["modelled"]["dn"] < row["required"]["dn"]:
        return "small"
    return "proposed" if row["proposed"] else "sized"


def _by_velocity(results: Results, state: str) -> tuple[list[Swatch], list[int]]:
    limit = results.most_velocity_m_s
    tops = [*(top for top in _BANDS_M_S if top < limit), limit]
    swatches = [
        Swatch("{low} to {high} m/s", colour, {"low": low, "high": high})
        for (low, high), colour in zip(pairwise([0.0, *tops]), _BAND_COLOURS, strict=False)
    ]
    swatches += [Swatch("Over {low} m/s", "e53528", {"low": limit}), Swatch("No velocity", _GREY)]
    velocities = ((pipe[state] or {}).get("velocity_m_s") for pipe in results.pipes)
    return swatches, [len(tops) + 1 if one is None else bisect_left(tops, one) for one in velocities]
