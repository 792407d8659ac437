"""Looks a name up in the vocabulary tables."""

import csv
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files
from itertools import groupby

from ifcplumb.ifc_import.vocabulary.values import Subject, Term


def normalised(name: str) -> str:
    """Lower-case words with no accents or punctuation, one space between them."""
    name = re.sub(r"(?<=[a-zа-я]{2})(?=[A-ZА-Я])", " ", name[:300])
    plain = "".join(sign for sign in unicodedata.normalize("NFKD", name.casefold()) if not unicodedata.combining(sign))
    return " ".join(re.findall(r"(?:[^\W_]|\*)+", plain))


def _pattern(words: str) -> str:
    letters = re.escape(normalised(words)).replace(r"\*", r"[^\W\d]*")
    return letters + (r"(?!\w)" if letters[-1:].isdigit() else r"(?![^\W\d])")


@cache
def _shipped(subject: Subject) -> tuple[Term, ...]:
    lines = files("ifcplumb.ifc_import.vocabulary").joinpath(f"{subject}.csv").read_text(encoding="utf-8").splitlines()
    return tuple(
        Term(subject, row["value"], words, column)
        for row in csv.DictReader(line for line in lines if not line.startswith("#"))
        for column, cell in row.items()
        if column != "value" and cell
        for words in cell.split("|")
    )


@dataclass(frozen=True, slots=True)
class Match:
    start: int
    end: int
    value: str
    language: str


class Vocabulary:
    """The user's terms come before the shipped ones."""

    def __init__(self, extra: Sequence[Term] = ()) -> None:
        self._extra = tuple(extra)
        self._known: dict[tuple[Subject, str, bool], str | None] = {}

    def find(self, subject: Subject, name: str, whole: bool = False) -> str | None:
        """The value of the first row that matches."""
        key = subject, name, whole
        if key not in self._known:
            words, rows = normalised(name).replace("*", " "), _rows(subject, self._extra)
            self._known[key] = next(
                (value for value, _, row in rows if (row.fullmatch if whole else row.search)(words)), None
            )
        return self._known[key]

    def matches(self, subject: Subject, words: str) -> list[Match]:
        """Every term in normalised words, in their order. Where two overlap, the longer stays."""
        found = [
            Match(*match.span(), value, language)
            for value, language, row in _rows(subject, self._extra)
            for match in row.finditer(words)
        ]
        kept: list[Match] = []
        for match in sorted(found, key=lambda match: (bool(match.language), match.start - match.end)):
            if all(match.end <= other.start or other.end <= match.start for other in kept):
                kept.append(match)
        return sorted(kept, key=lambda match: match.start)


@lru_cache(maxsize=32)
def _rows(subject: Subject, extra: tuple[Term, ...]) -> list[tuple[str, str, re.Pattern[str]]]:
    rows = []
    terms = [*(term for term in extra if term.subject is subject), *_shipped(subject)]
    for (value, language), row in groupby(terms, key=lambda term: (term.value, term.language)):
        longest_first = sorted((term.words for term in row), key=lambda words: -len(words.split()))
        if patterns := [_pattern(words) for words in longest_first if normalised(words).strip("* ")]:
            rows.append((value, language, re.compile(r"(?<![^\W\d])(?:" + "|".join(patterns) + ")")))
    return rows
