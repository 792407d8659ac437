"""Takes a system apart into mains, risers and branches, and tells which of them are alike."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from math import floor, inf

from ifcplumb.calc.results import Role
from ifcplumb.export.drawing.piping import Length, Piping
from ifcplumb.export.drawing.symbols import DEVICES
from ifcplumb.topology.geometry import Point, minus
from ifcplumb.topology.risers import Riser

_TRUNK = (Role.RISER, Role.MAIN, Role.OUTLET, Role.VENT)
_ONE_FLOOR_M = 1.45

_Neighbours = dict[Length, list[Length]]


def rough(metres: float) -> int:
    """In steps of 20 mm, whose bounds are off the round figures that models are drawn to."""
    return floor(metres * 50 + 0.4137)


@dataclass(slots=True, eq=False)
class Branch:
    """Pipes that hang from one place on a main, or from one floor of a riser."""

    lengths: list[Length]
    joints: list[tuple[Length, Length]]  # one of its pipes, and the pipe that it hangs from
    origin: Point
    look: int = 0  # the same for branches that differ only in where they are

    @property
    def host(self) -> Length:
        return self.joints[0][1]


@dataclass(slots=True, eq=False)
class Column:
    """A riser with its vent and its branches."""

    riser: Riser
    lengths: list[Length]
    branches: list[Branch] = field(default_factory=list)
    look: int | None = None  # None if other mains or risers hang from it, so that it cannot be drawn apart


@dataclass(slots=True, eq=False)
class Net:
    """Pipes that are joined to one another."""

    mains: list[Length] = field(default_factory=list)
    branches: list[Branch] = field(default_factory=list)  # of the mains
    columns: list[Column] = field(default_factory=list)
    look: int = 0


def groups(lengths: Iterable[Length], onward: Callable[[Length], Iterable[Length]]) -> Iterator[list[Length]]:
    seen: set[Length] = set()
    for first in lengths:
        if first not in seen:
            seen.add(first)
            group = [first]
            for length in group:
                for other in onward(length):
                    if other not in seen:
                        seen.add(other)
                        group.append(other)
            yield group


def nets_of(lengths: Sequence[Length], piping: Piping) -> list[Net]:
    """Of one system, in the order of their risers' numbers."""
    neighbours = {length: length.neighbours() for length in lengths}
    looks = _Looks(piping)
    nets = [_net(group, neighbours, looks) for group in groups(lengths, neighbours.__getitem__)]
    return sorted(nets, key=lambda net: _number(net.columns[0]) if net.columns else inf)


def _number(column: Column) -> int:
    return int(column.riser.name.rpartition("-")[2])


def _net(lengths: list[Length], neighbours: _Neighbours, looks: _Looks) -> Net:
    trunk, branches = _trunk_and_branches(lengths, neighbours)
    column_of = _columns(trunk, neighbours)
    net = Net([one for one in trunk if one not in column_of], [], sorted(set(column_of.values()), key=_number))
    for branch in branches:
        column_of.get(branch.host, net).branches.append(branch)
    for column in net.columns:
        column.branches = _by_floor(column.branches)
    for branch in (*net.branches, *(branch for column in net.columns for branch in column.branches)):
        branch.look = looks.number(looks.of_pipes(branch.lengths, branch.origin))
    for column in net.columns:
        joined = {
            one.pipe
            for one in column.lengths
            if any(other in trunk and column_of.get(other) is not column for other in neighbours[one])
        }
        if joined <= {column.riser.runs[0].pipe}:
            column.look = looks.of_column(column)
    net.look = looks.of_net(net) if net.columns else 0
    return net


