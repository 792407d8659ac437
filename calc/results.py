"""The results, as `results.json` holds them. A `Message` is worded when it is written out."""

from dataclasses import dataclass, field
from enum import StrEnum

from ifcplumb.calc.codes.edition import Water
from ifcplumb.calc.design import Ground, HotWater
from ifcplumb.calc.design import Severity as Severity
from ifcplumb.calc.drainage_results import (
    ChannelResult,
    LiftStation,
    ManholeResult,
    Separator,
    StreetSewer,
    Venting,
    WaterInlet,
    YardSection,
)
from ifcplumb.calc.pressure_results import (
    Circulation,
    Fire,
    LeastCost,
    RegulatorResult,
    RingResult,
    SectionNode,
    TankResult,
    ZoneResult,
)
from ifcplumb.calc.rain.results import Rain
from ifcplumb.calc.shown import Shown
from ifcplumb.calc.supply_results import UNPUBLISHED, ElementRef, MeterResult, PumpResult, SupplyResult
from ifcplumb.topology.geometry import Path, Point
from ifcplumb.topology.kinds import FixtureKind, System
from ifcplumb.topology.layout.schedule import Opening, Shaft
from ifcplumb.topology.message import Message
from ifcplumb.topology.yard.plan import XY

FORMAT_VERSION = 1


class Status(StrEnum):
    SIZED = "sized"
    UNSIZED = "unsized"


class Verdict(StrEnum):
    PASSED = "passed"
    FAILED = "failed"
    WAIVED = "waived"
    NOT_CHECKED = "not_checked"
    NOT_APPLICABLE = "not_applicable"


class Role(StrEnum):
    BRANCH = "branch"
    RISER = "riser"
    MAIN = "main"
    OUTLET = "outlet"
    VENT = "vent"
    JUMPER = "jumper"
    RETURN = "return"
    YARD = "yard"
    RISING_MAIN = "rising_main"


@dataclass(frozen=True, slots=True)
class Assumption:
    """Something that neither the model nor the project file says. `key` is where the project file can say it."""

    key: str
    value: str | float | None
    reason: Message


@dataclass(frozen=True, slots=True)
class Norm:
    """What one consumer draws of one kind of water (appendix 3), and what the whole group then does."""

    water: Water
    day_l: float
    hour_l: float
    q0_l_s: float
    q0_l_h: float
    np: float
    np_hour: float
    day_m3: float


@dataclass(frozen=True, slots=True)
class ConsumerResult:
    """A consumer group. Groups that share their fixtures show the same number of them."""

    kind: str
    count: float
    hours: float
    fixtures: int
    estimated: bool
    count_per_day: float
    norms: tuple[Norm, ...]


@dataclass(frozen=True, slots=True)
class Flows:
    """Design flows of the whole building, and the terms of formulas (2) and (8) that give them."""

    second_l_s: float = 0.0
    hour_m3_h: float = 0.0
    day_m3: float = 0.0
    mean_hour_m3_h: float = 0.0
    n: float = 0.0
    q0_l_s: float = 0.0
    np: float = 0.0
    alpha: float = 0.0
    q0_l_h: float = 0.0
    np_hour: float = 0.0
    alpha_hour: float = 0.0


@dataclass(frozen=True, slots=True)
class HotFlows(Flows):
    """With the heat for hot water, formulas (10) and (11)."""

    heat_mean_kw: float = 0.0
    heat_peak_kw: float = 0.0
    cold_water_c: float = 0.0
    heat_loss_kw: float = 0.0


@dataclass(frozen=True, slots=True)
class SewageFlows:
    """`surge_l_s` is the one fixture's discharge that formula (5) adds."""

    second_l_s: float = 0.0
    hour_m3_h: float = 0.0
    day_m3: float = 0.0
    surge_l_s: float = 0.0


@dataclass(frozen=True, slots=True)
class Demand(Shown):
    """The building's design flows."""

    total: Flows
    cold: Flows
    hot: HotFlows
    sewage: SewageFlows


@dataclass(frozen=True, slots=True)
class FixtureResult:
    """`row` is the id in the code's fixture table; `systems` are those that reach it from a source or an outfall."""

    guid: str
    name: str
    kind: FixtureKind
    row: str
    storey: str | None
    space: str | None
    systems: tuple[System, ...]
    flow_l_s: float | None
    drain_l_s: float | None
    free_head_m: float | None
    required_head_m: float | None
    assumed: bool
    peak_head_m: float | None  # the lower of its cold and its hot water
    night_head_m: float | None  # the higher
    hot_water_c: float | None
    point: Point | None = field(compare=False)
    ref: ElementRef = field(compare=False, repr=False, metadata=UNPUBLISHED)


