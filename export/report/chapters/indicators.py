"""The table of main indicators, as it stands on the first sheet of a water and sewerage design."""

from collections.abc import Iterator

from ifcplumb.calc.design import HotWater
from ifcplumb.calc.results import Flows, SewageFlows
from ifcplumb.export.report.author import Author
from ifcplumb.export.report.chapters.rain import rain_indicator
from ifcplumb.export.report.parts import Block, Row
from ifcplumb.export.report.sources import inlets_of, mark_of, most_demanding
from ifcplumb.topology.kinds import System
from ifcplumb.topology.message import Message, say

_COLUMNS = "system-name inlet-head:.1f day:.2f hour-flow:.2f second-flow:.2f remark"


def indicators(author: Author) -> Iterator[Block]:
    results, demand = author.results, author.results.demand

    def row(key: str, flows: Flows | SewageFlows, system: System | None = None) -> Row:
        head, notes = _head(author, system, flows.second_l_s) if system else (None, [])
        if key == "cold" and any(norm.day_m3 and not norm.np for group in results.consumers for norm in group.norms):
            notes.append(say("indicator.daily-only"))
        if key == "sewage" and flows.day_m3 < demand.total.day_m3:
            notes.append(say("indicator.watering"))
        if system is System.HOT and author.lacks_hot_taps:
            notes.append(say("indicator.no-hot-taps"))
        remark = " ".join(map(author.words.message, notes))
        return author.row(None, say(f"indicator.{key}"), head, flows.day_m3, flows.hour_m3_h, flows.second_l_s, remark)

    if not results.consumers:
        yield author.table("indicators", _COLUMNS, rain_indicator(author))
        return
    is_central = results.hot_water is HotWater.CENTRAL
    rows = [row("cold", demand.cold if is_central else demand.total, System.COLD)]
    if is_central:
        rows += [row("hot", demand.hot, System.HOT), row("both", demand.total)]
    elif demand.hot.day_m3:
        rows.append(row("hot-within", demand.hot, System.HOT))
    rows.append(row("sewage", demand.sewage))
    if own := results.circulation.flow_l_s:
        remark = say("indicator.estimated") if results.circulation.estimated else ""
        rows.insert(2, author.row(None, say("indicator.circulation"), "", "", own * 3.6, own, remark))
    rows += [*rain_indicator(author), _fire(author)]
    yield author.table("indicators", _COLUMNS, rows)


def _fire(author: Author) -> Row:
    fire = author.results.fire
    if not fire.jets:
        unknown = None if fire.required else ""
        return author.row(None, say("indicator.fire"), unknown, "", "", unknown, fire.reason)
    remark = say("indicator.jets", jets=fire.jets, flow=fire.jet_l_s)
    for pump in [one for one in author.results.pumps if one.purpose == "fire" and one.head_m][:1]:
        remark = remark.followed_by(say("indicator.pump", flow=pump.flow_l_s * 3.6, head=pump.head_m))
    head = max(
        (one.required_head_m for one in fire.supplies if one.required_head_m and one.source_kind != "tank"),
        default=None,
    )
    return author.row(None, say("indicator.fire"), head, "", "", fire.flow_l_s, remark)


def _head(author: Author, system: System, flow_l_s: float) -> tuple[float | None, list[Message]]:
    """The greatest that any inlet of the system must give."""
    results = author.results
    own = inlets_of(results, system)
    worst = most_demanding(own)
    if worst is None or worst.required_head_m is None:
        is_from_tank = any(one.system is system and one.source_kind == "tank" for one in results.supplies)
        is_piped = any(pipe.system is system and pipe.required for pipe in results.pipes)
        return None, [
            say(
                "indicator.tank"
                if is_from_tank
                else "indicator.within"
                if is_piped and not own
                else "indicator.no-head"
            )
        ]
    notes = [worst.note] if worst.note else []
    if len(own) > 1:
        notes.append(say("indicator.several", count=len(own), mark=mark_of(results, worst)))
    elif abs(worst.flow_l_s - flow_l_s) >= 0.005:
        notes.append(say("indicator.other-flow", flow=worst.flow_l_s))
    if results.hot_water is not HotWater.CENTRAL and any(one.system is System.HOT for one in results.supplies):
        notes.append(say("indicator.at-heater" if system is System.HOT else "indicator.cold-taps"))
    drawn = max(one.modelled_head_m or 0.0 for one in own)
    if drawn and abs(drawn - worst.required_head_m) >= 0.05:
        notes.append(say("indicator.as-drawn", head=drawn))
    duties = {(one.flow_l_s, one.head_m) for one in results.pumps if one.system is system and one.head_m}
    if len(duties) == len(own) == 1:
        flow, head = duties.pop()
        notes.append(say("indicator.pump", flow=flow * 3.6, head=head))
    elif duties:
        notes.append(say("indicator.pumps"))
    return worst.required_head_m, notes
