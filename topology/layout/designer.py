"""The order of work of the residential guide: risers, branches, outlets, the inlet, mains."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import shapely

from ifcplumb.topology.geometry import Point
from ifcplumb.topology.kinds import DeviceKind, FixtureKind, PartKind, System
from ifcplumb.topology.layout.branches import Branch, clearance, draw_branch, route_branch
from ifcplumb.topology.layout.columns import Column, place_column
from ifcplumb.topology.layout.drawing import Drawing
from ifcplumb.topology.layout.frame import XY, around, at, enclosing, grown, middle, walk
from ifcplumb.topology.layout.groups import Group, find_columns, find_groups
from ifcplumb.topology.layout.inlet import Inlet, draw_inlet, place_inlet
from ifcplumb.topology.layout.options import LayoutOptions
from ifcplumb.topology.layout.outlets import OutletRoute, draw_outlet, nearest_side, route_outlets
from ifcplumb.topology.layout.plans import House, Plan
from ifcplumb.topology.layout.routing import Route, route
from ifcplumb.topology.layout.taps import TapPoint, taps_of
from ifcplumb.topology.model import Building, Fixture

USUAL_FROST_DEPTH_M = 1.5
FIRST_OUTLET_SLOPE = 0.03
_ORDER = (System.WASTE, System.COLD, System.HOT)
_FLOOR_ABOVE_GROUND_M = 0.15
_LEAST_COVER_M = 0.7
_UNDER_FLOOR_M = 0.55
_BETWEEN_MAINS_M = 0.3
_MAIN_CLEARANCE_M = 0.04  # more than a branch's, for a main is wider
_METER_HEIGHT_M = 0.7
_VENT_HEIGHT_M = 0.5  # 17.18 for a pitched roof, which is more than for a flat one
_ACCESS_HEIGHT_M = 1.0
_ACCESS_EVERY = 3  # storeys, in a house of five or more (17.23)
_HEATER_TAPS_M = {System.COLD: 0.06, System.HOT: -0.06}
_FIXED_RISER_REACH_M = 6.0


@dataclass(frozen=True, slots=True)
class Brief:
    systems: frozenset[System]
    heats: bool  # hot water comes from a heater on the cold inlet
    options: LayoutOptions


class Layout:
    """The routes in plan. `drawing` gives them their levels, which depend on what the calculation finds."""

    def __init__(self, house: House, building: Building, brief: Brief) -> None:
        self.house, self.brief, options = house, brief, brief.options
        self.ground_m = house.entrance.level_m - _FLOOR_ABOVE_GROUND_M if options.ground_m is None else options.ground_m
        self.frost_m = USUAL_FROST_DEPTH_M if options.frost_depth_m is None else options.frost_depth_m
        self._drawn = list(_drawn_uprights(house, building))
        self._heater = _heater_taps(house, building) if brief.heats else {}
        self._drawn += [(system, (x, y), -math.inf, z) for system, (x, y, z) in self._heater.items()]
        groups, self.homeless = find_groups(house, building.fixtures)
        self._taps = {group: self._taps_of(group) for group in groups}
        self.unused_risers: list[XY] = []
        self.columns = self._place_columns([group for group in groups if self._taps[group]])
        self._uprights = [pair for column in self.columns for pair in self.risers_of(column).items()]
        self.branches = {
            group: list(self._branches(column, group)) for column in self.columns for group in column.groups
        }
        stacks = [point for system, point in self._uprights if system is System.WASTE]
        self.sewer_heading = (
            house.frame.heading(options.sewer_side.vector) if options.sewer_side else nearest_side(house, stacks)
        )
        self.outlets: list[OutletRoute] = route_outlets(house, stacks, self.sewer_heading)
        lowest = min((group.plan for group in self.branches), key=lambda plan: plan.level_m, default=house.entrance)
        index = house.plans.index(house.entrance)
        self.inlet_plan: Plan = min(lowest, house.plans[max(index - 1, 0)], key=lambda plan: plan.level_m)
        self.inlet = self._place_inlet()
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
            near = [rect for rect in taken if walk(rect[:2], anchor) < 16 and index not in fixed]
            taps = [tap for tap in every_tap if walk(tap, anchor) < 16]
            columns.append(place_column(self.house, own, near, taps, fixed.get(index)))
            taken += [around(point, 0.35) for point in columns[-1].risers.values()]
        return columns

    def _branches(self, column: Column, group: Group) -> Iterator[Branch]:
        floor = group.floor_m
        drawn = [(system, point) for system, point, low, high in self._drawn if low < floor + 0.5 and high > floor]
        uprights = [one for one in (*self._uprights, *drawn) if walk(one[1], column.risers[System.WASTE]) < 16]
        for system in _ORDER:
            if system in self._taps[group]:
                yield route_branch(system, group, column.risers[system], self._taps[group], uprights)

    def _low_pipes(self) -> Iterator[Branch]:
        """The branches on the floor of the inlet."""
        return (one for group, own in self.branches.items() if group.plan is self.inlet_plan for one in own)

    def _place_inlet(self) -> Inlet | None:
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
        shapes += [shapely.box(*around(point[:2], 0.5)) for point in self._heater.values()]
        near = [point[:2] for point in self._heater.values()] or risers
        centre = middle(enclosing([around(point, 0.0) for point in near]))
        side = self.brief.options.inlet_side
        outward = self.house.frame.heading(side.vector) if side else None
        return place_inlet(self.house, self.inlet_plan, centre, self.outlets, shapely.union_all(shapes), outward)

    def _main(self, system: System, inlet: Inlet) -> Route:
        standing = [*self._uprights, *((other, point) for other, point, _, _ in self._drawn)]
        standing += [(other, point) for other in self._water for point in inlet.uprights(other)]
        root, ends = inlet.uprights(system)[1], [point for other, point in self._uprights if other is system]
        if self._heater and system is System.HOT:
            root = self._heater[system][:2]
        elif self._heater:
            ends.append(self._heater[system][:2])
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
        return {System.HOT: hot, System.COLD: round(hot - _BETWEEN_MAINS_M, 3)}

    @property
    def buried_m(self) -> float:
        """The inlet's level: 0.3 m below the frost, by the guide."""
        return round(self.ground_m - max(self.frost_m + 0.3, _LEAST_COVER_M + 0.1), 3)

    def drawing(self, slopes: Mapping[int, float], pumped: Collection[System]) -> Drawing:
        """`slopes` are by the index of the outlet."""
        drawing, levels = Drawing(), self.main_levels
        drains = [one.level_m - 0.3 for own in self.branches.values() for one in own if one.system is System.WASTE]
        # An outlet lies 0.3 m above the frost at most, by the guide, and under the water mains that it crosses.
        depth = max(self.frost_m - 0.3, _LEAST_COVER_M + 0.1)
        highest = min([self.ground_m - depth, *drains, levels[System.COLD] - _BETWEEN_MAINS_M])
        feet: dict[XY, float] = {}
        for index, outlet in enumerate(self.outlets):
            feet |= draw_outlet(drawing, outlet, highest, slopes.get(index, FIRST_OUTLET_SLOPE))
        for system, way in self.mains.items():
            assert self.inlet
            meter_m = round(self.inlet_plan.level_m + _METER_HEIGHT_M, 3)
            buried_m = meter_m if abs(self.buried_m - meter_m) < 0.2 else self.buried_m
            if not (self._heater and system is System.HOT):
                heats = self.brief.heats and not self._heater and System.HOT in self.mains
                draw_inlet(drawing, self.inlet, system, (buried_m, meter_m, levels[system]), system in pumped, heats)
            if self._heater:
                drawing.run(system, (*self._heater[system][:2], levels[system]), self._heater[system])
            for point, near in way.items():
                drawing.run(system, (*near, levels[system]), (*point, levels[system]))
        flats = sum(group.has(FixtureKind.SINK) for group in self.branches)
        is_block = flats > 1 and any(
            group.has(FixtureKind.BATH) or group.has(FixtureKind.SHOWER) for group in self.branches
        )
        for column in self.columns:
            for system, point in self.risers_of(column).items():
                own = [
                    one for group in column.groups for one in self.branches[group] if one.system is system and one.way
                ]
                if own and (system is System.WASTE or point in self.mains.get(system, ())):
                    for branch in own:
                        draw_branch(drawing, branch, is_block)
                    self._draw_riser(
                        drawing, system, point, feet[point] if system is System.WASTE else levels[system], own
                    )
        return drawing

    def _draw_riser(self, drawing: Drawing, system: System, point: XY, foot_m: float, own: Sequence[Branch]) -> None:
        levels = {foot_m, *(branch.level_m for branch in own)}
        if system is System.WASTE:
            floors = [self.house.plan_at(branch.level_m + 0.5).level_m for branch in own]
            every = _ACCESS_EVERY if len(floors) >= 5 else len(floors)
            above_ground = [floor for floor in floors if floor > self.ground_m - 0.5] or floors
            access = {round(floor + _ACCESS_HEIGHT_M, 3) for floor in (*above_ground[::every], floors[-1])}
            drawing.devices |= {(*point, level): DeviceKind.CLEANOUT for level in access}
            levels |= {*access, round(max(self.house.roof_m(point), *access) + _VENT_HEIGHT_M, 3)}
        for low, high in pairwise(sorted(levels)):
            ends: tuple[Point, Point] = (*point, low), (*point, high)
            has_valve = system is not System.WASTE and low == foot_m
            drawing.run_through(system, *ends, *[DeviceKind.VALVE] * has_valve)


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
