"""Open rectangular channels (18.4), by Pavlovsky."""

import math
from itertools import count

from ifcplumb.calc.codes.limits import Limits
from ifcplumb.calc.drainage.gravity import pavlovsky_m_s
from ifcplumb.calc.drainage_design import Channel
from ifcplumb.calc.drainage_results import ChannelResult

_MODULE_M = 0.05
_LEAST_HEIGHT_M = 0.1
_DEEPEST_M = 20.0


def uniform_flow(flow_l_s: float, width_m: float, slope: float) -> tuple[float, float]:
    """The depth in m, and the velocity in m/s."""
    low, high = 0.0, _DEEPEST_M
    for _ in range(45):
        depth = (low + high) / 2
        carried = 1000 * width_m * depth * pavlovsky_m_s(width_m * depth / (width_m + 2 * depth), slope)
        low, high = (depth, high) if carried < flow_l_s else (low, depth)
    return high, flow_l_s / 1000 / (width_m * high)


def size_channel(channel: Channel, limits: Limits) -> ChannelResult:
    """What is not given is chosen: the narrowest width that serves, and the least slope that keeps it clean."""
    widths = (round(limits.channel_width_m + _MODULE_M * step, 2) for step in count())
    for width in [channel.width_m] if channel.width_m else widths:
        slope = channel.slope or _least_slope(channel, width, limits)
        depth, velocity = uniform_flow(channel.flow_l_s, width, slope)
        needed = math.ceil(round(depth / limits.channel_filling / _MODULE_M, 6)) * _MODULE_M
        height = channel.height_m or round(max(needed, _LEAST_HEIGHT_M), 2)
        is_wide = height <= limits.deep_channel_m or width >= limits.deep_channel_width_m
        if is_wide and depth <= min(limits.channel_filling * height, width):
            break
    return ChannelResult(channel.name, channel.flow_l_s, width, height, slope, depth, depth / height, velocity)


def _least_slope(channel: Channel, width_m: float, limits: Limits) -> float:
    slopes = (thousandths / 1000 for thousandths in range(1, round(1000 * limits.steepest_slope)))
    fast = (one for one in slopes if uniform_flow(channel.flow_l_s, width_m, one)[1] >= limits.drain_velocity_m_s)
    return next(fast, limits.steepest_slope)
