"""Consumer groups with their fixtures."""

from collections import Counter
from dataclasses import dataclass, field

from ifcplumb.calc.codes.edition import FixtureRow, Water
from ifcplumb.calc.design import HotWater
from ifcplumb.calc.flows.norms import Draw, Group, combined
from ifcplumb.topology.model import Fixture


@dataclass(slots=True, eq=False)
class Pool:
    """Fixtures and the groups that use them. Groups with the same fixtures cannot be told apart, so they pool."""

    groups: list[Group]
    fixtures: list[Fixture] = field(default_factory=list)
    counts: Counter[Water] = field(default_factory=Counter)
    draws: dict[Water, Draw] = field(init=False)

    def __post_init__(self) -> None:
        self.draws = {water: combined(group.draws[water] for group in self.groups) for water in Water}

    def n(self, water: Water) -> float:
        """With no fixtures known, N = U (3.4, note 1)."""
        return self.counts[water] or sum(group.given.count for group in self.groups if group.draws[water].np)


@dataclass(frozen=True, slots=True)
class Occupancy:
    pools: list[Pool]
    rows: dict[Fixture, FixtureRow]
    hot_water: HotWater
