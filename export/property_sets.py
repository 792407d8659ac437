"""What goes into each of our property sets."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from ifcplumb.calc.drainage_results import ManholeResult, Separator
from ifcplumb.calc.pressure_results import FireValveResult, RegulatorResult, TankResult
from ifcplumb.calc.rain.results import RoofDrainResult
from ifcplumb.calc.results import Finding, FixtureResult, PipeResult, Results, Severity
from ifcplumb.calc.supply_results import MeterResult, PumpResult
from ifcplumb.export.equipment_sets import fire_valve_properties, pump_properties, regulator_properties, tank_properties
from ifcplumb.export.measures import Measure as M
from ifcplumb.export.measures import Property
from ifcplumb.export.rain_sets import rain_properties, roof_drain_properties
from ifcplumb.export.wording import Wording
from ifcplumb.export.yard_sets import drainage_extras, manhole_properties, separator_properties, yard_of_building
from ifcplumb.topology.identity import PROPOSAL_FILE
from ifcplumb.topology.kinds import System
from ifcplumb.topology.model_file import SET_PREFIX, Holder, ModelFile

_MOST_MESSAGES = 5


_Row = PipeResult | FixtureResult | MeterResult | PumpResult | FireValveResult | RegulatorResult | TankResult
_AnyRow = _Row | RoofDrainResult | ManholeResult | Separator


@dataclass(frozen=True, slots=True)
class PropertySet:
    step_id: int
    guid: str
    name: str
    properties: list[Property]  # one whose value is None is not written


def property_sets(results: Results, file: ModelFile, index: int, wording: Wording) -> Iterator[PropertySet]:
    """The sets for the elements of the file with this index."""
    findings: dict[str, list[Finding]] = defaultdict(list)
    for finding in results.findings:
        for guid in finding.guids:
            findings[guid].append(finding)
    extras: dict[str, list[Property]] = defaultdict(list)  # of pipes, from the other tables
    for riser in results.risers:
        extras.update((guid, [("Riser", M.LABEL, riser.name)]) for guid in riser.pipes)
    for ring in (one for one in results.circulation.rings if one.pipe):
        extras[ring.pipe or ""] += [
            ("Orifice", M.MILLIMETRES, ring.orifice_mm),
            ("ValveKv", M.CUBIC_METRES_AN_HOUR, ring.kv_m3_h),
        ]
    for regulator in (one for one in results.regulators if one.at):
        extras[regulator.at or ""].append(("RegulatorSetting", M.METRES, regulator.setting_m))
    for guid, more in drainage_extras(results):
        extras[guid] = list({one[0]: one for one in (*extras[guid], *more)}.values())
    whole = file.building.guid if file.building else ""
    rows: tuple[_Row, ...] = (*results.pipes, *results.fixtures, *results.meters, *results.pumps)
    others: list[_AnyRow] = [*results.fire.valves, *results.regulators, *results.tanks]
    others += [*results.rain.drains, *results.manholes, *results.separators]
    for row in [*rows, *others]:
        if row.ref is None or row.ref[0] != index:
            continue
        name, properties = _properties(row, results, extras, wording)
        if index == PROPOSAL_FILE:
            properties.append(("Proposed", M.BOOLEAN, True))
        yield PropertySet(row.ref[1], row.guid or f"{name} {row.ref[1]} {whole}", SET_PREFIX + name, properties)
    for (own_file, step_id), guid in results.named:
        if own_file == index:
            yield PropertySet(step_id, guid, SET_PREFIX + "Findings", _findings(findings[guid], wording))
    pipes = {pipe.ref[1]: pipe for pipe in results.pipes if pipe.ref[0] == index}
    for system in file.systems:
        if own := [pipes[member] for member in sorted(system.members) if member in pipes]:
            yield _on(system, "System", _system(own, results, wording))
    if file.building:
        yield _on(file.building, "Building", _building(results, wording))


def _properties(
    row: _AnyRow, results: Results, extras: dict[str, list[Property]], wording: Wording
) -> tuple[str, list[Property]]:
    match row:
        case PipeResult():
            return "Pipe", _pipe(row, extras.get(row.guid, []), wording)
        case FixtureResult():
            return "Fixture", _fixture(row, wording)
        case MeterResult():
            return "Meter", _meter(row, wording)
        case PumpResult():
            return "Pump", pump_properties(row, wording) + extras.get(row.guid or "", [])
        case FireValveResult():
            return "FireValve", fire_valve_properties(row, results.fire, wording)
        case RegulatorResult():
            return "Regulator", regulator_properties(row, wording)
        case RoofDrainResult():
            return "RoofDrain", roof_drain_properties(row, wording)
        case TankResult():
            return "Tank", tank_properties(row, wording)
        case ManholeResult():
            return "Manhole", manhole_properties(row, wording)
        case Separator():
            return "Separator", separator_properties(row, wording)


def _on(holder: Holder, name: str, properties: list[Property]) -> PropertySet:
    return PropertySet(holder.step_id, holder.guid, SET_PREFIX + name, properties)


def pipe_summary(pipe: PipeResult, wording: Wording) -> str:
    state = pipe.required
    if state is None:
        return wording("set.unsized", reason=pipe.reason)
    size = f"DN{state.dn}" if state.size.startswith("DN") else f"DN{state.dn} ({wording.format_field(state.size)})"
    if not pipe.flow_l_s:
        return wording("set.vent" if pipe.system is System.VENT else "set.still", size=size)
    if state.slope is not None:
        return wording("set.drain", size=size, flow=pipe.flow_l_s, slope=state.slope, filling=state.filling)
    if state.velocity_m_s is None:
        return wording("set.flow", size=size, flow=pipe.flow_l_s)
    return wording("set.water", size=size, flow=pipe.flow_l_s, velocity=state.velocity_m_s)


def _pipe(pipe: PipeResult, extras: list[Property], wording: Wording) -> list[Property]:
    state = pipe.required
    sized: list[Property] = []
    if state:
        sized = [
            ("RequiredDN", M.INTEGER, state.dn),
            ("RequiredSize", M.LABEL, str(state.size)),
            ("Velocity", M.METRES_A_SECOND, state.velocity_m_s),
            ("HeadLoss", M.METRES, state.head_loss_m),
            ("Slope", M.RATIO, state.slope),
            ("Filling", M.RATIO, state.filling),
        ]
    return [
        ("Summary", M.TEXT, pipe_summary(pipe, wording)),
        ("Status", M.LABEL, pipe.status.value),
        ("DesignFlow", M.LITRES_A_SECOND, pipe.flow_l_s),
        ("FixtureCount", M.INTEGER, pipe.fixtures),
        *sized,
        *extras,
        ("FireFlow", M.LITRES_A_SECOND, pipe.fire_flow_l_s),
        ("CirculationFlow", M.LITRES_A_SECOND, pipe.circulation_l_s),
        ("HeatLoss", M.WATTS, pipe.heat_loss_w),
        ("Reason", M.TEXT, wording.message(pipe.reason) if pipe.reason else None),
    ]


def _fixture(fixture: FixtureResult, wording: Wording) -> list[Property]:
    summary = wording("set.fixture", kind=fixture.kind, flow=fixture.flow_l_s, drain=fixture.drain_l_s)
    return [
        ("Summary", M.TEXT, summary),
        ("Kind", M.LABEL, fixture.kind.value),
        ("DesignFlow", M.LITRES_A_SECOND, fixture.flow_l_s),
        ("DrainFlow", M.LITRES_A_SECOND, fixture.drain_l_s),
        ("FreeHead", M.METRES, fixture.free_head_m),
        ("RequiredHead", M.METRES, fixture.required_head_m),
        ("PeakHead", M.METRES, fixture.peak_head_m),
        ("NightHead", M.METRES, fixture.night_head_m),
        ("HotWaterCelsius", M.REAL, fixture.hot_water_c),
    ]


def _meter(meter: MeterResult, wording: Wording) -> list[Property]:
    return [
        ("Summary", M.TEXT, wording("set.meter", dn=meter.dn, flow=meter.flow_l_s, loss=meter.head_loss_m)),
        ("RequiredDN", M.INTEGER, meter.dn),
        ("DesignFlow", M.LITRES_A_SECOND, meter.flow_l_s),
        ("MeanHourlyFlow", M.CUBIC_METRES_AN_HOUR, meter.mean_hour_m3_h),
        ("HeadLoss", M.METRES, meter.head_loss_m),
        ("FireFlow", M.LITRES_A_SECOND, meter.fire_flow_l_s),
        ("FireHeadLoss", M.METRES, meter.fire_loss_m),
    ]


def _findings(findings: list[Finding], wording: Wording) -> list[Property]:
    return [
        ("Summary", M.TEXT, " ".join(wording.message(finding.message) for finding in findings[:_MOST_MESSAGES])),
        ("Rules", M.TEXT, ", ".join(dict.fromkeys(finding.rule for finding in findings))),
        ("Ids", M.TEXT, ", ".join(finding.id for finding in findings)),
        ("Errors", M.INTEGER, sum(finding.severity is Severity.ERROR for finding in findings)),
        ("Warnings", M.INTEGER, sum(finding.severity is Severity.WARNING for finding in findings)),
    ]


def _system(pipes: list[PipeResult], results: Results, wording: Wording) -> list[Property]:
    busiest = max(pipes, key=lambda pipe: (pipe.flow_l_s or 0.0, pipe.fixtures))
    guids = {pipe.guid for pipe in pipes}
    supplies = results.fire.supplies if busiest.system is System.FIRE else results.supplies
    heads = [one.required_head_m for one in supplies if one.path and one.path[0] in guids]
    head = max((one for one in heads if one is not None), default=None)
    system: System | None = busiest.system
    return [
        ("Summary", M.TEXT, wording("set.system", system=system, flow=busiest.flow_l_s, fixtures=busiest.fixtures)),
        ("DesignFlow", M.LITRES_A_SECOND, busiest.flow_l_s),
        ("FixtureCount", M.INTEGER, busiest.fixtures),
        ("RequiredHead", M.METRES, head),
        ("UnsizedPipes", M.INTEGER, sum(pipe.required is None for pipe in pipes)),
    ]


def _building(results: Results, wording: Wording) -> list[Property]:
    demand = results.demand
    properties: list[Property] = [
        ("Summary", M.TEXT, wording.message(results.summary)),
        ("Code", M.LABEL, wording(f"code.{results.code}")),
        ("Consumers", M.TEXT, ", ".join(f"{group.kind}={group.count:g}" for group in results.consumers) or None),
        ("ConsumersEstimated", M.BOOLEAN, any(group.estimated for group in results.consumers)),
        ("FixtureCount", M.INTEGER, len(results.fixtures)),
    ]
    for name, flows in (("Total", demand.total), ("Cold", demand.cold), ("Hot", demand.hot), ("Sewage", demand.sewage)):
        properties += [
            (f"{name}PeakFlow", M.LITRES_A_SECOND, flows.second_l_s),
            (f"{name}HourlyFlow", M.CUBIC_METRES_AN_HOUR, flows.hour_m3_h),
            (f"{name}DailyVolume", M.CUBIC_METRES, flows.day_m3),
        ]
    return [
        *properties,
        ("HotWaterPeakHeat", M.KILOWATTS, demand.hot.heat_peak_kw),
        ("CirculationFlow", M.LITRES_A_SECOND, results.circulation.flow_l_s or None),
        ("CirculationHeatLoss", M.KILOWATTS, results.circulation.heat_loss_kw or None),
        ("FireWaterRequired", M.BOOLEAN, results.fire.required if results.fire.decided else None),
        ("FireJets", M.INTEGER, results.fire.jets or None),
        ("FireFlow", M.LITRES_A_SECOND, results.fire.flow_l_s or None),
        *rain_properties(results.rain),
        *yard_of_building(results),
        ("Errors", M.INTEGER, results.count(Severity.ERROR)),
        ("Warnings", M.INTEGER, results.count(Severity.WARNING)),
    ]
