"""The building's design flows, from the consumers' norms (section 3)."""

import math
from collections.abc import Iterator

from ifcplumb.calc.codes.edition import Water
from ifcplumb.calc.results import ConsumerResult, Flows, Norm
from ifcplumb.export.report.author import Author
from ifcplumb.export.report.hydraulics import alpha_step
from ifcplumb.export.report.parts import Block, Formula
from ifcplumb.export.report.terms import Quantity, total
from ifcplumb.topology.message import Translated, say

_MARKS = {Water.TOTAL: "tot", Water.COLD: "c", Water.HOT: "h"}
Drawn = list[tuple[ConsumerResult, Norm]]


def flows(author: Author) -> Iterator[Block]:
    results, demand = author.results, author.results.demand
    if not results.consumers:
        return
    waters = {Water.TOTAL: demand.total, Water.COLD: demand.cold, Water.HOT: demand.hot}
    yield from _tables(author, waters)
    yield author.paragraph("report.symbols")
    for water, own in waters.items():
        drawn = [(group, norm) for group in results.consumers for norm in group.norms if norm.water is water]
        drawn = [(group, norm) for group, norm in drawn if norm.np or norm.day_m3]
        if drawn and (water is Water.TOTAL or demand.hot.day_m3):
            yield author.heading(f"flows-{water}")
            yield from _peaks(author, own, [pair for pair in drawn if pair[1].np], _MARKS[water])
            yield from _day(author, own, drawn, _MARKS[water])
    if demand.total.second_l_s:
        yield author.heading("sewage")
        flow, surge = Quantity("q^tot", demand.total.second_l_s, ".3f"), demand.sewage.surge_l_s
        result = Quantity("q^s", demand.sewage.second_l_s, ".2f")
        expression = flow + Quantity("q_0^s", surge) if surge else flow
        limit = author.edition.limits.sewage_surge_below_l_s
        yield author.formula("sewage", result, "l/s", expression, most=limit)
    yield from _heat(author)


def _name(author: Author, group: ConsumerResult) -> Translated:
    row = author.edition.consumers[group.kind]
    return Translated(row.name_en, row.name_ru)


def _tables(author: Author, waters: dict[Water, Flows]) -> Iterator[Block]:
    results, sewage = author.results, author.results.demand.sewage
    yield author.table(
        "consumers",
        "consumer consumers:.10g consumers-day:.10g unit hours:.10g fixtures:d origin",
        (
            author.row(
                None,
                _name(author, one),
                one.count,
                one.count_per_day,
                say(f"unit.{author.edition.consumers[one.kind].unit}"),
                one.hours,
                one.fixtures,
                say("estimated" if one.estimated else "given"),
            )
            for one in results.consumers
        ),
    )
    yield author.table(
        "norms",
        "consumer water norm-day:.10g norm-hour:.10g q0:.10g q0-hour:.10g",
        (
            author.row(
                None,
                _name(author, one),
                norm.water,
                norm.day_l,
                *((norm.hour_l, norm.q0_l_s, norm.q0_l_h) if norm.np else (None,) * 3),
            )
            for one in results.consumers
            for norm in one.norms
            if norm.day_l or norm.hour_l
        ),
        open=say("table.norms.open", factor=author.edition.limits.open_heating_factor)
        if author.design.open_heating
        else "",
    )
    rows = [
        author.row(
            None,
            *(water, f.n, f.q0_l_s, f.np, f.alpha, f.second_l_s),
            *(f.q0_l_h, f.np_hour, f.alpha_hour, f.hour_m3_h, f.day_m3),
        )
        for water, f in waters.items()
        if f.day_m3 or f.np
    ]
    blanks = [""] * 3
    rows.append(
        author.row(None, say("water.sewage"), "", *blanks, sewage.second_l_s, *blanks, sewage.hour_m3_h, sewage.day_m3)
    )
    columns = "water n:.10g q0:.3f np:.3f alpha:.3f second:.2f q0-hour:.0f np-hour:.3f alpha-hour:.3f hour:.2f day:.2f"
    yield author.table("demand", columns, rows, mode=results.hot_water)


