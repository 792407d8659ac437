"""The chapters on a town's network: its sizes, the two cases, and the trials."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import accumulate, pairwise

from ifcplumb.calc.outdoors.results import XY
from ifcplumb.calc.town.results import Case, TownResults
from ifcplumb.calc.town.tables import materials
from ifcplumb.export.drawing.sheet import Drawing
from ifcplumb.export.outdoors import charts
from ifcplumb.export.outdoors.author import OutdoorAuthor
from ifcplumb.export.report.parts import Block, Figure, Live, Row, Table
from ifcplumb.export.report.terms import Quantity, in_column
from ifcplumb.export.town.demand import guide
from ifcplumb.topology.message import say

_MOST_PRINTED = 200  # pipes; the tables of a larger network are left to the workbook
_MOST_TRIALS = 15
_TWIN_GAP = 0.2  # of the mains' length
_LEAST_SCALE, _MOST_SCALE = 0.75, 1.1  # of the drawn length to the true one: EPANET's coordinates are in any units


def sizes(author: OutdoorAuthor, results: TownResults) -> Iterator[Block]:
    for own in (
        materials()[one] for one in dict.fromkeys([*(one.material for one in results.pipes), results.conduits.material])
    ):
        k, n, p = own.law or (None, None, None)
        yield author.paragraph("law" if own.law else "law-unlined", material=own.name, k=k, n=n, p=p)
    spread = Quantity("Q", results.demand.uses[0].design_m3_h / 3.6, ".2f")
    length = Quantity("Σl", sum(one.length_m for one in results.pipes), ".0f")
    if len({round(one.way_l_s / one.length_m, 9) for one in results.pipes}) == 1:
        specific = Quantity("q_l", spread.value / length.value, ".5f")
        yield author.formula("specific", guide("4"), specific, "l/s/m", spread / length)
    is_mixed = len({results.conduits.material, *(one.material for one in results.pipes)}) > 1
    rows = (
        author.row(
            None,
            *(one.id, one.from_, one.to, one.length_m, one.way_l_s, one.sizing_l_s, one.economic_size),
            *(say("town.given-size", size=one.size) if one.is_given else one.size, one.bore_mm),
            *[materials()[one.material].name] * is_mixed,
        )
        for one in results.pipes
    )
    columns = "pipe from to length:.0f way-flow:.2f first-flow:.2f economic-size size bore:.1f" + " material" * is_mixed
    yield author.table("town-pipes", columns, rows, is_listing=len(results.pipes) > _MOST_PRINTED)


def case(author: OutdoorAuthor, results: TownResults, number: int) -> Iterator[Block]:
    own, is_large = results.cases[number], len(results.pipes) > _MOST_PRINTED
    values = {"case": say(f"town.case-{own.name}"), "factor": own.local_factor}
    worst = next(one for one in own.nodes if one.id == own.dictating)
    yield author.paragraph(
        "case", flow=own.flow_l_s, node=worst.id, loss=own.network_loss_m, head=worst.free_head_m, needed=worst.needed_m
    )
    yield Figure(_map(author, results, own))
    pipes = (
        author.row(
            None,
            *(
                one.id,
                one.from_,
                one.to,
                one.length_m,
                one.bore_mm,
                one.flow_l_s,
                one.velocity_m_s,
                1000 * one.gradient,
            ),
            Live(
                abs(one.head_loss_m),
                in_column("gradient", 1000 * one.gradient) * in_column("length", one.length_m) / 1000,
            ),
        )
        for one in own.pipes
        if one.gradient or one.from_ != own.source
    )
    columns = "pipe from to length:.0f bore:.1f flow:.2f velocity:.2f gradient:.3f loss:.3f"
    yield _keyed(own, author.table("town-flows", columns, pipes, (), is_large, **values))
    columns = "ring pipe length:.0f bore:.1f flow:.2f loss:.3f loss-per-flow:.4f"
    yield _keyed(own, author.table("town-rings", columns, _ring_rows(author, own), (), is_large, **values))
    nodes = (
        author.row(
            None,
            *(one.id, one.demand_l_s, one.fire_l_s or "", one.ground_m, one.head_m),
            Live(one.free_head_m, in_column("piezometric", one.head_m) - in_column("ground-level", one.ground_m)),
            "" if one.needed_m is None else one.needed_m,
        )
        for one in own.nodes
    )
    columns = "node node-demand:.2f of-it-fire:.1f ground-level:.2f piezometric:.2f free-head:.2f needed-head:.1f"
    yield _keyed(own, author.table("town-heads", columns, nodes, (), is_large, **values))
    yield Figure(_profile(author, own))


def _keyed(own: Case, table: Table) -> Table:
    return replace(table, key=f"{table.key}-{own.name}")


def _ring_rows(author: OutdoorAuthor, own: Case) -> Iterator[Row]:
    pipes = {one.id: one for one in own.pipes}
    for loop in own.loops:
        stiffness = 0.0
        for pipe, sign in zip(map(pipes.__getitem__, loop.pipes), loop.signs, strict=True):
            stiffness += (ratio := pipe.head_loss_m / pipe.flow_l_s if pipe.flow_l_s else 0.0)
            yield author.row(
                None,
                loop.name,
                pipe.id,
                pipe.length_m,
                pipe.bore_mm,
                sign * pipe.flow_l_s,
                sign * pipe.head_loss_m,
                ratio,
            )
        yield author.row(None, loop.name, say("town.residual"), "", "", loop.correction_l_s, loop.residual_m, stiffness)


def _bends(results: TownResults, places: Mapping[str, XY]) -> Iterator[tuple[XY, ...]]:
    """A straight main that would hide another between the same nodes is drawn beside it."""
    straight = Counter[tuple[str, ...]]()
    for pipe in results.pipes:
        if pipe.bends and not results.is_schematic:
            yield pipe.bends
            continue
        ends = tuple(sorted((pipe.from_, pipe.to)))
        (a, b), before = (complex(*places[one]) for one in ends), straight[ends]
        straight[ends] += 1
        aside = _TWIN_GAP * 1j * ((before + 1) // 2) * (-1) ** before
        corners = [a + (b - a) * (along + aside) for along in (0.15, 0.85)][:: 1 if ends[0] == pipe.from_ else -1]
        yield tuple((one.real, one.imag) for one in corners) if before else ()


def _map(author: OutdoorAuthor, results: TownResults, own: Case) -> Drawing:
    places, words = {one.id: (one.x_m, one.y_m) for one in results.nodes}, author.words
    pipes = [
        charts.MapPipe(
            charts.line_of(places, pipe.from_, pipe.to, bends, flow.flow_l_s),
            (words.format_field(pipe.size), author.own("map.flow", flow=abs(flow.flow_l_s))),
            abs(flow.flow_l_s) > 0.005,
        )
        for pipe, flow, bends in zip(results.pipes, own.pipes, _bends(results, places), strict=False)
    ]
    nodes = []
    for one in own.nodes[:-1]:
        marks = {"inlet": one.id == results.inlet, "fire": one.fire_l_s > 0, "dictating": one.id == own.dictating}
        said = [author.own(f"map.{key}") for key, holds in marks.items() if holds]
        rows = ", ".join([one.id, *said]), author.own("map.head", head=one.free_head_m)
        nodes.append(charts.MapNode(places[one.id], rows, bool(said)))
    lines = (charts.line_of(places, one.from_, one.to, one.bends, 0) for one in results.pipes)
    drawn = sum(math.dist(*leg) for line in lines for leg in pairwise(line))
    has_scale = (
        not results.is_schematic and _LEAST_SCALE < drawn / sum(one.length_m for one in results.pipes) < _MOST_SCALE
    )
    title = author.own("map.title" if has_scale else "map.scheme", case=say(f"town.case-{own.name}"))
    return charts.network_map(title, pipes, nodes, has_scale, words)


def _profile(author: OutdoorAuthor, own: Case) -> Drawing:
    nodes, lengths = {one.id: one for one in own.nodes}, {one.id: one.length_m for one in own.pipes}
    way = list(
        zip(
            accumulate(map(lengths.__getitem__, own.path_pipes), initial=0.0),
            map(nodes.__getitem__, own.path),
            strict=True,
        )
    )
    curves = [
        charts.Curve(author.own("chart.head"), charts.BLUE, [(x, one.head_m) for x, one in way]),
        charts.Curve(
            author.own("chart.needed"),
            charts.GREEN,
            [(x, one.ground_m + one.needed_m) for x, one in way if one.needed_m is not None],
        ),
        charts.Curve(author.text("outdoor.ground"), charts.GROUND, [(x, one.ground_m) for x, one in way]),
    ]
    title = author.own("chart.profile", node=own.path[-1], case=say(f"town.case-{own.name}"))
    axes = author.text("outdoor.distance"), author.text("outdoor.level")
    end, last = way[-1]
    marks = [((end, last.head_m), author.own("map.head", head=last.free_head_m))]
    return charts.line_chart(title, axes, curves, author.words, [(x, one.id) for x, one in way], marks)


def trials(author: OutdoorAuthor, results: TownResults) -> Iterator[Block]:
    rows = (author.row(None, one.node, one.inlet_head_m, one.dictating) for one in results.fire_trials[:_MOST_TRIALS])
    yield author.table(
        "town-fire-trials", "fire-node inlet-level:.2f dictating-node", rows, count=len(results.fire_trials)
    )
    rows = (
        author.row(None, one.pipe, one.free_head_m, one.node, one.cut_off or "")
        for one in results.outages[:_MOST_TRIALS]
    )
    yield author.table("town-outages", "pipe least-free-head:.2f node cut-off:d", rows, count=len(results.outages))
