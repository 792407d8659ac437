"""The parts of `results.json` on meters, heads and pumps."""

from dataclasses import dataclass, field

from ifcplumb.topology.kinds import System
from ifcplumb.topology.message import Message

# An element's file and STEP id. They change from export to export, so they stay out of results.json.
ElementRef = tuple[int, int]
UNPUBLISHED = {"unpublished": True}


@dataclass(frozen=True, slots=True)
class MeterResult:
    """`dn` and `head_loss_m` are as required. `guid` is null for a meter that is proposed."""

    guid: str | None
    system: System
    fixtures: int
    dn: int | None
    flow_l_s: float
    mean_hour_m3_h: float
    head_loss_m: float | None
    modelled_dn: int | None
    fire_flow_l_s: float | None = None
    fire_loss_m: float | None = None
    ref: ElementRef | None = field(default=None, compare=False, repr=False, metadata=UNPUBLISHED)


@dataclass(frozen=True, slots=True)
class PathRow:
    """One size of one section on the way to the dictating fixture. On a ring, its flow is that of the worst case.

    `head_loss_m` is `gradient` x `length_m` x (1 + `local_factor`) x `node_factor`; the last is of formula (13).
    """

    section: str
    length_m: float
    fixtures: int
    flow_l_s: float
    size: str
    series: str
    bore_mm: float
    velocity_m_s: float
    gradient: float
    head_loss_m: float
    np: float
    alpha: float
    q0_l_s: float
    local_factor: float
    node_factor: float


@dataclass(frozen=True, slots=True)
class HeadPoint:
    """A point on the way to the dictating fixture. Both levels are from the source; `head_m` is piezometric."""

    distance_m: float
    level_m: float
    head_m: float
    section: str | None


@dataclass(frozen=True, slots=True)
class SupplyResult:
    """The head that a source must give, at the required sizes. `path` runs from the source to the fixture.

    From a tank `geometric_m` is negative, and a `required_head_m` of zero or less means that its height is enough.
    `modelled_head_m` is the head at the drawn sizes; a pipe or a meter with none counts at its required size.
    """

    system: System
    source: str
    source_kind: str
    fixtures: int
    flow_l_s: float
    dictating_fixture: str | None
    path: tuple[str, ...]
    geometric_m: float | None
    pipe_loss_m: float | None
    meter_loss_m: float | None
    heater_loss_m: float | None
    free_head_m: float | None
    required_head_m: float | None
    modelled_head_m: float | None
    available_head_m: float | None
    booster_needed: bool | None
    note: Message | None
    rows: tuple[PathRow, ...]
    profile: tuple[HeadPoint, ...] = ()
    regulator_loss_m: float = 0.0


@dataclass(frozen=True, slots=True)
class CurvePoint:
    flow_l_s: float
    head_m: float


@dataclass(frozen=True, slots=True)
class PumpChoice:
    """`count` pumps of a model in parallel. `is_example` marks the generic series, which is no real product.

    At full speed they settle at `operating`, null if that is off their curve; at `speed`, a share of full, they give
    just the duty. `shortfall_m` is the head that they lack. `curve` is one pump's at full speed.
    """

    model: str
    is_example: bool
    count: int
    operating: CurvePoint | None
    speed: float | None
    efficiency: float | None
    npsh_required_m: float | None
    shortfall_m: float
    curve: tuple[CurvePoint, ...]


@dataclass(frozen=True, slots=True)
class PumpResult:
    """`guid` is null for a pump that is proposed. `head_m` is null where the guaranteed head is not given.

    The flow is that of the `duty` pumps together, and so is `power_kw`, at the shaft. The system's curve runs from
    `static_head_m` at no flow to the duty. A booster that `circulates` stands on the hot supply (12.10).
    """

    guid: str | None
    purpose: str
    system: System
    flow_l_s: float
    head_m: float | None
    static_head_m: float | None = None
    suction_head_m: float | None = None
    npsh_available_m: float | None = None
    duty: int = 1
    standby: int = 0
    power_kw: float | None = None
    circulates: bool = False
    from_break_tank: bool = False
    estimated: bool = False
    choice: PumpChoice | None = None
    ref: ElementRef | None = field(default=None, compare=False, repr=False, metadata=UNPUBLISHED)
