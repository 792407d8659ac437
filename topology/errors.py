"""The error that bad input raises, and help in wording it."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(Exception):
    """A model, project file or argument that cannot be used. The text names the file, the place and the cause."""


def nearest(word: str, choices: Iterable[str]) -> str:
    """A sentence that suggests what a mistyped `word` may have meant."""
    by_folded = {choice.casefold(): choice for choice in choices}
    close = get_close_matches(word.casefold()[:200], by_folded, n=3, cutoff=0.5)
    if close:
        return "Did you mean " + " or ".join(f"'{by_folded[choice]}'" for choice in close) + "?"
    shown = list(by_folded.values())
    if not shown:
        return "There is none to choose from."
    return "Choose from: " + ", ".join(shown[:12]) + (", ..." if len(shown) > 12 else ".")
