"""The parts of `results.json` on circulation, fire water, rings, zones, tanks and cost."""

from dataclasses import dataclass, field

from ifcplumb.calc.pressure_design import BuildingUse, Scheme, TankKind
from ifcplumb.calc.supply_results import UNPUBLISHED, ElementRef, SupplyResult
from ifcplumb.topology.kinds import System
from ifcplumb.topology.message import Message


@dataclass(frozen=True, slots=True)
class HeatLoss:
    """Circulating pipes of one size that lose heat alike. `unit_w_m` is the mean over their length."""

    system: System
    size: str
    outer_mm: float
    insulation_mm: float
    surroundings_c: float
    length_m: float
    unit_w_m: float
    heat_loss_w: float


@dataclass(frozen=True, slots=True)
class CirculationRing:
    """From the source through one riser or section node, and back, at the required sizes.

    `imbalance` is the share by which it loses less than the worst ring. Its surplus is taken up by an orifice, or
    by a valve of this Kv where the hole would be too small. `pipe` is the return that takes either.
    """

    name: str
    pipe: str | None
    heat_loss_w: float
    flow_l_s: float
    return_size: str | None
    supply_loss_m: float
    return_loss_m: float
    imbalance: float
    surplus_m: float
    orifice_mm: float | None
    kv_m3_h: float | None
    end_c: float
    modelled_imbalance: float | None


@dataclass(frozen=True, slots=True)
class Circulation:
    """`heat_loss_kw` is that of the supply pipes and towel rails; formula (15) takes `counted_kw` of it.

    It is `estimated` where the return is not drawn. The heater's loads include the return's loss.
    """

    heat_loss_kw: float = 0.0
    flow_l_s: float = 0.0
    estimated: bool = False
    scheme: Scheme = Scheme.VARIABLE
    counted_kw: float = 0.0
    beta: float = 1.0
    drop_c: float | None = None
    supply_c: float | None = None
    return_c: float | None = None
    return_loss_kw: float = 0.0
    towel_rails: int = 0
    k_cir: float = 0.0
    heater_mean_kw: float = 0.0
    heater_peak_kw: float = 0.0
    heat_losses: tuple[HeatLoss, ...] = ()
    rings: tuple[CirculationRing, ...] = ()


@dataclass(frozen=True, slots=True)
class FireValveResult:
    """`head_m` is before any orifice, with the source giving what the worst valve needs, or more if it has more."""

    guid: str
    name: str
    storey: str | None
    proposed: bool
    head_m: float | None
    static_head_m: float | None
    orifice_mm: float | None
    ref: ElementRef = field(compare=False, repr=False, metadata=UNPUBLISHED)


@dataclass(frozen=True, slots=True)
class Fire:
    """Where the code's tables do not tell, it is not `decided`: it counts as `required`, and `reason` says why.

    `least_jet_l_s` is of tables 1 and 2; `jet_l_s` is what the nozzle gives by table 3, at `valve_head_m`.
    `supplies` are the fire cases of the sources, whose dictating fixtures are fire valves.
    """

    required: bool
    jets: int
    jet_l_s: float
    flow_l_s: float
    reason: Message
    use: BuildingUse | None = None
    storeys: int | None = None
    height_m: float | None = None
    volume_m3: float | None = None
    corridor_length_m: float | None = None
    least_jet_l_s: float = 0.0
    valve_dn: int | None = None
    nozzle_mm: int | None = None
    hose_m: int | None = None
    compact_jet_m: float | None = None
    valve_head_m: float | None = None
    reach_m: float | None = None
    combined: bool | None = None
    supplies: tuple[SupplyResult, ...] = ()
    valves: tuple[FireValveResult, ...] = ()
    decided: bool = True


@dataclass(frozen=True, slots=True)
class RingCase:
    """`case` is `whole`, `inlet`, `half` or `fire`; `shut` is the pipe or valve that is shut for it."""

    case: str
    shut: str | None
    converged: bool
    residual_m: float | None
    head_loss_m: float | None
    velocity_m_s: float | None


@dataclass(frozen=True, slots=True)
class RingPart:
    """Between two junctions. `whole_l_s` is with nothing shut, and `flow_l_s` the greatest of any case but a fire."""

    section: str
    length_m: float
    size: str
    whole_l_s: float
    flow_l_s: float
    fire_l_s: float | None


@dataclass(frozen=True, slots=True)
class RingResult:
    """A ring main, or inlets that meet, at the required sizes."""

    system: System
    inlets: int
    pipes: tuple[str, ...]
    cases: tuple[RingCase, ...]
    parts: tuple[RingPart, ...]


@dataclass(frozen=True, slots=True)
class SectionNode:
    """Risers tied at their far ends. `head_loss_m` is by formula (13), from the sum of the risers' own losses."""

    system: System
    risers: tuple[str, ...]
    factor: float
    risers_loss_m: float
    head_loss_m: float


@dataclass(frozen=True, slots=True)
class RegulatorResult:
    """Any setting from the least to the most serves; `setting_m` is midway. One that is proposed stands on `at`."""

    guid: str | None
    at: str | None
    system: System
    storey: str | None
    fixtures: int
    flow_l_s: float
    peak_head_m: float
    night_head_m: float
    setting_m: float
    least_setting_m: float
    most_setting_m: float
    ref: ElementRef | None = field(default=None, compare=False, repr=False, metadata=UNPUBLISHED)


@dataclass(frozen=True, slots=True)
class ZoneResult:
    """Storeys that one head can serve with no regulator. `required_head_m` is at the source, by the present pipes."""

    system: System
    number: int
    lowest_storey: str | None
    highest_storey: str | None
    fixtures: int
    required_head_m: float
    static_head_m: float
    pump_head_m: float | None


@dataclass(frozen=True, slots=True)
class TankResult:
    """`inflow` and `mean` and `peak` are in m³/h, or in kW for hot water. `phi` is null where formula (21) holds.

    `modelled_m3` is the tank's outer volume. `bottom_m` is the lowest level that its water may fall to.
    """

    guid: str | None
    kind: TankKind
    system: System
    inflow: float
    mean: float
    peak: float
    hours: float
    starts_per_hour: float | None
    phi: float | None
    regulating_m3: float | None
    fire_reserve_m3: float
    margin: float
    volume_m3: float | None
    modelled_m3: float | None = None
    bottom_m: float | None = None
    pressure_ratio: float | None = None
    least_head_m: float | None = None
    most_head_m: float | None = None
    ref: ElementRef | None = field(default=None, compare=False, repr=False, metadata=UNPUBLISHED)


@dataclass(frozen=True, slots=True)
class LeastCost:
    """Of one source. `status` is `optimal`, `time-limit`, `no-solution`, `infeasible` or `no-head`.

    `unit` is `kg` or `price`. The least cost lies no more than the share `gap` below `cost`.
    """

    system: System
    source: str
    status: str
    unit: str
    usual_cost: float | None = None
    cost: float | None = None
    saving: float | None = None
    gap: float | None = None
    spares_pump: bool = False
    shortfall_m: float | None = None
