"""The keys of a town's file."""

from collections.abc import Callable
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field

from ifcplumb.calc.town.design import HOURS, SHIFT_HOURS
from ifcplumb.calc.town.tables import amenities, materials
from ifcplumb.outdoors.network_schema import Bore, Length, NetworkKeys, NodeKeys, PipeKeys, PumpKeys, Size
from ifcplumb.project.schema import Category, Level, Resistance, StructuralClass
from ifcplumb.project.toml_file import Table
from ifcplumb.project.values import BadValueError, Name, Names, NotNegative, Number, Positive, Whole, listed, one_of

_ROUNDING_PERCENT = 0.1


def _shares(count: int) -> AfterValidator:
    def checked(percents: tuple[float, ...]) -> tuple[float, ...]:
        _counted(count)(percents)
        if abs(sum(percents) - 100) > _ROUNDING_PERCENT + 1e-9:
            raise BadValueError("the shares sum to {total} %, and must sum to 100 %", total=round(sum(percents), 2))
        return tuple(one / sum(percents) for one in percents)

    return AfterValidator(checked)


def _counted(count: int) -> Callable[[tuple[float, ...]], tuple[float, ...]]:
    def checked(values: tuple[float, ...]) -> tuple[float, ...]:
        if len(values) != count:
            raise BadValueError("{count} values are needed, and there are {given}", count=count, given=len(values))
        return values

    return checked


DayShares = Annotated[tuple[NotNegative, ...], _shares(HOURS)]
Storeys = Annotated[Whole, Field(ge=1, le=200)]
Percent = Annotated[NotNegative, Field(le=100)]
FireFlow = Annotated[NotNegative, Field(le=1000)]
Head = Annotated[Positive, Field(le=500)]
MaterialId = Annotated[str, BeforeValidator(one_of(materials()))]


class Town(Table):
    storeys: Storeys
    hourly_percent: DayShares
    unaccounted_percent: Percent | None = None
    source: Annotated[str, BeforeValidator(one_of(("surface", "underground")))] | None = None


class Districts(Table):
    name: Name | None = None
    residents: Annotated[Number, Field(ge=1, le=1e8)]
    amenities: Annotated[str, BeforeValidator(one_of(amenities()))]
    norm_l_day: Annotated[Number, Field(ge=10, le=2000)] | None = None
    k_day: Annotated[Number, Field(ge=1, le=3)] | None = None
    alpha: Annotated[Number, Field(ge=1, le=3)] | None = None


class Consumers(Table):
    name: Name | None = None
    node: Name
    kind: Name | None = None
    count: Positive | None = None
    day_m3: Positive | None = None
    results: Name | None = None
    hours: Annotated[tuple[Annotated[Whole, Field(le=HOURS)], ...], AfterValidator(_counted(2))] | None = None
    hourly_percent: DayShares | None = None
    storeys: Storeys | None = None
    volume_m3: Positive | None = None
    outdoor_fire_l_s: FireFlow | None = None
    indoor_fire_l_s: FireFlow | None = None


class Workshops(Table):
    name: Name | None = None
    outdoor_fire_l_s: FireFlow
    indoor_fire_l_s: FireFlow | None = None
    volume_m3: Positive | None = None
    resistance: Resistance | None = None
    category: Category | None = None
    structural_class: StructuralClass | None = None


class Plant(Table):
    node: Name
    shifts: Annotated[Whole, Field(ge=1, le=3)]
    workers: NotNegative
    showering_percent: Percent = 0
    process_m3_shift: NotNegative = 0
    hot_shops: bool = False
    domestic_percent: Annotated[tuple[NotNegative, ...], _shares(SHIFT_HOURS)] | None = None
    area_ha: Positive
    buildings: Annotated[tuple[Workshops, ...], BeforeValidator(listed), Field(min_length=1)]


class Fire(Table):
    town_fires: Annotated[Whole, Field(le=10)] | None = None
    plant_fires: Annotated[Whole, Field(le=10)] | None = None
    outdoor_l_s: Annotated[FireFlow, Field(gt=0)] | None = None
    indoor_l_s: FireFlow | None = None
    hours: Annotated[Positive, Field(le=HOURS)] | None = None
    nodes: Names = ()


class Network(NetworkKeys):
    material: MaterialId | None = None
    least_dn: Size = 100
    most_trials: Annotated[Whole, Field(ge=1)] | None = None


class Nodes(NodeKeys):
    storeys: Storeys | None = None
    free_head_m: Annotated[NotNegative, Field(le=500)] | None = None
    hydrant: bool = True


class Pipes(PipeKeys):
    material: MaterialId | None = None
    draw: Annotated[NotNegative, Field(le=100)] = 1


class Conduits(Table):
    length_m: Length
    count: Annotated[Whole, Field(ge=1, le=6)] = 2
    material: MaterialId | None = None
    dn: Size | None = None
    bore_mm: Bore | None = None


class Tower(Table):
    enabled: bool = True
    height_m: Head | None = None
    water_depth_m: Annotated[Positive, Field(le=50)] | None = None


class Station(Table):
    category: Annotated[Whole, Field(ge=1, le=3)] | None = None
    ground_m: Level | None = None
    low_water_m: Level | None = None
    suction_loss_m: Annotated[NotNegative, Field(le=20)] | None = None
    steps: Annotated[Whole, Field(ge=1, le=3)] | None = None
    pumps_by_hour: Annotated[tuple[Annotated[Whole, Field(le=20)], ...], AfterValidator(_counted(HOURS))] | None = None
    fire_head_m: Head | None = None


class Reservoirs(Table):
    count: Annotated[Whole, Field(ge=2, le=50)] = 2
    refilled: bool | None = None
    own_use_percent: Percent = 0


class TownFile(Table):
    name: Name | None = None
    town: Town
    districts: Annotated[tuple[Districts, ...], BeforeValidator(listed), Field(min_length=1)]
    consumers: Annotated[tuple[Consumers, ...], BeforeValidator(listed)] = ()
    plant: Plant | None = None
    fire: Fire = Fire()
    network: Network = Network()
    nodes: Annotated[tuple[Nodes, ...], BeforeValidator(listed)] = ()
    pipes: Annotated[tuple[Pipes, ...], BeforeValidator(listed)] = ()
    conduits: Conduits
    tower: Tower = Tower()
    station: Station = Station()
    reservoirs: Reservoirs = Reservoirs()
    pumps: PumpKeys = PumpKeys()
