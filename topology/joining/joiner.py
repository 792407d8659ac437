"""The order in which joints are sought."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, product

from ifcplumb.topology.errors import InputError
from ifcplumb.topology.geometry import nearest_station
from ifcplumb.topology.hints import Hints
from ifcplumb.topology.joining.ends import End, JoinMethod, Joint, end_at
from ifcplumb.topology.joining.ledger import Ledger, separates
from ifcplumb.topology.joining.links import gap_between, take_far_links, take_links
from ifcplumb.topology.joining.media import infer_media, spread_systems
from ifcplumb.topology.joining.proximity import Proximity, by_gap
from ifcplumb.topology.joining.terminals import at_terminals, is_wanted, join_stubs, join_touching
from ifcplumb.topology.kinds import System
from ifcplumb.topology.lookup import Lookup
from ifcplumb.topology.message import Message, say
from ifcplumb.topology.model import Body, Defect, Element, Pipe, Port

NEAR_MISS_M = 0.3


@dataclass(frozen=True, slots=True)
class Joining:
    ends: dict[Element, tuple[End, ...]]
    joints: list[Joint]
    partners: dict[Element, list[End]]  # the ends that each element is joined to
    mixed: list[Joint]  # drawn or linked as joints, and refused because the media differ
    near_misses: list[Joint]
    systems: dict[Element, System]
    inferred: dict[Element, Message]  # why a pipe with no system anywhere near it got the one it has
    defects: list[Defect]

    def why_system(self, pipe: Pipe) -> Message:
        is_taken_over = pipe.system is None and pipe in self.systems
        return self.inferred.get(pipe) or (say("evidence.neighbour") if is_taken_over else pipe.evidence)


def join(elements: Sequence[Element], links: Sequence[tuple[Port, Port]], hints: Hints, lookup: Lookup) -> Joining:
    ledger = Ledger(elements)
    defects: list[Defect] = []
    for first, second in hints.separate:
        ledger.bar(lookup.find(first, "joining.separate"), lookup.find(second, "joining.separate"))
    far_links = take_links(ledger, links, defects)
    for first, second in hints.join:
        _join_named(ledger, lookup.find(first, "joining.join"), lookup.find(second, "joining.join"), hints.origin)
    proximity = Proximity(ledger, hints.tolerance_m)
    proximity.join()
    join_touching(ledger, hints.tolerance_m)
    take_far_links(ledger, far_links, defects)
    inferred = infer_media(ledger)
    join_stubs(ledger)
    inferred |= infer_media(ledger)
    return Joining(
        ends=ledger.ends,
        joints=ledger.joints,
        partners=ledger.partners,
        mixed=list({frozenset((one.first.element, one.second.element)): one for one in ledger.mixed}.values()),
        near_misses=_near_misses(ledger, proximity, max(NEAR_MISS_M, 2 * hints.tolerance_m)),
        systems=spread_systems(ledger, inferred),
        inferred={element: why for element, (_, why) in inferred.items()},
        defects=defects,
    )


def _join_named(ledger: Ledger, first: Element, second: Element, origin: str) -> None:
    if first is second or ledger.are_joined(first, second):
        return
    pairs = list(product(_offered(ledger, first), _offered(ledger, second)))
    for host, branch in ((first, second), (second, first)):
        if isinstance(host, Pipe) and host.path:
            for end in _offered(ledger, branch):
                if end.position:
                    pairs.append((end, end_at(ledger.ends[host], nearest_station(host.path, end.position)[1])))
    one, other = min(pairs, key=lambda pair: (pair[0].is_joined and pair[1].is_joined, round(gap_between(*pair), 3)))
    if ledger.media_differ(one, other):
        raise InputError(
            "{file}: joining.join: '{first}' and '{second}' carry different media "
            "({first_medium} and {second_medium}); correct one under [systems] first.",
            file=origin,
            first=first.guid,
            second=second.guid,
            first_medium=ledger.medium(one),
            second_medium=ledger.medium(other),
        )
    ledger.add(one, other, JoinMethod.PROJECT, gap_between(one, other))


def _offered(ledger: Ledger, element: Element) -> list[End]:
    ends = ledger.ends[element]
    if isinstance(element, Pipe):
        return list(ends)
    return [end for end in ends if not end.is_joined and end.position] or [End(element, element.position)]


def _near_misses(ledger: Ledger, proximity: Proximity, reach_m: float) -> list[Joint]:
    """For each end left open, the nearest thing that it would have joined but for the gap."""
    misses = []
    seen: set[End | frozenset[Element]] = set()
    for one in by_gap(chain(proximity.candidates(reach_m), at_terminals(ledger, reach_m))):
        end, target = (one.target, one.end) if separates(one.end.element) else (one.end, one.target)
        pair = frozenset((end.element, target.element))
        if not seen.isdisjoint((end, target, pair)) or ledger.group(end) is ledger.group(target):
            continue
        is_unwanted = separates(target.element) and not _wants(ledger, end, target.element)
        if not is_unwanted and proximity.is_possible(one):
            seen.update((end, target, pair))
            misses.append(Joint(end, target, one.method, one.gap_m))
    return misses


def _wants(ledger: Ledger, end: End, element: Element) -> bool:
    assert isinstance(element, Body)
    return is_wanted(ledger, end, element)
