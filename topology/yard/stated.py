"""The yard sewer of the project file, and what that file says of drawn manholes."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from ifcplumb.topology.errors import InputError, nearest
from ifcplumb.topology.kinds import System
from ifcplumb.topology.yard.drawn import cover_m
from ifcplumb.topology.yard.plan import (
    Feeder,
    Manhole,
    ManholeKind,
    Origin,
    Reach,
    StatedManhole,
    Yard,
    downstream_order,
)

_AT_MANHOLE_M = 1.5
_FARTHEST_OUTLET_M = 100.0


def stated_yard(
    stated: Sequence[StatedManhole], feeders: Sequence[Feeder], drawn: Sequence[Yard], file: str
) -> Yard | None:
    """Each manhole drains to the next, or to the one that it names. The last is on the street sewer."""
    placed = [one for one in stated if one.x is not None and one.y is not None]
    if not placed:
        return None
    manholes = {
        one.name: Manhole(one.name, (one.x or 0.0, one.y or 0.0), ground_m=one.ground_m, added_l_s=one.flow_l_s)
        for one in placed
    }
    reaches = []
    for one, following in pairwise(placed):
        if one.to is not None and one.to not in manholes:
            advice = nearest(one.to, manholes)
            raise InputError(
                "{file}: yard.manholes: '{name}' drains to '{to}', which is not there. {advice}",
                file=file,
                name=one.name,
                to=one.to,
                advice=advice,
            )
        reaches.append(Reach(manholes[one.name], manholes[one.to or following.name]))
        if reaches[-1].length_m < 0.1:
            raise InputError(
                "{file}: yard.manholes: '{name}' is at the same place as the manhole that it drains to.",
                file=file,
                name=one.name,
            )
    if not reaches or placed[-1].to is not None:
        raise InputError(
            "{file}: yard.manholes: a route has two manholes or more, and its last one, on the street sewer, "
            "drains to no other.",
            file=file,
        )
    if stuck := set(reaches) - set(downstream_order(reaches)):
        name = min(reach.start.name for reach in stuck)
        raise InputError("{file}: yard.manholes: the way from '{name}' leads back to it.", file=file, name=name)
    street = manholes[placed[-1].name]
    street.kind = ManholeKind.STREET
    for reach in (one for one in reaches if one.end is street):
        reach.start.kind = ManholeKind.CONTROL
    starts = [reach.start for reach in reaches]
    is_unfed = not feeders and not any(one.added_l_s for one in starts)
    reaches[:0] = _links([*feeders, *_carried_on(drawn, starts, is_unfed)], starts, file)
    return Yard(System.WASTE, Origin.PROJECT, downstream_order(reaches), street)


def _carried_on(drawn: Sequence[Yard], manholes: Sequence[Manhole], is_unfed: bool) -> Iterator[Feeder]:
    """The ends of the drawn foul sewers that stop at the route, or of all if nothing else drains into it."""
    for yard in (one for one in drawn if one.system is System.WASTE):
        if is_unfed or any(math.dist(one.place, yard.outfall.place) <= _AT_MANHOLE_M for one in manholes):
            last = (reach.runs[-1] for reach in yard.reaches if reach.end is yard.outfall)
            yield from (Feeder(run.pipe, run.path[-1], manhole=yard.outfall.device) for run in last)


def _links(feeders: Sequence[Feeder], manholes: list[Manhole], file: str) -> list[Reach]:
    """An outlet that ends away from the route gets a manhole of its own, and a reach to the nearest one."""
    links = []
    for feeder in feeders:
        near = min(manholes, key=lambda one: math.dist(one.place, feeder.end[:2]))
        gap = math.dist(near.place, feeder.end[:2])
        if gap > _FARTHEST_OUTLET_M:
            raise InputError(
                "{file}: yard.manholes: the outlet at x = {x}, y = {y} is {gap} m from the nearest manhole. "
                "Give the places in the model's metres.",
                file=file,
                x=round(feeder.end[0], 1),
                y=round(feeder.end[1], 1),
                gap=round(gap),
            )
        if gap > _AT_MANHOLE_M:
            links.append(Reach(Manhole("", feeder.end[:2], device=feeder.manhole), near))
            manholes.append(near := links[-1].start)
        if near.ground_m is None and feeder.manhole:
            near.ground_m = cover_m(feeder.manhole)
        near.feeders.append(feeder)
    return links


def describe_drawn(stated: Sequence[StatedManhole], yards: Sequence[Yard], file: str) -> None:
    drawn = {
        key: manhole
        for yard in yards
        for manhole in yard.manholes
        for key in (manhole.name.casefold(), manhole.device.guid if manhole.device else manhole.name)
    }
    for one in (one for one in stated if one.x is None):
        manhole = drawn.get(one.name) or drawn.get(one.name.casefold())
        if manhole is None:
            raise InputError(
                "{file}: yard.manholes: '{name}' has no x and y, and no drawn yard sewer has such a manhole. {advice}",
                file=file,
                name=one.name,
                advice=nearest(one.name, [own.name for own in drawn.values()]) if drawn else "",
            )
        manhole.added_l_s = one.flow_l_s
        manhole.ground_m = manhole.ground_m if one.ground_m is None else one.ground_m
