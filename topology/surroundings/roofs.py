"""The roof over a point."""

import math
from dataclasses import dataclass

import numpy as np

from ifcplumb.topology.geometry import Point
from ifcplumb.topology.kinds import COVERS, PartKind, RoomKind
from ifcplumb.topology.surroundings.fabric import Fabric, Layer
from ifcplumb.topology.surroundings.index import Bounds
from ifcplumb.topology.surroundings.rooms import Rooms

STEEPEST_FLAT_ROOF = 0.1  # the code does not say where a flat roof ends; its falls to the drains are well below this
_ROUND_A_HOLE_M = (0.2, 0.5, 1.0)
_AROUND = 8
_ROOF_ABOVE_DRAIN_M = 1.0
_ROOF_LAYERS_M = 0.6
_HIGHEST_PARAPET_M = 1.6
_STOREY_ROUND_M = 6.0
_ABOVE_BARE_SLAB_M = 1.5  # a vent that stands higher over a slab which is not called a roof may be in an attic


@dataclass(frozen=True, slots=True)
class Roof:
    layer: Layer
    is_in_use: bool
    is_certain: bool  # rather than just the highest slab


def roof_at(point: Point, floor_m: float, fabric: Fabric, rooms: Rooms) -> Roof | None:
    """None if the highest cover there may as well be a floor."""
    layer = highest_cover(point, floor_m + _ROOF_ABOVE_DRAIN_M, fabric)
    if layer is None:
        return None
    (x, y, z), level = point, layer.high_m
    (above,) = rooms.at([(x, y, level + 0.5)])
    kinds = {part.kind for _, part in fabric.near(_around(x, y, 0.0, level - _ROOF_LAYERS_M, level), *COVERS)}
    kinds.add(layer.part.kind)
    if PartKind.TERRACE in kinds or (above and above.kind is RoomKind.BALCONY):
        return Roof(layer, True, True)
    if above and above.kind not in (None, RoomKind.OUTDOOR):
        return None
    if PartKind.ROOF in kinds or layer.pitch > STEEPEST_FLAT_ROOF:
        return Roof(layer, False, True)
    storey = _around(x, y, _STOREY_ROUND_M, level + _HIGHEST_PARAPET_M, level + _HIGHEST_PARAPET_M)
    is_built_on = any(space.kind is not RoomKind.OUTDOOR for _, space in rooms.near(storey)) or fabric.near(
        storey, PartKind.WALL
    )
    return None if above or is_built_on or z > level + _ABOVE_BARE_SLAB_M else Roof(layer, False, False)


def _around(x: float, y: float, reach_m: float, low_m: float, high_m: float) -> Bounds:
    return np.array([[(x - reach_m, y - reach_m, low_m), (x + reach_m, y + reach_m, high_m)]])


def highest_cover(point: Point, above_m: float, fabric: Fabric) -> Layer | None:
    """At a point, or round the hole that is left there for the pipes, in the whole roof or in its upper layers."""
    angles = np.arange(_AROUND) * math.tau / _AROUND
    reaches, ring = (0.0, *_ROUND_A_HOLE_M), np.stack([np.cos(angles), np.sin(angles), 0 * angles], axis=1)
    layers = fabric.layers(np.concatenate([point + reach * ring for reach in reaches]))
    best: Layer | None = None
    for number, reach in enumerate(reaches):
        floor_m = best.high_m + 0.01 + best.pitch * reach if best else above_m
        tops = {
            i: own[-1] for i in range(_AROUND) if (own := layers[number * _AROUND + i]) and own[-1].high_m > floor_m
        }
        layer = _at_centre(tops)
        # A parapet's coping lies on opposite sides of a corner too, but does not surround it or lie on the roof.
        if layer and (best is None or len(tops) >= _AROUND - 1 or layer.low_m <= best.high_m + _ROOF_LAYERS_M / 3):
            best = layer
    return best


def _at_centre(tops: dict[int, Layer]) -> Layer | None:
    """A cover goes on over a hole if it lies on opposite sides of it; on a slope its level there is their mean."""
    pairs = [(layer, tops[j]) for i, layer in tops.items() if (j := (i + _AROUND // 2) % _AROUND) in tops]
    spans = [
        Layer(one.part, one.low_m, (one.high_m + other.high_m) / 2, one.pitch)
        for one, other in pairs
        if abs(one.pitch - other.pitch) < 0.01 and abs(one.high_m - other.high_m) <= 2 * one.pitch + 0.01
    ]
    return max(spans, key=lambda layer: round(layer.high_m, 4), default=None)
