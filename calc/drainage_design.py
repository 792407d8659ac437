"""What the engineer states about stacks, the yard sewer, lift stations and channels. None is to be estimated."""

from dataclasses import dataclass

from ifcplumb.topology.layout.options import Side
from ifcplumb.topology.yard.plan import StatedManhole


@dataclass(frozen=True, slots=True)
class YardDesign:
    propose: bool = True
    by_water_level: bool = False
    street_side: Side | None = None
    red_line_m: float | None = None
    street_m: float | None = None
    street_depth_m: float | None = None
    street_invert_m: float | None = None
    street_dn: int | None = None
    main_depth_m: float | None = None
    manholes: tuple[StatedManhole, ...] = ()


@dataclass(frozen=True, slots=True)
class StackDesign:
    trap_seal_mm: float | None = None
    air_valve_mm2: float | None = None
    socketless: bool = False


@dataclass(frozen=True, slots=True)
class Channel:
    name: str
    flow_l_s: float
    width_m: float | None = None
    height_m: float | None = None
    slope: float | None = None
