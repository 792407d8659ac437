"""What a heat network is designed from. A pressure is gauge, and a head is in metres of cold water."""

from dataclasses import dataclass
from enum import StrEnum

from ifcplumb.calc.heat.coefficients import Coefficients
from ifcplumb.calc.heat.site import HeatSite, Laying
from ifcplumb.calc.hydraulics.constants import GRAVITY
from ifcplumb.calc.outdoors.pumping import PumpShelf
from ifcplumb.topology.message import Designation, Message
from ifcplumb.topology.model import Building
from ifcplumb.topology.outdoors.network import Main, OutdoorNetwork

HEAT_KJ_KG_C = 4.187  # appendix 1
SEASON_END_C = 8.0  # 4.8
NORM_WATER_C = 55.0  # 2.4
METRES_AN_MPA = 1000 / GRAVITY


class Compensator(StrEnum):
    U_LOOP = "u-loop"  # bent where it is small, and else welded
    U_BENT = "u-bent"
    GLAND = "gland"
    BELLOWS = "bellows"


@dataclass(frozen=True, slots=True)
class Climate:
    """`hours_below` holds temperatures, each with the hours in a year that are no warmer."""

    design_c: float
    mean_c: float
    days: float
    cold_water_c: float = 5.0
    summer_cold_water_c: float = 15.0
    hot_water_days: float = 350.0
    ventilation_hours: float = 16.0
    hours_below: tuple[tuple[float, float], ...] = ()
    northern: bool = False


@dataclass(frozen=True, slots=True)
class Consumer:
    """`connection` is dependent or independent, and `formula` 17 or 18, where the user has decided."""

    name: str
    node: str
    basis: Message
    heating_kw: float
    ventilation_kw: float
    hot_water_kw: float
    hot_water_peak_kw: float
    height_m: float
    indoor_c: float
    beta: float
    coefficients: Coefficients
    industrial: bool = False
    tanks: bool = False
    uninterrupted: bool = False
    central: bool = False
    connection: str | None = None
    formula: int | None = None
    needed_head_m: float | None = None

    @property
    def total_kw(self) -> float:
        return self.heating_kw + self.ventilation_kw + self.hot_water_kw


@dataclass(frozen=True, slots=True)
class PipeSize:
    dn: int
    outer_mm: float
    bore_mm: float

    @property
    def label(self) -> Designation:
        return Designation(f"{round(self.outer_mm, 1):g}x{round((self.outer_mm - self.bore_mm) / 2, 1):g}")


@dataclass(frozen=True, slots=True)
class PipePlan:
    """`local_factor` is a1 of appendix 5, and `local_resistance` the sum of the pipe's ξ."""

    coefficients: Coefficients
    size: PipeSize | None = None
    laying: Laying = Laying.CHANNEL
    compensator: Compensator = Compensator.U_LOOP
    support: str = "sliding"
    transit: bool = False
    local_factor: float | None = None
    local_resistance: float | None = None
    roughness_mm: float | None = None
    span_m: float | None = None


@dataclass(frozen=True, slots=True)
class Route:
    """`returns` are the mains again, with the model's return pipes for their pieces."""

    network: OutdoorNetwork
    plans: tuple[PipePlan, ...]
    returns: tuple[Main, ...]


@dataclass(frozen=True, slots=True)
class Source:
    """Its heads are over its own ground."""

    static_head_m: float | None = None
    suction_head_m: float | None = None
    pump_head_m: float | None = None
    height_m: float = 0.0
    duty_pumps: int = 1
    volume_m3: float | None = None


@dataclass(frozen=True, slots=True)
class TapWater:
    saturation_index: float
    chlorides_sulphates_mg_l: float
    oxidisability_mg_l: float
    pipes: str = "galvanised"
    iron_mg_l: float | None = None
    co2_mg_l: float | None = None
    hardness_meq_l: float | None = None
    carbonate_hardness_meq_l: float | None = None


@dataclass(frozen=True, slots=True)
class WaterDesign:
    """`local_c` is that after mixing in a building, and `least_supply_c` that of the chart's break."""

    route: Route
    consumers: tuple[Consumer, ...]
    source: Source
    is_open: bool
    supply_c: float
    return_c: float
    local_c: float
    indoor_c: float
    hot_water_c: float
    least_supply_c: float
    heater_return_c: float
    regulation: str | None
    tap_water: TapWater | None


@dataclass(frozen=True, slots=True)
class SteamUser:
    name: str
    node: str
    flow_kg_s: float
    pressure_mpa: float
    returned_share: float


@dataclass(frozen=True, slots=True)
class SteamDesign:
    """With no `temperature_c` the steam is dry and saturated. `condensate` is returned by pumps, or by traps."""

    route: Route
    users: tuple[SteamUser, ...]
    pressure_mpa: float
    temperature_c: float | None
    diversity: float
    condensate: str
    tank_mpa: float
    seasonal: bool
    tested: bool


@dataclass(frozen=True, slots=True)
class HeatDesign:
    name: str
    climate: Climate
    site: HeatSite
    water: WaterDesign | None
    steam: SteamDesign | None
    coefficients: Coefficients
    pumps: PumpShelf
    model: Building | None
