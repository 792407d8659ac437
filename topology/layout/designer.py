"""The order of work of the residential guide: risers, branches, outlets, the inlet, mains."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import shapely
from shapely.geometry.base import BaseGeometry

from ifcplumb.topology.geometry import Point
from ifcplumb.topology.kinds import LIVED_IN, DeviceKind, PartKind, RoomKind, System
from ifcplumb.topology.layout.branches import Branch, clearance, route_branch
from ifcplumb.topology.layout.columns import Column, place_column
from ifcplumb.topology.layout.frame import XY, around, at, enclosing, grown, middle, walk
from ifcplumb.topology.layout.groups import Group, find_columns, find_groups
from ifcplumb.topology.layout.inlet import Inlet, place_inlet
from ifcplumb.topology.layout.options import USUAL_FROST_DEPTH_M, LayoutOptions
from ifcplumb.topology.layout.outlets import OutletRoute, nearest_side, route_outlets
from ifcplumb.topology.layout.plans import House, Plan
from ifcplumb.topology.layout.routing import Route, route
from ifcplumb.topology.layout.taps import TapPoint, taps_of
from ifcplumb.topology.model import Building, Fixture
from ifcplumb.topology.surroundings.envelope import FLOOR_ABOVE_GROUND_M

_ORDER = (System.WASTE, System.COLD, System.HOT)
_UNDER_FLOOR_M = 0.55
BETWEEN_MAINS_M = 0.3
_MAIN_CLEARANCE_M = 0.04  # more than a branch's, for a main is wider
_HEATER_TAPS_M = {System.COLD: 0.06, System.HOT: -0.06}
_NEAR_M = 20.0  # beyond this, another column is in nobody's way
_FIXED_RISER_REACH_M = 6.0


@dataclass(frozen=True, slots=True)
class Brief:
    systems: frozenset[System]
    heats: bool  # hot water comes from a heater on the cold inlet
    options: LayoutOptions


def ground_and_frost_m(house: House, options: LayoutOptions) -> tuple[float, float]:
    ground = house.terrain_m if options.ground_m is None else options.ground_m
    floor = house.entrance_m if abs(house.entrance_m - house.entrance.level_m) < 1 else house.entrance.level_m
    ground = floor - FLOOR_ABOVE_GROUND_M if ground is None else ground
    return ground, USUAL_FROST_DEPTH_M if options.frost_depth_m is None else options.frost_depth_m


class Layout:
    """The routes in plan."""

    def __init__(self, house: House, building: Building, brief: Brief) -> None:
        self.house, self.brief, options = house, brief, brief.options
        self.ground_m, self.frost_m = ground_and_frost_m(house, options)
        self._drawn = list(_drawn_uprights(house, building))
        self._drawn_drains = [
            [house.frame.local(*point[:2]) for point in pipe.path]
            for pipe in building.pipes
            if pipe.system is System.WASTE and pipe.path and pipe.path[0][2] < self.ground_m
        ]
        self.heater = _heater_taps(house, building) if brief.heats else {}
        self._drawn += [(system, (x, y), -math.inf, z) for system, (x, y, z) in self.heater.items()]
        groups, self.homeless = find_groups(house, building.fixtures)
        self._taps = {group: self._taps_of(group) for group in groups}
        self.unused_risers: list[XY] = []
        self.columns = self._place_columns([group for group in groups if self._taps[group]])
        self._uprights = [pair for column in self.columns for pair in self.risers_of(column).items()]
        self.branches: dict[Group, list[Branch]] = {}
        routed: dict[Plan, list[tuple[XY, list[Branch]]]] = defaultdict(list)
        for column in self.columns:
            stack = column.risers[System.WASTE]
            for group in column.groups:
                near = [one for place, own in routed[group.plan] if walk(place, stack) < _NEAR_M for one in own]
                self.branches[group] = list(self._branches(column, group, near))
                routed[group.plan].append((stack, self.branches[group]))
        stacks = [point for system, point in self._uprights if system is System.WASTE]
        self.sewer_heading = (
            house.frame.heading(options.sewer_side.vector) if options.sewer_side else nearest_side(house, stacks)
        )
        self.outlets: list[OutletRoute] = route_outlets(house, stacks, self.sewer_heading)
        lowest = min((group.plan for group in self.branches), key=lambda plan: plan.level_m, default=house.entrance)
        index = house.plans.index(house.entrance)
        self.inlet_plan: Plan = min(lowest, house.plans[max(index - 1, 0)], key=lambda plan: plan.level_m)
        self.inlet: Inlet | None = None
        self.mains: dict[System, Route] = {}
        self.route_mains(has_pump=False)

    def route_mains(self, has_pump: bool) -> None:
        """With a pump, the meter unit must not stand under a flat (12.4)."""
        above = self.house.plans[self.house.plans.index(self.inlet_plan) + 1 :][:1] if has_pump else []
        quiet = (*LIVED_IN, RoomKind.KITCHEN, RoomKind.BATHROOM, RoomKind.TOILET)
        self.inlet = self._place_inlet([room.outline for plan in above for room in plan.rooms if room.kind in quiet])
        self.mains = {system: self._main(system, self.inlet) for system in self._water} if self.inlet else {}

    @property
    def _water(self) -> list[System]:
        return [one for one in (System.COLD, System.HOT) if any(system is one for system, _ in self._uprights)]

    def risers_of(self, column: Column) -> dict[System, XY]:
        return {
            system: column.risers[system]
            for system in _ORDER
            if any(system in self._taps[group] for group in column.groups)
        }

    @property
    def unreached(self) -> Iterator[tuple[Fixture, System]]:
        for column in self.columns:
            for group in column.groups:
                for branch in self.branches[group]:
                    is_fed = branch.system is System.WASTE
                    is_fed |= column.risers[branch.system] in self.mains.get(branch.system, ())
                    for tap in self._taps[group][branch.system]:
                        if not is_fed or tap not in branch.taps:
                            yield tap.fixture, branch.system

    def _taps_of(self, group: Group) -> dict[System, list[TapPoint]]:
        taps = defaultdict(list)
        for placed in group.fixtures:
            for system, tap in taps_of(placed, self.brief.systems).items():
                taps[system].append(tap)
        return dict(taps)

    def _place_columns(self, groups: list[Group]) -> list[Column]:
        stacked = find_columns(groups)
        fixed: dict[int, XY] = {}
        for given in self.brief.options.risers:
            point = self.house.frame.local(*given)
            free = ((walk(point, own[0].anchor), i) for i, own in enumerate(stacked) if i not in fixed)
            distance, index = min(free, default=(math.inf, 0))
            if distance <= _FIXED_RISER_REACH_M:
                fixed[index] = point
            else:
                self.unused_risers.append(given)
        every_tap = {tap.place for group in groups for own in self._taps[group].values() for tap in own}
        taken = [around(point, 0.2) for _, point, _, _ in self._drawn] + [around(one, 0.5) for one in fixed.values()]
        columns = []
        for index, own in enumerate(stacked):
            anchor = own[0].anchor
            near = [rect for rect in taken if walk(rect[:2], anchor) < _NEAR_M and index not in fixed]
            taps = [tap for tap in every_tap if walk(tap, anchor) < _NEAR_M]
            columns.append(place_column(self.house, own, near, taps, fixed.get(index)))
            taken += [around(point, 0.35) for point in columns[-1].risers.values()]
        return columns

    def _branches(self, column: Column, group: Group, near: list[Branch]) -> Iterator[Branch]:
        floor = group.floor_m
        drawn = [(system, point) for system, point, low, high in self._drawn if low < floor + 0.5 and high > floor]
        uprights = [one for one in (*self._uprights, *drawn) if walk(one[1], column.risers[System.WASTE]) < _NEAR_M]
        for system in _ORDER:
            if system in self._taps[group]:
                branch = route_branch(system, group, column.risers[system], self._taps[group], uprights, near)
                if branch.level_m < floor and group.plan is self.house.plans[0]:
                    branch = route_branch(system, group, column.risers[system], self._taps[group], uprights, near, True)
                yield branch

    def _low_pipes(self) -> Iterator[Branch]:
        """The branches on the floor of the inlet."""
        return (one for group, own in self.branches.items() if group.plan is self.inlet_plan for one in own)

    def _place_inlet(self, quiet: list[BaseGeometry]) -> Inlet | None:
        risers = [point for system, point in self._uprights if system is not System.WASTE]
        if not risers:
            return None
        standing = [point for _, point in self._uprights] + [point for _, point, _, _ in self._drawn]
        shapes = [shapely.box(*around(point, 0.25)) for point in standing]
        shapes += [shapely.LineString(leg).buffer(0.1) for branch in self._low_pipes() for leg in branch.way.items()]
        shapes += [
            shapely.box(*one.rect) for group in self.branches if group.plan is self.inlet_plan for one in group.fixtures
        ]
        shapes += [shapely.LineString(leg).buffer(0.15) for outlet in self.outlets for leg in outlet.way.items()]
        shapes += [shapely.box(*around(point[:2], 0.5)) for point in self.heater.values()]
        near = [point[:2] for point in self.heater.values()] or risers
        centre = middle(enclosing([around(point, 0.0) for point in near]))
        drains = shapely.MultiLineString(
            [*(leg for one in self.outlets for leg in one.way.items()), *self._drawn_drains]
        )
        side = self.brief.options.inlet_side
        outward = self.house.frame.heading(side.vector) if side else None
        return place_inlet(
            self.house, self.inlet_plan, centre, drains, shapely.union_all(shapes), shapely.union_all(quiet), outward
        )

    def _main(self, system: System, inlet: Inlet) -> Route:
        standing = [*self._uprights, *((other, point) for other, point, _, _ in self._drawn)]
        standing += [(other, point) for other in self._water for point in inlet.uprights(other)]
        root, ends = inlet.uprights(system)[1], [point for other, point in self._uprights if other is system]
        if self.heater and system is System.HOT:
            root = self.heater[system][:2]
        elif self.heater:
            ends.append(self.heater[system][:2])
        level = self.main_levels[system]
        standing += [
            (branch.system, tap.place)
            for branch in self._low_pipes()
            for tap in branch.taps
            if branch.level_m < level < tap.high_m + 0.1
        ]
        obstacles = [
            around(point, clearance(system, other) + _MAIN_CLEARANCE_M)
            for other, point in standing
            if other is not system or (point != root and point not in ends)
        ]
        everywhere = self.house.footprint.bounds
        obstacles += [grown(rect, 0.15) for rect in self.inlet_plan.parts_in(everywhere, PartKind.COLUMN)]
        inside = self.house.footprint
        lines = [(x, y) for x, y in shapely.get_coordinates(inside.buffer(-0.3, join_style="mitre")).round(3).tolist()]
        return route(root, ends, obstacles, lines[:60], lambda x, y: 1.0 + 20.0 * ~shapely.contains_xy(inside, x, y))

    @property
    def main_levels(self) -> dict[System, float]:
        """Under the basement's ceiling; with no basement, under the lowest floor. Cold is below hot (9.10)."""
        plans = self.house.plans
        above = plans[plans.index(self.inlet_plan) + (self.inlet_plan is not self.house.entrance)]
        drains = [one.level_m - 0.25 for group, own in self.branches.items() if group.plan is above for one in own]
        hot = round(min([above.level_m - _UNDER_FLOOR_M, *drains]), 3)
        return {System.HOT: hot, System.COLD: round(hot - BETWEEN_MAINS_M, 3)}


def _heater_taps(house: House, building: Building) -> dict[System, Point]:
    """Where pipes enter the top of the model's own heater; nothing if it has none."""
    heaters = [one for one in building.devices if one.kind is DeviceKind.HEATER and one.boxes]
    if not heaters:
        return {}
    box = max((one.boxes[0] for one in heaters), key=lambda box: round(box.radius, 3))
    x, y = house.frame.local(*box.centre[:2])
    return {system: (*at(x + aside, y), round(box.top - 0.005, 3)) for system, aside in _HEATER_TAPS_M.items()}


def _drawn_uprights(house: House, building: Building) -> Iterator[tuple[System, XY, float, float]]:
    """The model's own upright pipes, with their lowest and highest levels."""
    for pipe in building.pipes:
        for a, b in pairwise(pipe.path):
            if math.dist(a[:2], b[:2]) < 0.05 < abs(a[2] - b[2]):
                system = pipe.system if pipe.system in (System.COLD, System.HOT) else System.WASTE
                yield system, house.frame.local(*a[:2]), min(a[2], b[2]), max(a[2], b[2])
