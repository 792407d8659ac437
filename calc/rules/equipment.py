"""Rules on where fire valves and tanks stand."""

import math
from collections.abc import Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcplumb.calc.results import Severity
from ifcplumb.calc.rules.judging import SLACK_M, Case, Thing, Verdicts
from ifcplumb.topology.fire_valves import is_cabinet
from ifcplumb.topology.geometry import Box, Point
from ifcplumb.topology.kinds import COVERS, DeviceKind, PartKind, System
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Device, Part
from ifcplumb.topology.surroundings.fabric import hull_of, plan_of
from ifcplumb.topology.surroundings.index import bounds_of, box_bounds

_FITTED_WITHIN_M = 0.05  # the code gives the height with no tolerance
_ONE_STOREY_M = 2.5
_PAIR_M = 0.5
_LEAST_VESSEL_M3 = 0.1  # a smaller one is an expansion vessel that hangs on a pipe

Clearance = tuple[str, float, float, Thing | None]  # to what, the clear distance, its limit, and that thing


def fire_valve_height(case: Case, verdicts: Verdicts) -> None:
    limits, site = case.context.edition.limits, case.site
    placed: dict[Device, Point] = {}
    for valve in site.fire_valves:
        if point := _valve_point(valve, case):
            placed[valve] = point
        else:
            verdicts.cannot_tell(say("unchecked.no-place"), valve)
    heights: dict[Device, float] = {}
    for (valve, point), room in zip(placed.items(), site.rooms.at(list(placed.values())), strict=True):
        storey = site.storey_of(None, point)
        # A stair's space may run through every floor.
        floors = [*([room.bottom_m] if room else []), *([storey.elevation_m] if storey else [])]
        if floors:
            is_own_floor = room is not None and point[2] - room.bottom_m < _ONE_STOREY_M
            heights[valve] = point[2] - (floors[0] if is_own_floor else max(floors))
        else:
            verdicts.cannot_tell(say("unchecked.no-floor"), valve)
    wanted = limits.fire_valve_m
    right = [placed[one] for one, height in heights.items() if abs(height - wanted) <= _FITTED_WITHIN_M + SLACK_M]
    for valve, height in heights.items():
        point = placed[valve]
        if abs(height - wanted) <= _FITTED_WITHIN_M + SLACK_M:
            verdicts.passes()
            continue
        is_second = any(math.dist(point[:2], one[:2]) <= _PAIR_M and abs(point[2] - one[2]) < 1 for one in right)
        box, limit = next(iter(valve.boxes), None), limits.second_fire_valve_m if is_second else wanted
        if is_second and height >= limit - SLACK_M:
            verdicts.passes()
        elif box and is_cabinet(valve) and box.bottom < point[2] - height + wanted < box.top:
            verdicts.cannot_tell(say("unchecked.cabinet"), valve)
        else:
            key = "finding.second-fire-valve" if is_second else "finding.fire-valve"
            message = say(key, place=case.place(valve), height=height, limit=limit)
            verdicts.fails(message, [valve], (height, limit, "m"), point=point, cause=round(height, 2))


def _valve_point(valve: Device, case: Case) -> Point | None:
    """A cabinet's middle says nothing of its valve; where the pipe meets it may."""
    joints = [end.position for end in case.network.joining.partners.get(valve, ()) if end.position]
    return joints[0] if joints and (is_cabinet(valve) or not valve.boxes) else valve.position


def tank_clearance(case: Case, verdicts: Verdicts) -> None:
    fabric = case.site.fabric
    shapes = {(part.file, part.step_id): part for part in fabric.of_kind(PartKind.TANK)}
    tanks = [one for one in case.devices_of(DeviceKind.TANK, DeviceKind.VESSEL) if _holds_supply(one, case)]
    plans: dict[Device, tuple[Box, BaseGeometry]] = {}
    for tank in tanks:
        part = shapes.get((tank.file, tank.step_id))
        if part is None or part.box is None:
            verdicts.cannot_tell(say("unchecked.no-place"), tank)
        elif tank.kind is DeviceKind.TANK or _volume_m3(part) >= _LEAST_VESSEL_M3:
            plans[tank] = part.box, hull_of(part)
    for tank in plans:
        found = {one[0]: one for one in sorted(_clearances(tank, plans, case), key=lambda one: -round(one[1], 5))}
        if not _is_enclosure_known(plans[tank], found, case):
            verdicts.cannot_tell(say("unchecked.nothing-round"), tank)
        faults = [one for _, one in sorted(found.items()) if one[1] < one[2] - SLACK_M]
        verdicts.passes(not faults)
        for what, gap, limit, other in faults:
            verdicts.fails(
                say(f"finding.tank-{what}", place=case.place(tank), gap=gap, limit=limit),
                [tank, *([other] if other else [])],
                (gap, limit, "m"),
                Severity.ERROR,
                clause="vessel-clearance" if tank.kind is DeviceKind.VESSEL else None,
                remedy=say("remedy.more-room", by=limit - gap),
                subject=sorted((tank.guid, other.guid)) if other and what == "tank" else None,
            )
    if plans:
        verdicts.misses_parts(PartKind.WALL, PartKind.COLUMN, PartKind.BEAM, *COVERS)


