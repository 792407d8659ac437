"""The keys of the project file. Each is optional, and an unknown one is an error."""

import re
from collections import Counter
from collections.abc import Callable
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from ifcplumb.calc.catalogue.series import Use, all_series
from ifcplumb.calc.codes.shelf import DEFAULT_CODE, EDITIONS
from ifcplumb.calc.design import Ground, HotWater, Severity
from ifcplumb.calc.fire.tables import CATEGORIES, HOSES_M, RESISTANCES, STRUCTURAL_CLASSES
from ifcplumb.calc.pressure_design import (
    BuildingUse,
    CirculationDesign,
    CostDesign,
    FireDesign,
    PumpDesign,
    Scheme,
    TankKind,
)
from ifcplumb.project.toml_file import Table
from ifcplumb.project.values import (
    BadValueError,
    Name,
    Names,
    NotNegative,
    Number,
    Positive,
    Whole,
    listed,
    number,
    one_of,
)
from ifcplumb.topology.hints import BoundaryRole
from ifcplumb.topology.kinds import Material, RoomKind, System
from ifcplumb.topology.layout.options import Side


def _series(use: Use) -> BeforeValidator:
    return BeforeValidator(one_of(series.id for series in all_series().values() if series.use is use))


def _angle(value: object) -> object:
    if (degrees := number(value)) not in (45, 60, 90):
        raise BadValueError("table 8 has the angles 45, 60 and 90")
    return degrees


def _hose(value: object) -> object:
    if (length := number(value)) not in HOSES_M:
        raise BadValueError("table 3 has hoses of 10, 15 and 20 m")
    return length


def _lettered(ids: tuple[str, ...]) -> Callable[[object], str]:
    """The code's own Russian letters are as good as ours. В1 to В4 are all category В."""
    return lambda value: one_of(ids)(re.sub(r"(?<=^v)[1-4]$", "", str(value).strip().casefold().translate(_LATIN)))


Velocity = Annotated[Number, Field(ge=0.1, le=3)]
Level = Annotated[Number, Field(ge=-1e4, le=1e4)]
Air = Annotated[Number, Field(ge=-50, le=30)]
Resistance = Annotated[str, BeforeValidator(_lettered(RESISTANCES))]
Category = Annotated[str, BeforeValidator(_lettered(CATEGORIES))]
StructuralClass = Annotated[str, BeforeValidator(_lettered(STRUCTURAL_CLASSES))]
_LATIN = str.maketrans("абвгдс", "abvgdc")


class Consumers(Table):
    kind: Name
    count: Annotated[Positive, Field(le=1e7)]
    storeys: Names = ()
    spaces: Names = ()
    buildings: Names = ()
    hours: Annotated[Positive, Field(le=24)] | None = None
    count_per_day: Positive | None = None


class Supply(Table):
    hot_water: Annotated[HotWater, BeforeValidator(one_of(HotWater))] | None = None
    guaranteed_head_m: NotNegative | None = None
    hot_guaranteed_head_m: NotNegative | None = None
    max_head_m: NotNegative | None = None
    velocity_m_s: Velocity = 1.2
    noise_db: Annotated[Number, Field(ge=10, le=120)] | None = None
    zeta_sum: NotNegative | None = None
    valves: Annotated[str, BeforeValidator(one_of(("globe", "cock")))] = "globe"
    free_head_m: Annotated[Positive, Field(le=45)] | None = None
    regulator_loss_m: NotNegative | None = None
    flat_meters: bool = False
    heater_loss_m: NotNegative | None = None
    heat_loss_kw: NotNegative | None = None
    cold_water_c: Annotated[NotNegative, Field(lt=55)] | None = None
    open_heating: bool = False

    @model_validator(mode="after")
    def _heads_in_order(self) -> "Supply":
        if self.max_head_m is not None and self.max_head_m < (self.guaranteed_head_m or 0.0):
            raise BadValueError("max_head_m is below guaranteed_head_m")
        return self


class Circulation(Table):
    scheme: Annotated[Scheme, BeforeValidator(one_of(Scheme))] = Scheme.VARIABLE
    supply_c: Annotated[Number, Field(ge=45, le=95)] | None = None
    drop_c: Annotated[Number, Field(ge=1, le=20)] | None = None
    insulation_mm: Annotated[NotNegative, Field(le=200)] | None = None
    conductivity_w_m_c: Annotated[Number, Field(ge=0.01, le=1)] | None = None
    surface_w_m2_c: Annotated[Number, Field(ge=1, le=50)] = CirculationDesign().surface_w_m2_c
    room_c: Air = CirculationDesign().room_c
    basement_c: Air = CirculationDesign().basement_c
    attic_c: Air = CirculationDesign().attic_c
    towel_rail_w: Annotated[NotNegative, Field(le=2000)] = CirculationDesign().towel_rail_w
    scale_mm: Annotated[NotNegative, Field(le=5)] = 0.0


