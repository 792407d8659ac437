"""A comparison of editions, as a report and as lines of text."""

from collections.abc import Iterator, Sequence

from ifcplumb.calc.comparison import Compared, Comparison, Value
from ifcplumb.export.plain_text import plain
from ifcplumb.export.report.parts import CODE, TEXT, Chapter, Column, Report, Row, Table
from ifcplumb.export.report.tabulator import Tabulator
from ifcplumb.export.terminal import aligned
from ifcplumb.export.wording import Wording
from ifcplumb.topology.message import say

_GROUPS = ("flows", "heads", "meters", "pumps", "sizes", "pipes", "findings")
_ON_SCREEN = ("flows", "heads", "meters", "pumps", "findings")


def _rounded(value: Value, unit: str) -> Value:
    return round(value, 3 if unit == "m/m" or abs(value) < 0.1 else 2) if isinstance(value, float) else value


def _change(row: Compared) -> float | str:
    first, last = row.values[0], row.values[-1]
    if isinstance(first, float) and isinstance(last, float) and first > 0 and row.differs:
        return 100 * (last / first - 1)
    return ""


def _table(group: str, comparison: Comparison, writer: Tabulator) -> Table:
    words, is_pipes = writer.words, group == "pipes"
    columns = [Column(key, words(f"column.{key}"), TEXT) for key in ("item", "measure")]
    columns += [Column(code, words(f"code.{code}"), TEXT if is_pipes else ".10g") for code in comparison.codes]
    columns += [
        Column("element", words("column.element"), CODE)
        if is_pipes
        else Column("change", words("column.change"), ".0f")
    ]
    rows: list[Row] = [
        writer.row(
            None,
            *(one.name, words.unit(one.unit), *(_rounded(value, one.unit) for value in one.values)),
            one.id if is_pipes else _change(one),
        )
        for one in getattr(comparison, group)
    ]
    title = writer.text(f"compared.of-{group}")
    return Table(f"compared-{group}", title, title, "", tuple(columns), rows, is_listing=is_pipes)


def comparison_report(comparison: Comparison, models: Sequence[str], words: Wording) -> Report:
    writer, codes = Tabulator(words), tuple(say(f"code.{code}") for code in comparison.codes)
    assumed = [(say("compared.both"), one) for one in comparison.assumptions]
    each = [dict.fromkeys(one.assumptions) for one in comparison.results]
    for code, own in zip(codes, each, strict=True):
        assumed += [(code, one) for one in own if not all(one in other for other in each)]
    assumed += [(say("compared.both"), one) for one in each[0] if all(one in other for other in each)]
    found = (
        writer.row(None, code, one.severity, one.message, one.clause)
        for code, results in zip(codes, comparison.results, strict=True)
        for one in results.findings
    )
    tables = [_table(group, comparison, writer) for group in _GROUPS]
    tables.append(writer.table("findings-by-code", "edition severity finding clause", found))
    rows = (writer.row(None, code, one.reason, one.key, one.value) for code, one in assumed)
    tables.append(writer.table("assumptions", "edition assumption key:code value", rows))
    return Report(
        title=writer.text("compared.title", models=tuple(models)),
        basis=writer.text("compared.basis", codes=codes),
        tone="empty",
        verdict=writer.text("compared.verdict", count=len(comparison.pipes)),
        summary="",
        key_figures=(),
        chapters=tuple(Chapter(f"of-{one.key}", one.title, [one]) for one in tables if one.rows),
    )


def comparison_lines(comparison: Comparison, words: Wording) -> Iterator[str]:
    rows = [["", "", *(words(f"code.{code}") for code in comparison.codes)]]
    for one in (one for group in _ON_SCREEN for one in getattr(comparison, group)):
        values = (words.format_field(_rounded(value, one.unit)) for value in one.values)
        rows.append([plain(words.message(one.name)), words.unit(one.unit), *values])
    yield from aligned(rows, numbers_from=2)
    yield words("compared.verdict", count=len(comparison.pipes))
    yield from (words.message(one.reason) for one in comparison.assumptions)
