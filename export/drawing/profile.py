"""The longitudinal profile of a yard sewer, over its table of levels."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate

from ifcplumb.calc.drainage_results import LiftStation, ManholeResult, YardSection
from ifcplumb.calc.results import Results
from ifcplumb.export.drawing import layers
from ifcplumb.export.drawing.chart import GRID, finished
from ifcplumb.export.drawing.labels import Label
from ifcplumb.export.drawing.lettering import plain, width_of, wrapped
from ifcplumb.export.drawing.scales import round_step
from ifcplumb.export.drawing.sheet import Circle, Drawing, Layer, Line, Shape, Text
from ifcplumb.export.wording import Wording
from ifcplumb.topology.kinds import DESIGNATIONS
from ifcplumb.topology.message import Designation
from ifcplumb.topology.yard.plan import ManholeKind, Origin

GROUND = Layer("PROFILE-GROUND", "#1b6e4b", 0.35)
TABLE = Layer("PROFILE-TABLE", "#000000", 0.18)
MANHOLES = Layer("YARD-MANHOLES", "#404040", 0.25)
_WATER = Layer("PROFILE-WATER", "#1560bd", 0.13, (1.5, 1.0))

_TEXT_MM = 2.2
_HEAD_MM = 44.0
_MARGIN_MM = 9.0
_PLOT_MM = 150.0
_LEAST_REACH_MM = 8.0
_TALLEST_MM = 130.0
_ROWS = {
    "invert": 15.0,
    "ground": 15.0,
    "depth": 11.0,
    "pipe": 8.0,
    "slope": 10.0,
    "flow": 10.0,
    "distance": 7.0,
    "name": 8.0,
}
_TOPS = dict(zip(_ROWS, accumulate((-height for height in _ROWS.values()), initial=0.0), strict=False))


def lines_of(sections: Sequence[YardSection]) -> list[list[YardSection]]:
    """The longest way to each outfall first, and then the side lines, each as far as the one that it joins."""
    reach: dict[str, float] = {}
    entering: dict[str, list[YardSection]] = {}
    for one in sections:
        reach[one.to] = max(reach.get(one.to, 0.0), reach.get(one.from_, 0.0) + one.length_m)
        entering.setdefault(one.to, []).append(one)
    lines, left = [], dict.fromkeys(sorted(sections, key=lambda one: -reach.get(one.from_, 0.0) - one.length_m))
    while left:
        line = [next(iter(left))]
        while above := [one for one in entering.get(line[0].from_, ()) if one in left]:
            line.insert(0, max(above, key=lambda one: reach.get(one.from_, 0.0) + one.length_m))
        for one in line:
            del left[one]
        lines.append(line)
    return lines


def profiles(results: Results, zero_m: float, wording: Wording) -> Iterator[Drawing]:
    manholes = {one.name: one for one in results.manholes}
    for line in lines_of(results.yard_sewer):
        scale = _scale(line)
        sheet: list[YardSection] = []
        for section in line:
            if sheet and sum(one.length_m for one in (*sheet, section)) * 1000 / scale > _PLOT_MM:
                yield _Profile(sheet, manholes, results, zero_m, scale, wording).drawing()
                sheet = []
            sheet.append(section)
        yield _Profile(sheet, manholes, results, zero_m, scale, wording).drawing()


def _scale(line: Sequence[YardSection]) -> int:
    """The whole line on one sheet, unless its shortest reach would then have no room for its figures."""
    lengths = [1000 * one.length_m for one in line]
    whole = round_step(max(sum(lengths) / _PLOT_MM, 100))
    legible = next((scale for scale in (1000, 500, 200) if min(lengths) / scale >= _LEAST_REACH_MM), 200)
    return round(max(min(whole, legible), round_step(max(lengths) / (1.5 * _PLOT_MM))))


class _Profile:
    def __init__(
        self,
        sections: Sequence[YardSection],
        manholes: dict[str, ManholeResult],
        results: Results,
        zero_m: float,
        scale: int,
        wording: Wording,
    ) -> None:
        self._sections, self._zero, self._scale, self._words = sections, zero_m, scale, wording
        self._manholes = [manholes[name] for name in (sections[0].from_, *(one.to for one in sections))]
        self._street = results.street_sewer
        self._stations: list[LiftStation] = list(results.lift_stations)
        self._xs = list(accumulate((one.length_m * 1000 / scale for one in sections), initial=_MARGIN_MM))
        levels = [level for one in self._manholes for level in (one.invert_m, one.ground_m)]
        levels += [point.level_m for one in sections for point in one.ground]
        self._datum = math.floor(min(levels) + zero_m - 0.8) - zero_m
        self._top = max(levels)
        span = 1000 * (self._top - self._datum)
        self._upright = 50 if span / 50 <= _TALLEST_MM * 0.7 else round(round_step(max(span / _TALLEST_MM, 100)))
        self._labels: list[Label] = []

    def _at(self, x_mm: float, level_m: float) -> complex:
        return complex(x_mm, (level_m - self._datum) * 1000 / self._upright)

    def _figure(self, value: float | None, digits: str) -> str:
        return self._words.format_field(value, digits)

    def drawing(self) -> Drawing:
        first, last = self._manholes[0], self._manholes[-1]
        shapes = [*self._frame()]
        for section, left, right in zip(self._sections, self._xs, self._xs[1:], strict=False):
            shapes += [*self._pipe(section, left, right), *self._cells(section, left, right)]
        for number, manhole in enumerate(self._manholes):
            shapes += [*self._manhole(manhole, self._xs[number]), *self._levels(number)]
        names = {"start": plain(first.name), "end": plain(last.name), "mark": DESIGNATIONS[first.system]}
        title = self._words("drawing.profile", **names)
        if self._sections[0].origin is Origin.PROPOSED:
            title = self._words("drawing.proposed", what=title)
        own = finished(title, [], shapes, self._labels)
        return Drawing(own.title, own.width_mm, own.height_mm, own.shapes, self._scale)

    def _frame(self) -> Iterator[Shape]:
        right, bottom = self._xs[-1] + _MARGIN_MM, -sum(_ROWS.values())
        yield Line(
            TABLE, (-_HEAD_MM + 0j, right + 0j, complex(right, bottom), complex(-_HEAD_MM, bottom), -_HEAD_MM + 0j)
        )
        yield Line(TABLE, (1j * bottom, self._at(0, self._top + 0.3)))
        for key, height in _ROWS.items():
            yield Line(TABLE, (complex(-_HEAD_MM, _TOPS[key]), complex(right, _TOPS[key])))
            lines = wrapped(self._words(f"profile.{key}"), _HEAD_MM - 3, _TEXT_MM)
            for number, text in enumerate(lines):
                y = _TOPS[key] - height / 2 + 1.7 * (len(lines) - 1) - 3.4 * number - _TEXT_MM / 2
                yield Text(layers.NOTES, complex(1.5 - _HEAD_MM, y), text, _TEXT_MM)
        step = max(self._upright // 100, 1)
        for level in range(round(self._datum + self._zero), math.floor(self._top + self._zero + 0.3) + 1, step):
            at, figure = self._at(0, level - self._zero), self._figure(level, ".1f")
            yield Line(GRID, (at, at + right))
            yield Line(TABLE, (at - 1, at))
            yield Text(layers.LEVELS, at - width_of(figure, _TEXT_MM) - 1.5 + 0.6j, figure, _TEXT_MM)
        for number, (key, scale) in enumerate((("upright", self._upright), ("level", self._scale))):
            text = self._words(f"profile.scale-{key}", scale=scale)
            yield Text(layers.NOTES, complex(-_HEAD_MM, 5 + 4 * number), text, 2.0)

    def _pipe(self, section: YardSection, left: float, right: float) -> Iterator[Shape]:
        def along(distance_m: float) -> float:
            return left + (right - left) * distance_m / section.length_m

        def line(layer: Layer, above_m: float) -> Line:
            ends = (left, section.invert_start_m), (right, section.invert_end_m)
            return Line(layer, tuple(self._at(x, level + above_m) for x, level in ends))

        between = [self._at(along(point.distance_m), point.level_m) for point in section.ground]
        yield Line(GROUND, (self._at(left, section.ground_start_m), *between, self._at(right, section.ground_end_m)))
        layer, bore = (
            layers.pipe_layer(section.system, section.origin is not Origin.MODEL),
            (section.bore_mm or 0) / 1000,
        )
        yield from (line(layer, 0.0), line(layers.symbol_layer(section.system), bore))
        if section.filling:
            yield line(_WATER, bore * section.filling)
        for one in section.crossings:
            radius = one.outer_mm / 2000
            centre = self._at(along(one.distance_m), one.bottom_m + radius)
            yield Circle(layers.pipe_layer(one.system), centre, max(1000 * radius / self._upright, 0.7))
            name = self._words("profile.crossing", name=one.name, bottom=one.bottom_m + self._zero)
            self._label(centre, name, self._words("profile.clear", clear=one.clear_m))

    def _label(self, anchor: complex, *rows: str) -> None:
        self._labels.append(Label(anchor, tuple((row, layers.NAMES) for row in rows)))

    def _manhole(self, manhole: ManholeResult, x: float) -> Iterator[Shape]:
        top, bottom = self._at(x, manhole.ground_m), self._at(x, manhole.invert_m)
        yield Line(TABLE, (bottom, complex(x, _TOPS["pipe"])))
        if manhole.kind is not ManholeKind.JUNCTION:
            yield Line(MANHOLES, (top - 1, bottom - 1, bottom + 1, top + 1, top - 1))
        for outlet in manhole.outlets:
            radius = (outlet.dn or 100) / 2000
            centre = self._at(x, outlet.invert_m + radius)
            yield Circle(layers.symbol_layer(manhole.system), centre, 1000 * radius / self._upright)
            level = self._words("profile.invert-at", level=outlet.invert_m + self._zero)
            self._label(centre, self._words("drawing.outlet", name=plain(outlet.name, 20)), level)
        if manhole.has_drop_pipe:
            self._label((top + 3 * bottom) / 4, self._words("profile.drop", drop=manhole.drop_m))
        if self._street and self._street.manhole == manhole.name:
            radius = self._street.dn / 2000
            centre = self._at(x, self._street.invert_m + radius)
            yield Circle(layers.symbol_layer(manhole.system), centre, 1000 * radius / self._upright)
            level = self._words("profile.invert-at", level=self._street.invert_m + self._zero)
            self._label(centre, self._words("profile.street", dn=self._street.dn), level)
        for station in (one for one in self._stations if one.manhole == manhole.name):
            line = self._words(
                "profile.pressure-line", size=Designation(station.line_size), length=station.line_length_m
            )
            self._label(top, station.name, line)

    def _levels(self, number: int) -> Iterator[Shape]:
        """What enters stands to the left of the line, and what leaves to the right."""
        manhole, x = self._manholes[number], self._xs[number]
        inverts = [one.invert_end_m for one in self._sections[number - 1 : number] if number]
        inverts += [one.invert_start_m for one in self._sections[number : number + 1]]
        rows = {
            "invert": [self._figure(level + self._zero, ".2f") for level in inverts],
            "ground": [self._figure(manhole.ground_m + self._zero, ".2f")],
            "depth": [self._figure(manhole.ground_m - level, ".2f") for level in inverts],
        }
        for key, figures in rows.items():
            for figure, aside in zip(dict.fromkeys(figures), (-0.8, _TEXT_MM + 0.8), strict=False):
                y = _TOPS[key] - (_ROWS[key] + width_of(figure, _TEXT_MM)) / 2
                yield Text(layers.LEVELS, complex(x + aside, y), figure, _TEXT_MM, 90)
        yield Line(TABLE, (complex(x, _TOPS["pipe"]), complex(x, _TOPS["name"])))
        gaps = [b - a for a, b in zip(self._xs, self._xs[1:], strict=False)][max(number - 1, 0) : number + 1]
        room = min(*gaps, 2 * _MARGIN_MM if number in (0, len(self._sections)) else math.inf)
        yield from self._fitted(plain(manhole.name, 16), x, _TOPS["name"] - _ROWS["name"] / 2, room)

    def _fitted(self, text: str, x: float, y: float, room_mm: float) -> Iterator[Text]:
        """Smaller if need be, and left out if it could not then be read."""
        height = min(_TEXT_MM, round(_TEXT_MM * (room_mm - 0.6) / max(width_of(text, _TEXT_MM), 0.1), 2))
        if text and height >= 1.1:
            yield Text(layers.NOTES, complex(x - width_of(text, height) / 2, y - height / 2), text, height)

    def _cells(self, one: YardSection, left: float, right: float) -> Iterator[Shape]:
        middle, room = (left + right) / 2, right - left
        size = self._words.format_field(Designation(one.size) if one.size else None)
        yield from self._fitted(size, middle, _TOPS["pipe"] - _ROWS["pipe"] / 2, room)
        top, bottom = _TOPS["slope"], _TOPS["slope"] - _ROWS["slope"]
        high, low = (top, bottom) if one.slope > 0 else (bottom, top) if one.slope else ((top + bottom) / 2,) * 2
        yield Line(TABLE, (complex(left, high), complex(right, low)))
        side = math.copysign(room / 5, one.slope) if one.slope else 0.0
        yield from self._fitted(self._figure(1000 * one.slope, ".1f"), middle + side, top - 2.2, 0.6 * room)
        yield from self._fitted(self._figure(one.length_m, ".1f"), middle - side, bottom + 2.2, 0.6 * room)
        flows = self._figure(one.flow_l_s, ".2f"), self._figure(one.capacity_l_s, ".1f")
        for figure, down in zip(flows, (2.8, 7.2), strict=True):
            yield from self._fitted(figure, middle, _TOPS["flow"] - down, room)
        yield from self._fitted(
            self._figure(one.length_m, ".1f"), middle, _TOPS["distance"] - _ROWS["distance"] / 2, room
        )
