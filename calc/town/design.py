"""What a town's calculation is given. A value that is None is assumed, and the results say so."""

from collections.abc import Mapping
from dataclasses import dataclass

from ifcplumb.calc.outdoors.pumping import PumpShelf
from ifcplumb.calc.pressure_design import BuildingUse
from ifcplumb.calc.town.tables import PipeMaterial
from ifcplumb.topology.message import Message
from ifcplumb.topology.outdoors.network import OutdoorNetwork

HOURS = 24
SHIFT_HOURS = 8


@dataclass(frozen=True, slots=True)
class District:
    name: str
    residents: float
    amenities: str
    norm_l_day: float | None
    k_day: float | None
    alpha: float | None


@dataclass(frozen=True, slots=True)
class Consumer:
    """`shares` of the day's water sum to 1. `peak_m3_h` is a sized building's own; `head_m` is what it needs."""

    name: str
    node: str
    day_m3: float
    basis: Message
    shares: tuple[float, ...] | None
    peak_m3_h: float
    head_m: float | None
    is_watering: bool
    use: BuildingUse
    storeys: int | None
    volume_m3: float | None
    outdoor_fire_l_s: float | None
    indoor_fire_l_s: float | None


@dataclass(frozen=True, slots=True)
class Workshop:
    name: str
    outdoor_fire_l_s: float
    indoor_fire_l_s: float


@dataclass(frozen=True, slots=True)
class Plant:
    node: str
    shifts: int
    workers: float
    showering_percent: float
    process_m3_shift: float
    is_hot: bool
    domestic_shares: tuple[float, ...] | None
    area_ha: float
    buildings: tuple[Workshop, ...]


@dataclass(frozen=True, slots=True)
class FirePlan:
    town_fires: int | None
    plant_fires: int | None
    outdoor_l_s: float | None
    indoor_l_s: float | None
    hours: float | None
    nodes: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class PipeChoice:
    """With a `bore_mm` its size is fixed. `draw` weighs its length in the residents' demand."""

    material: PipeMaterial
    size: int | None = None
    bore_mm: float | None = None
    draw: float = 1.0


@dataclass(frozen=True, slots=True)
class Conduits:
    length_m: float
    count: int
    pipe: PipeChoice


@dataclass(frozen=True, slots=True)
class TowerPlan:
    enabled: bool
    height_m: float | None
    water_depth_m: float | None


@dataclass(frozen=True, slots=True)
class StationPlan:
    category: int | None
    ground_m: float | None
    low_water_m: float | None
    suction_loss_m: float | None
    steps: int | None
    pumps_by_hour: tuple[int, ...] | None
    fire_head_m: float | None


@dataclass(frozen=True, slots=True)
class ReservoirPlan:
    count: int
    refilled: bool | None
    own_use_percent: float


@dataclass(frozen=True, slots=True)
class TownDesign:
    """`pipes` go with the network's mains, and `storeys` with its nodes."""

    name: str
    source: str | None
    districts: tuple[District, ...]
    town_storeys: int
    unaccounted_percent: float | None
    shares: tuple[float, ...]
    consumers: tuple[Consumer, ...]
    plant: Plant | None
    fire: FirePlan
    network: OutdoorNetwork
    pipes: tuple[PipeChoice, ...]
    storeys: tuple[int, ...]
    free_heads_m: Mapping[str, float]
    without_hydrants: frozenset[str]
    least_size: int
    most_trials: int | None
    conduits: Conduits
    tower: TowerPlan
    station: StationPlan
    reservoirs: ReservoirPlan
    pumps: PumpShelf

    @property
    def residents(self) -> float:
        return sum(one.residents for one in self.districts)
