"""The chapters on a town's demand and its fires."""

from collections.abc import Iterator

from ifcplumb.calc.town.design import HOURS
from ifcplumb.calc.town.results import FireSite, TownResults, Use
from ifcplumb.export.outdoors.author import OutdoorAuthor
from ifcplumb.export.outdoors.charts import BLUE, GREEN, Curve, line_chart, steps
from ifcplumb.export.report.parts import Block, Figure, Live, Paragraph, Row
from ifcplumb.export.report.terms import Quantity, in_column, total
from ifcplumb.topology.message import Message, say

_COLUMNS = {
    "use-residents": ("residents",),
    "use-buildings": ("building", "watering"),
    "use-domestic": ("domestic",),
    "use-showers": ("showers",),
    "use-process": ("process",),
}


def guide(section: str) -> Message:
    return say("clause.town-guide", number=section)


def hour_name(hour: int) -> str:
    return f"{hour}–{hour + 1}"


def demand(author: OutdoorAuthor, results: TownResults) -> Iterator[Block]:
    own, clause = results.demand, guide("2")
    beta = Quantity("β_max", own.beta, ".3f")
    table = say("clause.one-source", clause=say("clause.table", code=say("code.sp31"), number="2"))
    yield author.formula("beta", table, beta, "", None)
    for one in own.districts:
        if own.districts[1:]:
            yield author.heading("district", name=one.name)
        mean, day = Quantity("Q_m", one.mean_day_m3, ".1f"), Quantity("Q_max", one.day_m3, ".1f")
        extra, k = Quantity("k", 1 + own.unaccounted_percent / 100), Quantity("K_h", one.k_hour, ".3f")
        yield author.formula(
            "mean-day",
            clause,
            mean,
            "m3/day",
            extra * Quantity("q", one.norm_l_day) * Quantity("N", one.residents) / 1000,
        )
        yield author.formula("most-day", clause, day, "m3/day", Quantity("K_day", one.k_day) * mean)
        yield author.formula("k-hour", clause, k, "", Quantity("α_max", one.alpha) * beta)
        yield author.formula("most-hour", clause, Quantity("q_h", one.hour_m3_h, ".1f"), "m3/h", k * day / HOURS)
    yield author.table(
        "town-uses",
        "consumer node basis day:.2f at-peak:.2f in-fire:.2f",
        (
            author.row(
                None, _name(one), one.node or "", one.basis, one.day_m3, one.design_m3_h / 3.6, one.fire_m3_h / 3.6
            )
            for one in own.uses
        ),
        [author.row(None, say("town.total"), "", "", own.day_m3, own.peak_l_s, own.during_fire_l_s)],
        peak=hour_name(own.peak_hour),
        fire=hour_name(own.fire_hour),
    )
    parts = {
        key: [sum(hour) for hour in zip(*hourly, strict=True)]
        for key, kinds in _COLUMNS.items()
        if (hourly := [one.hourly_m3 for one in own.uses if one.kind in kinds])
    }

    def row(hour: int) -> Row:
        whole = Live(own.hourly_m3[hour], total([in_column(key, part[hour]) for key, part in parts.items()]))
        return author.row(
            None, hour_name(hour), *(part[hour] for part in parts.values()), whole, 100 * whole.value / own.day_m3
        )

    totals = author.row(None, say("town.total"), *map(sum, parts.values()), own.day_m3, 100.0)
    columns = " ".join(["clock", *(f"{key}:.2f" for key in (*parts, "use-all", "of-day"))])
    yield author.table("town-hours", columns, map(row, range(HOURS)), [totals])
    curves = [
        Curve(author.own("chart.demand"), BLUE, [(0, 0), *steps(own.hourly_m3)]),
        Curve(author.own("chart.residents"), GREEN, steps(own.uses[0].hourly_m3)),
    ]
    axes = author.own("chart.hour"), author.words.unit("m3/h")
    yield Figure(line_chart(author.own("chart.by-hour"), axes, curves, author.words))


def _name(use: Use) -> Message | str:
    return use.name or say(f"town.use-{use.kind}")


def fires(author: OutdoorAuthor, results: TownResults) -> Iterator[Block]:
    own = results.fire

    def row(one: FireSite, *more: object) -> Row:
        whole = Live(one.flow_l_s, in_column("outdoor", one.outdoor_l_s) + in_column("indoor", one.indoor_l_s))
        return author.row(
            None,
            say(f"town.at-{one.place}"),
            one.name or say("town.houses"),
            *more,
            one.outdoor_l_s,
            one.indoor_l_s,
            whole,
        )

    flows = "outdoor:.1f indoor:.1f flow:.1f"
    yield author.table("town-fire-sites", f"place building {flows}", map(row, own.candidates))
    yield Paragraph(author.words.message(own.reason))
    totals = author.row(None, say("town.total"), "", "", "", "", own.flow_l_s)
    yield author.table(
        "town-fires", f"place building node {flows}", (row(one, one.node) for one in own.fires), [totals]
    )
