"""Rules for cold and hot water."""

from ifcplumb.calc.hydraulics.friction import velocity_m_s
from ifcplumb.calc.results import Role, Severity
from ifcplumb.calc.rules.judging import Case, Verdicts
from ifcplumb.calc.water.meters import meter_loss_m
from ifcplumb.calc.water.supplies import SizedFeed
from ifcplumb.calc.water.zones import Pressures, fixture_at
from ifcplumb.topology.identity import PROPOSAL_FILE
from ifcplumb.topology.kinds import System
from ifcplumb.topology.message import Message, say
from ifcplumb.topology.model import Device, Fixture
from ifcplumb.topology.tree import RingKind, RootKind, Step

_NOISE_M = 1e-9


def water_velocity(case: Case, verdicts: Verdicts) -> None:
    in_fire_limit = case.context.edition.limits.water_velocity_m_s
    for pipe in case.pipes_of(System.COLD, System.HOT, System.CIRCULATION, System.FIRE):
        outcome = case.pipes[pipe]
        drawn = outcome.modelled
        if outcome.role is Role.JUMPER:
            continue
        if outcome.section is None and outcome.flow_l_s is None:
            verdicts.cannot_tell(say("unchecked.no-flow"), pipe)
            continue
        if drawn is None or drawn.velocity_m_s is None:
            verdicts.cannot_tell(say("unchecked.no-diameter"), pipe)
            continue
        in_fire = velocity_m_s(outcome.fire_flow_l_s, drawn.bore_mm) if outcome.fire_flow_l_s else 0.0
        is_for_fire = outcome.section is not None and outcome.section.system is System.FIRE
        at_peak = drawn.velocity_m_s, in_fire_limit if is_for_fire else case.context.most_velocity_m_s
        velocity, limit = max(at_peak, (in_fire, in_fire_limit), key=lambda pair: pair[0] / pair[1])
        if velocity <= limit:
            verdicts.passes()
            continue
        remedy = say("remedy.size", size=outcome.required.size) if outcome.required else say("remedy.divide")
        key = "finding.fire-velocity" if in_fire == velocity else "finding.velocity"
        message = say(key, place=case.place(pipe), velocity=velocity, size=drawn.size, limit=limit)
        clause, cause = "fire-velocity" if is_for_fire or in_fire == velocity else None, (outcome.section, drawn.size)
        verdicts.fails(message, [pipe], (velocity, limit, "m/s"), clause=clause, remedy=remedy, cause=cause)


def static_head(case: Case, verdicts: Verdicts) -> None:
    """At night nothing is lost on the way: the lowest fixture stands under the whole head of the source."""
    if case.context.network.building.fixtures and not case.water.feeds:
        verdicts.cannot_tell(say("unchecked.no-supply"))
    for found in case.pressure.pressures:
        sized = found.sized
        if unplaced := [fixture for end in sized.feed.ends if end not in found.night and (fixture := fixture_at(end))]:
            verdicts.cannot_tell(say("unchecked.no-height"), *unplaced)
        for ends in sized.heads.zones().values():
            _judge_zone(found, [end for end in ends if fixture_at(end)], case, verdicts)
        _judge_regulators(found, case, verdicts)


def _worst_first(ends: list[Step], heads: dict[Step, float], limit: float) -> dict[Fixture, float]:
    over: dict[Fixture, float] = {}
    for end in sorted((one for one in ends if heads[one] > limit + _NOISE_M), key=lambda one: -round(heads[one], 5)):
        if fixture := fixture_at(end):
            over.setdefault(fixture, heads[end])
    return over


def _judge_zone(found: Pressures, ends: list[Step], case: Case, verdicts: Verdicts) -> None:
    limit, supply = case.context.edition.limits.static_head_m, found.sized.result
    guards = {end: found.regulated_by[end].part for end in ends if end in found.regulated_by}
    proposed = [end for end, guard in guards.items() if isinstance(guard, Device) and guard.file == PROPOSAL_FILE]
    over = _worst_first([end for end in ends if end not in guards], found.night, limit)
    verdicts.passes(sum(found.night[end] <= limit + _NOISE_M for end in ends))
    for fixtures, severity, remedy in (
        (over, Severity.ERROR, _remedy(found)),
        (_worst_first(proposed, found.unregulated, limit), Severity.INFO, say("remedy.regulators-drawn")),
    ):
        if fixtures:
            lowest, head = next(iter(fixtures.items()))
            values = {"system": supply.system, "head": head, "limit": limit, "count": len(fixtures)}
            verdicts.fails(
                say("finding.static-head", place=case.place(lowest), **values),
                list(fixtures),
                (head, limit, "m"),
                severity,
                clause="static-head-hot" if supply.system is System.HOT else None,
                remedy=remedy,
                subject=[found.sized.feed.source],
            )
    if not over and supply.available_head_m is None:
        verdicts.cannot_tell(say("unchecked.static-head-guaranteed"))


