"""The report as a workbook: a summary, a sheet for each table, and one of formulas."""

import io
import math
import re
import textwrap
from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import cache
from typing import Any

import xlsxwriter
from xlsxwriter.image import Image
from xlsxwriter.utility import xl_range, xl_rowcol_to_cell

from ifcplumb.export.report.notation import LINE, Writer
from ifcplumb.export.report.parts import CODE, Cell, Figure, Formula, Heading, Live, Paragraph, Report, Table, shown
from ifcplumb.export.report.terms import PI, Operation, Quantity, Sign, Term
from ifcplumb.export.report.widths import column_lengths
from ifcplumb.export.wording import Wording

_LONGEST_TEXT = 32_000  # a cell holds 32,767 characters
_LONGEST_NAME = 31
_TALLEST_ROW_PT = 405
_LINE_PT = 13.5
_HEAD_ROW = 2
_FIGURE_MM, _LONE_FIGURE_MM = (180, 120), (250, 190)
_A4 = 9
_FONT = {"font_name": "Arial", "font_size": 10}
_WIDEST, _WIDE = 70, 36  # the column of the longest texts, and any other
_OPERATORS = {Sign.PLUS: "+", Sign.MINUS: "-", Sign.TIMES: "*", Sign.OVER: "/", Sign.POWER: "^"}
_RANK = {Sign.PLUS: 1, Sign.MINUS: 1, Sign.TIMES: 2, Sign.OVER: 2, Sign.POWER: 3}
_FUNCTIONS = {Sign.ROOT: "SQRT({0})", Sign.MOST: "MAX({0},{1})", Sign.FROM: "IF({0}>={1},{2},{3})"}


def workbook_bytes(report: Report, words: Wording) -> bytes:
    stream = io.BytesIO()
    options = {"in_memory": True, "nan_inf_to_errors": True, "default_format_properties": _FONT}
    with xlsxwriter.Workbook(stream, options) as book:
        # A fixed date, so that the same input gives the same bytes.
        book.set_properties({"title": report.title[:250], "created": datetime(2000, 1, 1)})
        _Workbook(book, report, words).write()
    return stream.getvalue()


def cell_formula(term: Term, columns: Sequence[str], row: int) -> str:
    if isinstance(term, Operation):
        parts = [cell_formula(one, columns, row) for one in term.terms]
        if term.sign in _FUNCTIONS:
            return _FUNCTIONS[term.sign].format(*parts)
        for place, one in enumerate(term.terms):
            rank = _RANK.get(one.sign, 4) if isinstance(one, Operation) else 4
            if rank < _RANK[term.sign] + (place > 0):
                parts[place] = f"({parts[place]})"
        return _OPERATORS[term.sign].join(parts)
    if isinstance(term, Quantity) and term.place:
        column, last, count = columns.index(term.place.column), row - term.place.above, term.place.count
        cells = xl_range(last - count + 1, column, last, column) if count > 1 else xl_rowcol_to_cell(last, column)
        return f"SUM({cells})" if count > 1 else str(cells)
    return "PI()" if term == PI else format(term.value, ".12g")


def _number_format(digits: str) -> str:
    decimals = int(digits[1:-1]) if digits.endswith("f") else 0 if digits == "d" else None
    return "General" if decimals is None else f"{0:.{decimals}f}"


def _height_pt(text: str, width: float) -> float:
    return min(_TALLEST_ROW_PT, 2 + _LINE_PT * len(textwrap.wrap(text[:3000], max(round(width), 1)) or [""]))


def _picture(sheet: Any, row: int, figure: Figure, room_mm: tuple[int, int]) -> int:
    """Returns the rows that it takes."""
    from ifcplumb.export.drawing.png import png_pages  # heavy, and an audit's workbook has no figure

    rows = 0
    for image, width_mm, height_mm in png_pages(figure.drawing, *room_mm, 1):
        picture = Image(io.BytesIO(image))
        scale = width_mm / 25.4 * picture.x_dpi / picture.width
        options = {"x_scale": scale, "y_scale": scale, "y_offset": 6, "description": figure.drawing.title}
        sheet.insert_image(row + rows, 0, picture, options)
        rows += math.ceil(height_mm / 25.4 * 72 / 12.5)
    return rows


