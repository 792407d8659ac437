"""The rows of the schedules of shafts and openings."""

from dataclasses import dataclass
from enum import StrEnum

from ifcplumb.topology.geometry import Point
from ifcplumb.topology.kinds import System


class Host(StrEnum):
    SLAB = "slab"
    ROOF = "roof"
    WALL = "wall"
    OUTER_WALL = "outer_wall"


@dataclass(frozen=True, slots=True)
class Shaft:
    """The clear size that a column's risers need. `width_mm` runs along the wall; `point` is its middle."""

    name: str
    systems: tuple[System, ...]
    width_mm: int
    depth_mm: int
    storeys: tuple[str, ...]
    space: str | None  # the model's own shaft, where it stands in one
    point: Point


@dataclass(frozen=True, slots=True)
class Opening:
    """A hole for proposed pipes. `height_mm` is, in a slab, its second side."""

    host: Host
    storey: str
    systems: tuple[System, ...]
    width_mm: int
    height_mm: int
    shaft: str | None
    point: Point
