"""Gives a layout's routes their levels and devices, some of which depend on what the calculation finds."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from ifcplumb.topology.kinds import DeviceKind, FixtureKind, System
from ifcplumb.topology.layout.branches import Branch, draw_branch
from ifcplumb.topology.layout.designer import BETWEEN_MAINS_M, Layout
from ifcplumb.topology.layout.drawing import Drawing
from ifcplumb.topology.layout.frame import XY
from ifcplumb.topology.layout.inlet import FROM_FROST_M, LEAST_DEPTH_M, Inlet, draw_inlet, unit_levels
from ifcplumb.topology.layout.outlets import OutletRoute, draw_outlet
from ifcplumb.topology.layout.routing import distances

_FIRST_OUTLET_SLOPE = 0.03
_OVER_FOOT_M = 0.2
_VENT_HEIGHT_M = 0.5  # 17.18 for a pitched roof, which is more than for a flat one
_ACCESS_HEIGHT_M = 1.0
_ACCESS_EVERY = 3  # storeys, in a house of five or more (17.23)


@dataclass(frozen=True, slots=True)
class Needs:
    """What a first calculation asks for."""

    slopes: Mapping[int, float] = field(default_factory=dict)  # by the index of the outlet
    pumped: frozenset[System] = frozenset()
    regulated_below_m: float | None = None


@dataclass(slots=True)
class _Feet:
    """The levels of the stacks' feet. `apart` are the branches that go to a low outlet."""

    upper: dict[XY, float] = field(default_factory=dict)
    low: dict[XY, float] = field(default_factory=dict)
    apart: list[Branch] = field(default_factory=list)
    passed: set[XY] = field(default_factory=set)  # by an upper outlet
    valved: set[XY] = field(default_factory=set)  # on their low outlet


def draw(layout: Layout, needs: Needs) -> Drawing:
    drawing, levels = Drawing(), layout.main_levels
    drains = [
        one.level_m
        for own in layout.branches.values()
        for one in own
        if one.system is System.WASTE and not _is_low(one, layout)
    ]
    highest = min(
        layout.ground_m - max(layout.frost_m - FROM_FROST_M, LEAST_DEPTH_M),
        min([*drains, levels[System.COLD]]) - BETWEEN_MAINS_M,
    )
    feet = _Feet()
    for index, outlet in enumerate(layout.outlets):
        _draw_outlets(drawing, layout, outlet, highest, needs.slopes.get(index, _FIRST_OUTLET_SLOPE), feet)
    for system in layout.mains:
        assert layout.inlet
        _draw_main(drawing, layout, layout.inlet, system, system in needs.pumped)
    bathing = sum(group.has(FixtureKind.BATH) or group.has(FixtureKind.SHOWER) for group in layout.branches)
    has_flats = min(bathing, sum(group.has(FixtureKind.SINK) for group in layout.branches)) > 1
    for column in layout.columns:
        for system, point in layout.risers_of(column).items():
            own = [one for group in column.groups for one in layout.branches[group] if one.system is system and one.way]
            if not own or (system is not System.WASTE and point not in layout.mains.get(system, ())):
                continue
            for branch in own:
                is_regulated = needs.regulated_below_m is not None and branch.level_m < needs.regulated_below_m
                devices = [DeviceKind.VALVE, *[DeviceKind.REGULATOR] * is_regulated, *[DeviceKind.METER] * has_flats]
                if system is System.WASTE:
                    is_guarded = point in feet.valved and branch in feet.apart
                    devices = [DeviceKind.VALVE] * (_is_low(branch, layout) and not is_guarded)
                draw_branch(drawing, branch, devices)
            if system is System.WASTE:
                _draw_stacks(drawing, layout, point, own, feet)
            else:
                for low, high in pairwise(sorted({levels[system], *(branch.level_m for branch in own)})):
                    valve = [DeviceKind.VALVE] * (low == levels[system])
                    drawing.run_through(system, (*point, low), (*point, high), *valve)
    return drawing


def _is_low(branch: Branch, layout: Layout) -> bool:
    return any(tap.high_m < layout.ground_m for tap in branch.taps)


