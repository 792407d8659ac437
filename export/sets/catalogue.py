"""Our property sets and their properties, as `sets.csv` and `properties.csv` list them."""

from dataclasses import dataclass
from functools import cache

from ifcplumb.calc.tables import read_table
from ifcplumb.export.measures import Measure
from ifcplumb.topology.message import Translated
from ifcplumb.topology.model_file import SET_PREFIX


@dataclass(frozen=True, slots=True)
class KnownProperty:
    name: str
    measure: Measure
    meaning: Translated
    is_always: bool

    @property
    def ifc_type(self) -> str:
        return str(self.measure.value[0])


@dataclass(frozen=True, slots=True)
class KnownSet:
    name: str
    classes: tuple[str, ...]
    meaning: Translated
    properties: tuple[KnownProperty, ...]


@cache
def known_sets() -> tuple[KnownSet, ...]:
    rows = {row["name"]: row for row in read_table("ifcplumb.export.sets", "properties.csv")}

    def known(name: str, is_always: bool) -> KnownProperty:
        row = rows[name]
        return KnownProperty(name, Measure[row["measure"]], Translated(row["en"], row["ru"]), is_always)

    return tuple(
        KnownSet(
            SET_PREFIX + row["name"],
            tuple(row["classes"].split()),
            Translated(row["en"], row["ru"]),
            (
                *(known(name, True) for name in ("Summary", *row["always"].split())),
                *(known(name, False) for name in row["sometimes"].split()),
            ),
        )
        for row in read_table("ifcplumb.export.sets", "sets.csv")
    )
