"""What a stack's capacity depends on, and what a method says of it."""

from dataclasses import dataclass
from typing import Protocol

from ifcplumb.calc.catalogue.series import Size
from ifcplumb.calc.drainage_results import Venting

HEIGHT_SLACK_M = 0.05


@dataclass(frozen=True, slots=True, order=True)
class Inflow:
    """A branch, at an angle that the tables know."""

    dn: int
    angle_deg: float


@dataclass(frozen=True, slots=True)
class StackShape:
    venting: Venting
    working_height_m: float
    branches: tuple[Inflow, ...]


@dataclass(frozen=True, slots=True)
class Capacity:
    """None for a stack that is too small. `step` names it in `formulas.csv`, and `table` is where it is read."""

    l_s: float | None
    limiting: Inflow
    step: str
    table: str | None = None
    sources: int | None = None


class StackRating(Protocol):
    @property
    def angles_deg(self) -> list[float]: ...

    @property
    def largest_dn(self) -> int: ...

    @property
    def knows_air_valves(self) -> bool: ...

    def capacity(self, size: Size, shape: StackShape) -> Capacity: ...

    def vacuum_mm(self, size: Size, shape: StackShape, branch: Inflow, flow_l_s: float) -> float | None: ...
