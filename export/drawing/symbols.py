"""Conventional signs, simplified from GOST 21.205. Each is drawn round the origin, on a pipe that runs along x."""

from dataclasses import dataclass

from ifcplumb.export.drawing.sheet import Area, Circle, Layer, Line, Shape
from ifcplumb.topology.kinds import DeviceKind

Stroke = tuple[complex, ...]
LENGTH_MM = 4.4


@dataclass(frozen=True, slots=True)
class Symbol:
    lines: tuple[Stroke, ...] = ()
    solids: tuple[Stroke, ...] = ()
    circles: tuple[tuple[complex, float], ...] = ()
    is_upright: bool = False  # it does not turn with its pipe


def _box(wide: float, high: float) -> Stroke:
    return tuple(complex(x * wide, y * high) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)))


_BOW = (-2 - 1.2j, 2 + 1.2j, 2 - 1.2j, -2 + 1.2j, -2 - 1.2j)
_TRAP = (0j, 1.2j, -0.5 + 1.7j, -1 + 1.2j, -1 + 0.8j, -1.5 + 0.3j, -2 + 0.8j, -2 + 2.6j)

DEVICES = {
    DeviceKind.VALVE: Symbol((_BOW,)),
    DeviceKind.CHECK_VALVE: Symbol((_BOW,), ((-2 - 1.2j, 0j, -2 + 1.2j),)),
    DeviceKind.REGULATOR: Symbol((_BOW, (0j, 2j), (-1 + 2j, 1 + 2j, 3.2j, -1 + 2j))),
    DeviceKind.MIXING_VALVE: Symbol((_BOW, (0j, -1.2 - 2j, 1.2 - 2j, 0j))),
    DeviceKind.FILTER: Symbol(((-1.8 + 0j, 1.8j, 1.8 + 0j, -1.8j, -1.8 + 0j), (1.8j, -1.8j))),
    DeviceKind.METER: Symbol((_box(2.1, 1.3),), ((-2.1 - 1.3j, 2.1 - 1.3j, 2.1 + 1.3j),)),
    DeviceKind.PUMP: Symbol(solids=((2.2 + 0j, 0.3 + 1.3j, 0.3 - 1.3j),), circles=((0j, 2.2),)),
    DeviceKind.CLEANOUT: Symbol((_box(1.5, 1.5),), circles=((0j, 0.9),)),
    DeviceKind.TRAP: Symbol(((-1.2 + 0j, -1.2 - 1.5j, -2.2j, 1.2 - 1.5j, 1.2 + 0j),), is_upright=True),
    DeviceKind.MANHOLE: Symbol(circles=((0j, 3.0),), is_upright=True),
    DeviceKind.TANK: Symbol(((-4 + 3j, -4 - 3j, 4 - 3j, 4 + 3j), (-4 + 1.8j, 4 + 1.8j)), is_upright=True),
    DeviceKind.VESSEL: Symbol(((-2.2 + 0j, 2.2 + 0j),), circles=((0j, 2.2),), is_upright=True),
    DeviceKind.HEATER: Symbol((_box(2.2, 3.0), (-1.2 + 2j, 1.2 + 0.7j, -1.2 - 0.7j, 1.2 - 2j)), is_upright=True),
    DeviceKind.TOWEL_RAIL: Symbol(
        ((2j, 3 + 2j, 3 + 0.7j, 1 + 0.7j, 1 - 0.7j, 3 - 0.7j, 3 - 2j, -2j),), is_upright=True
    ),
    DeviceKind.FIRE_VALVE: Symbol(solids=((1.6j, -1.1 + 1.1j, -1.6 + 0j, -1.1 - 1.1j, -1.6j),), circles=((0j, 1.6),)),
    DeviceKind.SPRINKLER: Symbol(((0j, -1.3 - 2j, 1.3 - 2j, 0j),), is_upright=True),
    DeviceKind.ROOF_DRAIN: Symbol(((0j, -2 + 2j, 2 + 2j, 0j), (-1.2 + 2j, 3j, 1.2 + 2j)), is_upright=True),
}
TAP = Symbol(((0j, 2.2 + 0j, 2.2 - 1.4j), (1.8j, 0j), (-0.9 + 1.8j, 0.9 + 1.8j)), circles=((0j, 0.6),))
RECEIVER = Symbol((_TRAP, (-3.6 + 2.6j, -0.4 + 2.6j, 0.4 + 4.4j, -4.4 + 4.4j, -3.6 + 2.6j)))
VENT = Symbol(((-1.6 + 0.4j, 2j, 1.6 + 0.4j),))
FALL = Symbol(solids=((1.3 + 0j, -1.3 + 0.95j, -1.3 - 0.95j),))
BREAK = Symbol(((0.6 + 1.6j, -0.4 + 0.7j, 0.4 - 0.7j, -0.6 - 1.6j),))
RISER = Symbol(circles=((0j, 0.8), (0j, 0.55)))


def symbol_shapes(symbol: Symbol, layer: Layer, at: complex, turn: complex) -> list[Shape]:
    """The length of `turn` scales it."""
    return [
        *(Line(layer, tuple([at + point * turn for point in stroke])) for stroke in symbol.lines),
        *(Area(layer, (tuple([at + point * turn for point in stroke]),)) for stroke in symbol.solids),
        *(Circle(layer, at + centre * turn, radius * abs(turn)) for centre, radius in symbol.circles),
    ]
