"""Formulas written out a second time, for tests to expect values from."""

import math


def steel_loss(flow, bore, length, local=0.3):
    v, d = flow * 4000 / (math.pi * bore**2), bore / 1000
    factor = 0.00107 if v >= 1.2 else 0.000912 * (1 + 0.867 / v) ** 0.3
    return factor * v * v / d**1.3 * length * (1 + local)


def heat_w_m(outer_mm, insulation_mm, excess_c):
    """Through a layer of 0.05 W/(m °C) and a surface of 10 W/(m² °C), one resistance after the other."""
    inner, outer = outer_mm / 2000, outer_mm / 2000 + insulation_mm / 1000
    return excess_c / (math.log(outer / inner) / (2 * math.pi * 0.05) + 1 / (2 * math.pi * outer * 10))
