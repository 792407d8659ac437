"""An edition of the code: its tables and limits."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import cache

from ifcplumb.calc.tables import optional, read_table
from ifcplumb.topology.kinds import FixtureKind
from ifcplumb.topology.message import Message, say

DEFAULT_CODE = "snip-1985"
EDITIONS = {DEFAULT_CODE: "snip1985"}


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
    row: int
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
    row: int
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


@dataclass(frozen=True, slots=True)
class MeterRow:
    dn: int
    operating_m3_h: float
    resistance: float
    most_loss_m: float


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


@dataclass(frozen=True, slots=True)
class Limits:
    unknown_q0_total_l_s: float
    unknown_q0_split_l_s: float
    unknown_q0_total_l_h: float
    unknown_q0_split_l_h: float
    sewage_surge_below_l_s: float
    open_heating_factor: float
    hot_water_c: float
    cold_water_c: float
    heat_kw_per_m3_h_c: float
    static_head_m: float
    water_velocity_m_s: float
    local_loss_factor: float
    cleansing_plastic: float
    cleansing_other: float
    drain_velocity_m_s: float
    drain_filling: float
    steepest_slope: float
    steep_branch_m: float
    fire_valve_m: float
    second_fire_valve_m: float
    one_inlet_fire_valves: float
    one_inlet_flats: float
    inlet_outlet_m: float
    large_inlet_outlet_m: float
    large_inlet_dn: float
    water_slope: float
    riser_valve_storeys: float
    branch_valve_taps: float
    tank_room_height_m: float
    tank_from_structure_m: float
    tank_from_ceiling_m: float
    vessel_clearance_m: float
    footing_below_pipe_m: float
    wall_gap_m: float
    pipe_under_footing_m: float
    permafrost_inlet_dn: float
    small_floor_drain_dn: float
    large_floor_drain_dn: float
    large_floor_drain_showers: float
    floor_drain_toilets: float
    floor_drain_basins: float
    floor_drain_urinals: float
    vent_flat_roof_m: float
    vent_pitched_roof_m: float
    vent_used_roof_m: float
    vent_from_window_m: float
    cleanout_tall_storeys: float
    cleanout_every_storeys: float
    cleanout_branch_fixtures: float
    riser_from_wall_m: float
    stack_from_wall_m: float
    manhole_from_wall_m: float
    water_over_sewer_m: float
    shared_vent_slope: float
    low_outlet_slope: float
    open_drop_m: float
    channel_filling: float
    channel_width_m: float
    deep_channel_m: float
    deep_channel_width_m: float
    sump_starts: float
    sump_share: float
    one_standby_pumps: float
    cover_m: float
    sewer_above_frost_m: float
    large_sewer_above_frost_m: float
    large_sewer_dn: float
    first_manhole_m: float
    below_outlet_m: float
    before_red_line_m: float
    inlet_below_frost_m: float
    inlet_slope: float
    yard_velocity_m_s: float
    street_sewer_dn: float
    tap_closed_c: float
    tap_open_c: float
    tap_most_c: float
    heat_kj_per_l_c: float
    circulation_drop_c: float
    equal_risers_drop_c: float
    equal_risers_beta: float
    scaled_main_factor: float
    scaled_railed_riser_factor: float
    scaled_riser_factor: float
    ring_imbalance: float
    least_orifice_mm: float
    open_ring_loss_m: float
    insulation_mm: float
    insulation_w_m_c: float
    combined_loss_factor: float
    fire_loss_factor: float
    node_flow_factor: float
    node_loss_factor: float
    combined_node_loss_factor: float
    many_inlets_share: float
    tall_building_m: float
    tall_building_m3: float
    tall_building_jets: float
    tall_large_building_jets: float
    large_jet_l_s: float
    long_corridor_m: float
    compact_jet_m: float
    tall_dwelling_compact_jet_m: float
    tall_compact_jet_m: float
    small_valve_l_s: float
    riser_jets: float
    fire_static_head_m: float
    fire_orifice_m: float
    looped_top_storeys: float
    brigade_storeys: float
    fire_riser_valves: float
    fittings_head_m: float
    fire_meter_loss_m: float
    hot_over_cold_m: float
    swinging_head_m: float
    break_tank_below_m: float
    open_tank_starts: float
    large_open_tank_starts: float
    vessel_starts: float
    large_vessel_starts: float
    small_pump_kw: float
    fire_reserve_min: float
    fire_hours: float
    pressure_ratio_fed: float
    pressure_ratio: float
    pressure_ratio_high: float
    pressure_ratio_up_to_m: float
    cycling_margin: float
    steady_margin: float


@dataclass(frozen=True, slots=True, eq=False)
class Edition:
    id: str
    fixtures: Mapping[str, FixtureRow]
    stand_ins: Mapping[FixtureKind, FixtureRow]
    consumers: Mapping[str, ConsumerRow]
    alpha: AlphaTables
    meters: tuple[MeterRow, ...]
    stack_capacities: Mapping[tuple[int, int, int], float]  # by branch DN, angle and stack DN
    unvented_capacities: Mapping[tuple[int, int], float]  # by working height and stack DN
    shared_vents: tuple[tuple[float, int], ...]  # the most fixtures, and the DN
    yard_sewers: tuple[YardRow, ...]
    outlet_lengths: Mapping[int, float]
    fixed_slopes: Mapping[int, float]
    hatch_spacings: Mapping[int, float]
    eye_spacings: Mapping[int, float]
    k_cir: Mapping[float, float]  # by the ratio of the peak draw to the circulation
    limits: Limits
    clauses: Mapping[str, str]
    formulas: Mapping[str, tuple[str, str]]  # by a step of the working: its clause, and its formula's number

    def clause(self, rule: str) -> Message:
        return self.cited(self.clauses.get(rule, "model"))

    def source_of(self, step: str) -> Message:
        clause, formula = self.formulas[step]
        return say("clause.formula", clause=self.cited(clause), number=formula) if formula else self.cited(clause)

    def cited(self, reference: str) -> Message:
        """A clause or an appendix by its number, or another source by its name."""
        number = reference.removeprefix("appendix ")
        if not number[0].isdigit():
            return say(f"clause.{reference}")
        return say("clause" if number == reference else "clause.appendix", code=say(f"code.{self.id}"), number=number)


def at_size(table: Mapping[int, float], dn: int) -> float:
    """The value for a size; between the rows of a table, that of the smaller one, which is the stricter."""
    return table[max((size for size in table if size <= dn), default=min(table))]


@cache
def load_edition(code: str) -> Edition:
    def table(name: str) -> list[dict[str, str]]:
        return read_table("ifcplumb.calc.codes", f"{EDITIONS[code]}/{name}.csv")

    fixtures = {row["id"]: _fixture(row) for row in table("fixtures")}
    return Edition(
        id=code,
        fixtures=fixtures,
        stand_ins={FixtureKind(row["kind"]): fixtures[row["fixture"]] for row in table("stand_ins")},
        consumers={row["id"]: _consumer(row) for row in table("consumers")},
        alpha=_alpha(table("alpha_by_np"), table("alpha_by_n_and_p")),
        meters=tuple(MeterRow(int(row["dn"]), *(float(row[key]) for key in _METER_COLUMNS)) for row in table("meters")),
        stack_capacities={
            (int(row["branch_dn"]), int(row["angle_deg"]), int(row["stack_dn"])): float(row["capacity_l_s"])
            for row in table("vented_stacks")
        },
        unvented_capacities={
            (int(row["height_m"]), int(dn)): float(cell)
            for row in table("unvented_stacks")
            for dn, cell in row.items()
            if dn.isdigit()
        },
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
        clauses={row["rule"]: row["clause"] for row in table("clauses")},
        formulas={row["step"]: (row["clause"], row["formula"]) for row in table("formulas")},
    )


_METER_COLUMNS = ("operating_m3_h", "resistance_m_per_l_s2", "most_loss_m")


def _numbers(row: dict[str, str], *others: str) -> dict[str, float | None]:
    return {key: optional(cell) for key, cell in row.items() if key not in ("id", "row", "name_en", "name_ru", *others)}


def _fixture(row: dict[str, str]) -> FixtureRow:
    return FixtureRow(
        row["id"],
        int(row["row"]),
        FixtureKind(row["kind"]),
        name_en=row["name_en"],
        name_ru=row["name_ru"],
        **_numbers(row, "kind"),
    )


def _consumer(row: dict[str, str]) -> ConsumerRow:
    return ConsumerRow(
        row["id"],
        int(row["row"]),
        Period(row["period"]),
        unit=row["unit"],
        name_en=row["name_en"],
        name_ru=row["name_ru"],
        **_numbers(row, "period", "unit"),
    )


def _alpha(by_product: list[dict[str, str]], by_count: list[dict[str, str]]) -> AlphaTables:
    columns = [key for key in by_count[0] if key != "n"]
    return AlphaTables(
        products=tuple(float(row["np"]) for row in by_product),
        by_product=tuple(float(row["alpha"]) for row in by_product),
        counts=tuple(float(row["n"]) for row in by_count),
        probabilities=tuple(map(float, columns)),
        by_count=tuple(tuple(float(row[key]) for key in columns) for row in by_count),
    )
