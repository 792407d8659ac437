"""Draws the parts of a scheme in frontal isometry: x across, z up, y at 45°, and nothing foreshortened."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import pairwise

from ifcplumb.calc.results import Role
from ifcplumb.export.drawing import layers, symbols
from ifcplumb.export.drawing.captions import level_text
from ifcplumb.export.drawing.entries import Entry
from ifcplumb.export.drawing.labels import Label, Manner, Need
from ifcplumb.export.drawing.pipework import Leg, Pipework, longest_first
from ifcplumb.export.drawing.piping import GRAVITY, Length, Piping
from ifcplumb.export.drawing.repeats import Branch, Column, groups
from ifcplumb.export.drawing.sheet import Line
from ifcplumb.export.drawing.view import View
from ifcplumb.export.wording import Wording
from ifcplumb.topology.geometry import Path, Point, nearest_station, path_length, sub_path
from ifcplumb.topology.kinds import DeviceKind
from ifcplumb.topology.model import Device, Pipe

_DEPTH = complex(math.sqrt(0.5), math.sqrt(0.5))
_BRANCH_STUB_MM, _RISER_STUB_MM, _HOST_MM = 6.0, 14.0, 12.0
_FLOOR_MM = 4.0
_RELABELLED_MM = 40.0
_UNLABELLED_M = 0.15  # a dry piece as short as this is part of a fitting
_NAMED = (DeviceKind.PUMP, DeviceKind.TANK, DeviceKind.HEATER, DeviceKind.MANHOLE)


def frontal(point: Point) -> complex:
    return complex(point[0], point[2]) + point[1] * _DEPTH


def junction(branch: Branch, piping: Piping) -> Path:
    """The course of a branch's first pipe, from its host."""
    course, host = piping.course(branch.lengths[0]), piping.course(branch.host)
    return course if nearest_station(host, course[0])[0] <= nearest_station(host, course[-1])[0] else course[::-1]


