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
    """At low pressure a fire starts more pumps of the same kind; at high pressure its own pump takes the whole flow.

    So it does in a village, where it would take too many of the small daily pumps.
    """
    standby, each = 2 if category == 1 else 1, usual.flow_l_s / count
    kind = "high" if fire.head_m - usual.head_m >= HIGH_PRESSURE_M else "low"
    working = max(count, math.ceil(fire.flow_l_s / each - 1e-9))
    is_shared = kind == "low" and working <= max(count, _MOST_WORKING)
    if is_shared:
        usual = replace(usual, head_m=max(usual.head_m, fire.head_m))
    sets = [shelf.pump_set("supply", usual, count, standby, review)]
    if not is_shared:
        sets.append(shelf.pump_set("fire", fire, 1, 1, review))
    elif more := working - count:
        flow, power = each * more, sets[0].power_kw * more / count
        model = sets[0].choice.model if sets[0].choice else None
        sets.append(PumpSet("fire", flow, usual.head_m, usual.static_m, more, 0, power, None, model))
    if count > _MOST_WORKING:
        review.skip("pump-duty", say("town.many-pumps", count=count))
    if shelf.curves:
        return kind, tuple(sets)
    review.notes.assume("pumps.curves", None, "town.marks")
    sets = [replace(one, mark=_mark(3.6 * one.flow_l_s / one.duty, one.head_m)) for one in sets]
    for one in sets[: 1 if is_shared else 2]:
        if one.mark is None:
            values = {"flow": 3.6 * one.flow_l_s / one.duty, "head": one.head_m}
            review.skip("pump-duty", say("town.no-mark", purpose=say(f"purpose.{one.purpose}"), **values))
    return kind, tuple(sets)


def _mark(flow_m3_h: float, head_m: float) -> str | None:
    """The smallest whose nominal point covers the duty, unless it is over twice too large in flow or in head."""
    points = [(float(row["flow_m3_h"]), float(row["head_m"]), row["mark"]) for row in rows("pump_marks")]
    able = [
        (flow * head, mark)
        for flow, head, mark in points
        if flow_m3_h <= flow <= _WIDEST_FIELD * flow_m3_h and head_m <= head <= _WIDEST_FIELD * head_m
    ]
    return min(able)[1] if able else None
