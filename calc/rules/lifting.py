"""Rules for lift stations, separators and channels (18.4, section 19)."""

import shapely

from ifcplumb.calc.drainage.low_fixtures import forbids_station
from ifcplumb.calc.drainage_results import LiftStation
from ifcplumb.calc.results import Severity
from ifcplumb.calc.rules.judging import Case, Verdicts
from ifcplumb.calc.rules.rooms import rooms_above
from ifcplumb.topology.kinds import LIVED_IN, DeviceKind
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Device
from ifcplumb.topology.rising_mains import RisingMain


def _is_indoors(device: Device, case: Case) -> bool | None:
    envelope, point = case.site.envelope, device.position
    return bool(shapely.contains_xy(envelope.outline, *point[:2])) if envelope and point else None


def lift_station(case: Case, verdicts: Verdicts) -> None:
    for own in case.sewerage.indoors:
        if own.main:
            _judge_place(own.main.pumps, case, verdicts)
            if own.station:
                _judge_set(own.main, own.station, case, verdicts)
            else:
                verdicts.cannot_tell(say("unchecked.no-flow"), *own.main.pumps)
        elif station := own.station:
            duty = {"flow": station.flow_l_s, "head": station.head_m, "where": station.place}
            message = say("finding.stranded", count=len(own.stranded), climb=station.shortfall_m, **duty)
            verdicts.fails(message, own.stranded, (station.shortfall_m or 0.0, 0, "m"), clause="lift-station-place")


def _judge_place(pumps: list[Device], case: Case, verdicts: Verdicts) -> None:
    pump, is_indoors = pumps[0], _is_indoors(pumps[0], case)
    is_guessed = any(group.is_estimated for pool in case.context.occupancy.pools for group in pool.groups)
    if is_indoors is None or pump.position is None:
        verdicts.cannot_tell(say("unchecked.no-outline"), pump)
    elif is_indoors and forbids_station(case.context):
        severity = Severity.WARNING if is_guessed else Severity.ERROR
        message = say("finding.station-inside", place=case.place(pump))
        verdicts.fails(message, pumps, severity=severity, clause="lift-station-place")
    elif is_indoors and (quiet := [one for one in rooms_above(pump, pump.position, case) if one.kind in LIVED_IN]):
        message = say("finding.station-under", place=case.place(pump), room=case.place(quiet[0]))
        verdicts.fails(message, [*pumps, *quiet], clause="lift-station-place")
    else:
        verdicts.passes()


def _judge_set(main: RisingMain, station: LiftStation, case: Case, verdicts: Verdicts) -> None:
    """A packaged station may hold its standby pump and its valves, so their absence is no error."""
    place, needed = case.place(main.pumps[0]), station.duty + station.standby
    if len(main.pumps) < needed:
        message = say("finding.station-standby", place=place, duty=station.duty, standby=station.standby)
        verdicts.fails(message, main.pumps, (len(main.pumps), needed, "pcs"), Severity.WARNING)
    if not any(one.kind is DeviceKind.CHECK_VALVE for one in main.fittings):
        message = say("finding.station-valves", place=place)
        verdicts.fails(message, main.pumps, severity=Severity.WARNING, clause="lift-station-valves")
    limits = case.context.edition.limits
    for pipe in main.line:
        speed = state.velocity_m_s if (state := case.pipes[pipe].modelled) else None
        if speed is None:
            verdicts.cannot_tell(say("unchecked.no-diameter"), pipe)
        elif limits.drain_velocity_m_s - 1e-6 <= speed <= limits.water_velocity_m_s:
            verdicts.passes()
        else:
            limit = limits.drain_velocity_m_s if speed < 1 else limits.water_velocity_m_s
            message = say("finding.rising-main", place=case.place(pipe), velocity=speed, flow=station.flow_l_s)
            remedy, measure = say("remedy.size", size=station.line_size), (speed, limit, "m/s")
            verdicts.fails(message, [pipe], measure, Severity.WARNING, clause="rising-main", remedy=remedy, cause=place)


def separators(case: Case, verdicts: Verdicts) -> None:
    for own in case.sewerage.separators:
        kind, flow = own.result.kind, own.result.flow_l_s
        if own.device is None:
            message = say(f"finding.needs-{kind}-trap", count=len(own.fixtures), flow=flow)
            verdicts.fails(message, own.fixtures, severity=Severity.WARNING, subject=[kind.value])
        elif (is_indoors := _is_indoors(own.device, case)) is None:
            verdicts.cannot_tell(say("unchecked.no-outline"), own.device)
        elif is_indoors:
            message = say("finding.trap-indoors", place=case.place(own.device), flow=flow)
            verdicts.fails(message, [own.device], clause="separator-place")
        else:
            verdicts.passes()


def channels(case: Case, verdicts: Verdicts) -> None:
    limits = case.context.edition.limits
    for one in case.sewerage.channels:
        width = limits.deep_channel_width_m if one.height_m > limits.deep_channel_m else limits.channel_width_m
        measures = {
            "full": (one.filling > limits.channel_filling + 1e-9, (one.filling, limits.channel_filling, "")),
            "narrow": (one.width_m < width, (one.width_m, width, "m")),
            "slow": (
                one.velocity_m_s < limits.drain_velocity_m_s,
                (one.velocity_m_s, limits.drain_velocity_m_s, "m/s"),
            ),
        }
        for fault, (fails, measure) in measures.items():
            if fails:
                message = say(f"finding.channel-{fault}", name=one.name, value=measure[0], limit=measure[1])
                verdicts.fails(message, [], measure, subject=[one.name])
            else:
                verdicts.passes()
