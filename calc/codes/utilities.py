"""The clear distances of SP 42.13330.2016 from buried pipes to other utilities and to foundations."""

from enum import StrEnum
from functools import cache

from ifcplumb.calc.tables import optional, read_table
from ifcplumb.topology.kinds import Material


class Utility(StrEnum):
    WATER = "water"
    SEWER = "sewer"
    RAIN = "rain"
    HEAT = "heat"
    GAS = "gas"
    CABLE = "cable"
    DUCT = "duct"


@cache
def _table(name: str) -> list[dict[str, str]]:
    return read_table("ifcplumb.calc.codes", f"sp42/{name}.csv")


def from_foundations_m(own: Utility) -> float:
    return next(float(row["foundation_m"]) for row in _table("distances") if row["utility"] == own)


def between_utilities_m(own: Utility, other: Utility, material: Material | None, dn: float) -> float | None:
    """None where the table at hand has no value to trust. `material` and `dn` are those of the first."""
    if (own, other) == (Utility.WATER, Utility.SEWER):
        rows = [row for row in _table("water_to_sewer") if row["material"] == material and dn > float(row["above_dn"])]
        if rows:
            return float(rows[-1]["distance_m"])
    return next(optional(row[f"{other}_m"]) for row in _table("distances") if row["utility"] == own)
