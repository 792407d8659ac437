"""The results of a heat network. A pressure is gauge. A head is in metres of cold water, and a level is a head over the datum."""

from dataclasses import dataclass

from ifcplumb.calc.outdoors.results import XY, OutdoorFinding, PumpSet
from ifcplumb.calc.results import Assumption, NotChecked
from ifcplumb.calc.shown import Shown
from ifcplumb.topology.message import Message

FORMAT_VERSION = 1


@dataclass(frozen=True, slots=True)
class Loads:
    """`heating_kw` and `ventilation_kw` are the greatest; `hot_water_kw` is the mean of the heating season."""

    heating_kw: float
    ventilation_kw: float
    hot_water_kw: float
    hot_water_peak_kw: float
    heating_mean_kw: float
    ventilation_mean_kw: float
    hot_water_summer_kw: float
    heating_gj: float
    ventilation_gj: float
    hot_water_gj: float


@dataclass(frozen=True, slots=True)
class Flows:
    """Of network water. `formula` is that of `design_kg_s`: 17 or 18."""

    heating_kg_s: float
    ventilation_kg_s: float
    hot_water_kg_s: float
    hot_water_peak_kg_s: float
    design_kg_s: float
    summer_kg_s: float
    formula: int


@dataclass(frozen=True, slots=True)
class Heater:
    """`duty` is heating, hot-water, first-stage or second-stage. Each of `count` has `each_m2`.

    The temperatures are in and out, at the point that needs the most surface. It has none if they cross.
    """

    duty: str
    load_kw: float
    network_c: tuple[float, float]
    heated_c: tuple[float, float]
    mean_difference_c: float | None
    surface_m2: float | None
    count: int
    each_m2: float | None


@dataclass(frozen=True, slots=True)
class Substation:
    """`heating` is direct, mixing or independent; `hot_water` is open, parallel or two-stage.

    The pump is that of the mixing, or of the independent circuit.
    """

    heating: str | None
    reason: Message | None
    hot_water: str | None
    supply_c: float
    available_head_m: float
    needed_head_m: float
    orifice_mm: float | None
    mixing_ratio: float | None
    pump_m3_h: float | None
    pump_head_m: float | None
    heaters: tuple[Heater, ...]
    treatment: tuple[str, ...] | None


@dataclass(frozen=True, slots=True)
class HeatConsumer:
    name: str
    node: str
    basis: Message
    height_m: float
    loads: Loads
    flows: Flows
    substation: Substation


@dataclass(frozen=True, slots=True)
class DurationPoint:
    """For `hours` in a year the loads are at least these."""

    hours: float
    outdoor_c: float | None
    heating_kw: float
    ventilation_kw: float
    hot_water_kw: float


@dataclass(frozen=True, slots=True)
class ChartPoint:
    """The temperatures by the heating load; the last two are the network's, which a combined chart moves."""

    outdoor_c: float
    load_share: float
    supply_c: float
    return_c: float
    local_c: float
    network_supply_c: float
    network_return_c: float


@dataclass(frozen=True, slots=True)
class Regulation:
    """`by` is heating or combined. With no break, `break_point` is the end of the season."""

    by: str
    indoor_c: float
    exponent: float
    has_break: bool
    break_point: ChartPoint
    first_stage_c: float
    k3: float
    chart: tuple[ChartPoint, ...]


@dataclass(frozen=True, slots=True)
class HeatNode:
    """`place` is schematic where the file gives none."""

    id: str
    ground_m: float
    place: XY


@dataclass(frozen=True, slots=True)
class HeatPipe:
    """One pipe of a `main`, at the design flow, which runs from `from` to `to`.

    `medium` is water, steam or condensate; `line` is supply or return. The density is the mean along it.
    """

    id: str
    main: str
    medium: str
    line: str
    from_: str
    to: str
    length_m: float
    dn: int
    size: str
    outer_mm: float
    bore_mm: float
    is_given: bool
    flow_kg_s: float
    density_kg_m3: float
    velocity_m_s: float
    friction_factor: float
    friction_pa_m: float
    equivalent_m: float
    loss_kpa: float
    heat_loss_kw: float
    bends: tuple[XY, ...]
    guids: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class CaseNode:
    id: str
    supply_level_m: float
    return_level_m: float


@dataclass(frozen=True, slots=True)
class CaseMain:
    """Both flows are positive where they run as in the design case."""

    id: str
    supply_kg_s: float
    return_kg_s: float


