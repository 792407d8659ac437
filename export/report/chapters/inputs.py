"""What the calculation was given, and what it had to assume."""

from collections import Counter
from collections.abc import Iterator

from ifcplumb.calc.catalogue.series import all_series
from ifcplumb.export.report.author import Author
from ifcplumb.export.report.parts import Block
from ifcplumb.topology.kinds import DESIGNATIONS
from ifcplumb.topology.message import Translated, say


def inputs(author: Author) -> Iterator[Block]:
    if author.results.has_plumbing:
        rows = (author.row(None, say(f"input.{key}"), value) for key, value in _given(author))
        yield author.table("inputs", "input given", rows)


def _given(author: Author) -> Iterator[tuple[str, object]]:
    results, design, edition = author.results, author.design, author.edition
    yield "models", author.models
    yield "storeys", len({fixture.storey for fixture in results.fixtures if fixture.storey}) or None
    kinds = Counter(fixture.kind for fixture in results.fixtures).most_common()
    yield "fixtures", tuple(say("input.counted", name=kind, count=count) for kind, count in kinds) or None
    for group in results.consumers:
        row = edition.consumers[group.kind]
        yield "consumers", say("input.counted", name=Translated(row.name_en, row.name_ru), count=group.count)
    yield "hot-water", results.hot_water
    yield "head", say("input.not-given") if design.guaranteed_head_m is None else design.guaranteed_head_m
    if design.hot_guaranteed_head_m is not None:
        yield "hot-head", design.hot_guaranteed_head_m
    yield "velocity", author.design_velocity_m_s
    yield "alpha", say("input.by-step" if design.alpha_by_step else "input.interpolated")
    used = {(pipe.system, pipe.required.series) for pipe in results.pipes if pipe.required}
    for system, mark in DESIGNATIONS.items():
        for series in (one for one in all_series().values() if (system, one.id) in used):
            yield "pipes", say("input.counted", name=mark, count=Translated(series.name_en, series.name_ru))
    if design.special_ground:
        yield "ground", tuple(sorted(design.special_ground))


def assumptions(author: Author) -> Iterator[Block]:
    rows = (author.row(None, one.reason, one.key, one.value) for one in author.results.assumptions)
    yield author.table("assumptions", "assumption key:code value", rows)
