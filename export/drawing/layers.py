"""The layers. Their names are Latin and the same in each language, so that a CAD template can rely on them."""

from functools import cache

from ifcplumb.export.drawing.sheet import Layer
from ifcplumb.topology.kinds import System

WALL_FILL = Layer("PLAN-WALL-FILL", "#e3e3e3", 0.05)
WALLS = Layer("PLAN-WALLS", "#707070", 0.18)
ROOMS = Layer("PLAN-ROOMS", "#a0a0a0", 0.13)
FIXTURES = Layer("PLAN-FIXTURES", "#505050", 0.18)
FLOORS = Layer("SCHEME-FLOORS", "#707070", 0.18)
ROOM_NAMES = Layer("TEXT-ROOMS", "#606060")
NAMES = Layer("TEXT-NAMES", "#000000")
SIZES = Layer("TEXT-SIZES", "#000000")
SECTIONS = Layer("TEXT-SECTIONS", "#1b6e4b")
LEVELS = Layer("TEXT-LEVELS", "#000000")
NOTES = Layer("TEXT-NOTES", "#000000")
TITLES = Layer("TEXT-TITLES", "#000000")
LEADERS = Layer("LEADERS", "#404040", 0.13)
FRAMES = Layer("FRAMES", "#000000", 0.25)

_SYSTEMS = {
    System.COLD: ("V1", "#1560bd"),
    System.HOT: ("T3", "#d62718"),
    System.CIRCULATION: ("T4", "#e07b00"),
    System.FIRE: ("V2", "#b0179b"),
    System.WASTE: ("K1", "#7a4a1e"),
    System.RAIN: ("K2", "#00838f"),
    None: ("UNKNOWN", "#555555"),
}
SYSTEMS = tuple(_SYSTEMS)
COLOURS = {system: colour for system, (_, colour) in _SYSTEMS.items()}


@cache
def pipe_layer(system: System | None, is_proposed: bool = False, is_dashed: bool = False) -> Layer:
    name, colour = _SYSTEMS[system]
    weight = 0.7 if system in (System.WASTE, System.RAIN) else 0.5
    return Layer(f"{name}-{'PROPOSED' if is_proposed else 'PIPES'}", colour, weight, (3.0, 1.0) if is_dashed else ())


@cache
def symbol_layer(system: System | None) -> Layer:
    name, colour = _SYSTEMS[system]
    return Layer(f"{name}-SYMBOLS", colour, 0.25)


@cache
def text_layer(system: System | None) -> Layer:
    """On a plan several systems lie close, and a label's colour tells whose it is."""
    name, colour = _SYSTEMS[system]
    return Layer(f"{name}-TEXT", colour)
