"""What the project file says about rain."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class RainDesign:
    q20_l_s_ha: float | None = None
    n: float | None = None
    roof_area_m2: float | None = None
    wall_area_m2: float | None = None
    slope: float | None = None
    drain_l_s: float | None = None
    open_outlet: bool = False
