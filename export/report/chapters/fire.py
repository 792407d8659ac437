"""Fire water: whether it is required, its jets, the head for the worst valve, and the valves' orifices."""

from collections.abc import Iterator

from ifcplumb.calc.pressure_results import Fire, FireValveResult
from ifcplumb.calc.supply_results import PathRow, SupplyResult
from ifcplumb.export.drawing.head_diagram import head_diagram
from ifcplumb.export.plain_text import plain
from ifcplumb.export.report import hydraulics
from ifcplumb.export.report.author import Author, size
from ifcplumb.export.report.chapters.water import head_steps
from ifcplumb.export.report.parts import Block, Figure, Live, Paragraph, Row
from ifcplumb.export.report.terms import Quantity, in_column
from ifcplumb.topology.message import say

_MOST_WORKED = 4


def fire(author: Author) -> Iterator[Block]:
    own = author.results.fire
    if not (own.storeys or own.jets):
        return
    yield Paragraph(plain(author.words.message(own.reason)))
    if own.valve_dn:
        valve = {"dn": own.valve_dn, "nozzle": own.nozzle_mm, "hose": own.hose_m, "compact": own.compact_jet_m}
        yield author.paragraph(
            "report.fire-valve",
            least=own.least_jet_l_s,
            flow=own.jet_l_s,
            head=own.valve_head_m,
            reach=own.reach_m,
            **valve,
        )
    if own.jets:
        flow = Quantity("n", own.jets) * Quantity("q_j", own.jet_l_s)
        yield author.formula("fire-flow", Quantity("q_f", own.flow_l_s, ".1f"), "l/s", flow)
    if own.combined is not None:
        yield author.paragraph("report.fire-combined" if own.combined else "report.fire-separate")
    for supply in own.supplies[:_MOST_WORKED]:
        yield from _way(author, own, supply)
    yield from _valves(author, own)


def _way(author: Author, own: Fire, supply: SupplyResult) -> Iterator[Block]:
    valve = next((one for one in own.valves if one.guid == supply.dictating_fixture), None)
    if valve is None:
        yield author.paragraph("report.fire-no-head", note=supply.note or "")
        return
    lost = in_column("full-loss", supply.pipe_loss_m or 0.0, 1, len(supply.rows))
    yield author.table(
        "fire-path",
        "section length:.2f flow:.2f size bore:.1f velocity:.2f gradient:.1f local-factor:.2f full-loss:.3f",
        (_row(author, row) for row in reversed(supply.rows)),
        [author.row(None, say("column.pipe-loss"), *[""] * 7, Live(lost.value, lost))],
        storey=valve.storey,
        note=supply.note or "",
    )
    yield from head_steps(author, supply)
    if diagram := head_diagram(supply, author.words):
        yield Figure(diagram)


def _row(author: Author, row: PathRow) -> Row:
    bore, factor = in_column("bore", row.bore_mm), in_column("local-factor", row.local_factor)
    gradient = 1000 * hydraulics.gradient(in_column("velocity", row.velocity_m_s), bore / 1000, row.series)
    loss = in_column("gradient", row.gradient * 1000) * in_column("length", row.length_m) * (1 + factor) / 1000
    return author.row(
        None,
        *(row.section, row.length_m, row.flow_l_s, size(row.size), row.bore_mm),
        Live(row.velocity_m_s, hydraulics.velocity(in_column("flow", row.flow_l_s), bore)),
        Live(row.gradient * 1000, gradient) if row.flow_l_s else 0.0,
        row.local_factor,
        Live(row.head_loss_m, loss),
    )


def _valves(author: Author, own: Fire) -> Iterator[Block]:
    by_storey: dict[str | None, list[FireValveResult]] = {}
    for valve in sorted(own.valves, key=lambda one: one.static_head_m or 0.0):
        by_storey.setdefault(valve.storey, []).append(valve)
    rows = []
    for storey, valves in by_storey.items():
        heads = [one.head_m for one in valves if one.head_m is not None]
        static = max((one.static_head_m for one in valves if one.static_head_m is not None), default=None)
        hole = min((one.orifice_mm for one in valves if one.orifice_mm), default="")
        cells = min(heads, default=None), max(heads, default=None), static, hole
        rows.append(author.row(None, storey, len(valves), *cells, author.guids([one.guid for one in valves])))
    yield author.table(
        "fire-valves", "storey count:d least-head:.1f most-head:.1f static-head:.1f orifice:.1f elements:id", rows
    )
