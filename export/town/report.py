"""The chapters of a town's report, in the guide's order."""

from collections.abc import Callable, Iterator
from functools import partial

from ifcplumb.calc.town.results import TownResults
from ifcplumb.export.outdoors.author import OutdoorAuthor
from ifcplumb.export.report.parts import Block, KeyFigure, Report
from ifcplumb.export.town import demand, network, works
from ifcplumb.export.wording import Wording

_CHAPTERS: dict[str, Callable[[OutdoorAuthor, TownResults], Iterator[Block]]] = {
    "scheme": works.scheme,
    "demand": demand.demand,
    "fires": demand.fires,
    "network": network.sizes,
    "peak": partial(network.case, number=0),
    "fire": partial(network.case, number=1),
    "trials": network.trials,
    "schedule": works.schedule,
    "conduits": works.conduits,
    "tower": works.tower,
    "reservoirs": works.reservoirs,
    "station": works.station,
}


def town_report(results: TownResults, words: Wording) -> Report:
    author = OutdoorAuthor("town", words)
    chapters = {key: partial(write, author, results) for key, write in _CHAPTERS.items()}
    return author.report(results, _figures(author, results), chapters)


def _figures(author: OutdoorAuthor, results: TownResults) -> Iterator[KeyFigure]:
    figure, own, store, station = author.key_figure, author.own, results.reservoirs, results.station
    yield figure("day", results.demand.day_m3, ".0f", "m3/day")
    yield figure("peak", results.demand.peak_l_s, ".1f", "l/s", demand.hour_name(results.demand.peak_hour))
    yield figure("fire", results.fire.flow_l_s, ".1f", "l/s", own("figure.fires", count=len(results.fire.fires)))
    if tower := results.tower:
        yield figure("tower", tower.height_m, ".1f", "m", own("figure.tank", volume=tower.volume_m3))
    yield figure(
        "reservoirs", store.required_m3, ".0f", "m3", own("figure.each", count=store.count, volume=store.each_m3)
    )
    yield figure("head", station.head_m, ".1f", "m", own("figure.in-fire", head=station.fire_head_m))
