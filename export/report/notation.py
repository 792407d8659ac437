"""Writes a formula out: as MathML, as a Word equation (OMML), or as a line of text."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from html import escape

from ifcplumb.export.report.parts import Formula
from ifcplumb.export.report.terms import PI, Constant, Operation, Quantity, Sign, Term
from ifcplumb.export.wording import Wording

_SYMBOL = re.compile(r"([^_^]+)(?:_([^^]+))?(?:\^(.+))?")
_BETWEEN = {Sign.PLUS: "+", Sign.MINUS: "−", Sign.TIMES: "·"}
_SUMS = (Sign.PLUS, Sign.MINUS)


@dataclass(frozen=True, slots=True)
class Notation:
    """Templates for `str.format`. A flat notation has no fraction bar to hold terms together, and needs brackets."""

    name: str
    number: str
    sign: str
    words: str
    fraction: str
    below: str
    above: str
    both: str
    root: str
    brackets: str
    is_flat: bool = False


MATHML = Notation(
    name="<mi>{0}</mi>",
    number="<mn>{0}</mn>",
    sign="<mo>{0}</mo>",
    words="<mtext>{0}</mtext>",
    fraction="<mfrac><mrow>{0}</mrow><mrow>{1}</mrow></mfrac>",
    below="<msub><mrow>{0}</mrow><mrow>{1}</mrow></msub>",
    above="<msup><mrow>{0}</mrow><mrow>{1}</mrow></msup>",
    both="<msubsup><mrow>{0}</mrow><mrow>{1}</mrow><mrow>{2}</mrow></msubsup>",
    root="<msqrt>{0}</msqrt>",
    brackets="<mrow><mo>(</mo>{0}<mo>)</mo></mrow>",
)
_FONT = '<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>'
_RUN = f"<m:r>{_FONT}<m:t>{{0}}</m:t></m:r>"
# Word sets a space after a decimal comma, unless the number is marked as plain text.
_PLAIN_RUN = f'<m:r><m:rPr><m:nor/></m:rPr>{_FONT}<m:t xml:space="preserve">{{0}}</m:t></m:r>'
OMML = Notation(
    name=_RUN,
    number=_PLAIN_RUN,
    sign=_RUN,
    words=_PLAIN_RUN,
    fraction="<m:f><m:num>{0}</m:num><m:den>{1}</m:den></m:f>",
    below="<m:sSub><m:e>{0}</m:e><m:sub>{1}</m:sub></m:sSub>",
    above="<m:sSup><m:e>{0}</m:e><m:sup>{1}</m:sup></m:sSup>",
    both="<m:sSubSup><m:e>{0}</m:e><m:sub>{1}</m:sub><m:sup>{2}</m:sup></m:sSubSup>",
    root='<m:rad><m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/><m:e>{0}</m:e></m:rad>',
    brackets="<m:d><m:e>{0}</m:e></m:d>",
)
LINE = Notation("{0}", "{0}", " {0} ", "{0}", "{0} / {1}", "{0}_{1}", "{0}^{1}", "{0}_{1}^{2}", "√({0})", "({0})", True)


class Writer:
    """`figure` words a quantity's number; the page puts slots there, which its script fills."""

    def __init__(self, notation: Notation, words: Wording, figure: Callable[[Quantity], str] | None = None) -> None:
        self._notation, self._words = notation, words
        self._figure = figure or (lambda quantity: words.format_field(quantity.value, quantity.digits))

    def links(self, formula: Formula) -> list[str]:
        """The chain of equalities, cut before each sign, where a line may break."""
        notation, expression, limit = self._notation, formula.expression, formula.limit
        sides = [self._symbol(formula.result.symbol)] if formula.result.symbol else []
        if expression is not None:
            sides += [self._term(expression, False), self._term(expression, True)][
                : 1 + isinstance(expression, Operation)
            ]
        unit = formula.unit if notation.is_flat else escape(formula.unit)
        unit = unit and notation.words.format("\xa0" + unit)
        sides.append(self._number(formula.result) + unit)
        links = [sides[0], *(self._sign("=") + side for side in sides[1:])]
        if limit is not None:
            gap = formula.result.value - limit.value
            relation = self._sign("<" if gap < 0 else ">" if gap > 0 else "=")
            links.append(relation + self._symbol(limit.symbol) + self._sign("=") + self._number(limit) + unit)
        return links

    def _sign(self, sign: str) -> str:
        return self._notation.sign.format(sign if self._notation.is_flat else escape(sign))

    def _number(self, quantity: Quantity) -> str:
        return self._notation.number.format(self._figure(quantity))

    def _symbol(self, symbol: str) -> str:
        notation, match = self._notation, _SYMBOL.fullmatch(symbol)
        assert match
        base, below, above = match.groups()
        scripts = [notation.words.format(script) for script in (below, above) if script]
        template = notation.both if below and above else notation.below if below else notation.above if above else "{0}"
        return template.format(notation.name.format(base), *scripts)

    def _term(self, term: Term, in_numbers: bool) -> str:
        notation = self._notation
        if isinstance(term, Quantity):
            return self._number(term) if in_numbers else self._symbol(term.symbol)
        if isinstance(term, Constant):
            return (
                notation.name.format("π")
                if term == PI
                else notation.number.format(self._words.format_field(term.value))
            )
        assert isinstance(term, Operation)
        if term.sign is Sign.FROM:
            return self._term(_chosen(term), in_numbers)
        parts = [
            notation.brackets.format(written) if self._needs_brackets(term, place, in_numbers) else written
            for place, written in enumerate(self._term(one, in_numbers) for one in term.terms)
        ]
        if term.sign in _BETWEEN:
            return self._sign(_BETWEEN[term.sign]).join(parts)
        if term.sign is Sign.MOST:
            return notation.words.format("max") + notation.brackets.format(notation.words.format(";\xa0").join(parts))
        template = {Sign.OVER: notation.fraction, Sign.POWER: notation.above, Sign.ROOT: notation.root}[term.sign]
        return template.format(*parts)

    def _needs_brackets(self, outer: Operation, place: int, in_numbers: bool) -> bool:
        inner = _chosen(outer.terms[place])
        if not isinstance(inner, Operation):
            return in_numbers and inner.value < 0 and (place > 0 or outer.sign is Sign.POWER)
        if outer.sign is Sign.OVER:
            return self._notation.is_flat and inner.sign in (_SUMS if place == 0 else (*_BETWEEN, Sign.OVER))
        if outer.sign is Sign.TIMES or (outer.sign is Sign.MINUS and place > 0):
            return inner.sign in _SUMS
        return outer.sign is Sign.POWER


def _chosen(term: Term) -> Term:
    if isinstance(term, Operation) and term.sign is Sign.FROM:
        value, threshold, from_there, below = term.terms
        return from_there if value.value >= threshold.value else below
    return term
