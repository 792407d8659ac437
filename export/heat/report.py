"""The chapters of a heat network's report, in the code's order."""

from collections.abc import Callable, Iterator
from functools import partial

from ifcplumb.calc.heat.design import HeatDesign
from ifcplumb.calc.heat.results import HeatResults
from ifcplumb.export.heat import equipment, loads, network, steam
from ifcplumb.export.outdoors.author import OutdoorAuthor
from ifcplumb.export.report.parts import Block, KeyFigure, Report
from ifcplumb.export.wording import Wording


def heat_report(results: HeatResults, design: HeatDesign, words: Wording) -> Report:
    author, chapters = OutdoorAuthor("heat", words), dict[str, Callable[[], Iterator[Block]]]()
    if (water := results.water) and design.water:
        chapters["loads"] = partial(loads.loads, author, results, water, design.climate)
        chapters["regulation"] = partial(loads.regulation, author, water.regulation)
        chapters["flows"] = partial(loads.flows, author, results, water, design.water)
        chapters["hydraulics"] = partial(network.hydraulics, author, results, water)
        chapters["pressures"] = partial(network.pressures, author, results, water)
        chapters["source"] = partial(equipment.source, author, results, water)
        chapters["substations"] = partial(equipment.substations, author, results)
    if results.steam:
        chapters["steam"] = partial(steam.steam, author, results, results.steam)
        chapters["condensate"] = partial(steam.condensate, author, results, results.steam)
    chapters["pipework"] = partial(equipment.pipework, author, results)
    chapters["ground"] = partial(equipment.ground, author, results)
    return author.report(results, _figures(author, results), chapters)


def _figures(author: OutdoorAuthor, results: HeatResults) -> Iterator[KeyFigure]:
    figure, own = author.key_figure, author.own
    if water := results.water:
        total, case, turn = water.loads, results.cases[0], water.regulation.break_point
        yield figure(
            "load",
            (total.heating_kw + total.ventilation_kw + total.hot_water_kw) / 1000,
            ".2f",
            "MW",
            own("figure.with-mean"),
        )
        yield figure("year", total.heating_gj + total.ventilation_gj + total.hot_water_gj, ".0f", "GJ")
        yield figure("flow", 3.6 * case.supply_kg_s, ".1f", "t/h")
        yield figure("head", case.pump_head_m, ".1f", "m")
        if water.regulation.has_break:
            yield figure("break", turn.outdoor_c, ".1f", "C", f"{turn.supply_c:.0f} / {turn.return_c:.0f} °C")
        yield figure("make-up", water.make_up.design_m3_h, ".1f", "m3/h")
    if results.steam:
        yield figure("steam", 3.6 * results.steam.flow_kg_s, ".2f", "t/h")
