"""The chapters on a heat network's source, its substations and its pipework."""

from collections.abc import Iterator
from dataclasses import astuple

from ifcplumb.calc.heat import source as figures
from ifcplumb.calc.heat.results import HeatResults, Substation, WaterNetwork
from ifcplumb.calc.heat.site import clause
from ifcplumb.export.heat.loads import MOST_PRINTED
from ifcplumb.export.outdoors.author import OutdoorAuthor
from ifcplumb.export.report.parts import Block
from ifcplumb.export.report.terms import Quantity
from ifcplumb.topology.message import Message, say


def source(author: OutdoorAuthor, results: HeatResults, water: WaterNetwork) -> Iterator[Block]:
    own, cited = water.make_up, clause("app 23")
    yield author.paragraph("volume", volume=own.volume_m3, pipes=own.pipes_m3)
    volume, transit = Quantity("V", own.volume_m3, ".1f"), Quantity("V_t", own.transit_m3, ".1f")
    needed = (
        figures.LEAK * (volume - transit) + figures.TRANSIT_LEAK * transit if own.transit_m3 else figures.LEAK * volume
    )
    if own.hot_water_m3_h:
        needed = needed + figures.DRAW_FACTOR * Quantity("G_hm", own.hot_water_m3_h, ".2f")
    yield author.formula("make-up", cited, Quantity("G", own.design_m3_h, ".2f"), "m3/h", needed)
    yield author.formula(
        "emergency", cited, Quantity("G_e", own.emergency_m3_h, ".2f"), "m3/h", figures.EMERGENCY * volume
    )
    yield author.paragraph(
        f"tanks-{water.system}" if own.tanks else "no-tanks", count=own.tanks, volume=own.each_tank_m3
    )
    yield from author.pumps(results.pumps)


def _named(prefix: str, key: str | None) -> Message | str:
    return say(f"heat.{prefix}-{key}") if key else ""


def _treated(own: Substation) -> object:
    return "" if own.treatment is None else tuple(_named("treat", one) for one in own.treatment or ["none"])


def substations(author: OutdoorAuthor, results: HeatResults) -> Iterator[Block]:
    found, is_long = [(one, one.substation) for one in results.consumers], len(results.consumers) > MOST_PRINTED
    rows = (
        author.row(
            None,
            one.name,
            one.height_m,
            _named("scheme", own.heating),
            _named("scheme", own.hot_water),
            _treated(own),
            own.reason or "",
        )
        for one, own in found
    )
    yield author.table(
        "heat-schemes",
        "consumer building-height:.1f heating-scheme hot-water-scheme treatment why-independent",
        rows,
        is_listing=is_long,
    )
    rows = (
        author.row(
            None,
            one.name,
            own.supply_c,
            own.available_head_m,
            own.needed_head_m,
            own.orifice_mm,
            own.mixing_ratio,
            own.pump_m3_h,
            own.pump_head_m,
        )
        for one, own in found
    )
    columns = (
        "consumer t-supply:.1f available-head:.1f needed-head:.1f orifice:.1f mixing:.2f pump-flow:.1f pump-head:.1f"
    )
    yield author.table("heat-inlets", columns, rows, is_listing=is_long)
    rows = (
        author.row(
            None,
            *(
                one.name,
                _named("duty", heater.duty),
                heater.load_kw,
                say("heat.span", start=heater.network_c[0], end=heater.network_c[1]),
            ),
            *(
                say("heat.span", start=heater.heated_c[0], end=heater.heated_c[1]),
                heater.mean_difference_c,
                heater.surface_m2,
                heater.count,
                heater.each_m2,
            ),
        )
        for one, own in found
        for heater in own.heaters
    )
    columns = "consumer purpose kw:.0f t-network t-heated mean-difference:.1f surface:.1f count:d each-surface:.1f"
    yield author.table("heat-heaters", columns, rows, is_listing=is_long)


def pipework(author: OutdoorAuthor, results: HeatResults) -> Iterator[Block]:
    rows = (
        author.row(
            None, _named("medium", one.medium), one.main, one.along_m, _named("fitting", one.kind), one.dn, one.parts
        )
        for one in results.fittings
    )
    yield author.table(
        "heat-fittings", "medium pipe along:.0f item dn:d remark", rows, is_listing=len(results.fittings) > MOST_PRINTED
    )
    is_long = len(results.supports) > MOST_PRINTED
    rows = (
        author.row(
            None, _named("medium", one.medium), one.main, _named("compensator", one.compensator), *astuple(one)[3:9]
        )
        for one in results.supports
    )
    columns = (
        "medium pipe compensator count:d anchor-spacing:.1f expansion:.0f cold-travel:.0f hot-travel:.0f loop-arm:.1f"
    )
    yield author.table("heat-expansion", columns, rows, is_listing=is_long)
    rows = (author.row(None, _named("medium", one.medium), one.main, *astuple(one)[9:]) for one in results.supports)
    columns = "medium pipe weight:.0f span:.1f f-vertical:.2f f-axial:.2f f-lateral:.2f f-end:.1f f-middle:.1f"
    yield author.table("heat-supports", columns, rows, is_listing=is_long)


def ground(author: OutdoorAuthor, results: HeatResults) -> Iterator[Block]:
    yield author.table(
        "heat-ground", "clause requirement", (author.row(None, one.clause, one.text) for one in results.special_ground)
    )
