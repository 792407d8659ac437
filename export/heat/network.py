"""The chapters on a water network's pipes and pressures."""

from collections.abc import Iterator, Mapping, Sequence

from ifcplumb.calc.heat.results import HeatCase, HeatPipe, HeatResults, Profile, WaterNetwork
from ifcplumb.calc.heat.site import clause
from ifcplumb.calc.hydraulics.constants import GRAVITY
from ifcplumb.export.drawing.sheet import Layer
from ifcplumb.export.heat.loads import MOST_PRINTED
from ifcplumb.export.outdoors import charts
from ifcplumb.export.outdoors.author import OutdoorAuthor
from ifcplumb.export.outdoors.charts import Curve
from ifcplumb.export.report.parts import Block, Figure, Live, Row, Table
from ifcplumb.export.report.terms import Quantity, in_column
from ifcplumb.topology.message import say
from ifcplumb.topology.outdoors.network import XY

_BUILDINGS = Layer("CHART-BUILDINGS", "#555555", 0.9)


def pipe_table(author: OutdoorAuthor, key: str, pipes: Sequence[HeatPipe]) -> Table:
    def row(one: HeatPipe) -> Row:
        flow, factor = in_column("t-h", 3.6 * one.flow_kg_s), in_column("lambda", one.friction_factor)
        bore, density = in_column("bore", one.bore_mm), in_column("density", one.density_kg_m3)
        friction = 6.27e-8 * factor * (1000 * flow) ** 2 / ((bore / 1000) ** 5 * density)
        loss = (
            in_column("pa-m", one.friction_pa_m)
            * (in_column("length", one.length_m) + in_column("equivalent", one.equivalent_m))
            / 1000
        )
        size = say("heat.given-size", size=one.size) if one.is_given else one.size
        known = flow.value, one.dn, size, one.bore_mm, one.density_kg_m3, one.velocity_m_s, one.friction_factor
        return author.row(
            None,
            one.main,
            one.from_,
            one.to,
            one.length_m,
            *known,
            Live(one.friction_pa_m, friction),
            one.equivalent_m,
            Live(one.loss_kpa, loss),
            one.heat_loss_kw,
        )

    columns = "pipe from to length:.0f t-h:.2f dn:d size bore:.1f density:.2f velocity:.2f lambda:.4f pa-m:.1f"
    columns += " equivalent:.0f kpa:.1f kw-lost:.1f"
    return author.table(key, columns, map(row, pipes), is_listing=len(pipes) > MOST_PRINTED)


def pipe_map(
    author: OutdoorAuthor, key: str, pipes: Sequence[HeatPipe], nodes: Mapping[str, charts.MapNode], is_schematic: bool
) -> Figure:
    places = {name: one.place for name, one in nodes.items()}
    drawn = [
        charts.MapPipe(
            charts.line_of(places, one.from_, one.to, () if is_schematic else one.bends, 1),
            (author.own("map.pipe", dn=one.dn, flow=3.6 * one.flow_kg_s),),
            one.flow_kg_s > 0,
        )
        for one in pipes
    ]
    title = author.own(f"map.{key}") + (" " + author.own("map.scheme")) * is_schematic
    return Figure(charts.network_map(title, drawn, list(nodes.values()), not is_schematic, author.words))


def hydraulics(author: OutdoorAuthor, results: HeatResults, water: WaterNetwork) -> Iterator[Block]:
    supply, back = (
        [one for one in results.pipes if (one.medium, one.line) == ("water", line)] for line in ("supply", "return")
    )
    names: dict[str, list[str]] = {one.id: [one.id] for one in results.nodes}
    for consumer in results.consumers:
        names[consumer.node].append(consumer.name)
    marked = water.source, results.cases[0].dictating
    nodes = {one.id: charts.MapNode(one.place, tuple(names[one.id][:3]), one.id in marked) for one in results.nodes}
    yield author.paragraph("friction")
    yield pipe_map(author, "water", supply, nodes, water.is_schematic)
    yield pipe_table(author, "heat-supply", supply)
    yield pipe_table(author, "heat-return", back)
    rows = (author.row(None, one.main, one.delivered_percent, one.needed_percent) for one in water.outages)
    yield author.table("heat-outages", "shut delivered:.0f needed-share:.0f", rows)


