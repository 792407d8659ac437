"""What is new and what is fixed since earlier results."""

import math
from collections import defaultdict
from collections.abc import Sequence

from ifcplumb.calc.results import Changes, EarlierFinding, Finding, Results, Verdict
from ifcplumb.calc.rules.registry import GROUPS

_SAME_PLACE_M = 0.05


def changes_since(baseline: Sequence[EarlierFinding], results: Results) -> Changes:
    """A finding is known by its id; else, as exporters split pipes and renew GlobalIds, by an element or its place."""
    current: dict[str, list[Finding]] = defaultdict(list)
    for finding in (*results.findings, *results.waived):
        current[finding.rule].append(finding)
    ids = {finding.id for findings in current.values() for finding in findings}
    before = {one.id: one for one in baseline if one.id in ids}
    gone = [one for one in baseline if one.id not in ids]
    for is_same in (_share_first_element, _share_place):
        unmatched = []
        for one in gone:
            if match := next((now for now in current[one.rule] if now.id not in before and is_same(one, now)), None):
                before[match.id] = one
            else:
                unmatched.append(one)
        gone = unmatched
    present = {*(pipe.guid for pipe in results.pipes), *(fixture.guid for fixture in results.fixtures)}
    kept = {one.id: _is_as_before(before[one.id], one) for one in results.findings if one.id in before}
    return Changes(
        new=tuple(finding.id for finding in results.findings if finding.id not in before),
        changed=tuple(key for key, is_same in kept.items() if not is_same),
        unchanged=tuple(key for key, is_same in kept.items() if is_same),
        fixed=tuple(one for one in gone if _is_rechecked(one, results, present)),
        not_rechecked=tuple(one for one in gone if not _is_rechecked(one, results, present)),
    )


def _share_first_element(earlier: EarlierFinding, finding: Finding) -> bool:
    """The later elements may be a wall or a room, which many findings share."""
    if not earlier.guids or not finding.guids:
        return False
    return earlier.guids[0] in finding.guids or finding.guids[0] in earlier.guids


def _share_place(earlier: EarlierFinding, finding: Finding) -> bool:
    before, now = earlier.point, finding.location.point
    return before is not None and now is not None and math.dist(before, now) <= _SAME_PLACE_M


def _is_as_before(earlier: EarlierFinding, finding: Finding) -> bool:
    """One finding may stand for many places, and a new place must not hide in it."""
    is_renewed = len(earlier.guids) == len(finding.guids) and _share_place(earlier, finding)
    is_renewed &= set(earlier.guids).isdisjoint(finding.guids[:1])
    is_equal = math.isclose(earlier.measured or 0.0, finding.measured or 0.0, rel_tol=1e-3, abs_tol=1e-5)
    return (
        is_equal and earlier.severity is finding.severity and (is_renewed or set(earlier.guids) == set(finding.guids))
    )


def _is_rechecked(earlier: EarlierFinding, results: Results, present: set[str]) -> bool:
    """A finding that is gone with its data, its whole system or its special ground is not fixed."""
    verdict = next((one.verdict for one in results.rules if one.rule == earlier.rule), None)
    if verdict in (None, Verdict.NOT_APPLICABLE):
        return verdict is not None and earlier.rule not in GROUPS["ground"] and not present.isdisjoint(earlier.guids)
    return not any(
        one.rule == earlier.rule and (not one.guids or not set(earlier.guids).isdisjoint(one.guids))
        for one in results.not_checked
    )
