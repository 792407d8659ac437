"""The chapters of a building's report, in order. One that has nothing to say is left out."""

from collections.abc import Callable, Iterable

from ifcplumb.export.report.author import Author
from ifcplumb.export.report.chapters import (
    bill,
    circulation,
    drains,
    findings,
    fire,
    flows,
    indicators,
    inputs,
    listings,
    networks,
    overview,
    pumps,
    rain,
    water,
    yard,
)
from ifcplumb.export.report.parts import Block, Chapter, Figure, Report, Table


def _sheets(author: Author) -> Iterable[Block]:
    return (Figure(drawing, is_sheet=True) for drawing in author.drawings)


CHAPTERS: dict[str, Callable[[Author], Iterable[Block]]] = {
    "inputs": inputs.inputs,
    "assumptions": inputs.assumptions,
    "indicators": indicators.indicators,
    "findings": findings.findings,
    "flows": flows.flows,
    "water": water.water,
    "rings": networks.rings,
    "heads": networks.heads,
    "least-cost": networks.least_cost,
    "circulation": circulation.circulation,
    "fire": fire.fire,
    "pumps": pumps.pumps,
    "tanks": pumps.tanks,
    "drains": lambda author: drains.drains(author.without_rain),
    "rain": rain.rain,
    "yard": yard.yard,
    "lift-stations": yard.lift_stations,
    "builders-work": bill.builders_work,
    "bill": bill.bill,
    "coverage": findings.coverage,
    "conclusions": overview.conclusions,
    "drawings": _sheets,
    "listings": listings.listings,
}


def describe(author: Author) -> Report:
    chapters = (
        Chapter(key, author.text(f"chapter.{key}"), [b for b in write(author) if not isinstance(b, Table) or b.rows])
        for key, write in CHAPTERS.items()
    )
    tone, verdict = overview.verdict(author)
    return Report(
        title=author.text("report.title", models=author.models),
        basis=author.text("report.code", code=author.words(f"code.{author.results.code}")),
        tone=tone,
        verdict=verdict,
        summary=overview.summary(author),
        key_figures=tuple(overview.key_figures(author)),
        chapters=tuple(chapter for chapter in chapters if chapter.blocks),
    )
