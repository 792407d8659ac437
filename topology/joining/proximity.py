"""Joins pipes, fittings and devices by geometry: the surest joints first, so that they win over the looser ones."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ifcplumb.topology.geometry import direction, dot, minus, moved
from ifcplumb.topology.joining.ends import SAME_POINT_M, End, JoinMethod, Joint, end_at, radius_m
from ifcplumb.topology.joining.ledger import Ledger, separates
from ifcplumb.topology.joining.search import Bodies, SideHit, Sides, ends_near_ends, touching_bodies
from ifcplumb.topology.kinds import PASSIVE, DeviceKind, System
from ifcplumb.topology.model import Body, Device, Element, Fixture

_PARALLEL = 0.95
_FIXTURE_PORT_M = 0.05
_UNLIKE_DIAMETERS = 1.8
_MANIFOLD_RADIUS_M = 0.15
_MOST_OPENINGS = {DeviceKind.FITTING: 4, DeviceKind.CLEANOUT: 3, DeviceKind.TRAP: 3, DeviceKind.CAP: 1}


@dataclass(frozen=True, slots=True)
class Candidate:
    gap_m: float
    offset_m: float  # settles ties between equal gaps
    end: End
    target: End
    method: JoinMethod


def by_gap(candidates: Iterable[Candidate]) -> list[Candidate]:
    return sorted(candidates, key=lambda one: (round(one.gap_m, 4), round(one.offset_m, 4)))


class Proximity:
    def __init__(self, ledger: Ledger, tolerance_m: float) -> None:
        self._ledger = ledger
        self._tolerance_m = tolerance_m
        self._portless = ledger.portless
        portless = set(self._portless)
        self._portless_bodies = Bodies(self._portless)
        self._ported_bodies = Bodies([device for device in ledger.inline if device not in portless])
        self._sides = Sides(ledger.pipes)

    def join(self) -> None:
        ledger = self._ledger
        exact = list(self._at_ends(ledger.open_ends(), SAME_POINT_M))
        self._accept(one for one in exact if not (one.end.outward and one.target.outward))
        # Two pipes that meet inside a meter are joined through it.
        self._accept(self._at_bodies(ledger.open_ends(), self._portless_bodies, SAME_POINT_M))
        met = self._accept(one for one in exact if one.end.outward and one.target.outward)
        # Two branches that meet on a riser's axis have found each other; they must find the riser too.
        butted = [one.end for one in met]
        self._accept(self.candidates(self._tolerance_m))
        self._join_butted(butted)
        self._join_abutting_devices()
        self._note_mixed()

    def _note_mixed(self) -> None:
        """An end that is left open exactly on another medium's end, axis or loose fitting was drawn as a joint."""
        ledger = self._ledger
        ends = [end for end in ledger.open_ends() if not separates(end.element)]
        on_axes = [hit for hit in self._sides.near(ends, 0.0) if hit.distance_m <= SAME_POINT_M]
        lacking = [one for one in self._portless if one.kind in PASSIVE and len(ledger.partners[one]) == 1]
        at_fittings = self._at_bodies(ends, Bodies(lacking), SAME_POINT_M)
        for one in (*self._at_ends(ends, SAME_POINT_M), *map(self._at_side, on_axes), *at_fittings):
            if ledger.media_differ(one.end, one.target):
                ledger.mixed.append(Joint(one.end, one.target, one.method, one.gap_m))

    def candidates(self, reach_m: float) -> Iterator[Candidate]:
        ends = self._ledger.open_ends()
        yield from self._at_ends(ends, reach_m)
        ends = [end for end in ends if not separates(end.element)]
        yield from self._at_bodies(ends, self._portless_bodies, reach_m)
        # A pipe drawn into a fitting, past its port, ranks after anything that meets a port.
        for one in self._at_bodies(ends, self._ported_bodies, SAME_POINT_M):
            yield Candidate(self._tolerance_m, one.offset_m, one.end, one.target, one.method)
        for hit in self._sides.near(ends, reach_m):
            if _points_at_side(hit):
                yield self._at_side(hit)

    def is_possible(self, candidate: Candidate) -> bool:
        ledger, end, target = self._ledger, candidate.end, candidate.target
        a, b = end.element, target.element
        if ledger.media_differ(end, target) or ledger.are_joined(a, b) or ledger.is_barred(a, b):
            return False
        if not (_port_suits(ledger, end, target) and _port_suits(ledger, target, end)):
            return False
        if candidate.gap_m <= SAME_POINT_M:
            return True
        return ledger.group(end) is not ledger.group(target)  # only an exact joint may close a loop

    def _accept(self, candidates: Iterable[Candidate]) -> list[Candidate]:
        accepted = []
        met_here: set[End] = set()  # three pipes may end at one point
        for one in by_gap(candidates):
            end, target = one.end, one.target
            if one.method is JoinMethod.END:
                taken = [place for place in (end, target) if place.is_joined]
                is_free = not taken or (len(taken) == 1 and taken[0] in met_here and one.gap_m <= SAME_POINT_M)
            else:
                is_free = not end.is_joined
            if is_free and self.is_possible(one) and not self._may_be_another_medium(one):
                self._ledger.add(end, target, one.method, one.gap_m)
                accepted.append(one)
                if end.outward and target.outward:
                    met_here.update((end, target))
        return accepted

    def _may_be_another_medium(self, one: Candidate) -> bool:
        """With no systems given, a thin pipe that ends near the mouth of a wide one may be water beside a drain."""
        is_unknown = None in (self._ledger.medium(one.end), self._ledger.medium(one.target))
        is_loose = one.method is JoinMethod.END and one.gap_m > SAME_POINT_M
        return is_unknown and is_loose and _are_unlike(one.end.element, one.target.element)

    def _at_ends(self, ends: list[End], reach_m: float) -> Iterator[Candidate]:
        fixture_reach_m = reach_m if reach_m <= SAME_POINT_M else max(reach_m, _FIXTURE_PORT_M)
        for first, second, gap in ends_near_ends(ends, fixture_reach_m):
            at_terminal = separates(first.element) + separates(second.element)
            if at_terminal < 2 and (at_terminal or gap <= reach_m) and _face_each_other(first, second):
                yield Candidate(gap, 0.0, first, second, JoinMethod.END)

    def _at_bodies(self, ends: list[End], devices: Bodies, reach_m: float) -> Iterator[Candidate]:
        ends = [end for end in ends if not separates(end.element)]
        for end, device, box, gap in devices.near(ends, reach_m):
            assert end.position
            is_aimed = (
                gap <= SAME_POINT_M
                or end.outward is None
                or box.distance(moved(end.position, end.outward, gap * 1.5)) <= gap / 2
            )
            if is_aimed:
                target = End(device, end.position)
                yield Candidate(gap, math.dist(end.position, box.centre), end, target, JoinMethod.BODY)

    def _at_side(self, hit: SideHit) -> Candidate:
        gap = max(hit.distance_m - radius_m(hit.pipe), 0.0)
        target = end_at(self._ledger.ends[hit.pipe], hit.station)
        return Candidate(gap, hit.distance_m, hit.end, target, JoinMethod.SIDE)

    def _join_butted(self, ends: list[End]) -> None:
        ledger = self._ledger
        for one in by_gap(self._at_side(hit) for hit in self._sides.near(ends, 0.0) if _points_at_side(hit)):
            if ledger.group(one.end) is not ledger.group(one.target) and self.is_possible(one):
                ledger.add(one.end, one.target, one.method, one.gap_m)

    def _join_abutting_devices(self) -> None:
        """Fittings with no ports that touch each other, or that sit on a pipe which was not cut for them."""
        ledger = self._ledger

        def has_room(device: Body) -> bool:
            assert isinstance(device, Device)
            is_manifold = device.kind is DeviceKind.FITTING and device.boxes[0].radius > _MANIFOLD_RADIUS_M
            return is_manifold or len(ledger.partners[device]) < _MOST_OPENINGS.get(device.kind, 2)

        def is_loose(device: Body) -> bool:
            return has_room(device) and len(ledger.partners[device]) < 2

        def try_to_join(first: End, second: End, method: JoinMethod) -> None:
            is_new = ledger.group(first) is not ledger.group(second)
            if is_new and self.is_possible(Candidate(0.0, 0.0, first, second, method)):
                ledger.add(first, second, method, 0.0)

        wanting = [device for device in self._portless if device.boxes and has_room(device)]
        for reach_m, wants in ((SAME_POINT_M, has_room), (self._tolerance_m, is_loose)):
            wanting = list(filter(wants, wanting))
            for a, b in touching_bodies(wanting, wanting, reach_m):
                if wants(a) and wants(b):
                    try_to_join(End(a, a.position), End(b, b.position), JoinMethod.BODY)
        # A tee has one pipe of its own, and a cross two.
        loose = [
            device
            for device in self._portless
            if device.boxes and has_room(device) and len(ledger.partners[device]) < 3
        ]
        reach_m = min(max((device.boxes[0].radius for device in loose), default=0.0), 0.3)
        centres = [End(device, device.position) for device in loose]
        for hit in sorted(self._sides.near(centres, reach_m), key=lambda hit: round(hit.distance_m, 4)):
            device = hit.end.element
            assert isinstance(device, Device)
            is_touching = device.boxes[0].distance(hit.foot) <= (radius_m(hit.pipe) if is_loose(device) else 0.0)
            if not hit.end.is_joined and is_touching:
                try_to_join(hit.end, end_at(ledger.ends[hit.pipe], hit.station), JoinMethod.SIDE)


