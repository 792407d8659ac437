"""The keys of a heat network's file."""

from collections.abc import Iterable
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, model_validator

from ifcplumb.calc.heat.coefficients import known_coefficients
from ifcplumb.calc.heat.design import Compensator
from ifcplumb.calc.heat.fluids import AIR_MPA, CRITICAL_MPA, HOTTEST_STEAM_C, HOTTEST_WATER_C
from ifcplumb.calc.heat.loads import K2
from ifcplumb.calc.heat.site import Laying
from ifcplumb.calc.heat.supports import SUPPORT_FRICTION
from ifcplumb.outdoors.network_schema import NetworkKeys, NodeKeys, PipeKeys, PumpKeys
from ifcplumb.outdoors.site_schema import SiteKeys
from ifcplumb.project.toml_file import Table, UnknownKeyError
from ifcplumb.project.values import BadValueError, Name, NotNegative, Number, Positive, Whole, one_of
from ifcplumb.topology.errors import nearest

OF_A_PIPE = (
    *("insulation_mm", "insulation_w_m_c", "insulation_kg_m3", "axis_depth_m", "ground_c", "anchor_spacing_m"),
    *("expansion_mm_m_c", "capacity_mm", "packing_mm", "packing_ring_mm", "bolts", "stiffness_n_mm", "wave_mm"),
)
OF_A_CONSUMER = ("system_mpa", "consumer_loss_m", "local_loss_m", "heater_loss_m", "heater_w_m2_c", "approach_c")


def _among(*ids: str) -> BeforeValidator:
    return BeforeValidator(one_of(ids))


def _in_the_tables(most: float) -> BeforeValidator:
    def checked(value: Any) -> Any:
        if isinstance(value, int | float) and value > most:
            raise BadValueError("{value} is outside the steam tables, which end here at {most}", value=value, most=most)
        return value

    return BeforeValidator(checked)


Load = Annotated[NotNegative, Field(le=1e7)]
Head = Annotated[Positive, Field(le=1000)]
Water = Annotated[Number, Field(ge=15, le=HOTTEST_WATER_C), _in_the_tables(HOTTEST_WATER_C)]
Cold = Annotated[Number, Field(ge=0, le=30)]
Indoor = Annotated[Number, Field(ge=10, le=30)]
_MOST_MPA = round(CRITICAL_MPA - AIR_MPA - 0.5)
SteamPressure = Annotated[Number, Field(ge=0.001, le=_MOST_MPA), _in_the_tables(_MOST_MPA)]


