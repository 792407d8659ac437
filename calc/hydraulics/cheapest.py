"""The cheapest choice of sizes on a tree with a limit to the head lost on each way, by `scipy.optimize.milp`."""

import math
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from ifcplumb.calc.hydraulics.friction import Floats

_MARGIN_M = 1e-5  # more than the solver's own tolerance
_EXACT_UP_TO = 150  # choices; a larger tree stops within this gap
_GAP = 0.01


@dataclass(frozen=True, slots=True)
class Choice:
    """The sizes that some pipes may take, from the smallest up."""

    dns: tuple[int, ...]
    costs: tuple[float, ...]


@dataclass(slots=True)
class Link:
    """It loses `fixed_m`, and by each size of each of its choices so much more. `most_m` limits the loss to its end."""

    parent: int | None  # an earlier link
    fixed_m: float
    losses_m: dict[int, Floats]
    most_m: float


@dataclass(frozen=True, slots=True)
class Cheapest:
    """`status` is `optimal`, `time-limit`, `no-solution` (within the time) or `infeasible`."""

    status: str
    picks: tuple[int, ...] | None = None
    cost: float = math.inf
    gap: float | None = None
    shortfall_m: float | None = None


def cheapest_sizes(
    choices: Sequence[Choice], links: Sequence[Link], orders: Iterable[tuple[int, int]], time_limit_s: float
) -> Cheapest:
    """In each pair of `orders`, the first choice is of no smaller a DN than the second."""
    least: list[float] = []
    for link in links:
        before = 0.0 if link.parent is None else least[link.parent]
        least.append(before + link.fixed_m + sum(float(own.min()) for own in link.losses_m.values()))
    shortfall = max(lost - link.most_m for lost, link in zip(least, links, strict=True))
    if shortfall > 0:
        return Cheapest("infeasible", shortfall_m=shortfall)
    programme, deadline = _Programme(choices, links, orders), time.monotonic() + time_limit_s
    allowed_gap = _GAP if len(choices) > _EXACT_UP_TO else 0.0
    best, bound = None, 0.0
    if allowed_gap and (relaxed := programme.solved(deadline, 0.0, is_whole=False)).status == 0:
        # With sizes free to mix, nearly all come out whole. Choosing only among the others is quick, and near the best.
        bound, near = relaxed.fun, programme.solved(deadline, _GAP / 2, around=relaxed.x)
        best = None if near.x is None else near
    is_done = best is not None and best.fun - bound <= allowed_gap * best.fun
    if not is_done:
        whole = programme.solved(deadline, allowed_gap)
        is_done, bound = whole.status == 0, max(bound, whole.mip_dual_bound or 0.0)
        best = whole if whole.x is not None and (best is None or whole.fun < best.fun) else best
        if best is None:
            return Cheapest("no-solution" if whole.status == 1 else "infeasible")
    assert best
    picks = tuple(round(float(best.x[start:end].sum())) for start, end in pairwise(programme.first))
    cost = sum(choice.costs[pick] for choice, pick in zip(choices, picks, strict=True))
    return Cheapest(
        "optimal" if is_done else "time-limit", picks, cost, max(1 - float(bound) / cost, 0.0) if cost else 0.0
    )


class _Programme:
    """A column for each size but the smallest says "this size or larger". Then comes one for the loss to each link's
    end, and a fixed one, which brings the cost of the smallest sizes into the solver's gap."""

    def __init__(self, choices: Sequence[Choice], links: Sequence[Link], orders: Iterable[tuple[int, int]]) -> None:
        self.first = first = [0, *accumulate(len(choice.dns) - 1 for choice in choices)]
        count = first[-1]
        self._low = np.concatenate([np.zeros(count), np.full(len(links), -np.inf), [1]])
        self._high = np.concatenate([np.ones(count), [link.most_m - _MARGIN_M for link in links], [1]])
        base = sum(choice.costs[0] for choice in choices)
        self._costs = np.concatenate([*(np.diff(choice.costs) for choice in choices), np.zeros(len(links)), [base]])
        self._rows: list[tuple[list[int], list[float], float, float]] = []
        for start, end in pairwise(first):
            self._rows += [([one, one + 1], [1, -1], 0, np.inf) for one in range(start, end - 1)]
        for feeder, fed in sorted(orders):
            self._keep_order(choices[feeder], first[feeder], choices[fed], first[fed])
        for number, link in enumerate(links):
            columns = [count + one for one in (number, link.parent) if one is not None]
            factors = [1.0, -1.0][: len(columns)]
            for own, losses in link.losses_m.items():
                columns += range(first[own], first[own + 1])
                factors += (-np.diff(losses)).tolist()
            smallest = link.fixed_m + sum(float(losses[0]) for losses in link.losses_m.values())
            self._rows.append((columns, factors, smallest, smallest))

    def _keep_order(self, feeder: Choice, feeder_column: int, fed: Choice, fed_column: int) -> None:
        for size, dn in enumerate(fed.dns):
            match = next((one for one, own in enumerate(feeder.dns) if own >= dn), None)
            if match is None and size:
                self._high[fed_column + size - 1] = 0
            elif match and size:
                self._rows.append(([feeder_column + match - 1, fed_column + size - 1], [1, -1], 0, np.inf))
            elif match:
                self._low[feeder_column + match - 1] = 1

    def solved(self, deadline: float, gap: float, is_whole: bool = True, around: Floats | None = None) -> Any:
        from scipy.optimize import Bounds, LinearConstraint, milp
        from scipy.sparse import csr_array

        columns, factors, lows, highs = zip(*self._rows, strict=True)
        places = np.repeat(np.arange(len(columns)), [len(one) for one in columns]), np.concatenate(columns)
        matrix = csr_array((np.concatenate(factors), places), shape=(len(columns), len(self._costs)))
        low, high, count = self._low.copy(), self._high.copy(), self.first[-1]
        if around is not None:
            low[:count], high[:count] = np.floor(around[:count] + 1e-6), np.ceil(around[:count] - 1e-6)
        return milp(
            self._costs,
            integrality=((np.arange(len(low)) < count) & is_whole).astype(int),
            bounds=Bounds(low, high),
            constraints=LinearConstraint(matrix, np.array(lows), np.array(highs)),
            options={"time_limit": max(deadline - time.monotonic(), 0.0), "mip_rel_gap": gap},
        )
