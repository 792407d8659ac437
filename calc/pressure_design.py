"""What the engineer states about circulation, fire water, pumps, tanks and cost. None is to be estimated."""

from dataclasses import dataclass
from enum import StrEnum


class Scheme(StrEnum):
    """Of the risers' resistances (8.2)."""

    VARIABLE = "variable"
    EQUAL = "equal"


@dataclass(frozen=True, slots=True)
class CirculationDesign:
    scheme: Scheme = Scheme.VARIABLE
    supply_c: float | None = None
    drop_c: float | None = None
    insulation_mm: float | None = None
    conductivity_w_m_c: float | None = None
    surface_w_m2_c: float = 10.0
    room_c: float = 20.0
    basement_c: float = 5.0
    attic_c: float = 10.0
    towel_rail_w: float = 100.0
    scale_mm: float = 0.0


class BuildingUse(StrEnum):
    """The rows of the tables of jets. One that an edition has no rows for is public there."""

    DWELLING = "dwelling"
    OFFICE = "office"
    PUBLIC = "public"
    WORKS_OFFICE = "works-office"
    AUDITORIUM = "auditorium"
    HOSTEL = "hostel"
    HOSPITAL = "hospital"
    SHOP = "shop"
    SPORTS = "sports"
    INDUSTRIAL = "industrial"
    EXEMPT = "exempt"


@dataclass(frozen=True, slots=True)
class FireDesign:
    use: BuildingUse | None = None
    jets: int | None = None
    jet_l_s: float | None = None
    compact_jet_m: float | None = None
    hose_m: int = 20
    resistance: str | None = None
    category: str | None = None
    structural_class: str | None = None
    seats: int | None = None
    crowded_hall: bool = False
    velocity_m_s: float = 2.0  # in the pipes that serve fire valves alone


@dataclass(frozen=True, slots=True)
class Measures:
    storeys: int | None = None
    height_m: float | None = None
    volume_m3: float | None = None
    area_m2: float | None = None
    corridor_length_m: float | None = None


@dataclass(frozen=True, slots=True)
class Curve:
    """One pump at full speed, by rising flow. Efficiency (a share) and NPSH are given at every flow or at none."""

    model: str
    flows_m3_h: tuple[float, ...]
    heads_m: tuple[float, ...]
    efficiencies: tuple[float, ...] = ()
    npsh_m: tuple[float, ...] = ()


@dataclass(frozen=True, slots=True)
class PumpDesign:
    curves: tuple[Curve, ...] | None = None  # with none, the example series
    duty: int | None = None
    standby: int | None = None
    efficiency: float = 0.6  # of a pump whose curve has none


class TankKind(StrEnum):
    OPEN = "open"
    PNEUMATIC = "pneumatic"
    HOT = "hot"
    BREAK = "break"


@dataclass(frozen=True, slots=True)
class TankDesign:
    propose: tuple[TankKind, ...] = ()
    inflow_m3_h: float | None = None
    starts_per_hour: float | None = None
    heater_kw: float | None = None
    part_time: bool = False  # filled evenly through a part of the day, formula (25)
    fire_reserve: bool = True


@dataclass(frozen=True, slots=True)
class Price:
    """Of a metre. With no series it is for any; it names its size by DN, by outer diameter, or by both."""

    series: str | None
    dn: float | None
    outer_mm: float | None
    price: float


@dataclass(frozen=True, slots=True)
class CostDesign:
    enabled: bool = False
    prices: tuple[Price, ...] = ()  # with none, the pipes' mass is their price
    velocity_m_s: float | None = None
    time_limit_s: float = 8.0