def _peaks(author: Author, own: Flows, drawn: Drawn, mark: str) -> Iterator[Formula]:
    if not drawn:
        return
    q0, q0_hour = Quantity(f"q_0^{mark}", own.q0_l_s, ".4g"), Quantity(f"q_0,hr^{mark}", own.q0_l_h, ".4g")
    n, np, np_hour = Quantity("N", own.n), Quantity("NP", own.np, ".3f"), Quantity("NP_hr", own.np_hour, ".3f")
    if len(drawn) == 1 and math.isclose(drawn[0][1].q0_l_s, own.q0_l_s):
        group, norm = drawn[0]
        p, p_hour = Quantity(f"P^{mark}", own.np / own.n, ".4g"), Quantity(f"P_hr^{mark}", own.np_hour / own.n, ".4g")
        use = Quantity(f"q_hr,u^{mark}", norm.hour_l) * Quantity("U", group.count)
        second = [author.formula("probability", p, "", use / (q0 * n * 3600)), author.formula("np", np, "", n * p)]
        hour = [
            author.formula(
                "hour-probability",
                p_hour,
                "",
                3600 * p * q0 / q0_hour,
                excess=say("formula.over-one") if p_hour.value > 1 else "",
            ),
            author.formula("np-hour", np_hour, "", n * p_hour),
        ]
    else:
        second, hour = list(_mixed_second(author, drawn, q0, np)), list(_mixed_hour(author, drawn, q0_hour, np_hour))
    alpha, alpha_hour = Quantity("α", own.alpha, ".3f"), Quantity("α_hr", own.alpha_hour, ".3f")
    yield from second
    yield alpha_step(author, alpha.symbol, own.n, own.np, own.alpha)
    yield author.formula("second", Quantity(f"q^{mark}", own.second_l_s, ".2f"), "l/s", 5 * q0 * alpha)
    yield from hour
    yield alpha_step(author, alpha_hour.symbol, own.n, own.np_hour, own.alpha_hour)
    yield author.formula("hour", Quantity(f"q_hr^{mark}", own.hour_m3_h, ".2f"), "m3/h", 0.005 * q0_hour * alpha_hour)


def _mixed_second(author: Author, drawn: Drawn, q0: Quantity, np: Quantity) -> Iterator[Formula]:
    """Of several groups, or of one whose flush valves draw more than its norm."""
    parts = []
    for i, (group, norm) in enumerate(drawn, 1):
        own_np, own_q0 = Quantity(f"NP_{i}", norm.np, ".3f"), Quantity(f"q_0,{i}", norm.q0_l_s)
        use = Quantity(f"q_hr,u,{i}", norm.hour_l) * Quantity(f"U_{i}", group.count)
        yield author.formula("group-np", own_np, "", use / (3600 * own_q0), name=_name(author, group))
        parts.append((own_np, own_q0))
    products, weighted = total([one for one, _ in parts]), total([one * flow for one, flow in parts])
    if math.isclose(products.value, np.value):
        yield author.formula("mixed-np", np, "", products)
        yield author.formula("mixed-q0", q0, "l/s", weighted / np)
    else:
        yield author.formula("flush-valve", np, "", weighted / q0)


def _mixed_hour(author: Author, drawn: Drawn, q0: Quantity, np: Quantity) -> Iterator[Formula]:
    parts = []
    for i, (group, norm) in enumerate(drawn, 1):
        own_np, own_q0 = Quantity(f"NP_hr,{i}", norm.np_hour, ".3f"), Quantity(f"q_0,hr,{i}", norm.q0_l_h)
        use = Quantity(f"q_hr,u,{i}", norm.hour_l) * Quantity(f"U_{i}", group.count)
        yield author.formula("group-np-hour", own_np, "", use / own_q0, name=_name(author, group))
        parts.append((own_np, own_q0))
    yield author.formula("np-hour", np, "", total([one for one, _ in parts]))
    if len(parts) > 1:
        yield author.formula("mixed-q0-hour", q0, "l/h", total([one * flow for one, flow in parts]) / np)


def _day(author: Author, own: Flows, drawn: Drawn, mark: str) -> Iterator[Formula]:
    numbers = [f",{i}" for i in range(1, len(drawn) + 1)] if len(drawn) > 1 else [""]
    uses, hourly = [], []
    for i, (group, norm) in zip(numbers, drawn, strict=True):
        index = i.replace(",", "_")
        uses.append(
            Quantity(f"q_u{i}^{mark}", norm.day_l)
            * Quantity(f"U{index}" if group.count_per_day == group.count else f"U_day{i}", group.count_per_day)
        )
        hourly.append(uses[-1] / (1000 * Quantity(f"T{index}", group.hours)))
    yield author.formula("day", Quantity(f"Q_day^{mark}", own.day_m3, ".2f"), "m3/day", total(uses) / 1000)
    yield author.formula("mean-hour", Quantity(f"q_T^{mark}", own.mean_hour_m3_h, ".3f"), "m3/h", total(hourly))


def _heat(author: Author) -> Iterator[Block]:
    hot, limits = author.results.demand.hot, author.edition.limits
    if hot.heat_peak_kw:
        yield author.heading("heat")
        rise, loss = limits.hot_water_c - Quantity("t^c", hot.cold_water_c), Quantity("Q^ht", hot.heat_loss_kw, ".2f")
        for key, index, flow, heat in (
            ("heat-mean", "T", hot.mean_hour_m3_h, hot.heat_mean_kw),
            ("heat-peak", "hr", hot.hour_m3_h, hot.heat_peak_kw),
        ):
            expression = limits.heat_kw_per_m3_h_c * Quantity(f"q_{index}^h", flow, ".3f") * rise + loss
            yield author.formula(key, Quantity(f"Q_{index}^h", heat, ".1f"), "kW", expression)
