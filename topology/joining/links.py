"""Takes the model's port links, where they are sound."""

import math
from collections.abc import Iterator, Sequence
from itertools import chain, filterfalse

from ifcplumb.topology.geometry import Point, nearest_station
from ifcplumb.topology.joining.ends import End, JoinMethod, Joint, end_at, radius_m
from ifcplumb.topology.joining.ledger import Ledger, separates
from ifcplumb.topology.message import say
from ifcplumb.topology.model import Body, Defect, Element, Pipe, Port

_AT_END_M = 0.03
_FAR_LINK_M = 0.3


def take_links(ledger: Ledger, links: Sequence[tuple[Port, Port]], defects: list[Defect]) -> list[Joint]:
    """Joins what the links say. Those between elements that lie apart are returned, to be weighed last."""
    owner = {port: element for element in ledger.ends for port in element.ports}
    places: dict[Port, End] = {}
    doubtful = []
    # A fixture is large, so its place tells little: its link takes the end that the others leave.
    last = {port for element in ledger.terminals for port in element.ports}
    for one, other in chain(filter(last.isdisjoint, links), filterfalse(last.isdisjoint, links)):
        a, b = owner.get(one), owner.get(other)
        if a is None or b is None:
            continue
        if a is b:
            if isinstance(a, Pipe):
                defects.append(Defect("port-link", say("defect.self-link", name=a.name), (a.guid,), a.position))
            continue
        if ledger.is_barred(a, b) or (one in places and isinstance(a, Pipe) and ledger.are_joined(a, b)):
            continue
        first = places.get(one) or _place(ledger, a, one, other.position or b)
        second = places.get(other) or _place(ledger, b, other, first.position or a)
        places[one], places[other] = first, second
        if first.is_joined and first in ledger.partners.get(b, ()) and second in ledger.partners.get(a, ()):
            continue
        joint = Joint(first, second, JoinMethod.PORT, gap_between(first, second))
        if joint.gap_m > _AT_END_M:
            doubtful.append(joint)
        else:
            ledger.add_unless_mixed(joint)
    return doubtful


def take_far_links(ledger: Ledger, doubtful: Sequence[Joint], defects: list[Defect]) -> None:
    """A link across a gap may skip pieces that have no ports. It stands only if geometry found nothing better."""
    sound = [joint for joint in ledger.joints if joint.method is JoinMethod.PORT] if doubtful else []
    linked = {end for joint in sound for end in (joint.first, joint.second)}
    for joint in sorted(doubtful, key=lambda joint: joint.gap_m):
        first, second = joint.first, joint.second
        a, b = first.element, second.element
        if ledger.are_joined(a, b):
            continue
        is_connected = ledger.group(first) is ledger.group(second)
        is_taken = first.is_joined and second.is_joined
        is_taken |= any(end.is_joined and separates(end.element) for end in (first, second))
        is_far = joint.gap_m > _FAR_LINK_M
        is_needed = not (is_taken and (is_connected or is_far)) and not (is_connected and is_far)
        if is_needed and not ledger.add_unless_mixed(joint):
            continue
        if is_far and (is_needed or not is_connected or not linked.isdisjoint((first, second))):
            key = "defect.far-link-kept" if is_needed else "defect.far-link-dropped"
            message = say(key, first=a.name, second=b.name, gap=joint.gap_m)
            defects.append(Defect("port-link", message, (a.guid, b.guid), first.position))


def gap_between(first: End, second: End) -> float:
    if first.position and second.position:
        return math.dist(first.position, second.position)
    for end, other in ((first, second), (second, first)):
        if end.position and isinstance(other.element, Body) and other.element.boxes:
            return min(box.distance(end.position) for box in other.element.boxes)
    return 0.0


def _place(ledger: Ledger, element: Element, port: Port, towards: Point | Element) -> End:
    """Where on its element a port is. One that lies off its pipe takes the end nearest to what it is linked with."""
    ends = ledger.ends[element]
    if not isinstance(element, Pipe):
        return ends[element.ports.index(port)]
    if not element.path:
        end = ends[min(element.ports.index(port), 1)]
    elif port.position:
        first, last = math.dist(port.position, element.path[0]), math.dist(port.position, element.path[-1])
        end = ends[last < first]
        if first > _AT_END_M and last > _AT_END_M:
            distance, station = nearest_station(element.path, port.position)
            if distance <= radius_m(element) + _AT_END_M:
                end = end_at(ends, station)
    else:
        end = _towards(ends, towards)
    end.port = port
    return end


def _towards(ends: tuple[End, ...], target: Point | Element) -> End:
    pipe = ends[0].element
    assert isinstance(pipe, Pipe)
    points = list(_points_of(target))
    free = [end for end in ends if end.port is None]
    if not points or (len(free) == 1 and len(pipe.ports) == 2):
        return (free or ends)[0]
    gap, index = min(
        (math.dist(end, point), i) for i, end in enumerate((pipe.path[0], pipe.path[-1])) for point in points
    )
    distance, station = min(nearest_station(pipe.path, point) for point in points)
    if gap > _FAR_LINK_M and distance <= radius_m(pipe) + _AT_END_M:
        return end_at(ends, station)
    return ends[index]


def _points_of(target: Point | Element) -> Iterator[Point]:
    if isinstance(target, tuple):
        yield target
    elif isinstance(target, Pipe):
        yield from target.path[:1] + target.path[-1:]
    elif target.position:
        yield target.position
