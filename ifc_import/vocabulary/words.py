"""Looks a name up in the vocabulary tables. In a table the first row that matches wins."""

import csv
import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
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
        Term(subject, row["value"], words)
        for row in csv.DictReader(line for line in lines if not line.startswith("#"))
        for column, cell in row.items()
        if column != "value" and cell
        for words in cell.split("|")
    )


class Vocabulary:
    """The user's terms come before the shipped ones."""

    def __init__(self, extra: Sequence[Term] = ()) -> None:
        self._rows: dict[Subject, list[tuple[str, re.Pattern[str]]]] = defaultdict(list)
        self._known: dict[tuple[Subject, str, bool], str | None] = {}
        terms = [*extra, *(term for subject in Subject for term in _shipped(subject))]
        for (subject, value), row in groupby(terms, key=lambda term: (term.subject, term.value)):
            patterns = [_pattern(term.words) for term in row if normalised(term.words).strip("* ")]
            if patterns:
                self._rows[subject].append((value, re.compile(r"(?<![^\W\d])(?:" + "|".join(patterns) + ")")))

    def find(self, subject: Subject, name: str, whole: bool = False) -> str | None:
        key = subject, name, whole
        if key not in self._known:
            words = normalised(name).replace("*", " ")
            self._known[key] = next(
                (value for value, row in self._rows[subject] if (row.fullmatch if whole else row.search)(words)), None
            )
        return self._known[key]

    def find_all(self, subject: Subject, name: str) -> list[str]:
        words = normalised(name)
        return [value for value, row in self._rows[subject] if row.search(words)]
