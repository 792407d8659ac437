"""What takes up a surplus of head: an orifice, or a balancing valve."""

import math

from ifcplumb.calc.hydraulics.constants import GRAVITY

METRES_A_BAR = 10.197
_CONTRACTION = 0.61


def orifice_mm(flow_l_s: float, surplus_m: float, pipe_mm: float) -> float:
    """Formula (17), 8.6: d = 20 sqrt(q / (0.0316 sqrt(H) + 350 q / D²)).

    The code prints H in metres; the formula agrees with the orifice equation only with H in mm of water.

    >>> round(orifice_mm(0.2, 5, 25), 1)
    5.8
    """
    return 20 * math.sqrt(flow_l_s / (0.0316 * math.sqrt(1000 * surplus_m) + 350 * flow_l_s / pipe_mm**2))


def sharp_orifice_mm(flow_l_s: float, surplus_m: float, pipe_mm: float) -> float:
    """The jet contracts to 0.61 of the hole, and loses (v_jet - v)² / 2g as it spreads again.

    Formula (17) gives a hole 9 % narrower, which would take up to 1.5 times the surplus from a fire valve.

    >>> round(sharp_orifice_mm(2.6, 20, 50), 1)
    16.0
    """
    flow = flow_l_s / 1000
    jet_m_s = flow / (math.pi * (pipe_mm / 2000) ** 2) + math.sqrt(2 * GRAVITY * surplus_m)
    return min(2000 * math.sqrt(flow / (_CONTRACTION * jet_m_s * math.pi)), pipe_mm)


def kv_m3_h(flow_l_s: float, surplus_m: float) -> float:
    """The flow at which a valve that takes up this surplus would lose one bar.

    >>> round(kv_m3_h(1 / 3.6, METRES_A_BAR / 4), 6)
    2.0
    """
    return 3.6 * flow_l_s / math.sqrt(surplus_m / METRES_A_BAR)
