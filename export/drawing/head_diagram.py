"""The head along the way from a source to its dictating fixture."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, pairwise

from ifcplumb.calc.results import HeadPoint, SupplyResult
from ifcplumb.export.drawing import layers
from ifcplumb.export.drawing.labels import Label, outline_of, place
from ifcplumb.export.drawing.lettering import HEIGHT_MM, width_of
from ifcplumb.export.drawing.scales import bounds, round_step
from ifcplumb.export.drawing.sheet import Area, Drawing, Layer, Line, Shape, Text, shifted
from ifcplumb.export.wording import Wording

_PLOT_MM = 120 + 60j
_SMALL_MM = 2.0
_LEAST_DROP_M = 0.005

_AXES = Layer("CHART-AXES", "#000000", 0.2)
_GRID = Layer("CHART-GRID", "#dcdcdc", 0.09)
_PRESSURE = Layer("CHART-PRESSURE", "#eaf2fb", 0.05)
_PIPE = Layer("CHART-PIPE", "#333333", 0.5)
_HEAD = Layer("CHART-HEAD", "#1560bd", 0.5)
_AVAILABLE = Layer("CHART-AVAILABLE", "#1b6e4b", 0.35, (2.5, 1.2))
_FREE = Layer("CHART-FREE-HEAD", "#d62718", 0.53)

_At = Callable[[float, float], complex]


def head_diagram(supply: SupplyResult, wording: Wording) -> Drawing | None:
    profile, available = supply.profile, supply.available_head_m
    if len(profile) < 2 or profile[-1].distance_m <= 0:
        return None
    heights = [height for point in profile for height in (point.level_m, point.head_m)]
    heights += [] if available is None else [available]
    span = max(max(heights) - min(heights), 1.0)
    levels = _ticks(min(heights), max(heights) + 0.15 * span, 8)
    length = profile[-1].distance_m

    def at(distance_m: float, level_m: float) -> complex:
        rise = (level_m - levels[0]) / (levels[-1] - levels[0])
        return complex(distance_m / length * _PLOT_MM.real, rise * _PLOT_MM.imag)

    pipe = tuple(at(point.distance_m, point.level_m) for point in profile)
    head = tuple(at(point.distance_m, point.head_m) for point in profile)
    curves = {wording("drawing.head-line"): Line(_HEAD, head), wording("drawing.head-pipe"): Line(_PIPE, pipe)}
    if available is not None:
        line = Line(_AVAILABLE, (at(0, available), at(length, available)))
        curves[wording("drawing.head-available", head=available)] = line
    axes = [*_axes(levels, length, at, wording), *_sections(profile, at, wording)]
    axes += _legend([(words, curve.layer) for words, curve in curves.items()])
    ink = [*curves.values(), Line(_FREE, (pipe[-1], head[-1])), *(one for one in axes if one.layer is not _GRID)]
    shapes = [Area(_PRESSURE, ((*head, *pipe[::-1]),)), *ink, *(one for one in axes if one.layer is _GRID)]
    shapes += place(list(_labels(supply, at, wording)), ink, [])[0]
    low, high = bounds(point for shape in shapes for point in outline_of(shape))
    size = high - low + 4 + 4j
    title = wording("drawing.head-title", system=supply.system)
    return Drawing(
        title, round(size.real, 1), round(size.imag, 1), tuple(shifted(shape, 2 + 2j - low) for shape in shapes)
    )


def _labels(supply: SupplyResult, at: _At, wording: Wording) -> Iterator[Label]:
    first, last = supply.profile[0], supply.profile[-1]
    yield Label(at(0, first.head_m), ((wording("drawing.head-source", head=first.head_m), layers.NAMES),))
    free = wording("drawing.metres", length=round(last.head_m - last.level_m, 1))
    rows = (wording("drawing.head-free"), _FREE), (free, _FREE)
    yield Label(at(last.distance_m, (last.head_m + last.level_m) / 2), rows)
    key = "drawing.head-device" if supply.heater_loss_m else "drawing.head-meter"
    for a, b in pairwise(supply.profile):
        if a.distance_m == b.distance_m and (loss := a.head_m - b.head_m) > _LEAST_DROP_M:
            yield Label(at(a.distance_m, a.head_m - loss / 2), ((wording(key, loss=loss), _HEAD),))


def _ticks(low: float, high: float, most: int) -> list[float]:
    step = round_step((high - low) / most)
    return [round(i * step, 9) for i in range(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1)]


def _centred(text: str, middle: complex, height: float = HEIGHT_MM) -> Text:
    return Text(layers.NOTES, middle - width_of(text, height) / 2, text, height)


def _axes(levels: Sequence[float], length_m: float, at: _At, wording: Wording) -> Iterator[Shape]:
    yield Line(_AXES, (1j * _PLOT_MM.imag, 0j, _PLOT_MM.real + 0j))
    figures = {level: wording.format_field(level) for level in levels}
    for level, figure in figures.items():
        start = at(0, level)
        yield Line(_GRID, (start, start + _PLOT_MM.real))
        yield Line(_AXES, (start - 1, start))
        yield Text(layers.NOTES, start - width_of(figure, _SMALL_MM) - complex(1.8, _SMALL_MM / 2), figure, _SMALL_MM)
    for distance in _ticks(0, length_m, 10):
        if distance <= length_m:
            foot = at(distance, levels[0])
            yield Line(_AXES, (foot, foot - 1j))
            yield _centred(wording.format_field(distance), foot - 4j, _SMALL_MM)
    yield _centred(wording("drawing.head-distance"), _PLOT_MM.real / 2 - 8.5j, _SMALL_MM)
    name, indent = wording("drawing.head-height"), max(width_of(figure, _SMALL_MM) for figure in figures.values())
    yield Text(layers.NOTES, complex(-indent - 4, (_PLOT_MM.imag - width_of(name, _SMALL_MM)) / 2), name, _SMALL_MM, 90)


def _sections(profile: Sequence[HeadPoint], at: _At, wording: Wording) -> Iterator[Shape]:
    """A band over the plot. A section too short for its number has only its bounds."""
    top, free_from = _PLOT_MM.imag, -math.inf
    yield Line(_AXES, (1j * top, _PLOT_MM))
    yield Text(layers.SECTIONS, _PLOT_MM + 2 + 1.2j, wording("drawing.head-sections"), _SMALL_MM)
    for name, group in groupby(pairwise(profile), key=lambda pair: pair[1].section):
        pairs = list(group)
        left, right = at(pairs[0][0].distance_m, 0).real, at(pairs[-1][1].distance_m, 0).real
        yield Line(_GRID, (complex(right, 0), complex(right, top)))
        yield Line(_AXES, (complex(right, top), complex(right, top + 0.8)))
        middle, width = (left + right) / 2, width_of(name or "", _SMALL_MM)
        if name and width + 1 < right - left and middle - width / 2 > free_from:
            yield Text(layers.SECTIONS, complex(middle - width / 2, top + 1.2), name, _SMALL_MM)
            free_from = middle + width / 2
        elif name and middle - 1.7 > free_from:
            yield Text(layers.SECTIONS, complex(middle + 1, top + 1.2), name, _SMALL_MM, 90)
            free_from = middle + 1.7


def _legend(entries: Sequence[tuple[str, Layer]]) -> Iterator[Shape]:
    start = -8 - 14j
    for words, layer in entries:
        yield Line(layer, (start + 1j, start + 7 + 1j))
        yield Text(layers.NOTES, start + 9, words, _SMALL_MM)
        start += 13 + width_of(words, _SMALL_MM)
