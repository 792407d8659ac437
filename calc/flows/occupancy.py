"""Shares the fixtures out among the consumer groups."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase

from ifcplumb.calc.codes.edition import Edition, FixtureRow, Water
from ifcplumb.calc.design import ConsumerGroup, Design, HotWater
from ifcplumb.calc.flows.estimate import estimate_consumers
from ifcplumb.calc.flows.norms import group_of
from ifcplumb.calc.flows.pools import Occupancy, Pool
from ifcplumb.calc.notes import Notes
from ifcplumb.topology.errors import InputError, nearest
from ifcplumb.topology.kinds import FixtureKind, System
from ifcplumb.topology.model import Building, Fixture, Space, Storey
from ifcplumb.topology.network import Network

_WIDE_DRAIN_MM = 85


def occupy(
    network: Network,
    on_hot_pipes: set[Fixture],
    hot_water: HotWater,
    design: Design,
    edition: Edition,
    notes: Notes,
) -> Occupancy:
    def pool(given: Iterable[ConsumerGroup], fixtures: list[Fixture], is_estimated: bool = False) -> Pool:
        return Pool([group_of(one, is_estimated, hot_water, design, edition, notes) for one in given], fixtures)

    building = network.building
    _check_places(design, building)
    rows = _rows(network, edition, notes)
    users = [group for group in design.consumers if edition.consumers[group.kind].hour_total_l]
    claims: dict[tuple[int, ...], list[Fixture]] = defaultdict(list)
    for fixture in building.fixtures:
        claims[_claimants(fixture, users)].append(fixture)
    unclaimed = claims.pop((), [])
    pools = [pool([users[i] for i in numbers], fixtures) for numbers, fixtures in _merged(claims)]
    placed = {i for numbers in claims for i in numbers}
    idle = [group for i, group in enumerate(users) if i not in placed]
    pools += [pool([group], []) for group in (*idle, *(one for one in design.consumers if one not in users))]
    by_building = defaultdict(list)
    for fixture in unclaimed:
        by_building[_building_of(fixture.storey)].append(fixture)
    for name, fixtures in sorted(by_building.items()):
        if not any(rows[fixture].is_counted for fixture in fixtures):
            pools.append(Pool([], fixtures))
            continue
        storeys = {fixture.storey for fixture in fixtures}
        spaces = [
            space
            for space in building.spaces
            if _building_of(space.storey) == name and (not claims or _is_unclaimed(space, storeys, users))
        ]
        pools.append(pool([estimate_consumers(fixtures, spaces, edition, notes)], fixtures, is_estimated=True))
    for one in pools:
        for fixture in one.fixtures:
            if rows[fixture].is_counted:
                draws_hot = rows[fixture].hot_l_s is not None or fixture in on_hot_pipes
                one.counts.update((Water.TOTAL, Water.COLD, Water.HOT) if draws_hot else (Water.TOTAL, Water.COLD))
    return Occupancy(pools, rows, hot_water)


def needs(fixture: Fixture, row: FixtureRow) -> frozenset[System]:
    """The systems that must reach a fixture."""
    return fixture.kind.takes if row.hot_l_s else fixture.kind.takes - {System.HOT}


def _rows(network: Network, edition: Edition, notes: Notes) -> dict[Fixture, FixtureRow]:
    on_wide_drains = {
        section.tap.user
        for tree in network.drains
        for section in tree.sections
        if section.tap and section.runs and section.runs[-1].pipe.diameters.rough >= _WIDE_DRAIN_MM
    }
    rows = {}
    for fixture in network.building.fixtures:
        is_wide_drain = fixture.kind is FixtureKind.FLOOR_DRAIN and fixture in on_wide_drains
        row = edition.fixtures.get(fixture.variant or ("floor_drain_100" if is_wide_drain else fixture.kind.value))
        if row is None:
            row = edition.stand_ins[fixture.kind]
            notes.assume("elements", row.id, "assume.fixture-row", kind=fixture.kind, row=row.row)
        rows[fixture] = row
    return rows


def _building_of(storey: Storey | None) -> str:
    return storey.building if storey else ""


def _matches(patterns: Sequence[str], *names: str) -> bool:
    folded = [" ".join(name.casefold().split()) for name in names if name]
    wanted = [" ".join(pattern.casefold().split()) for pattern in patterns]
    return any(name == one or fnmatchcase(name, one.replace("[", "[[]")) for one in wanted for name in folded)


def _closeness(group: ConsumerGroup, storey: Storey | None, space: Space | None) -> int:
    """How narrowly a group names this place; -1 if it names others."""
    tests = (
        (group.buildings, [_building_of(storey)], 1),
        (group.storeys, [storey.name] if storey else [], 2),
        (group.spaces, [space.name, space.number, space.guid] if space else [], 4),
    )
    if any(patterns and not _matches(patterns, *names) for patterns, names, _ in tests):
        return -1
    return sum(weight for patterns, _, weight in tests if patterns)


def _claimants(fixture: Fixture, groups: Sequence[ConsumerGroup]) -> tuple[int, ...]:
    closeness = [_closeness(group, fixture.storey, fixture.space) if group.is_assigned else 0 for group in groups]
    best = max(closeness, default=-1)
    return tuple(i for i, own in enumerate(closeness) if own == best >= 0)


def _is_unclaimed(space: Space, storeys: set[Storey | None], groups: Sequence[ConsumerGroup]) -> bool:
    return space.storey in storeys and all(_closeness(group, space.storey, space) < 0 for group in groups)


def _merged(claims: dict[tuple[int, ...], list[Fixture]]) -> list[tuple[list[int], list[Fixture]]]:
    """Groups whose places overlap become one pool, so that no group is counted twice."""
    pools: list[tuple[list[int], list[Fixture]]] = []
    for numbers, fixtures in sorted(claims.items()):
        touching = [pool for pool in pools if not set(pool[0]).isdisjoint(numbers)]
        pools = [pool for pool in pools if pool not in touching]
        pools.append(
            (
                sorted({*numbers, *(i for pool in touching for i in pool[0])}),
                [*(fixture for pool in touching for fixture in pool[1]), *fixtures],
            )
        )
    return pools


def _check_places(design: Design, building: Building) -> None:
    known = {
        "storeys": [storey.name for storey in building.storeys],
        "spaces": [name for space in building.spaces for name in (space.name, space.number, space.guid) if name],
        "buildings": [storey.building for storey in building.storeys if storey.building],
    }
    for number, group in enumerate(design.consumers, 1):
        for key, patterns in (("storeys", group.storeys), ("spaces", group.spaces), ("buildings", group.buildings)):
            for pattern in patterns:
                if not _matches([pattern], *known[key]):
                    raise InputError(
                        "{file}: {place}: the model has none named '{name}'. {advice}",
                        file=design.origin,
                        place=f"consumers[{number}].{key}",
                        name=pattern,
                        advice=nearest(pattern, known[key]),
                    )