class Isometry(Pipework):
    def __init__(self, view: View, piping: Piping, entries: Mapping[Length, Entry], wording: Wording) -> None:
        super().__init__(view, piping, frontal, wording)
        self._entries = entries
        self._devices: dict[Device, Length] = {}

    def finished(self) -> View:
        for device, at in self.symbols(self._devices).items():
            dn = self.piping.meter_sizes.get((device.file, device.step_id))
            if dn or device.kind in _NAMED:
                words = self.wording("drawing.meter", dn=dn) if dn else self.wording.format_field(device.kind)
                self.view.labels.append(Label(at, ((words, layers.NAMES),), need=Need.MINOR))
        return self.view

    def whole(self, lengths: Sequence[Length]) -> None:
        """With all their signs and labels."""
        devices = self.pipes(lengths)
        self._devices |= devices
        self._label_sizes(lengths)
        self._fixtures([*((length.pipe, length) for length in lengths), *devices.items()])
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
        crossings: dict[float, Point] = {}
        for a, b in (leg for length in column.lengths for leg in pairwise(self.piping.course(length))):
            low, high = sorted((a[2], b[2]))
            for level in floor_levels[bisect_left(floor_levels, low) : bisect_right(floor_levels, high)]:
                share = (level - a[2]) / (b[2] - a[2]) if high > low else 0.0
                crossings[level] = a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1]), level
        for point in crossings.values():
            self.view.ink.append(Line(layers.FLOORS, (self.at(point) - _FLOOR_MM, self.at(point) + _FLOOR_MM)))
            self.level(point)

    def column_stub(self, column: Column, remark: str) -> None:
        """Only its start, with the valve that is there."""
        runs = [run for run in column.riser.runs if run.path]
        first = self.piping.lengths[runs[0].pipe]
        start = self.piping.local(runs[0].path[0])
        course = self.piping.course(first)
        path = (min(course[0], course[-1], key=lambda end: math.dist(end, start)),)
        path += tuple(self.piping.local(point) for run in runs[:4] for point in run.path)
        reach = min(_RISER_STUB_MM / self.view.mm_per_m, path_length(path))
        self.name(self._broken_off(first, sub_path(path, 0.0, reach)), column.riser.name, remark)
        for length in column.lengths:
            for device in (device for knot in length.knots for device in knot.devices):
                if (
                    device.kind in symbols.DEVICES
                    and math.dist(self.piping.centre(device) or start, start) < 0.8 * reach
                ):
                    self._devices[device] = length

    def branch_stub(self, branch: Branch, words: str) -> None:
        course = junction(branch, self.piping)
        run = self.at(course[-1]) - self.at(course[0])
        heading, start = run / abs(run) if abs(run) > 1e-6 else 1 + 0j, self.at(course[0])
        end = start + heading * _BRANCH_STUB_MM
        self.view.ink.append(Line(self.layer_of(branch.lengths[0]), (start, end)))
        self._break(branch.lengths[0], end, heading)
        if words:
            self.view.labels.append(Label(end, ((words, layers.NAMES),), need=Need.MINOR))

    def branch_outline(self, branch: Branch, words: str) -> None:
        """Its bare lines; a detail has the rest."""
        self.pipes(branch.lengths)
        a, b = longest_first([leg for length in branch.lengths for leg in self.legs(length.path)])[0]
        self.name((a + b) / 2, words)

    def host_piece(self, branch: Branch) -> None:
        """On a detail: a little of the pipe that the branch hangs from."""
        start, host = junction(branch, self.piping)[0], branch.host
        beside = [one for one in branch.lengths[0].neighbours() if one not in branch.lengths]
        reach, ends = _HOST_MM / self.view.mm_per_m, []
        for length in dict.fromkeys(beside):
            course = self.piping.course(length)
            station, whole = nearest_station(course, start)[1], path_length(course)
            for end in (max(station - reach, 0.0), min(station + reach, whole)):
                if abs(end - station) > reach / 10:
                    ends.append(self._broken_off(length, (start, *sub_path(course, station, end))))
        if host.riser:
            top = max(ends, key=lambda end: end.imag, default=self.at(start))
            self.name((top + self.at(start)) / 2, host.riser.name)
        self.level(start)

    def _broken_off(self, length: Length, path: Path) -> complex:
        self.line(length, path)
        end = self.at(path[-1])
        run = next((end - self.at(point) for point in path[::-1] if abs(end - self.at(point)) > 0.01), 1j)
        self._break(length, end, run / abs(run))
        return end

    def _break(self, length: Length, at: complex, heading: complex) -> None:
        layer = layers.symbol_layer(length.system)
        self.view.add_symbol(symbols.BREAK, self.wording("drawing.break"), layer, at, heading, 0.8)

    def _fixtures(self, elements: Iterable[tuple[Pipe | Device, Length]]) -> None:
        for element, length in elements:
            for fixture, point in self.piping.fixtures_at(element):
                is_drain, layer = length.system in GRAVITY, layers.symbol_layer(length.system)
                symbol, key = (symbols.RECEIVER, "drawing.receiver") if is_drain else (symbols.TAP, "drawing.tap")
                self.view.add_symbol(symbol, self.wording(key), layer, self.at(point))
                words, level = self.wording.format_field(fixture.kind), level_text(point[2], self.wording)
                anchor = self.at(point) + (-2 + 4.4j if is_drain else 1.8j)
                self.view.labels.append(Label(anchor, ((words, layers.NAMES), (level, layers.LEVELS)), need=Need.MINOR))

    def _label_sizes(self, lengths: Sequence[Length]) -> None:
        """Once for each size of each section; pipes in no section, once for each run of one size."""
        within = {length for length in lengths if not length.result.section}

        def alike(length: Length) -> list[Length]:
            same = length.size, length.slope
            return [one for one in length.neighbours() if one in within and (one.size, one.slope) == same]

        runs = {one: group[0] for group in groups([one for one in lengths if one in within], alike) for one in group}
        parts: dict[Hashable, tuple[str | None, list[tuple[Length, Leg]]]] = {}
        for length in lengths:
            for section, path in self.piping.pieces(length):
                key = section or runs.get(length, length), length.size, length.is_sized
                parts.setdefault(key, (section, []))[1].extend((length, leg) for leg in self.legs(path))
        for section, pieces in parts.values():
            # A section's upright pipes have no slope, and need no label of their own.
            sloping = [pair for pair in pieces if pair[0].slope and abs((pair[1][1] - pair[1][0]).real) > 0.05]
            for slope in dict.fromkeys(length.slope for length, _ in sloping) or [None]:
                self._label_size(section, [pair for pair in sloping if pair[0].slope == slope] or pieces)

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
