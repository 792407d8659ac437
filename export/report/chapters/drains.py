"""Sewerage: stacks and outlets, in the tables of the residential guide."""

from collections.abc import Iterator
from dataclasses import replace

from ifcplumb.calc.results import OutletResult, RiserResult, SectionResult
from ifcplumb.export.report import hydraulics
from ifcplumb.export.report.author import Author, marked
from ifcplumb.export.report.parts import Block, Formula, Live, Paragraph
from ifcplumb.export.report.risers import like_risers, names_of
from ifcplumb.export.report.terms import Quantity, Sign, in_column, operation

_MOST_WORKED = 4
_FLOW_COLUMNS = "n:d p:.4f np:.3f alpha:.3f q0:.3f water-flow:.2f surge:.2f sewage:.2f"
_LYING_COLUMNS = "n:d hour:.3f length:.1f ks:.3f surge:.2f sewage:.2f"


def drains(author: Author) -> Iterator[Block]:
    groups, outlets = like_risers(author, is_drain=True), author.results.outlets
    yield author.table(
        "stacks",
        f"risers {_FLOW_COLUMNS} branch-dn:d angle:.10g required-dn:d capacity:.2f modelled-dn:d",
        (
            author.row(
                group,
                names_of(group),
                *_flow_cells(author.sections[one.section]),
                *(one.branch_dn, one.branch_angle_deg, one.dn, one.capacity_l_s, one.modelled_dn),
            )
            for group in groups
            for one in group[:1]
        ),
    )
    has_vacuum = any(group[0].vacuum_mm is not None for group in groups)
    yield author.table(
        "venting",
        "risers venting working-height:.1f offsets:d vent-dn:d vent-stack-dn:d" + " vacuum:.0f" * has_vacuum,
        (
            author.row(
                group,
                *(names_of(group), one.venting, one.working_height_m, len(one.offsets_m)),
                *(one.vent_dn or "", one.vent_stack_dn or "", *[one.vacuum_mm] * has_vacuum),
            )
            for group in groups
            for one in group[:1]
        ),
    )
    busiest = {one.venting: one for one in sorted((group[0] for group in groups), key=lambda one: one.flow_l_s)}
    for stack in busiest.values():
        yield author.paragraph("report.stack", name=stack.name)
        yield from riser_steps(author, stack)
    by_ks = [one for one in outlets if author.sections[one.section].lying]
    for key, columns, own, cells in (
        ("outlets", _FLOW_COLUMNS, [one for one in outlets if one not in by_ks], _flow_cells),
        ("lying-outlets", _LYING_COLUMNS, by_ks, _lying_cells),
    ):
        yield author.table(
            key,
            f"outlet {columns} required-dn:d required-slope:.3f filling:.2f velocity:.2f cleansing:.2f k:.1f",
            (
                author.row(
                    one,
                    marked(one.name, one.proposed),
                    *cells(author.sections[one.section]),
                    *(one.dn, one.slope, one.filling, one.velocity_m_s, _cleansing(one), one.cleansing_limit),
                )
                for one in own
            ),
        )
    workings: dict[tuple[Block, ...], list[str]] = {}
    for outlet in sorted(outlets, key=lambda one: -one.flow_l_s):
        workings.setdefault(tuple(outlet_steps(author, outlet)), []).append(outlet.name)
    for steps, names in list(workings.items())[:_MOST_WORKED]:
        yield author.paragraph("report.outlet", names=tuple(names))
        yield from steps
    yield author.table(
        "outlets-drawn",
        "outlet length:.2f required-dn:d modelled-dn:d required-slope:.3f modelled-slope:.3f",
        (
            author.row(o, marked(o.name, o.proposed), o.length_m, o.dn, o.modelled_dn, o.slope, o.modelled_slope)
            for o in outlets
        ),
    )


def _flow_cells(section: SectionResult) -> tuple[object, ...]:
    n, q0, alpha, surge = section.fixtures, section.q0_l_s, section.alpha, section.surge_l_s
    p = section.np / n if n else 0.0
    water = replace(section, surge_l_s=0.0, flow_l_s=section.flow_l_s - surge)
    return (
        *(n, p, Live(section.np, in_column("n", n) * in_column("p", p)), alpha, q0),
        Live(water.flow_l_s, hydraulics.section_flow(water, in_column("q0", q0), in_column("alpha", alpha))),
        surge,
        Live(section.flow_l_s, in_column("water-flow", water.flow_l_s) + in_column("surge", surge)),
    )


def _lying_cells(section: SectionResult) -> tuple[object, ...]:
    assert section.lying
    hour, ks, surge = section.lying.hour_m3_h, section.lying.ks, section.surge_l_s
    flow = hydraulics.lying_flow(in_column("hour", hour), in_column("ks", ks), in_column("surge", surge))
    return section.fixtures, hour, section.lying.length_m, ks, surge, Live(section.flow_l_s, flow)


def _cleansing(outlet: OutletResult) -> Live | None:
    if outlet.velocity_m_s is None or outlet.filling is None:
        return None
    expression = in_column("velocity", outlet.velocity_m_s) * operation(Sign.ROOT, in_column("filling", outlet.filling))
    return Live(expression.value, expression)


def riser_steps(author: Author, riser: RiserResult) -> Iterator[Formula]:
    yield from hydraulics.flow_steps(author, author.sections[riser.section])
    if riser.capacity_l_s is not None:
        flow, capacity = Quantity("q^s", riser.flow_l_s, ".2f"), Quantity("q_max", riser.capacity_l_s, ".3g")
        sizes = {"dn": riser.dn, "branch": riser.branch_dn, "angle": riser.branch_angle_deg}
        others = {"height": riser.working_height_m, "table": riser.capacity_table}
        yield author.formula(riser.capacity_step, flow, "l/s", None, capacity, **others, **sizes)
    if riser.vacuum_mm is not None:
        yield author.formula("vacuum", Quantity("Δp", riser.vacuum_mm, ".0f"), "mm")


def outlet_steps(author: Author, outlet: OutletResult) -> Iterator[Formula | Paragraph]:
    yield from hydraulics.flow_steps(author, author.sections[outlet.section])
    if outlet.slope and outlet.filling and outlet.velocity_m_s:
        step = hydraulics.gravity_step(
            author, outlet.slope, outlet.filling, outlet.velocity_m_s, outlet.cleansing_limit
        )
        yield step
        limits = author.edition.limits
        is_slow = outlet.velocity_m_s < limits.drain_velocity_m_s or step.result.value < (outlet.cleansing_limit or 0.0)
        if is_slow or outlet.filling < limits.drain_filling:
            yield author.paragraph(
                "report.fixed-slope", velocity=limits.drain_velocity_m_s, filling=limits.drain_filling
            )
