"""Gathers what is wrong into one finding for each main and cause."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ifcplumb.calc.design import Severity
from ifcplumb.calc.heat.route.limits import Obstacle, Way
from ifcplumb.calc.heat.route.route import Route
from ifcplumb.calc.heat.site import clause
from ifcplumb.calc.outdoors.review import Review
from ifcplumb.topology.message import Message, say
from ifcplumb.topology.model import Part, Pipe
from ifcplumb.topology.surroundings.index import Floats, Indices

SLACK_M = 0.0005
_MOST_FINDINGS = 20  # of one cause; the other mains share the last


@dataclass(frozen=True, slots=True)
class Fault:
    leg: int
    excess: float  # the greatest is the one that is worded
    figures: tuple[float, float, str] | None = None
    other: Part | Pipe | None = None

    def worded(self, key: str, **values: object) -> Message:
        measured, limit, _ = self.figures or (None, None, None)
        return say(key, measured=measured, limit=limit, name=self.other and self.other.name, **values)


@dataclass(frozen=True, slots=True)
class Measured:
    """Clear distances from pieces of the route to things of one kind."""

    way: Way
    obstacle: Obstacle
    piece: Indices
    clear_m: Floats
    limits: Floats  # the least, the usual and the most of each
    owner: Indices | None = None
    owners: Sequence[Part | Pipe] = ()


def worst_of_each(keys: Indices, excess: Floats) -> list[int]:
    order = np.argsort(-excess.round(6), kind="stable")
    return [int(one) for one in order[np.unique(keys[order], return_index=True)[1]]]


class Faults:
    def __init__(self, route: Route, review: Review) -> None:
        self._route, self._review = route, review

    def skip(self, rule: str, reason: Message) -> None:
        self._review.skip(rule, reason)

    def report(self, rule: str, severity: Severity, faults: Sequence[Fault], word: Callable[[Fault], Message]) -> None:
        route, by_main = self._route, defaultdict[str, list[Fault]](list)
        for fault in sorted(faults, key=lambda one: (-round(one.excess, 6), one.leg)):
            by_main[route.laid[fault.leg].main].append(fault)
        mains = list(by_main)
        for places in filter(None, (*([one] for one in mains[: _MOST_FINDINGS - 1]), mains[_MOST_FINDINGS - 1 :])):
            own = [fault for main in places for fault in by_main[main]]
            guids = [route.legs.pipes[one.leg].guid for one in own] + [one.other.guid for one in own if one.other]
            message = say("route.at", main=places[0], what=word(own[0]))
            self._review.find(rule, severity, message, places, own[0].figures, list(dict.fromkeys(guids)))

    def too_near(self, rule: str, key: str, found: Measured, doubt: Message | None = None) -> None:
        """With `doubt`, the measure itself is rough, and no finding is an error."""
        route, clear = self._route, found.clear_m
        least, usual, most = found.limits.T
        limit = np.where(clear < usual - SLACK_M, usual, most)
        owner = np.zeros_like(found.piece) if found.owner is None else found.owner
        leg, is_error = route.leg[found.piece], (least > 0) & (clear < least - SLACK_M)
        is_warning = (clear < most - SLACK_M) & ~is_error
        pair = route.main[found.piece] * (len(found.owners) + 1) + owner
        is_warning &= ~np.isin(pair, pair[is_error]) | (doubt is not None)
        levels = (
            {Severity.WARNING: is_error | is_warning}
            if doubt
            else {Severity.ERROR: is_error, Severity.WARNING: is_warning}
        )
        for severity, is_short in levels.items():
            short = np.flatnonzero(is_short)
            worst = short[worst_of_each((leg * (len(found.owners) + 1) + owner)[short], (limit - clear)[short])]
            faults = [
                Fault(
                    int(leg[k]),
                    float(limit[k] - clear[k]),
                    (round(float(clear[k]), 3), round(float(limit[k]), 3), "m"),
                    found.owners[owner[k]] if found.owners else None,
                )
                for k in worst.tolist()
            ]
            self.report(rule, severity, faults, partial(self._worded, key, found, severity is Severity.ERROR, doubt))

    def _worded(self, key: str, found: Measured, is_sure: bool, doubt: Message | None, fault: Fault) -> Message:
        limit = self._route.limit(found.way, found.obstacle, self._route.laid[fault.leg])
        assert limit
        assert fault.figures
        message = fault.worded(key, obstacle=found.obstacle)
        is_deepened = fault.figures[1] not in (limit.usual_m, limit.most_m)
        more = [
            say("route.by", clause=clause(limit.clause)) if limit.clause != "app 6" else None,
            say("route.deepened") if is_deepened else None,
            say(f"route.depends.{limit.depends}") if limit.depends and not (is_sure or is_deepened) else None,
            doubt,
        ]
        return Message(message.key, message.values, tuple(filter(None, more)))
