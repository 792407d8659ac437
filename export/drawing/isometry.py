"""Draws the parts of a scheme in frontal isometry: x across, z up, y at 45°, and nothing foreshortened."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

from ifcplumb.calc.results import Role
from ifcplumb.export.drawing import layers, symbols
from ifcplumb.export.drawing.captions import level_text
from ifcplumb.export.drawing.entries import Entry
from ifcplumb.export.drawing.labels import Label, Manner, Need
from ifcplumb.export.drawing.pipework import Leg, Pipework, longest_first
from ifcplumb.export.drawing.piping import GRAVITY, Length, Piping
from ifcplumb.export.drawing.repeats import Branch, Column, groups, rough
from ifcplumb.export.drawing.sheet import Line
from ifcplumb.export.drawing.view import View
from ifcplumb.export.wording import Wording
from ifcplumb.topology.geometry import Path, Point, nearest_station, path_length, sub_path
from ifcplumb.topology.kinds import DeviceKind
from ifcplumb.topology.model import Device, Pipe

_DEPTH = complex(math.sqrt(0.5), math.sqrt(0.5))
_ASIDE = complex(math.sqrt(0.75), 0.5)
_BRANCH_STUB_MM, _RISER_STUB_MM, _HOST_MM = 6.0, 14.0, 12.0
_FLOOR_MM = 4.0
_RELABELLED_MM = 40.0
_UNLABELLED_M = 0.15  # a dry piece as short as this is part of a fitting
_NAMED = (DeviceKind.PUMP, DeviceKind.TANK, DeviceKind.HEATER, DeviceKind.MANHOLE)


def frontal(point: Point) -> complex:
    return complex(point[0], point[2]) + point[1] * _DEPTH


def projected(lengths: Iterable[Length]) -> Iterator[complex]:
    return (frontal(point) for length in lengths for point in length.path)


def _junction(first: Length, host: Length, piping: Piping) -> Path:
    """The course of a branch's first pipe, from its host."""
    course, other = piping.course(first), piping.course(host)
    return course if nearest_station(other, course[0])[0] <= nearest_station(other, course[-1])[0] else course[::-1]


