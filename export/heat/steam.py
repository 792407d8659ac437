"""The chapters on steam and its condensate."""

from collections.abc import Iterator

from ifcplumb.calc.heat.results import HeatResults, SteamNetwork
from ifcplumb.export.heat.network import pipe_map, pipe_table
from ifcplumb.export.outdoors.author import OutdoorAuthor
from ifcplumb.export.outdoors.charts import BLUE, RED, Curve, MapNode, line_chart
from ifcplumb.export.report.parts import Block, Figure


def steam(author: OutdoorAuthor, results: HeatResults, own: SteamNetwork) -> Iterator[Block]:
    pipes, nodes = [one for one in results.pipes if one.medium == "steam"], {one.id: one for one in own.nodes}
    yield author.paragraph(
        "steam", flow=3.6 * own.flow_kg_s, condensed=3600 * sum(one.condensed_kg_s for one in own.nodes)
    )
    mapped = {
        one.id: MapNode(
            one.place, (one.id, *(user.name for user in own.consumers if user.node == one.id))[:3], one.id == own.source
        )
        for one in own.nodes
    }
    yield pipe_map(author, "steam", pipes, mapped, own.is_schematic)
    rows = (
        author.row(
            None, one.name, one.node, 3.6 * one.flow_kg_s, one.needed_mpa, one.pressure_mpa, 3.6 * one.returned_kg_s
        )
        for one in own.consumers
    )
    yield author.table("steam-consumers", "consumer node t-h:.2f needed-mpa:.3f mpa:.3f returned:.2f", rows)
    yield pipe_table(author, "steam-pipes", pipes)
    rows = (
        author.row(
            None,
            one.id,
            one.ground_m,
            one.pressure_mpa,
            one.temperature_c,
            one.enthalpy_kj_kg,
            3600 * one.condensed_kg_s,
            one.condensate_mpa,
        )
        for one in own.nodes
    )
    yield author.table(
        "steam-nodes", "node ground-level:.1f mpa:.3f t-steam:.1f enthalpy:.0f condensed:.1f condensate-mpa:.3f", rows
    )
    way = [(x, nodes[node]) for node, x in zip(own.profile.nodes, own.profile.along_m, strict=True)]
    curves = [Curve(author.own("medium-steam"), RED, [(x, one.pressure_mpa) for x, one in way])]
    if back := [(x, one.condensate_mpa) for x, one in way if one.condensate_mpa is not None]:
        curves += [Curve(author.own("medium-condensate"), BLUE, back)] * (len(back) > 1)
    axes = author.text("outdoor.distance"), author.words.unit("MPa")
    yield Figure(
        line_chart(
            author.own("chart.steam", node=way[-1][1].id), axes, curves, author.words, [(x, one.id) for x, one in way]
        )
    )


def condensate(author: OutdoorAuthor, results: HeatResults, own: SteamNetwork) -> Iterator[Block]:
    if not own.stations:
        return
    yield author.paragraph(f"returned-by-{own.return_by}")
    yield pipe_table(author, "condensate-pipes", [one for one in results.pipes if one.medium == "condensate"])
    rows = (
        author.row(
            None,
            *(one.node, 3.6 * one.flow_kg_s, one.tanks, one.each_tank_m3),
            *(
                (3.6 * pumps.flow_l_s, pumps.head_m, pumps.power_kw, pumps.choice and pumps.choice.model)
                if pumps
                else ("",) * 4
            ),
        )
        for one, pumps in ((one, one.pumps) for one in own.stations)
    )
    yield author.table(
        "condensate-stations", "node t-h:.2f tanks:d each-tank:.2f pump-flow:.2f pump-head:.1f power:.2f model", rows
    )
