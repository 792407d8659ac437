"""Spatial searches for what lies near an open end. They propose; they do not decide."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ifcplumb.topology.geometry import Box, Point, legs
from ifcplumb.topology.joining.ends import End, radius_m
from ifcplumb.topology.model import Body, Pipe
from ifcplumb.topology.neighbours import close_pairs, within
from ifcplumb.topology.surroundings.index import box_arrays, point_array

Floats = NDArray[np.float64]

_CHUNK_M = 1.0
_MOST_CHUNKS = 64


@dataclass(frozen=True, slots=True)
class SideHit:
    end: End
    pipe: Pipe
    station: float
    foot: Point  # the nearest point of the pipe's axis
    along: Point
    distance_m: float


def ends_near_ends(ends: Sequence[End], reach_m: float) -> Iterator[tuple[End, End, float]]:
    if len(ends) > 1:
        points = _positions(ends)
        first, second = close_pairs(points, reach_m)
        gaps = np.linalg.norm(points[first] - points[second], axis=1)
        for i, j, gap in zip(first.tolist(), second.tolist(), gaps.tolist(), strict=True):
            if ends[i].element is not ends[j].element:
                yield ends[i], ends[j], gap


class Bodies:
    """An index of the bodies' boxes, which is made when it is first searched."""

    def __init__(self, bodies: Sequence[Body]) -> None:
        self._bodies = bodies

    @cached_property
    def _boxes(self) -> tuple[list[Body], list[Box], tuple[Floats, Floats, Floats]]:
        boxes = [box for body in self._bodies for box in body.boxes]
        return [body for body in self._bodies for _ in body.boxes], boxes, _box_arrays(boxes)

    def near(self, ends: Sequence[End], reach_m: float) -> Iterator[tuple[End, Body, Box, float]]:
        if not ends or not self._bodies:
            return
        points, (owners, boxes, (centres, axes, halves)) = _positions(ends), self._boxes
        box_index, end_index = within(points, centres, np.linalg.norm(halves, axis=1) + reach_m)
        local = np.einsum("nij,nj->ni", axes[box_index], points[end_index] - centres[box_index])
        gaps = np.linalg.norm(np.maximum(np.abs(local) - halves[box_index], 0.0), axis=1)
        near = gaps <= reach_m
        for i, j, gap in zip(end_index[near].tolist(), box_index[near].tolist(), gaps[near].tolist(), strict=True):
            if ends[i].element is not owners[j]:
                yield ends[i], owners[j], boxes[j], gap


def touching_bodies(bodies: Sequence[Body], others: Sequence[Body], reach_m: float) -> Iterator[tuple[Body, Body]]:
    """Pairs whose boxes no face of either can part by more than the reach; the closest centres come first."""
    first = [(body, box) for body in bodies for box in body.boxes]
    second = [(body, box) for body in others for box in body.boxes]
    if not first or not second:
        return
    centres_a, axes_a, halves_a = _box_arrays([box for _, box in first])
    centres_b, axes_b, halves_b = _box_arrays([box for _, box in second])
    widest = np.linalg.norm(halves_a, axis=1).max()
    b, a = within(centres_a, centres_b, np.linalg.norm(halves_b, axis=1) + widest + reach_m)
    normals = np.concatenate([axes_a[a], axes_b[b]], axis=1)
    offsets = centres_b[b] - centres_a[a]
    gaps = np.abs(np.einsum("nij,nj->ni", normals, offsets))
    for axes, halves in ((axes_a[a], halves_a[a]), (axes_b[b], halves_b[b])):
        gaps -= np.einsum("nik,nk->ni", np.abs(np.einsum("nij,nkj->nik", normals, axes)), halves)
    touching = np.flatnonzero((gaps <= reach_m).all(axis=1))
    for k in touching[np.argsort(np.linalg.norm(offsets[touching], axis=1).round(5), kind="stable")].tolist():
        if first[a[k]][0] is not second[b[k]][0]:
            yield first[a[k]][0], second[b[k]][0]


class Sides:
    """An index of the pipes' straight legs."""

    def __init__(self, pipes: Sequence[Pipe]) -> None:
        self._legs = [(pipe, *leg) for pipe in pipes for leg in legs(pipe.path)]
        if not self._legs:
            return
        self._starts = point_array([leg[2] for leg in self._legs])
        vectors = point_array([leg[3] for leg in self._legs]) - self._starts
        self._lengths = np.maximum(np.linalg.norm(vectors, axis=1), 1e-9)
        self._alongs = vectors / self._lengths[:, None]
        self._radii = np.array([radius_m(leg[0]) for leg in self._legs])
        # A long leg is searched in chunks, so that its sphere does not hold half the building.
        counts = np.minimum(np.ceil(self._lengths / _CHUNK_M), _MOST_CHUNKS).astype(np.intp)
        self._leg_of_chunk = leg = np.repeat(np.arange(len(counts)), counts)
        order = np.arange(len(leg)) - np.repeat(np.cumsum(counts) - counts, counts)
        self._chunk_centres = self._starts[leg] + vectors[leg] * ((order + 0.5) / counts[leg])[:, None]
        self._chunk_radii = (self._lengths / counts / 2 + self._radii)[leg]

    def near(self, ends: Sequence[End], reach_m: float) -> Iterator[SideHit]:
        """Ends that lie beside a pipe, within the reach of its surface."""
        if not ends or not self._legs:
            return
        points = _positions(ends)
        chunk, end = within(points, self._chunk_centres, self._chunk_radii + reach_m)
        end, leg = np.divmod(np.unique(end * len(self._legs) + self._leg_of_chunk[chunk]), len(self._legs))
        exact = np.einsum("ni,ni->n", points[end] - self._starts[leg], self._alongs[leg])
        along = np.clip(exact, 0.0, self._lengths[leg])
        feet = self._starts[leg] + self._alongs[leg] * along[:, None]
        distances = np.linalg.norm(points[end] - feet, axis=1)
        for k in np.flatnonzero(distances <= self._radii[leg] + reach_m).tolist():
            pipe, start, _, _ = self._legs[leg[k]]
            is_past_an_end = not -1e-3 <= start + exact[k] <= (pipe.length_m or math.inf) + 1e-3
            if ends[end[k]].element is not pipe and not is_past_an_end:
                foot, axis = tuple(feet[k].tolist()), tuple(self._alongs[leg[k]].tolist())
                yield SideHit(ends[end[k]], pipe, start + float(along[k]), foot, axis, float(distances[k]))


def _positions(ends: Sequence[End]) -> Floats:
    return np.array([end.position for end in ends], dtype=float)


def _box_arrays(boxes: Sequence[Box]) -> tuple[Floats, Floats, Floats]:
    centres, arms = box_arrays(boxes)
    halves = np.linalg.norm(arms, axis=2)
    return centres, arms / halves[:, :, None], halves
