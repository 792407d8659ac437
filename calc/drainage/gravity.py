"""Uniform flow in a part-full round pipe."""

import math
from dataclasses import dataclass
from functools import lru_cache

ROUGHNESS = 0.014
_FULLEST = 0.938  # the filling at which a round pipe carries most


@dataclass(frozen=True, slots=True)
class OpenFlow:
    filling: float
    velocity_m_s: float

    @property
    def cleansing(self) -> float:
        """The left side of formula (33), 18.2: V sqrt(H/d)."""
        return self.velocity_m_s * math.sqrt(self.filling)


def flow_and_velocity(bore_mm: float, slope: float, filling: float) -> tuple[float, float]:
    """The flow in l/s and the velocity in m/s, by Pavlovsky.

    v = C sqrt(R i), C = R^y / n, y = 2.5 sqrt(n) - 0.13 - 0.75 sqrt(R) (sqrt(n) - 0.1); R in m.

    >>> [round(value, 2) for value in flow_and_velocity(50, 0.03, 0.25)]
    [0.18, 0.47]
    """
    d = bore_mm / 1000
    angle = 2 * math.acos(1 - 2 * filling)
    area = d * d / 8 * (angle - math.sin(angle))
    radius = area / (angle * d / 2)
    root_n = math.sqrt(ROUGHNESS)
    exponent = 2.5 * root_n - 0.13 - 0.75 * math.sqrt(radius) * (root_n - 0.1)
    velocity = math.pow(radius, exponent) / ROUGHNESS * math.sqrt(radius * slope)
    return velocity * area * 1000, velocity


def full_flow_l_s(bore_mm: float, slope: float) -> float:
    """The most that the pipe carries by gravity."""
    return flow_and_velocity(bore_mm, slope, _FULLEST)[0]


@lru_cache(maxsize=8192)
def open_flow(flow_l_s: float, bore_mm: float, slope: float) -> OpenFlow | None:
    """The filling and velocity at a flow; None if the pipe cannot carry it by gravity."""
    if slope <= 0 or flow_l_s <= 0 or full_flow_l_s(bore_mm, slope) < flow_l_s:
        return None
    low, high = 1e-4, _FULLEST
    for _ in range(30):
        middle = (low + high) / 2
        if flow_and_velocity(bore_mm, slope, middle)[0] < flow_l_s:
            low = middle
        else:
            high = middle
    return OpenFlow(high, flow_and_velocity(bore_mm, slope, high)[1])
