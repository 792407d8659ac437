"""What a room needs in its floor (16.8), and what may not stand under it (12.4)."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np
import shapely

from ifcplumb.calc.results import Severity
from ifcplumb.calc.rules.judging import Case, Verdicts
from ifcplumb.topology.geometry import Point
from ifcplumb.topology.identity import PROPOSAL_FILE
from ifcplumb.topology.kinds import LIVED_IN, DeviceKind, FixtureKind, RoomKind, System
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Device, Fixture, Space

_FOR_FIRE = re.compile(r"пожар|\bfire|feuerl|incendi", re.IGNORECASE)
_PUMP_ROOM_M2 = 60.0
_NEXT_FLOOR_M = 2.0
_HIGHEST_M = 100.0
_LEAST_OVERLAP_M2 = 0.1


def pump_location(case: Case, verdicts: Verdicts) -> None:
    systems = (System.COLD, System.HOT, System.CIRCULATION, None)
    for pump in (
        one
        for one in case.devices_of(DeviceKind.PUMP)
        if case.network.system_of(one) in systems and not _FOR_FIRE.search(one.name)
    ):
        if pump.position is None or not case.site.rooms.spaces:
            verdicts.cannot_tell(say("unchecked.no-spaces" if pump.position else "unchecked.no-place"), pump)
            continue
        above = rooms_above(pump, pump.position, case)
        in_flats = (RoomKind.KITCHEN, RoomKind.BATHROOM, RoomKind.TOILET) if case.houses("apartments") else ()
        if quiet := [
            space for space in above if space.kind in (*LIVED_IN, *in_flats) and space.kind is not RoomKind.DINING
        ]:
            is_booster = case.network.system_of(pump) is System.COLD and pump.file != PROPOSAL_FILE
            message = say("finding.pump-under", place=case.place(pump), room=case.place(quiet[0]))
            severity = Severity.ERROR if is_booster else Severity.WARNING
            verdicts.fails(message, [pump, *quiet], severity=severity, cause=quiet[0])
        elif unknown := [space for space in above if space.kind is None]:
            verdicts.cannot_tell(say("unchecked.unknown-rooms"), *unknown)
        elif not above and _has_floor_above(pump.position, case):
            verdicts.cannot_tell(say("unchecked.roomless-storeys"), pump)
        else:
            verdicts.passes()


def _has_floor_above(point: Point, case: Case) -> bool:
    """By a room higher up, or by fixtures on a floor that has no rooms."""
    rooms, (x, y, z) = case.site.rooms, point
    if any(space.bottom_m > z for _, space in rooms.near(np.array([[(x, y, z), (x, y, z + _HIGHEST_M)]]))):
        return True
    is_served = any(one.storey and one.storey.elevation_m > z for one in case.network.building.fixtures)
    return is_served and not any(z < space.bottom_m < z + 2 * _NEXT_FLOOR_M for space in rooms.spaces)


def rooms_above(pump: Device, point: Point, case: Case) -> list[Space]:
    """Over its room; in an open basement, over the pump itself."""
    (room,) = case.site.rooms.at([point])
    is_own_room = room and room.outline and (room.area_m2 or 0.0) <= _PUMP_ROOM_M2
    plan = room.outline.buffer(-0.1) if room and room.outline and is_own_room else shapely.Point(point[:2]).buffer(0.3)
    top = (room.top_m if room else point[2] + _NEXT_FLOOR_M) + _NEXT_FLOOR_M
    x0, y0, x1, y1 = plan.bounds if not plan.is_empty else (*point[:2], *point[:2])
    over = [
        space
        for _, space in case.site.rooms.near(np.array([[(x0, y0, point[2]), (x1, y1, top)]]))
        if space.outline and space.bottom_m > point[2] and space.outline.intersection(plan).area >= _LEAST_OVERLAP_M2
    ]
    floor = min((space.bottom_m for space in over), default=0.0)
    return [space for space in over if space.bottom_m < floor + 1]


def floor_drains(case: Case, verdicts: Verdicts) -> None:
    building = case.network.building
    fixtures = [fixture for fixture in building.fixtures if fixture.file != PROPOSAL_FILE]
    if not fixtures:
        return
    if not building.spaces:
        verdicts.cannot_tell(say("unchecked.no-spaces"))
        return
    by_room: dict[Space | None, list[Fixture]] = defaultdict(list)
    for fixture in fixtures:
        by_room[fixture.space].append(fixture)
    if not case.houses("apartments") and by_room[None]:
        verdicts.cannot_tell(say("unchecked.fixtures-in-no-room"), *by_room[None])
    has_any = any(fixture.kind is FixtureKind.FLOOR_DRAIN for fixture in fixtures)
    is_hotel, is_home = case.houses("hotel", "sanatorium"), case.houses("apartments")
    for space in building.spaces:
        own = by_room.get(space, [])
        why = _needs_floor_drain(space, own, is_hotel, is_home, case)
        if why and any(fixture.kind is FixtureKind.FLOOR_DRAIN for fixture in own):
            verdicts.passes()
        elif why:
            message = say("finding.no-floor-drain", room=case.place(space), why=say(f"floor-drain.{why[0]}"), dn=why[1])
            cause, subject = (None, None) if has_any else ("none", ())
            verdicts.fails(message, [space, *own], severity=Severity.WARNING, cause=cause, subject=subject)


def _needs_floor_drain(
    space: Space, fixtures: Sequence[Fixture], is_hotel: bool, is_home: bool, case: Case
) -> tuple[str, int] | None:
    """Why, and of what size."""
    if not fixtures and space.kind is not RoomKind.REFUSE:
        return None
    counts, limits = Counter(fixture.kind for fixture in fixtures), case.context.edition.limits
    small, large = int(limits.small_floor_drain_dn), int(limits.large_floor_drain_dn)
    # A shower with a drain of its own stands in a tray.
    showers = sum(one.kind is FixtureKind.SHOWER and System.WASTE not in case.reached.get(one, ()) for one in fixtures)
    reasons = (
        ("refuse", large, space.kind is RoomKind.REFUSE and is_home),
        ("urinals", large, counts[FixtureKind.URINAL] >= limits.floor_drain_urinals),
        ("showers", large if showers >= limits.large_floor_drain_showers else small, showers and not is_home),
        ("toilets", small, counts[FixtureKind.WC] >= limits.floor_drain_toilets),
        ("basins", small, counts[FixtureKind.BASIN] >= limits.floor_drain_basins),
        ("hotel", small, is_hotel and counts[FixtureKind.WC] and counts[FixtureKind.BATH] + counts[FixtureKind.SHOWER]),
    )
    return next(((why, dn) for why, dn, holds in reasons if holds), None)
