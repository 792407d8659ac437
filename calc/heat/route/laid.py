"""What the design says of a pipe of the model."""

from dataclasses import dataclass

from ifcplumb.calc.heat.site import Laying


@dataclass(frozen=True, slots=True)
class LaidPipe:
    """`ground_m` is the ground's level at the main, for where the model has no terrain."""

    main: str
    dn: int
    outer_mm: float
    insulation_mm: float
    laying: Laying
    is_steam: bool
    ground_m: float