def _trunk_and_branches(lengths: list[Length], neighbours: _Neighbours) -> tuple[dict[Length, None], list[Branch]]:
    trunk = {length: None for length in lengths if length.riser or length.result.role in _TRUNK}
    branches, loops = [], []
    twigs = [length for length in lengths if length not in trunk]
    for group in groups(twigs, lambda length: [one for one in neighbours[length] if one not in trunk]):
        joints = [(length, one) for length in group for one in neighbours[length] if one in trunk]
        first, host = max(joints, key=lambda pair: bool(pair[1].riser), default=(None, None))
        # What joins the trunk in two places is a loop, and no branch.
        if first and host and all(one is first or one in neighbours[first] for one, _ in joints):
            a, b = first.path[0], first.path[-1]
            origin = a if [rough(value) for value in minus(a, b)] < [0, 0, 0] else b
            branches.append(Branch(group, [(first, host)], origin))
        else:
            loops += group
    return trunk | dict.fromkeys(loops), branches


def _columns(trunk: Iterable[Length], neighbours: _Neighbours) -> dict[Length, Column]:
    columns: dict[Riser, Column] = {}
    column_of = {}
    for length in trunk:
        if length.riser:
            column_of[length] = columns.setdefault(length.riser, Column(length.riser, []))
            column_of[length].lengths.append(length)
    for column in columns.values():
        for length in column.lengths:
            for vent in neighbours[length]:
                if vent.result.role is Role.VENT and vent.is_sized and vent not in column_of:
                    column_of[vent] = column
                    column.lengths.append(vent)
    return column_of


def _by_floor(branches: Iterable[Branch]) -> list[Branch]:
    """Those that leave a riser near one another are read together, so they share a detail."""
    merged: list[Branch] = []
    for branch in sorted(branches, key=lambda one: [rough(value) for value in one.origin[::-1]]):
        if merged and branch.origin[2] - merged[-1].origin[2] < _ONE_FLOOR_M:
            merged[-1].lengths += branch.lengths
            merged[-1].joints += branch.joints
        else:
            merged.append(branch)
    return merged


class _Looks:
    def __init__(self, piping: Piping) -> None:
        self._piping = piping
        self._numbers: dict[Hashable, int] = {}

    def number(self, look: Hashable) -> int:
        return self._numbers.setdefault(look, len(self._numbers))

    def of_pipes(self, lengths: Iterable[Length], origin: Point, lowest_m: float = -inf) -> Hashable:
        x0, y0, z0 = origin
        looks, piping = [], self._piping
        for one in lengths:
            kinds = piping.fixture_kinds(one.pipe)
            for knot in one.knots:
                for device in knot.devices:
                    if device.kind in DEVICES:
                        kinds.append(f"{device.kind} {piping.meter_sizes.get((device.file, device.step_id))}")
                    if len(knot.lengths) == 1:
                        kinds += piping.fixture_kinds(device)
            points = frozenset([(rough(x - x0), rough(y - y0), rough(max(z, lowest_m) - z0)) for x, y, z in one.path])
            looks.append((points, one.size, one.slope, one.is_sized, one.result.proposed, *sorted(kinds)))
        return frozenset(looks)

    def of_column(self, column: Column) -> int:
        """Stacks on one sloping main start at different depths, and are alike all the same."""
        x, y, _ = self._piping.local(column.riser.foot)
        lowest = min((branch.origin[2] for branch in column.branches), default=-inf)
        return self.number((self.of_pipes(column.lengths, (x, y, 0.0), lowest), _placed(column.branches, x, y)))

    def of_net(self, net: Net) -> int:
        x, y, _ = self._piping.local(net.columns[0].riser.foot)
        lengths = [*net.mains, *(length for column in net.columns for length in column.lengths)]
        branches = [*net.branches, *(branch for column in net.columns for branch in column.branches)]
        return self.number((self.of_pipes(lengths, (x, y, 0.0)), _placed(branches, x, y)))


def _placed(branches: Iterable[Branch], x: float, y: float) -> Hashable:
    return frozenset(
        (one.look, rough(one.origin[0] - x), rough(one.origin[1] - y), rough(one.origin[2])) for one in branches
    )
