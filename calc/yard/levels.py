"""Lays a yard sewer, reach by reach from its heads: size, slope and inverts (the residential guide, 2.3.3)."""

import math
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ifcplumb.calc.catalogue.series import Size
from ifcplumb.calc.drainage.gravity import OpenFlow, open_flow
from ifcplumb.calc.drainage_results import GroundPoint, Joint
from ifcplumb.calc.yard.standard import Standard, carried_l_s, crown_m
from ifcplumb.topology.yard.plan import Manhole, Reach


@dataclass(frozen=True, slots=True)
class Entering:
    """A pipe where it enters a manhole. The water's depth in an outlet is not followed."""

    dn: int
    bore_m: float
    invert_m: float
    depth_m: float | None = None


@dataclass(frozen=True, slots=True)
class Task:
    """`ground` runs from end to end. `ceilings` are the levels that the top of the pipe must stay under."""

    flow_l_s: float
    ground: tuple[GroundPoint, ...]
    ceilings: tuple[GroundPoint, ...] = ()

    @property
    def length_m(self) -> float:
        return self.ground[-1].distance_m


@dataclass(frozen=True, slots=True)
class Laid:
    """With no `state` there is no flow, or more than the largest size takes."""

    size: Size
    slope: float
    start_m: float
    end_m: float
    state: OpenFlow | None
    joint: Joint

    @property
    def depth_m(self) -> float:
        return self.size.bore_mm / 1000 * self.state.filling if self.state else 0.0

    def lowered(self, by_m: float, joint: Joint) -> "Laid":
        return replace(self, start_m=self.start_m - by_m, end_m=self.end_m - by_m, joint=joint) if by_m > 1e-9 else self


def lay_yard(
    tasks: Mapping[Reach, Task], outlets: Mapping[Manhole, Sequence[Entering]], standard: Standard
) -> dict[Reach, Laid]:
    """The reaches come in the order of the flow."""
    entering = {manhole: list(own) for manhole, own in outlets.items()}
    laid = {}
    for reach, task in tasks.items():
        laid[reach] = one = lay_reach(task, entering.get(reach.start, []), standard)
        entering.setdefault(reach.end, []).append(
            Entering(one.size.dn, one.size.bore_mm / 1000, one.end_m, one.depth_m)
        )
    return laid


def lay_reach(task: Task, entering: Sequence[Entering], standard: Standard) -> Laid:
    """The smallest size that is not overfull, as high and as flat as it may lie."""
    widest = max((one.dn for one in entering), default=0)
    for size in [one for one in standard.sizes if one.dn >= widest] or standard.sizes[-1:]:
        start, joint = _highest_start(task, entering, size, standard)
        slope = _slope(task, start, size, standard)
        if standard.takes(size, task.flow_l_s, slope):
            break
    laid = Laid(size, slope, start, start - slope * task.length_m, open_flow(task.flow_l_s, size, slope), joint)
    levels = [one.invert_m + one.depth_m for one in entering if one.depth_m]
    laid = laid.lowered(start + laid.depth_m - min(levels, default=math.inf), Joint.WATER)
    for points, below, why in (
        (task.ground, standard.least_depth_m(size), Joint.COVER),
        (task.ceilings, crown_m(size), Joint.CROSSING),
    ):
        too_high = (laid.start_m - slope * one.distance_m - (one.level_m - below) for one in points)
        laid = laid.lowered(max(too_high, default=0.0), why)
    return laid


def _highest_start(task: Task, entering: Sequence[Entering], size: Size, standard: Standard) -> tuple[float, Joint]:
    limits, ground = standard.edition.limits, task.ground[0].level_m
    bounds = []
    for one in entering:
        by_crown = one.invert_m - max(size.bore_mm / 1000 - one.bore_m, 0.0)
        if one.depth_m is None:
            bounds.append((min(by_crown, one.invert_m - limits.below_outlet_m), Joint.OUTLET))
        else:
            bounds.append((one.invert_m, Joint.WATER) if standard.by_water_level else (by_crown, Joint.CROWN))
    is_head = all(one.depth_m is None for one in entering)
    bounds.append((ground - max(standard.least_depth_m(size), limits.first_manhole_m * is_head), Joint.COVER))
    return min(bounds, key=lambda bound: round(bound[0], 9))


def _slope(task: Task, start_m: float, size: Size, standard: Standard) -> float:
    """It follows falling ground as far as the velocity allows; a drop at its start takes the rest."""
    limits, least = standard.edition.limits, round(1000 * standard.least_slope(size, task.flow_l_s))
    with_ground = (start_m - task.ground[-1].level_m + standard.least_depth_m(size)) / task.length_m
    wanted = min(math.ceil(round(1000 * with_ground, 6)), round(1000 * limits.steepest_slope))

    def is_too_fast(thousandths: int) -> bool:
        state = open_flow(task.flow_l_s, size, thousandths / 1000)
        return state is not None and state.velocity_m_s > limits.yard_velocity_m_s

    if wanted > least and is_too_fast(wanted):
        wanted = bisect_left(range(wanted), True, least, key=is_too_fast) - 1
    return max(least, wanted) / 1000


def capacities_l_s(size: Size, slope: float, standard: Standard) -> tuple[float, float]:
    """At the greatest filling allowed, and running full."""
    return carried_l_s(size, slope, standard.most_filling(size)), carried_l_s(size, slope, 1.0)
