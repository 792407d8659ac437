"""A table in WordprocessingML. python-docx takes seconds for a few hundred rows, so they are written as text."""

from collections.abc import Sequence
from dataclasses import replace
from html import escape

from docx.oxml.ns import nsdecls

from ifcplumb.export.report.parts import Column, Row, Table, shown
from ifcplumb.export.report.widths import column_lengths
from ifcplumb.export.wording import Wording

_LONGEST_CELL = 2000
_LONGEST_COLUMN = 70
_MARGIN_TWIPS = 45
_TWIPS_PER_CHARACTER_POINT = 10.6  # of Times New Roman, with room for its wider Cyrillic
_FONT_SIZES_PT = (10, 9, 8, 7)
_ROWS_KEPT_TOGETHER = 12


def printed(table: Table, most_rows: int) -> Table:
    kept = [number for number, column in enumerate(table.columns) if column.is_printed]

    def cut(rows: Sequence[Row]) -> list[Row]:
        return [Row(tuple(row.cells[number] for number in kept)) for row in rows]

    columns = tuple(table.columns[number] for number in kept)
    return replace(table, columns=columns, rows=cut(table.rows[:most_rows]), totals=tuple(cut(table.totals)))


def _layout(table: Table, words: Wording, width: int) -> tuple[int, list[int]]:
    """The largest font that breaks no word and leaves the text some room, and each column's share of the width."""
    lengths = column_lengths(table, words)
    wishes = [max(min(cell, _LONGEST_COLUMN) - word, 0) for word, cell in lengths]
    for size in _FONT_SIZES_PT:
        character = size * _TWIPS_PER_CHARACTER_POINT
        least = [word * character + 2 * _MARGIN_TWIPS + 20 for word, _ in lengths]
        if sum(least) + sum(wishes) * character / 4 <= width:
            break
    spare = width - sum(least)
    weights = [wish + 1.0 for wish in wishes] if spare > 0 else least
    return size, [round(own + spare * weight / sum(weights)) for own, weight in zip(least, weights, strict=True)]


def table_xml(table: Table, words: Wording, width_twips: int) -> str:
    size, widths = _layout(table, words, width_twips)

    def cell(text: str, width: int, align: str, is_bold: bool, is_kept: bool, extra: str = "") -> str:
        text = text if len(text) <= _LONGEST_CELL else text[:_LONGEST_CELL] + "…"
        look = f'<w:rPr>{"<w:b/>" * is_bold}<w:sz w:val="{2 * size}"/></w:rPr>'
        return (
            f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{extra}</w:tcPr><w:p><w:pPr>'
            f'<w:pStyle w:val="TableText"/>{"<w:keepNext/>" * is_kept}<w:jc w:val="{align}"/>{look}</w:pPr>'
            f'<w:r>{look}<w:t xml:space="preserve">{escape(text, quote=False)}</w:t></w:r></w:p></w:tc>'
        )

    def body(row: Row, is_total: bool, is_kept: bool) -> str:
        def own(column: Column, number: int) -> str:
            text = words.format_field(shown(row.cells[number]), column.digits)
            return cell(text, widths[number], "center" if column.is_numeric else "left", is_total, is_kept)

        span = row.label_span if is_total else 0
        label = cell(str(row.cells[0]), sum(widths[:span]), "left", True, is_kept, f'<w:gridSpan w:val="{span}"/>')
        cells = "".join(own(column, number) for number, column in enumerate(table.columns) if number >= span)
        return f"<w:tr><w:trPr><w:cantSplit/></w:trPr>{label if span else ''}{cells}</w:tr>"

    shaded = '<w:shd w:val="clear" w:color="auto" w:fill="EDEDED"/><w:vAlign w:val="center"/>'
    head = "".join(
        cell(c.heading, w, "center", False, True, shaded) for c, w in zip(table.columns, widths, strict=True)
    )
    rows, count = (*table.rows, *table.totals), len(table.rows)
    loose = range(1, count - 1) if count > _ROWS_KEPT_TOGETHER else ()
    lines = (body(row, i >= count, i not in loose and i < len(rows) - 1) for i, row in enumerate(rows))
    margins = "".join(f'<w:{side} w:w="{_MARGIN_TWIPS}" w:type="dxa"/>' for side in ("left", "right"))
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    return (
        f'<w:tbl {nsdecls("w")}><w:tblPr><w:tblStyle w:val="TableGrid"/><w:tblW w:w="{sum(widths)}" w:type="dxa"/>'
        f'<w:tblLayout w:type="fixed"/><w:tblCellMar>{margins}</w:tblCellMar></w:tblPr><w:tblGrid>{grid}</w:tblGrid>'
        f"<w:tr><w:trPr><w:cantSplit/><w:tblHeader/></w:trPr>{head}</w:tr>{''.join(lines)}</w:tbl>"
    )
