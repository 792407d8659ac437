"""Draws pipes, their devices and their sizes on a view, in whatever projection."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import pairwise

import numpy as np

from ifcplumb.export.drawing import layers, symbols
from ifcplumb.export.drawing.captions import size_text, system_text
from ifcplumb.export.drawing.piping import GRAVITY, Length, Piping
from ifcplumb.export.drawing.sheet import Layer, Line
from ifcplumb.export.drawing.view import View
from ifcplumb.export.wording import Wording
from ifcplumb.topology.geometry import Path, Point
from ifcplumb.topology.kinds import System
from ifcplumb.topology.model import Device

Leg = tuple[complex, complex]
_UNSEEN_MM = 0.05
_SHORTEST_WITH_ARROW_MM = 5.0
_SMALLEST_SYMBOL = 0.45


class Pipework:
    def __init__(self, view: View, piping: Piping, project: Callable[[Point], complex], wording: Wording) -> None:
        self.view, self.piping, self.wording = view, piping, wording
        self._project, self._mm_per_m = project, view.mm_per_m
        self._layers: dict[tuple[System | None, bool], Layer] = {}

    def at(self, point: Point) -> complex:
        return self._project(point) * self._mm_per_m

    def legs(self, path: Path) -> list[Leg]:
        return list(pairwise(map(self.at, path)))

    def layer_of(self, length: Length) -> Layer:
        """The first pipe of each kind puts it in the legend."""
        system, is_proposed = kind = length.system, length.result.proposed
        if kind not in self._layers:
            is_dashed = is_proposed and self.piping.dashes_proposed
            layer = self._layers[kind] = layers.pipe_layer(system, is_proposed, is_dashed)
            words = system_text(system, self.wording)
            self.view.legend[self.wording("drawing.proposed", what=words) if is_proposed else words] = layer, None
            if is_proposed:
                self.note("drawing.note-dashed" if is_dashed else "drawing.note-proposed")
        return self._layers[kind]

    def note(self, key: str, **values: object) -> None:
        if (text := self.wording(key, **values)) not in self.view.notes:
            self.view.notes.append(text)

    def line(self, length: Length, path: Path) -> None:
        points = [self.at(path[0])]
        for point in map(self.at, path[1:]):
            if abs(point - points[-1]) > _UNSEEN_MM:
                points.append(point)
        if points[1:]:
            self.view.ink.append(Line(self.layer_of(length), tuple(points)))

    def pipes(self, lengths: Iterable[Length]) -> dict[Device, Length]:
        """Returns the devices on them, each with one of its pipes."""
        devices: dict[Device, Length] = {}
        for length in lengths:
            self.line(length, self.piping.course(length))
            for knot in length.knots:
                for device in knot.devices:
                    if device not in devices and self._belongs(device, length):
                        devices[device] = length
                        for link in self.piping.links(device):
                            self.line(length, link)
        return devices

    def _belongs(self, device: Device, length: Length) -> bool:
        """A knot may reach through a heater into another system."""
        own = self.piping.network.system_of(device)
        return not own or not length.system or device.kind.separates or own.medium is length.system.medium

    def symbols(self, devices: Mapping[Device, Length]) -> dict[Device, complex]:
        """Signs that stand close are drawn smaller, so that they stay apart. Returns where each is."""
        places = {
            device: self.at(centre)
            for device in devices
            if device.kind in symbols.DEVICES and (centre := self.piping.centre(device))
        }
        for (device, at), room in zip(places.items(), _room_round(list(places.values())), strict=True):
            symbol, axis = symbols.DEVICES[device.kind], self.piping.axis(device)
            run = self.at(axis[1]) - self.at(axis[0]) if axis and not symbol.is_upright else 0j
            turn = run / abs(run) if abs(run) > _UNSEEN_MM else 1 + 0j
            size = min(max(room / symbols.LENGTH_MM, _SMALLEST_SYMBOL), 1.0 if self.view.scale < 75 else 0.75)
            layer = layers.symbol_layer(devices[device].system)
            self.view.add_symbol(symbol, self.wording.format_field(device.kind), layer, at, turn, size)
        return places

    def size(self, length: Length, with_slope: bool = True) -> str:
        self.note("drawing.note-required" if length.is_sized else "drawing.note-unsized")
        return size_text(length, self.wording, with_slope)

    def fall(self, length: Length, leg: Leg) -> None:
        """An arrow on a drain's leg, which leads downstream."""
        a, b = leg
        if length.slope and length.system in GRAVITY and abs(b - a) >= _SHORTEST_WITH_ARROW_MM:
            layer, words = layers.symbol_layer(length.system), self.wording("drawing.fall")
            self.view.add_symbol(symbols.FALL, words, layer, a + 0.7 * (b - a), (b - a) / abs(b - a))


def longest_first(legs: Collection[Leg]) -> tuple[Leg, ...]:
    return tuple(sorted(legs, key=lambda leg: -round(abs(leg[1] - leg[0]), 2))[:3])


def _room_round(places: Sequence[complex]) -> list[float]:
    """From each to its nearest neighbour."""
    from scipy.spatial import KDTree

    if len(places) < 2:
        return [np.inf] * len(places)
    points = np.array([(place.real, place.imag) for place in places])
    return [float(distance) for distance in np.asarray(KDTree(points).query(points, k=2)[0])[:, 1]]
