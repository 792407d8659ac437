"""A pipe's diameters, from sources that may disagree. The first source that says anything wins; the rest fill in."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache

from ifcplumb.ifc_import.designations import MOST_MM, NO_DIAMETERS, NUMBER, STEEL_DN, in_text, millimetres, plausible
from ifcplumb.ifc_import.properties import Property, first
from ifcplumb.topology.kinds import Material
from ifcplumb.topology.message import Message, say
from ifcplumb.topology.model import Diameters


def _property_mm(item: Property | None) -> float | None:
    if item is None:
        return None
    if isinstance(item.value, str):
        found = re.fullmatch(rf"\D*?{NUMBER}\s*(?:mm|мм)?\W*", item.value.strip(), re.IGNORECASE)
        if not found or any(sign in item.value for sign in "\"'″/"):
            return None
        value = millimetres(found[1])
    elif item.is_si and item.value * 1000 <= MOST_MM:
        return item.value * 1000
    else:
        value = item.value  # a bare number, or millimetres written as the file's metres
    return value * 1000 if value < 0.5 else value


def insulation_mm(properties: Sequence[Property]) -> float | None:
    return _property_mm(first(properties, "insulation"))


def in_properties(properties: Sequence[Property], material: Material | None) -> Diameters:
    if not properties:
        return NO_DIAMETERS
    outer, nominal, inner, drawn = (
        plausible(_property_mm(first(properties, meaning))) for meaning in ("outer", "nominal", "inner", "diameter")
    )
    wall = _property_mm(first(properties, "wall"))
    if outer and wall and not inner:
        inner = plausible(outer - 2 * wall)
    if outer and inner and inner >= outer:
        inner = None
    if not (outer or nominal or inner or drawn):
        size = first(properties, "diameter") or first(properties, "nominal")
        return in_text(size.value, material) if size and isinstance(size.value, str) else NO_DIAMETERS
    return Diameters(outer, nominal, inner, drawn)


def _in_shape(outer_mm: float | None, inner_mm: float | None) -> Diameters:
    outer, inner = plausible(outer_mm), plausible(inner_mm)
    return Diameters(outer=outer, inner=inner) if outer and inner and inner < outer else Diameters(drawn=outer)


@lru_cache(maxsize=4096)
def decide(
    own: tuple[Property, ...],
    shape_mm: tuple[float | None, float | None],
    inherited: tuple[Property, ...],
    names: tuple[str, ...],
    material: Material | None,
) -> tuple[Diameters, Message | None]:
    """The diameters, and the first disagreement that was overruled.

    What belongs to this very pipe comes before what it shares with its type, which may be of many sizes.
    """
    by_name = (in_text(name, material) for name in names)
    sources = (
        ("properties", in_properties(own, material)),
        ("shape", _in_shape(*shape_mm)),
        ("type", in_properties(inherited, material)),
        ("name", next((one for one in by_name if one.rough), NO_DIAMETERS)),
    )
    chosen, winner, conflict = NO_DIAMETERS, "", None
    for source, found in sources:
        # Some tools draw a hollow pipe at its nominal size; its wall then means nothing.
        if source == "shape" and any(_is_drawn_nominal(found, stated) for _, stated in sources):
            found = Diameters(drawn=found.outer)
        if not found.rough:
            continue
        if not winner:
            chosen, winner = found, source
        elif _agree(chosen, found):
            chosen = _filled(chosen, found)
        elif conflict is None:
            conflict = say(
                "defect.diameter",
                taken=_described(chosen),
                source=say(f"source.{winner}"),
                other=_described(found),
                other_source=say(f"source.{source}"),
            )
    return chosen, conflict


def _is_drawn_nominal(shape: Diameters, stated: Diameters) -> bool:
    if not (shape.outer and stated.nominal and stated.outer):
        return False
    return _same(shape.outer, stated.nominal) and not _same(shape.outer, stated.outer)


def _described(diameters: Diameters) -> tuple[Message, ...]:
    stated = {name: getattr(diameters, name) for name in Diameters.__slots__}
    return tuple(say(f"diameter.{name}", mm=value) for name, value in stated.items() if value)


def _filled(chosen: Diameters, other: Diameters) -> Diameters:
    gaps = {name: getattr(other, name) for name in Diameters.__slots__ if getattr(chosen, name) is None}
    return replace(chosen, **gaps)


def _same(first_mm: float, second_mm: float) -> bool:
    return abs(first_mm - second_mm) <= max(0.7, 0.02 * first_mm)


def _known(values: Iterable[float | None]) -> list[float]:
    return [value for value in values if value]


def _agree(a: Diameters, b: Diameters) -> bool:
    if a.outer and b.outer and not _same(a.outer, b.outer):
        return False
    if a.inner and b.inner and not _same(a.inner, b.inner):
        return False
    if a.nominal and b.nominal and not _same(a.nominal, b.nominal) and not (a.outer or b.outer):
        return False
    return _is_one_of(a, b) or _is_one_of(b, a) or (_fits(a, b) and _fits(b, a))


def _is_one_of(a: Diameters, b: Diameters) -> bool:
    """A bare diameter may be any of the three."""
    is_bare = a.drawn == a.rough and not (a.outer or a.nominal or a.inner)
    return is_bare and any(_same(a.rough, value) for value in _known((b.outer, b.nominal, b.inner, b.drawn)))


def _fits(a: Diameters, b: Diameters) -> bool:
    """Whether what `a` says of the outside can belong to the pipe that `b` describes."""
    outside = a.outer or a.drawn
    if not outside or (a.outer and b.outer):
        return True
    if not a.outer and any(_same(outside, value) for value in _known((b.outer, b.nominal, b.inner, b.drawn))):
        return True
    if b.outer:
        # A name's bare "25 mm", or a solid drawn at the nominal size.
        return 0.93 * outside <= b.outer <= 1.28 * outside + 3 and not b.nominal and outside in STEEL_DN
    if b.nominal:
        return 0.93 * b.nominal <= outside <= 1.28 * b.nominal + 3
    if b.inner:
        return b.inner - 0.7 <= outside <= 1.55 * b.inner + 1
    small, large = sorted((outside, b.drawn or outside))
    return _same(small, large) or (small in STEEL_DN and large <= 1.28 * small + 3) or _same(small, a.inner or 0)
