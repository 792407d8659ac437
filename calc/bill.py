"""The bill of pipes, fittings and equipment, at the required sizes."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from ifcplumb.calc.catalogue.series import all_series
from ifcplumb.calc.results import BillGroup, BillItem, PipeState
from ifcplumb.calc.rules.judging import Case
from ifcplumb.calc.supply_results import MeterResult, PumpResult
from ifcplumb.topology.kinds import DeviceKind, System
from ifcplumb.topology.message import Designation, Message, Translated, say
from ifcplumb.topology.model import Element, Pipe

_FITTINGS = (DeviceKind.FITTING, DeviceKind.BEND, DeviceKind.CAP, DeviceKind.TRAP, DeviceKind.CLEANOUT)
_SIZED_BY_PIPE = (
    *_FITTINGS,
    DeviceKind.VALVE,
    DeviceKind.CHECK_VALVE,
    DeviceKind.FILTER,
    DeviceKind.REGULATOR,
    DeviceKind.ROOF_DRAIN,
)
_BY_BRANCHES = {3: "bill.tee", 4: "bill.cross"}
_ORDER = {system: number for number, system in enumerate((*System, None))}


def bill(case: Case, meters: Sequence[MeterResult], pumps: Sequence[PumpResult]) -> tuple[BillItem, ...]:
    """A pipe that is not sized counts at its drawn size. Only the fittings that the model draws are counted."""
    states = {pipe: outcome.required or outcome.modelled for pipe, outcome in case.pipes.items()}
    items = [*_pipes(case, states), *_devices(case, states, pumps), *equipment(meters, pumps), *_proposed(case)]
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


def _devices(case: Case, states: dict[Pipe, PipeState | None], pumps: Sequence[PumpResult]) -> Iterator[BillItem]:
    sized = {element for element, meter in case.water.meters if meter.ref}
    pumped = {one.ref for one in pumps}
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
    counts: Counter[tuple[System, float, float | None]] = Counter()
    for pump in (one for one in pumps if not one.estimated):
        counts[pump.system, pump.flow_l_s / pump.duty, pump.head_m] += 1 if pump.ref else pump.duty + pump.standby
    for (system, flow, head), count in counts.items():
        yield BillItem(BillGroup.EQUIPMENT, system, say("bill.pump", flow=flow * 3.6, head=head), None, count, "pcs")


def _proposed(case: Case) -> Iterator[BillItem]:
    """What the calculation asks for, and nobody has drawn."""
    pressure = case.pressure
    items = [(one.system, _name(DeviceKind.REGULATOR, 0)) for own in pressure.pressures for one in own.proposed]
    items += [
        (System.FIRE, say("bill.orifice", hole=round(one.orifice_mm))) for one in pressure.fire.valves if one.orifice_mm
    ]
    for ring in (one for one in pressure.circulation.result.rings if one.pipe and (one.orifice_mm or one.kv_m3_h)):
        name = say("bill.orifice", hole=round(ring.orifice_mm)) if ring.orifice_mm else say("bill.balancing-valve")
        items.append((System.CIRCULATION, name))
    for tank in (one for one in pressure.tanks if one.ref is None and one.volume_m3):
        items.append((tank.system, say("bill.tank", kind=tank.kind, volume=tank.volume_m3)))
    for (system, name), count in Counter(items).items():
        yield BillItem(BillGroup.EQUIPMENT, system, name, None, count, "pcs")