def _is_enclosure_known(tank: tuple[Box, BaseGeometry], found: dict[str, Clearance], case: Case) -> bool:
    """On a roof it has none. A room's edge with no wall on it may be open, or only undrawn."""
    (box, plan), fabric = tank, case.site.fabric
    (room,) = case.site.rooms.at([box.centre])
    layers = fabric.layers(np.array([box.centre]))[0]
    if layers and layers[-1].part.kind is not PartKind.SLAB and layers[-1].high_m < box.centre[2]:
        return True
    if room and room.outline:
        edge = plan.distance(room.outline.boundary)
        return (
            edge >= case.context.edition.limits.tank_from_structure_m
            or found.get("wall", ("", math.inf))[1] < edge + 0.2
        )
    return "ceiling" in found and bool(fabric.of_kind(PartKind.WALL))


def _holds_supply(tank: Device, case: Case) -> bool:
    """Not a storage heater, which has both cold and hot pipes, nor a sewage sump."""
    systems = {case.network.system_of(one) for one in case.network.neighbours.get(tank, ())} | {tank.system}
    is_heater = systems >= {System.COLD, System.HOT} and tank.kind is DeviceKind.TANK
    is_supply = not systems.isdisjoint((System.COLD, System.HOT, System.CIRCULATION, System.FIRE))
    return not is_heater and (is_supply or (systems == {None} and bool(case.network.building.fixtures)))


def _volume_m3(part: Part) -> float:
    assert part.box
    return hull_of(part).area * (part.box.top - part.box.bottom)


def _clearances(tank: Device, plans: dict[Device, tuple[Box, BaseGeometry]], case: Case) -> Iterator[Clearance]:
    limits, fabric, (box, plan) = case.context.edition.limits, case.site.fabric, plans[tank]
    is_open = tank.kind is DeviceKind.TANK
    aside = limits.tank_from_structure_m if is_open else limits.vessel_clearance_m
    overhead = limits.tank_from_ceiling_m if is_open else limits.vessel_clearance_m
    low, high = box.bottom + 0.05, box.top - 0.05
    around = bounds_of(box_bounds([box]), aside + 0.1)
    around[:, :, 2] = min(low, high), high
    for _, part in fabric.near(around, PartKind.WALL, PartKind.COLUMN, PartKind.BEAM):
        if not (shadow := plan_of(part, low, high)).is_empty:
            yield "wall", plan.distance(shadow), aside, part
    (room,) = case.site.rooms.at([box.centre])
    if room and room.outline and not fabric.of_kind(PartKind.WALL):
        yield "wall", plan.distance(room.outline.boundary), aside, room
    for other, (other_box, other_plan) in plans.items():
        is_level = other_box.bottom < high and other_box.top > low
        if not is_open and other.kind is DeviceKind.VESSEL and other.guid > tank.guid and is_level:
            yield "tank", plan.distance(other_plan), aside, other
    corners = shapely.get_coordinates([plan.centroid, plan.buffer(-0.01).simplify(0.05)])
    layers = fabric.layers(np.column_stack([corners, np.full(len(corners), box.top)]))
    ceilings = [(one.low_m, one.part) for own in layers.values() for one in own if one.low_m > box.centre[2]]
    ceiling: tuple[float, Thing] | None = min(ceilings, key=lambda pair: round(pair[0], 5), default=None)
    ceiling = ceiling or ((room.top_m, room) if room else None)
    around[:, :, 2] = high, box.top + overhead
    for _, beam in fabric.near(around, PartKind.BEAM):
        if beam.box and beam.box.bottom >= high and plan_of(beam).intersects(plan):
            yield "ceiling", beam.box.bottom - box.top, overhead, beam
    if ceiling:
        yield "ceiling", ceiling[0] - box.top, overhead, ceiling[1]
        floors = [one.high_m for one in layers[0] if one.high_m <= box.bottom + 0.05]
        floor = room.bottom_m if room else max(floors, default=None)
        highest = min((one.low_m for one in layers[0] if one.low_m > box.centre[2]), default=ceiling[0])
        if is_open and floor is not None:
            yield "room", highest - floor, limits.tank_room_height_m, room
