"""An edition's fire valves, and the uses of buildings that its tables of jets know."""

from dataclasses import dataclass
from functools import lru_cache

from ifcplumb.calc.codes.edition import Edition
from ifcplumb.calc.pressure_design import BuildingUse

HOSES_M = (10, 15, 20)
# Note 3 to table 2: the degree that a light frame counts as. Each adds a jet (6.3).
LIGHT_FRAMES = {"IIIa": "II", "IIIb": "IV", "IVa": "IV"}
RESISTANCES = ("I", "II", "III", "IV", "V", *LIGHT_FRAMES)
CATEGORIES = ("A", "B", "V", "G", "D")
STRUCTURAL_CLASSES = ("C0", "C1", "C2", "C3")


@dataclass(frozen=True, slots=True)
class ValveRow:
    dn: int
    nozzle_mm: int
    compact_jet_m: float
    flow_l_s: float
    heads_m: dict[int, float]  # by the length of the hose


@dataclass(frozen=True, slots=True)
class FireTables:
    uses: dict[str, BuildingUse]  # by how a consumer's id starts
    valves: tuple[ValveRow, ...]

    def use_of(self, consumer: str) -> BuildingUse:
        return next((own for start, own in self.uses.items() if consumer.startswith(start)), BuildingUse.PUBLIC)


@lru_cache(maxsize=16)
def fire_tables(edition: Edition) -> FireTables:
    table = edition.table
    return FireTables(
        uses={row["consumers"]: BuildingUse(row["use"]) for row in table("fire_uses")},
        valves=tuple(
            ValveRow(
                int(row["dn"]),
                int(row["nozzle_mm"]),
                float(row["compact_jet_m"]),
                float(row["flow_l_s"]),
                {hose: float(row[f"head_{hose}_m"]) for hose in HOSES_M},
            )
            for row in table("fire_valves")
        ),
    )
