"""Water supply: the way to each dictating fixture, the head, meters, boosters and risers."""

from collections.abc import Iterator
from dataclasses import replace

from ifcplumb.calc.results import PipeState, SectionResult
from ifcplumb.calc.supply_results import MeterResult, PathRow, SupplyResult
from ifcplumb.export.drawing.head_diagram import head_diagram
from ifcplumb.export.report import hydraulics
from ifcplumb.export.report.author import Author, origin, size
from ifcplumb.export.report.parts import Block, Figure, Formula, Live, Paragraph, Row, Table
from ifcplumb.export.report.risers import like_risers, names_of, riser_sections
from ifcplumb.export.report.sources import is_after_heater, mark_of
from ifcplumb.export.report.terms import Quantity, in_column, total
from ifcplumb.export.verdicts import booster_verdict
from ifcplumb.topology.kinds import System
from ifcplumb.topology.message import say

_MOST_WORKED = 12  # sources, and meters, whose working is written out
_PATH_COLUMNS = (
    "section length:.2f n:d p:.4f np:.3f alpha:.3f q0:.3f flow:.3f size bore:.1f velocity:.2f gradient:.1f "
    "friction:.3f full-loss:.3f running-loss:.2f"
)


def water(author: Author) -> Iterator[Block]:
    results = author.results
    yield _supplies(author)
    worked = sorted((one for one in results.drinking_supplies if one.rows), key=lambda one: -one.fixtures)[
        :_MOST_WORKED
    ]
    for supply in (one for one in results.drinking_supplies if one in worked):
        yield from _way(author, supply, mark_of(results, supply))
    if left := sum(bool(one.rows) for one in results.drinking_supplies) - len(worked):
        yield author.paragraph("report.more-ways", count=left)
    yield from _meters(author)
    if groups := like_risers(author, is_drain=False):
        yield author.heading("risers")
    yield author.table(
        "risers",
        "risers count:d n:d flow:.2f required-dn:d modelled-dn:d",
        (
            author.row(group, names_of(group), len(group), one.fixtures, one.flow_l_s, one.dn, one.modelled_dn)
            for group in groups
            for one in group[:1]
        ),
    )
    yield riser_sections(author, [group for group in groups if group[0].system is not System.FIRE])


def _in_devices_m(supply: SupplyResult) -> float | None:
    return None if supply.heater_loss_m is None else supply.heater_loss_m + supply.regulator_loss_m


def _supplies(author: Author) -> Table:
    heads = "geometric pipe-loss meter-loss device-loss free-head required-head modelled-head available-head"
    return author.table(
        "supplies",
        f"system source n:d flow:.2f {' '.join(f'{head}:.2f' for head in heads.split())} booster",
        (
            author.row(
                one,
                mark_of(author.results, one),
                say("root-kind.heater" if is_after_heater(author.results, one) else f"root-kind.{one.source_kind}"),
                *(one.fixtures, one.flow_l_s),
                *(one.geometric_m, one.pipe_loss_m, one.meter_loss_m, _in_devices_m(one), one.free_head_m),
                *(one.required_head_m, one.modelled_head_m, one.available_head_m, booster_verdict(one)),
            )
            for one in author.results.drinking_supplies
        ),
    )


def _way(author: Author, supply: SupplyResult, mark: str) -> Iterator[Block]:
    fixture = next((one for one in author.results.fixtures if one.guid == supply.dictating_fixture), None)
    place: object = supply.dictating_fixture
    if fixture:
        name = say("proposal.assumed", kind=fixture.kind) if fixture.assumed else fixture.name or fixture.kind
        place = say("place.storey" if fixture.storey else "place", name=name, storey=fixture.storey)
    yield author.heading("way", mark=mark, system=supply.system)
    rows: list[Row] = []
    lost = 0.0
    for row in reversed(supply.rows):
        rows.append(_path_row(author, row, lost if rows else None))
        lost += row.head_loss_m
    factor = tuple(dict.fromkeys(row.local_factor for row in supply.rows))
    values = {"mark": mark, "place": place, "factor": factor, "note": supply.note or ""}
    yield author.table("path", _PATH_COLUMNS, rows, _path_totals(author, supply), False, **values)
    example = max(supply.rows, key=lambda row: row.head_loss_m)
    yield author.paragraph("report.example", section=example.section)
    yield from path_steps(author, example)
    yield from head_steps(author, supply)
    if is_after_heater(author.results, supply) and supply.available_head_m is not None:
        yield author.paragraph("report.after-heater", loss=author.design.heater_m)
    if diagram := head_diagram(supply, author.words):
        yield Figure(diagram)


def path_steps(author: Author, row: PathRow) -> Iterator[Formula]:
    yield from hydraulics.flow_steps(author, _section_on_way(author, row))
    state = PipeState(
        0, row.size, row.series, row.bore_mm, row.velocity_m_s, row.head_loss_m, local_factor=row.local_factor
    )
    yield from hydraulics.pressure_steps(author, row.flow_l_s, row.length_m, state, row.node_factor)


def _section_on_way(author: Author, row: PathRow) -> SectionResult:
    """On a ring, the case that dictates the head need not be the one that loads this section most."""
    section = author.sections[row.section]
    return replace(section, fixtures=row.fixtures, np=row.np, alpha=row.alpha, q0_l_s=row.q0_l_s, flow_l_s=row.flow_l_s)


