"""The hours at which the pumps of station II run, and the water that a tank must hold between two schedules."""

from collections.abc import Sequence

import numpy as np

from ifcplumb.calc.hydraulics.friction import Floats
from ifcplumb.calc.town.design import HOURS


def stored_m3(inflows: Sequence[float] | Floats, outflows: Sequence[float] | Floats) -> Floats:
    """At each hour's end, in a tank that just runs empty once a day. The most of it is the regulating volume.

    >>> stored_m3([2, 2, 2], [3, 0, 3]).tolist()
    [0.0, 2.0, 1.0]
    """
    balance = np.cumsum(np.subtract(inflows, outflows, dtype=float))
    return np.asarray(balance - balance.min())


def best_schedule(hourly_m3: Sequence[float], steps: int | None) -> tuple[int, ...]:
    """How many like pumps run in each hour: one all day, and up to two more starts, each for one stretch of hours.

    Every such schedule is tried. Of those that need the smallest tank, that with the fewest pumps and starts is taken.
    """
    hours, drawn = np.arange(HOURS), np.cumsum(hourly_m3) / sum(hourly_m3)
    stretches = [(hours - start) % HOURS < length for length in range(1, HOURS) for start in range(HOURS)]
    windows = np.array([np.zeros(HOURS), *stretches], dtype=np.int8)
    first, second = np.triu_indices(len(windows))
    running = 1 + windows[first] + windows[second]
    if steps:
        running = running[running.max(axis=1) == steps]
    delivered = running.cumsum(axis=1, dtype=float)
    tanks = np.ptp(delivered / delivered[:, -1:] - drawn, axis=1)
    best = running[tanks <= tanks.min() + 1e-9]
    return tuple(min(best.tolist(), key=lambda row: (max(row), np.abs(np.diff([*row, row[0]])).sum())))
