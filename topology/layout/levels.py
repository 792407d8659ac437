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
from ifcplumb.topology.layout.outlets import draw_outlet

_FIRST_OUTLET_SLOPE = 0.03
_VENT_HEIGHT_M = 0.5  # 17.18 for a pitched roof, which is more than for a flat one
_ACCESS_HEIGHT_M = 1.0
_ACCESS_EVERY = 3  # storeys, in a house of five or more (17.23)


@dataclass(frozen=True, slots=True)
class Needs:
    """What a first calculation asks for."""

    slopes: Mapping[int, float] = field(default_factory=dict)  # by the index of the outlet
    pumped: frozenset[System] = frozenset()
    regulated_below_m: float | None = None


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
    feet: dict[XY, float] = {}
    low_feet: dict[XY, float] = {}
    for index, outlet in enumerate(layout.outlets):
        slope = needs.slopes.get(index, _FIRST_OUTLET_SLOPE)
        low, upper = _drains_by_level(layout, outlet, highest, slope)
        if upper:
            feet |= draw_outlet(drawing, outlet.serving(upper), highest, slope)
        if low:
            level = min(low.values()) - BETWEEN_MAINS_M
            low_feet |= draw_outlet(drawing, outlet.serving(low), level, max(slope, _FIRST_OUTLET_SLOPE))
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
                    devices = [DeviceKind.VALVE] * _is_low(branch, layout)
                draw_branch(drawing, branch, devices)
            if system is System.WASTE and point in feet and point in low_feet:
                low_levels = sorted({low_feet[point], *(one.level_m for one in own if _is_low(one, layout))})
                drawing.run(system, *((*point, level) for level in low_levels))
                _draw_stack(drawing, layout, point, feet[point], [one for one in own if not _is_low(one, layout)])
            elif system is System.WASTE:
                _draw_stack(drawing, layout, point, (feet | low_feet)[point], own)
            else:
                for low, high in pairwise(sorted({levels[system], *(branch.level_m for branch in own)})):
                    valve = [DeviceKind.VALVE] * (low == levels[system])
                    drawing.run_through(system, (*point, low), (*point, high), *valve)
    return drawing


def _is_low(branch: Branch, layout: Layout) -> bool:
    return any(tap.high_m < layout.ground_m for tap in branch.taps)


def _drains_by_level(
    layout: Layout, outlet: OutletRoute, highest_m: float, slope: float
) -> tuple[dict[XY, float], list[XY]]:
    """The stacks that have fixtures below the ground, each with its lowest branch, and those that have any above it.

    The former get an outlet of their own (17.27), under the other.
    """
    low, upper = {}, []
    for column in (one for one in layout.columns if one.risers[System.WASTE] in outlet.stacks):
        own = [one for group in column.groups for one in layout.branches[group] if one.system is System.WASTE]
        if levels := [one.level_m for one in own if _is_low(one, layout)]:
            low[column.risers[System.WASTE]] = min(levels)
        if len(levels) < len(own):
            upper.append(column.risers[System.WASTE])
    return low, upper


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
