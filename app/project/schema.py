"""The keys of the project file. Each is optional, and an unknown one is an error."""

from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from ifcplumb.calc.catalogue.series import Use, all_series
from ifcplumb.calc.codes.edition import DEFAULT_CODE, EDITIONS
from ifcplumb.calc.design import Ground, HotWater, Severity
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
from ifcplumb.topology.errors import Text, nearest
from ifcplumb.topology.hints import BoundaryRole
from ifcplumb.topology.kinds import Material, RoomKind, System
from ifcplumb.topology.layout.options import Side


class UnknownKeyError(ValueError):
    def __init__(self, key: str, advice: Text) -> None:
        self.text = Text("unknown key. {advice}", advice=advice)
        super().__init__(str(self.text))
        self.key = key


class Table(BaseModel):
    model_config = ConfigDict(frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            raise BadValueError("expected a table of keys")
        folded: dict[str, Any] = {}
        for key, value in given.items():
            own = str(key).strip().casefold()
            if own in folded:
                raise BadValueError("the key '{key}' is given twice", key=own)
            if own not in cls.model_fields:
                raise UnknownKeyError(str(key), _belongs_elsewhere(own) or nearest(own, cls.model_fields))
            folded[own] = value
        return folded


def _belongs_elsewhere(key: str) -> Text | None:
    if key in ProjectFile.model_fields:
        return Text("It belongs at the top of the file, before any [table].")
    for table, field in ProjectFile.model_fields.items():
        if isinstance(field.default, Table) and key in type(field.default).model_fields:
            return Text("It belongs under [{table}].", table=table)
    return None


def _series(use: Use) -> BeforeValidator:
    return BeforeValidator(one_of(series.id for series in all_series().values() if series.use is use))


def _angle(value: object) -> object:
    if (degrees := number(value)) not in (45, 60, 90):
        raise BadValueError("table 8 has the angles 45, 60 and 90")
    return degrees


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
    velocity_m_s: Annotated[Number, Field(ge=0.1, le=3)] = 1.2
    heater_loss_m: NotNegative | None = None
    heat_loss_kw: NotNegative | None = None
    cold_water_c: Annotated[NotNegative, Field(lt=55)] | None = None
    open_heating: bool = False


class Sewer(Table):
    branch_angle_deg: Annotated[int, BeforeValidator(_angle)] | None = None


class Materials(Table):
    water: Annotated[str, _series(Use.WATER)] | None = None
    sewer: Annotated[str, _series(Use.SEWER)] | None = None
    pipes: dict[Name, Annotated[str, BeforeValidator(one_of(one.value for one in Material))]] = {}


class Measures(Table):
    volume_m3: Positive | None = None
    corridor_length_m: NotNegative | None = None
    roof_in_use: bool | None = None


class Rain(Table):
    q20_l_s_ha: Positive | None = None
    n: Positive | None = None


class Site(Table):
    frost_depth_m: Annotated[NotNegative, Field(le=10)] | None = None
    ground_m: Annotated[Number, Field(ge=-1e4, le=1e4)] | None = None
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
    sewer: Sewer = Sewer.model_construct()
    materials: Materials = Materials.model_construct()
    building: Measures = Measures.model_construct()
    rain: Rain = Rain.model_construct()
    site: Site = Site.model_construct()
    layout: Layout = Layout.model_construct()
    joining: Joining = Joining.model_construct()
    boundaries: Annotated[tuple[Boundaries, ...], BeforeValidator(listed)] = ()
    elements: dict[Name, Name] = {}
    systems: dict[Name, Annotated[str, BeforeValidator(one_of(one.value for one in System))]] = {}
    rooms: dict[Name, Annotated[str, BeforeValidator(one_of([*(one.value for one in RoomKind), "ignore"]))]] = {}
    diameters: dict[Name, Name] = {}
    waivers: Annotated[tuple[Waivers, ...], BeforeValidator(listed)] = ()
    severities: dict[RuleId, Annotated[Severity, BeforeValidator(one_of(Severity))]] = {}