class _Workbook:
    def __init__(self, book: Any, report: Report, words: Wording) -> None:
        self._book, self._report, self._words = book, report, words
        self._names: set[str] = set()
        self._style = cache(lambda **style: book.add_format({"valign": "top", "border_color": "#B5BDC9", **style}))

    def write(self) -> None:
        summary = self._sheet(self._words("sheet.summary"))
        blocks = [block for chapter in self._report.chapters for block in chapter.blocks]
        contents = [(self._table(block), block.title) for block in blocks if isinstance(block, Table)]
        if any(isinstance(block, Formula) for block in blocks):
            contents.append((self._formulas(), self._words("sheet.formulas")))
        if self._report.has_figure_sheet:
            contents.append((self._figures(), self._words("sheet.figures")))
        self._summary(summary, contents)

    def _sheet(self, title: str) -> Any:
        name = stem = re.sub(r"[\[\]:*?/\\']", "", title)[:_LONGEST_NAME].strip()
        while name.casefold() in self._names:
            name = f"{stem[: _LONGEST_NAME - 4]} {len(self._names)}"
        self._names.add(name.casefold())
        sheet = self._book.add_worksheet(name)
        sheet.set_paper(_A4)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&R&P")
        return sheet

    def _text(self, sheet: Any, row: int, column: int, text: str, **style: object) -> None:
        # xlsxwriter takes text between <r> and </r> for its own markup.
        text = text[:_LONGEST_TEXT] + (" " if text.startswith("<r>") else "")
        if text:
            sheet.write_string(row, column, text, self._style(**style))
        else:
            sheet.write_blank(row, column, None, self._style(**style))

    def _line(self, sheet: Any, row: int, widths: Sequence[float], text: str, **style: object) -> None:
        """Across all the columns. No program fits a merged cell's height by itself."""
        sheet.merge_range(row, 0, row, len(widths) - 1, "", self._style(text_wrap=True, **style))
        self._text(sheet, row, 0, text, text_wrap=True, **style)
        scale = 1.4 if "font_size" in style else 1.0
        sheet.set_row(row, min(_TALLEST_ROW_PT, scale * _height_pt(text, sum(widths) / scale)))

    def _fit_row(self, sheet: Any, row: int, cells: Sequence[Cell], widths: Sequence[float]) -> None:
        pairs = zip(cells, widths, strict=True)
        if heights := [
            _height_pt(text, width - 2) for text, width in pairs if isinstance(text, str) and len(text) > width - 2
        ]:
            sheet.set_row(row, max(heights))

    def _widen(self, sheet: Any, widths: Sequence[float]) -> None:
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)

    def _table(self, table: Table) -> Any:
        sheet = self._sheet(table.short_title)
        lengths = column_lengths(table, self._words)
        longest = max((own[1] for own, c in zip(lengths, table.columns, strict=True) if c.style != CODE), default=0)
        widths = [max(word + 3, min(cell + 2, _WIDEST if cell == longest else _WIDE), 7) for word, cell in lengths]
        is_live = any(isinstance(cell, Live) for cell in table.rows[0].cells)
        note = f"{table.note} {self._words('report.live')}" if is_live else table.note
        if is_live and any(column.key.startswith("alpha") for column in table.columns):
            note += f" {self._words('report.live-alpha')}"
        self._widen(sheet, widths)
        self._line(sheet, 0, widths, table.title, bold=True, font_size=13)
        self._line(sheet, 1, widths, note, font_color="#505B6B")
        for number, column in enumerate(table.columns):
            style = {"bold": True, "text_wrap": True, "bg_color": "#E8EDF3", "border": 1, "align": "center"}
            self._text(sheet, _HEAD_ROW, number, column.heading, valign="vcenter", **style)
        heights = (_height_pt(column.heading, width - 2) for column, width in zip(table.columns, widths, strict=True))
        sheet.set_row(_HEAD_ROW, max(heights) + 6)
        keys = [column.key for column in table.columns]
        formats = [_number_format(column.digits) for column in table.columns]
        for line, row in enumerate((*table.rows, *table.totals), _HEAD_ROW + 1):
            is_total = line > _HEAD_ROW + len(table.rows)
            for number, cell in enumerate(row.cells):
                self._cell(sheet, line, number, cell, keys, formats[number], is_total)
            if not is_total:
                self._fit_row(sheet, line, row.cells, widths)
        sheet.freeze_panes(_HEAD_ROW + 1, 0)
        sheet.repeat_rows(_HEAD_ROW)
        if not table.totals and len(table.rows) > 12:
            sheet.autofilter(_HEAD_ROW, 0, _HEAD_ROW + len(table.rows), len(keys) - 1)
        return sheet

    def _cell(
        self, sheet: Any, line: int, column: int, cell: Cell, keys: list[str], digits: str, is_total: bool
    ) -> None:
        value = shown(cell)
        if value is None or isinstance(value, str):
            if not is_total:
                # The text format keeps "=1+1" text even after the user has edited the cell.
                self._text(sheet, line, column, value or "", border=1, text_wrap=True, num_format="@" if value else 0)
            elif value:
                self._text(sheet, line, column, value, bold=True)
        elif isinstance(cell, Live):
            style = self._style(border=1, num_format=digits, bold=is_total, font_color="#1F4E9E")
            sheet.write_formula(line, column, "=" + cell_formula(cell.expression, keys, line), style, value)
        else:
            sheet.write_number(line, column, value, self._style(border=1, num_format=digits, bold=is_total))

    def _working(self) -> Iterator[Heading | Paragraph | Formula | Figure]:
        for chapter in self._report.chapters:
            if any(isinstance(block, Formula) for block in chapter.blocks):
                yield Heading(chapter.title)
                own = [block for block in chapter.blocks if not isinstance(block, Table)]
                for block, following in zip(own, [*own[1:], Heading("")], strict=True):
                    if not (isinstance(block, Heading) and isinstance(following, Heading)):
                        yield block

    def _formulas(self) -> Any:
        sheet, widths, row = self._sheet(self._words("sheet.formulas")), (52, 80, 11, 9, 42), 1
        self._widen(sheet, widths)
        for column, key in enumerate(("step", "formula", "result", "measure", "clause")):
            self._text(sheet, 0, column, self._words(f"column.{key}"), bold=True, bg_color="#E8EDF3", border=1)
        sheet.freeze_panes(1, 0)
        writer = Writer(LINE, self._words)
        for block in self._working():
            if isinstance(block, Formula):
                line = "".join(writer.links(block))
                for column, text in ((0, block.caption), (1, line), (3, block.unit), (4, block.clause)):
                    self._text(sheet, row, column, text, text_wrap=True, border=1)
                self._cell(sheet, row, 2, block.result.value, [], _number_format(block.result.digits), False)
                self._fit_row(sheet, row, (block.caption, line, None, None, block.clause), widths)
            elif isinstance(block, Figure):
                row += 0 if self._report.has_figure_sheet else _picture(sheet, row, block, _FIGURE_MM)
            else:
                self._line(sheet, row, widths, block.text, bold=isinstance(block, Heading))
            row += 1
        return sheet

    def _figures(self) -> Any:
        sheet, widths, row, breaks = self._sheet(self._words("sheet.figures")), (70, 70), 0, []
        sheet.set_portrait()
        self._widen(sheet, widths)
        sheet.hide_gridlines(2)
        for block in (block for chapter in self._report.chapters for block in chapter.blocks):
            if isinstance(block, Figure):
                self._line(sheet, row, widths, block.drawing.title, bold=True)
                row += 2 + _picture(sheet, row + 1, block, _LONE_FIGURE_MM)
                breaks.append(row)
        sheet.set_h_pagebreaks(breaks[:-1])
        return sheet

    def _summary(self, sheet: Any, contents: list[tuple[Any, str]]) -> None:
        report, widths = self._report, (46, 10, 9, 36)
        self._widen(sheet, widths)
        sheet.hide_gridlines(2)
        sheet.set_portrait()
        self._line(sheet, 0, widths, report.title, bold=True, font_size=14)
        self._line(sheet, 1, widths, report.basis)
        self._line(sheet, 3, widths, report.verdict, bold=True)
        self._line(sheet, 4, widths, report.summary)
        row = 6
        for figure in report.key_figures:
            cells: tuple[Cell, ...] = figure.label, figure.value, figure.unit, figure.remark
            self._fit_row(sheet, row, cells, widths)
            for column, cell in enumerate(cells):
                self._cell(sheet, row, column, cell, [], _number_format(figure.digits), False)
            row += 1
        for chapter in report.chapters:
            if not any(isinstance(block, Formula) for block in chapter.blocks):
                texts = [block.text for block in chapter.blocks if isinstance(block, Paragraph)]
                for number, text in enumerate(["", chapter.title, *texts] if texts else []):
                    self._line(sheet, row, widths, text, bold=number == 1)
                    row += 1
        self._line(sheet, row + 1, widths, self._words("report.contents"), bold=True)
        for line, (target, title) in enumerate(contents, row + 2):
            link = self._style(font_color="#1F5FA8", underline=1)
            sheet.write_url(line, 0, f"internal:'{target.name}'!A1", link, title)
