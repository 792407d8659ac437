"""Gives a system to the elements that the model leaves without one."""

from collections import Counter, defaultdict, deque
from dataclasses import dataclass, field
from statistics import median

from ifcplumb.topology.geometry import legs
from ifcplumb.topology.joining.ends import End
from ifcplumb.topology.joining.ledger import Group, Ledger, separates
from ifcplumb.topology.kinds import DeviceKind, FixtureKind, System
from ifcplumb.topology.message import Message, say
from ifcplumb.topology.model import Device, Element, Fixture, Pipe

_DRAIN_BORE_MM = 38.0
_DRAIN_SLOPE = 0.006
_TELLING_DEVICES = {
    DeviceKind.RADIATOR: System.HEATING,
    DeviceKind.ROOF_DRAIN: System.RAIN,
    DeviceKind.FIRE_VALVE: System.FIRE,
    DeviceKind.SPRINKLER: System.FIRE,
}
_DRAIN_DEVICES = {DeviceKind.TRAP, DeviceKind.CLEANOUT, DeviceKind.MANHOLE}
_WATER_DEVICES = {DeviceKind.METER, DeviceKind.TANK, DeviceKind.HEATER, DeviceKind.REGULATOR}


@dataclass(slots=True)
class _Reach:
    """What one group of joined elements with no system is connected to."""

    sample: End
    pipes: list[Pipe] = field(default_factory=list)
    devices: set[DeviceKind] = field(default_factory=set)
    heaters: set[Element] = field(default_factory=set)
    fixtures: list[Fixture] = field(default_factory=list)
    port_votes: Counter[System] = field(default_factory=Counter)
    tap_bores: list[float] = field(default_factory=list)


def infer_media(ledger: Ledger) -> dict[Element, tuple[System, Message]]:
    """Decides the medium of each group that has none, and returns the decision for each of its pipes."""
    reaches = _survey(ledger)
    decided: dict[Element, tuple[System, Message]] = {}

    def decide(reach: _Reach, system: System, why: Message) -> None:
        ledger.set_medium(reach.sample, system)
        decided.update(dict.fromkeys(reach.pipes, (system, why)))

    water = []
    for reach in reaches:
        verdict = _plain_verdict(reach)
        if verdict:
            decide(reach, *verdict)
        elif reach.fixtures or reach.devices & _WATER_DEVICES:
            water.append(reach)
    # Of two water networks at one mixer, the one that a heater feeds or that serves less is the hot one.
    water.sort(
        key=lambda reach: (not _has_cold_only(reach), bool(reach.heaters and reach.fixtures), -len(reach.fixtures))
    )
    for reach in water:
        at_fixtures = {ledger.medium(end) for fixture in reach.fixtures for end in ledger.partners[fixture]}
        could_be_hot = bool(reach.fixtures) and System.HOT not in at_fixtures
        if _has_cold_only(reach):
            decide(reach, System.COLD, say("evidence.reaches-cold-fixture"))
        elif could_be_hot and (System.COLD in at_fixtures or reach.heaters):
            decide(reach, System.HOT, say("evidence.beside-cold"))
        else:
            decide(reach, System.COLD, say("evidence.water-by-default"))
    return decided


def spread_systems(ledger: Ledger, inferred: dict[Element, tuple[System, Message]]) -> dict[Element, System]:
    """The system of each pipe and fitting: its own, the one inferred, or that of the nearest joined element."""
    terminals = set(ledger.terminals)
    systems = {element: element.system for element in ledger.ends if element.system and element not in terminals}
    systems |= {element: system for element, (system, _) in inferred.items()}
    if len(systems) + len(terminals) == len(ledger.ends):
        return systems
    # Cold, hot and waste go first, so that a tee between a main and its fire branch stays with the main.
    for is_base in (True, False):
        queue = deque(element for element, system in systems.items() if (system is system.medium) == is_base)
        while queue:
            element = queue.popleft()
            for end in ledger.partners.get(element, ()):
                if end.element not in systems and end.element not in terminals:
                    systems[end.element] = systems[element]
                    queue.append(end.element)
    return systems


def _survey(ledger: Ledger) -> list[_Reach]:
    reaches: dict[Group, _Reach] = {}
    kinds: dict[Group, set[DeviceKind]] = defaultdict(set)
    for pipe in ledger.pipes:
        if pipe.system is None and ledger.medium(end := ledger.ends[pipe][0]) is None:
            reaches.setdefault(ledger.group(end), _Reach(end)).pipes.append(pipe)
    if not reaches:
        return []
    for joint in ledger.joints:
        group = ledger.group(joint.first)
        if (reach := reaches.get(group)) is None:
            continue
        for end, other in ((joint.first, joint.second), (joint.second, joint.first)):
            element = end.element
            if isinstance(element, Device):
                kinds[group].add(element.kind)
                if element.kind is DeviceKind.HEATER:
                    reach.heaters.add(element)
            elif isinstance(element, Fixture):
                reach.fixtures.append(element)
                if isinstance(other.element, Pipe) and other.element.diameters.rough:
                    reach.tap_bores.append(other.element.diameters.rough)
            if separates(element) and end.port and end.port.system:
                reach.port_votes[end.port.system.medium] += 1
    for group, reach in reaches.items():
        reach.devices = kinds[group]
    return list(reaches.values())


def _plain_verdict(reach: _Reach) -> tuple[System, Message] | None:
    """Everything but the choice between cold and hot."""
    if not reach.fixtures:
        for kind, system in _TELLING_DEVICES.items():
            if kind in reach.devices:
                return system, say("evidence.reaches", what=kind)
    if reach.port_votes:
        (system, votes), *others = reach.port_votes.most_common(2)
        if not others or votes > others[0][1]:
            return system, say("evidence.fixture-ports")
    if telling := sorted(reach.devices & _DRAIN_DEVICES):
        return System.WASTE, say("evidence.reaches", what=telling[0])
    if any(fixture.kind is FixtureKind.FLOOR_DRAIN for fixture in reach.fixtures):
        return System.WASTE, say("evidence.reaches", what=FixtureKind.FLOOR_DRAIN)
    if reach.devices & _WATER_DEVICES:
        return None
    bores = reach.tap_bores or [pipe.diameters.rough for pipe in reach.pipes if pipe.diameters.rough]
    is_wide = bool(bores) and median(bores) >= _DRAIN_BORE_MM
    is_sloped = _is_sloped(reach.pipes)
    if (is_wide and is_sloped) or (reach.fixtures and (is_wide or (is_sloped and min(bores, default=32) >= 32))):
        return System.WASTE, say("evidence.slope-and-bore")
    return None


def _is_sloped(pipes: list[Pipe]) -> bool:
    level = sloped = 0.0
    for pipe in pipes:
        for _, a, b in legs(pipe.path):
            run, fall = ((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2) ** 0.5, abs(a[2] - b[2])
            if fall < _DRAIN_SLOPE * run:
                level += run
            elif fall < 0.3 * run:
                sloped += run
    return sloped > level


def _has_cold_only(reach: _Reach) -> bool:
    """A hot network may reach the odd WC (a hand shower), so one such fixture among many does not tell."""
    cold_only = sum(one.kind is not FixtureKind.UNKNOWN and System.HOT not in one.kind.takes for one in reach.fixtures)
    return cold_only * 10 >= len(reach.fixtures) > 0
