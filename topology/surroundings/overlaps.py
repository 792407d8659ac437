"""Pipes that run through one another, or through fixtures."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ifcplumb.topology.geometry import Box, Point
from ifcplumb.topology.model import Element, Fixture, Pipe
from ifcplumb.topology.network import Network
from ifcplumb.topology.surroundings.distances import between_segments, lengths
from ifcplumb.topology.surroundings.index import BoxIndex, box_bounds
from ifcplumb.topology.surroundings.legs import Legs, as_point

OVERLAP_M = 0.003  # less is a touch
_ONE_FITTING_M = 0.15
_INTO_FIXTURE_M = 0.12


def pipe_overlaps(legs: Legs, network: Network) -> Iterator[tuple[Pipe, Pipe, float, Point]]:
    """A plumbing pipe, any other, the clear distance, which is below zero, and the place."""
    legs = legs.blunt()
    bounds = legs.bounds(-OVERLAP_M / 2)
    bounds[:, 1] = np.maximum(bounds[:, 0], bounds[:, 1])
    i, j = BoxIndex(bounds).pairs(bounds)
    i, j = i[i < j], j[i < j]
    here, there = between_segments(legs.ends[i], legs.ends[j])
    clear = lengths(here - there) - legs.radii[i] - legs.radii[j]
    others, seen = set(network.other_pipes), set[tuple[Pipe, Pipe]]()
    overlapping = np.flatnonzero(clear < -OVERLAP_M)
    for k in overlapping[np.argsort(clear[overlapping].round(6), kind="stable")].tolist():
        first, second, point = legs.pipes[i[k]], legs.pipes[j[k]], as_point(here[k])
        if first is not second and first not in others and (first, second) not in seen:
            seen.add((first, second))
            reach = _ONE_FITTING_M + 2 * float(legs.radii[i[k]] + legs.radii[j[k]])
            if not _meet_near(first, second, point, reach, network):
                yield first, second, float(clear[k]), point


def _meet_near(first: Pipe, second: Pipe, point: Point, reach_m: float, network: Network) -> bool:
    """Pipes overlap where they come into one fitting or one mixer, and that is no clash."""
    if second in network.neighbours.get(first, ()):
        return True
    waiting, seen = list[Element]([first]), set[Element]([first])
    while waiting:
        for end in network.joining.partners.get(waiting.pop(), ()):
            if end.element not in seen and (end.position is None or math.dist(end.position, point) <= reach_m):
                seen.add(end.element)
                waiting.append(end.element)
    return second in seen or any(
        {miss.first.element, miss.second.element} == {first, second} for miss in network.joining.mixed
    )


def through_fixtures(uprights: Legs, fixtures: Sequence[Fixture]) -> Iterator[tuple[Pipe, Fixture, Point]]:
    """A fixture is known by its box, whose edges are empty; so only a pipe through its middle counts."""
    shaped = [fixture for fixture in fixtures if fixture.boxes and not fixture.is_part]
    index = BoxIndex(box_bounds([fixture.boxes[0] for fixture in shaped]))
    for i, j in zip(*(found.tolist() for found in index.pairs(uprights.bounds())), strict=True):
        pipe, box = uprights.pipes[i], shaped[j].boxes[0]
        x, y, _ = uprights.ends[i, 0].tolist()
        low, high = sorted(uprights.ends[i, :, 2].tolist())
        if low < box.centre[2] and high > box.top and _is_in_core((x, y, box.centre[2]), box):
            yield pipe, shaped[j], (x, y, box.centre[2])


def _is_in_core(point: Point, box: Box) -> bool:
    offset = np.subtract(point, box.centre)
    halves = [math.hypot(*arm) for arm in box.arms]
    return all(
        abs(offset @ arm) / half < half - _INTO_FIXTURE_M
        for arm, half in zip(box.arms, halves, strict=True)
        if abs(arm[2]) < 0.7 * half
    )
