"""The slope that a drain has, and the one that it needs (18.2)."""

import math
from bisect import bisect_left
from functools import lru_cache

from ifcplumb.calc.catalogue.series import Size
from ifcplumb.calc.codes.edition import Edition, at_size
from ifcplumb.calc.codes.methods import SlowSlope
from ifcplumb.calc.drainage.gravity import OpenFlow, open_flow
from ifcplumb.topology.geometry import legs
from ifcplumb.topology.tree import Run

MOST_FILLING = 0.8  # for choosing a size; 18.4 sets it for channels, and the code gives none for pipes
SLOPE_TOLERANCE = 0.02
_DROP_SLOPE = 0.5  # anything steeper is a drop, in which the flow is not uniform
_LEAST_RUN_M = 0.1  # on less than this, rounding in the model hides the slope


def drawn_slope(run: Run) -> float | None:
    """The least slope of a run's lying legs, negative where one rises with the flow; None if it has no such leg."""
    slopes = []
    for _, low, high in legs(run.path):
        horizontal, fall = math.dist(low[:2], high[:2]), high[2] - low[2]
        if horizontal >= _LEAST_RUN_M and abs(fall) <= _DROP_SLOPE * horizontal:
            slopes.append(round(fall / horizontal, 5))
    return min(slopes, default=None)


def is_drop(run: Run) -> bool:
    return bool(run.length_m) and abs(run.rise_m) > _DROP_SLOPE / math.hypot(1, _DROP_SLOPE) * (run.length_m or 0.0)


def fixed_slope(edition: Edition, size: Size) -> float:
    return at_size(edition.fixed_slopes, size.dn)


def slow_slope(edition: Edition, size: Size) -> float:
    """Of a main or an outlet whose flow is too small for formula (33). 1 / d is rounded up to a thousandth."""
    if edition.methods.slow_slope is SlowSlope.BY_BORE:
        return math.ceil(round(1000 / size.bore_mm, 6)) / 1000
    return fixed_slope(edition, size)


def cleansing_limit(edition: Edition, size: Size) -> float:
    is_plastic = size.series.is_smooth
    return edition.limits.cleansing_plastic if is_plastic else edition.limits.cleansing_other


def is_fast_enough(edition: Edition, size: Size, state: OpenFlow) -> bool:
    return state.velocity_m_s >= edition.limits.drain_velocity_m_s and state.cleansing >= cleansing_limit(edition, size)


@lru_cache(maxsize=4096)
def cleansing_slope(edition: Edition, size: Size, flow_l_s: float) -> float | None:
    """The least slope, in thousandths, that meets formula (33) with its velocity and filling; None if none does."""

    def is_enough(thousandths: int) -> bool:
        state = open_flow(flow_l_s, size, thousandths / 1000)
        return state is not None and state.filling <= MOST_FILLING and is_fast_enough(edition, size, state)

    steepest = round(edition.limits.steepest_slope * 1000)
    least = bisect_left(range(steepest + 1), True, key=is_enough)
    state = open_flow(flow_l_s, size, least / 1000) if least <= steepest else None
    return least / 1000 if state and state.filling >= edition.limits.drain_filling else None
