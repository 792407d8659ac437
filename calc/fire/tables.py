"""An edition's tables of fire jets and valves."""

import math
from dataclasses import dataclass
from functools import cache

from ifcplumb.calc.codes.edition import EDITIONS
from ifcplumb.calc.pressure_design import BuildingUse
from ifcplumb.calc.tables import optional, read_table

HOSES_M = (10, 15, 20)
# Note 3 to table 2: the degree that a light frame counts as. Each adds a jet (6.3).
LIGHT_FRAMES = {"IIIa": "II", "IIIb": "IV", "IVa": "IV"}
RESISTANCES = ("I", "II", "III", "IV", "V", *LIGHT_FRAMES)
CATEGORIES = ("A", "B", "V", "G", "D")


@dataclass(frozen=True, slots=True)
class CivilRow:
    use: BuildingUse
    storeys: tuple[float, float]
    volumes_m3: tuple[float, float]
    has_long_corridor: bool | None
    jets: int
    jet_l_s: float


@dataclass(frozen=True, slots=True)
class IndustrialRow:
    resistances: tuple[str, ...]
    categories: tuple[str, ...]
    volumes_m3: tuple[float, float]
    jets: int
    jet_l_s: float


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
    civil: tuple[CivilRow, ...]
    industrial: tuple[IndustrialRow, ...]
    valves: tuple[ValveRow, ...]


@cache
def fire_tables(code: str) -> FireTables:
    def table(name: str) -> list[dict[str, str]]:
        return read_table("ifcplumb.calc.codes", f"{EDITIONS[code]}/{name}.csv")

    def span(row: dict[str, str], unit: str) -> tuple[float, float]:
        return optional(row[f"from_{unit}"]) or 0.0, optional(row[f"to_{unit}"]) or math.inf

    return FireTables(
        uses={row["consumers"]: BuildingUse(row["use"]) for row in table("fire_uses")},
        civil=tuple(
            CivilRow(
                BuildingUse(row["use"]),
                span(row, "storeys"),
                span(row, "m3"),
                {"": None, "0": False, "1": True}[row["long_corridor"]],
                int(row["jets"]),
                float(row["jet_l_s"]),
            )
            for row in table("fire_jets")
        ),
        industrial=tuple(
            IndustrialRow(
                tuple(row["resistances"].split()),
                tuple(row["categories"].split()),
                span(row, "m3"),
                int(row["jets"]),
                float(row["jet_l_s"]),
            )
            for row in table("fire_jets_industrial")
        ),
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
