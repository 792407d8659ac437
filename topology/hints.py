"""What the project file says about the graph."""

from dataclasses import dataclass
from enum import StrEnum


class BoundaryRole(StrEnum):
    SOURCE = "source"
    OUTFALL = "outfall"
    LOAD = "load"


@dataclass(frozen=True, slots=True, eq=False)
class Boundary:
    """An open end at which the model stops and the real network goes on."""

    element: str  # a GlobalId or a name
    role: BoundaryRole
    at_top: bool | None = None
    fixtures: int = 0
    flow_l_s: float = 0.0
    head_m: float | None = None  # on offer at a source, needed at a load


@dataclass(frozen=True, slots=True)
class Hints:
    origin: str = "the project"  # how an error refers to the project file
    tolerance_m: float = 0.03
    join: tuple[tuple[str, str], ...] = ()
    separate: tuple[tuple[str, str], ...] = ()
    boundaries: tuple[Boundary, ...] = ()
