"""Charts of a few lines, and the map of a network."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from ifcplumb.export.drawing import layers
from ifcplumb.export.drawing.chart import GRID, PLOT_MM, SMALL_MM, Chart, finished, legend
from ifcplumb.export.drawing.labels import Label, Manner, Need
from ifcplumb.export.drawing.lettering import plain, width_of
from ifcplumb.export.drawing.scales import bounds, round_step
from ifcplumb.export.drawing.sheet import Area, Circle, Drawing, Layer, Line, Shape, Text
from ifcplumb.export.wording import Wording
from ifcplumb.topology.outdoors.network import XY

BLUE = Layer("CHART-BLUE", "#1560bd", 0.5)
RED = Layer("CHART-RED", "#d62718", 0.5)
GREEN = Layer("CHART-GREEN", "#1b6e4b", 0.35, (2.5, 1.2))
ORANGE = Layer("CHART-ORANGE", "#b86400", 0.35, (1.0, 1.0))
VIOLET = Layer("CHART-VIOLET", "#8a2a9b", 0.35, (4.0, 1.0, 0.5, 1.0))
GROUND = Layer("CHART-GROUND", "#5a4632", 0.35)
MAIN = Layer("MAP-MAINS", "#1560bd", 0.35)
_NODE = Layer("MAP-NODES", "#000000", 0.25)
_MARKED = Layer("MAP-MARKED", "#d62718", 0.53)
_ROOM_MM = 150.0
_MOST_LABELLED = 60


@dataclass(frozen=True, slots=True)
class Curve:
    name: str
    layer: Layer
    points: Sequence[XY]


def steps(values: Sequence[float]) -> list[XY]:
    return [(float(hour + end), value) for hour, value in enumerate(values) for end in (0, 1)]


def line_chart(
    title: str,
    axes: tuple[str, str],
    curves: Sequence[Curve],
    words: Wording,
    stations: Iterable[tuple[float, str]] = (),
    marks: Iterable[tuple[XY, str]] = (),
) -> Drawing:
    """`stations` are named over the plot, as far as there is room; `marks` are named points."""
    xs, ys = zip(*(point for one in curves for point in one.points), strict=True)
    span = max(max(ys) - min(ys), 1e-3)
    chart = Chart(max(*xs, min(xs) + 1e-3), min(ys), max(ys) + 0.05 * span, words, min(xs))
    drawn: list[Shape] = [Line(one.layer, tuple(chart.at(*point) for point in one.points)) for one in curves]
    drawn += [*chart.axes(*axes), *legend(list({one.name: one.layer for one in curves}.items()))]
    free_from = -PLOT_MM.real
    for x, name in stations:
        at, text = chart.at(x, 0).real, plain(name, 20)
        if at - (half := width_of(text, SMALL_MM) / 2) > free_from:
            drawn.append(Line(GRID, (complex(at, 0), complex(at, PLOT_MM.imag))))
            drawn.append(Text(layers.SECTIONS, complex(at - half, PLOT_MM.imag + 1.2), text, SMALL_MM))
            free_from = at + half + 1
    labels = [Label(chart.at(*point), ((text, layers.NAMES),)) for point, text in marks]
    return finished(title, [], [*drawn, *(Circle(_MARKED, one.anchor, 0.6) for one in labels)], labels)


@dataclass(frozen=True, slots=True)
class MapPipe:
    """Its `line` runs with the flow."""

    line: Sequence[XY]
    rows: tuple[str, ...]
    is_flowing: bool


@dataclass(frozen=True, slots=True)
class MapNode:
    place: XY
    rows: tuple[str, ...]
    is_marked: bool


def network_map(
    title: str, pipes: Sequence[MapPipe], nodes: Sequence[MapNode], has_scale: bool, words: Wording
) -> Drawing:
    """Of a large network only the marked nodes are named."""
    low, high = bounds(complex(*place) for one in pipes for place in one.line)
    per_m = _ROOM_MM / max((high - low).real, (high - low).imag, 1e-3)
    is_small, shapes, labels = len(pipes) <= _MOST_LABELLED, list[Shape](), []

    def at(place: XY) -> complex:
        return (complex(*place) - low) * per_m

    for pipe in pipes:
        line = tuple(map(at, pipe.line))
        shapes.append(Line(MAIN, line))
        a, b = max(pairwise(line), key=lambda leg: abs(leg[1] - leg[0]))
        if is_small and abs(b - a) > 4:
            middle, along = (a + b) / 2, (b - a) / abs(b - a)
            tip = a + 0.8 * (b - a)
            shapes += [
                Area(MAIN, ((tip + along, tip - along * (1 + 0.6j), tip - along * (1 - 0.6j)),))
            ] * pipe.is_flowing
            labels.append(
                Label(middle, tuple((row, layers.SIZES) for row in pipe.rows), Manner.ALONG, Need.MINOR, ((a, b),))
            )
    for node in (one for one in nodes if one.is_marked or is_small):
        shapes.append(Circle(_MARKED if node.is_marked else _NODE, at(node.place), 1.4 if node.is_marked else 0.9))
        layer = _MARKED if node.is_marked else layers.SECTIONS
        labels.append(Label(at(node.place), tuple((plain(row), layer) for row in node.rows)))
    if has_scale:
        bar_m = round_step(15 / per_m)
        end = bar_m * per_m - 24j
        shapes.append(Line(layers.NOTES, (-22j, -24j, end, end + 2j)))
        shapes.append(Text(layers.NOTES, end + 2, words("drawing.metres", length=bar_m), 2.5))
    return finished(title, [], shapes, labels)


def line_of(places: Mapping[str, XY], start: str, end: str, bends: Sequence[XY], flow: float) -> list[XY]:
    return [places[start], *bends, places[end]][:: -1 if flow < 0 else 1]