class WithCoefficients(Table):
    """A table that also takes the keys of `coefficients.csv` that `takes` names."""

    coefficients: dict[str, Number] = Field(default_factory=dict)

    @classmethod
    def takes(cls) -> Iterable[str]:
        return known_coefficients()

    @model_validator(mode="before")
    @classmethod
    def _gathered(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        taken, own = set(cls.takes()), {name.removesuffix("_") for name in cls.model_fields} - {"coefficients"}
        for key in given:
            if (folded := str(key).strip().casefold()) not in taken | own:
                raise UnknownKeyError(str(key), nearest(folded, sorted(taken | own)))
        found = {str(key).strip().casefold(): value for key, value in given.items()}
        rest = {key: value for key, value in given.items() if str(key).strip().casefold() in own}
        return rest | {"coefficients": {key: value for key, value in found.items() if key in taken}}


class ClimateKeys(Table):
    design_c: Annotated[Number, Field(ge=-70, le=5)]
    mean_c: Annotated[Number, Field(ge=-50, lt=8)]
    days: Annotated[Number, Field(ge=1, le=366)]
    cold_water_c: Cold = 5
    summer_cold_water_c: Cold = 15
    hot_water_days: Annotated[Number, Field(ge=1, le=366)] | None = None
    ventilation_hours: Annotated[NotNegative, Field(le=24)] = 16
    hours_below: tuple[tuple[Number, NotNegative], ...] = ()
    northern: bool = False


class WaterKeys(Table):
    system: Annotated[str, _among("closed", "open")]
    supply_c: Water
    return_c: Water
    local_c: Water | None = None
    indoor_c: Indoor | None = None
    hot_water_c: Annotated[Number, Field(ge=50, le=75)] | None = None
    least_supply_c: Water | None = None
    heater_return_c: Water = 30
    regulation: Annotated[str, _among("heating", "combined")] | None = None


class SourceKeys(Table):
    static_head_m: Head | None = None
    suction_head_m: Head | None = None
    pump_head_m: Head | None = None
    height_m: Annotated[NotNegative, Field(le=100)] = 0
    duty_pumps: Annotated[Whole, Field(ge=1, le=12)] = 1
    volume_m3: Positive | None = None


class TapWaterKeys(Table):
    saturation_index: Annotated[Number, Field(ge=-10, le=10)]
    chlorides_sulphates_mg_l: NotNegative
    oxidisability_mg_l: NotNegative
    pipes: Annotated[str, _among("steel", "galvanised", "plastic")] = "galvanised"
    iron_mg_l: NotNegative | None = None
    co2_mg_l: NotNegative | None = None
    hardness_meq_l: NotNegative | None = None
    carbonate_hardness_meq_l: NotNegative | None = None


class Consumers(WithCoefficients):
    node: Name
    name: Name | None = None
    heating_kw: Load | None = None
    ventilation_kw: Load | None = None
    hot_water_kw: Load | None = None
    hot_water_peak_kw: Load | None = None
    results: Name | None = None
    area_m2: Annotated[Positive, Field(le=1e8)] | None = None
    built: Annotated[str, _among(*K2)] | None = None
    k1: Annotated[NotNegative, Field(le=2)] | None = None
    k2: Annotated[NotNegative, Field(le=2)] | None = None
    residents: Annotated[Positive, Field(le=1e7)] | None = None
    hot_water_l_day: Annotated[NotNegative, Field(le=1000)] | None = None
    public_l_day: Annotated[NotNegative, Field(le=1000)] | None = None
    by_table: bool = False
    storeys: Annotated[Whole, Field(ge=1, le=200)] | None = None
    height_m: Annotated[NotNegative, Field(le=800)] | None = None
    industrial: bool = False
    indoor_c: Indoor | None = None
    beta: Annotated[NotNegative, Field(le=3)] | None = None
    tanks: bool = False
    uninterrupted: bool = False
    central: bool = False
    connection: Annotated[str, _among("dependent", "independent")] | None = None
    formula: Annotated[Whole, Field(ge=17, le=18)] | None = None
    needed_head_m: Head | None = None

    @classmethod
    def takes(cls) -> Iterable[str]:
        return OF_A_CONSUMER


class LayingKeys(WithCoefficients):
    laying: Annotated[Laying, _among(*Laying)] | None = None
    compensator: Annotated[Compensator, _among(*Compensator)] | None = None
    support: Annotated[str, _among(*SUPPORT_FRICTION)] | None = None
    transit: bool | None = None
    local_factor: Annotated[NotNegative, Field(le=10)] | None = None
    roughness_mm: Annotated[Number, Field(ge=0.001, le=5)] | None = None
    span_m: Annotated[Positive, Field(le=100)] | None = None

    @classmethod
    def takes(cls) -> Iterable[str]:
        return OF_A_PIPE


class Network(LayingKeys, NetworkKeys):
    system: Name | None = None


class Pipes(LayingKeys, PipeKeys):
    wall_mm: Annotated[Number, Field(ge=1, le=60)] | None = None
    local_resistance: Annotated[NotNegative, Field(le=1e4)] | None = None


class Routed(Table):
    network: Network = Network()
    nodes: tuple[NodeKeys, ...] = ()
    pipes: tuple[Pipes, ...] = ()


class SteamUsers(Table):
    node: Name
    flow_t_h: Annotated[Number, Field(ge=0.001, le=1e4)]
    pressure_mpa: SteamPressure
    name: Name | None = None
    returned_percent: Annotated[NotNegative, Field(le=100)] = 100


class SteamKeys(Routed):
    pressure_mpa: SteamPressure
    temperature_c: Annotated[Number, Field(le=HOTTEST_STEAM_C), _in_the_tables(HOTTEST_STEAM_C)] | None = None
    diversity: Annotated[Number, Field(ge=0.3, le=1)] = 1
    condensate: Annotated[str, _among("pumps", "traps")] = "pumps"
    tank_mpa: Annotated[Number, Field(ge=0, le=2)] = 0.005
    seasonal: bool = False
    tested: bool = False
    consumers: Annotated[tuple[SteamUsers, ...], Field(min_length=1)]


class HeatFile(Routed):
    name: Name | None = None
    climate: ClimateKeys
    water: WaterKeys | None = None
    source: SourceKeys = SourceKeys()
    consumers: tuple[Consumers, ...] = ()
    tap_water: TapWaterKeys | None = None
    steam: SteamKeys | None = None
    site: SiteKeys = SiteKeys()
    pumps: PumpKeys = PumpKeys()
    coefficients: WithCoefficients = WithCoefficients()
