"""Velocity and friction in a full pipe."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def velocity_m_s(flow_l_s: float, bore_mm: float) -> float:
    """v = q / (pi d² / 4).

    >>> round(velocity_m_s(0.2, 14.7), 2)
    1.18
    """
    return flow_l_s * 1000 / (math.pi * bore_mm**2 / 4)


@lru_cache(maxsize=4096)
def gradient(flow_l_s: float, bore_mm: float, is_smooth: bool) -> float:
    """The head lost to friction, in m per m, by Shevelev (v in m/s, d in m).

    Plastic: i = 0.000685 v^1.774 / d^1.226.
    Used steel: i = 0.00107 v² / d^1.3 from 1.2 m/s, and 0.000912 v² / d^1.3 (1 + 0.867 / v)^0.3 below it.

    >>> round(1000 * gradient(0.2, 14.7, is_smooth=False), 1)
    360.5
    """
    v, d = velocity_m_s(flow_l_s, bore_mm), bore_mm / 1000
    if v <= 0:
        return 0.0
    if is_smooth:
        return 0.000685 * math.pow(v, 1.774) / math.pow(d, 1.226)
    factor = 0.00107 if v >= 1.2 else 0.000912 * math.pow(1 + 0.867 / v, 0.3)
    return factor * v**2 / math.pow(d, 1.3)


def gradients(flows_l_s: Floats, bores_mm: Floats, is_smooth: NDArray[np.bool_]) -> tuple[Floats, Floats]:
    """`gradient` for many pipes, signed as their flows are, and its derivative by the flow."""
    per_l_s = 4000 / (np.pi * bores_mm**2)
    v, d = np.maximum(np.abs(flows_l_s) * per_l_s, 1e-12), bores_mm / 1000
    is_slow = v < 1.2
    steel = np.where(is_slow, 0.000912 * (1 + 0.867 / v) ** 0.3, 0.00107) * v**2 / d**1.3
    i = np.where(is_smooth, 0.000685 * v**1.774 / d**1.226, steel)
    power = np.where(is_smooth, 1.774, 2 - is_slow * 0.3 * 0.867 / (v + 0.867))
    return np.sign(flows_l_s) * i, power * i * per_l_s / v
