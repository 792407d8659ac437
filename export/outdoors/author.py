"""What the reports of the outdoor networks are written with, and the chapters that they share."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Protocol

from ifcplumb.calc.design import Severity
from ifcplumb.calc.outdoors.results import OutdoorFinding, PumpSet
from ifcplumb.calc.results import Assumption, NotChecked
from ifcplumb.export.drawing.pump_chart import duty_chart
from ifcplumb.export.report.parts import Block, Chapter, Figure, Formula, Heading, KeyFigure, Paragraph, Report, Table
from ifcplumb.export.report.tabulator import Tabulator
from ifcplumb.export.report.terms import Quantity, Term
from ifcplumb.export.wording import Wording
from ifcplumb.topology.message import Message, say

_MOST_PLACES = 12


class Reviewed(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def summary(self) -> Message: ...
    @property
    def assumptions(self) -> tuple[Assumption, ...]: ...
    @property
    def findings(self) -> tuple[OutdoorFinding, ...]: ...
    @property
    def not_checked(self) -> tuple[NotChecked, ...]: ...


def verdict(results: Reviewed) -> tuple[str, Message]:
    errors, warnings = (
        sum(one.severity is own for one in results.findings) for own in (Severity.ERROR, Severity.WARNING)
    )
    tone = "error" if errors else "warning" if warnings or results.not_checked else "fine"
    return tone, say("verdict", errors=errors, warnings=warnings, unchecked=len(results.not_checked))


class OutdoorAuthor(Tabulator):
    """Its own texts have keys that start with `family`."""

    def __init__(self, family: str, words: Wording) -> None:
        super().__init__(words)
        self._family = family

    def own(self, key: str, /, **values: object) -> str:
        return self.text(f"{self._family}.{key}", **values)

    def paragraph(self, key: str, /, **values: object) -> Paragraph:
        return Paragraph(self.own(key, **values))

    def heading(self, key: str, /, **values: object) -> Heading:
        return Heading(self.own(key, **values))

    def formula(
        self, key: str, clause: Message, result: Quantity, unit: str, expression: Term | None, /, **values: object
    ) -> Formula:
        caption = self.own(f"formula.{key}", **values)
        return Formula(caption, self.words.message(clause), result, self.words.unit(unit), expression)

    def key_figure(self, key: str, value: float, digits: str, unit: str, remark: str = "") -> KeyFigure:
        return KeyFigure(self.own(f"figure.{key}"), value, digits, self.words.unit(unit), remark)

    def report(
        self, results: Reviewed, figures: Iterable[KeyFigure], chapters: Mapping[str, Callable[[], Iterable[Block]]]
    ) -> Report:
        parts = {
            "findings": (self.text("chapter.findings"), self._findings(results)),
            "assumptions": (self.text("chapter.assumptions"), self._assumptions(results)),
            **{key: (self.own(f"chapter.{key}"), write()) for key, write in chapters.items()},
        }
        written = (
            Chapter(key, title, [one for one in blocks if not isinstance(one, Table) or one.rows])
            for key, (title, blocks) in parts.items()
        )
        tone, said = verdict(results)
        return Report(
            *(self.own("title", name=results.name), self.own("basis"), tone, self.words.message(said)),
            *(self.words.message(results.summary), tuple(figures), tuple(one for one in written if one.blocks)),
            has_figure_sheet=True,
        )

    def _findings(self, results: Reviewed) -> Iterator[Block]:
        rows = (
            self.row(None, one.severity, one.message, _some(one.places), one.clause, one.rule, _some(one.guids))
            for one in results.findings
        )
        yield self.table("outdoor-findings", "severity finding place clause rule:id elements:id", rows)
        alike: dict[str, list[str]] = {}
        for one in results.not_checked:
            alike.setdefault(self.words.message(one.reason), []).append(one.rule)
        yield self.table(
            "not-checked", "rule:id reason", (self.row(None, ", ".join(o), why) for why, o in alike.items())
        )

    def _assumptions(self, results: Reviewed) -> Iterator[Block]:
        rows = (self.row(None, one.reason, one.key, one.value) for one in results.assumptions)
        yield self.table("assumptions", "assumption key:code value", rows)

    def pumps(self, sets: Sequence[PumpSet]) -> Iterator[Block]:
        rows = (
            self.row(
                None,
                *(say(f"purpose.{one.purpose}"), one.flow_l_s, 3.6 * one.flow_l_s / one.duty, one.head_m),
                *(one.duty, one.standby, one.power_kw, one.choice.model if one.choice else one.mark),
            )
            for one in sets
        )
        columns = "purpose flow:.1f each-pump:.1f pump-head:.1f duty-pumps:d standby-pumps:d power:.1f model"
        yield self.table("station-pumps", columns, rows)
        for one in sets:
            if one.choice:
                title = self.text("outdoor.pump-chart", purpose=say(f"purpose.{one.purpose}"), model=one.choice.model)
                yield Figure(duty_chart(title, one.choice, one.flow_l_s, one.head_m, one.static_head_m, self.words))


def _some(names: Sequence[str]) -> str:
    return ", ".join(names[:_MOST_PLACES]) + ", …" * (len(names) > _MOST_PLACES)