def pressures(author: OutdoorAuthor, results: HeatResults, water: WaterNetwork) -> Iterator[Block]:
    first, grounds = results.cases[0], {one.id: one.ground_m for one in results.nodes}
    values = {
        "level": water.static_level_m,
        "head": water.static_level_m - grounds[water.source],
        "working": water.working_mpa,
    }
    yield author.paragraph("levels", metre=GRAVITY, **values)
    losses = {
        "h_s": first.source_loss_m,
        "h_1": first.supply_loss_m,
        "h_2": first.return_loss_m,
        "h_c": first.consumer_head_m,
    }
    source, supply, back, consumer = (Quantity(symbol, value, ".2f") for symbol, value in losses.items())
    head = source + supply + back + consumer
    yield author.formula("pump-head", clause("5.18"), Quantity("H", head.value, ".2f"), "m", head, node=first.dictating)
    rows = (
        author.row(
            None,
            *(
                say(f"heat.case-{one.name}"),
                3.6 * one.supply_kg_s,
                3.6 * one.return_kg_s,
                one.dictating,
                one.source_loss_m,
            ),
            *(one.supply_loss_m, one.return_loss_m, one.consumer_head_m, one.pump_head_m, one.suction_level_m),
        )
        for one in results.cases
    )
    columns = "case g-supply:.1f g-return:.1f dictating-node source-loss:.1f t1-loss:.1f t2-loss:.1f"
    columns += " needed-head:.1f pump-head:.1f suction-level:.1f"
    yield author.table("heat-cases", columns, rows)
    for case in results.cases:
        yield from (_graph(author, results, water, case, one) for one in water.profiles[: None if case is first else 1])
        rows = (
            author.row(
                None,
                one.id,
                ground,
                one.supply_level_m,
                one.return_level_m,
                one.supply_level_m - ground,
                one.return_level_m - ground,
                one.supply_level_m - one.return_level_m,
                water.static_level_m - ground,
            )
            for one, ground in zip(case.nodes, grounds.values(), strict=True)
        )
        columns = "node ground-level:.1f supply-level:.1f return-level:.1f supply-head:.1f return-head:.1f"
        columns += " available-head:.1f static-head:.1f"
        yield author.table(
            "heat-nodes", columns, rows, is_listing=len(grounds) > MOST_PRINTED, case=say(f"heat.case-{case.name}")
        )


def _graph(author: OutdoorAuthor, results: HeatResults, water: WaterNetwork, case: HeatCase, way: Profile) -> Figure:
    grounds, levels = {one.id: one.ground_m for one in results.nodes}, {one.id: one for one in case.nodes}
    along, own = dict(zip(way.nodes, way.along_m, strict=True)), author.own

    def over_ground(head_m: float) -> list[XY]:
        return [(x, grounds[node] + head_m) for node, x in along.items()]

    supply = [(x, levels[node].supply_level_m) for node, x in along.items()]
    back = [(x, levels[node].return_level_m) for node, x in along.items()]
    curves = [
        Curve(
            own("chart.supply"), charts.RED, [back[0], (0, case.suction_level_m + case.pump_head_m), *supply, back[-1]]
        ),
        Curve(own("chart.return"), charts.BLUE, back),
        Curve(own("chart.static"), charts.GREEN, [(x, water.static_level_m) for x in (0, way.along_m[-1])]),
        Curve(author.text("outdoor.ground"), charts.GROUND, over_ground(0)),
        Curve(own("chart.system-limit"), charts.VIOLET, over_ground(water.system_head_m)),
    ]
    if water.boiling_head_m and case.name in ("design", "return-draw"):
        curves.append(Curve(own("chart.boiling"), charts.ORANGE, over_ground(water.boiling_head_m)))
    houses = [one for one in results.consumers if one.node in along]
    roofs = [(along[one.node], grounds[one.node] + one.height_m) for one in houses]
    curves += [
        Curve(own("chart.buildings"), _BUILDINGS, [(roof[0], grounds[one.node]), roof])
        for one, roof in zip(houses, roofs, strict=True)
    ]
    title = own("chart.graph", case=say(f"heat.case-{case.name}"), node=way.nodes[-1])
    axes, stations = (
        (author.text("outdoor.distance"), author.text("outdoor.level")),
        [(x, node) for node, x in along.items()],
    )
    marks = [(roof, one.name) for one, roof in zip(houses, roofs, strict=True)] if len(houses) < 9 else []
    return Figure(charts.line_chart(title, axes, curves, author.words, stations, marks))
