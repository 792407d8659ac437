"""The bill of pipes, fittings and equipment, at the required sizes."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from ifcplumb.calc.catalogue.series import all_series
from ifcplumb.calc.results import BillGroup, BillItem, MeterResult, PipeState, PumpResult
from ifcplumb.calc.rules.judging import Case
from ifcplumb.topology.kinds import DeviceKind, System
from ifcplumb.topology.message import Designation, Message, Translated, say
from ifcplumb.topology.model import Element, Pipe

_FITTINGS = (DeviceKind.FITTING, DeviceKind.BEND, DeviceKind.CAP, DeviceKind.TRAP, DeviceKind.CLEANOUT)
_SIZED_BY_PIPE = (*_FITTINGS, DeviceKind.VALVE, DeviceKind.CHECK_VALVE, DeviceKind.FILTER, DeviceKind.REGULATOR)
_BY_BRANCHES = {3: "bill.tee", 4: "bill.cross"}
_ORDER = {system: number for number, system in enumerate((*System, None))}


def bill(case: Case, meters: Sequence[MeterResult], pumps: Sequence[PumpResult]) -> tuple[BillItem, ...]:
    """A pipe that is not sized counts at its drawn size. Only the fittings that the model draws are counted."""
    states = {pipe: outcome.required or outcome.modelled for pipe, outcome in case.pipes.items()}
    items = [*_pipes(case, states), *_devices(case, states), *equipment(meters, pumps)]
    fixtures = Counter(fixture.kind for fixture in case.network.building.fixtures)
    items += [
        BillItem(BillGroup.FIXTURES, None, say("bill.kind", kind=kind), None, count, "pcs")
        for kind, count in sorted(fixtures.items())
    ]
    return tuple(sorted(items, key=lambda item: (list(BillGroup).index(item.group), _ORDER[item.system])))


def _system(element: Element, case: Case) -> System | None:
    system = case.network.system_of(element)
    return System.WASTE if system is System.VENT else system


def _pipes(case: Case, states: dict[Pipe, PipeState | None]) -> Iterator[BillItem]:
    lengths: dict[tuple[System | None, bool, str, int, str], float] = defaultdict(float)
    for pipe, state in states.items():
        size = (state.series, state.dn, state.size) if state else ("", 0, "")
        lengths[_system(pipe, case), case.pipes[pipe].required is None, *size] += pipe.length_m or 0.0
    for (system, is_drawn, series_id, _, label), length in sorted(lengths.items(), key=lambda pair: pair[0][1:]):
        series = all_series().get(series_id)
        name = Translated(series.name_en, series.name_ru) if series else say("bill.unknown-pipe")
        item = say("bill.pipe-as-drawn" if is_drawn else "bill.pipe", name=name)
        yield BillItem(BillGroup.PIPES, system, item, Designation(label) or None, length, "m")


def _devices(case: Case, states: dict[Pipe, PipeState | None]) -> Iterator[BillItem]:
    sized = {element for element, meter in case.water.meters if meter.ref}
    pumped = {pump.ref for pump in case.water.pumps}
    dns: dict[Element, int] = {pipe: state.dn for pipe, state in states.items() if state}
    counts: Counter[tuple[System | None, DeviceKind, int, tuple[int, ...]]] = Counter()
    for device in case.network.building.devices:
        if device not in sized and (device.file, device.step_id) not in pumped:
            joined = case.network.neighbours.get(device, ())
            own = {dns[one] for one in joined if one in dns} if device.kind in _SIZED_BY_PIPE else ()
            branches = len(joined) if device.kind is DeviceKind.FITTING else 0
            counts[_system(device, case), device.kind, branches, tuple(sorted(own, reverse=True))] += 1
    for (system, kind, branches, sizes), count in sorted(counts.items(), key=lambda pair: pair[0][1:]):
        group = BillGroup.FITTINGS if kind in _FITTINGS else BillGroup.EQUIPMENT
        size = Designation("DN" + "x".join(map(str, sizes))) if sizes else None
        yield BillItem(group, system, _name(kind, branches), size, count, "pcs")


def _name(kind: DeviceKind, branches: int) -> Message:
    return say(_BY_BRANCHES[branches]) if branches in _BY_BRANCHES else say("bill.kind", kind=kind)


def equipment(meters: Sequence[MeterResult], pumps: Sequence[PumpResult]) -> Iterator[BillItem]:
    for (system, dn), count in sorted(Counter((meter.system, meter.dn or 0) for meter in meters).items()):
        size = Designation(f"DN{dn}") if dn else None
        yield BillItem(BillGroup.EQUIPMENT, system, _name(DeviceKind.METER, 0), size, count, "pcs")
    for (system, flow, head), count in Counter((pump.system, pump.flow_l_s, pump.head_m) for pump in pumps).items():
        yield BillItem(BillGroup.EQUIPMENT, system, say("bill.pump", flow=flow * 3.6, head=head), None, count, "pcs")
