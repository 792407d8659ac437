"""The vacuum in a stack, by formulas (34) to (39) of SP 30.13330.2020. They are second-hand, from one source.

Flows are in l/s, bores in mm, and the vacuum in mm of water. A working height over 90 bores counts as 90 (19.5).
"""

import math
from dataclasses import dataclass

_LONGEST_BORES = 90
_MOST_L_S = 1000.0


@dataclass(frozen=True, slots=True)
class StackGeometry:
    bore_mm: float
    branch_mm: float
    angle_deg: float
    height_m: float

    @property
    def turn(self) -> float:
        return 1 + math.cos(math.radians(self.angle_deg))

    @property
    def shortness(self) -> float:
        return max(_LONGEST_BORES * self.bore_mm / 1000 / self.height_m, 1.0)

    @property
    def widening(self) -> float:
        return self.bore_mm / self.branch_mm


def _open_l_s(stack: StackGeometry, vacuum_mm: float) -> float:
    shape = math.pow(stack.shortness, 0.298) * math.pow(stack.widening, 0.423)
    return math.pow(vacuum_mm, 0.596) * stack.turn * stack.bore_mm**2 / 1000 * shape


def vented_flow_l_s(stack: StackGeometry, vacuum_mm: float) -> float:
    """Formula (34): q = 0.0297 dp^0.596 (1 + cos a) D² (90 D / L)^0.298 (D / d)^0.423.

    >>> round(vented_flow_l_s(StackGeometry(104.6, 104.6, 87.5, 30), 45), 2)
    3.28
    """
    return 0.0297 * _open_l_s(stack, vacuum_mm)


def vented_vacuum_mm(stack: StackGeometry, flow_l_s: float) -> float:
    """Formula (35): dp = 366 [q / ((1 + cos a) D²)]^1.677 / [(D / d)^0.71 (90 D / L)^0.5]."""
    load = 1000 * flow_l_s / (stack.turn * stack.bore_mm**2)
    return 366 * math.pow(load, 1.677) / (math.pow(stack.widening, 0.71) * math.sqrt(stack.shortness))


def unvented_vacuum_mm(stack: StackGeometry, flow_l_s: float) -> float:
    """Formulas (36) to (38): dp = 0.31 V^4.3, where V is that of the water and of the air that it draws along."""
    flow, bore = flow_l_s / 1000, stack.bore_mm / 1000
    air = 13.8 * math.pow(flow, 0.333) * math.pow(bore, 1.75) * math.pow(stack.widening, 0.12)
    air /= math.pow(stack.turn, 0.177) * math.sqrt(stack.shortness)
    return 0.31 * math.pow((air + flow) / (math.pi * bore**2 / 4), 4.3)


def unvented_flow_l_s(stack: StackGeometry, vacuum_mm: float) -> float:
    low, high = 0.0, _MOST_L_S
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (middle, high) if unvented_vacuum_mm(stack, middle) <= vacuum_mm else (low, middle)
    return low


def air_valve_flow_l_s(stack: StackGeometry, vacuum_mm: float, valve_mm2: float) -> float:
    """Formula (39): as (34) with 0.034, over (D / dv)^0.596, where dv is the bore of the valve's free area."""
    return 0.034 * _open_l_s(stack, vacuum_mm) / math.pow(stack.bore_mm / math.sqrt(valve_mm2 / 0.785), 0.596)


def air_valve_vacuum_mm(stack: StackGeometry, flow_l_s: float, valve_mm2: float) -> float:
    return math.pow(flow_l_s / air_valve_flow_l_s(stack, 1.0, valve_mm2), 1 / 0.596)
