"""Finds the word of a name that names the thing: a toilet door is a door, and «шкаф над унитазом» a cupboard."""

import re
from dataclasses import dataclass

from ifcplumb.ifc_import.vocabulary.values import ELEMENT_VALUES, Other, Subject, What
from ifcplumb.ifc_import.vocabulary.words import Match, Vocabulary, normalised
from ifcplumb.topology.kinds import DeviceKind, FixtureKind

_CLAUSE = re.compile(r"[:;(+/]|,\s|\s[-–—]\s")
_WITH = ("with", "w", "incl", "с", "со", "mit", "avec", "con", "com")
_OTHERS = ("for", "to", "in", "on", "above", "over", "under", "without", "для", "под", "над", "на", "в", "без", "к")
_OTHERS_ABROAD = ("fur", "fuer", "uber", "ohne", "pour", "sans", "sous", "sur", "para", "sin", "bajo", "sem", "sobre")
_PREPOSITION = re.compile(rf" ({'|'.join((*_WITH, *_OTHERS, *_OTHERS_ABROAD))}) (?!c\b)")
_MAY_HOLD_CLEANOUT = ("fitting", "bend", "cap", "pipe")  # «тройник с ревизией»
_HEAD_FIRST = ("ru", "fr", "es", "pt")
_ADJECTIVE = re.compile(r"^\w+(?:ая|ое|ые|ои|ыи|ии)$")


@dataclass(frozen=True, slots=True)
class Reading:
    head: str | None  # the value of the vocabulary that names the thing
    beside: frozenset[What]  # all that is named outside "with" and "for" phrases
    is_accessory: bool  # by a whole phrase such as "grab bar", which cannot be a mere detail of a fixture
    fixtures: tuple[FixtureKind, ...]  # the fixtures named anywhere in it


def what_of(value: str) -> What:
    return ELEMENT_VALUES[value.partition(":")[0]]


def read_name(name: str, vocabulary: Vocabulary) -> Reading:
    """The first clause that names anything decides, as a family comes before its type."""
    head, is_accessory = None, False
    beside: set[What] = set()
    named: list[What] = []
    for clause in _CLAUSE.split(name[:300].replace(" w/", " with ")):
        words = normalised(clause).replace("*", " ")
        matches = vocabulary.matches(Subject.ELEMENT, words)
        cuts = [
            cut
            for cut in _PREPOSITION.finditer(words)
            if not any(one.start <= cut.start() < one.end for one in matches)
        ]
        before = [one for one in matches if not cuts or one.start < cuts[0].start()]
        own = _head(before, words)
        if cuts and cuts[0][1] in _WITH and own in (None, Other.FURNITURE):
            held = _head(
                [one for one in matches if one not in before and (len(cuts) < 2 or one.start < cuts[1].start())], words
            )
            own = held if held and isinstance(what_of(held), FixtureKind) else own
        head = head or own
        is_accessory |= any(one.value == Other.IGNORE and " " in words[one.start : one.end] for one in before)
        beside.update(what_of(one.value) for one in before)
        named += [what_of(one.value) for one in matches]
    if head in _MAY_HOLD_CLEANOUT and DeviceKind.CLEANOUT in named:
        head = DeviceKind.CLEANOUT.value
    return Reading(head, frozenset(beside), is_accessory, tuple(one for one in named if isinstance(one, FixtureKind)))


def _head(matches: list[Match], words: str) -> str | None:
    """The user's own term; else the last noun in English and German, and the first in the other languages."""
    nouns = [one for one in matches if not _ADJECTIVE.match(words[one.start : one.end])] or matches
    if not nouns:
        return None
    is_head_first = nouns[0].language in _HEAD_FIRST or not words.isascii()
    return next((one for one in matches if not one.language), nouns[0 if is_head_first else -1]).value
