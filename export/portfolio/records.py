"""An audit, as `portfolio.json` holds it. Its text is in the language of the run."""

from collections import Counter
from dataclasses import dataclass
from enum import StrEnum
from typing import TYPE_CHECKING

from ifcplumb.calc.results import Results, Severity, Verdict

if TYPE_CHECKING:
    from ifcplumb.export.wording import Wording

PORTFOLIO_VERSION = 1


class Standing(StrEnum):
    OK = "ok"
    FINDINGS = "findings"
    FAILED = "failed"


@dataclass(frozen=True, slots=True)
class AuditedFinding:
    id: str
    rule: str
    severity: Severity
    message: str


@dataclass(frozen=True, slots=True)
class Coverage:
    """How much could be checked. `rules` counts those that apply, and `rules_checked` those judged in full."""

    fixtures: int = 0
    pipes: int = 0
    pipes_sized: int = 0
    rules: int = 0
    rules_checked: int = 0
    assumptions: int = 0


@dataclass(frozen=True, slots=True)
class Outcome:
    """Of one building. A `reason` means that it failed; `is_lasting`, that the same files would give the same again."""

    reason: str | None = None
    summary: str = ""
    findings: tuple[AuditedFinding, ...] = ()
    coverage: Coverage = Coverage()
    is_lasting: bool = False
    code: str | None = None


@dataclass(frozen=True, slots=True)
class Change:
    """Since the last audit. The ids of `new` and `gone` findings are known only if neither audit failed."""

    status: Standing | None  # null for a building that is new
    errors: int = 0
    warnings: int = 0
    new: tuple[str, ...] = ()
    gone: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class AuditedBuilding:
    """`report` is a path from the audit's folder. `change` is null where there is none."""

    name: str
    files: tuple[str, ...]
    status: Standing
    errors: int
    warnings: int
    reason: str | None
    cached: bool
    summary: str = ""
    code: str | None = None
    project: str | None = None
    report: str | None = None
    coverage: Coverage = Coverage()
    change: Change | None = None
    findings: tuple[AuditedFinding, ...] = ()


@dataclass(frozen=True, slots=True)
class Portfolio:
    """`removed` names the last audit's buildings that are gone; `skipped` lists our own outputs that were found."""

    format_version: int
    buildings: tuple[AuditedBuilding, ...]
    has_earlier: bool = False
    removed: tuple[str, ...] = ()
    skipped: tuple[str, ...] = ()

    def count(self, status: Standing | str) -> int:
        return sum(building.status == status for building in self.buildings)


def outcome_of(results: Results, words: "Wording") -> Outcome:
    verdicts = Counter(rule.verdict for rule in results.rules if results.has_plumbing)
    applying = verdicts.total() - verdicts[Verdict.NOT_APPLICABLE]
    in_part = {one.rule for one in results.not_checked}
    judged = (Verdict.PASSED, Verdict.FAILED, Verdict.WAIVED)
    return Outcome(
        summary=words.message(results.summary),
        findings=tuple(AuditedFinding(f.id, f.rule, f.severity, words.message(f.message)) for f in results.findings),
        coverage=Coverage(
            fixtures=len(results.fixtures),
            pipes=len(results.pipes),
            pipes_sized=sum(pipe.required is not None for pipe in results.pipes),
            rules=applying,
            rules_checked=sum(one.verdict in judged and one.rule not in in_part for one in results.rules if applying),
            assumptions=len(results.assumptions),
        ),
        is_lasting=True,
        code=results.code,
    )
