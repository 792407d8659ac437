"""An edition's values for roof drains."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from ifcplumb.calc.codes.edition import EDITIONS, at_size
from ifcplumb.calc.tables import read_table


@dataclass(frozen=True, slots=True, eq=False)
class RainTables:
    risers: Mapping[int, float]
    hatch_spacings: Mapping[int, float]
    eye_spacings: Mapping[int, float]
    flat_slope: float
    short_rain_base: float
    wall_share: float
    least_drains: float
    drain_spacing_m: float
    suspended_slope: float
    uncleaned_start_m: float
    long_outlet_m: float
    long_outlet_dn: float

    def riser_capacity_l_s(self, dn: int) -> float:
        """Nothing for a size below the table."""
        return at_size(self.risers, dn) if dn >= min(self.risers) else 0.0


@cache
def rain_tables(code: str) -> RainTables:
    def table(name: str) -> list[dict[str, str]]:
        return read_table("ifcplumb.calc.codes", f"{EDITIONS[code]}/rain_{name}.csv")

    return RainTables(
        risers={int(row["dn"]): float(row["capacity_l_s"]) for row in table("risers")},
        hatch_spacings={int(row["dn"]): float(row["hatch_m"]) for row in table("cleanouts")},
        eye_spacings={int(row["dn"]): float(row["eye_m"]) for row in table("cleanouts") if row["eye_m"]},
        **{row["name"]: float(row["value"]) for row in table("limits")},
    )
