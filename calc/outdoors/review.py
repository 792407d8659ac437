"""What is found of an outdoor network, and what is assumed or left unchecked."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ifcplumb.calc.design import Severity
from ifcplumb.calc.notes import Notes
from ifcplumb.calc.outdoors.results import OutdoorFinding
from ifcplumb.calc.results import NotChecked
from ifcplumb.topology.message import Message, say


@dataclass
class Review:
    """`clauses` has the clause of each rule."""

    clauses: dict[str, Message]
    notes: Notes = field(default_factory=Notes)
    not_checked: list[NotChecked] = field(default_factory=list)
    _findings: list[OutdoorFinding] = field(default_factory=list)

    def find(
        self,
        rule: str,
        severity: Severity,
        message: Message,
        places: Sequence[str] = (),
        figures: tuple[float, float, str] | None = None,
        guids: Sequence[str] = (),
    ) -> None:
        if places[1:]:
            message = message.followed_by(say("outdoor.others", count=len(places) - 1))
        measured, limit, unit = figures or (None, None, None)
        self._findings.append(
            OutdoorFinding(
                rule, severity, self.clauses[rule], message, tuple(places), tuple(guids), measured, limit, unit
            )
        )

    def skip(self, rule: str, reason: Message) -> None:
        self.not_checked.append(NotChecked(rule, reason))

    @property
    def findings(self) -> tuple[OutdoorFinding, ...]:
        return tuple(sorted(self._findings, key=lambda one: list(Severity).index(one.severity)))
