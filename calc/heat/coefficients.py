"""The figures that the code leaves to the designer."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from ifcplumb.calc.notes import Notes
from ifcplumb.calc.tables import read_table
from ifcplumb.topology.message import Translated


@dataclass(frozen=True, slots=True)
class Coefficient:
    default: float
    least: float
    most: float
    meaning: Translated


@cache
def known_coefficients() -> dict[str, Coefficient]:
    return {
        row["key"]: Coefficient(
            float(row["default"]), float(row["least"]), float(row["most"]), Translated(row["en"], row["ru"])
        )
        for row in read_table("ifcplumb.calc.heat", "coefficients.csv")
    }


class Coefficients:
    """A default becomes an assumption when it is first read."""

    def __init__(self, given: Mapping[str, float], notes: Notes, behind: "Coefficients | None" = None) -> None:
        self._values, self._notes, self._behind = dict(given), notes, behind

    def __getitem__(self, key: str) -> float:
        if key not in self._values:
            if self._behind:
                return self._behind[key]
            own = known_coefficients()[key]
            self._values[key] = own.default
            self._notes.assume(f"coefficients.{key}", own.default, "heat.coefficient", meaning=own.meaning)
        return self._values[key]

    def changed(self, given: Mapping[str, float]) -> "Coefficients":
        """For one pipe or one consumer."""
        return Coefficients(given, self._notes, self) if given else self
