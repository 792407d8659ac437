"""The type of pump station II, and its pumps (the town guide, section 9)."""

import math
from dataclasses import replace

from ifcplumb.calc.outdoors.pumping import PumpShelf
from ifcplumb.calc.outdoors.results import PumpSet
from ifcplumb.calc.outdoors.review import Review
from ifcplumb.calc.pumps.curves import Duty
from ifcplumb.calc.town.tables import rows
from ifcplumb.topology.message import say

HIGH_PRESSURE_M = 10.0
_MOST_WORKING = 6  # that the table of standby pumps is at hand for
_WIDEST_FIELD = 2.0


def station_pumps(
    usual: Duty, count: int, fire: Duty, category: int, shelf: PumpShelf, review: Review
) -> tuple[str, tuple[PumpSet, ...]]:
    """At low pressure a fire starts more pumps of the same kind; at high pressure its own pump takes the whole flow."""
    standby = 2 if category == 1 else 1
    if fire.head_m - usual.head_m >= HIGH_PRESSURE_M:
        kind, working = "high", count
        duties = [("supply", usual, count, standby), ("fire", fire, 1, 1)]
    else:
        each = usual.flow_l_s / count
        kind, working = "low", max(count, math.ceil(fire.flow_l_s / each - 1e-9))
        usual = replace(usual, head_m=max(usual.head_m, fire.head_m))
        duties = [("supply", usual, count, standby)]
        if more := working - count:
            duties.append(("fire", Duty(each * more, usual.head_m, usual.head_m), more, 0))
    if working > _MOST_WORKING:
        review.skip("pump-duty", say("town.many-pumps", count=working))
    sets = [shelf.pump_set(*one, review) for one in duties]
    if shelf.curves:
        same = kind == "low" and sets[1:]
        return kind, (sets[0], replace(sets[1], choice=None)) if same else tuple(sets)
    review.notes.assume("pumps.curves", None, "town.marks")
    return kind, tuple(replace(one, mark=_mark(3.6 * one.flow_l_s / one.duty, one.head_m)) for one in sets)


def _mark(flow_m3_h: float, head_m: float) -> str | None:
    """The smallest whose nominal point covers the duty, unless it is over twice too large in flow or in head."""
    points = [(float(row["flow_m3_h"]), float(row["head_m"]), row["mark"]) for row in rows("pump_marks")]
    able = [
        (flow * head, mark)
        for flow, head, mark in points
        if flow_m3_h <= flow <= _WIDEST_FIELD * flow_m3_h and head_m <= head <= _WIDEST_FIELD * head_m
    ]
    return min(able)[1] if able else None
