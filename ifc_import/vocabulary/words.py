"""Looks a name up in the vocabulary tables."""

import csv
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from importlib.resources import files
from itertools import groupby

from ifcplumb.ifc_import.vocabulary.values import Subject, Term

_CAMEL_HUMP = re.compile(r"(?<=[a-zа-я]{2})(?=[A-ZА-Я])")
_WORD = re.compile(r"(?:[^\W_]|\*)+")


@lru_cache(maxsize=4096)
def normalised(name: str) -> str:
    """Lower-case words with no accents or punctuation, one space between them."""
    plain = unicodedata.normalize("NFKD", _CAMEL_HUMP.sub(" ", name[:300]).casefold())
    if not plain.isascii():
        plain = "".join([sign for sign in plain if not unicodedata.combining(sign)])
    return " ".join(_WORD.findall(plain))


def _pattern(words: str) -> str:
    letters = re.escape(words).replace(r"\*", r"[^\W\d]*")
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
            words = normalised(name).replace("*", " ")
            rows = (row for row in _rows(subject, self._extra) if row.may_match(words))
            self._known[key] = next(
                (row.value for row in rows if (row.pattern.fullmatch if whole else row.pattern.search)(words)), None
            )
        return self._known[key]

    def matches(self, subject: Subject, words: str) -> list[Match]:
        """Every term in normalised words, in their order. Where two overlap, the longer stays."""
        found = [
            Match(*match.span(), row.value, row.language)
            for row in _rows(subject, self._extra)
            if row.may_match(words)
            for match in row.pattern.finditer(words)
        ]
        kept: list[Match] = []
        for match in sorted(found, key=lambda match: (bool(match.language), match.start - match.end)):
            if all(match.end <= other.start or other.end <= match.start for other in kept):
                kept.append(match)
        return sorted(kept, key=lambda match: match.start)


class _Row:
    """Its pattern is compiled only once a name holds one of its stems, which for most rows is never."""

    def __init__(self, value: str, language: str, terms: list[str]) -> None:
        self.value, self.language, self._terms = value, language, terms
        self._stems = [max(term.split("*"), key=len) for term in terms]

    def may_match(self, words: str) -> bool:
        return any(map(words.__contains__, self._stems))

    @cached_property
    def pattern(self) -> re.Pattern[str]:
        return re.compile(r"(?<![^\W\d])(?:" + "|".join(map(_pattern, self._terms)) + ")")


@lru_cache(maxsize=32)
def _rows(subject: Subject, extra: tuple[Term, ...]) -> list[_Row]:
    rows = []
    terms = [*(term for term in extra if term.subject is subject), *_shipped(subject)]
    for (value, language), row in groupby(terms, key=lambda term: (term.value, term.language)):
        longest_first = sorted((term.words for term in row), key=lambda words: -len(words.split()))
        if usable := [words for words in map(normalised, longest_first) if words.strip("* ")]:
            rows.append(_Row(value, language, usable))
    return rows
