"""Applies the rules, and makes findings of their faults: one for each cause, with an id, as the project grades them."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from ifcplumb.calc.design import Waiver
from ifcplumb.calc.results import Finding, NotChecked, RuleResult, Severity, Verdict
from ifcplumb.calc.rules.judging import Case, Fault, Verdicts
from ifcplumb.calc.rules.registry import RULES
from ifcplumb.topology.message import say

_RANKS = {severity: number for number, severity in enumerate(Severity)}
_PROJECT_FILE = "project-file"


@dataclass(frozen=True, slots=True)
class Review:
    findings: tuple[Finding, ...]
    waived: tuple[Finding, ...]
    not_checked: tuple[NotChecked, ...]
    rules: tuple[RuleResult, ...]


def review(case: Case, rules: Iterable[str]) -> Review:
    design, judged = case.context.design, {rule: Verdicts(rule, case) for rule in rules}
    for rule, verdicts in judged.items():
        RULES[rule](case, verdicts)
    waivers = _Waivers(design.waivers)
    found = {rule: list(_findings(one.faults, waivers)) for rule, one in judged.items() if rule != _PROJECT_FILE}
    if _PROJECT_FILE in judged:
        _report_idle(waivers.unused, judged[_PROJECT_FILE])
        found[_PROJECT_FILE] = list(_findings(judged[_PROJECT_FILE].faults, waivers))
    findings = [
        replace(finding, severity=design.severities.get(rule, finding.severity))
        for rule in judged
        for finding in found[rule]
    ]
    findings = sorted(_in_rooms(findings, case), key=lambda finding: _RANKS[finding.severity])
    return Review(
        findings=tuple(one for one in findings if one.waiver is None),
        waived=tuple(one for one in findings if one.waiver is not None),
        not_checked=tuple(one for verdicts in judged.values() for one in verdicts.not_checked),
        rules=tuple(RuleResult(rule, _verdict(one, found[rule]), one.judged) for rule, one in judged.items()),
    )


class _Waivers:
    def __init__(self, waivers: Sequence[Waiver]) -> None:
        self._waivers = waivers
        self._used: set[Waiver] = set()

    def of_place(self, finding: Finding) -> str | None:
        return self._reason(
            one
            for one in self._waivers
            if one.rule == finding.rule and not (one.elements and one.elements.isdisjoint(finding.guids))
        )

    def of_id(self, finding_id: str) -> str | None:
        return self._reason(one for one in self._waivers if one.id == finding_id)

    def _reason(self, matching: Iterable[Waiver]) -> str | None:
        found = list(matching)
        self._used.update(found)
        return found[0].reason if found else None

    @property
    def unused(self) -> list[Waiver]:
        return [one for one in self._waivers if one not in self._used]


def _report_idle(waivers: Sequence[Waiver], verdicts: Verdicts) -> None:
    for waiver in waivers:
        name = waiver.id or " ".join((waiver.rule or "", *sorted(waiver.elements)))
        verdicts.fails(say("finding.idle-waiver", name=name), [], severity=Severity.INFO, subject=[name])


def _findings(faults: Sequence[Fault], waivers: _Waivers) -> Iterator[Finding]:
    groups: dict[tuple[Hashable, str | None], list[Fault]] = defaultdict(list)
    for number, fault in enumerate(faults):
        cause: Hashable = number if fault.cause is None else (fault.finding.message.key, fault.cause)
        groups[cause, waivers.of_place(fault.finding)].append(fault)
    seeds = {key: _seed(group) for key, group in groups.items()}
    shared, seen = Counter(seed for (_, waiver), seed in seeds.items() if not waiver), Counter[Hashable]()
    for (cause, waiver), group in groups.items():
        finding, seed = _merged(group), seeds[cause, waiver]
        if shared[seed] > (not waiver):
            seed = seed, min(finding.guids, default=""), _coarse_place(finding)
        seen[seed] += 1
        digest = hashlib.blake2b(ascii((seed, seen[seed])).encode(), digest_size=4).hexdigest()
        own_id = f"{finding.rule}-{digest}"
        yield replace(finding, id=own_id, waiver=waivers.of_id(own_id) or waiver)


def _seed(group: Sequence[Fault]) -> Hashable:
    """Of an error it holds every place, so that a waiver cannot cover one that appears later."""
    subjects = sorted({fault.subject for fault in group})
    is_error = any(fault.finding.severity is Severity.ERROR for fault in group)
    return group[0].finding.message.key, *(subjects if is_error else subjects[:1])


def _coarse_place(finding: Finding) -> tuple[int, ...]:
    return tuple(round(coordinate + 0.013) for coordinate in finding.location.point or ())


def _merged(group: Sequence[Fault]) -> Finding:
    def badness(fault: Fault) -> tuple[int, float]:
        one = fault.finding
        return -_RANKS[one.severity], round(abs((one.measured or 0.0) - (one.limit or 0.0)), 4)

    worst = max(group, key=badness).finding
    guids = dict.fromkeys((*worst.guids, *(guid for fault in group for guid in fault.finding.guids)))
    message = worst.message.followed_by(worst.remedy)
    if group[1:]:
        message = message.followed_by(say("finding.more-places", count=len(group) - 1))
    return replace(worst, message=message, guids=tuple(guids))


def _in_rooms(findings: list[Finding], case: Case) -> Iterator[Finding]:
    points = {one.location.point for one in findings if one.location.point and one.location.space is None}
    rooms = dict(zip(points, case.site.rooms.at(list(points)), strict=True)) if points else {}
    for finding in findings:
        room = rooms.get(finding.location.point) if finding.location.point and not finding.location.space else None
        yield replace(finding, location=replace(finding.location, space=room.name)) if room else finding


def _verdict(verdicts: Verdicts, findings: Sequence[Finding]) -> Verdict:
    if any(finding.waiver is None for finding in findings):
        return Verdict.FAILED
    if verdicts.not_checked:
        return Verdict.NOT_CHECKED
    if findings:
        return Verdict.WAIVED
    return Verdict.PASSED if verdicts.judged else Verdict.NOT_APPLICABLE
