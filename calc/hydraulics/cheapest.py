"""The cheapest choice of sizes on a tree with a limit to the head lost on each way, by `scipy.optimize.milp`."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ifcplumb.calc.hydraulics.friction import Floats

_MARGIN_M = 1e-5  # more than the solver's own tolerance
_EXACT_UP_TO = 150  # choices; a larger tree stops within this gap
_GAP = 2e-3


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
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import coo_array

    least: list[float] = []
    for link in links:
        before = 0.0 if link.parent is None else least[link.parent]
        least.append(before + link.fixed_m + sum(float(own.min()) for own in link.losses_m.values()))
    shortfall = max(lost - link.most_m for lost, link in zip(least, links, strict=True))
    if shortfall > 0:
        return Cheapest("infeasible", shortfall_m=shortfall)
    # A column for each size but the smallest says "this size or larger"; then one for the loss to each link's end.
    first = np.concatenate([[0], np.cumsum([len(choice.dns) - 1 for choice in choices])]).astype(int).tolist()
    count = first[-1]
    low, high = np.zeros(count + len(links)), np.ones(count + len(links))
    low[count:], high[count:] = -np.inf, [link.most_m - _MARGIN_M for link in links]
    rows: list[tuple[list[int], list[float], float, float]] = []
    for number in range(len(choices)):
        rows += [([one, one + 1], [1, -1], 0, np.inf) for one in range(first[number], first[number + 1] - 1)]
    for feeder, fed in sorted(orders):
        if len(choices[feeder].dns) == len(choices[fed].dns) == 1:
            continue
        for size, dn in enumerate(choices[fed].dns):
            match = next((one for one, own in enumerate(choices[feeder].dns) if own >= dn), None)
            if match is None and size:
                high[first[fed] + size - 1] = 0
            elif match and size:
                rows.append(([first[feeder] + match - 1, first[fed] + size - 1], [1, -1], 0, np.inf))
            elif match:
                low[first[feeder] + match - 1] = 1
    for number, link in enumerate(links):
        columns, factors = (
            ([count + number], [1.0]) if link.parent is None else ([count + number, count + link.parent], [1.0, -1.0])
        )
        for own, losses in link.losses_m.items():
            columns += range(first[own], first[own + 1])
            factors += (-np.diff(losses)).tolist()
        smallest = link.fixed_m + sum(float(losses[0]) for losses in link.losses_m.values())
        rows.append((columns, factors, smallest, smallest))
    places = np.repeat(np.arange(len(rows)), [len(row[0]) for row in rows]), np.concatenate([row[0] for row in rows])
    matrix = coo_array((np.concatenate([row[1] for row in rows]), places), shape=(len(rows), len(low) + 1))
    base = sum(choice.costs[0] for choice in choices)
    # The last column is fixed, and brings the cost of the smallest sizes into the solver's gap.
    found = milp(
        np.concatenate([*(np.diff(choice.costs) for choice in choices), np.zeros(len(links)), [base]]),
        integrality=np.arange(len(low) + 1) < count,
        bounds=Bounds(np.append(low, 1), np.append(high, 1)),
        constraints=LinearConstraint(matrix.tocsr(), [row[2] for row in rows], [row[3] for row in rows]),
        options={"time_limit": time_limit_s, "mip_rel_gap": _GAP if len(choices) > _EXACT_UP_TO else 0.0},
    )
    if found.x is None:
        return Cheapest("no-solution" if found.status == 1 else "infeasible")
    picks = tuple(round(float(found.x[first[one] : first[one + 1]].sum())) for one in range(len(choices)))
    cost = sum(choice.costs[pick] for choice, pick in zip(choices, picks, strict=True))
    return Cheapest("optimal" if found.status == 0 else "time-limit", picks, cost, float(found.mip_gap or 0.0))
