"""The tables of SNiP 2.04.07-86*, and the sizes of its pipes."""

from functools import cache

import numpy as np

from ifcplumb.calc.catalogue.series import all_series, sizes_of
from ifcplumb.calc.heat.design import Compensator, PipeSize
from ifcplumb.calc.tables import optional, read_table

LEAST_DN = 32  # 5.10
_LARGEST_BENT = {Compensator.U_LOOP: 150, Compensator.U_BENT: 300}
_SMALLEST_GLAND = 100  # 7.31


@cache
def table(name: str) -> list[dict[str, str]]:
    return read_table("ifcplumb.calc.heat", f"{name}.csv")


@cache
def pipe_sizes() -> tuple[PipeSize, ...]:
    """Welded steel (7.2), from the smallest up. The roughness of 5.7 allows for corrosion, so the bore is the new one."""
    found = {
        one.dn: PipeSize(one.dn, one.outer_mm or one.dn, one.inner_mm)
        for series in ("steel-gost3262", "steel-gost10704")
        for one in sizes_of(all_series()[series])
        if one.dn < 50 or series == "steel-gost10704"
    }
    for row in table("large_sizes"):
        outer = float(row["outer_mm"])
        found[int(row["dn"])] = PipeSize(int(row["dn"]), outer, outer - 2 * float(row["wall_mm"]))
    return tuple(found[dn] for dn in sorted(found))


def heating_w_m2(built: str, storeys: int, design_c: float) -> float | None:
    """Appendix 2, read linearly between its columns. None beyond them."""
    row = [one for one in table("heating_w_m2") if one["built"] == built and int(one["from_storeys"]) <= storeys][-1]
    frosts, loads = zip(*((-float(key), float(cell)) for key, cell in row.items() if key[0] == "-"), strict=True)
    return float(np.interp(-design_c, frosts, loads)) if frosts[0] <= -design_c <= frosts[-1] else None


def hot_water_w(with_public: bool) -> dict[float, float]:
    """Appendix 3, by the daily norm."""
    column = "with_public" if with_public else "at_home"
    return {float(row["norm_l_day"]): float(row[column]) for row in table("hot_water_w")}


def compensator_for(wanted: Compensator, dn: int) -> Compensator:
    return Compensator.U_LOOP if wanted is Compensator.GLAND and dn < _SMALLEST_GLAND else wanted


@cache
def local_factor(wanted: Compensator, dn: int, is_transit: bool, is_steam: bool) -> float:
    """Appendix 5. It lacks bellows, which take the rows of glands."""
    own = compensator_for(wanted, dn)
    kind = "gland" if own not in _LARGEST_BENT else "u-bent" if dn <= _LARGEST_BENT[own] else "u-welded"
    rows = [row for row in table("local_factors") if (row["is_transit"] == "1", row["compensator"]) == (is_transit, kind)]
    return float(_reaching(rows, dn)["steam" if is_steam else "water"])


@cache
def nozzle_dn(kind: str, pipe_dn: int) -> int:
    return int(_reaching([row for row in table("nozzles") if row["kind"] == kind], pipe_dn)["dn"])


def _reaching(rows: list[dict[str, str]], dn: int) -> dict[str, str]:
    return next((row for row in rows if dn <= int(row["to_dn"])), rows[-1])


def _frost_column(design_c: float) -> str:
    """A temperature between two columns takes the colder."""
    columns = [key for key in table("reserve")[0] if key[0] == "-"]
    return next((key for key in columns if float(key) <= design_c), columns[-1])


def reserve_percent(dn: int, design_c: float) -> float | None:
    """Table 1. None where no reserve is needed."""
    rows = [row for row in table("reserve")[:-1] if int(row["from_dn"]) <= dn]
    return optional(rows[-1][_frost_column(design_c)]) if rows else None


def longest_dead_end_m(design_c: float) -> float:
    """Table 1a."""
    return 1000 * float(table("reserve")[-1][_frost_column(design_c)])
