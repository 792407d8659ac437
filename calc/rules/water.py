"""Rules for cold and hot water."""

from ifcplumb.calc.results import Severity
from ifcplumb.calc.rules.judging import Case, Verdicts
from ifcplumb.calc.water.heads import end_level, way_to
from ifcplumb.calc.water.meters import meter_loss_m
from ifcplumb.calc.water.supplies import SizedFeed, zones
from ifcplumb.topology.kinds import DeviceKind, System
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Body, Fixture
from ifcplumb.topology.tree import RootKind, Step, Tap


def water_velocity(case: Case, verdicts: Verdicts) -> None:
    limit = case.context.edition.limits.water_velocity_m_s
    for pipe in case.pipes_of(System.COLD, System.HOT):
        outcome = case.pipes[pipe]
        drawn = outcome.modelled
        if outcome.section is None:
            verdicts.cannot_tell(say("unchecked.no-flow"), pipe)
        elif drawn is None or drawn.velocity_m_s is None:
            verdicts.cannot_tell(say("unchecked.no-diameter"), pipe)
        elif drawn.velocity_m_s <= limit:
            verdicts.passes()
        else:
            remedy = say("remedy.size", size=outcome.required.size) if outcome.required else say("remedy.divide")
            message = say(
                "finding.velocity",
                place=case.place(pipe),
                velocity=drawn.velocity_m_s,
                size=drawn.size,
                limit=limit,
            )
            cause = outcome.section, drawn.size
            verdicts.fails(message, [pipe], (drawn.velocity_m_s, limit, "m/s"), remedy=remedy, cause=cause)


def static_head(case: Case, verdicts: Verdicts) -> None:
    if case.context.network.building.fixtures and not case.water.feeds:
        verdicts.cannot_tell(say("unchecked.no-supply"))
    for sized in case.water.feeds:
        unplaced = [fixture for end in sized.feed.ends if end not in sized.heads and (fixture := _fixture(end))]
        if unplaced:
            verdicts.cannot_tell(say("unchecked.no-height"), *unplaced)
        for ends in zones(sized).values():
            _judge_zone(sized, ends, case, verdicts)


def _fixture(end: Step) -> Fixture | None:
    return end.part.user if isinstance(end.part, Tap) and isinstance(end.part.user, Fixture) else None


def _judge_zone(sized: SizedFeed, ends: list[Step], case: Case, verdicts: Verdicts) -> None:
    """At night nothing is lost on the way: the lowest fixture stands under the whole head of the source."""
    limit, supply, source = case.context.edition.limits.static_head_m, sized.result, sized.source
    assert sized.feed.position
    level = sized.feed.position[2] + max(supply.available_head_m or 0.0, *(sized.heads[end] for end in ends))
    if supply.source_kind == RootKind.TANK and isinstance(source, Body):
        level = max([level, *(box.top for box in source.boxes)])  # a full tank
    over: dict[Fixture, float] = {}
    for end in ends:
        if fixture := _fixture(end):
            head = level - (end_level(end) or 0.0)
            if head <= limit + 1e-9:
                verdicts.passes()
            elif any(step.is_device(DeviceKind.REGULATOR) for step in way_to(end, sized.feed)):
                verdicts.cannot_tell(say("unchecked.regulator"), fixture)
            else:
                over[fixture] = max(head, over.get(fixture, 0.0))
    if over:
        fixtures = sorted(over, key=lambda fixture: -round(over[fixture], 5))
        head = over[fixtures[0]]
        message = say(
            "finding.static-head",
            system=supply.system,
            place=case.place(fixtures[0]),
            head=head,
            limit=limit,
            count=len(fixtures),
        )
        verdicts.fails(
            message,
            fixtures,
            (head, limit, "m"),
            clause="static-head-hot" if supply.system is System.HOT else None,
            subject=[source],
        )
    elif supply.available_head_m is None:
        verdicts.cannot_tell(say("unchecked.static-head-guaranteed"))


def supply_head(case: Case, verdicts: Verdicts) -> None:
    for sized in case.water.feeds:
        supply = sized.result
        if supply.note:
            verdicts.cannot_tell(supply.note, sized.source)
        if sized.has_spare_inlet:
            verdicts.cannot_tell(say("unchecked.second-inlet"), sized.source)
        if supply.required_head_m is None:
            continue
        available = supply.available_head_m
        if available is None:
            reason = say("unchecked.guaranteed-head", system=supply.system, head=supply.required_head_m)
            verdicts.cannot_tell(reason, sized.source)
            continue
        unpumped = zones(sized).get(None, ())
        needed, drawn = (
            max((heads[end] for end in unpumped), default=available) for heads in (sized.heads, sized.drawn_heads)
        )
        if drawn <= available + 1e-9:
            verdicts.passes()
            continue
        if needed <= available + 1e-9:
            message = say("finding.drawn-head", system=supply.system, head=drawn, available=available, required=needed)
        else:
            key = "finding.tank-head" if supply.source_kind == RootKind.TANK else "finding.booster"
            message = say(key, system=supply.system, head=drawn, available=available, shortfall=drawn - available)
        verdicts.fails(message, [sized.source], (drawn, available, "m"), Severity.WARNING, sized.feed.position)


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
        else:
            verdicts.passes()
