"""Estimates a building's use, occupancy and hot water from its rooms, fixtures and heaters."""

import math
from collections import Counter
from collections.abc import Sequence

from ifcplumb.calc.codes.edition import Edition
from ifcplumb.calc.design import ConsumerGroup, HotWater
from ifcplumb.calc.notes import Notes
from ifcplumb.topology.kinds import DeviceKind, FixtureKind, RoomKind, System
from ifcplumb.topology.model import Fixture, Space
from ifcplumb.topology.network import Network

RESIDENTS_PER_FLAT = 3.5  # as in Grundfos's first pump example
_HIGH_RISE, _HIGH_RISE_STOREYS = "apartments-high-rise", 12
_WORKERS_PER_WC = 15
_GUESTS_PER_ROOM = 2
# The consumer that a kind of room stands for, and the floor area that we allow for one of them. These are our guesses.
_BY_AREA = {
    RoomKind.OFFICE: ("office", 10.0),
    RoomKind.CLASSROOM: ("school", 2.5),
    RoomKind.WARD: ("hospital-ward-bathrooms", 8.0),
    RoomKind.SHOP: ("shop-goods", 20.0),
    RoomKind.DINING: ("catering-dine-in", 0.4),
}
_USUAL_ROOM_M2 = 20.0


def estimate_consumers(
    fixtures: Sequence[Fixture], spaces: Sequence[Space], edition: Edition, notes: Notes
) -> ConsumerGroup:
    kinds = Counter(fixture.kind for fixture in fixtures)
    rooms = Counter(space.kind for space in spaces)
    areas: Counter[RoomKind | None] = Counter()
    for space in spaces:
        areas[space.kind] += round(space.area_m2 or _USUAL_ROOM_M2)
    use = max((RoomKind.LIVING, RoomKind.HOTEL_ROOM, *_BY_AREA), key=lambda kind: areas[kind])
    bathing = kinds[FixtureKind.BATH] + kinds[FixtureKind.SHOWER]
    toilets = kinds[FixtureKind.WC] + kinds[FixtureKind.URINAL]
    if use is RoomKind.HOTEL_ROOM:
        share = kinds[FixtureKind.BATH] / rooms[use]
        kind = "hotel-shower" if not share else "hotel-bath-25" if share <= 0.25 else "hotel-bath-75"
        group = ConsumerGroup("hotel-bath-100" if share > 0.75 else kind, rooms[use] * _GUESTS_PER_ROOM)
        notes.assume("consumers", _shown(group), "assume.hotel", rooms=rooms[use], each=_GUESTS_PER_ROOM)
    elif use in _BY_AREA:
        kind, each_m2 = _BY_AREA[use]
        group = ConsumerGroup(kind, math.ceil(areas[use] / each_m2))
        notes.assume("consumers", _shown(group), "assume.by-area", room=use, area=areas[use], each=each_m2)
    elif areas[RoomKind.LIVING] or (bathing and 4 * bathing >= toilets):
        group = _dwellings(fixtures, kinds, rooms, edition, notes)
    else:
        group = ConsumerGroup("office", _WORKERS_PER_WC * max(toilets, math.ceil(len(fixtures) / 4)))
        notes.assume("consumers", _shown(group), "assume.by-toilets", each=_WORKERS_PER_WC)
    return group


def count_flats(kinds: Counter[FixtureKind], kitchens: int = 0) -> int:
    """A flat has one kitchen; with no sign of kitchens, one bath or shower."""
    return kitchens or kinds[FixtureKind.SINK] or max(kinds[FixtureKind.BATH], kinds[FixtureKind.SHOWER], 1)


def _dwellings(
    fixtures: Sequence[Fixture],
    kinds: Counter[FixtureKind],
    rooms: Counter[RoomKind | None],
    edition: Edition,
    notes: Notes,
) -> ConsumerGroup:
    # An architect's file may show more kitchens than the plumber has drawn flats, and each flat has a WC.
    flats = min(count_flats(kinds, rooms[RoomKind.KITCHEN]), kinds[FixtureKind.WC] or len(fixtures))
    storeys = {fixture.storey.elevation_m for fixture in fixtures if fixture.storey}
    if len({round(elevation) for elevation in storeys}) > _HIGH_RISE_STOREYS and _HIGH_RISE in edition.consumers:
        kind = _HIGH_RISE
    else:
        kind = "apartments-shower" if kinds[FixtureKind.SHOWER] and not kinds[FixtureKind.BATH] else "apartments-bath"
    group = ConsumerGroup(kind, math.ceil(flats * RESIDENTS_PER_FLAT))
    notes.assume("consumers", _shown(group), "assume.dwellings", flats=flats, each=RESIDENTS_PER_FLAT)
    return group


def _shown(group: ConsumerGroup) -> str:
    return f"{group.kind}={group.count:g}"


def estimate_hot_water(network: Network, given: Sequence[ConsumerGroup], edition: Edition, notes: Notes) -> HotWater:
    building = network.building
    heaters = [
        device
        for device in building.devices
        if device.kind is DeviceKind.HEATER and (device.system is None or device.system.is_plumbing)
    ]
    heated = sum(
        section.system is System.HOT and section.parent is not None and section.parent.system is System.COLD
        for tree in network.supplies
        for section in tree.sections
    )
    count = max(len(heaters), heated)
    has_own_inlet = any(tree.system is System.HOT and tree.root.element not in heaters for tree in network.supplies)
    flats = count_flats(Counter(fixture.kind for fixture in building.fixtures))
    if count and (heated or not has_own_inlet):
        is_local = count > 1 and 2 * count > flats
        mode, reason = (HotWater.LOCAL, "assume.hot-local") if is_local else (HotWater.HEATER, "assume.hot-heater")
    elif has_own_inlet:
        mode, reason = HotWater.CENTRAL, "assume.hot-inlet"
    elif lacks_hot_norm(given, edition):
        mode, reason = HotWater.LOCAL, "assume.hot-by-consumer"
    else:
        mode, reason = HotWater.CENTRAL, "assume.hot-unknown"
    if building.fixtures or given:
        notes.assume("supply.hot_water", mode.value, reason, heaters=count)
    return mode


def lacks_hot_norm(given: Sequence[ConsumerGroup], edition: Edition) -> bool:
    return bool(given) and not any(edition.consumers[group.kind].day_hot_l for group in given)
