"""Rules for what pumps must give and tanks must hold (sections 12 and 13)."""

import numpy as np

from ifcplumb.calc.pressure_design import TankKind
from ifcplumb.calc.pumps.duties import PumpSet
from ifcplumb.calc.results import Severity
from ifcplumb.calc.rules.judging import Case, Thing, Verdicts
from ifcplumb.calc.rules.units import is_packaged
from ifcplumb.topology.identity import PROPOSAL_FILE
from ifcplumb.topology.message import say

_SAME_DUTY_M = 0.1  # the report prints a head to this


def pump_duty(case: Case, verdicts: Verdicts) -> None:
    for pumps in case.pressure.pumps:
        pump, choice, before = pumps.result, pumps.result.choice, len(verdicts.faults)
        things: list[Thing] = [*pumps.devices] or ([pumps.sized.feed.source] if pumps.sized else [])
        subject: list[Thing | str] = [pump.purpose, *things[:1]]
        values = {"purpose": say(f"purpose.{pump.purpose}"), "flow": pump.flow_l_s, "head": pump.head_m}
        _gives_head(pumps, things, case, verdicts)
        available = pump.npsh_available_m
        required = (choice and not choice.is_example and choice.npsh_required_m) or 0.0
        if available is not None and available < required:
            message = say("finding.cavitation", available=available, required=required, **values)
            verdicts.fails(message, things, (available, required, "m"), clause="suction", subject=subject)
        _draws_from_street(pumps, things, case, verdicts)
        if pumps.devices and pumps.devices[0].file != PROPOSAL_FILE:
            _standby(pumps, case, verdicts)
            if pump.head_m is None:
                verdicts.cannot_tell(say("unchecked.pump-head"), *things)
            elif pump.head_m and not (choice and pumps.is_named):
                verdicts.cannot_tell(say("unchecked.pump-curve"), *things)
        verdicts.passes(before == len(verdicts.faults) and choice is not None and not choice.is_example)


def _gives_head(pumps: PumpSet, things: list[Thing], case: Case, verdicts: Verdicts) -> None:
    """The duty is at the required sizes. A modelled pump must also serve the pipes as they are drawn."""
    pump, choice, drawn = pumps.result, pumps.result.choice, pumps.drawn_head_m
    if pump.head_m is None:
        return
    subject: list[Thing | str] = [pump.purpose, *things[:1]]
    values = {"purpose": say(f"purpose.{pump.purpose}"), "flow": pump.flow_l_s}
    gives = pump.head_m
    if choice and (pumps.is_named or choice.shortfall_m > 0):
        flows, heads = [one.flow_l_s for one in choice.curve], [one.head_m for one in choice.curve]
        gives = float(np.interp(pump.flow_l_s / choice.count, flows, heads, right=0.0))
    if choice and choice.shortfall_m > 0:
        short = {"head": pump.head_m, "model": choice.model, "count": choice.count, "shortfall": choice.shortfall_m}
        message, measure = say("finding.weak-pump", **short, **values), (gives, pump.head_m, "m")
        if pumps.is_named and drawn is not None and drawn <= gives:
            remedy = say("remedy.drawn-sizes", head=drawn)
            verdicts.fails(message, things, measure, Severity.WARNING, remedy=remedy, subject=subject)
        else:
            verdicts.fails(message, things, measure, subject=subject)
    elif drawn is not None and drawn > gives + (0.0 if pumps.is_named else _SAME_DUTY_M):
        message = say("finding.pump-drawn-head", head=drawn, gives=gives, **values)
        severity = Severity.ERROR if pumps.is_named else Severity.WARNING
        remedy = say("remedy.required-sizes")
        verdicts.fails(message, things, (gives, drawn, "m"), severity, remedy=remedy, subject=subject)
    cut_out = pump.head_m + case.pressure.swings.get(pumps, 0.0)
    if choice and not choice.is_example and pump.head_m <= (most := max(one.head_m for one in choice.curve)) < cut_out:
        message = say("finding.no-cut-out", model=choice.model, most=most, head=cut_out, **values)
        remedy = say("remedy.steeper-pump")
        verdicts.fails(message, things, (most, cut_out, "m"), remedy=remedy, subject=[*subject, "vessel"])


def _draws_from_street(pumps: PumpSet, things: list[Thing], case: Case, verdicts: Verdicts) -> None:
    sized, limits, highest = pumps.sized, case.context.edition.limits, case.context.design.max_head_m
    if sized is None or not sized.is_inlet or sized.feed.available_m is None or not pumps.result.head_m:
        return
    head, limit = sized.feed.available_m, limits.break_tank_below_m
    is_first = pumps.step is None or (pumps.step.parent and sized.feed.pump_before[pumps.step.parent] is None)
    if is_first and pumps.devices and head < limit:
        severity = Severity.WARNING if pumps.devices[0].file == PROPOSAL_FILE else Severity.ERROR
        verdicts.fails(
            say("finding.break-tank", head=head, limit=limit), things, (head, limit, "m"), severity, clause="break-tank"
        )
    if (
        pumps.result.purpose == "booster"
        and highest
        and highest - head > limits.swinging_head_m
        and case.houses("apartments")
    ):
        message = say("finding.swinging-head", swing=highest - head, limit=limits.swinging_head_m)
        verdicts.fails(
            message, things, (highest - head, limits.swinging_head_m, "m"), Severity.INFO, clause="pumps-in-series"
        )


def _standby(pumps: PumpSet, case: Case, verdicts: Verdicts) -> None:
    device = pumps.devices[0]
    if pumps.result.standby or case.context.design.pumps.standby == 0:
        return
    if is_packaged(device):
        verdicts.cannot_tell(say("unchecked.packaged"), device)
    else:
        verdicts.fails(
            say("finding.no-standby", place=case.place(device)), [device], severity=Severity.WARNING, clause="standby"
        )


def tank_volume(case: Case, verdicts: Verdicts) -> None:
    devices = {(one.file, one.step_id): one for one in case.network.building.devices} if case.pressure.tanks else {}
    for tank in case.pressure.tanks:
        device = devices.get(tank.ref) if tank.ref else None
        if tank.volume_m3 is None:
            unit = "kW" if tank.kind is TankKind.HOT else "m3/h"
            message = say(
                "finding.tank-empties", kind=tank.kind, inflow=tank.inflow, mean=tank.mean, unit=say(f"measure.{unit}")
            )
            verdicts.fails(
                message, [device] if device else [], (tank.inflow, tank.mean, unit), subject=[tank.kind.value]
            )
        elif device and tank.modelled_m3 is None:
            verdicts.cannot_tell(say("unchecked.no-place"), device)
        elif device and tank.modelled_m3 is not None and tank.modelled_m3 < tank.volume_m3:
            message = say("finding.small-tank", place=case.place(device), volume=tank.modelled_m3, limit=tank.volume_m3)
            verdicts.fails(message, [device], (tank.modelled_m3, tank.volume_m3, "m3"), Severity.WARNING)
        elif device:
            verdicts.passes()
