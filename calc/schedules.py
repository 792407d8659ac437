"""Lays the sized network out as the rows of the results."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from ifcplumb.calc.codes.edition import Water
from ifcplumb.calc.context import Context, PipeOutcome
from ifcplumb.calc.drainage.drains import bare_state
from ifcplumb.calc.drainage.slopes import cleansing_limit
from ifcplumb.calc.hydraulics.friction import velocity_m_s
from ifcplumb.calc.results import (
    ConsumerResult,
    FixtureResult,
    LyingFlow,
    Norm,
    OutletResult,
    PipeResult,
    RiserPart,
    RiserResult,
    Role,
    SectionResult,
    Status,
)
from ifcplumb.calc.rules.judging import Case
from ifcplumb.calc.water.zones import fixture_at
from ifcplumb.topology.geometry import Point
from ifcplumb.topology.identity import PROPOSAL_FILE
from ifcplumb.topology.kinds import DESIGNATIONS, System
from ifcplumb.topology.message import Message, say
from ifcplumb.topology.model import Fixture, Pipe
from ifcplumb.topology.risers import Riser
from ifcplumb.topology.stacks import offset_levels_m
from ifcplumb.topology.tree import Run, Section


def with_unsized(outcomes: dict[Pipe, PipeOutcome], context: Context) -> dict[Pipe, PipeOutcome]:
    """An outcome for every pipe: those that the sizing did not reach get their reason."""
    complete = {}
    for pipe in context.network.building.pipes:
        outcome = outcomes.get(pipe) or PipeOutcome(None, None, None, None, _why_unsized(pipe, context))
        drawn = context.stock[pipe].modelled
        if outcome.modelled is None and drawn:
            outcome = replace(outcome, modelled=bare_state(drawn))
        complete[pipe] = outcome
    return complete


def _why_unsized(pipe: Pipe, context: Context) -> Message:
    network = context.network
    system = network.system_of(pipe)
    if system is System.RAIN:
        return say("unsized.not-calculated", system=system)
    if system is System.CIRCULATION:
        return say("unsized.return-stops" if pipe in network.loose else "unsized.no-ring")
    if system is System.FIRE and pipe not in network.loose:
        return say("unsized.no-fire-valve")
    if pipe in network.loose:
        return say("unsized.no-outfall" if system in (System.WASTE, System.VENT) else "unsized.no-source")
    if not pipe.path and not any(end.is_joined for end in network.joining.ends[pipe]):
        return say("unsized.no-shape")
    if system is System.VENT:
        return say("unsized.branch-vent")
    return say("unsized.no-fixtures" if system else "unsized.no-system")


def _guids(runs: list[Run]) -> tuple[str, ...]:
    return tuple(pipe.guid for pipe in dict.fromkeys(run.pipe for run in runs))


def _to_mm(point: Point) -> Point:
    """Half a millimetre is a common coordinate; the nudge rounds it one way, whatever the file's units."""
    x, y, z = point
    return (x * 1000 + 0.501) // 1 / 1000, (y * 1000 + 0.501) // 1 / 1000, (z * 1000 + 0.501) // 1 / 1000


def consumers(context: Context) -> tuple[ConsumerResult, ...]:
    return tuple(
        ConsumerResult(
            group.row.id,
            group.given.count,
            group.hours,
            pool.counts[Water.TOTAL],
            group.is_estimated,
            group.count_per_day,
            tuple(
                Norm(water, d.day_l, d.hour_l, d.q0_l_s, d.q0_l_h, d.np, d.np_hour, d.day_m3)
                for water, d in group.draws.items()
            ),
        )
        for pool in context.occupancy.pools
        for group in pool.groups
    )


