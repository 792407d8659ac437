"""Tells apart the lines of a heat network in a model, and pairs each return pipe with its main."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import shapely

from ifcplumb.topology.kinds import System
from ifcplumb.topology.model import Element, Pipe
from ifcplumb.topology.outdoors.network import Main

# The marks are those of Russian drawings, often typed with a Latin T.
_LINES = {
    "condensate": r"\b[тt] ?8\d?\b|конденсат|[ck]ondensat",
    "steam": r"\b[тt] ?7\d?\b|\bпар(?:а|опровод\w*)?\b|steam|dampf",
    "return": r"\b[тt] ?2\d?\b|обрат|return|r(?:ü|ue|u)cklauf|\brl\b|retour",
    "supply": r"\b[тt] ?1\d?\b|подающ|подача|supply|vorlauf|\bvl\b",
}
_BESIDE_M, _TWIN_M, _LONG_M = 5.0, 2.0, 6.0


def _names(pipe: Pipe) -> list[str]:
    """Its system's first."""
    return [*(value.casefold() for _, value in pipe.evidence.values if isinstance(value, str)), pipe.name.casefold()]


def _line_named(name: str) -> str | None:
    """A name such as "Т1, Т2" is of both lines, and so tells nothing."""
    said = [line for line, words in _LINES.items() if re.search(words, name.replace("_", " "))]
    return None if {"supply", "return"} <= set(said) else next(iter(said), None)


def line_of(pipe: Pipe) -> str | None:
    """Supply, return, steam or condensate. A pipe of heating, or of no system, that says no more is a supply."""
    said = next(filter(None, map(_line_named, _names(pipe))), None)
    if pipe.system in (None, System.HEATING):
        return said or "supply"
    return said if pipe.system is System.OTHER and said in ("steam", "condensate") else None


def carries(element: Element, line: str, named: str | None) -> bool:
    """With `named`, the pipes whose system or name holds that text, whatever they are taken for."""
    if not isinstance(element, Pipe):
        return element.system in (None, System.HEATING, System.OTHER)
    return any(named.casefold() in one for one in _names(element)) if named else line_of(element) == line


def _shape(pipe: Pipe) -> shapely.LineString:
    return shapely.LineString([point[:2] for point in pipe.path])


def _drawn(mains: Sequence[Main]) -> list[tuple[int, Pipe]]:
    return [(number, pipe) for number, main in enumerate(mains) for pipe, _ in main.pieces]


def paired(mains: Sequence[Main], others: Sequence[Pipe]) -> tuple[tuple[Main, ...], list[Pipe]]:
    """The mains again, with those of `others` that lie beside them for their pieces; and the rest of `others`."""
    drawn, shaped = _drawn(mains), [one for one in others if one.path[1:]]
    middles = [_shape(one).interpolate(0.5, normalized=True) for one in shaped]
    tree, pieces = shapely.STRtree([_shape(pipe) for _, pipe in drawn]), defaultdict(list)
    for own, near in tree.query_nearest(middles, _BESIDE_M, all_matches=False).T.tolist() if middles and drawn else ():
        pieces[drawn[near][0]].append((shaped[own], shaped[own].length_m or 0.0))
    placed = {pipe for own in pieces.values() for pipe, _ in own}
    twins = tuple(replace(main, pieces=tuple(pieces[number])) for number, main in enumerate(mains))
    return twins, [one for one in others if one not in placed]


def is_doubled(mains: Sequence[Main]) -> bool:
    """Most of the network runs beside itself: its supply and its return were taken for one line."""
    long = [one for one in dict.fromkeys(_shape(pipe) for _, pipe in _drawn(mains)) if one.length > _LONG_M]
    if not long:
        return False
    pairs = shapely.STRtree(long).query([one.interpolate(0.5, normalized=True) for one in long], "dwithin", _TWIN_M)
    beside = {own for own, other in pairs.T.tolist() if own != other}
    return math.fsum(long[one].length for one in beside) > math.fsum(one.length for one in long) / 2
