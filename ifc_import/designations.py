"""A pipe's size from its designation."""

import re
from functools import lru_cache

from ifcplumb.topology.kinds import Material
from ifcplumb.topology.model import Diameters

NUMBER = r"(\d{1,4}(?:[.,]\d+)?)"
_BY_WALL = re.compile(rf"(?<![\d.,]){NUMBER}\s*(?:mm|мм)?\s*[xх×*]\s*{NUMBER}(?![\d.,]*\s*[xх×*]\s*\d)", re.IGNORECASE)
_NOMINAL = re.compile(rf"(?<![^\W\d_])(?:dn|ду|dy|dу|nw)\s*[=-]?\s*{NUMBER}", re.IGNORECASE)
_OUTER = re.compile(rf"(?<![^\W\d_])(?:od|de|da|дн|dн)\s*[=-]?\s*{NUMBER}", re.IGNORECASE)
_UNSPECIFIC = re.compile(rf"(?:[ø⌀∅]|(?<![^\W\d_])[dф]=?)\s*{NUMBER}|(?<![\d.,]){NUMBER}\s*(?:mm|мм)\b", re.IGNORECASE)
STEEL_DN = (10, 15, 20, 25, 32, 40, 50, 65, 80, 90, 100, 125, 150)
_LEAST_MM, MOST_MM = 4.0, 4000.0
NO_DIAMETERS = Diameters()


def millimetres(digits: str) -> float:
    return float(digits.replace(",", "."))


def plausible(value: float | None) -> float | None:
    return round(value, 2) if value is not None and _LEAST_MM <= value <= MOST_MM else None


@lru_cache(maxsize=4096)
def in_text(name: str, material: Material | None = None) -> Diameters:
    """From a designation such as "20х3,4", "Ду25" or "Ø110"."""
    name = name[:300]
    nominal = plausible(millimetres(found[1])) if (found := _NOMINAL.search(name)) else None
    for found in _BY_WALL.finditer(name):
        size, wall = millimetres(found[1]), millimetres(found[2])
        if plausible(size) and 0 < wall < size / 3:
            # GOST 3262 designates a pipe by its DN and wall, not by its outer diameter.
            if size in STEEL_DN and (material is Material.STEEL or (size == nominal and material is None)):
                return Diameters(nominal=size)
            return Diameters(outer=size, nominal=nominal, inner=round(size - 2 * wall, 2))
    if nominal:
        return Diameters(nominal=nominal)
    if found := _OUTER.search(name):
        return Diameters(outer=plausible(millimetres(found[1])))
    found = _UNSPECIFIC.search(name)
    size = millimetres(found[1] or found[2]) if found else 0.0
    return Diameters(drawn=plausible(size)) if size < 1000 else NO_DIAMETERS
