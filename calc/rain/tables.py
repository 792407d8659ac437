"""An edition's values for roof drains."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from ifcplumb.calc.codes.edition import Edition, at_size
from ifcplumb.calc.codes.methods import RainIntensity

_SLOPE_SLACK = 1e-4  # for the rounding of a file's coordinates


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
    intensity: RainIntensity
    mixed_levels_share: float = 1.0  # of a riser's capacity, if its drains are at different levels

    def takes_short_rain(self, slope: float) -> bool:
        return self.intensity is RainIntensity.SHORT or slope > self.flat_slope + _SLOPE_SLACK

    def riser_capacity_l_s(self, dn: int) -> float:
        """Nothing for a size below the table."""
        return at_size(self.risers, dn) if dn >= min(self.risers) else 0.0


@lru_cache(maxsize=16)
def rain_tables(edition: Edition) -> RainTables:
    def table(name: str) -> list[dict[str, str]]:
        return edition.table(f"rain_{name}")

    return RainTables(
        intensity=edition.methods.rain,
        risers={int(row["dn"]): float(row["capacity_l_s"]) for row in table("risers")},
        hatch_spacings={int(row["dn"]): float(row["hatch_m"]) for row in table("cleanouts")},
        eye_spacings={int(row["dn"]): float(row["eye_m"]) for row in table("cleanouts") if row["eye_m"]},
        **{row["name"]: float(row["value"]) for row in table("limits")},
    )
