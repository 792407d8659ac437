"""What the project file says about a proposed layout."""

from dataclasses import dataclass
from enum import StrEnum

USUAL_FROST_DEPTH_M = 1.5


class Side(StrEnum):
    """North is the model's y axis."""

    NORTH = "north"
    SOUTH = "south"
    EAST = "east"
    WEST = "west"

    @property
    def vector(self) -> tuple[float, float]:
        return {"north": (0.0, 1.0), "south": (0.0, -1.0), "east": (1.0, 0.0), "west": (-1.0, 0.0)}[self.value]


@dataclass(frozen=True, slots=True)
class LayoutOptions:
    propose: bool = True
    inlet_side: Side | None = None
    sewer_side: Side | None = None
    risers: tuple[tuple[float, float], ...] = ()  # the axes of stacks, in the model's metres
    frost_depth_m: float | None = None
    ground_m: float | None = None
