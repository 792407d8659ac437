"""Puts views of one scale on sheets, each with its legend, its notes and a scale bar."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ifcplumb.export.drawing import layers
from ifcplumb.export.drawing.labels import outline_of
from ifcplumb.export.drawing.lettering import HEIGHT_MM, width_of, wrapped
from ifcplumb.export.drawing.scales import PAGE_MM, bounds, round_step
from ifcplumb.export.drawing.sheet import Drawing, Line, Shape, Text, shifted
from ifcplumb.export.drawing.symbols import symbol_shapes
from ifcplumb.export.drawing.view import View
from ifcplumb.export.wording import Wording

_MARGIN_MM = 4.0
_BETWEEN_MM = 10.0
_CAPTION_MM = 3.2
_NARROWEST_MM = 170.0
_FOOTER_MM = 60.0
_LEGEND_ROW_MM, _NOTE_ROW_MM = 7.5, 4.6


@dataclass(slots=True)
class _Block:
    view: View
    shapes: list[Shape]
    top_left: complex
    size: complex
    left_out: int
    place: complex = 0j  # of its top left corner, from that of the sheet's contents


def sheets(title: str, views: Sequence[View], wording: Wording) -> list[Drawing]:
    pages = list(_pages([_block(view) for view in views]))
    return [
        _sheet(wording("drawing.sheet", title=title, number=i, count=len(pages)) if pages[1:] else title, page, wording)
        for i, page in enumerate(pages, 1)
    ]


def _block(view: View) -> _Block:
    shapes, left_out = view.lettered()
    low, high = bounds(point for shape in shapes for point in outline_of(shape))
    if view.caption:
        start, width = complex(low.real, high.imag + 4), width_of(view.caption, _CAPTION_MM)
        shapes.append(Text(layers.TITLES, start, view.caption, _CAPTION_MM))
        high = complex(max(high.real, low.real + width), start.imag + 1.3 * _CAPTION_MM)
    return _Block(view, shapes, complex(low.real, high.imag), high - low, left_out)


def _pages(blocks: Sequence[_Block]) -> Iterator[list[_Block]]:
    """In rows, as many as a page holds. A view that is larger than a page has a sheet to itself."""
    page: list[_Block] = []
    x = top = bottom = 0.0
    for block in blocks:
        if x and x + block.size.real > PAGE_MM.real:
            x, top = 0.0, bottom + _BETWEEN_MM
        is_full = top + block.size.imag > max(PAGE_MM.imag - _FOOTER_MM, bottom)
        if page and (is_full or block.view.scale != page[0].view.scale):
            yield page
            page, x, top, bottom = [], 0.0, 0.0, 0.0
        block.place = complex(x, -top)
        page.append(block)
        x, bottom = x + block.size.real + _BETWEEN_MM, max(bottom, top + block.size.imag)
    if page:
        yield page


def _sheet(title: str, blocks: Sequence[_Block], wording: Wording) -> Drawing:
    width = max(_NARROWEST_MM, *(block.place.real + block.size.real for block in blocks))
    depth = max(block.size.imag - block.place.imag for block in blocks) + _BETWEEN_MM
    footer = _footer(blocks, min(width, PAGE_MM.real), wording)
    low, high = bounds(point for shape in footer for point in outline_of(shape))
    top_left = complex(_MARGIN_MM, _MARGIN_MM + depth - low.imag)
    shapes = [shifted(shape, top_left + one.place - one.top_left) for one in blocks for shape in one.shapes]
    shapes += [shifted(shape, top_left - 1j * depth) for shape in footer]
    size = max(width, high.real) + 2 * _MARGIN_MM, top_left.imag + _MARGIN_MM
    return Drawing(title, round(size[0], 1), round(size[1], 1), tuple(shapes), blocks[0].view.scale)


def _footer(blocks: Sequence[_Block], width: float, wording: Wording) -> list[Shape]:
    """It hangs from the origin."""
    bar, figure = _scale_bar(blocks[0].view, wording)
    shapes: list[Shape] = [bar, figure]
    x, y = figure.start.real + width_of(figure.text) + 8, 0.0
    legend = {words: entry for block in blocks for words, entry in block.view.legend.items()}
    for words, (layer, symbol) in sorted(legend.items(), key=lambda pair: (1, "") if pair[1][1] else (0, pair[0])):
        if x + 12 + width_of(words) > width:
            x, y = 0.0, y - _LEGEND_ROW_MM
        middle = complex(x + 5, y + HEIGHT_MM / 2)
        sample = symbol_shapes(symbol, layer, 0j, 0.9) if symbol else [Line(layer, (-5 + 0j, 5 + 0j))]
        low, high = bounds(point for shape in sample for point in outline_of(shape))
        shapes += [shifted(shape, middle - (low + high) / 2) for shape in sample]
        shapes.append(Text(layers.NOTES, complex(x + 12, y), words, HEIGHT_MM))
        x += 12 + width_of(words) + 5
    notes = list(dict.fromkeys(note for block in blocks for note in block.view.notes))
    if left_out := sum(block.left_out for block in blocks):
        notes.append(wording("drawing.note-left-out", count=left_out))
    y -= _LEGEND_ROW_MM
    for number, note in enumerate(notes, 1):
        indent = width_of(f"{len(notes)}. ") + 0.5
        shapes.append(Text(layers.NOTES, complex(0, y), f"{number}.", HEIGHT_MM))
        for line in wrapped(note, width - indent):
            shapes.append(Text(layers.NOTES, complex(indent, y), line, HEIGHT_MM))
            y -= _NOTE_ROW_MM
    return shapes


def _scale_bar(view: View, wording: Wording) -> tuple[Line, Text]:
    """It stays true when a report reduces the sheet, which a stated ratio would not."""
    length_m = round_step(15 / view.mm_per_m)
    end = complex(length_m * view.mm_per_m)
    figure = Text(layers.NOTES, end + 2, wording("drawing.metres", length=length_m), HEIGHT_MM)
    return Line(layers.NOTES, (2j, 0j, end, end + 2j)), figure
