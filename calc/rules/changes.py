"""What is new and what is fixed since earlier results."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence

from ifcplumb.calc.results import Changes, EarlierFinding, Finding, Results, Verdict

_SAME_PLACE_M = 0.05


def changes_since(baseline: Sequence[EarlierFinding], results: Results) -> Changes:
    """A finding is known by its id; else, as exporters split pipes and renew GlobalIds, by an element or its place."""
    current: dict[str, list[Finding]] = defaultdict(list)
    for finding in (*results.findings, *results.waived):
        current[finding.rule].append(finding)
    by_id = {finding.id: finding for findings in current.values() for finding in findings}
    known = {one.id for one in baseline if one.id in by_id}
    gone = [one for one in baseline if one.id not in by_id]
    for is_same in (_share_first_element, _share_place):
        gone = _unmatched(gone, current, known, is_same)
    unsure = [one for one in gone if _is_unchecked(one, results)]
    return Changes(
        new=tuple(finding.id for finding in results.findings if finding.id not in known),
        unchanged=tuple(finding.id for finding in results.findings if finding.id in known),
        fixed=tuple(one for one in gone if not _is_unchecked(one, results)),
        not_rechecked=tuple(unsure),
    )


def _unmatched(
    earlier: Sequence[EarlierFinding],
    current: dict[str, list[Finding]],
    known: set[str],
    is_same: Callable[[EarlierFinding, Finding], bool],
) -> list[EarlierFinding]:
    """Adds the ids of those that match to `known`."""
    left = []
    for one in earlier:
        match = next((now for now in current[one.rule] if now.id not in known and is_same(one, now)), None)
        if match:
            known.add(match.id)
        else:
            left.append(one)
    return left


def _share_first_element(earlier: EarlierFinding, finding: Finding) -> bool:
    """The later elements may be a wall or a room, which many findings share."""
    if not earlier.guids or not finding.guids:
        return False
    return earlier.guids[0] in finding.guids or finding.guids[0] in earlier.guids


def _share_place(earlier: EarlierFinding, finding: Finding) -> bool:
    before, now = earlier.point, finding.location.point
    return before is not None and now is not None and math.dist(before, now) <= _SAME_PLACE_M


def _is_unchecked(earlier: EarlierFinding, results: Results) -> bool:
    """A finding that is gone because its rule now lacks the data is not fixed."""
    if not results.has_plumbing:
        return any(one.rule == earlier.rule and one.verdict is Verdict.NOT_APPLICABLE for one in results.rules)
    return any(
        one.rule == earlier.rule and (not one.guids or not set(earlier.guids).isdisjoint(one.guids))
        for one in results.not_checked
    )
