"""The frame of a chart: its axes, its grid and its legend."""

import math
from collections.abc import Iterator, Sequence

from ifcplumb.export.drawing import layers
from ifcplumb.export.drawing.labels import Label, outline_of, place
from ifcplumb.export.drawing.lettering import width_of
from ifcplumb.export.drawing.scales import bounds, round_step
from ifcplumb.export.drawing.sheet import Drawing, Layer, Line, Shape, Text, shifted
from ifcplumb.export.wording import Wording

PLOT_MM = 120 + 60j
SMALL_MM = 2.0
AXES = Layer("CHART-AXES", "#000000", 0.2)
GRID = Layer("CHART-GRID", "#dcdcdc", 0.09)


def _ticks(low: float, high: float, most: int) -> list[float]:
    step = round_step((high - low) / most)
    return [round(i * step, 9) for i in range(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1)]


def _centred(text: str, middle: complex) -> Text:
    return Text(layers.NOTES, middle - width_of(text, SMALL_MM) / 2, text, SMALL_MM)


class Chart:
    """Its x runs from `start` to `end`; its y from and to round numbers."""

    def __init__(self, end: float, low: float, high: float, wording: Wording, start: float = 0.0) -> None:
        self._start, self._end, self._levels, self._words = start, end, _ticks(low, high, 8), wording

    def at(self, x: float, y: float) -> complex:
        rise = (y - self._levels[0]) / (self._levels[-1] - self._levels[0])
        return complex((x - self._start) / (self._end - self._start) * PLOT_MM.real, rise * PLOT_MM.imag)

    def axes(self, x_name: str, y_name: str) -> Iterator[Shape]:
        yield Line(AXES, (1j * PLOT_MM.imag, 0j, PLOT_MM.real + 0j))
        figures = {level: self._words.format_field(level) for level in self._levels}
        for level, figure in figures.items():
            start = self.at(self._start, level)
            yield Line(GRID, (start, start + PLOT_MM.real))
            yield Line(AXES, (start - 1, start))
            yield Text(layers.NOTES, start - width_of(figure, SMALL_MM) - complex(1.8, SMALL_MM / 2), figure, SMALL_MM)
        for x in _ticks(self._start, self._end, 10):
            if self._start <= x <= self._end:
                foot = self.at(x, self._levels[0])
                yield Line(AXES, (foot, foot - 1j))
                yield _centred(self._words.format_field(x), foot - 4j)
        yield _centred(x_name, PLOT_MM.real / 2 - 8.5j)
        indent = max(width_of(figure, SMALL_MM) for figure in figures.values())
        start = complex(-indent - 4, (PLOT_MM.imag - width_of(y_name, SMALL_MM)) / 2)
        yield Text(layers.NOTES, start, y_name, SMALL_MM, 90)


def legend(entries: Sequence[tuple[str, Layer]]) -> Iterator[Shape]:
    start = -8 - 14j
    for words, layer in entries:
        if start.real > 0 and start.real + 9 + width_of(words, SMALL_MM) > PLOT_MM.real + 25:
            start = complex(-8, start.imag - 4.5)
        yield Line(layer, (start + 1j, start + 7 + 1j))
        yield Text(layers.NOTES, start + 9, words, SMALL_MM)
        start += 13 + width_of(words, SMALL_MM)


def finished(title: str, under: Sequence[Shape], drawn: Sequence[Shape], labels: Sequence[Label]) -> Drawing:
    """The labels keep clear of all that is `drawn` but the grid."""
    ink = [one for one in drawn if one.layer is not GRID]
    shapes = [*under, *ink, *(one for one in drawn if one.layer is GRID), *place(list(labels), ink, [])[0]]
    low, high = bounds(point for shape in shapes for point in outline_of(shape))
    size = high - low + 4 + 4j
    return Drawing(title, round(size.real, 1), round(size.imag, 1), tuple(shifted(one, 2 + 2j - low) for one in shapes))