def _face_each_other(first: End, second: End) -> bool:
    """False for the ends of two pipes that run side by side."""
    if not (first.outward and second.outward and first.position and second.position):
        return True
    alignment = dot(first.outward, second.outward)
    if alignment > _PARALLEL:
        return False
    offset = minus(second.position, first.position)
    width = max(radius_m(first.element), radius_m(second.element), 0.005)
    if alignment < -_PARALLEL:
        return math.dist(second.position, moved(first.position, first.outward, dot(offset, first.outward))) <= width
    # At a corner the two axes must meet: pipes that cross, one over the other, do not.
    (ax, ay, az), (bx, by, bz) = first.outward, second.outward
    across = direction((0.0, 0.0, 0.0), (ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx))
    return abs(dot(offset, across)) <= width + SAME_POINT_M


def _points_at_side(hit: SideHit) -> bool:
    end, radius = hit.end, max(radius_m(hit.pipe), 0.005)
    assert end.position
    if end.outward is None:
        return hit.distance_m <= radius + SAME_POINT_M
    alignment = dot(end.outward, hit.along)
    if abs(alignment) > _PARALLEL:
        # One pipe pushed into the socket of another, and not a second pipe drawn over the first.
        to_mouth = hit.station if alignment > 0 else (hit.pipe.length_m or 0.0) - hit.station
        return hit.distance_m <= radius / 2 and SAME_POINT_M < to_mouth <= 0.15
    if hit.distance_m <= radius:
        return True
    across = direction((0.0, 0.0, 0.0), moved(end.outward, hit.along, -alignment))
    ahead = dot(minus(hit.foot, end.position), across)
    return ahead > 0 and math.dist(moved(end.position, across, ahead), hit.foot) <= radius


def _port_suits(ledger: Ledger, port_end: End, other: End) -> bool:
    """A fixture's drain takes no water pipe, and its tap no drain. Crossed hot and cold are still joined."""
    if not separates(port_end.element):
        return True
    medium = ledger.medium(other)
    if medium is None:
        return True
    if isinstance(port_end.element, Fixture) and not medium.is_plumbing:
        return False
    declared = port_end.port.system if port_end.port else None
    return declared is None or (declared.medium is System.WASTE) == (medium is System.WASTE)


def _are_unlike(first: Element, second: Element) -> bool:
    small, large = sorted((radius_m(first), radius_m(second)))
    return small > 0 and large > _UNLIKE_DIAMETERS * small
