"""Flows and heads of a looped network, by Newton's method on both at once (Todini and Pilati's gradient method)."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ifcplumb.calc.hydraulics.friction import Floats

Indices = NDArray[np.intp]
# From the links' flows: the head that each loses, signed as its flow is, and the derivative of that.
LossLaw = Callable[[Floats], tuple[Floats, Floats]]

_MOST_DENSE = 80  # nodes; below this a dense solve is quicker than loading scipy
_MOST_ITERATIONS = 60
_RESIDUAL_M = 1e-7
_FLATTEST = 1e-5  # of a loss against its flow: a valve, or a pipe with no flow, would make the system singular


@dataclass(frozen=True, slots=True)
class Solution:
    """A flow is positive from a link's start to its end. A node that is `cut_off` from every source has no head.

    `residual_m` is the most by which a link's loss differs from the heads at its ends.
    """

    flows: Floats
    heads: Floats
    cut_off: Indices
    residual_m: float
    iterations: int

    @property
    def has_converged(self) -> bool:
        return self.residual_m <= _RESIDUAL_M


def solve(
    starts: Indices,
    ends: Indices,
    demands: Floats,
    sources: Mapping[int, float],
    law: LossLaw,
    is_open: NDArray[np.bool_] | None = None,
    first_flows: Floats | None = None,
) -> Solution:
    """`demands` leave the nodes; `sources` are the nodes whose heads are fixed. Flows are in the unit of `law`."""
    is_open = np.ones(len(starts), dtype=bool) if is_open is None else is_open
    is_fed = _reached(starts[is_open], ends[is_open], len(demands), list(sources))
    live = is_open & is_fed[starts]
    is_free = is_fed.copy()
    is_free[list(sources)] = False
    free, a, b = np.flatnonzero(is_free), starts[live], ends[live]
    system = _Laplacian(a, b, free, len(demands))
    heads = np.full(len(demands), max(sources.values()), dtype=float)
    heads[list(sources)] = list(sources.values())
    usual = float(np.abs(demands[free]).mean()) if demands[free].any() else 1.0
    flows = np.where(live, usual if first_flows is None else first_flows, 0.0)
    residual, iteration = np.inf, 0
    with np.errstate(all="ignore"):
        for iteration in range(_MOST_ITERATIONS + 1):
            losses, slopes = (values[live] for values in law(flows))
            misfit = heads[a] - heads[b] - losses
            # The first flows do not meet the demands; every later set does.
            residual = float(np.abs(misfit).max(initial=0.0)) if iteration else np.inf
            if residual <= _RESIDUAL_M or iteration == _MOST_ITERATIONS or not np.isfinite(misfit).all():
                break
            ease = 1 / np.maximum(slopes, _FLATTEST)
            trial = flows[live] + ease * misfit
            surplus = np.bincount(b, trial, len(heads)) - np.bincount(a, trial, len(heads)) - demands
            rise = np.zeros(len(heads))
            rise[free] = system.solved(ease, surplus[free])
            heads += rise
            flows[live] = trial + ease * (rise[a] - rise[b])
    heads[~is_fed] = np.nan
    return Solution(flows, heads, np.flatnonzero(~is_fed), residual if np.isfinite(residual) else np.inf, iteration)


def _reached(starts: Indices, ends: Indices, count: int, sources: list[int]) -> NDArray[np.bool_]:
    neighbours: list[list[int]] = [[] for _ in range(count)]
    for a, b in zip(starts.tolist(), ends.tolist(), strict=True):
        neighbours[a].append(b)
        neighbours[b].append(a)
    seen, waiting = set(sources), list(sources)
    for node in waiting:
        for other in neighbours[node]:
            if other not in seen:
                seen.add(other)
                waiting.append(other)
    is_reached = np.zeros(count, dtype=bool)
    is_reached[waiting] = True
    return is_reached


class _Laplacian:
    """Of the nodes whose heads are sought, with a weight on each link."""

    def __init__(self, starts: Indices, ends: Indices, free: Indices, count: int) -> None:
        number = np.full(count, -1)
        number[free] = np.arange(len(free))
        a, b = number[starts], number[ends]
        rows, columns = np.concatenate([a, b, a, b]), np.concatenate([a, b, b, a])
        self._kept = (rows >= 0) & (columns >= 0)
        self._rows, self._columns, self._size = rows[self._kept], columns[self._kept], len(free)

    def solved(self, weights: Floats, right: Floats) -> Floats:
        values, size = np.concatenate([weights, weights, -weights, -weights])[self._kept], self._size
        try:
            if size <= _MOST_DENSE:
                matrix = np.bincount(self._rows * size + self._columns, values, size * size).reshape(size, size)
                return np.asarray(np.linalg.solve(matrix, right), dtype=float)
            from scipy.sparse import csc_array
            from scipy.sparse.linalg import splu

            sparse = csc_array((values, (self._rows, self._columns)), shape=(size, size))
            return np.asarray(splu(sparse, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0).solve(right), dtype=float)
        except (RuntimeError, np.linalg.LinAlgError):
            return np.full(size, np.nan)
