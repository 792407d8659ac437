"""The design flow of each calculation section (3.2 to 3.5)."""

from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace

from ifcplumb.calc.codes.edition import Edition, FixtureRow, Water
from ifcplumb.calc.codes.methods import DrainFlow
from ifcplumb.calc.design import Design, HotWater
from ifcplumb.calc.flows.alpha import alpha
from ifcplumb.calc.flows.demand import hour_flow_m3_h, second_flow_l_s, surge_l_s
from ifcplumb.calc.flows.lying import ks_table, lying_flow_l_s
from ifcplumb.calc.flows.pools import Occupancy, Pool
from ifcplumb.calc.notes import Notes
from ifcplumb.topology.errors import InputError
from ifcplumb.topology.hints import Boundary
from ifcplumb.topology.kinds import FixtureKind, System
from ifcplumb.topology.model import Device, Fixture
from ifcplumb.topology.tree import RootKind, Section, Tap, Tree


@dataclass(frozen=True, slots=True)
class SectionFlow:
    water: Water
    fixtures: int
    np: float
    alpha: float
    q0_l_s: float
    surge_l_s: float
    flow_l_s: float
    hour_m3_h: float
    mean_hour_m3_h: float
    least_dn: float  # the largest of its fixtures' least sizes
    added_l_s: float = 0.0
    k_cir: float = 0.0
    ks: float | None = None  # of a lying drain, whose `surge_l_s` it multiplies
    lying_m: float | None = None
    filled_l_s: float = 0.0  # the discharge of its largest bath


@dataclass(frozen=True, slots=True, eq=False)
class _Class:
    """Fixtures that count alike. Those beyond a boundary have no row: they are a mix like the model's own."""

    pool: Pool | None
    row: FixtureRow | None
    boundary: Boundary | None = None


def _counted(counts: Counter[Hashable]) -> int:
    return sum(n for own, n in counts.items() if isinstance(own, _Class) and (own.row is None or own.row.is_counted))


