"""The results of a town. A head is in metres over the ground levels' datum; a free head is over the ground."""

from dataclasses import dataclass

from ifcplumb.calc.outdoors.results import XY, OutdoorFinding, PumpSet
from ifcplumb.calc.results import Assumption, NotChecked
from ifcplumb.calc.shown import Shown
from ifcplumb.topology.message import Message

FORMAT_VERSION = 1


@dataclass(frozen=True, slots=True)
class DistrictDemand:
    """`mean_day_m3` holds the unaccounted use."""

    name: str
    residents: float
    norm_l_day: float
    mean_day_m3: float
    k_day: float
    day_m3: float
    alpha: float
    k_hour: float
    hour_m3_h: float


@dataclass(frozen=True, slots=True)
class Use:
    """`kind` is residents, building, watering, domestic, showers or process. The residents have no `node`.

    `design_m3_h` is what the network carries for it in the peak hour.
    """

    kind: str
    name: str
    node: str | None
    basis: Message
    day_m3: float
    hourly_m3: tuple[float, ...]
    design_m3_h: float = 0.0
    fire_m3_h: float = 0.0


@dataclass(frozen=True, slots=True)
class TownDemand:
    """An hour is named by its start. `fire_hour` is the peak without showers and watering."""

    districts: tuple[DistrictDemand, ...]
    unaccounted_percent: float
    beta: float
    uses: tuple[Use, ...]
    day_m3: float
    hourly_m3: tuple[float, ...]
    peak_hour: int
    peak_l_s: float
    fire_hour: int
    during_fire_l_s: float


@dataclass(frozen=True, slots=True)
class FireSite:
    """What a fire in a building would take. `place` is town or plant."""

    place: str
    name: str | None
    outdoor_l_s: float
    indoor_l_s: float
    node: str | None = None

    @property
    def flow_l_s(self) -> float:
        return self.outdoor_l_s + self.indoor_l_s


@dataclass(frozen=True, slots=True)
class TownFire:
    """`fires` burn at once; `candidates` are the buildings that they are chosen from."""

    reason: Message
    table_l_s: float
    hours: float
    flow_l_s: float
    fires: tuple[FireSite, ...]
    candidates: tuple[FireSite, ...]


@dataclass(frozen=True, slots=True)
class TownNode:
    id: str
    ground_m: float
    x_m: float
    y_m: float


@dataclass(frozen=True, slots=True)
class TownPipe:
    """`sizing_l_s` is its preliminary flow, which `economic_size` is for. `dn` of plastic is its outer diameter."""

    id: str
    from_: str
    to: str
    length_m: float
    material: str
    dn: int
    size: str
    bore_mm: float
    is_given: bool
    sizing_l_s: float
    economic_size: str
    way_l_s: float
    guids: tuple[str, ...]
    bends: tuple[XY, ...]


@dataclass(frozen=True, slots=True)
class PipeFlow:
    """Positive from `from` to `to`. `head_loss_m` is friction alone, i l, signed as the flow is."""

    id: str
    from_: str
    to: str
    length_m: float
    bore_mm: float
    flow_l_s: float
    velocity_m_s: float
    gradient: float
    head_loss_m: float


@dataclass(frozen=True, slots=True)
class NodeHead:
    """`demand_l_s` holds `fire_l_s`. The source's demand is negative."""

    id: str
    ground_m: float
    demand_l_s: float
    fire_l_s: float
    head_m: float
    free_head_m: float
    needed_m: float | None


@dataclass(frozen=True, slots=True)
class LoopBalance:
    """`signs` are 1 for a pipe that points clockwise. `correction_l_s` is the guide's next step, dh / (2 sum h / q)."""

    name: str
    pipes: tuple[str, ...]
    signs: tuple[int, ...]
    residual_m: float
    correction_l_s: float


@dataclass(frozen=True, slots=True)
class Case:
    """A head falls by `local_factor` times the friction.

    `path` runs from the `source` to the `dictating` node; or, if that is the inlet, to the node of the lowest head.
    """

    name: str
    source: str
    local_factor: float
    flow_l_s: float
    dictating: str
    path: tuple[str, ...]
    path_pipes: tuple[str, ...]
    network_loss_m: float
    pipes: tuple[PipeFlow, ...]
    nodes: tuple[NodeHead, ...]
    loops: tuple[LoopBalance, ...]


@dataclass(frozen=True, slots=True)
class FireTrial:
    """One town fire at `node`, with the plant's: the head that the inlet must have, and the node that asks for it."""

    node: str
    inlet_head_m: float
    dictating: str


@dataclass(frozen=True, slots=True)
class Outage:
    """With `pipe` shut and 70 % of the peak drawn: the least free head, its node, and how many nodes are cut off."""

    pipe: str
    free_head_m: float
    node: str
    cut_off: int


@dataclass(frozen=True, slots=True)
class ConduitResult:
    """The flows are of one line; the losses are friction alone."""

    count: int
    length_m: float
    material: str
    size: str
    bore_mm: float
    flow_l_s: float
    loss_m: float
    fire_flow_l_s: float
    fire_loss_m: float
    one_out_flow_l_s: float | None
    one_out_loss_m: float | None


@dataclass(frozen=True, slots=True)
class Station:
    """`type` is low or high, by the pressure in a fire. `delivery_m3` and `pumps_by_hour` are by the hour."""

    category: int
    type: str
    low_water_m: float
    suction_loss_m: float
    pumps_by_hour: tuple[int, ...]
    delivery_m3: tuple[float, ...]
    head_m: float
    fire_head_m: float
    pumps: tuple[PumpSet, ...]


@dataclass(frozen=True, slots=True)
class Tower:
    """A height is from the ground to the tank's bottom. `stored_m3` is the regulating water at each hour's end."""

    ground_m: float
    required_height_m: float
    height_m: float
    regulating_percent: float
    regulating_m3: float
    fire_l_s: float
    fire_reserve_m3: float
    use_reserve_m3: float
    required_m3: float
    design: str | None
    volume_m3: float
    water_depth_m: float
    stored_m3: tuple[float, ...]


@dataclass(frozen=True, slots=True)
class Reservoirs:
    """`reserve_m3` is kept for a fire. `each_m3` and the dimensions are those of the standard `design`."""

    regulating_percent: float
    regulating_m3: float
    fire_m3: float
    use_m3: float
    refill_m3: float
    reserve_m3: float
    own_use_m3: float
    required_m3: float
    count: int
    design: str
    each_m3: float
    length_m: float
    width_m: float
    depth_m: float
    stored_m3: tuple[float, ...]


@dataclass(frozen=True, slots=True)
class TownResults(Shown):
    """A town's water supply. With `is_schematic`, the nodes' places are our own, and good only for the map."""

    format_version: int
    kind: str
    name: str
    source: str | None
    summary: Message
    assumptions: tuple[Assumption, ...]
    demand: TownDemand
    fire: TownFire
    inlet: str
    is_schematic: bool
    nodes: tuple[TownNode, ...]
    pipes: tuple[TownPipe, ...]
    cases: tuple[Case, ...]
    fire_trials: tuple[FireTrial, ...]
    outages: tuple[Outage, ...]
    conduits: ConduitResult
    station: Station
    tower: Tower | None
    reservoirs: Reservoirs
    findings: tuple[OutdoorFinding, ...]
    not_checked: tuple[NotChecked, ...]
