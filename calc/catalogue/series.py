"""The pipe series that sizes are chosen from."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cache, cached_property

from ifcplumb.calc.tables import optional, read_table
from ifcplumb.topology.kinds import Material
from ifcplumb.topology.message import Designation

_PACKAGE = "ifcplumb.calc.catalogue"
_CORROSION_MM = 1.0  # Shevelev's tables take a used steel pipe's bore as this much less than new


class Use(StrEnum):
    WATER = "water"
    SEWER = "sewer"


@dataclass(frozen=True, slots=True, eq=False)
class Series:
    id: str
    use: Use
    material: Material
    is_smooth: bool
    then: str
    name_en: str
    name_ru: str


@dataclass(frozen=True)
class Size:
    series: Series
    dn: int
    outer_mm: float | None
    inner_mm: float
    is_offered: bool = False

    @cached_property
    def bore_mm(self) -> float:
        """The design bore."""
        is_steel = self.series.use is Use.WATER and not self.series.is_smooth
        return round(self.inner_mm - (_CORROSION_MM if is_steel else 0.0), 2)

    @cached_property
    def label(self) -> Designation:
        """As the pipe is ordered: by DN, or by outer diameter and wall."""
        if self.outer_mm is None or (self.series.id == "steel-gost3262" and self.is_offered):
            return Designation(f"DN{self.dn}")
        return Designation(f"{round(self.outer_mm, 1):g}x{round((self.outer_mm - self.inner_mm) / 2, 1):g}")


@cache
def all_series() -> dict[str, Series]:
    return {
        row["id"]: Series(
            row["id"],
            Use(row["use"]),
            Material(row["material"]),
            row["friction"] == "plastic",
            row["then"],
            row["name_en"],
            row["name_ru"],
        )
        for row in read_table(_PACKAGE, "series.csv")
    }


@cache
def sizes_of(series: Series) -> tuple[Size, ...]:
    return tuple(
        Size(series, int(row["dn"]), optional(row["outer_mm"]), float(row["inner_mm"]), row["offered"] == "1")
        for row in read_table(_PACKAGE, "sizes.csv")
        if row["series"] == series.id
    )


@cache
def offered_sizes(series: Series) -> tuple[Size, ...]:
    """What a pipe of the series may be given, from the smallest up."""
    own = tuple(size for size in sizes_of(series) if size.is_offered)
    further = offered_sizes(all_series()[series.then]) if series.then else ()
    return own + tuple(size for size in further if size.dn > own[-1].dn and size.inner_mm > own[-1].inner_mm)


@cache
def stand_ins() -> dict[tuple[Use, Material], Series]:
    return {
        (Use(row["use"]), Material(row["material"])): all_series()[row["series"]]
        for row in read_table(_PACKAGE, "stand_ins.csv")
    }
