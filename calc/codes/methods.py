"""The ways of calculating in which editions differ. `editions.csv` says which of each an edition takes."""

from dataclasses import dataclass
from enum import StrEnum


class DrainFlow(StrEnum):
    """Of a lying drain below the stacks."""

    SURGE = "surge"  # as in a stack
    KS = "ks"


class SlowSlope(StrEnum):
    """Of such a drain, when no slope would make it clean itself."""

    FIXED = "fixed"
    BY_BORE = "by-bore"


class StackMethod(StrEnum):
    BY_SIZE = "by-size"
    BY_MATERIAL = "by-material"


class StackCleanouts(StrEnum):
    """Where a stack needs one every few storeys."""

    TALL_DWELLINGS = "tall-dwellings"
    EVERYWHERE = "everywhere"


class VelocityMethod(StrEnum):
    FIXED = "fixed"
    BY_NOISE = "by-noise"


class CirculatedHeat(StrEnum):
    """Whose heat loss the circulation makes up."""

    SUPPLY = "supply"
    WHOLE_RING = "whole-ring"


class JetMethod(StrEnum):
    BY_VOLUME = "by-volume"
    BY_CLASS = "by-class"


class RainIntensity(StrEnum):
    BY_SLOPE = "by-slope"  # a flat roof takes the rain of 20 minutes
    SHORT = "short"  # every roof takes that of 5


@dataclass(frozen=True, slots=True)
class Methods:
    drain_flow: DrainFlow
    slow_slope: SlowSlope
    stacks: StackMethod
    stack_cleanouts: StackCleanouts
    velocity: VelocityMethod
    circulation: CirculatedHeat
    fire: JetMethod
    rain: RainIntensity
