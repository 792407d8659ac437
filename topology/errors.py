"""The error that bad input raises, and help in wording it."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import LiteralString


class Text:
    """An English template with named fields, and their values. The template is the key of its translation.

    So it is always a literal, and whatever a user wrote is a value. A value may be another `Text`.
    """

    def __init__(self, template: LiteralString, /, **values: object) -> None:
        self.template = template
        self.values = {name: _kept(value) for name, value in values.items()}

    def __str__(self) -> str:
        return self.template.format_map(self.values) if self.values else self.template


class LibraryText(str):
    """What another library said, in English. It is translated if it is one of the sayings that we know."""

    __slots__ = ()


class InputError(Exception):
    """A model, project file or argument that cannot be used. The text names the file, the place and the cause."""

    def __init__(self, template: LiteralString, /, **values: object) -> None:
        # Unpickling calls this with the finished English alone, and then restores `text`.
        self.text = Text(template, **values)
        super().__init__(str(self.text))


def _kept(value: object) -> object:
    """Nothing that could fail to pickle, or keep a model in memory."""
    if isinstance(value, InputError):
        return value.text
    if isinstance(value, Exception):
        return LibraryText(value)
    return value if isinstance(value, Text | str | int | float) else str(value)


def nearest(word: str, choices: Iterable[str]) -> Text:
    """A sentence that suggests what a mistyped `word` may have meant."""
    by_folded = {choice.casefold(): choice for choice in choices}
    match [by_folded[choice] for choice in get_close_matches(word.casefold()[:200], by_folded, n=3, cutoff=0.5)]:
        case [first]:
            return Text("Did you mean '{first}'?", first=first)
        case [first, second]:
            return Text("Did you mean '{first}' or '{second}'?", first=first, second=second)
        case [first, second, third]:
            return Text("Did you mean '{first}' or '{second}' or '{third}'?", first=first, second=second, third=third)
    shown = list(by_folded.values())
    if not shown:
        return Text("There is none to choose from.")
    return Text("Choose from: {choices}.", choices=", ".join(shown[:12]) + (", .." if len(shown) > 12 else ""))