@dataclass(frozen=True, slots=True)
class PipeState:
    """A pipe at one size. `bore_mm` is the design bore; `head_loss_m` includes local losses."""

    dn: int
    size: str
    series: str
    bore_mm: float
    velocity_m_s: float | None = None
    head_loss_m: float | None = None
    slope: float | None = None
    filling: float | None = None
    local_factor: float | None = None


@dataclass(frozen=True, slots=True)
class PipeResult:
    """Of a pipe with branches on its side, `fixtures`, `flow_l_s` and `section` are those of its busiest part."""

    guid: str
    name: str
    system: System | None
    storey: str | None
    length_m: float | None
    status: Status
    reason: Message | None
    fixtures: int
    flow_l_s: float | None
    section: str | None
    role: Role | None
    proposed: bool
    modelled: PipeState | None
    required: PipeState | None
    fire_flow_l_s: float | None  # with the peak draw, where the pipe serves fixtures too
    circulation_l_s: float | None
    heat_loss_w: float | None
    path: Path = field(compare=False)  # its centre line; empty where the model gives no usable shape
    ref: ElementRef = field(compare=False, repr=False, metadata=UNPUBLISHED)


@dataclass(frozen=True, slots=True)
class LyingFlow:
    """The terms of a lying drain's flow, which is `hour_m3_h` / 3.6 + `ks` times the section's `surge_l_s`."""

    hour_m3_h: float
    length_m: float
    ks: float


@dataclass(frozen=True, slots=True)
class SectionResult:
    """How a section's flow was reached. A fixture or a section beyond may raise it above the sum of its terms."""

    id: str
    system: System
    water: Water
    pipes: tuple[str, ...]
    length_m: float
    fixtures: int
    np: float
    alpha: float
    q0_l_s: float
    surge_l_s: float
    flow_l_s: float
    added_l_s: float = 0.0  # the steady flow of the boundaries beyond it
    k_cir: float = 0.0
    lying: LyingFlow | None = None


@dataclass(frozen=True, slots=True)
class RiserPart:
    """One size of one section of a water riser. `level_m` is that of its far end."""

    section: str
    level_m: float | None
    length_m: float
    size: str | None
    velocity_m_s: float | None
    modelled_size: str | None


@dataclass(frozen=True, slots=True)
class RiserResult:
    """`dn` is the required size in the `section` where the flow is greatest. A stack has the terms of its capacity."""

    name: str
    system: System
    pipes: tuple[str, ...]
    fixtures: int
    flow_l_s: float
    dn: int | None
    modelled_dn: int | None
    proposed: bool
    section: str
    capacity_l_s: float | None = None
    branch_dn: int | None = None
    branch_angle_deg: float | None = None
    parts: tuple[RiserPart, ...] = ()
    venting: Venting | None = None
    working_height_m: float | None = None
    offsets_m: tuple[float, ...] = ()  # their levels
    vent_dn: int | None = None  # where it ends, alone or with others
    vent_stack_dn: int | None = None  # of 17.21, where one is drawn
    capacity_table: str | None = None  # null where a formula gives the capacity
    vacuum_mm: float | None = None  # at its flow and its required size
    capacity_step: str = field(default="stack", compare=False, repr=False, metadata=UNPUBLISHED)


@dataclass(frozen=True, slots=True)
class OutletResult:
    """`dn` and `slope` are as required; `length_m` runs from the nearest stack or cleanout."""

    name: str
    pipes: tuple[str, ...]
    fixtures: int
    flow_l_s: float
    dn: int | None
    slope: float | None
    filling: float | None
    velocity_m_s: float | None
    length_m: float
    modelled_dn: int | None
    modelled_slope: float | None
    proposed: bool
    section: str
    cleansing_limit: float | None  # K of formula (33)
    system: System = System.WASTE
    is_low: bool = False  # it serves only fixtures below the ground (17.27)


class BillGroup(StrEnum):
    PIPES = "pipes"
    FITTINGS = "fittings"
    EQUIPMENT = "equipment"
    FIXTURES = "fixtures"


@dataclass(frozen=True, slots=True)
class BillItem:
    """`unit` is `m` or `pcs`."""

    group: BillGroup
    system: System | None
    name: Message
    size: str | None
    quantity: float
    unit: str


@dataclass(frozen=True, slots=True)
class Location:
    """`point` is in metres, in the coordinates of the first model."""

    storey: str | None = None
    space: str | None = None
    point: Point | None = None


