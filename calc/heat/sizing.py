"""The sizes of a water network. The supply and the return of a main are alike (5.9)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ifcplumb.calc.design import Ground
from ifcplumb.calc.heat.coefficients import Coefficients
from ifcplumb.calc.heat.design import PipeSize, Route
from ifcplumb.calc.heat.fluids import Fluid
from ifcplumb.calc.heat.friction import Bores
from ifcplumb.calc.heat.lines import PA_A_METRE, solved
from ifcplumb.calc.heat.site import HeatSite
from ifcplumb.calc.heat.tables import LEAST_DN, pipe_sizes
from ifcplumb.calc.hydraulics.friction import Floats
from ifcplumb.calc.hydraulics.loops import Indices
from ifcplumb.topology.outdoors.rings import dead_ends

MOST_OUTAGES = 30
_LEAST_IN_PERMAFROST = 50  # 13.25
_FREE_ROUNDS, _MOST_ROUNDS = 3, 60


def least_dn(site: HeatSite) -> int:
    return _LEAST_IN_PERMAFROST if Ground.PERMAFROST in site.special_ground else LEAST_DN


def offered(site: HeatSite) -> list[PipeSize]:
    return [one for one in pipe_sizes() if one.dn >= least_dn(site)]


def busiest(mains: Sequence[int], flows: Floats) -> list[int]:
    return sorted(mains, key=lambda main: -round(abs(float(flows[main])), 6))[:MOST_OUTAGES]


@dataclass(frozen=True, slots=True)
class Draws:
    """At each node: the design flow, and the head that it needs, which is minus infinity with no consumer."""

    flows_kg_s: Floats
    needs_m: Floats


class Sizer:
    """Each main takes the least size within the friction limit; then the branches use up their spare head."""

    def __init__(self, route: Route, fluids: tuple[Fluid, Fluid], site: HeatSite, coefficients: Coefficients) -> None:
        self._route, self._fluids, self._given, self._sizes = route, fluids, coefficients, offered(site)
        self._dead = dead_ends(route.network)
        self.in_rings = [main for main in range(len(route.plans)) if main not in self._dead]
        self._options = [self.bores([plan.size or size for plan in route.plans]) for size in self._sizes]

    def bores(self, sizes: Sequence[PipeSize]) -> Bores:
        return Bores.of(sizes, self._route.plans, self._route.network.lengths_m, "water")

    def _chosen(self, picks: Indices) -> list[PipeSize]:
        return [plan.size or self._sizes[pick] for plan, pick in zip(self._route.plans, picks.tolist(), strict=True)]

    def _least(self, flows: Floats, most_pa_m: float) -> Indices:
        """By the supply, whose water is the lighter."""
        tried = (one.friction(flows, self._fluids[0]) for one in self._options)
        fits = np.array([(o.pa_m <= most_pa_m) & (o.velocity_m_s <= self._given["velocity_m_s"]) for o in tried])
        fits[-1] = True
        return np.asarray(fits.argmax(axis=0), dtype=np.intp)

    def sizes(self, draws: Draws, strictness: float) -> list[PipeSize]:
        """`strictness` divides the friction that a ring may have in an outage."""
        network, plans, hot = self._route.network, self._route.plans, self._fluids[0]
        if all(one.size for one in plans):
            return self._chosen(np.zeros(len(plans), dtype=np.intp))
        usual = int(self._least(np.full(len(plans), draws.flows_kg_s.sum() / 2), self._given["friction_pa_m"]).max())
        even = replace(self._options[usual], local_factor=np.zeros(len(plans)))
        flows = solved(network, even, hot, draws.flows_kg_s).flows
        floor = picks = self._for_outages(even, flows, draws, strictness)
        for round_number in range(_MOST_ROUNDS):
            # Sizes that may shrink for ever would starve one side of a ring.
            wanted = np.maximum(
                self._least(flows, self._given["friction_pa_m"]), floor if round_number < _FREE_ROUNDS else picks
            )
            if round_number and (wanted == picks).all():
                break
            picks = wanted
            flows = solved(network, self.bores(self._chosen(picks)), hot, draws.flows_kg_s, first_flows=flows).flows
        return self._chosen(self._trimmed(picks, flows, draws))

    def _for_outages(self, even: Bores, flows: Floats, draws: Draws, strictness: float) -> Indices:
        most = np.zeros(len(flows))
        share = self._given["reserve_percent"] / 100 if self.in_rings else 0.0
        for main in busiest(self.in_rings, flows) if share else ():
            own = solved(self._route.network, even, self._fluids[0], draws.flows_kg_s, main, flows).flows
            most[self.in_rings] = np.maximum(most, share * np.abs(own))[self.in_rings]
        return self._least(most, self._given["branch_friction_pa_m"] / strictness)

    def _trimmed(self, picks: Indices, flows: Floats, draws: Draws) -> Indices:
        """From the far ends in, so that no main is smaller than one that it feeds."""
        network, bores = self._route.network, self.bores(self._chosen(picks))
        lost = sum(solved(network, bores, one, draws.flows_kg_s, first_flows=flows).lost_m for one in self._fluids)
        spare = ((lost + draws.needs_m).max() - lost - draws.needs_m).tolist()
        losses = [sum(own.friction(flows, one).loss_pa for one in self._fluids) / PA_A_METRE for own in self._options]
        table, least = np.array(losses), self._least(flows, self._given["branch_friction_pa_m"])
        fed, picks = [0] * len(network.nodes), picks.copy()
        for main, node in reversed(self._dead.items()):
            before = int(network.starts[main] + network.ends[main]) - node
            more = table[:, main] - table[picks[main], main]
            smaller = range(max(least[main], fed[node]), picks[main])
            picks[main] = next((one for one in smaller if more[one] <= spare[node]), picks[main])
            spare[before] = min(spare[before], spare[node] - more[picks[main]])
            fed[before] = max(fed[before], 0 if self._route.plans[main].size else int(picks[main]))
        return picks
