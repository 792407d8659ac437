"""Places the inlet, and draws it with its meter, its booster and any heater."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcplumb.topology.geometry import Point
from ifcplumb.topology.kinds import DeviceKind, PartKind, RoomKind, System
from ifcplumb.topology.layout.drawing import Drawing
from ifcplumb.topology.layout.frame import XY, Rect, enclosing, grown, left_of, step, walk
from ifcplumb.topology.layout.outlets import OutletRoute
from ifcplumb.topology.layout.plans import LIVED_IN, THICKEST_WALL_M, House, Plan

_OUTSIDE_M = 3.0
_FROM_CORNER_M = 1.5  # by the guide
_FROM_OUTLET_M = 1.5 + 0.2  # 9.5 between surfaces, and the two radii
_UNIT_M = 2.3  # the length of the meter unit with its pump
_HOT_ASIDE_M = 0.6
_BYPASS_ASIDE_M = -0.3
_PITCH_M = 0.25


@dataclass(frozen=True, slots=True)
class Inlet:
    wall: XY  # on the inner face of the outer wall
    inward: XY
    faults: tuple[str, ...] = ()

    def at(self, depth_m: float, system: System = System.COLD, aside_m: float = 0.0) -> XY:
        aside_m += _HOT_ASIDE_M if system is System.HOT else 0.0
        return step(step(self.wall, self.inward, depth_m), left_of(self.inward), aside_m)

    def start_of_main(self, system: System) -> XY:
        return self.at(_UNIT_M, system)

    def strip(self, start_m: float, end_m: float) -> Rect:
        a, b = self.at(start_m, aside_m=_BYPASS_ASIDE_M), self.at(end_m, System.HOT)
        return enclosing([(*a, *a), (*b, *b)])


def place_inlet(
    house: House,
    plan: Plan,
    risers: Sequence[XY],
    outlets: Sequence[OutletRoute],
    in_the_way: BaseGeometry,
    outward: XY | None,
) -> Inlet | None:
    """The nearest place to the risers' middle where the unit stands free in a room that nobody lives in."""
    drains = shapely.MultiLineString([(a, b) for outlet in outlets for a, b in outlet.way.items()])
    centre = np.mean(risers, axis=0).tolist()
    shapely.prepare(in_the_way)
    best: tuple[float, Inlet] | None = None
    candidates = [pair for pair in _along_outer_walls(house) if outward in (None, step((0, 0), pair[0].inward, -1))]
    for inlet, corner_m in sorted(candidates, key=lambda pair: round(walk(pair[0].wall, centre), 2)):
        cost = walk(inlet.wall, centre) + (8.0 if corner_m < _FROM_CORNER_M else 0.0)
        if best and walk(inlet.wall, centre) - 4.0 > best[0]:
            break
        unit = grown(inlet.strip(0.3, _UNIT_M), 0.1)
        room = plan.room_at(inlet.at(1.0))
        entry = shapely.box(*inlet.strip(-_OUTSIDE_M - THICKEST_WALL_M, 0.3))
        faults = {
            "outlet": 500.0 * (not drains.is_empty and drains.distance(entry) < _FROM_OUTLET_M),
            "crowded": 300.0 * in_the_way.intersects(shapely.box(*unit))
            + 100.0 * bool(plan.parts_in(grown(inlet.strip(-0.3, _UNIT_M), 0.1), PartKind.DOOR, PartKind.COLUMN))
            + 60.0 * (room is None or not room.outline.contains(shapely.box(*unit))),
            "living": 80.0 * (room is not None and room.kind in LIVED_IN),
        }
        cost += sum(faults.values()) - (4.0 if room and room.kind is RoomKind.SERVICE else 0.0)
        if best is None or cost < best[0] - 1e-6:
            best = cost, Inlet(inlet.wall, inlet.inward, tuple(name for name, price in faults.items() if price))
    return best[1] if best else None


def _along_outer_walls(house: House) -> Iterator[tuple[Inlet, float]]:
    for part in shapely.get_parts(shapely.orient_polygons(house.footprint.simplify(0.01))):
        for a, b in pairwise(part.exterior.coords):
            length = walk(a, b)
            if length > 1 and min(abs(a[0] - b[0]), abs(a[1] - b[1])) < 0.02:
                heading = float(round((b[0] - a[0]) / length)), float(round((b[1] - a[1]) / length))
                for distance in np.arange(0.5, length - 0.4, _PITCH_M).tolist():
                    yield Inlet(step(a, heading, distance), left_of(heading)), min(distance, length - distance)


def draw_inlet(
    drawing: Drawing, inlet: Inlet, system: System, levels: tuple[float, float, float], has_pump: bool, heats: bool
) -> None:
    """`levels` are those of the buried pipe, the meter and the main. With `heats`, hot water comes from the cold."""
    buried_m, meter_m, main_m = levels

    def on_line(depth_m: float, aside_m: float = 0.0, z: float = meter_m) -> Point:
        return (*inlet.at(depth_m, system, aside_m), z)

    if heats and system is System.HOT:
        heater = on_line(2.0)
        drawing.devices[heater] = DeviceKind.HEATER
        drawing.run(System.COLD, (*inlet.at(2.0), meter_m), heater)
        drawing.run(system, heater, on_line(_UNIT_M), on_line(_UNIT_M, z=main_m))
        return
    drawing.run(system, on_line(-_OUTSIDE_M - THICKEST_WALL_M, z=buried_m), on_line(0.3, z=buried_m), is_entry=True)
    stations = {0.45: None, 0.6: DeviceKind.VALVE, 0.9: DeviceKind.METER, 1.2: DeviceKind.VALVE, 1.35: None}
    stations |= {1.65: DeviceKind.PUMP} if has_pump else {}
    stations |= {2.0: None} if heats else {}
    drawing.devices |= {on_line(depth): kind for depth, kind in stations.items() if kind}
    ends = on_line(_UNIT_M), on_line(_UNIT_M, z=main_m)
    drawing.run(system, on_line(0.3, z=buried_m), on_line(0.3), *map(on_line, stations), *ends)
    if system is System.COLD:
        # A building with one inlet has a bypass round its meter.
        bypass = [on_line(depth, _BYPASS_ASIDE_M) for depth in (0.45, 0.9, 1.35)]
        drawing.devices[bypass[1]] = DeviceKind.VALVE
        drawing.run(system, on_line(0.45), *bypass, on_line(1.35))
