"""Makes any text fit to draw, and measures it without a font."""

import cmath
import math
import unicodedata
from functools import lru_cache

from ifcplumb.export.drawing.sheet import Text

HEIGHT_MM = 2.5
CAPITAL_EM = 0.729  # of DejaVu Sans
# Above and below the baseline, in capital heights: Й and the tail of у.
ASCENT, DESCENT = 1.28, 0.33
_LONGEST_NAME = 48

# In capital heights: the wider of DejaVu Sans and of Liberation Sans, which has the widths of Arial.
_LETTERS = {
    0.4: "'Iijl",
    0.45: " ,.",
    0.5: "-/:;\\f|",
    0.55: "!()[]t²³",
    0.6: "r",
    0.65: '"',
    0.7: "*`°",
    0.75: "Jcszгзсэ",
    0.8: "kт",
    0.85: "?L_aeovxyГабвекоухчьяё–«»",
    0.9: "$0123456789FTbdghnpqu{}ЗТийлнпр",
    0.95: "ZБУЬдц",
    1.0: "ABEKPSVXYАВЕКРХЧъЁ",
    1.05: "CHNRUИЙЛНПСЭЯм",
    1.1: "&DДЦы",
    1.15: "#+<=>GOQ^w~ОЪюØ×±",
    1.2: "Фф",
    1.25: "MМж",
    1.3: "%Ышщ",
    1.35: "m",
    1.4: "W",
    1.45: "…",
    1.5: "@ЖШЩЮ",
    1.6: "№",
}
_WIDTHS = {letter: width for width, letters in _LETTERS.items() for letter in letters}
_UNLISTED = 1.6


def plain(text: str, most: int = _LONGEST_NAME) -> str:
    """One line of at most so many letters, with a mark in place of each that cannot be printed or encoded."""
    line = " ".join(unicodedata.normalize("NFC", text[: 8 * most]).split())
    line = line if len(line) <= most else line[: most - 1] + "…"
    return line if line.isprintable() else "".join(one if one.isprintable() else "\ufffd" for one in line)


@lru_cache(maxsize=4096)
def width_of(text: str, height: float = HEIGHT_MM) -> float:
    return height * sum(_WIDTHS.get(letter, _UNLISTED) for letter in text)


def corners_of(text: Text) -> tuple[complex, ...]:
    turn, width = cmath.rect(1.0, math.radians(text.angle_deg)), width_of(text.text, text.height)
    low, high = -1j * DESCENT * text.height, 1j * ASCENT * text.height
    return tuple(text.start + corner * turn for corner in (low, low + width, high + width, high))


def wrapped(text: str, width: float, height: float = HEIGHT_MM) -> list[str]:
    lines: list[str] = []
    for word in text.split(" "):
        if lines and width_of(f"{lines[-1]} {word}", height) <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def halved(text: str) -> tuple[str, ...]:
    """In two lines as narrow as can be, if it has a space."""
    splits: list[tuple[str, ...]] = [(text[:i], text[i + 1 :]) for i, letter in enumerate(text) if letter == " "]
    return min(splits, key=lambda lines: max(map(width_of, lines)), default=(text,))