class Fire(Table):
    use: Annotated[BuildingUse, BeforeValidator(one_of(BuildingUse))] | None = None
    jets: Annotated[Whole, Field(le=20)] | None = None
    jet_l_s: Annotated[Number, Field(ge=1.5, le=10)] | None = None
    compact_jet_m: Annotated[Number, Field(ge=6, le=20)] | None = None
    hose_m: Annotated[int, BeforeValidator(_hose)] = 20
    resistance: Resistance | None = None
    category: Category | None = None
    structural_class: StructuralClass | None = None
    seats: Annotated[Whole, Field(ge=1)] | None = None
    crowded_hall: bool = False
    velocity_m_s: Velocity = FireDesign().velocity_m_s


class Pumps(Table):
    curves: Name | None = None
    duty: Annotated[Whole, Field(ge=1, le=6)] | None = None
    standby: Annotated[Whole, Field(le=3)] | None = None
    efficiency: Annotated[Number, Field(ge=0.05, le=1)] = PumpDesign().efficiency


class Tanks(Table):
    propose: Annotated[tuple[Annotated[TankKind, BeforeValidator(one_of(TankKind))], ...], BeforeValidator(listed)] = ()
    inflow_m3_h: Positive | None = None
    starts_per_hour: Annotated[Number, Field(ge=1, le=60)] | None = None
    heater_kw: Positive | None = None
    part_time: bool = False
    fire_reserve: bool = True


class LeastCost(Table):
    enabled: bool | None = None
    prices: Name | None = None
    velocity_m_s: Velocity | None = None
    time_limit_s: Annotated[Positive, Field(le=86_400)] = CostDesign().time_limit_s


class Sewer(Table):
    discharge_l_s: Annotated[Positive, Field(le=10)] | None = None
    trap_seal_mm: Annotated[Number, Field(ge=20, le=200)] | None = None
    air_valve_mm2: Annotated[Number, Field(ge=100, le=1e5)] | None = None
    socketless: bool = False
    branch_angle_deg: Annotated[int, BeforeValidator(_angle)] | None = None
    duty_pumps: Annotated[Whole, Field(ge=1, le=6)] | None = None


class Manholes(Table):
    name: Name
    x: Number | None = None
    y: Number | None = None
    ground_m: Level | None = None
    to: Name | None = None
    flow_l_s: Annotated[NotNegative, Field(le=1e4)] = 0.0

    @model_validator(mode="after")
    def _place_is_whole(self) -> "Manholes":
        if (self.x is None) != (self.y is None) or (self.x is None and self.to):
            raise BadValueError("a manhole of a route has both x and y; a drawn one has neither, and no 'to'")
        return self


class Yard(Table):
    propose: bool = True
    join: Annotated[str, BeforeValidator(one_of(("crown", "water")))] = "crown"
    street_side: Annotated[Side, BeforeValidator(one_of(Side))] | None = None
    red_line_m: Annotated[Positive, Field(le=2000)] | None = None
    street_m: Annotated[Positive, Field(le=2000)] | None = None
    street_depth_m: Annotated[Positive, Field(le=30)] | None = None
    street_invert_m: Level | None = None
    street_dn: Annotated[Whole, Field(ge=100, le=4000)] | None = None
    main_depth_m: Annotated[Positive, Field(le=30)] | None = None
    manholes: Annotated[tuple[Manholes, ...], BeforeValidator(listed)] = ()

    @model_validator(mode="after")
    def _says_each_once(self) -> "Yard":
        if self.street_depth_m is not None and self.street_invert_m is not None:
            raise BadValueError("give street_depth_m or street_invert_m, not both")
        for name, count in Counter(one.name for one in self.manholes).most_common(1):
            if count > 1:
                raise BadValueError("the manhole '{name}' is given twice", name=name)
        return self


class Channels(Table):
    name: Name
    flow_l_s: Annotated[Number, Field(ge=0.01, le=2000)]
    width_m: Annotated[Number, Field(ge=0.05, le=5)] | None = None
    height_m: Annotated[Number, Field(ge=0.02, le=5)] | None = None
    slope: Annotated[Number, Field(ge=0.0001, le=0.5)] | None = None


class Materials(Table):
    water: Annotated[str, _series(Use.WATER)] | None = None
    sewer: Annotated[str, _series(Use.SEWER)] | None = None
    pipes: dict[Name, Annotated[str, BeforeValidator(one_of(one.value for one in Material))]] = Field(
        default_factory=dict
    )


class Measures(Table):
    storeys: Annotated[Whole, Field(ge=1, le=200)] | None = None
    height_m: Annotated[Positive, Field(le=1000)] | None = None
    volume_m3: Positive | None = None
    area_m2: Positive | None = None
    corridor_length_m: NotNegative | None = None
    roof_in_use: bool | None = None


