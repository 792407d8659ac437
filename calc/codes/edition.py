"""An edition of the code: its tables and limits."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache

from ifcplumb.calc.codes.citing import citations
from ifcplumb.calc.codes.limits import Limits
from ifcplumb.calc.codes.methods import Methods
from ifcplumb.calc.codes.shelf import EDITIONS, OwnTable, Row, rows_of
from ifcplumb.calc.tables import optional
from ifcplumb.topology.kinds import FixtureKind
from ifcplumb.topology.message import Message, say


class Water(StrEnum):
    TOTAL = "total"
    COLD = "cold"
    HOT = "hot"


class Period(StrEnum):
    DAY = "day"
    SHIFT = "shift"
    HOUR = "hour"
    WATERING = "watering"


@dataclass(frozen=True, slots=True, eq=False)
class FixtureRow:
    id: str
    row: int | None
    kind: FixtureKind
    total_l_s: float | None
    cold_l_s: float | None
    hot_l_s: float | None
    total_l_h: float | None
    cold_l_h: float | None
    hot_l_h: float | None
    free_head_m: float | None
    drain_l_s: float | None
    supply_dn: float | None
    drain_dn: float | None
    name_en: str
    name_ru: str
    sources: int | None = None  # of a second-hand row: how many agree on it, or 0 if they conflict

    @property
    def is_counted(self) -> bool:
        return self.kind not in (FixtureKind.WATERING_TAP, FixtureKind.FLOOR_DRAIN)

    @property
    def has_flush_valve(self) -> bool:
        return self.id == "wc_flush_valve"

    def flow_l_s(self, water: Water) -> float:
        """A cold-only fixture that a hot pipe reaches draws as much hot water as cold."""
        own = {Water.TOTAL: self.total_l_s, Water.COLD: self.cold_l_s, Water.HOT: self.hot_l_s}[water]
        return own or self.cold_l_s or 0.0


@dataclass(frozen=True, slots=True, eq=False)
class ConsumerRow:
    id: str
    row: int | None
    period: Period
    mean_day_total_l: float | None
    mean_day_hot_l: float | None
    day_total_l: float | None
    day_hot_l: float | None
    hour_total_l: float | None
    hour_hot_l: float | None
    q0_total_l_s: float | None
    q0_total_l_h: float | None
    q0_split_l_s: float | None
    q0_split_l_h: float | None
    unit: str
    name_en: str
    name_ru: str
    sources: int | None = None  # of a second-hand row: how many agree on it, or 0 if they conflict


@dataclass(frozen=True, slots=True)
class MeterRow:
    dn: int
    operating_m3_h: float
    resistance: float
    most_loss_m: float
    fire_loss_m: float
    sources: int | None = None


@dataclass(frozen=True, slots=True)
class YardRow:
    dn: float
    least_slope: float
    least_velocity_m_s: float
    most_filling: float
    manhole_spacing_m: float


@dataclass(frozen=True, slots=True)
class AlphaTables:
    products: tuple[float, ...]
    by_product: tuple[float, ...]
    counts: tuple[float, ...]
    probabilities: tuple[float, ...]
    by_count: tuple[tuple[float, ...], ...]


@dataclass(frozen=True, slots=True, eq=False)
class Edition:
    id: str
    methods: Methods
    own_tables: tuple[OwnTable, ...]
    fixtures: Mapping[str, FixtureRow]
    stand_ins: Mapping[FixtureKind, FixtureRow]
    consumers: Mapping[str, ConsumerRow]
    alpha: AlphaTables
    meters: tuple[MeterRow, ...]
    shared_vents: tuple[tuple[float, int], ...]  # the most fixtures, and the DN
    yard_sewers: tuple[YardRow, ...]
    outlet_lengths: Mapping[int, float]
    fixed_slopes: Mapping[int, float]
    hatch_spacings: Mapping[int, float]
    eye_spacings: Mapping[int, float]
    k_cir: Mapping[float, float]  # by the ratio of the peak draw to the circulation
    limits: Limits
    clauses: Mapping[str, Message]
    formulas: Mapping[str, Message]  # by a step of the working

    def clause(self, rule: str) -> Message:
        return self.clauses.get(rule) or say("clause.model")

    def table(self, name: str) -> list[Row]:
        return rows_of(self.id, name, self.own_tables)


def nearest_consumers(row: ConsumerRow, edition: Edition) -> list[str]:
    """The ids of three that are like a consumer of another edition, in their building, their unit and their norm."""

    def distance(other: ConsumerRow) -> tuple[float, ...]:
        ratio = (other.hour_total_l or other.day_total_l or 1.0) / (row.hour_total_l or row.day_total_l or 1.0)
        is_akin = other.id.partition("-")[0] == row.id.partition("-")[0]
        is_heated_alike = bool(other.day_hot_l) == bool(row.day_hot_l)
        return (
            not is_akin,
            other.unit != row.unit,
            other.period != row.period,
            not is_heated_alike,
            max(ratio, 1 / ratio),
        )

    return [one.id for one in sorted(edition.consumers.values(), key=distance)[:3]]


def at_size(table: Mapping[int, float], dn: int) -> float:
    """The value for a size; between the rows of a table, that of the smaller one, which is the stricter."""
    return table[max((size for size in table if size <= dn), default=min(table))]


@lru_cache(maxsize=16)
def load_edition(code: str, own_tables: tuple[OwnTable, ...] = ()) -> Edition:
    def table(name: str) -> list[Row]:
        return rows_of(code, name, own_tables)

    fixtures = {row["id"]: _fixture(row) for row in table("fixtures")}
    return Edition(
        id=code,
        methods=EDITIONS[code].methods,
        own_tables=own_tables,
        fixtures=fixtures,
        stand_ins={FixtureKind(row["kind"]): fixtures[row["fixture"]] for row in table("stand_ins")},
        consumers={row["id"]: _consumer(row) for row in table("consumers")},
        alpha=_alpha(table("alpha_by_np"), table("alpha_by_n_and_p")),
        meters=tuple(_meter(row) for row in table("meters")),
        shared_vents=tuple((float(row["most_fixtures"]), int(row["dn"])) for row in table("shared_vents")),
        yard_sewers=tuple(
            YardRow(**{key: float(cell or 0) for key, cell in row.items()}) for row in table("yard_sewers")
        ),
        outlet_lengths={int(row["dn"]): float(row["most_length_m"]) for row in table("outlet_lengths")},
        fixed_slopes={int(row["dn"]): float(row["slope"]) for row in table("fixed_slopes")},
        hatch_spacings={int(row["dn"]): float(row["hatch_m"]) for row in table("cleanout_spacings")},
        eye_spacings={int(row["dn"]): float(row["eye_m"]) for row in table("cleanout_spacings") if row["eye_m"]},
        k_cir={float(row["ratio"]): float(row["k_cir"]) for row in table("k_cir")},
        limits=Limits(**{row["name"]: float(row["value"]) for row in table("limits")}),
        clauses=citations(code, "clauses"),
        formulas=citations(code, "formulas"),
    )


def _meter(row: Row) -> MeterRow:
    flow, resistance = float(row["operating_m3_h"]), float(row["resistance_m_per_l_s2"])
    losses = float(row["most_loss_m"]), float(row["fire_loss_m"])
    return MeterRow(int(row["dn"]), flow, resistance, *losses, _whole(row, "sources"))


def _whole(row: Row, key: str) -> int | None:
    return int(row[key]) if row.get(key) else None


def _numbers(row: Row, *others: str) -> dict[str, float | None]:
    return {
        key: optional(cell)
        for key, cell in row.items()
        if key not in ("id", "row", "sources", "name_en", "name_ru", *others)
    }


def _fixture(row: Row) -> FixtureRow:
    return FixtureRow(
        row["id"],
        _whole(row, "row"),
        FixtureKind(row["kind"]),
        name_en=row["name_en"],
        name_ru=row["name_ru"],
        sources=_whole(row, "sources"),
        **_numbers(row, "kind"),
    )


def _consumer(row: Row) -> ConsumerRow:
    return ConsumerRow(
        row["id"],
        _whole(row, "row"),
        Period(row["period"]),
        unit=row["unit"],
        name_en=row["name_en"],
        name_ru=row["name_ru"],
        sources=_whole(row, "sources"),
        **_numbers(row, "period", "unit"),
    )


def _alpha(by_product: list[Row], by_count: list[Row]) -> AlphaTables:
    columns = [key for key in by_count[0] if key != "n"]
    return AlphaTables(
        products=tuple(float(row["np"]) for row in by_product),
        by_product=tuple(float(row["alpha"]) for row in by_product),
        counts=tuple(float(row["n"]) for row in by_count),
        probabilities=tuple(map(float, columns)),
        by_count=tuple(tuple(float(row[key]) for key in columns) for row in by_count),
    )