@dataclass(frozen=True, slots=True)
class HeatCase:
    """`name` is design or summer, and in an open system also supply-draw or return-draw."""

    name: str
    supply_kg_s: float
    return_kg_s: float
    dictating: str
    source_loss_m: float
    supply_loss_m: float
    return_loss_m: float
    consumer_head_m: float
    pump_head_m: float
    suction_level_m: float
    nodes: tuple[CaseNode, ...]
    mains: tuple[CaseMain, ...]


@dataclass(frozen=True, slots=True)
class Profile:
    """The way from the source to a node."""

    nodes: tuple[str, ...]
    along_m: tuple[float, ...]


@dataclass(frozen=True, slots=True)
class Outage:
    """The share of every consumer's flow that the pumps still deliver with a main out."""

    main: str
    delivered_percent: float
    needed_percent: float | None


@dataclass(frozen=True, slots=True)
class MakeUp:
    """`transit_m3` is the part of the volume whose leak is 0.5 %."""

    volume_m3: float
    pipes_m3: float
    transit_m3: float
    leak_m3_h: float
    hot_water_m3_h: float
    design_m3_h: float
    emergency_m3_h: float
    tanks: int
    each_tank_m3: float


@dataclass(frozen=True, slots=True)
class HeatLoss:
    design_kw: float
    insulation_gj: float
    leak_gj: float


@dataclass(frozen=True, slots=True)
class WaterNetwork:
    """`boiling_head_m` keeps the supply from boiling; `system_head_m` is the most that a building usually bears."""

    system: str
    source: str
    loads: Loads
    duration: tuple[DurationPoint, ...]
    regulation: Regulation
    static_level_m: float
    boiling_head_m: float
    system_head_m: float
    working_mpa: float
    make_up: MakeUp
    heat_loss: HeatLoss
    profiles: tuple[Profile, ...]
    outages: tuple[Outage, ...]
    is_schematic: bool


@dataclass(frozen=True, slots=True)
class SteamNode:
    """`condensed_kg_s` is drained from the main that ends here."""

    id: str
    ground_m: float
    place: XY
    pressure_mpa: float
    temperature_c: float
    enthalpy_kj_kg: float
    condensed_kg_s: float
    condensate_mpa: float | None


@dataclass(frozen=True, slots=True)
class SteamConsumer:
    name: str
    node: str
    flow_kg_s: float
    needed_mpa: float
    pressure_mpa: float
    returned_kg_s: float


@dataclass(frozen=True, slots=True)
class CondensateStation:
    """The tanks and pumps of a consumer, or the tanks of the source."""

    node: str
    flow_kg_s: float
    tanks: int
    each_tank_m3: float
    pumps: PumpSet | None


@dataclass(frozen=True, slots=True)
class SteamNetwork:
    """`return_by` is pumps or traps."""

    source: str
    flow_kg_s: float
    return_by: str
    nodes: tuple[SteamNode, ...]
    consumers: tuple[SteamConsumer, ...]
    stations: tuple[CondensateStation, ...]
    profile: Profile
    is_schematic: bool


@dataclass(frozen=True, slots=True)
class Fitting:
    """`along_m` is from the main's upstream end. A water main has one on each pipe. `parts` go with it, by their sizes."""

    kind: str
    medium: str
    main: str
    along_m: float
    dn: int
    parts: tuple[Message, ...] = ()


@dataclass(frozen=True, slots=True)
class Supports:
    """Of the hotter pipe of a main, in each of its `sections` between anchors. A buried pipe has no spans or loads."""

    main: str
    medium: str
    compensator: str
    sections: int
    anchor_spacing_m: float
    expansion_mm: float
    cold_travel_mm: float
    hot_travel_mm: float
    loop_arm_m: float | None
    weight_n_m: float
    span_m: float | None
    vertical_kn: float | None
    axial_kn: float | None
    lateral_kn: float | None
    end_anchor_kn: float | None
    middle_anchor_kn: float | None


@dataclass(frozen=True, slots=True)
class Requirement:
    """What special ground asks of a person."""

    clause: Message
    text: Message


@dataclass(frozen=True, slots=True)
class HeatResults(Shown):
    """`consumers`, `nodes`, `cases` and `pumps` are those of the water network."""

    format_version: int
    code: str
    name: str
    summary: Message
    water: WaterNetwork | None
    consumers: tuple[HeatConsumer, ...]
    nodes: tuple[HeatNode, ...]
    pipes: tuple[HeatPipe, ...]
    cases: tuple[HeatCase, ...]
    pumps: tuple[PumpSet, ...]
    steam: SteamNetwork | None
    fittings: tuple[Fitting, ...]
    supports: tuple[Supports, ...]
    special_ground: tuple[Requirement, ...]
    assumptions: tuple[Assumption, ...]
    findings: tuple[OutdoorFinding, ...]
    not_checked: tuple[NotChecked, ...]
