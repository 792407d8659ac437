"""How sizes, levels and lists of names are written on a drawing."""

from collections.abc import Iterable
from itertools import groupby

from ifcplumb.export.drawing.piping import Length
from ifcplumb.export.wording import Wording
from ifcplumb.topology.kinds import DESIGNATIONS, System
from ifcplumb.topology.message import Designation


def level_text(level_m: float, wording: Wording) -> str:
    figure = wording.format_field(abs(level_m), ".3f")
    return ("±" if abs(level_m) < 0.0005 else "+" if level_m > 0 else "–") + figure


def size_text(length: Length, wording: Wording, with_slope: bool = True) -> str:
    """A star marks what is drawn in the model, and not calculated."""
    size = wording.format_field(Designation(length.size or "?"))
    words = [size if size.startswith("DN") else f"Ø{size}"]
    if with_slope and length.slope:
        words.append("i=" + wording.format_field(round(length.slope, 4 if length.slope < 0.01 else 3)))
    return " ".join(word + "*" * (not length.is_sized) for word in words)


def system_text(system: System | None, wording: Wording) -> str:
    if system is None:
        return wording("drawing.no-system")
    return wording("drawing.system", mark=DESIGNATIONS[system], system=system)


def name_list(names: Iterable[str]) -> str:
    """Of names that end in a number: Ст В1-1 … Ст В1-4, Ст В1-7."""
    numbered = sorted((name.rpartition("-")[0], int(name.rpartition("-")[2]), name) for name in names)
    parts: list[str] = []
    for _, group in groupby(enumerate(numbered), key=lambda pair: (pair[1][0], pair[1][1] - pair[0])):
        run = [name for _, (_, _, name) in group]
        parts += [f"{run[0]} … {run[-1]}"] if len(run) > 2 else run
    return ", ".join(parts)
