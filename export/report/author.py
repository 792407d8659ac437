"""What every chapter is written with: the results, the code's edition, and the reader's language."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from ifcplumb.calc.design import Design
from ifcplumb.calc.results import Results, SectionResult
from ifcplumb.export.drawing.sheet import Drawing
from ifcplumb.export.report.parts import Formula, Heading, Paragraph
from ifcplumb.export.report.tabulator import Tabulator
from ifcplumb.export.report.terms import Quantity, Term
from ifcplumb.export.wording import Wording
from ifcplumb.topology.kinds import System
from ifcplumb.topology.message import Designation, Message, say

_MOST_GUIDS = 3


class Author(Tabulator):
    def __init__(
        self, results: Results, design: Design, words: Wording, models: Sequence[str], drawings: Sequence[Drawing]
    ) -> None:
        super().__init__(words)
        self.results, self.design = results, design
        self.models, self.drawings = tuple(models), drawings
        self.edition = design.edition

    @property
    def design_velocity_m_s(self) -> float:
        return min(self.design.velocity_m_s, self.results.most_velocity_m_s)

    @cached_property
    def sections(self) -> dict[str, SectionResult]:
        return {section.id: section for section in self.results.sections}

    @cached_property
    def without_rain(self) -> "Author":
        """For the chapter on the foul sewer, whose outlets all have a section and fixtures."""
        outlets = tuple(one for one in self.results.outlets if one.system is not System.RAIN)
        return Author(replace(self.results, outlets=outlets), self.design, self.words, self.models, self.drawings)

    @cached_property
    def lacks_hot_taps(self) -> bool:
        fixtures = self.results.fixtures
        return bool(fixtures) and not any(self.edition.fixtures[one.row].hot_l_s for one in fixtures)

    def heading(self, key: str, /, **values: object) -> Heading:
        return Heading(self.text(f"heading.{key}", **values))

    def paragraph(self, key: str, /, **values: object) -> Paragraph:
        return Paragraph(self.text(key, **values))

    def formula(
        self,
        key: str,
        result: Quantity,
        unit: str = "",
        expression: Term | None = None,
        limit: Quantity | None = None,
        /,
        **values: object,
    ) -> Formula:
        """The catalogue holds its caption, and the edition its clause."""
        caption, clause = self.text(f"formula.{key}", **values), self.words.message(self.edition.formulas[key])
        return Formula(caption, clause, result, self.words.unit(unit), expression, limit)

    def guids(self, guids: Sequence[str]) -> str:
        more = len(guids) - _MOST_GUIDS
        return " ".join(guids[:_MOST_GUIDS]) + (" " + self.words("more", count=more) if more > 0 else "")


def marked(name: str, is_proposed: bool) -> Message | str:
    return say("marked-proposed", name=name) if is_proposed else name


def origin(guid: str | None) -> Message:
    return say("modelled" if guid else "proposed")


def size(label: str | None) -> Designation | None:
    return Designation(label) if label else None
