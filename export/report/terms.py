"""Arithmetic that keeps its shape, so that one expression gives an equation, a spreadsheet formula and a value."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto


class Term:
    __slots__ = ()

    @property
    def value(self) -> float:
        raise NotImplementedError

    def __add__(self, other: Term | float) -> Term:
        return _chain(Sign.PLUS, self, other)

    def __radd__(self, other: float) -> Term:
        return _chain(Sign.PLUS, other, self)

    def __sub__(self, other: Term | float) -> Term:
        return operation(Sign.MINUS, self, other)

    def __rsub__(self, other: float) -> Term:
        return operation(Sign.MINUS, other, self)

    def __mul__(self, other: Term | float) -> Term:
        return _chain(Sign.TIMES, self, other)

    def __rmul__(self, other: float) -> Term:
        return _chain(Sign.TIMES, other, self)

    def __truediv__(self, other: Term | float) -> Term:
        return operation(Sign.OVER, self, other)

    def __rtruediv__(self, other: float) -> Term:
        return operation(Sign.OVER, other, self)

    def __pow__(self, other: float) -> Term:
        return operation(Sign.POWER, self, other)


@dataclass(frozen=True, slots=True)
class Constant(Term):
    number: float

    @property
    def value(self) -> float:
        return self.number


PI = Constant(math.pi)


@dataclass(frozen=True, slots=True)
class Place:
    """Cells of the same table: `count` of them in a column, the last of which is `above` rows up."""

    column: str
    above: int = 0
    count: int = 1


@dataclass(frozen=True, slots=True)
class Quantity(Term):
    """`symbol` is written as in "q_0^tot", and `digits` as in `format`. With a `place`, it is the sum of its cells."""

    symbol: str
    number: float
    digits: str = ".10g"
    place: Place | None = None

    @property
    def value(self) -> float:
        return self.number


class Sign(Enum):
    PLUS = auto()
    MINUS = auto()
    TIMES = auto()
    OVER = auto()
    POWER = auto()
    ROOT = auto()
    MOST = auto()
    FROM = auto()  # of a, b, c, d: c where a >= b, else d


_ARITHMETIC: dict[Sign, Callable[..., float]] = {
    Sign.PLUS: lambda *values: sum(values),
    Sign.MINUS: lambda a, b: a - b,
    Sign.TIMES: lambda *values: math.prod(values),
    Sign.OVER: lambda a, b: a / b,
    Sign.POWER: math.pow,
    Sign.ROOT: math.sqrt,
    Sign.MOST: max,
    Sign.FROM: lambda a, b, c, d: c if a >= b else d,
}


@dataclass(frozen=True, slots=True)
class Operation(Term):
    sign: Sign
    terms: tuple[Term, ...]

    @property
    def value(self) -> float:
        return _ARITHMETIC[self.sign](*(term.value for term in self.terms))


def operation(sign: Sign, *terms: Term | float) -> Term:
    return Operation(sign, tuple(term if isinstance(term, Term) else Constant(term) for term in terms))


def _chain(sign: Sign, left: Term | float, right: Term | float) -> Term:
    before = left.terms if isinstance(left, Operation) and left.sign is sign else (left,)
    return operation(sign, *before, right)


def in_column(column: str, value: float, above: int = 0, count: int = 1) -> Quantity:
    return Quantity(column, value, place=Place(column, above, count))


def total(terms: list[Term]) -> Term:
    return terms[0] if len(terms) == 1 else operation(Sign.PLUS, *terms)
