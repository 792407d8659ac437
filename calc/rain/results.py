"""The `rain` of the results."""

from dataclasses import dataclass, field
from enum import StrEnum

from ifcplumb.calc.supply_results import UNPUBLISHED, ElementRef
from ifcplumb.topology.geometry import Point
from ifcplumb.topology.kinds import RoofBasis

Rings = tuple[tuple[tuple[float, float], ...], ...]


class RoofDrainage(StrEnum):
    DRAINS = "drains"
    LOWER_ROOF = "lower_roof"
    GUTTERS = "gutters"
    NONE = "none"


@dataclass(frozen=True, slots=True)
class RoofResult:
    """One level of roof. `guids` are of the elements that it was measured from."""

    number: int
    basis: RoofBasis
    level_m: float | None
    drainage: RoofDrainage
    guids: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Catchment:
    """The part of one roof that one drain takes. `area_m2` is F, with the walls' share; `pitched_m2` is its part on
    slopes too steep for formula (34)."""

    roof: int
    drain: str | None
    roof_area_m2: float
    wall_area_m2: float
    area_m2: float
    pitched_m2: float
    flow_l_s: float | None
    rings: Rings = field(default=(), compare=False, repr=False, metadata=UNPUBLISHED)


@dataclass(frozen=True, slots=True)
class RoofDrainResult:
    """`guid` is a pipe's where only its open top is drawn. `dn` is the required size of the pipe under it."""

    name: str
    guid: str
    point: Point | None
    area_m2: float | None
    flow_l_s: float | None
    rated_l_s: float | None
    dn: int | None
    riser: str | None
    proposed: bool
    ref: ElementRef = field(compare=False, repr=False, metadata=UNPUBLISHED)


@dataclass(frozen=True, slots=True)
class Rain:
    """Of all the roofs, however they are drained. `area_m2` is F, with the walls' share. Null is not known."""

    area_m2: float | None = None
    flow_l_s: float | None = None
    roof_area_m2: float | None = None
    wall_area_m2: float | None = None
    pitched_m2: float | None = None
    q20_l_s_ha: float | None = None
    n: float | None = None
    q5_l_s_ha: float | None = None
    roofs: tuple[RoofResult, ...] = ()
    catchments: tuple[Catchment, ...] = ()
    drains: tuple[RoofDrainResult, ...] = ()