def _path_row(author: Author, row: PathRow, lost_before: float | None) -> Row:
    section = _section_on_way(author, row)
    p = section.np / section.fixtures if section.fixtures else 0.0
    q0, alpha, bore = in_column("q0", section.q0_l_s), in_column("alpha", section.alpha), in_column("bore", row.bore_mm)
    friction, loss = row.gradient * row.length_m, in_column("full-loss", row.head_loss_m)
    gradient = 1000 * hydraulics.gradient(in_column("velocity", row.velocity_m_s), bore / 1000, row.series)
    whole = in_column("friction", friction) * (1 + Quantity("k", row.local_factor))
    running = loss if lost_before is None else in_column("running-loss", lost_before, above=1) + loss
    return author.row(
        row,
        *(
            row.section,
            row.length_m,
            row.fixtures,
            p,
            Live(section.np, in_column("n", row.fixtures) * in_column("p", p)),
        ),
        *(section.alpha, section.q0_l_s),
        Live(row.flow_l_s, hydraulics.section_flow(section, q0, alpha)),
        *(size(row.size), row.bore_mm),
        Live(row.velocity_m_s, hydraulics.velocity(in_column("flow", row.flow_l_s), bore)),
        Live(row.gradient * 1000, gradient) if row.flow_l_s else 0.0,
        Live(friction, in_column("gradient", row.gradient * 1000) * in_column("length", row.length_m) / 1000),
        Live(
            row.head_loss_m,
            whole if row.node_factor == 1 else whole * Quantity("f", row.node_factor),
        ),
        Live(running.value, running),
    )


def _head_parts(author: Author, supply: SupplyResult) -> dict[str, Quantity]:
    """Where a high main dictates, more is left at the fixture than it needs."""
    needed = next((one.free_head_m for one in author.results.fixtures if one.guid == supply.dictating_fixture), None)
    excess = (supply.free_head_m or 0.0) - needed if needed else 0.0
    parts = {
        "geometric": ("H_geom", supply.geometric_m),
        "pipe-loss": ("ΣH_l", supply.pipe_loss_m),
        "meter-loss": ("h", supply.meter_loss_m or None),
        "heater-loss": ("H_heater", supply.heater_loss_m or None),
        "regulator-loss": ("H_reg", supply.regulator_loss_m or None),
        "free-head": ("H_f", needed if excess > 1e-6 else supply.free_head_m),
        "crest": ("ΔH", excess if excess > 1e-6 else None),
    }
    return {key: Quantity(symbol, value, ".2f") for key, (symbol, value) in parts.items() if value is not None}


def _path_totals(author: Author, supply: SupplyResult) -> Iterator[Row]:
    def line(key: str, value: object) -> Row:
        return author.row(None, say(f"column.{key}"), *[""] * 13, value)

    parts, count = _head_parts(author, supply), len(supply.rows)
    pipes, head = parts.pop("pipe-loss").value, supply.required_head_m or 0.0
    yield line("pipe-loss", Live(pipes, in_column("full-loss", pipes, 1, count)))
    yield from (line(key, part.value) for key, part in parts.items())
    yield line("required-head", Live(head, in_column("running-loss", head, 1, len(parts) + 1)))


def _is_from_break_tank(author: Author, supply: SupplyResult) -> bool:
    is_inlet = supply.source_kind != "tank"
    return is_inlet and any(one.from_break_tank and one.system is supply.system for one in author.results.pumps)


def head_steps(author: Author, supply: SupplyResult) -> Iterator[Formula | Paragraph]:
    parts = _head_parts(author, supply)
    if supply.required_head_m is None or not parts:
        return
    head = Quantity("H", supply.required_head_m, ".2f")
    available = None if supply.available_head_m is None else Quantity("H_g", supply.available_head_m, ".2f")
    crest = say("formula.crest") if "crest" in parts else ""
    yield author.formula("head", head, "m", total([*parts.values()]), available, crest=crest)
    if supply.booster_needed and _is_from_break_tank(author, supply):
        yield author.paragraph("report.break-tank")
    elif available and supply.booster_needed:
        short = head - available
        yield author.formula("booster", Quantity("H_p", short.value, ".2f"), "m", short)


def _meters(author: Author) -> Iterator[Block]:
    alike: dict[tuple[object, ...], list[MeterResult]] = {}
    for m in sorted(author.results.meters, key=lambda meter: -meter.fixtures):
        figures = m.fixtures, m.mean_hour_m3_h, m.flow_l_s, m.dn, m.head_loss_m, m.modelled_dn
        alike.setdefault((m.system, origin(m.guid), *figures), []).append(m)
    if alike:
        yield author.heading("meters")
    yield author.table(
        "meters",
        "system origin count:d n:d mean-hour:.3f flow:.2f required-dn:d loss:.2f modelled-dn:d elements:id",
        (
            author.row(tuple(same), *key[:2], len(same), *key[2:], author.guids([m.guid for m in same if m.guid]))
            for key, same in alike.items()
        ),
    )
    for meter, *_ in list(alike.values())[:_MOST_WORKED]:
        if steps := list(hydraulics.meter_steps(author, meter)):
            yield author.paragraph("report.meter", system=meter.system, fixtures=meter.fixtures)
            yield from steps
