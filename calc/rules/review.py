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

_GRAVITY = {severity: number for number, severity in enumerate(Severity)}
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
    findings = sorted(_in_rooms(findings, case), key=lambda finding: _GRAVITY[finding.severity])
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
    groups: dict[Hashable, list[Fault]] = defaultdict(list)
    for number, fault in enumerate(faults):
        cause = number if fault.cause is None else (fault.finding.message.key, fault.cause)
        groups[cause, waivers.of_place(fault.finding)].append(fault)
    seeds = [_seed(group) for group in groups.values()]
    shared, seen = Counter(seeds), Counter[Hashable]()
    for (key, group), seed in zip(groups.items(), seeds, strict=True):
        finding = _merged(group)
        if shared[seed] > 1:
            seed = seed, sorted(finding.guids)[0] if finding.guids else "", _coarse_place(finding)
        seen[seed] += 1
        digest = hashlib.blake2b(ascii((seed, seen[seed])).encode(), digest_size=4).hexdigest()
        own_id = f"{finding.rule}-{digest}"
        assert isinstance(key, tuple)
        yield replace(finding, id=own_id, waiver=waivers.of_id(own_id) or key[1])


def _seed(group: Sequence[Fault]) -> Hashable:
    """Neither the measured value nor the language, nor the order of the file's entities, changes an id."""
    return group[0].finding.message.key, min(fault.subject for fault in group)


def _coarse_place(finding: Finding) -> tuple[int, ...]:
    return tuple(round(coordinate + 0.013) for coordinate in finding.location.point or ())


def _merged(group: Sequence[Fault]) -> Finding:
    def badness(fault: Fault) -> tuple[int, float]:
        one = fault.finding
        return -_GRAVITY[one.severity], round(abs((one.measured or 0.0) - (one.limit or 0.0)), 4)

    worst = max(group, key=badness).finding
    guids = dict.fromkeys((*worst.guids, *(guid for fault in group for guid in fault.finding.guids)))
    message = (
        worst.message.followed_by(say("finding.more-places", count=len(group) - 1)) if group[1:] else worst.message
    )
    return replace(worst, message=message.followed_by(worst.remedy), guids=tuple(guids))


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
