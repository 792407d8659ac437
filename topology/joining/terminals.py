"""Joins open ends to the fixtures, tanks, heaters and manholes that they stop at, where no port says so."""

import math
from collections.abc import Iterator

from ifcplumb.topology.joining.ends import SAME_POINT_M, End, JoinMethod
from ifcplumb.topology.joining.ledger import Ledger, separates
from ifcplumb.topology.joining.proximity import Candidate, by_gap
from ifcplumb.topology.joining.search import Bodies, touching_bodies
from ifcplumb.topology.kinds import PASSIVE, DeviceKind, FixtureKind, System
from ifcplumb.topology.model import Body, Device, Fixture, Pipe

# Traps and flexible hoses are seldom drawn, so a stub ends under or behind its fixture, or in the wall above it.
_STUB_PLAN_M = 0.12
_STUB_BELOW_M = 0.6
_STUB_ABOVE_M = {FixtureKind.SHOWER: 2.1, FixtureKind.BATH: 0.7, FixtureKind.WC: 0.5}
_SLAB_M = 0.3
_USUAL_STUB_ABOVE_M = 0.4
_FIXTURE_MEDIA = (System.COLD, System.HOT, System.WASTE)


def join_touching(ledger: Ledger, tolerance_m: float) -> None:
    _accept(ledger, by_gap(at_terminals(ledger, tolerance_m)))
    terminals = [body for body in ledger.terminals if isinstance(body, Device) or not _has_placed_ports(body)]
    loose = _open_fittings(ledger)
    for device, body in touching_bodies(loose, terminals, SAME_POINT_M):
        if len(ledger.partners[device]) == 1:
            place = device.position
            _accept(ledger, [Candidate(0.0, 0.0, End(device, place), End(body, place), JoinMethod.BODY)])


def join_stubs(ledger: Ledger) -> None:
    """A stub goes to the nearest fixture that still lacks what it carries."""
    fixtures = [
        fixture
        for fixture in ledger.terminals
        if isinstance(fixture, Fixture)
        and sum(port.position is not None for port in fixture.ports) < len(fixture.kind.takes)
        and fixture.kind is not FixtureKind.UNKNOWN
        and len(ledger.partners[fixture]) < len(fixture.kind.takes)
    ]
    ends = [end for end in ledger.open_ends() if not separates(end.element)]
    ends += [End(device, device.position) for device in _open_fittings(ledger)]
    candidates = []
    for end, fixture, box, gap in Bodies(fixtures).near(ends, max(_STUB_ABOVE_M.values())):
        assert isinstance(fixture, Fixture)
        assert end.position
        medium = ledger.medium(end)
        above = 0.0 if medium is System.WASTE else _STUB_ABOVE_M.get(fixture.kind, _USUAL_STUB_ABOVE_M)
        if above and fixture.kind is FixtureKind.BATH and _rises_from_below(end, box.top):
            above = _STUB_ABOVE_M[FixtureKind.SHOWER]
        is_level = box.bottom - _STUB_BELOW_M <= end.position[2] <= max(box.top, box.bottom + above) + _STUB_PLAN_M
        if medium is not System.WASTE and fixture.storey and fixture.storey.elevation_m <= box.bottom + _SLAB_M:
            is_level &= end.position[2] >= fixture.storey.elevation_m - _SLAB_M  # not a shower head on the floor below
        is_taken = medium is None or medium in fixture.kind.takes
        is_taken &= not any(port.position and (port.system in (None, medium) or not medium) for port in fixture.ports)
        if is_taken and is_level and box.plan_distance(end.position) <= _STUB_PLAN_M:
            offset = math.dist(end.position, box.centre)
            candidates.append(Candidate(gap, offset, end, End(fixture, end.position), JoinMethod.REACH))
    _accept(ledger, by_gap(candidates))
    # A branch may be drawn from fixture to fixture, each of its pipes ending in one.
    met = [
        joint.first
        for joint in ledger.joints
        if joint.first.outward and joint.second.outward and joint.method is JoinMethod.END
    ]
    lacking = [
        one for one in fixtures if len(ledger.partners[one]) < len(one.kind.takes) and not _has_placed_ports(one)
    ]
    for end, fixture, _, gap in Bodies(lacking).near(met, SAME_POINT_M):
        if is_wanted(ledger, end, fixture) and all(
            ledger.group(end) is not ledger.group(one) for one in ledger.partners[fixture]
        ):
            ledger.add(end, End(fixture, end.position), JoinMethod.BODY, gap)


def _rises_from_below(end: End, level_m: float) -> bool:
    """As the pipe to a bath's shower head does."""
    return isinstance(end.element, Pipe) and min(point[2] for point in end.element.path) <= level_m


def at_terminals(ledger: Ledger, reach_m: float) -> Iterator[Candidate]:
    ends = [end for end in ledger.open_ends() if not separates(end.element)]
    for end, body, box, gap in Bodies(ledger.terminals).near(ends, reach_m):
        assert end.position
        yield Candidate(gap, math.dist(end.position, box.centre), end, End(body, end.position), JoinMethod.BODY)


def is_wanted(ledger: Ledger, end: End, body: Body) -> bool:
    medium = ledger.medium(end)
    if ledger.is_barred(end.element, body) or ledger.are_joined(end.element, body):
        return False
    if isinstance(body, Device):
        return medium is None or (medium in (System.WASTE, System.RAIN)) == (body.kind is DeviceKind.MANHOLE)
    assert isinstance(body, Fixture)
    partners = ledger.partners[body]
    if medium is None:
        return len(partners) < (len(_FIXTURE_MEDIA) if body.kind is FixtureKind.UNKNOWN else len(body.kind.takes))
    if body.kind is FixtureKind.FLOOR_DRAIN and medium is not System.WASTE:
        return False
    return medium in _FIXTURE_MEDIA and all(ledger.medium(partner) is not medium for partner in partners)


def _accept(ledger: Ledger, candidates: list[Candidate]) -> None:
    for one in candidates:
        body = one.target.element
        assert isinstance(body, Body)
        if not one.end.is_joined and is_wanted(ledger, one.end, body):
            ledger.add(one.end, one.target, one.method, one.gap_m)


def _has_placed_ports(body: Body) -> bool:
    return any(port.position for port in body.ports)


def _open_fittings(ledger: Ledger) -> list[Device]:
    return [
        device
        for device in ledger.portless
        if len(ledger.partners[device]) == 1 and device.kind in (*PASSIVE, DeviceKind.TRAP) and device.boxes
    ]
