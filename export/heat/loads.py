"""The chapters on a heat network's loads, its temperature chart and its flows."""

from collections.abc import Iterator
from dataclasses import astuple

from ifcplumb.calc.heat.design import HEAT_KJ_KG_C, Climate, WaterDesign
from ifcplumb.calc.heat.results import HeatResults, Regulation, WaterNetwork
from ifcplumb.calc.heat.site import clause
from ifcplumb.export.outdoors.author import OutdoorAuthor
from ifcplumb.export.outdoors.charts import BLUE, GREEN, ORANGE, RED, VIOLET, Curve, line_chart
from ifcplumb.export.report.parts import Block, Figure
from ifcplumb.export.report.terms import Quantity
from ifcplumb.topology.message import say

MOST_PRINTED = 200  # rows; a longer table is left to the workbook


def loads(author: OutdoorAuthor, results: HeatResults, water: WaterNetwork, climate: Climate) -> Iterator[Block]:
    values = {
        "design": climate.design_c,
        "mean": climate.mean_c,
        "days": climate.days,
        "hot_days": climate.hot_water_days,
    }
    cold = {"cold": climate.cold_water_c, "summer": climate.summer_cold_water_c, "hours": climate.ventilation_hours}
    yield author.paragraph("climate", **values, **cold)
    is_long, total, label = len(results.consumers) > MOST_PRINTED, astuple(water.loads), say("heat.total")
    rows = (author.row(None, one.name, one.node, *astuple(one.loads)[:4], one.basis) for one in results.consumers)
    columns = "consumer node q-heating:.0f q-ventilation:.0f q-hot-mean:.0f q-hot-peak:.0f basis"
    yield author.table("heat-loads", columns, rows, [author.row(None, label, "", *total[:4], "")], is_long)
    rows = (author.row(None, one.name, *astuple(one.loads)[4:]) for one in results.consumers)
    columns = (
        "consumer q-heating-mean:.0f q-ventilation-mean:.0f q-hot-summer:.0f y-heating:.0f y-ventilation:.0f y-hot:.0f"
    )
    yield author.table("heat-year", columns, rows, [author.row(None, label, *total[4:])], is_long)
    lost = water.heat_loss
    yield author.paragraph("losses", design=lost.design_kw, insulation=lost.insulation_gj, leak=lost.leak_gj)
    parts = [(one.hours, (one.heating_kw, one.ventilation_kw, one.hot_water_kw)) for one in water.duration]
    curves = [
        Curve(author.own("chart.whole"), RED, [*((hours, sum(own) / 1000) for hours, own in parts), (parts[-1][0], 0)])
    ]
    for number, (key, layer) in enumerate((("heating", ORANGE), ("ventilation", GREEN), ("hot-water", VIOLET))):
        if parts[0][1][number]:
            curves.append(
                Curve(author.own(f"chart.{key}"), layer, [(hours, own[number] / 1000) for hours, own in parts])
            )
    yield Figure(
        line_chart(
            author.own("chart.duration"), (author.own("chart.hours"), author.words.unit("MW")), curves, author.words
        )
    )


def regulation(author: OutdoorAuthor, own: Regulation) -> Iterator[Block]:
    turn, coldest, is_combined = own.break_point, own.chart[-1], own.by == "combined"
    yield author.paragraph(f"regulated-by-{own.by}")
    yield author.paragraph(
        "break" if own.has_break else "no-break", outdoor=turn.outdoor_c, supply=turn.supply_c, back=turn.return_c
    )
    indoor, share = Quantity("t_i", own.indoor_c), Quantity("q", turn.load_share, ".4f")
    supply, back, local = (
        Quantity(f"τ_{n}", one, ".1f") for n, one in enumerate((coldest.supply_c, coldest.return_c, coldest.local_c), 1)
    )
    cooled = Quantity("τ′_2", turn.return_c, ".1f")
    returned = indoor + ((local + back) / 2 - indoor) * share**own.exponent - (local - back) / 2 * share
    yield author.formula("return", clause("4.5"), cooled, "C", returned)
    yield author.formula(
        "supply", clause("4.6"), Quantity("τ′_1", turn.supply_c, ".1f"), "C", cooled + (supply - back) * share
    )
    shown = {"supply_c": RED, "return_c": BLUE} | (
        {"local_c": GREEN} if coldest.local_c < coldest.supply_c - 1e-6 else {}
    )
    shown |= {"network_supply_c": ORANGE, "network_return_c": VIOLET} if is_combined else {}
    curves = [
        Curve(
            author.own(f"chart.{key[:-2].replace('_', '-')}"),
            layer,
            [(one.outdoor_c, getattr(one, key)) for one in own.chart],
        )
        for key, layer in shown.items()
    ]
    marks = [((turn.outdoor_c, turn.supply_c), author.own("chart.break"))] * own.has_break
    axes = author.own("chart.outdoor"), author.words.unit("C")
    yield Figure(line_chart(author.own("chart.temperatures"), axes, curves, author.words, marks=marks))
    rows = (author.row(None, *astuple(one)[: 7 if is_combined else 5]) for one in own.chart)
    columns = (
        "t-outdoor:.1f load-share:.3f t-supply:.1f t-return:.1f t-local:.1f"
        + " t-raised:.1f t-lowered:.1f" * is_combined
    )
    yield author.table("heat-chart", columns, rows)


def flows(author: OutdoorAuthor, results: HeatResults, water: WaterNetwork, design: WaterDesign) -> Iterator[Block]:
    figures = [[3.6 * value for value in astuple(one.flows)[:-1]] for one in results.consumers]
    total = [sum(column) for column in zip(*figures, strict=True)]
    drop = Quantity("τ_1", design.supply_c) - Quantity("τ_2", design.return_c)
    heating = 3.6 * Quantity("Q_o", water.loads.heating_kw, ".1f") / (Quantity("c", HEAT_KJ_KG_C) * drop)
    yield author.formula("heating-flow", clause("5.2"), Quantity("G_o", total[0], ".2f"), "t/h", heating)
    if water.loads.hot_water_kw:
        values = {"first": water.regulation.first_stage_c, "after": design.heater_return_c, "hot": design.hot_water_c}
        yield author.paragraph(f"flows-{water.system}", k3=water.regulation.k3, **values)
    rows = (
        author.row(None, one.name, *own, f"({one.flows.formula})")
        for one, own in zip(results.consumers, figures, strict=True)
    )
    columns = (
        "consumer g-heating:.2f g-ventilation:.2f g-hot-mean:.2f g-hot-peak:.2f g-design:.2f g-summer:.2f by-formula"
    )
    yield author.table(
        "heat-flows", columns, rows, [author.row(None, say("heat.total"), *total, "")], len(figures) > MOST_PRINTED
    )
