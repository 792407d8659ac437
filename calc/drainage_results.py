"""The parts of `results.json` on the yard sewer, lift stations, separators and channels."""

from dataclasses import dataclass, field
from enum import StrEnum

from ifcplumb.calc.supply_results import UNPUBLISHED, ElementRef
from ifcplumb.topology.kinds import System
from ifcplumb.topology.message import Message
from ifcplumb.topology.yard.plan import XY, ManholeKind, Origin


class Venting(StrEnum):
    VENTED = "vented"
    UNVENTED = "unvented"
    AIR_VALVE = "air_valve"


class Joint(StrEnum):
    """What sets the level at which a length of the yard sewer starts."""

    CROWN = "crown"
    WATER = "water"
    OUTLET = "outlet"
    COVER = "cover"
    CROSSING = "crossing"
    STREET = "street"


@dataclass(frozen=True, slots=True)
class GroundPoint:
    distance_m: float
    level_m: float


@dataclass(frozen=True, slots=True)
class Crossing:
    """A water pipe over the yard sewer, `distance_m` along it. `clear_m` is from its bottom to the sewer's crown."""

    name: str
    system: System
    distance_m: float
    bottom_m: float
    outer_mm: float
    clear_m: float


@dataclass(frozen=True, slots=True)
class YardSection:
    """From manhole to manhole. A drawn one is given as drawn, and its flow is null where nothing says what it takes.

    `capacity_l_s` is at the greatest filling allowed, and `full_l_s` running full. `ground` holds the terrain between
    the ends. `required_dn` and `required_slope` are of a drawn one.
    """

    from_: str
    to: str
    length_m: float
    dn: int | None
    slope: float
    flow_l_s: float | None
    invert_start_m: float
    invert_end_m: float
    ground_start_m: float
    ground_end_m: float
    system: System
    origin: Origin
    pipes: tuple[str, ...]
    fixtures: int
    np: float
    alpha: float
    q0_l_s: float
    surge_l_s: float
    hour_m3_h: float | None  # with `ks`, where the flow is that of a lying drain
    ks: float | None
    size: str | None
    series: str | None
    bore_mm: float | None
    filling: float | None
    velocity_m_s: float | None
    capacity_l_s: float | None
    full_l_s: float | None
    joint: Joint | None = None
    required_dn: int | None = None
    required_slope: float | None = None
    ground: tuple[GroundPoint, ...] = ()
    crossings: tuple[Crossing, ...] = ()
    plan: tuple[XY, ...] = field(default=(), compare=False, repr=False, metadata=UNPUBLISHED)


@dataclass(frozen=True, slots=True)
class Inflow:
    """An outlet where it enters its manhole."""

    name: str
    dn: int | None
    invert_m: float
    at_wall: XY | None = field(default=None, compare=False, repr=False, metadata=UNPUBLISHED)


@dataclass(frozen=True, slots=True)
class ManholeResult:
    """`drop_m` is from the highest pipe that enters to the one that leaves; over 0.3 m it needs a drop pipe."""

    name: str
    guid: str | None
    kind: ManholeKind
    system: System
    x_m: float
    y_m: float
    ground_m: float
    invert_m: float
    depth_m: float
    drop_m: float
    has_drop_pipe: bool
    outlets: tuple[Inflow, ...]
    ref: ElementRef | None = field(default=None, compare=False, repr=False, metadata=UNPUBLISHED)


@dataclass(frozen=True, slots=True)
class StreetSewer:
    """`least_invert_m` is the lowest at which the yard sewer may enter. `shortfall_m` is what gravity lacks of that."""

    manhole: str
    dn: int
    invert_m: float
    least_invert_m: float
    shortfall_m: float


@dataclass(frozen=True, slots=True)
class WaterInlet:
    """Depths are to the top of the pipe, where it leaves the wall. `slope` falls towards the street."""

    name: str
    guid: str | None
    system: System
    ground_m: float
    depth_m: float
    required_depth_m: float
    slope: float
    plan: tuple[XY, ...] = field(default=(), compare=False, repr=False, metadata=UNPUBLISHED)


class LiftPlace(StrEnum):
    OUTDOORS = "outdoors"
    OWN_ROOM = "own_room"
    AS_DRAWN = "as_drawn"


@dataclass(frozen=True, slots=True)
class LiftStation:
    """Its pumps are in `pumps` too. `head_m` is `static_head_m`, `line_loss_m` and `spare_head_m` together.

    `sump_m3` is the working volume: the greater of `cycling_m3` and a tenth of the peak hour's inflow (19.11).
    """

    name: str
    reason: Message
    place: LiftPlace
    manhole: str | None
    guids: tuple[str, ...]
    fixtures: int
    inflow_l_s: float
    inflow_m3_h: float
    flow_l_s: float
    duty: int
    standby: int
    cycling_m3: float
    sump_m3: float
    low_level_m: float
    discharge_m: float
    static_head_m: float
    line_length_m: float
    line_dn: int
    line_size: str
    line_velocity_m_s: float
    line_loss_m: float
    spare_head_m: float
    head_m: float
    shortfall_m: float | None = None


class SeparatorKind(StrEnum):
    GREASE = "grease"
    PETROL = "petrol"


@dataclass(frozen=True, slots=True)
class Separator:
    """`guid` is null for one that is needed and not drawn. `fixtures` are those that drain through it."""

    kind: SeparatorKind
    guid: str | None
    rooms: tuple[str, ...]
    fixtures: tuple[str, ...]
    flow_l_s: float
    ref: ElementRef | None = field(default=None, compare=False, repr=False, metadata=UNPUBLISHED)


@dataclass(frozen=True, slots=True)
class ChannelResult:
    """An open rectangular channel (18.4). `filling` is of its height, and over 1 where it overflows."""

    name: str
    flow_l_s: float
    width_m: float
    height_m: float
    slope: float
    depth_m: float
    filling: float
    velocity_m_s: float
