"""Roof drains: the catchments and their flows, the drains, risers and outlets."""

from collections.abc import Iterator

from ifcplumb.calc.rain.flows import M2_IN_HECTARE
from ifcplumb.calc.rain.results import Catchment, Rain
from ifcplumb.calc.rain.tables import rain_tables
from ifcplumb.calc.results import OutletResult, RiserResult
from ifcplumb.export.drawing.roof_plan import roof_plan
from ifcplumb.export.report import hydraulics
from ifcplumb.export.report.author import Author, marked
from ifcplumb.export.report.parts import Block, Figure, Formula, Live, Row
from ifcplumb.export.report.terms import Constant, Quantity, Sign, Term, in_column, operation, total
from ifcplumb.topology.kinds import System
from ifcplumb.topology.message import say


def rain(author: Author) -> Iterator[Block]:
    results, own = author.results, author.results.rain
    if own.area_m2 is None and not own.drains:
        return
    for missing in (one.reason for one in results.not_checked if one.reason.key == "unchecked.rain-keys"):
        yield author.paragraph("report.rain-missing", reason=missing)
    yield from _flow_steps(author, own)
    yield author.table(
        "catchments",
        "roof:d level:.2f origin roof-drainage roof-area:.1f wall-area:.1f catchment:.1f pitched:.1f flow:.2f",
        (_catchment(author, own, one) for one in own.catchments),
        [author.row(None, say("column.rain-total"), "", "", "", *_figures(own))] * (len(own.catchments) > 1),
    )
    if plan := roof_plan(own, author.words):
        yield Figure(plan)
    yield author.table(
        "roof-drains",
        "roof-drain catchment:.1f flow:.2f rated:.1f required-dn:d riser",
        (
            author.row(o, marked(o.name, o.proposed), o.area_m2, o.flow_l_s, o.rated_l_s, o.dn, o.riser)
            for o in own.drains
        ),
    )
    risers = [one for one in results.risers if one.system is System.RAIN]
    yield author.table(
        "rain-risers",
        "riser flow:.2f required-dn:d capacity:.0f modelled-dn:d",
        (author.row(o, marked(o.name, o.proposed), o.flow_l_s, o.dn, o.capacity_l_s, o.modelled_dn) for o in risers),
    )
    for riser in sorted(risers, key=lambda one: -one.flow_l_s)[:1]:
        yield from rain_steps(author, riser)
    yield author.table(
        "rain-outlets",
        "outlet length:.2f flow:.2f required-dn:d required-slope:.3f filling:.2f velocity:.2f modelled-dn:d "
        "modelled-slope:.3f",
        (
            author.row(
                o,
                *(marked(o.name, o.proposed), o.length_m, o.flow_l_s, o.dn, o.slope, o.filling, o.velocity_m_s),
                *(o.modelled_dn, o.modelled_slope),
            )
            for o in results.outlets
            if o.system is System.RAIN
        ),
    )


def _figures(own: Rain) -> tuple[float | None, ...]:
    return own.roof_area_m2, own.wall_area_m2, own.area_m2, own.pitched_m2, own.flow_l_s


def _catchment(author: Author, own: Rain, one: Catchment) -> Row:
    roof, share = own.roofs[one.roof - 1], rain_tables(author.edition).wall_share
    area = in_column("roof-area", one.roof_area_m2) + share * in_column("wall-area", one.wall_area_m2)
    return author.row(
        None,
        *(one.roof, roof.level_m, roof.basis, one.drain or roof.drainage, one.roof_area_m2, one.wall_area_m2),
        *(Live(one.area_m2, area), one.pitched_m2, one.flow_l_s),
    )


def _flow_steps(author: Author, own: Rain) -> Iterator[Formula]:
    if own.area_m2 is None:
        return
    tables, pitched = rain_tables(author.edition), own.pitched_m2 or 0.0
    roof, walls = Quantity("F_r", own.roof_area_m2 or 0.0, ".1f"), Quantity("F_w", own.wall_area_m2 or 0.0, ".1f")
    yield author.formula("rain-area", Quantity("F", own.area_m2, ".1f"), "m2", roof + tables.wall_share * walls)
    if own.flow_l_s is None or own.q20_l_s_ha is None:
        return
    q20, is_mixed = Quantity("q_20", own.q20_l_s_ha), 0 < pitched < own.area_m2 - 1e-6
    parts = [] if pitched and not is_mixed else [("rain-flat", own.area_m2 - pitched, q20)]
    if pitched and own.n is not None and own.q5_l_s_ha is not None:
        q5 = Quantity("q_5", own.q5_l_s_ha, ".2f")
        power = operation(Sign.POWER, Constant(tables.short_rain_base), Quantity("n", own.n))
        yield author.formula("rain-short", q5, "l/s/ha", power * q20)
        parts.append(("rain-pitched", pitched, q5))
    flows: list[Term] = []
    for number, (key, area, intensity) in enumerate(parts, 1):
        index = f"_{number}" * is_mixed
        flow = Quantity(f"F{index}", area, ".1f") * intensity / M2_IN_HECTARE
        flows.append(result := Quantity(f"Q{index}", flow.value if is_mixed else own.flow_l_s, ".2f"))
        yield author.formula(key, result, "l/s", flow, slope=100 * tables.flat_slope)
    if is_mixed:
        yield author.formula("rain-total", Quantity("Q", own.flow_l_s, ".2f"), "l/s", total(flows))


def rain_steps(author: Author, one: RiserResult | OutletResult) -> Iterator[Formula]:
    if isinstance(one, RiserResult) and one.capacity_l_s:
        flow, capacity = Quantity("Q", one.flow_l_s, ".2f"), Quantity("Q_max", one.capacity_l_s)
        yield author.formula("rain-riser", flow, "l/s", None, capacity, name=one.name, dn=one.dn)
    elif isinstance(one, OutletResult) and one.slope and one.filling and one.velocity_m_s:
        yield hydraulics.gravity_step(author, one.slope, one.filling, one.velocity_m_s, one.cleansing_limit)


def rain_indicator(author: Author) -> Iterator[Row]:
    own = author.results.rain
    if own.area_m2 is not None:
        remark = say("indicator.rain-area" if own.flow_l_s else "indicator.rain-unknown", area=own.area_m2)
        yield author.row(None, say("indicator.rain"), "", "", "", own.flow_l_s, remark)