def _draw_outlets(
    drawing: Drawing, layout: Layout, outlet: OutletRoute, highest_m: float, slope: float, feet: _Feet
) -> None:
    """Fixtures below the ground get an outlet of their own (17.27), under the other.

    A branch that is too high to pass under its stack's foot joins the stack, through a valve.
    """
    branches = {
        point: [
            one for group in column.groups for one in layout.branches[group] if one.system is System.WASTE and one.way
        ]
        for column in layout.columns
        if (point := column.risers[System.WASTE]) in outlet.stacks
    }
    upper = outlet.serving(point for point, own in branches.items() if not all(_is_low(one, layout) for one in own))
    lengths, low = distances(upper.way), {}
    # The level of the outlet's head at which each low branch would be level with its stack's foot.
    heads = [
        one.level_m + slope * (upper.longest_m - lengths[point])
        for point, own in branches.items()
        for one in own
        if point in upper.way and _is_low(one, layout)
    ]
    for head in sorted(heads, reverse=True):
        # It could neither pass under the foot nor fall into it.
        if highest_m - BETWEEN_MAINS_M <= head < highest_m + _OVER_FOOT_M:
            highest_m = head - _OVER_FOOT_M
    for point, own in branches.items():
        over = highest_m - slope * (upper.longest_m - lengths[point]) if point in upper.way else math.inf
        if apart := [one for one in own if _is_low(one, layout) and one.level_m < over - BETWEEN_MAINS_M]:
            low[point] = min(one.level_m for one in apart)
            feet.apart += apart
    shared = [point for point, own in branches.items() if any(one not in feet.apart for one in own)]
    if shared:
        feet.upper |= draw_outlet(drawing, upper := outlet.serving(shared), highest_m, slope)
        feet.passed |= upper.way.keys()
    if low:
        under = outlet.serving(low)
        over = highest_m - slope * (upper.longest_m - under.longest_m) if shared else math.inf
        level = min(highest_m, min(*low.values(), over) - BETWEEN_MAINS_M)
        feet.low |= draw_outlet(drawing, under, level, max(slope, _FIRST_OUTLET_SLOPE), under.has_room_for_valve)
        feet.valved |= low.keys() if under.has_room_for_valve else set()


def _draw_stacks(drawing: Drawing, layout: Layout, point: XY, branches: Sequence[Branch], feet: _Feet) -> None:
    """Where the upper outlet is in its way, the stack of the low fixtures has no vent."""
    if point in feet.low and point not in feet.passed:
        _draw_stack(drawing, layout, point, feet.low[point], branches)
        return
    if point in feet.low:
        levels = sorted({feet.low[point], *(one.level_m for one in branches if one in feet.apart)})
        drawing.run(System.WASTE, *((*point, level) for level in levels))
    if point in feet.upper:
        _draw_stack(drawing, layout, point, feet.upper[point], [one for one in branches if one not in feet.apart])


def _draw_main(drawing: Drawing, layout: Layout, inlet: Inlet, system: System, has_pump: bool) -> None:
    level = layout.main_levels[system]
    buried_m, meter_m = unit_levels(layout.inlet_plan, layout.ground_m, layout.frost_m)
    if not (layout.heater and system is System.HOT):
        heats = layout.brief.heats and not layout.heater and System.HOT in layout.mains
        draw_inlet(drawing, inlet, system, (buried_m, meter_m, level), has_pump, heats)
    if layout.heater:
        drawing.run(system, (*layout.heater[system][:2], level), layout.heater[system])
    for point, near in layout.mains[system].items():
        drawing.run(system, (*near, level), (*point, level))


def _draw_stack(drawing: Drawing, layout: Layout, point: XY, foot_m: float, branches: Sequence[Branch]) -> None:
    served = [branch.floor_m for branch in branches]
    # 17.27 allows no cleanout on a stack in a basement that has fixtures.
    low, high = min((floor for floor in served if floor > layout.ground_m - 0.5), default=math.inf), max(served)
    passed = [plan.level_m for plan in layout.house.plans if low + 1 < plan.level_m < high - 1]
    floors = sorted({low, *passed, high}) if low <= high else []
    every = _ACCESS_EVERY if len(layout.house.plans) >= 5 else len(floors) + 1
    access = {round(floor + _ACCESS_HEIGHT_M, 3) for floor in (*floors[::every], *floors[-1:])}
    drawing.devices |= {(*point, level): DeviceKind.CLEANOUT for level in access}
    levels = {foot_m, *access, *(branch.level_m for branch in branches)}
    levels.add(round(max(layout.house.roof_m(point), *levels) + _VENT_HEIGHT_M, 3))
    drawing.run(System.WASTE, *((*point, level) for level in sorted(levels)))
