"""Pumps on a system's curve: in parallel, at full speed and slowed down. A curve is never read beyond its ends."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from ifcplumb.calc.hydraulics.constants import GRAVITY
from ifcplumb.calc.pressure_design import Curve
from ifcplumb.calc.supply_results import CurvePoint, PumpChoice
from ifcplumb.calc.tables import read_table

_SLOWEST = (0.8, 0.5)  # a pump that must be slowed more than the first is too large, and a last resort
_NEARLY_AS_GOOD = 1.05  # in power: fewer pumps, and then a smaller one, are worth this much


@dataclass(frozen=True, slots=True)
class Duty:
    flow_l_s: float
    head_m: float
    static_m: float

    def system_head_m(self, flow_l_s: float) -> float:
        """H = H_static + S q²."""
        return self.static_m + (self.head_m - self.static_m) * (flow_l_s / self.flow_l_s) ** 2


def power_kw(flow_l_s: float, head_m: float, efficiency: float) -> float:
    """At the shaft: rho g q H / eta.

    >>> round(power_kw(10, 50, 0.7), 2)
    7.01
    """
    return GRAVITY * flow_l_s * head_m / (1000 * efficiency)


@cache
def example_curves() -> tuple[Curve, ...]:
    points: dict[str, list[tuple[float, ...]]] = {}
    for row in read_table("ifcplumb.calc.pumps", "example_series.csv"):
        model = row.pop("model")
        points.setdefault(model, []).append(tuple(map(float, row.values())))
    return tuple(Curve(model, *zip(*own, strict=True)) for model, own in points.items())


def _read(curve: Curve, values: Sequence[float], flow_l_s: float) -> float:
    return float(np.interp(flow_l_s * 3.6, curve.flows_m3_h, values))


def _crossing(surplus: Callable[[float], float], low: float, high: float) -> float | None:
    """Where a surplus that falls with the flow comes to nothing."""
    if low > high or surplus(low) < 0 or surplus(high) > 0:
        return None
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if surplus(middle) >= 0 else (low, middle)
    return low


def run(curve: Curve, count: int, duty: Duty, is_example: bool = False) -> PumpChoice:
    """By the laws of affinity, a pump at the speed s gives s² H(q / s) at the efficiency that it has at q / s."""
    each, (least, most) = duty.flow_l_s / count, (curve.flows_m3_h[i] / 3.6 for i in (0, -1))

    def head_m(flow_l_s: float) -> float:
        return _read(curve, curve.heads_m, flow_l_s)

    settled = _crossing(lambda flow: head_m(flow) - duty.system_head_m(flow * count), least, most)
    like = _crossing(lambda flow: head_m(flow) - duty.head_m * (flow / each) ** 2, max(least, each), most)
    speed = each / like if like else None
    return PumpChoice(
        model=curve.model,
        is_example=is_example,
        count=count,
        operating=None if settled is None else CurvePoint(settled * count, head_m(settled)),
        speed=speed,
        efficiency=_read(curve, curve.efficiencies, like) if like and curve.efficiencies else None,
        npsh_required_m=_read(curve, curve.npsh_m, max(like, settled or 0.0)) if like and curve.npsh_m else None,
        shortfall_m=max(duty.head_m - (head_m(each) if each <= most else 0.0), 0.0),
        curve=tuple(CurvePoint(flow / 3.6, head) for flow, head in zip(curve.flows_m3_h, curve.heads_m, strict=True)),
    )


def choose(
    curves: Iterable[Curve], counts: Sequence[int], duty: Duty, efficiency: float, is_example: bool
) -> PumpChoice | None:
    """The one that takes the least power at the duty. If none can give it, the one that comes nearest."""
    pairs = [(curve, count) for curve in curves for count in counts]
    able = [
        run(curve, count, duty, is_example)
        for curve, count in pairs
        if (each := duty.flow_l_s / count) * 3.6 <= curve.flows_m3_h[-1]
        and _read(curve, curve.heads_m, each) >= duty.head_m
    ]
    for slowest in _SLOWEST:
        fitting = [one for one in able if one.speed and one.speed >= slowest and one.efficiency != 0]
        if not fitting:
            continue
        best = max(one.efficiency or efficiency for one in fitting)
        good = [one for one in fitting if (one.efficiency or efficiency) * _NEARLY_AS_GOOD >= best]
        return min(good, key=lambda one: (one.count, -(one.speed or 0.0)))
    if able:
        return min(able, key=lambda one: (one.count, one.curve[0].head_m * one.curve[-1].flow_l_s))
    tried = (run(curve, count, duty, is_example) for curve, count in pairs)
    return min(tried, key=lambda one: (one.shortfall_m, -one.count * one.curve[-1].flow_l_s), default=None)