class Isometry(Pipework):
    def __init__(self, view: View, piping: Piping, entries: Mapping[Length, Entry], wording: Wording) -> None:
        super().__init__(view, piping, frontal, wording)
        self._entries = entries
        self._devices: dict[Device, Length] = {}
        self._labelled: list[Length] = []

    def finished(self) -> View:
        self._label_sizes(self._labelled)
        for device, at in self.symbols(self._devices).items():
            dn = self.piping.meter_sizes.get((device.file, device.step_id))
            if dn or device.kind in _NAMED:
                words = self.wording("drawing.meter", dn=dn) if dn else self.wording.format_field(device.kind)
                rows = [(words, layers.NAMES)]
                if device.kind is DeviceKind.MANHOLE and (centre := self.piping.centre(device)):
                    rows.append((level_text(centre[2], self.wording), layers.LEVELS))
                self.view.labels.append(Label(at, tuple(rows), need=Need.MINOR))
        return self.view

    def whole(self, lengths: Sequence[Length]) -> None:
        """With all their signs and labels."""
        devices = self.pipes(lengths)
        self._devices |= devices
        self._labelled += lengths
        self._fixtures(lengths, devices, is_labelled=True)
        for length in lengths:
            if entry := self._entries.get(length):
                self.name(self.at(entry.far_end), entry.words)
                self.level(entry.far_end)

    def name(self, at: complex, *rows: str) -> None:
        self.view.labels.append(Label(at, tuple((row, layers.NAMES) for row in rows if row)))

    def level(self, point: Point, need: Need = Need.MAJOR) -> None:
        rows = ((level_text(point[2], self.wording), layers.LEVELS),)
        self.view.labels.append(Label(self.at(point), rows, Manner.LEVEL, need))

    def column(self, column: Column, floor_levels: Sequence[float], remark: str) -> None:
        """The riser with its name and its levels, and without its branches."""
        self.whole(column.lengths)
        highest = max(column.lengths, key=lambda length: max(point[2] for point in length.path))
        top = max(highest.path, key=lambda point: point[2])
        if highest.result.role is Role.VENT:
            layer = layers.symbol_layer(highest.system)
            self.view.add_symbol(symbols.VENT, self.wording("drawing.vent"), layer, self.at(top))
            self.level(top)
        self.name(self.at(top) - 2j, column.riser.name, remark)
        self.floors(column.lengths, floor_levels)

    def floors(self, lengths: Sequence[Length], floor_levels: Sequence[float], need: Need = Need.MAJOR) -> None:
        """Marks each floor that the pipes pass through."""
        crossings: dict[float, Point] = {}
        for a, b in (leg for length in lengths for leg in pairwise(self.piping.course(length))):
            low, high = sorted((a[2], b[2]))
            for level in floor_levels[bisect_left(floor_levels, low) : bisect_right(floor_levels, high)]:
                share = (level - a[2]) / (b[2] - a[2]) if high > low else 0.0
                crossings[level] = a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1]), level
        for point in crossings.values():
            self.view.ink.append(Line(layers.FLOORS, (self.at(point) - _FLOOR_MM, self.at(point) + _FLOOR_MM)))
            self.level(point, need)

    def column_stub(self, column: Column, remark: str) -> None:
        """Only its start, with the valve that is there."""
        runs = [run for run in column.riser.runs if run.path]
        first = self.piping.lengths[runs[0].pipe]
        start = self.piping.local(runs[0].path[0])
        course = self.piping.course(first)
        path: Path = (min(course[0], course[-1], key=lambda end: math.dist(end, start)),)
        path += tuple(self.piping.local(point) for run in runs[:4] for point in run.path)
        reach = min(_RISER_STUB_MM / self.view.mm_per_m, path_length(path))
        self.line(first, path := sub_path(path, 0.0, reach))
        self.name(self._broken_off(first, path), column.riser.name, remark)
        for length in column.lengths:
            for device in (device for knot in length.knots for device in knot.devices):
                if (
                    device.kind in symbols.DEVICES
                    and math.dist(self.piping.centre(device) or start, start) < 0.8 * reach
                ):
                    self._devices[device] = length

    def branch_stub(self, branch: Branch, words: str, is_clear: Callable[[Leg], bool]) -> None:
        """A stub that would lie along another pipe is turned off it."""
        for first, host in branch.joints:
            course = _junction(first, host, self.piping)
            start, run = self.at(course[0]), self.at(course[-1]) - self.at(course[0])
            heading = run / abs(run) if abs(run) > 1e-6 else 1 + 0j
            headings = heading, *sorted((heading * _ASIDE, heading / _ASIDE), key=lambda one: -one.imag)
            heading = next((one for one in headings if is_clear((start, start + one * _BRANCH_STUB_MM))), heading)
            end = start + heading * _BRANCH_STUB_MM
            self.view.ink.append(Line(self.layer_of(first), (start, end)))
            self._break(first, end, heading)
        if words:
            self.view.labels.append(Label(end, ((words, layers.NAMES),), need=Need.MINOR))

    def branch_outline(self, branch: Branch, words: str) -> None:
        """Its lines and fixtures; a detail has the rest."""
        self._fixtures(branch.lengths, self.pipes(branch.lengths), is_labelled=False)
        a, b = longest_first([leg for length in branch.lengths for leg in self.legs(length.path)])[0]
        self.name((a + b) / 2, words)

    def host_piece(self, branch: Branch) -> None:
        """On a detail: a little of the pipes that the branch hangs from."""
        starts = [_junction(first, host, self.piping)[0] for first, host in branch.joints]
        own, reach = set(branch.lengths), _HOST_MM / self.view.mm_per_m
        beside = dict.fromkeys(one for first, _ in branch.joints for one in first.neighbours() if one not in own)
        ends = []
        for length in beside:
            course = self.piping.course(length)
            met = [station for gap, station in (nearest_station(course, start) for start in starts) if gap < reach]
            if met:
                low, high = max(min(met) - reach, 0.0), min(max(met) + reach, path_length(course))
                self.line(length, piece := sub_path(course, low, high))
                for path, is_cut in ((piece[::-1], low < min(met) - 0.02), (piece, high > max(met) + 0.02)):
                    ends += [self._broken_off(length, path)] if is_cut else []
        if riser := branch.host.riser:
            top = max(ends, key=lambda end: end.imag, default=self.at(starts[0]))
            self.name(top + 0.3 * (self.at(starts[-1]) - top), riser.name)
        for start in {rough(start[2]): start for start in starts}.values():
            self.level(start)

    def _broken_off(self, length: Length, path: Path) -> complex:
        end = self.at(path[-1])
        run = next((end - self.at(point) for point in path[::-1] if abs(end - self.at(point)) > 0.01), 1j)
        self._break(length, end, run / abs(run))
        return end

    def _break(self, length: Length, at: complex, heading: complex) -> None:
        layer = layers.symbol_layer(length.system)
        self.view.add_symbol(symbols.BREAK, self.wording("drawing.break"), layer, at, heading, 0.8)

    def _fixtures(self, lengths: Sequence[Length], devices: Mapping[Device, Length], is_labelled: bool) -> None:
        elements: list[tuple[Pipe | Device, Length]] = [(length.pipe, length) for length in lengths]
        size = 1.0 if is_labelled else 0.6
        for element, length in (*elements, *devices.items()):
            for fixture, point in self.piping.fixtures_at(element):
                is_drain, layer = length.system in GRAVITY, layers.symbol_layer(length.system)
                symbol, key = (symbols.RECEIVER, "drawing.receiver") if is_drain else (symbols.TAP, "drawing.tap")
                self.view.add_symbol(symbol, self.wording(key), layer, self.at(point), size=size)
                if is_labelled:
                    words, level = self.wording.format_field(fixture.kind), level_text(point[2], self.wording)
                    rows = (words, layers.NAMES), (level, layers.LEVELS)
                    anchor = self.at(point) + (-2 + 4.4j if is_drain else 1.8j)
                    self.view.labels.append(Label(anchor, rows, need=Need.MINOR))

    def _label_sizes(self, lengths: Sequence[Length]) -> None:
        """Once for each size of each section; pipes in no section, once for each run of one size."""
        pieces = {length: self.piping.pieces(length) for length in lengths}
        dry = {length: None for length in lengths if not any(section for section, _ in pieces[length])}

        def alike(length: Length) -> list[Length]:
            same = length.size, length.slope
            return [one for one in length.neighbours() if one in dry and (one.size, one.slope) == same]

        runs = {one: group[0] for group in groups(dry, alike) for one in group}
        parts: dict[Hashable, tuple[str | None, list[tuple[Length, Leg]]]] = {}
        for length in lengths:
            for section, path in pieces[length]:
                key = section or runs.get(length, length), length.size, length.is_sized
                parts.setdefault(key, (section, []))[1].extend((length, leg) for leg in self.legs(path))
        for section, legs in parts.values():
            # A section's upright pipes have no slope, and need no label of their own.
            sloping = [pair for pair in legs if pair[0].slope and abs((pair[1][1] - pair[1][0]).real) > 0.05]
            for slope in dict.fromkeys(length.slope for length, _ in sloping) or [None]:
                self._label_size(section, [pair for pair in sloping if pair[0].slope == slope] or legs)

    def _label_size(self, section: str | None, pieces: Sequence[tuple[Length, Leg]]) -> None:
        if not pieces:
            return
        length, legs = pieces[0][0], longest_first([leg for _, leg in pieces])
        if not section and abs(legs[0][1] - legs[0][0]) < _UNLABELLED_M * self.view.mm_per_m:
            return
        rows = ((self.size(length), layers.SIZES), *[(section or "", layers.SECTIONS)] * bool(section))
        if section:
            self.note("drawing.note-sections", example=f"{section.partition('.')[0]}.1")
        need = Need.MINOR if length.result.role in (Role.BRANCH, None) else Need.MAJOR
        self.fall(length, legs[0])
        self.view.labels.append(Label((legs[0][0] + legs[0][1]) / 2, rows, Manner.ALONG, need, legs))
        for _, leg in pieces if not section else ():
            if leg not in legs[:1] and abs(leg[1] - leg[0]) > _RELABELLED_MM:
                self.fall(length, leg)
                self.view.labels.append(Label(leg[0], rows, Manner.ALONG, Need.SPARE, (leg,)))
