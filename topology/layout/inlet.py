"""Places the inlet, and draws it with its meter, its booster and any heater."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcplumb.topology.geometry import Point
from ifcplumb.topology.kinds import LIVED_IN, DeviceKind, PartKind, RoomKind, System
from ifcplumb.topology.layout.drawing import Drawing
from ifcplumb.topology.layout.frame import XY, Rect, enclosing, heading_of, left_of, middle, step, walk
from ifcplumb.topology.layout.plans import THICKEST_WALL_M, House, Plan

# By the guide, an inlet lies 0.3 m below the frost and an outlet 0.3 m above it, both under 0.7 m of cover.
FROM_FROST_M = 0.3
LEAST_DEPTH_M = 0.8  # to the axis
_OVER_AXIS_M = 0.1
_METER_HEIGHT_M = 0.7
_STANDBY_ABOVE_M = 0.5
_OUTSIDE_M = 3.0
_FROM_CORNER_M = 1.5  # by the guide
_FROM_OUTLET_M = 1.5 + 0.2  # 9.5 between surfaces, and the two radii
_UNIT_M = 2.0  # along the wall: the meter unit with its pump
_DEPTHS_M = {System.COLD: 0.2, System.HOT: 0.55}
_ENTRIES_M = {System.COLD: 0.0, System.HOT: -0.4}
_PUMP_UNIT = {1.13: DeviceKind.VALVE, 1.33: DeviceKind.PUMP, 1.53: DeviceKind.CHECK_VALVE, 1.61: DeviceKind.VALVE}
_METER_UNIT = {0.25: DeviceKind.VALVE, 0.45: DeviceKind.METER, 0.65: DeviceKind.VALVE}
_BYPASS_M = (0.12, 0.45, 0.8)
_PUMP_LINES_M = (0.95, 1.72)
_HEATER_M = 1.85
_BYPASS_ABOVE_M = 0.3
_PITCH_M = 0.25
# In metres of main.
_ROOM_PRICES: dict[RoomKind | None, float] = {
    RoomKind.SERVICE: 0.0,
    RoomKind.GARAGE: 0.0,
    RoomKind.CORRIDOR: 12.0,
    RoomKind.LOBBY: 12.0,
    None: 20.0,
}
_OTHER_ROOM = 25.0
_UNDER_FLAT = 50.0


@dataclass(frozen=True, slots=True)
class Inlet:
    wall: XY  # on the inner face of the outer wall
    inward: XY
    faults: tuple[str, ...] = ()

    def at(self, along_m: float, depth_m: float) -> XY:
        return step(step(self.wall, self.inward, depth_m), left_of(self.inward), along_m)

    def uprights(self, system: System) -> tuple[XY, XY]:
        """Where it rises to the meter, and where it leaves for the main."""
        return self.at(_ENTRIES_M[system], _DEPTHS_M[system]), self.at(_UNIT_M, _DEPTHS_M[system])

    def strip(self, along_m: float, depths_m: tuple[float, float]) -> Rect:
        a, b = self.at(_ENTRIES_M[System.HOT], depths_m[0]), self.at(along_m, depths_m[1])
        return enclosing([(*a, *a), (*b, *b)])


def place_inlet(
    house: House,
    plan: Plan,
    centre: XY,
    drains: BaseGeometry,
    in_the_way: BaseGeometry,
    quiet_above: BaseGeometry,
    outward: XY | None,
) -> Inlet | None:
    """The nearest place to `centre` where the unit stands free in a room that nobody lives in."""
    shapely.prepare(in_the_way)
    best: tuple[float, Inlet] | None = None
    candidates = [pair for pair in _along_outer_walls(house) if outward in (None, step((0, 0), pair[0].inward, -1))]
    for inlet, corner_m in sorted(candidates, key=lambda pair: round(walk(pair[0].wall, centre), 2)):
        cost = walk(inlet.wall, centre) + (8.0 if corner_m < _FROM_CORNER_M else 0.0)
        if best and walk(inlet.wall, centre) > best[0]:
            break
        unit = inlet.strip(_UNIT_M + 0.1, (0.1, _DEPTHS_M[System.HOT] + 0.25))
        room = plan.room_at(middle(unit))
        entry = shapely.box(*inlet.strip(0.0, (-_OUTSIDE_M - THICKEST_WALL_M, _DEPTHS_M[System.HOT])))
        faults = {
            "outlet": 500.0 * (not drains.is_empty and drains.distance(entry) < _FROM_OUTLET_M),
            "crowded": 300.0 * in_the_way.intersects(shapely.box(*unit))
            + 100.0 * bool(plan.parts_in(unit, PartKind.DOOR, PartKind.COLUMN))
            + 60.0 * (room is None or not room.outline.contains(shapely.box(*unit))),
            "living": 80.0 * (room is not None and room.kind in LIVED_IN),
        }
        cost += sum(faults.values()) + _ROOM_PRICES.get(room.kind if room else None, _OTHER_ROOM)
        cost += _UNDER_FLAT * quiet_above.intersects(shapely.box(*unit).buffer(0.1))
        if best is None or cost < best[0] - 1e-6:
            best = cost, Inlet(inlet.wall, inlet.inward, tuple(name for name, price in faults.items() if price))
    return best[1] if best else None


def _along_outer_walls(house: House) -> Iterator[tuple[Inlet, float]]:
    for part in shapely.get_parts(shapely.orient_polygons(house.footprint.simplify(0.01))):
        for a, b in pairwise(part.exterior.coords):
            length = walk(a, b)
            if length > 1 and min(abs(a[0] - b[0]), abs(a[1] - b[1])) < 0.02:
                heading = heading_of(a, b)
                for distance in np.arange(0.5, length - 0.4, _PITCH_M).tolist():
                    yield Inlet(step(a, heading, distance), left_of(heading)), min(distance, length - distance)


def unit_levels(plan: Plan, ground_m: float, frost_m: float) -> tuple[float, float]:
    """Of the buried pipe, and of the meter."""
    buried_m, meter_m = (
        ground_m - max(frost_m + FROM_FROST_M + _OVER_AXIS_M, LEAST_DEPTH_M),
        plan.level_m + _METER_HEIGHT_M,
    )
    if abs(round(buried_m, 3) - round(meter_m, 3)) < 0.25:
        buried_m = meter_m = min(buried_m, meter_m)
    return round(buried_m, 3), round(meter_m, 3)


def draw_fire_inlets(
    drawing: Drawing, inlet: Inlet, levels: tuple[float, float, float], has_two: bool, has_pumps: bool
) -> None:
    """They need no meter (11.1), and meet before the pumps (9.3). They lie where a cold and a hot inlet would."""
    (buried_m, unit_m, main_m), near = levels, _DEPTHS_M[System.COLD]
    for system in (System.COLD, System.HOT)[: 1 + has_two]:
        entry, depth = _ENTRIES_M[system], _DEPTHS_M[system]
        foot, valve = inlet.at(entry, depth), (*inlet.at(0.3, depth), unit_m)
        outside = inlet.at(entry, -_OUTSIDE_M - THICKEST_WALL_M)
        drawing.run(System.FIRE, (*outside, buried_m), (*foot, buried_m), is_entry=True)
        drawing.run(
            System.FIRE,
            (*foot, buried_m),
            (*foot, unit_m),
            valve,
            *((*inlet.at(0.7, one), unit_m) for one in (depth, near)),
        )
        drawing.devices[valve] = DeviceKind.VALVE
    start, fork, join, end = ((*inlet.at(along, near), unit_m) for along in (0.7, *_PUMP_LINES_M, _UNIT_M))
    if has_pumps:
        drawing.run(System.FIRE, start, fork)
        _draw_pumps(drawing, inlet, System.FIRE, near, unit_m)
    drawing.run(System.FIRE, join if has_pumps else start, end, (*end[:2], main_m))


def _draw_pumps(drawing: Drawing, inlet: Inlet, system: System, depth_m: float, level_m: float) -> None:
    """A duty pump, and its standby above it."""
    fork, join = (inlet.at(along, depth_m) for along in _PUMP_LINES_M)
    for z in (level_m, round(level_m + _STANDBY_ABOVE_M, 3)):
        devices = {(*inlet.at(along, depth_m), z): kind for along, kind in _PUMP_UNIT.items()}
        drawing.devices |= devices
        drawing.run(system, (*fork, level_m), (*fork, z), *devices, (*join, z), (*join, level_m))


def draw_inlet(
    drawing: Drawing, inlet: Inlet, system: System, levels: tuple[float, float, float], has_pump: bool, heats: bool
) -> None:
    """`levels` are those of the buried pipe, the meter and the main. With `heats`, hot water comes from the cold."""
    buried_m, meter_m, main_m = levels

    def on_line(along_m: float, z: float = meter_m) -> Point:
        return (*inlet.at(along_m, _DEPTHS_M[system]), z)

    ends, entry = (on_line(_UNIT_M), on_line(_UNIT_M, main_m)), _ENTRIES_M[system]
    if heats and system is System.HOT:
        drawing.devices[on_line(_HEATER_M)] = DeviceKind.HEATER
        drawing.run(System.COLD, (*inlet.at(_HEATER_M, _DEPTHS_M[System.COLD]), meter_m), on_line(_HEATER_M))
        drawing.run(system, on_line(_HEATER_M), *ends)
        return
    outside = *inlet.at(entry, -_OUTSIDE_M - THICKEST_WALL_M), buried_m
    drawing.run(system, outside, on_line(entry, buried_m), is_entry=True)
    tees = [*_BYPASS_M[::2] * (system is System.COLD), *[_HEATER_M] * heats]
    drawing.devices |= {on_line(along): kind for along, kind in _METER_UNIT.items()}
    before = sorted([*_METER_UNIT, *(one for one in tees if one < _PUMP_LINES_M[0])])
    fork, join = map(on_line, _PUMP_LINES_M)
    drawing.run(system, on_line(entry, buried_m), on_line(entry), *map(on_line, before), *[fork] * has_pump)
    if has_pump:
        _draw_pumps(drawing, inlet, system, _DEPTHS_M[system], meter_m)
    drawing.run(system, join if has_pump else on_line(before[-1]), *[on_line(_HEATER_M)] * heats, *ends)
    if system is System.COLD:
        # A building with one inlet has a bypass round its meter.
        bypass = [on_line(along, meter_m + _BYPASS_ABOVE_M) for along in _BYPASS_M]
        drawing.devices[bypass[1]] = DeviceKind.VALVE
        drawing.run(system, on_line(_BYPASS_M[0]), *bypass, on_line(_BYPASS_M[-1]))
