"""What a rule is given, and where it puts its verdicts."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ifcplumb.calc.context import Context, PipeOutcome
from ifcplumb.calc.drainage.drains import SizedDrains
from ifcplumb.calc.results import Finding, Location, NotChecked, RuleResult, Severity, Verdict
from ifcplumb.calc.water.supplies import SizedWater
from ifcplumb.topology.geometry import Point
from ifcplumb.topology.kinds import System
from ifcplumb.topology.message import Message, say
from ifcplumb.topology.model import Element, Fixture, Pipe


@dataclass(frozen=True, slots=True)
class Case:
    context: Context
    water: SizedWater
    drains: SizedDrains
    pipes: dict[Pipe, PipeOutcome]
    reached: dict[Fixture, set[System]]
    riser_names: dict[Pipe, str]

    def place(self, element: Element) -> Message:
        """How a finding names an element: by its riser or its own name, and its storey."""
        name = (isinstance(element, Pipe) and self.riser_names.get(element)) or element.name or element.guid
        return say("place.storey", name=name, storey=element.storey.name) if element.storey else say("place", name=name)

    def pipes_of(self, *systems: System) -> list[Pipe]:
        network = self.context.network
        return [pipe for pipe in network.building.pipes if network.system_of(pipe) in systems]


class Verdicts:
    def __init__(self, rule: str, context: Context) -> None:
        self._rule, self._context = rule, context
        self._judged = 0
        self._unknown: dict[Message, list[str]] = defaultdict(list)
        self.findings: list[Finding] = []

    def passes(self, count: int = 1) -> None:
        self._judged += count

    def fails(
        self,
        message: Message,
        elements: Sequence[Element],
        measure: tuple[float, float, str] | None = None,
        severity: Severity = Severity.ERROR,
        point: Point | None = None,
        clause: str | None = None,
    ) -> None:
        """`measure` is the measured value, its limit and their unit."""
        first = elements[0] if elements else None
        location = Location(
            first.storey.name if first and first.storey else None,
            first.space.name if isinstance(first, Fixture) and first.space else None,
            point or (first.position if first else None),
        )
        guids = tuple(dict.fromkeys(element.guid for element in elements))
        self.report(message, guids, location, measure, severity, clause)

    def report(
        self,
        message: Message,
        guids: tuple[str, ...],
        location: Location,
        measure: tuple[float, float, str] | None,
        severity: Severity,
        clause: str | None = None,
    ) -> None:
        self._judged += 1
        measured, limit, unit = measure or (None, None, None)
        cited = self._context.edition.clause(clause or self._rule)
        self.findings.append(Finding(self._rule, severity, cited, message, guids, measured, limit, unit, location))

    def cannot_tell(self, reason: Message, *elements: Element) -> None:
        self._unknown[reason].extend(element.guid for element in elements)

    @property
    def not_checked(self) -> list[NotChecked]:
        return [NotChecked(self._rule, reason, tuple(dict.fromkeys(guids))) for reason, guids in self._unknown.items()]

    @property
    def result(self) -> RuleResult:
        if self.findings:
            verdict = Verdict.FAILED
        elif self._unknown:
            verdict = Verdict.NOT_CHECKED
        else:
            verdict = Verdict.PASSED if self._judged else Verdict.NOT_APPLICABLE
        return RuleResult(self._rule, verdict, self._judged)


Rule = Callable[[Case, Verdicts], None]
