"""The hydraulic formulas as a reviewer reads them, and the working of a section, a pipe and a meter.

`ifcplumb.calc` computes the results; the tests hold each expression here to them.
"""

import math
from collections.abc import Iterator

from ifcplumb.calc.catalogue.series import all_series
from ifcplumb.calc.flows.alpha import alpha_source
from ifcplumb.calc.results import PipeState, SectionResult
from ifcplumb.calc.supply_results import MeterResult
from ifcplumb.export.report.author import Author, size
from ifcplumb.export.report.parts import Formula
from ifcplumb.export.report.terms import PI, Quantity, Sign, Term, operation, total
from ifcplumb.topology.kinds import System
from ifcplumb.topology.message import say


def is_raised(section: SectionResult) -> bool:
    return section.lying is None and (
        section.flow_l_s / (1 + section.k_cir)
        > 5 * section.q0_l_s * section.alpha + section.surge_l_s + section.added_l_s + 1e-9
    )


def section_flow(section: SectionResult, q0: Term, alpha: Term) -> Term:
    others = Quantity("q_0^s", section.surge_l_s), Quantity("q_add", section.added_l_s)
    flow = total([5 * q0 * alpha, *(one for one in others if one.value)])
    if is_raised(section):
        flow = operation(Sign.MOST, flow, Quantity("q_min", section.flow_l_s / (1 + section.k_cir), ".3f"))
    return flow * (1 + Quantity("k_cir", section.k_cir, ".2f")) if section.k_cir else flow


def lying_flow(hour_m3_h: Term, ks: Term, discharge_l_s: Term) -> Term:
    return hour_m3_h / 3.6 + ks * discharge_l_s


def velocity(flow_l_s: Term, bore_mm: Term) -> Term:
    return 4000 * flow_l_s / (PI * bore_mm**2)


def gradient(v: Term, bore_m: Term, series: str) -> Term:
    if all_series()[series].is_smooth:
        return 0.000685 * (v**1.774 / bore_m**1.226)
    base = v**2 / bore_m**1.3
    return operation(Sign.FROM, v, 1.2, 0.00107 * base, 0.000912 * base * (1 + 0.867 / v) ** 0.3)


def alpha_step(author: Author, symbol: str, n: float, np: float, alpha: float) -> Formula:
    source = say(f"alpha.{alpha_source(author.edition.alpha, n, np)}", n=n, np=np, p=np / n if n else 0.0)
    return author.formula("alpha", Quantity(symbol, alpha, ".3f"), source=source)


def flow_steps(author: Author, section: SectionResult) -> Iterator[Formula]:
    if section.system is System.FIRE:
        yield author.formula("fire-section", Quantity("q", section.flow_l_s, ".2f"), "l/s")
        return
    if lying := section.lying:
        hour, ks = Quantity("q_hr^tot", lying.hour_m3_h, ".3f"), Quantity("K_s", lying.ks, ".3f")
        yield author.formula("section-hour", hour, "m3/h", count=section.fixtures)
        yield author.formula("ks", ks, count=section.fixtures, length=lying.length_m)
        flow = lying_flow(hour, ks, Quantity("q_0^s", section.surge_l_s))
        if section.flow_l_s > flow.value + 1e-9:
            flow = operation(Sign.MOST, flow, Quantity("q_min", section.flow_l_s, ".3f"))
        yield author.formula("lying-sewage", Quantity("q^sL", section.flow_l_s, ".3f"), "l/s", flow)
        return
    if section.fixtures:
        n, p = Quantity("N", section.fixtures), Quantity("P", section.np / section.fixtures, ".5f")
        yield author.formula(
            "section-np", Quantity("NP", section.np, ".3f"), "", n * p, water=say(f"draw.{section.water}")
        )
        yield alpha_step(author, "α", section.fixtures, section.np, section.alpha)
    is_drain = section.system is System.WASTE
    terms = Quantity("q_0", section.q0_l_s, ".3g"), Quantity("α", section.alpha, ".3f")
    yield author.formula(
        "section-sewage" if is_drain else "section-flow",
        Quantity("q^s" if is_drain else "q", section.flow_l_s, ".3f"),
        "l/s",
        section_flow(section, *terms),
        added=say("formula.added") if section.added_l_s else "",
        raised=say("formula.raised") if is_raised(section) else "",
    )


def pressure_steps(
    author: Author, flow_l_s: float, length_m: float | None, state: PipeState, node_factor: float = 1.0
) -> Iterator[Formula]:
    if not state.velocity_m_s:
        return
    v = Quantity("v", state.velocity_m_s, ".3f")
    expression = velocity(Quantity("q", flow_l_s, ".3f"), Quantity("d", state.bore_mm))
    yield author.formula("velocity", v, "m/s", expression, size=size(state.size))
    friction = gradient(v, Quantity("d", state.bore_mm / 1000), state.series)
    i = Quantity("i", friction.value, ".4g")
    yield author.formula("gradient", i, "", friction)
    if state.head_loss_m is not None and length_m is not None:
        loss = i * Quantity("l", length_m, ".2f") * (1 + Quantity("k_l", state.local_factor or 0.0))
        loss = loss if node_factor == 1 else loss * Quantity("f", node_factor, ".3f")
        result = Quantity("H_l", state.head_loss_m, ".3f")
        if math.isclose(loss.value, result.value, rel_tol=1e-4, abs_tol=1e-6):
            yield author.formula("loss", result, "m", loss)
        else:
            yield author.formula("loss-by-parts", result, "m")


def gravity_step(author: Author, slope: float, filling: float, velocity_m_s: float, limit: float | None) -> Formula:
    cleansing = Quantity("V", velocity_m_s, ".3f") * operation(Sign.ROOT, Quantity("H/d", filling, ".3f"))
    least = None if limit is None else Quantity("K", limit)
    return author.formula("cleansing", Quantity("", cleansing.value, ".3f"), "", cleansing, least, slope=slope)


def meter_steps(author: Author, meter: MeterResult) -> Iterator[Formula]:
    row = next((row for row in author.edition.meters if row.dn == meter.dn), None)
    if row and meter.head_loss_m is not None:
        mean, most = Quantity("q_T", meter.mean_hour_m3_h, ".3f"), Quantity("q_op", row.operating_m3_h)
        yield author.formula("meter-size", mean, "m3/h", None, most, dn=row.dn)
        loss = Quantity("S", row.resistance) * Quantity("q", meter.flow_l_s, ".3f") ** 2
        result = Quantity("h", meter.head_loss_m, ".2f")
        yield author.formula("meter-loss", result, "m", loss, Quantity("h_max", row.most_loss_m))
        if meter.fire_flow_l_s and meter.fire_loss_m:
            loss = Quantity("S", row.resistance) * Quantity("q", meter.fire_flow_l_s, ".3f") ** 2
            most = Quantity("h_max", row.fire_loss_m)
            yield author.formula("meter-fire", Quantity("h", meter.fire_loss_m, ".2f"), "m", loss, most)