def _remedy(found: Pressures) -> Message:
    count, zones = len(found.proposed), max((zone.number for zone in found.zones), default=0)
    if count == 1 and not zones:
        return say("remedy.regulator", setting=found.proposed[0].least_setting_m, most=found.proposed[0].most_setting_m)
    if count:
        return say("remedy.regulators-or-zones" if zones else "remedy.regulators", count=count, zones=zones)
    return say("fix.static-head")


def _judge_regulators(found: Pressures, case: Case, verdicts: Verdicts) -> None:
    """One setting must serve the highest fixture behind a regulator, and spare the lowest."""
    limits, feed = case.context.edition.limits, found.sized.feed
    for step, regulator in found.drawn.items():
        assert isinstance(step.part, Device)
        if (excess := regulator.setting_m - regulator.most_setting_m) > _NOISE_M:
            head = limits.static_head_m + excess
            message = say("finding.no-setting", place=case.place(step.part), head=head, limit=limits.static_head_m)
            verdicts.fails(message, [step.part], (head, limits.static_head_m, "m"), clause="regulators")
    # The valves before the regulators stand under the whole head.
    heads = [found.unregulated[end] for end in found.regulated_by]
    if heads and max(heads) > limits.fittings_head_m:
        zones = max((zone.number for zone in found.zones), default=0)
        is_at_inlet = all(step.section and step.section.parent is None for step in found.drawn)
        if not is_at_inlet:
            message = say(
                "finding.fittings-head", system=found.sized.result.system, head=max(heads), limit=limits.fittings_head_m
            )
            remedy = say("remedy.zones", zones=zones) if zones else say("remedy.inlet-regulator")
            measure = max(heads), limits.fittings_head_m, "m"
            verdicts.fails(message, [feed.source], measure, Severity.WARNING, clause="fittings-head", remedy=remedy)


def supply_head(case: Case, verdicts: Verdicts) -> None:
    for sized in case.water.feeds:
        judge_head(sized, verdicts)


def judge_head(sized: SizedFeed, verdicts: Verdicts) -> None:
    supply, source, available = sized.result, sized.feed.source, sized.feed.available_m
    if supply.note:
        verdicts.cannot_tell(supply.note, source)
    if supply.required_head_m is None:
        return
    if available is None:
        verdicts.cannot_tell(
            say("unchecked.guaranteed-head", system=supply.system, head=supply.required_head_m), source
        )
        return
    unpumped = sized.heads.zones().get(None, ())
    needed, drawn = (
        max((heads.needed.get(end, available) for end in unpumped), default=available)
        for heads in (sized.heads, sized.drawn)
    )
    if drawn <= available + _NOISE_M:
        verdicts.passes()
        return
    if needed <= available + _NOISE_M:
        message = say("finding.drawn-head", system=supply.system, head=drawn, available=available, required=needed)
    else:
        key = "finding.tank-head" if supply.source_kind == RootKind.TANK else "finding.booster"
        message = say(key, system=supply.system, head=drawn, available=available, shortfall=drawn - available)
    verdicts.fails(message, [source], (drawn, available, "m"), Severity.WARNING, sized.feed.position)


def meter_size(case: Case, verdicts: Verdicts) -> None:
    rows = {row.dn: row for row in case.context.edition.meters}
    for element, meter in case.water.meters:
        row = rows.get(meter.modelled_dn or 0)
        remedy = say("remedy.size", size=f"DN{meter.dn}") if meter.dn else say("remedy.divide")
        if meter.dn is None:
            verdicts.fails(say("finding.no-meter", place=case.place(element), flow=meter.flow_l_s), [element])
        elif meter.ref is None:
            continue
        elif row is None:
            verdicts.cannot_tell(say("unchecked.meter-size"), element)
        elif (loss := meter_loss_m(row, meter.flow_l_s)) > row.most_loss_m:
            message = say(
                "finding.meter-loss",
                place=case.place(element),
                dn=row.dn,
                loss=loss,
                limit=row.most_loss_m,
            )
            verdicts.fails(message, [element], (loss, row.most_loss_m, "m"), remedy=remedy)
        elif meter.mean_hour_m3_h > row.operating_m3_h:
            flow, limit = meter.mean_hour_m3_h, row.operating_m3_h
            message = say("finding.meter-flow", place=case.place(element), dn=row.dn, flow=flow, limit=limit)
            verdicts.fails(message, [element], (flow, limit, "m3/h"), remedy=remedy)
        elif meter.fire_flow_l_s and (loss := meter_loss_m(row, meter.fire_flow_l_s)) > row.fire_loss_m:
            has_bypass = any(
                step.ring and step.ring.kind is RingKind.PARALLEL for step in case.network.steps_of[element]
            )
            message = say("finding.meter-fire", place=case.place(element), dn=row.dn, loss=loss, limit=row.fire_loss_m)
            severity, remedy = (Severity.INFO, say("remedy.motor-valve")) if has_bypass else (Severity.ERROR, remedy)
            verdicts.fails(message, [element], (loss, row.fire_loss_m, "m"), severity, remedy=remedy)
        else:
            verdicts.passes()
