"""The head along the way from a source to its dictating fixture."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, pairwise

from ifcplumb.calc.supply_results import HeadPoint, SupplyResult
from ifcplumb.export.drawing import layers
from ifcplumb.export.drawing.chart import AXES, GRID, PLOT_MM, SMALL_MM, Chart, finished, legend
from ifcplumb.export.drawing.labels import Label
from ifcplumb.export.drawing.lettering import width_of
from ifcplumb.export.drawing.sheet import Area, Drawing, Layer, Line, Shape, Text
from ifcplumb.export.wording import Wording

_LEAST_DROP_M = 0.005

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
    chart = Chart(profile[-1].distance_m, min(heights), max(heights) + 0.15 * span, wording)
    at, length = chart.at, profile[-1].distance_m
    pipe = tuple(at(point.distance_m, point.level_m) for point in profile)
    head = tuple(at(point.distance_m, point.head_m) for point in profile)
    curves = {wording("drawing.head-line"): Line(_HEAD, head), wording("drawing.head-pipe"): Line(_PIPE, pipe)}
    if available is not None:
        line = Line(_AVAILABLE, (at(0, available), at(length, available)))
        curves[wording("drawing.head-available", head=available)] = line
    drawn: list[Shape] = [*curves.values(), Line(_FREE, (pipe[-1], head[-1]))]
    drawn += [
        *chart.axes(wording("drawing.head-distance"), wording("drawing.head-height")),
        *_sections(profile, at, wording),
    ]
    drawn += legend([(words, curve.layer) for words, curve in curves.items()])
    title = wording("drawing.head-title", system=supply.system)
    return finished(title, [Area(_PRESSURE, ((*head, *pipe[::-1]),))], drawn, list(_labels(supply, at, wording)))


def _labels(supply: SupplyResult, at: _At, wording: Wording) -> Iterator[Label]:
    first, last = supply.profile[0], supply.profile[-1]
    yield Label(at(0, first.head_m), ((wording("drawing.head-source", head=first.head_m), layers.NAMES),))
    free = wording("drawing.metres", length=round(last.head_m - last.level_m, 1))
    rows = (wording("drawing.head-free"), _FREE), (free, _FREE)
    yield Label(at(last.distance_m, (last.head_m + last.level_m) / 2), rows)
    key = "drawing.head-device" if supply.heater_loss_m or supply.regulator_loss_m else "drawing.head-meter"
    for a, b in pairwise(supply.profile):
        if a.distance_m == b.distance_m and (loss := a.head_m - b.head_m) > _LEAST_DROP_M:
            yield Label(at(a.distance_m, a.head_m - loss / 2), ((wording(key, loss=loss), _HEAD),))


def _sections(profile: Sequence[HeadPoint], at: _At, wording: Wording) -> Iterator[Shape]:
    """A band over the plot. A section too short for its number has only its bounds."""
    top, free_from = PLOT_MM.imag, -math.inf
    yield Line(AXES, (1j * top, PLOT_MM))
    yield Text(layers.SECTIONS, PLOT_MM + 2 + 1.2j, wording("drawing.head-sections"), SMALL_MM)
    for name, group in groupby(pairwise(profile), key=lambda pair: pair[1].section):
        pairs = list(group)
        left, right = at(pairs[0][0].distance_m, 0).real, at(pairs[-1][1].distance_m, 0).real
        yield Line(GRID, (complex(right, 0), complex(right, top)))
        yield Line(AXES, (complex(right, top), complex(right, top + 0.8)))
        middle, width = (left + right) / 2, width_of(name or "", SMALL_MM)
        if name and width + 1 < right - left and middle - width / 2 > free_from:
            yield Text(layers.SECTIONS, complex(middle - width / 2, top + 1.2), name, SMALL_MM)
            free_from = middle + width / 2
        elif name and middle - 1.7 > free_from:
            yield Text(layers.SECTIONS, complex(middle + 1, top + 1.2), name, SMALL_MM, 90)
            free_from = middle + 1.7