class Rain(Table):
    q20_l_s_ha: Annotated[Positive, Field(le=1000)] | None = None
    n: Annotated[Positive, Field(le=1)] | None = None
    roof_area_m2: Annotated[Positive, Field(le=1e6)] | None = None
    wall_area_m2: Annotated[NotNegative, Field(le=1e6)] | None = None
    slope: Annotated[NotNegative, Field(le=10)] | None = None
    drain_l_s: Annotated[Number, Field(ge=1, le=1000)] | None = None
    open_outlet: bool = False


class Site(Table):
    frost_depth_m: Annotated[NotNegative, Field(le=10)] | None = None
    ground_m: Level | None = None
    zero_m: Level = 0.0
    special_ground: Annotated[
        tuple[Annotated[Ground, BeforeValidator(one_of(Ground))], ...], BeforeValidator(listed)
    ] = ()


class Layout(Table):
    propose: bool = True
    inlet_side: Annotated[Side, BeforeValidator(one_of(Side))] | None = None
    sewer_side: Annotated[Side, BeforeValidator(one_of(Side))] | None = None
    risers: tuple[tuple[Number, Number], ...] = ()


class Joining(Table):
    tolerance_mm: Annotated[Number, Field(ge=2, le=300)] = 30.0
    join: tuple[tuple[Name, Name], ...] = ()
    separate: tuple[tuple[Name, Name], ...] = ()


class Boundaries(Table):
    element: Name
    role: Annotated[BoundaryRole, BeforeValidator(one_of(BoundaryRole))] | None = None
    end: Annotated[str, BeforeValidator(one_of(("top", "bottom")))] | None = None
    fixtures: Whole = 0
    flow_l_s: Annotated[NotNegative, Field(le=1e4)] = 0.0
    head_m: NotNegative | None = None

    @model_validator(mode="after")
    def _load_is_stated(self) -> "Boundaries":
        if self.role is not None and (self.role is BoundaryRole.LOAD) != bool(self.fixtures or self.flow_l_s):
            raise BadValueError("a load has fixtures or flow_l_s, and a source or an outfall has neither")
        return self


def _rules() -> list[str]:
    from ifcplumb.calc.rules.registry import RULES  # heavy, and `flows` needs none of it

    return list(RULES)


RuleId = Annotated[str, BeforeValidator(lambda value: one_of(_rules())(value))]


class Waivers(Table):
    reason: Name
    id: Annotated[Name, AfterValidator(str.lower)] | None = None
    rule: RuleId | None = None
    elements: Names = ()

    @model_validator(mode="after")
    def _names_one_thing(self) -> "Waivers":
        if (self.id is None) == (self.rule is None) or (self.id and self.elements):
            raise BadValueError("a waiver has either the id of a finding, or a rule with any elements")
        if self.id in _rules():
            raise BadValueError("'{rule}' is a rule, not the id of a finding; write rule = \"{rule}\"", rule=self.id)
        return self


class ProjectFile(Table):
    code: Annotated[str, BeforeValidator(one_of(EDITIONS))] = DEFAULT_CODE
    alpha: Annotated[str, BeforeValidator(one_of(("linear", "step")))] = "linear"
    models: Names = ()
    vocabulary: Names = ()
    consumers: Annotated[tuple[Consumers, ...], BeforeValidator(listed)] = ()
    supply: Supply = Supply.model_construct()
    circulation: Circulation = Circulation.model_construct()
    fire: Fire = Fire.model_construct()
    pumps: Pumps = Pumps.model_construct()
    tanks: Tanks = Tanks.model_construct()
    least_cost: LeastCost = LeastCost.model_construct()
    sewer: Sewer = Sewer.model_construct()
    yard: Yard = Yard.model_construct()
    channels: Annotated[tuple[Channels, ...], BeforeValidator(listed)] = ()
    materials: Materials = Materials.model_construct()
    building: Measures = Measures.model_construct()
    rain: Rain = Rain.model_construct()
    site: Site = Site.model_construct()
    layout: Layout = Layout.model_construct()
    joining: Joining = Joining.model_construct()
    boundaries: Annotated[tuple[Boundaries, ...], BeforeValidator(listed)] = ()
    tables: dict[Name, Name] = Field(default_factory=dict)
    elements: dict[Name, Name] = Field(default_factory=dict)
    systems: dict[Name, Annotated[str, BeforeValidator(one_of(one.value for one in System))]] = Field(
        default_factory=dict
    )
    rooms: dict[Name, Annotated[str, BeforeValidator(one_of([*(one.value for one in RoomKind), "ignore"]))]] = Field(
        default_factory=dict
    )
    diameters: dict[Name, Name] = Field(default_factory=dict)
    waivers: Annotated[tuple[Waivers, ...], BeforeValidator(listed)] = ()
    severities: dict[RuleId, Annotated[Severity, BeforeValidator(one_of(Severity))]] = Field(default_factory=dict)
