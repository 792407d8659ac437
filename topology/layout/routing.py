"""The cheapest right-angled tree from a root to its ends, on a grid of the lines worth following."""

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ifcplumb.topology.layout.frame import XY, Rect, walk

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Coordinates = NDArray[np.float64]
Price = Callable[[Coordinates, Coordinates], Coordinates]  # of a metre of pipe, at each x and y
Route = dict[XY, XY]  # each bend, tee and end, with the one before it; those nearer to the root come first

_BEND_M = 0.5
_JOG_M = 0.04
_ONE_LINE_M = 0.045


def route(
    root: XY,
    ends: Sequence[XY],
    obstacles: Sequence[Rect],
    lines: Iterable[XY] = (),
    price: Price | None = None,
    trunk_m: float = 0.0,
) -> Route:
    """An end that cannot be reached is left out. No branch leaves within `trunk_m` of the root."""
    points, others = [root, *ends], list(lines)
    xs, ys = (
        _grid([p[i] for p in points], [(r[i], r[i + 2]) for r in obstacles], [p[i] for p in others]) for i in (0, 1)
    )
    graph, count = _graph(xs, ys, obstacles, price), len(xs) * len(ys)

    def node(point: XY) -> int:
        return int(np.searchsorted(xs, point[0])) * len(ys) + int(np.searchsorted(ys, point[1]))

    def place(index: int) -> XY:
        return float(xs[index // len(ys)]), float(ys[index % len(ys)])

    from scipy.sparse.csgraph import dijkstra  # slow to load, and only a proposal needs it

    parents: dict[int, int] = {}
    reach = {node(root): 0.0}
    waiting = sorted({node(end) for end in ends} - {node(root)})
    while waiting:
        least = min(trunk_m, max(reach.values()))
        sources = np.array([one for one, distance in reach.items() if distance >= least])
        costs, before, _ = dijkstra(
            graph, False, np.concatenate([sources, sources + count]), return_predecessors=True, min_only=True
        )
        options = np.concatenate([waiting, np.array(waiting) + count])
        current = int(options[np.argmin(costs[options].round(6))])
        if np.isinf(costs[current]):
            break
        way = [current % count]
        while way[-1] not in reach:
            current = int(before[current])
            if current % count != way[-1]:
                way.append(current % count)
        for near, far in pairwise(reversed(way)):
            parents[far], reach[far] = near, reach[near] + walk(place(near), place(far))
        waiting = [one for one in waiting if one not in reach]
    return _straightened({place(far): place(near) for far, near in parents.items()}, set(ends))


def _grid(exact: list[float], spans: list[tuple[float, float]], optional: list[float]) -> Coordinates:
    """A line next to another would only make a jog too short for its fittings. `spans` are those of obstacles."""
    kept = np.unique(exact)
    for edge, outward in sorted(
        {(edge, outward) for span in spans for edge, outward in zip(span, (-1, 1), strict=True)}
    ):
        gaps = ((kept - edge) * outward).round(3)
        behind = gaps[gaps < 0].max(initial=-_JOG_M)
        if not ((gaps >= 0) & (gaps < behind + 2 * _JOG_M)).any():
            kept = np.append(kept, round(edge + outward * (float(behind) + _JOG_M), 3))
    for value in sorted(set(optional)):
        if np.abs(kept - value).min() > _ONE_LINE_M:
            kept = np.append(kept, value)
    return np.sort(kept)


def _graph(xs: Coordinates, ys: Coordinates, obstacles: Sequence[Rect], price: Price | None) -> "csr_array":
    """Two layers of the grid, one for each direction; a bend is a step between them."""
    from scipy.sparse import csr_array

    index, count = np.arange(len(xs) * len(ys)).reshape(len(xs), len(ys)), len(xs) * len(ys)
    starts, stops, weights = [index.ravel()], [index.ravel() + count], [np.full(count, _BEND_M)]
    layers = (
        ((xs[1:] + xs[:-1]) / 2, ys, np.diff(xs)[:, None], index[:-1], index[1:]),
        (xs, (ys[1:] + ys[:-1]) / 2, np.diff(ys)[None], index[:, :-1] + count, index[:, 1:] + count),
    )
    for x, y, lengths, near, far in layers:
        is_free = np.ones((len(x), len(y)), dtype=bool)
        for x0, y0, x1, y1 in obstacles:
            rows = slice(np.searchsorted(x, x0, "right"), np.searchsorted(x, x1))
            is_free[rows, np.searchsorted(y, y0, "right") : np.searchsorted(y, y1)] = False
        grid_x, grid_y = np.meshgrid(x, y, indexing="ij")
        costs = lengths * (price(grid_x, grid_y) if price else np.ones(is_free.shape))
        starts.append(near[is_free])
        stops.append(far[is_free])
        weights.append(costs[is_free])
    ends = np.concatenate(starts).astype(np.int32), np.concatenate(stops).astype(np.int32)
    return csr_array((np.concatenate(weights), ends), shape=(2 * count, 2 * count))


def _straightened(parents: Route, ends: set[XY]) -> Route:
    children: dict[XY, list[XY]] = {}
    for far, near in parents.items():
        children.setdefault(near, []).append(far)
    kept: Route = {}
    origin: Route = {}
    for point, near in parents.items():
        start, onward = origin.get(near, near), children.get(point, [])
        is_passed = len(onward) == 1 and (near[0] == onward[0][0] or near[1] == onward[0][1])
        if is_passed and point not in ends:
            origin[point] = start
        else:
            kept[point] = start
    return kept


def distances(way: Route) -> dict[XY, float]:
    """From the root, along the pipes."""
    found: dict[XY, float] = {}
    for point, near in way.items():
        found[point] = found.setdefault(near, 0.0) + walk(near, point)
    return found