@dataclass(frozen=True, slots=True)
class Finding:
    """A fault of the design or of the model. `message` holds the `remedy`; `waiver` is the project's reason."""

    id: str
    rule: str
    severity: Severity
    clause: Message
    message: Message
    remedy: Message
    guids: tuple[str, ...]
    measured: float | None
    limit: float | None
    unit: str | None
    location: Location
    waiver: str | None = None


@dataclass(frozen=True, slots=True)
class EarlierFinding:
    """A finding of the baseline, in the words that it had there."""

    id: str
    rule: str
    severity: Severity
    message: str
    guids: tuple[str, ...]
    measured: float | None
    point: Point | None


@dataclass(frozen=True, slots=True)
class Changes:
    """Since a baseline. The first three are ids of `findings`; a `changed` one has other elements or another value."""

    new: tuple[str, ...]
    changed: tuple[str, ...]
    unchanged: tuple[str, ...]
    fixed: tuple[EarlierFinding, ...]
    not_rechecked: tuple[EarlierFinding, ...]


@dataclass(frozen=True, slots=True)
class ChecklistItem:
    """What a special ground asks for, and no rule can check."""

    ground: Ground
    clause: Message
    requirement: Message


@dataclass(frozen=True, slots=True)
class NotChecked:
    """What could not be checked or calculated, and what was missing."""

    rule: str
    reason: Message
    guids: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class RuleResult:
    """`judged` is the number of things that the rule could be applied to."""

    rule: str
    verdict: Verdict
    judged: int


@dataclass(frozen=True, slots=True)
class LeftOutCount:
    """Elements that were read and are not plumbing."""

    reason: Message
    count: int


class Applied(StrEnum):
    RESIZED = "resized"
    PROPERTIES_ONLY = "properties_only"
    UNCHANGED = "unchanged"


@dataclass(frozen=True, slots=True)
class AppliedSize:
    """What became of a pipe in the copy with the sizes applied. One that had its required size is not listed."""

    guid: str
    model: str
    name: str
    storey: str | None
    modelled: str | None
    required: str | None
    outcome: Applied
    remarks: tuple[Message, ...]


@dataclass(frozen=True, slots=True)
class Results(Shown):
    """Everything that ifcplumb found out about one building."""

    format_version: int
    code: str
    has_plumbing: bool
    summary: Message
    assumptions: tuple[Assumption, ...]
    consumers: tuple[ConsumerResult, ...]
    hot_water: HotWater
    most_velocity_m_s: float
    demand: Demand
    fixtures: tuple[FixtureResult, ...]
    pipes: tuple[PipeResult, ...]
    sections: tuple[SectionResult, ...]
    risers: tuple[RiserResult, ...]
    outlets: tuple[OutletResult, ...]
    meters: tuple[MeterResult, ...]
    supplies: tuple[SupplyResult, ...]
    pumps: tuple[PumpResult, ...]
    fire: Fire
    circulation: Circulation
    rain: Rain
    rings: tuple[RingResult, ...]
    section_nodes: tuple[SectionNode, ...]
    regulators: tuple[RegulatorResult, ...]
    zones: tuple[ZoneResult, ...]
    tanks: tuple[TankResult, ...]
    least_cost: tuple[LeastCost, ...]
    yard_sewer: tuple[YardSection, ...]
    manholes: tuple[ManholeResult, ...]
    street_sewer: StreetSewer | None
    water_inlets: tuple[WaterInlet, ...]
    lift_stations: tuple[LiftStation, ...]
    separators: tuple[Separator, ...]
    channels: tuple[ChannelResult, ...]
    findings: tuple[Finding, ...]
    not_checked: tuple[NotChecked, ...]
    rules: tuple[RuleResult, ...]
    left_out: tuple[LeftOutCount, ...]
    shafts: tuple[Shaft, ...] = ()
    openings: tuple[Opening, ...] = ()
    bill: tuple[BillItem, ...] = ()
    waived: tuple[Finding, ...] = ()
    checklist: tuple[ChecklistItem, ...] = ()
    changes: Changes | None = None
    applied: tuple[AppliedSize, ...] = ()
    # The building in plan, for the drawing of its yard.
    outline: tuple[tuple[XY, ...], ...] = field(default=(), compare=False, repr=False, metadata=UNPUBLISHED)
    # The elements that findings name, with their GlobalIds.
    named: tuple[tuple[ElementRef, str], ...] = field(default=(), compare=False, repr=False, metadata=UNPUBLISHED)

    @property
    def drinking_supplies(self) -> list[SupplyResult]:
        """Without the sources that serve fire valves alone."""
        return [one for one in self.supplies if one.system is not System.FIRE]

    def count(self, severity: Severity | str) -> int:
        return sum(finding.severity == severity for finding in self.findings)
