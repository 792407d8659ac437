"""Makes tables whose titles and headings come from the catalogue."""

from collections.abc import Iterable

from ifcplumb.export.plain_text import plain
from ifcplumb.export.report.parts import CODE, TEXT, Cell, Column, Live, Row, Table
from ifcplumb.export.wording import Wording, catalogue


class Tabulator:
    def __init__(self, words: Wording) -> None:
        self.words = words
        self._texts: dict[tuple[type, object], str] = {}

    def text(self, key: str, /, **values: object) -> str:
        return plain(self.words(key, **values))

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
