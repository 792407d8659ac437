"""Grease traps for catering kitchens, and petrol traps for garages (19.1)."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from ifcplumb.calc.context import Context
from ifcplumb.calc.drainage_results import Separator, SeparatorKind
from ifcplumb.topology.kinds import DeviceKind, FixtureKind, RoomKind, System
from ifcplumb.topology.model import Device, Fixture
from ifcplumb.topology.tree import Tap

_NAMES = {
    SeparatorKind.GREASE: re.compile(r"жиро[уо]|grease|fettabsch|gordura|grasa|graisse", re.IGNORECASE),
    SeparatorKind.PETROL: re.compile(r"бензо|нефте[ул]|масло[оун]|petrol|\boil\b|benzin|ölabsch|hydrocarb", re.I),
}
_GREASY = (FixtureKind.SINK, FixtureKind.DISHWASHER)
_OF_PEOPLE = (FixtureKind.WC, FixtureKind.URINAL, FixtureKind.BASIN, FixtureKind.SHOWER, FixtureKind.WASHING_MACHINE)


@dataclass(frozen=True, slots=True)
class SizedSeparator:
    result: Separator
    fixtures: list[Fixture]
    device: Device | None


def separators(context: Context) -> Iterator[SizedSeparator]:
    """One of each kind. A drawn one is known by its name; whether the drains pass through it is not traced."""
    devices = [one for one in context.network.building.devices if one.kind in (DeviceKind.TRAP, DeviceKind.MANHOLE)]
    for kind, fixtures in ((SeparatorKind.GREASE, _of_kitchens(context)), (SeparatorKind.PETROL, _of_garages(context))):
        device = next((one for one in devices if _NAMES[kind].search(one.name)), None)
        if fixtures:
            flows = context.section_flows
            flow = flows.sewage(flows.counted([Tap(one, System.WASTE, None, one.guid) for one in fixtures])).flow_l_s
            rooms = tuple(sorted({one.space.name for one in fixtures if one.space}))
            guid, ref = (device.guid, (device.file, device.step_id)) if device else (None, None)
            result = Separator(kind, guid, rooms, tuple(one.guid for one in fixtures), flow, ref)
            yield SizedSeparator(result, fixtures, device)


def _of_kitchens(context: Context) -> list[Fixture]:
    """Those of the catering groups: all that is in their kitchens or, with no kitchen known, their sinks."""
    pools = [pool for pool in context.occupancy.pools if any(one.row.id.startswith("catering") for one in pool.groups)]
    own = [one for pool in pools for one in pool.fixtures if System.WASTE in one.kind.takes]
    in_kitchens = [
        one for one in own if one.space and one.space.kind is RoomKind.KITCHEN and one.kind not in _OF_PEOPLE
    ]
    return in_kitchens or [one for one in own if one.kind in _GREASY]


def _of_garages(context: Context) -> list[Fixture]:
    return [
        one
        for one in context.network.building.fixtures
        if one.kind is FixtureKind.FLOOR_DRAIN and one.space and one.space.kind is RoomKind.GARAGE
    ]
