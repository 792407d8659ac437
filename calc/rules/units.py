"""The pipework round a meter (11.7) and round a pump (12.16)."""

import math
import re

from ifcplumb.calc.results import Severity
from ifcplumb.calc.rules.judging import Case, Verdicts
from ifcplumb.calc.rules.valves import WATER_SYSTEMS, Taps, has_valves, is_valve
from ifcplumb.topology.kinds import DeviceKind, System
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Device, Element, Pipe
from ifcplumb.topology.tree import RingKind, Run

_AT_PUMP_M = 5.0
_PACKAGED = re.compile(r"установк|узел|станци|\b(?:set|station|unit|skid)\b|anlage", re.IGNORECASE)


def is_packaged(device: Device) -> bool:
    return bool(_PACKAGED.search(device.name))


def meter_bypass(case: Case, verdicts: Verdicts) -> None:
    """Of the building's own meters, which stand on an inlet before any branch."""
    if not verdicts.needs(System.COLD):
        return
    meters = []
    for tree in case.network.supplies:
        stem = list(Taps(tree).stem())
        if any(isinstance(step.part, Run) and step.part.pipe in case.site.entry_pipes for step in stem):
            meters += [(tree, step) for step in stem if step.is_device(DeviceKind.METER)][:1]
    if not any(tree.system is System.COLD for tree, _ in meters):
        verdicts.cannot_tell(say("unchecked.no-inlet-meter"))
    for tree, step in meters:
        meter, ring = step.part, step.ring
        assert isinstance(meter, Device)
        spare = (
            [one for one in tree.steps if one.ring is ring and not one.section]
            if ring and ring.kind is RingKind.PARALLEL
            else []
        )
        is_standby = any(one.is_device(DeviceKind.METER) for one in spare)
        fault = None
        if tree.system is System.HOT:
            fault = "hot-bypass" if spare and not is_standby else None
        elif not spare and is_packaged(meter):
            verdicts.cannot_tell(say("unchecked.packaged"), meter)
            continue
        elif not spare:
            fault = "no-bypass" if len(case.site.inlets) == 1 else None
        elif not any(map(is_valve, spare)):
            fault = "open-bypass"
            if not has_valves(case):
                verdicts.cannot_tell(say("unchecked.no-valves"), meter)
                continue
        if fault:
            verdicts.fails(say(f"finding.{fault}", place=case.place(meter)), [meter], severity=Severity.WARNING)
        else:
            verdicts.passes()


def pump_valves(case: Case, verdicts: Verdicts) -> None:
    for pump in case.devices_of(DeviceKind.PUMP):
        if case.network.system_of(pump) not in (*WATER_SYSTEMS, None):
            continue
        starts = case.network.neighbours.get(pump, [])
        if not has_valves(case) or len(starts) != 2:
            verdicts.cannot_tell(say("unchecked.pump-unpiped" if has_valves(case) else "unchecked.no-valves"), pump)
            continue
        sides = [_line_from(pump, start, case)[0] for start in starts]
        suction = _suction_side(pump, case)
        missing = min((_missing(sides[i], sides[1 - i]) for i in ((0, 1) if suction is None else (suction,))), key=len)
        if not missing:
            verdicts.passes()
        elif is_packaged(pump):
            verdicts.cannot_tell(say("unchecked.packaged"), pump)
        elif missing == ["check"] and max(side.count(DeviceKind.VALVE) for side in sides) > 1:
            verdicts.cannot_tell(say("unchecked.valve-kinds"), pump)
        else:
            message = say(
                "finding.pump-valves",
                place=case.place(pump),
                missing=tuple(say(f"pump-valve.{one}") for one in missing),
            )
            verdicts.fails(message, [pump], severity=Severity.WARNING)


def _suction_side(pump: Device, case: Case) -> int | None:
    """Which of its two neighbours the water comes from. A standby pump draws from the header of the one in use."""
    network = case.network
    starts, step = network.neighbours.get(pump, []), next(iter(network.steps_of.get(pump, ())), None)
    if step and step.section and step.parent:
        before = step.parent.part
        upstream = before.pipe if isinstance(before, Run) else before
        return starts.index(upstream) if isinstance(upstream, Element) and upstream in starts else None
    twins = [
        one
        for one in case.devices_of(DeviceKind.PUMP)
        for own in network.steps_of.get(one, ())
        if own.section and step and step.ring and own.ring is step.ring
    ]
    side = _suction_side(twins[0], case) if twins else None
    header = None if side is None else _line_from(twins[0], network.neighbours[twins[0]][side], case)[1].position
    ends = [_line_from(pump, start, case)[1].position for start in starts]
    if header is None or ends[0] is None or ends[1] is None:
        return None
    return int(math.dist(ends[1], header) < math.dist(ends[0], header))


def _missing(suction: list[DeviceKind], delivery: list[DeviceKind]) -> list[str]:
    wanted = (
        ("suction", DeviceKind.VALVE, suction),
        ("check", DeviceKind.CHECK_VALVE, delivery),
        ("delivery", DeviceKind.VALVE, delivery),
    )
    return [name for name, kind, side in wanted if kind not in side]


def _line_from(pump: Device, start: Element, case: Case) -> tuple[list[DeviceKind], Element]:
    """The devices on a pump's own line, past any stub for a gauge, and its last element, at the header."""
    neighbours, seen, kinds, length = case.network.neighbours, {pump, start}, list[DeviceKind](), 0.0
    onward = [start]
    while len(onward) == 1:
        (element,) = onward
        if isinstance(element, Pipe) and length <= _AT_PUMP_M:
            length += element.length_m or 0.0
        elif (
            isinstance(element, Device)
            and element.kind not in (DeviceKind.PUMP, DeviceKind.METER)
            and not element.kind.separates
        ):
            kinds.append(element.kind)
        else:
            break
        beyond = [one for one in neighbours.get(element, ()) if one not in seen]
        seen.update(beyond)
        onward = [one for one in beyond if len(beyond) == 1 or not _is_stub(one, element, case)]
        if isinstance(element, Pipe):
            kinds += [one.kind for one in beyond if one not in onward and isinstance(one, Device)]
    return kinds, element


def _is_stub(element: Element, before: Element, case: Case) -> bool:
    for _ in range(4):
        beyond = [one for one in case.network.neighbours.get(element, ()) if one is not before]
        if len(beyond) != 1 or (isinstance(element, Pipe) and (element.length_m or 0.0) > 0.5):
            return not beyond and (not isinstance(element, Pipe) or (element.length_m or 0.0) <= 0.5)
        before, element = element, beyond[0]
    return False
