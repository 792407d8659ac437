"""The tables of the town guide, and those of the codes that it cites."""

import math
from dataclasses import dataclass
from functools import cache

from ifcplumb.calc.tables import optional, read_table
from ifcplumb.topology.message import Translated

_WIDEST_GAP = 0.15


@cache
def rows(name: str) -> list[dict[str, str]]:
    return read_table("ifcplumb.calc.town", f"{name}.csv")


@dataclass(frozen=True, slots=True)
class EconomicSize:
    """`size` is the DN, or the outer diameter of a plastic pipe."""

    size: int
    most_l_s: float
    bore_mm: float


@dataclass(frozen=True, slots=True, eq=False)
class PipeMaterial:
    """`law` is K, n and p of i = K q^n / d^p; a pipe with no lining has none."""

    id: str
    name: Translated
    law: tuple[float, float, float] | None
    sizes: tuple[EconomicSize, ...]
    is_by_outer: bool

    def economic(self, flow_l_s: float, least: float) -> EconomicSize:
        """The first whose economic flow is not exceeded, or else the largest."""
        return next((one for one in self.sizes if one.size >= least and flow_l_s <= one.most_l_s), self.sizes[-1])

    def size_of(self, bore_mm: float) -> int:
        """Files often give the DN for the bore. A pipe far from every size goes by its own bore.

        >>> [materials()["steel-unlined"].size_of(bore) for bore in (25.4, 95, 100, 114, 1200)]
        [25, 80, 100, 100, 1200]
        """
        gap, size = min(
            (abs(math.log(own / bore_mm)), one.size)
            for one in self.sizes
            for own in ((one.bore_mm,) if self.is_by_outer else (one.bore_mm, one.size))
        )
        return size if gap < _WIDEST_GAP else round(bore_mm)


@cache
def materials() -> dict[str, PipeMaterial]:
    return {
        row["id"]: PipeMaterial(
            row["id"],
            Translated(row["name_en"], row["name_ru"]),
            (float(row["k_1000"]) / 1000, float(row["n"]), float(row["p"])) if row["k_1000"] else None,
            tuple(
                EconomicSize(
                    int(one["size"]),
                    float(one["most_l_s"]),
                    float(one["size" if row["is_bore_dn"] == "1" else "bore_mm"]),
                )
                for one in rows("economic_flows")
                if one["column"] == row["column"]
            ),
            row["column"] == "plastic",
        )
        for row in rows("materials")
    }


@dataclass(frozen=True, slots=True)
class Amenities:
    least_l_day: float
    most_l_day: float
    k_day: float | None
    alpha: float | None


@cache
def amenities() -> dict[str, Amenities]:
    return {
        row["id"]: Amenities(
            float(row["least_l_day"]), float(row["most_l_day"]), optional(row["k_day"]), optional(row["alpha"])
        )
        for row in rows("amenities")
    }