def fixtures(case: Case) -> tuple[FixtureResult, ...]:
    heads: dict[Fixture, float] = {}
    peak: dict[Fixture, float] = {}
    night: dict[Fixture, float] = {}
    for own in case.pressure.pressures:
        for end, head in own.sized.heads.needed.items():
            if fixture := fixture_at(end):
                heads[fixture] = max(head, heads.get(fixture, head))
                peak[fixture] = min(own.peak[end], peak.get(fixture, math.inf))
                night[fixture] = max(own.night[end], night.get(fixture, -math.inf))
    return tuple(
        FixtureResult(
            guid=fixture.guid,
            name=fixture.name,
            kind=fixture.kind,
            row=row.id,
            storey=fixture.storey.name if fixture.storey else None,
            space=fixture.space.name if fixture.space else None,
            systems=tuple(sorted(case.reached.get(fixture, ()))),
            flow_l_s=row.total_l_s,
            drain_l_s=row.drain_l_s,
            free_head_m=case.context.free_head_m(row),
            required_head_m=heads.get(fixture),
            assumed=fixture.file == PROPOSAL_FILE,
            peak_head_m=peak.get(fixture),
            night_head_m=night.get(fixture),
            hot_water_c=case.pressure.circulation.tap_c.get(fixture, (None,))[0],
            point=_to_mm(point) if (point := fixture.position) else None,
            ref=(fixture.file, fixture.step_id),
        )
        for fixture, row in case.context.occupancy.rows.items()
    )


def pipes(case: Case) -> tuple[PipeResult, ...]:
    context, circulation = case.context, case.pressure.circulation
    rows = []
    for pipe, outcome in case.pipes.items():
        flow = context.flows[outcome.section] if outcome.section else None
        system, reason = context.network.system_of(pipe), outcome.reason
        if system in (System.WASTE, System.VENT) and outcome.role:
            system = System.VENT if outcome.role is Role.VENT else System.WASTE
        if reason is None and pipe.length_m is None:
            reason = say("sized.no-length")
        elif reason is None and outcome.modelled is None:
            reason = say("sized.no-diameter")
        rows.append(
            PipeResult(
                guid=pipe.guid,
                name=pipe.name,
                system=system,
                storey=pipe.storey.name if pipe.storey else None,
                length_m=pipe.length_m,
                status=Status.SIZED if outcome.required else Status.UNSIZED,
                reason=reason,
                fixtures=flow.fixtures if flow else 0,
                flow_l_s=outcome.flow_l_s or (flow.flow_l_s if flow else 0.0 if outcome.required else None),
                section=context.section_ids.get(outcome.section) if outcome.section else None,
                role=outcome.role,
                proposed=pipe.file == PROPOSAL_FILE,
                modelled=outcome.modelled,
                required=outcome.required,
                fire_flow_l_s=outcome.fire_flow_l_s,
                circulation_l_s=circulation.flows.get(pipe),
                heat_loss_w=circulation.heat_w.get(pipe),
                path=tuple(map(_to_mm, pipe.path)),
                ref=(pipe.file, pipe.step_id),
            )
        )
    return tuple(rows)


def sections(case: Case) -> tuple[SectionResult, ...]:
    context, rows = case.context, []
    split_off = {one.run: one.section for one in case.drains.drains.values() if one.section is not one.step.section}
    for section, name in context.section_ids.items():
        flow, runs = context.flows[section], [run for run in section.runs if split_off.get(run, section) is section]
        rows.append(
            SectionResult(
                id=name,
                system=section.system,
                water=flow.water,
                pipes=_guids(runs),
                length_m=sum(run.length_m or 0.0 for run in runs),
                fixtures=flow.fixtures,
                np=flow.np,
                alpha=flow.alpha,
                q0_l_s=flow.q0_l_s,
                surge_l_s=flow.surge_l_s,
                added_l_s=flow.added_l_s,
                flow_l_s=_flow_l_s(section, case),
                k_cir=flow.k_cir,
                lying=LyingFlow(flow.hour_m3_h, flow.lying_m or 0.0, flow.ks) if flow.ks else None,
            )
        )
    return tuple(rows)


def _flow_l_s(section: Section, case: Case) -> float:
    """Of a section for fire valves alone, that of its jets."""
    if section.system is not System.FIRE:
        return case.context.flows[section].flow_l_s
    return max(sizes.flow_l_s(section, in_fire=True) for sizes in case.water.trees)


def _in_name_order(name: str) -> tuple[int, int]:
    mark, _, number = name.rpartition("-")
    return list(DESIGNATIONS.values()).index(mark[-2:]), int(number)


