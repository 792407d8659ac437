"""Uniform flow in a part-full round pipe."""

import math
from dataclasses import dataclass
from functools import lru_cache

from ifcplumb.calc.catalogue.series import Size
from ifcplumb.calc.hydraulics.constants import GRAVITY

_CAST_IRON_N = 0.014
_PLASTIC_ROUGHNESS_MM = 0.014  # of PP and PE; PVC is smoother still
_VISCOSITY_M2_S = 1.31e-6  # of water at 10 °C
_LEAST_REYNOLDS = 4000.0  # the formula is for turbulent flow
_FULLEST = 0.938  # the filling at which a round pipe carries most


@dataclass(frozen=True, slots=True)
class OpenFlow:
    filling: float
    velocity_m_s: float

    @property
    def cleansing(self) -> float:
        """The left side of formula (33), 18.2: V sqrt(H/d)."""
        return self.velocity_m_s * math.sqrt(self.filling)


def flow_and_velocity(bore_mm: float, slope: float, filling: float, is_plastic: bool = False) -> tuple[float, float]:
    """The flow in l/s and the velocity in m/s.

    >>> [round(value, 2) for value in flow_and_velocity(50, 0.03, 0.25)]
    [0.18, 0.47]
    """
    d = bore_mm / 1000
    angle = 2 * math.acos(1 - 2 * filling)
    area = d * d / 8 * (angle - math.sin(angle))
    radius = area / (angle * d / 2)
    velocity = _in_plastic(d, radius, slope) if is_plastic else pavlovsky_m_s(radius, slope)
    return velocity * area * 1000, velocity


def pavlovsky_m_s(radius_m: float, slope: float) -> float:
    """v = C sqrt(R i), C = R^y / n, y = 2.5 sqrt(n) - 0.13 - 0.75 sqrt(R) (sqrt(n) - 0.1)."""
    root_n = math.sqrt(_CAST_IRON_N)
    exponent = 2.5 * root_n - 0.13 - 0.75 * math.sqrt(radius_m) * (root_n - 0.1)
    return math.pow(radius_m, exponent) / _CAST_IRON_N * math.sqrt(radius_m * slope)


def _in_plastic(bore_m: float, radius_m: float, slope: float) -> float:
    """SP 399.1325800.2018, appendix B: v = V (R / R_full)^((1 + a) / b)."""
    full, exponent = _full_plastic(bore_m, slope)
    return full * math.pow(radius_m / (bore_m / 4), exponent)


@lru_cache(maxsize=1024)
def _full_plastic(bore_m: float, slope: float) -> tuple[float, float]:
    """The velocity V of the full pipe, from i = lambda V^b / (2 g d), and the exponent for a part-full one.

    lambda = 0.2 (k / d)^a; a = 0.3124 k^0.0516, with k in mm; b = 3 - lg(500 d / k) / lg Re, and at most 2.
    """
    relative = _PLASTIC_ROUGHNESS_MM / 1000 / bore_m
    a = 0.3124 * math.pow(_PLASTIC_ROUGHNESS_MM, 0.0516)
    friction, velocity, b = 0.2 * math.pow(relative, a), 1.0, 2.0
    for _ in range(20):
        reynolds = max(velocity * bore_m / _VISCOSITY_M2_S, _LEAST_REYNOLDS)
        b = min(2.0, 3 - math.log10(500 / relative) / math.log10(reynolds))
        velocity = math.pow(2 * GRAVITY * bore_m * slope / friction, 1 / b)
    return velocity, (1 + a) / b


def full_flow_l_s(size: Size, slope: float) -> float:
    """The most that the pipe carries by gravity."""
    return flow_and_velocity(size.bore_mm, slope, _FULLEST, size.series.is_smooth)[0]


@lru_cache(maxsize=8192)
def open_flow(flow_l_s: float, size: Size, slope: float) -> OpenFlow | None:
    """The filling and velocity at a flow; None if the pipe cannot carry it by gravity."""
    if slope <= 0 or flow_l_s <= 0 or full_flow_l_s(size, slope) < flow_l_s:
        return None
    low, high = 1e-4, _FULLEST
    for _ in range(30):
        middle = (low + high) / 2
        if flow_and_velocity(size.bore_mm, slope, middle, size.series.is_smooth)[0] < flow_l_s:
            low = middle
        else:
            high = middle
    return OpenFlow(high, flow_and_velocity(size.bore_mm, slope, high, size.series.is_smooth)[1])
