"""What every chapter is written with: the results, the code's edition, and the reader's language."""

from collections.abc import Iterable, Sequence
from functools import cached_property

from ifcplumb.calc.codes.edition import load_edition
from ifcplumb.calc.design import Design
from ifcplumb.calc.results import Results, SectionResult
from ifcplumb.export.drawing.sheet import Drawing
from ifcplumb.export.report.parts import CODE, TEXT, Cell, Column, Formula, Heading, Live, Paragraph, Row, Table, plain
from ifcplumb.export.report.terms import Quantity, Term
from ifcplumb.export.wording import Wording, catalogue
from ifcplumb.topology.message import Designation, Message, say

_MOST_GUIDS = 3


class Author:
    def __init__(
        self, results: Results, design: Design, words: Wording, models: Sequence[str], drawings: Sequence[Drawing]
    ) -> None:
        self.results, self.design, self.words = results, design, words
        self.models, self.drawings = tuple(models), drawings
        self.edition = load_edition(results.code)
        self._texts: dict[tuple[type, object], str] = {}

    @cached_property
    def sections(self) -> dict[str, SectionResult]:
        return {section.id: section for section in self.results.sections}

    def text(self, key: str, /, **values: object) -> str:
        return plain(self.words(key, **values))

    def heading(self, key: str, /, **values: object) -> Heading:
        return Heading(self.text(f"heading.{key}", **values))

    def paragraph(self, key: str, /, **values: object) -> Paragraph:
        return Paragraph(self.text(key, **values))

    def formula(
        self,
        key: str,
        result: Quantity,
        unit: str = "",
        expression: Term | None = None,
        limit: Quantity | None = None,
        /,
        **values: object,
    ) -> Formula:
        """The catalogue holds its caption, and the edition its clause."""
        caption, clause = self.text(f"formula.{key}", **values), self.words.message(self.edition.source_of(key))
        return Formula(caption, clause, result, self.words.unit(unit), expression, limit)

    def row(self, about: object, *cells: object) -> Row:
        subjects = about if isinstance(about, tuple) else () if about is None else (about,)
        return Row(tuple(map(self._cell, cells)), subjects)

    def _cell(self, value: object) -> Cell:
        if value is None or isinstance(value, int | float | Live):
            return value
        key = type(value), value
        if key not in self._texts:
            self._texts[key] = plain(self.words.format_field(value))
        return self._texts[key]

    def table(
        self,
        key: str,
        columns: str,
        rows: Iterable[Row],
        totals: Iterable[Row] = (),
        is_listing: bool = False,
        **values: object,
    ) -> Table:
        """`columns` names each by its key and style, as in "name length:.2f element:code". An `id` is not printed."""
        title, short = self.text(f"table.{key}", **values), f"table.{key}.short"
        return Table(
            key=key,
            title=title,
            short_title=self.text(short, **values) if short in catalogue(self.words.language) else title,
            note=self.text(f"table.{key}.note", **values).strip(),
            columns=tuple(self._column(*column.partition(":")[::2]) for column in columns.split()),
            rows=list(rows),
            totals=tuple(totals),
            is_listing=is_listing,
        )

    def _column(self, key: str, style: str) -> Column:
        return Column(key, self.words(f"column.{key}"), CODE if style == "id" else style or TEXT, style != "id")

    def guids(self, guids: Sequence[str]) -> str:
        more = len(guids) - _MOST_GUIDS
        return " ".join(guids[:_MOST_GUIDS]) + (" " + self.words("more", count=more) if more > 0 else "")


def marked(name: str, is_proposed: bool) -> Message | str:
    return say("marked-proposed", name=name) if is_proposed else name


def size(label: str | None) -> Designation | None:
    return Designation(label) if label else None
