"""Leaves out a pipe that lies exactly on another: a copy, or its insulation. Joined, the two would make a loop."""

import math
from collections import defaultdict
from dataclasses import replace

from ifcplumb.topology.message import say
from ifcplumb.topology.model import Building, Defect, LeftOut, Pipe


def without_doubled_pipes(building: Building) -> Building:
    by_place: dict[object, list[Pipe]] = defaultdict(list)
    for pipe in building.pipes:
        if pipe.path:
            ends = [tuple(round(value * 1000) for value in point) for point in (pipe.path[0], pipe.path[-1])]
            by_place[min(ends), max(ends), len(pipe.path)].append(pipe)
    stacked = [pipes for pipes in by_place.values() if len(pipes) > 1]
    if not stacked:
        return building
    linked = {port for link in building.links for port in link}
    doubles: dict[Pipe, Pipe] = {}
    for pipes in stacked:
        kept, *others = sorted(
            pipes, key=lambda pipe: (linked.isdisjoint(pipe.ports), not pipe.system, pipe.diameters.rough)
        )
        for pipe in others:
            if (
                linked.isdisjoint(pipe.ports)
                and pipe.system in (None, kept.system)
                and math.dist(pipe.position or (), kept.position or ()) < 0.002
            ):
                doubles[pipe] = kept
    if not doubles:
        return building
    first = next(iter(doubles.values()))
    guids = tuple(pipe.guid for pair in doubles.items() for pipe in pair)
    return replace(
        building,
        pipes=tuple(pipe for pipe in building.pipes if pipe not in doubles),
        left_out=(*building.left_out, *(LeftOut(pipe.guid, pipe.name, say("left-out.doubled")) for pipe in doubles)),
        defects=(
            *building.defects,
            Defect("broken-element", say("defect.doubled", count=len(doubles)), guids, first.position),
        ),
    )