def risers(case: Case) -> tuple[RiserResult, ...]:
    rows = []
    for riser in (riser for own in case.context.network.risers.values() for riser in own):
        section, first = riser.steps[0].section, case.pipes[riser.runs[0].pipe]
        assert section
        flow = case.context.flows[section]
        rows.append(
            row := RiserResult(
                name=riser.name,
                system=riser.system,
                pipes=_guids(riser.runs),
                fixtures=flow.fixtures,
                flow_l_s=_flow_l_s(section, case),
                dn=first.required.dn if first.required else None,
                modelled_dn=first.modelled.dn if first.modelled else None,
                proposed=riser.runs[0].pipe.file == PROPOSAL_FILE,
                section=case.context.section_ids[section],
                parts=() if riser.system is System.WASTE else tuple(_riser_parts(riser, case)),
            )
        )
        if riser in case.drains.stacks:
            rows[-1] = _as_stack(row, riser, case)
    return tuple(sorted(rows, key=lambda row: _in_name_order(row.name)))


def _as_stack(row: RiserResult, stack: Riser, case: Case) -> RiserResult:
    own = case.drains.stacks[stack]
    vents = [(one.vent.is_vent_stack, one.size.dn) for one in case.drains.vents_of[stack] if one.size]
    return replace(
        row,
        capacity_l_s=own.capacity.l_s,
        capacity_table=own.capacity.table,
        capacity_step=own.capacity.step,
        vacuum_mm=own.vacuum_mm,
        branch_dn=own.capacity.limiting.dn,
        branch_angle_deg=own.capacity.limiting.angle_deg,
        venting=own.shape.venting,
        working_height_m=own.shape.working_height_m,
        offsets_m=tuple(offset_levels_m(stack)),
        vent_dn=max((dn for is_beside, dn in vents if not is_beside), default=None),
        vent_stack_dn=max((dn for is_beside, dn in vents if is_beside), default=None),
    )


def _riser_parts(riser: Riser, case: Case) -> Iterator[RiserPart]:
    def sizes(pair: tuple[Section, Run]) -> tuple[Section, str | None, str | None]:
        outcome = case.pipes[pair[1].pipe]
        required, drawn = outcome.required, outcome.modelled
        return pair[0], required.size if required else None, drawn.size if drawn else None

    pairs = [(step.section, step.part) for step in riser.steps if step.section and isinstance(step.part, Run)]
    for (section, size, drawn), group in groupby(pairs, key=sizes):
        runs = [run for _, run in group]
        required = case.pipes[runs[0].pipe].required
        yield RiserPart(
            section=case.context.section_ids[section],
            level_m=runs[-1].path[-1][2] if runs[-1].path else None,
            length_m=sum(run.length_m or 0.0 for run in runs),
            size=size,
            velocity_m_s=velocity_m_s(_flow_l_s(section, case), required.bore_mm) if required else None,
            modelled_size=drawn,
        )


def outlets(case: Case) -> tuple[OutletResult, ...]:
    rows = []
    for outlet in (outlet for tree in case.network.drains for outlet in case.site.building_outlets(tree)):
        section, outcomes = outlet.steps[0].section, [case.pipes[run.pipe] for run in outlet.runs]
        assert section
        section = drain.section if (drain := case.drains.drains.get(outlet.steps[0])) else section
        last = next((one for one in outcomes if one.required and one.required.slope), outcomes[0])
        size = case.drains.sizes.get(outlet.runs[outcomes.index(last)].pipe)
        flow, required, drawn = case.context.flows[section], last.required, last.modelled
        rows.append(
            OutletResult(
                name=outlet.name,
                pipes=_guids(outlet.runs[::-1]),
                fixtures=flow.fixtures,
                flow_l_s=flow.flow_l_s,
                dn=required.dn if required else None,
                slope=required.slope if required else None,
                filling=required.filling if required else None,
                velocity_m_s=required.velocity_m_s if required else None,
                length_m=outlet.length_m,
                modelled_dn=drawn.dn if drawn else None,
                modelled_slope=drawn.slope if drawn else None,
                proposed=outlet.runs[0].pipe.file == PROPOSAL_FILE,
                section=case.context.section_ids[section],
                cleansing_limit=cleansing_limit(case.context.edition, size) if size else None,
                is_low=any(one.name == outlet.name for one in case.drains.low_outlets),
            )
        )
    return tuple(sorted(rows, key=lambda row: _in_name_order(row.name)))