class SectionFlows:
    def __init__(self, occupancy: Occupancy, design: Design, edition: Edition) -> None:
        self._occupancy, self._design, self._edition = occupancy, design, edition
        self._classes: dict[Fixture | Boundary, _Class] = {}
        for pool in occupancy.pools:
            by_row = {row: _Class(pool, row) for row in edition.fixtures.values()}
            self._classes |= {fixture: by_row[occupancy.rows[fixture]] for fixture in pool.fixtures}
        self._usual_rows = {row for row in occupancy.rows.values() if row.is_counted} or {edition.fixtures["wc"]}
        self._known: dict[Hashable, SectionFlow] = {}

    def of(self, tree: Tree) -> dict[Section, SectionFlow]:
        served = tree.served(self._classify)
        whole = served[tree.sections[0]]
        everything = -1 if System.HOT in whole.systems else _counted(whole.counts)
        flows: dict[Section, SectionFlow] = {}
        fed: dict[Section | None, float] = {}
        for section in reversed(tree.sections):
            counts, is_drain = served[section].counts, tree.system is System.WASTE
            water = self._water(tree, section, served[section].systems, _counted(counts) == everything)
            key = frozenset(counts.items()), water, is_drain
            if key not in self._known:
                self._known[key] = self._flow(counts, water, is_drain)
            flow = self._known[key]
            if fed.get(section, 0.0) > flow.flow_l_s:
                flow = replace(flow, flow_l_s=fed[section])
            flows[section] = flow
            fed[section.parent] = max(fed.get(section.parent, 0.0), flow.flow_l_s)
        return flows

    def counted(self, taps: Iterable[Tap]) -> Counter[Hashable]:
        users = dict.fromkeys(tap.user for tap in taps)
        return Counter(self._classify(user) for user in users if not isinstance(user, Device))

    def sewage(self, counts: Counter[Hashable], steady_l_s: float = 0.0) -> SectionFlow:
        """Of any fixtures together, with a flow that does not depend on them."""
        flow = self._flow(counts, Water.TOTAL, is_drain=True)
        return replace(
            flow,
            flow_l_s=flow.flow_l_s + steady_l_s,
            hour_m3_h=flow.hour_m3_h + 3.6 * steady_l_s,
            added_l_s=flow.added_l_s + steady_l_s,
        )

    def lying(self, flow: SectionFlow, length_m: float, notes: Notes, is_branch: bool = False) -> SectionFlow:
        """What a stack's flow becomes in a lying drain. A branch carries at least one fixture's whole discharge."""
        if self._edition.methods.drain_flow is not DrainFlow.KS or not flow.fixtures:
            return flow
        table, discharge = ks_table(self._edition), self._design.discharge_l_s or flow.filled_l_s or flow.surge_l_s
        if self._design.discharge_l_s is None:
            notes.assume("sewer.discharge_l_s", None, "assume.discharge")
        ks = table.at(flow.fixtures, length_m)
        own, least = lying_flow_l_s(flow.hour_m3_h, ks, discharge), (flow.surge_l_s + flow.added_l_s) * is_branch
        if own > least and not table.holds(flow.fixtures, length_m):
            ends = {"few": table.counts[0], "many": table.counts[-1], "short": table.lengths_m[0]}
            notes.assume("tables.ks", None, "assume.beyond-ks", long=table.lengths_m[-1], **ends)
        return replace(flow, surge_l_s=discharge, flow_l_s=max(own, least), ks=ks, lying_m=length_m)

    def _classify(self, user: Fixture | Boundary) -> _Class:
        if isinstance(user, Boundary) and user not in self._classes:
            used = [pool for pool in self._occupancy.pools if pool.draws[Water.TOTAL].np]
            if user.fixtures and not used:
                raise InputError(
                    "{file}: the boundary at '{name}' gives fixtures, and the model has none "
                    "to estimate their use from. Add a [[consumers]] group.",
                    file=self._design.origin,
                    name=user.element,
                )
            self._classes[user] = _Class(max(used, key=lambda pool: len(pool.fixtures), default=None), None, user)
        return self._classes[user]

    def _water(self, tree: Tree, section: Section, beyond: frozenset[System], serves_all: bool) -> Water:
        mode = self._occupancy.hot_water
        if section.system is System.HOT:
            return Water.HOT
        if section.system is System.WASTE or mode in (HotWater.LOCAL, HotWater.NONE) or len(beyond) > 1:
            return Water.TOTAL
        if System.HOT in beyond:
            return Water.HOT
        # A heater that is not joined draws from the inlet, before the first branch to a fixture that counts.
        is_inlet = serves_all and tree.root.kind is RootKind.OPEN_END
        return Water.TOTAL if mode is HotWater.HEATER and is_inlet else Water.COLD

    def _flow(self, counts: Counter[Hashable], water: Water, is_drain: bool) -> SectionFlow:
        n, np, weighted, np_hour, weighted_hour, mean_hour, added = 0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
        rows: set[FixtureRow] = set()
        counted: set[FixtureRow | None] = set()
        for own, count in counts.items():
            assert isinstance(own, _Class)
            if own.boundary:
                count, added = own.boundary.fixtures, added + own.boundary.flow_l_s
                rows |= self._usual_rows if count else set()
            elif own.row:
                rows.add(own.row)
            if own.pool is None or not count or (own.row and not own.row.is_counted):
                continue
            # Where the code gives no hot norm, the flats heat their own water, and the total norm bounds it.
            drawn = water if own.pool.draws[water].np else Water.TOTAL
            draw, share = own.pool.draws[drawn], count / own.pool.n(drawn)
            n += count
            np += draw.np * share
            weighted += draw.np * share * draw.q0_l_s
            np_hour += draw.np_hour * share
            weighted_hour += draw.np_hour * share * draw.q0_l_h
            mean_hour += draw.mean_hour_m3_h * share
            counted.add(own.row)
        tables, by_step = self._edition.alpha, self._design.alpha_by_step
        q0 = weighted / np if np else 0.0
        valve = next((row for row in rows if row.has_flush_valve), None)
        if valve and np and water is not Water.HOT:
            q0, np = valve.flow_l_s(water), weighted / valve.flow_l_s(water)
        elif len(counted) == 1 and (row := counted.pop()):
            q0 = row.flow_l_s(water)
        coefficient = alpha(tables, n, np, by_step) if n else 0.0
        drawing = [row for row in rows if row.is_counted or not is_drain]
        flow = max([second_flow_l_s(q0, coefficient), *(row.flow_l_s(water) for row in drawing)])
        discharge = max((row.drain_l_s or 0.0 for row in rows), default=0.0)
        surge = surge_l_s(flow, discharge, self._edition) if is_drain else 0.0
        hour = hour_flow_m3_h(weighted_hour / np_hour, alpha(tables, n, np_hour, by_step)) if np_hour else 0.0
        return SectionFlow(
            water=water,
            fixtures=n,
            np=np,
            alpha=coefficient,
            q0_l_s=q0,
            surge_l_s=surge,
            flow_l_s=flow + surge + added,
            hour_m3_h=hour + added * 3.6,
            mean_hour_m3_h=mean_hour + added * 3.6,
            least_dn=max(((row.drain_dn if is_drain else row.supply_dn) or 0.0 for row in rows), default=0.0),
            added_l_s=added,
            filled_l_s=max((row.drain_l_s or 0.0 for row in rows if row.kind is FixtureKind.BATH), default=0.0),
        )
