"""The rules of a town's network."""

from collections.abc import Sequence

from ifcplumb.calc.design import Severity
from ifcplumb.calc.outdoors.review import Review
from ifcplumb.calc.town.design import TownDesign
from ifcplumb.calc.town.hydraulics import FIRE_FREE_HEAD_M
from ifcplumb.calc.town.results import Case, Outage, TownPipe
from ifcplumb.calc.town.sizing import Sized
from ifcplumb.topology.message import Message, say
from ifcplumb.topology.outdoors.rings import dead_ends

MOST_HEAD_M = 60.0
_WIDEST_DEAD_END = 100
_PLASTIC_DN100 = 110
_HAIR_M = 0.005


def clauses() -> dict[str, Message]:
    by_guide = {"hourly-pattern": 2, "fire-flow": 3, "pipe-size": 4, "free-head": 7.1}
    by_guide |= {"tower-design": 7, "pump-duty": 9}
    by_code = {"most-head": ("sp31", "5.13"), "dead-end": ("sp31", "11.5"), "outage": ("sp31", "11.6")}
    by_code |= {"fire-head": ("sp8", "6.3")}
    found = {rule: say("clause.town-guide", number=str(number)) for rule, number in by_guide.items()}
    for rule, (code, number) in by_code.items():
        found[rule] = say("clause.one-source", clause=say("clause", code=say(f"code.{code}"), number=number))
    return found | {"model": say("clause.model")}


def judge_heads(case: Case, review: Review) -> None:
    short = sorted(
        (one.free_head_m - one.needed_m, one.id, one.free_head_m, one.needed_m)
        for one in case.nodes
        if one.needed_m is not None and one.free_head_m < one.needed_m - _HAIR_M
    )
    if short:
        lack, node, free, needed = short[0]
        message = say(f"town.short-{case.name}", node=node, head=free, needed=needed, lack=-lack)
        rule = "fire-head" if case.name == "fire" else "free-head"
        review.find(rule, Severity.ERROR, message, [one[1] for one in short], (free, needed, "m"))


def judge_buildings(design: TownDesign, peak: Case, review: Review) -> None:
    """One that needs more than its neighbours may get a booster, so it does not dictate."""
    for one in design.consumers:
        free = peak.nodes[design.network.number[one.node]].free_head_m
        if one.head_m is not None and free < one.head_m - _HAIR_M:
            message = say("town.short-building", name=one.name, node=one.node, head=free, needed=one.head_m)
            review.find("free-head", Severity.WARNING, message, [one.node], (free, one.head_m, "m"))


def judge_conduits(count: int, size: Sized, review: Review) -> None:
    if count == 1:
        review.find("outage", Severity.WARNING, say("town.one-conduit"))
    if size.is_narrow or size.is_beyond_table:
        values = {"size": size.label(size.size), "flow": size.flow_l_s, "most": size.label(size.economic.size)}
        key = "town.narrow-conduit" if size.is_narrow else "town.conduit-over-table"
        review.find("pipe-size", Severity.WARNING, say(key, **values))


def judge_most_head(free_heads_m: dict[str, float], when: str, severity: Severity, review: Review) -> None:
    over = [node for node, head in free_heads_m.items() if head > MOST_HEAD_M + _HAIR_M]
    if over := sorted(over, key=lambda node: -free_heads_m[node]):
        head = free_heads_m[over[0]]
        message = say(f"town.over-{when}", node=over[0], head=head, limit=MOST_HEAD_M)
        review.find("most-head", severity, message, over, (head, MOST_HEAD_M, "m"))


def judge_outages(outages: Sequence[Outage], review: Review) -> None:
    if low := sorted((one for one in outages if one.free_head_m < FIRE_FREE_HEAD_M), key=lambda one: one.free_head_m):
        message = say("town.outage", pipe=low[0].pipe, node=low[0].node, head=low[0].free_head_m)
        figures = low[0].free_head_m, FIRE_FREE_HEAD_M, "m"
        review.find("outage", Severity.ERROR, message, [one.pipe for one in low], figures)


def judge_pipes(design: TownDesign, pipes: Sequence[TownPipe], sizes: Sequence[Sized], review: Review) -> None:
    def find(rule: str, numbers: list[int], key: str) -> None:
        if own := sorted((pipes[number] for number in numbers), key=lambda one: -one.sizing_l_s):
            values = {
                "pipe": own[0].id,
                "size": own[0].size,
                "flow": own[0].sizing_l_s,
                "economic": own[0].economic_size,
            }
            guids = [guid for one in own for guid in one.guids]
            review.find(rule, Severity.WARNING, say(key, **values), [one.id for one in own], None, guids)

    widest = [_PLASTIC_DN100 if one.material.is_by_outer else _WIDEST_DEAD_END for one in design.pipes]
    find("dead-end", [main for main in dead_ends(design.network) if pipes[main].dn > widest[main]], "town.dead-end")
    find("pipe-size", [n for n, one in enumerate(sizes) if one.is_narrow], "town.under-economic")
    find("pipe-size", [n for n, one in enumerate(sizes) if one.is_beyond_table], "town.over-table")
    drawn = [main.drawn.nominal or main.drawn.rough if main.drawn else 0.0 for main in design.network.mains]
    narrow = [
        n for n, one in enumerate(sizes) if not one.given.bore_mm and 0 < drawn[n] < 0.93 * min(one.size, one.bore_mm)
    ]
    find("pipe-size", narrow, "town.drawn-narrow")
