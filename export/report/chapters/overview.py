"""What a reader meets first and last: the verdict, the key figures and the conclusions."""

from collections.abc import Iterator

from ifcplumb.calc.results import Severity
from ifcplumb.calc.supply_results import SupplyResult
from ifcplumb.export.plain_text import plain
from ifcplumb.export.report.author import Author
from ifcplumb.export.report.chapters.pumps import pump_sets
from ifcplumb.export.report.parts import Block, KeyFigure, Paragraph
from ifcplumb.export.report.sources import has_pump, inlets_of, mark_of, most_demanding
from ifcplumb.topology.message import say

_MOST_SUPPLIES = 6


def verdict(author: Author) -> tuple[str, str]:
    """The tone, and the sentence."""
    results = author.results
    if results.count(Severity.ERROR):
        return "error", author.text("headline.errors")
    if not results.has_plumbing:
        return "empty", author.text("headline.empty")
    if not results.pipes or any(pipe.required is None for pipe in results.pipes):
        return "warning", author.text("headline.incomplete")
    if results.count(Severity.WARNING):
        return "warning", author.text("headline.warnings")
    return "fine", author.text("headline.fine")


def summary(author: Author) -> str:
    results = author.results
    errors, warnings = results.count(Severity.ERROR), results.count(Severity.WARNING)
    counts = say("verdict", errors=errors, warnings=warnings, unchecked=len(results.not_checked))
    has_counts = results.has_plumbing or results.findings
    return plain(author.words.message(results.summary.followed_by(counts) if has_counts else results.summary))


def key_figures(author: Author) -> Iterator[KeyFigure]:
    results, demand = author.results, author.results.demand

    def figure(key: str, value: float, digits: str, unit: str, remark: str = "", **values: object) -> KeyFigure:
        return KeyFigure(author.text(f"key.{key}", **values), value, digits, author.words.unit(unit), remark)

    estimated = author.text("key.estimated") if any(group.estimated for group in results.consumers) else ""
    if results.consumers:
        yield figure("day", demand.total.day_m3, ".2f", "m3/day", estimated)
        yield figure("second", demand.total.second_l_s, ".2f", "l/s", estimated)
        yield figure("sewage", demand.sewage.second_l_s, ".2f", "l/s", estimated)
    for system in dict.fromkeys(supply.system for supply in results.drinking_supplies):
        own = inlets_of(results, system)
        worst = most_demanding(own)
        if worst and worst.required_head_m is not None:
            short = tuple(mark_of(results, one) for one in own if one.booster_needed)
            remark = author.text(_booster_remark(own, has_pump(results, worst)), marks=short[:3])
            key = "estimated-head" if worst.source_kind == "estimate" else "head"
            yield figure(key, worst.required_head_m, ".1f", "m", remark, system=system)
    tanks = [one.required_head_m for one in results.drinking_supplies if one.source_kind == "tank"]
    if heads := [head for head in tanks if head is not None]:
        yield figure("tank-short" if max(heads) > 0 else "tank-spare", abs(max(heads)), ".1f", "m")
    if results.fire.jets:
        jets = author.text("indicator.jets", jets=results.fire.jets, flow=results.fire.jet_l_s)
        yield figure("fire", results.fire.flow_l_s, ".1f", "l/s", jets)
    if demand.hot.heat_peak_kw and not author.lacks_hot_taps:
        yield figure("heat", demand.hot.heat_peak_kw, ".1f", "kW", estimated)


def _booster_remark(inlets: list[SupplyResult], is_pump_modelled: bool) -> str:
    needs = {one.booster_needed for one in inlets}
    if True in needs:
        return "key.booster-modelled" if is_pump_modelled else "key.booster-at" if inlets[1:] else "key.booster-needed"
    if None in needs:
        return "key.booster-unknown"
    return "key.booster-as-drawn" if any(map(_is_short_as_drawn, inlets)) else "key.booster-not-needed"


