"""A pipe's size from its designation."""

import re
from functools import lru_cache

from ifcplumb.topology.kinds import Material
from ifcplumb.topology.model import Diameters

NUMBER = r"(\d{1,4}(?:[.,]\d+)?)"
_BY_WALL = re.compile(rf"(?<![\d.,]){NUMBER}\s*(?:mm|мм)?\s*[xх×*]\s*{NUMBER}", re.IGNORECASE)
_NOMINAL = re.compile(rf"(?<![^\W\d_])(?:dn|ду|dy|dу|nw)\s*[=-]?\s*{NUMBER}", re.IGNORECASE)
_OUTER = re.compile(rf"(?<![^\W\d_])(?:od|de|da|дн|dн)\s*[=-]?\s*{NUMBER}", re.IGNORECASE)
_UNSPECIFIC = re.compile(rf"(?:[ø⌀∅]|(?<![^\W\d_])[dф]=?)\s*{NUMBER}|(?<![\d.,]){NUMBER}\s*(?:mm|мм)\b", re.IGNORECASE)
_LENGTH = re.compile(rf"\b(?:l|length|lange|länge|длина|длиной)\s*[=:]?\s*{NUMBER}\s*(?:mm|мм)?", re.IGNORECASE)
_THREADED = re.compile(r"3262|вгп|водо-?газопровод", re.IGNORECASE)
_THREADED_WALLS: dict[float, float] = {15: 2.8, 20: 2.8, 25: 3.2, 32: 3.2, 40: 3.5, 50: 3.5, 65: 4, 80: 4, 100: 4.5}
_INCHES = re.compile(r"(?<![\d.,/])((?:\d[ -]+)?\d/\d|\d)\s*(?:\"|″|'')")
_DN_OF_INCHES = {
    "3/8": 10,
    "1/2": 15,
    "3/4": 20,
    "1": 25,
    "1 1/4": 32,
    "1 1/2": 40,
    "2": 50,
    "2 1/2": 65,
    "3": 80,
    "4": 100,
    "6": 150,
}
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
    name = _LENGTH.sub(" ", name[:300])
    if inches := _INCHES.search(name.replace("½", " 1/2").replace("¾", " 3/4").replace("¼", " 1/4")):
        return Diameters(nominal=_DN_OF_INCHES.get(" ".join(inches[1].replace("-", " ").split())))
    nominal = plausible(millimetres(found[1])) if (found := _NOMINAL.search(name)) else None
    for found in _BY_WALL.finditer(name):
        size, wall = millimetres(found[1]), millimetres(found[2])
        if plausible(size) and 0 < wall < size / 3:
            # GOST 3262 designates a pipe by its DN and wall, not by its outer diameter.
            is_threaded = _THREADED.search(name) or (material is Material.STEEL and _THREADED_WALLS.get(size) == wall)
            if size in STEEL_DN and (is_threaded or (size == nominal and material in (None, Material.STEEL))):
                return Diameters(nominal=size)
            return Diameters(outer=size, nominal=nominal, inner=round(size - 2 * wall, 2))
    if nominal:
        return Diameters(nominal=nominal)
    if found := _OUTER.search(name):
        return Diameters(outer=plausible(millimetres(found[1])))
    found = _UNSPECIFIC.search(name)
    size = millimetres(found[1] or found[2]) if found else 0.0
    return Diameters(drawn=plausible(size)) if size < 1000 else NO_DIAMETERS
