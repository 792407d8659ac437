"""Finds proposed pipes that run through other pipes. The routing avoids uprights; this is the proof."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray

from ifcplumb.topology.layout.faults import RULE
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Building, Defect, Element, Pipe

_OVERLAP_M = 0.003
_STUB_M = 0.15  # pipes that a shorter one joins are parts of one fitting
_PAIRS_AT_ONCE = 4000


def clashes(proposal: Building, drawn: Sequence[Pipe]) -> Iterator[Defect]:
    legs = [(pipe, a, b) for pipe in (*proposal.pipes, *drawn) for a, b in pairwise(pipe.path) if a != b]
    ends = np.array([(a, b) for _, a, b in legs])
    radii = np.array([pipe.diameters.rough / 2000 for pipe, _, _ in legs])
    low, high = ends.min(axis=1) - radii[:, None], ends.max(axis=1) + radii[:, None]
    plans = shapely.box(low[:, 0], low[:, 1], high[:, 0], high[:, 1])
    tree, fittings = shapely.STRtree(plans), _fittings_near(proposal)
    seen = set()
    for start in range(0, len(proposal.pipes), _PAIRS_AT_ONCE):
        i, j = tree.query(plans[start : min(start + _PAIRS_AT_ONCE, len(proposal.pipes))])
        i = i + start
        is_near = (i < j) & (low[i, 2] < high[j, 2]) & (low[j, 2] < high[i, 2])
        i, j = i[is_near], j[is_near]
        gaps, places = _nearest(ends[i], ends[j])
        for k in np.flatnonzero(gaps < radii[i] + radii[j] - _OVERLAP_M):
            a, b = legs[i[k]][0], legs[j[k]][0]
            if fittings[a].isdisjoint(fittings[b]) and (a, b) not in seen:
                seen.add((a, b))
                message = say("layout.clash", first=a.system, second=b.name, storey=a.storey.name if a.storey else None)
                x, y, z = places[k].tolist()
                yield Defect(RULE, message, (a.guid, b.guid), (x, y, z))


def _fittings_near(proposal: Building) -> dict[Pipe, set[Element]]:
    pipe_of = {port: pipe for pipe in proposal.pipes for port in pipe.ports}
    device_of = {port: device for device in proposal.devices for port in device.ports}
    own: dict[Pipe, set[Element]] = defaultdict(set)
    for port, socket in proposal.links:
        own[pipe_of[port]].add(device_of[socket])
    beyond_stub: dict[Element, set[Element]] = defaultdict(set)
    for pipe, devices in own.items():
        for device in devices if (pipe.length_m or 0.0) < _STUB_M else ():
            beyond_stub[device] |= devices
    return defaultdict(set, {pipe: near.union(*(beyond_stub[one] for one in near)) for pipe, near in own.items()})


def _nearest(
    first: NDArray[np.float64], second: NDArray[np.float64]
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The least distance between each pair of segments, and its place on the first."""
    u, v, w = first[:, 1] - first[:, 0], second[:, 1] - second[:, 0], first[:, 0] - second[:, 0]
    uu, uv, vv, uw, vw = ((a * b).sum(axis=1) for a, b in ((u, u), (u, v), (v, v), (u, w), (v, w)))
    s = np.clip((uv * vw - vv * uw) / np.maximum(uu * vv - uv * uv, 1e-18), 0, 1)
    t = np.clip((uv * s + vw) / vv, 0, 1)
    s = np.clip((uv * t - uw) / uu, 0, 1)
    places = first[:, 0] + s[:, None] * u
    return np.linalg.norm(places - second[:, 0] - t[:, None] * v, axis=1), places