def conclusions(author: Author) -> Iterator[Block]:
    results, demand = author.results, author.results.demand
    if not results.has_plumbing:
        return
    if results.consumers:
        flows = {"day": demand.total.day_m3, "hour": demand.total.hour_m3_h, "second": demand.total.second_l_s}
        yield author.paragraph("conclusion.demand", **flows, sewage=demand.sewage.second_l_s)
    supplies = sorted(results.drinking_supplies, key=lambda one: (not one.booster_needed, -one.fixtures))
    for supply in supplies[:_MOST_SUPPLIES]:
        heads = {"head": supply.required_head_m, "available": supply.available_head_m}
        spare = abs(supply.required_head_m or 0.0)
        source = say("conclusion.source", mark=mark_of(results, supply), system=supply.system)
        is_pumped = supply.booster_needed and has_pump(results, supply)
        yield author.paragraph(
            "conclusion.pumped" if is_pumped else _head_conclusion(supply), system=source, spare=spare, **heads
        )
        if supply.note:
            yield Paragraph(plain(author.words.message(supply.note)))
        if _is_short_as_drawn(supply):
            short = (supply.modelled_head_m or 0.0) - (supply.available_head_m or 0.0)
            yield author.paragraph("conclusion.short-as-drawn", short=short)
    if len(supplies) > _MOST_SUPPLIES:
        yield author.paragraph("conclusion.more-supplies", count=len(supplies) - _MOST_SUPPLIES)
    for pump, *_ in pump_sets(results.pumps)[:_MOST_SUPPLIES]:
        if pump.head_m and not pump.estimated:
            duty = {"purpose": say(f"purpose.{pump.purpose}"), "flow": pump.flow_l_s * 3.6, "head": pump.head_m}
            yield author.paragraph("conclusion.pump", system=pump.system, **duty)
    if results.fire.required and results.fire.jets:
        yield author.paragraph("conclusion.fire", jets=results.fire.jets, flow=results.fire.jet_l_s)
    if street := results.street_sewer:
        yield author.paragraph(
            "conclusion.lifted" if street.shortfall_m else "conclusion.gravity", by=street.shortfall_m
        )
    if results.pipes:
        sized = [(pipe.required, pipe.modelled) for pipe in results.pipes if pipe.required]
        smaller = sum(drawn is not None and drawn.dn < required.dn for required, drawn in sized)
        yield author.paragraph("conclusion.pipes", sized=len(sized), pipes=len(results.pipes))
        if proposed := sum(pipe.proposed for pipe in results.pipes):
            yield author.paragraph("conclusion.proposed", count=proposed)
        if smaller:
            yield author.paragraph("conclusion.smaller", count=smaller, velocity=author.design_velocity_m_s)
    yield author.paragraph(
        "conclusion.findings",
        errors=results.count(Severity.ERROR),
        warnings=results.count(Severity.WARNING),
        waived=len(results.waived),
        unchecked=len(results.not_checked),
    )
    if results.assumptions:
        yield author.paragraph("conclusion.assumptions", count=len(results.assumptions))


def _is_short_as_drawn(supply: SupplyResult) -> bool:
    """The required sizes need no booster, and the drawn ones do."""
    drawn, available = supply.modelled_head_m, supply.available_head_m
    return supply.booster_needed is False and drawn is not None and available is not None and drawn > available + 1e-6


def _head_conclusion(supply: SupplyResult) -> str:
    if supply.required_head_m is None:
        return "conclusion.no-head"
    if supply.source_kind == "tank" and supply.booster_needed is not None:
        return "conclusion.low-tank" if supply.booster_needed else "conclusion.tank"
    if supply.source_kind == "estimate" and supply.booster_needed is False:
        return "conclusion.estimate"
    return {True: "conclusion.booster", False: "conclusion.enough", None: "conclusion.head"}[supply.booster_needed]
