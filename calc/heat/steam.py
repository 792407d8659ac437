"""A branched steam network, with the density that changes along it (5.6, 5.8)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ifcplumb.calc.design import Severity
from ifcplumb.calc.heat import fluids
from ifcplumb.calc.heat.design import HeatDesign, PipeSize, SteamDesign
from ifcplumb.calc.heat.fluids import AIR_MPA
from ifcplumb.calc.heat.friction import Bores, Friction
from ifcplumb.calc.heat.laid import Laid, Leg
from ifcplumb.calc.heat.losses import conductance_kw_c, surroundings_c
from ifcplumb.calc.heat.sizing import offered
from ifcplumb.calc.hydraulics.constants import GRAVITY
from ifcplumb.calc.outdoors.review import Review
from ifcplumb.topology.message import say
from ifcplumb.topology.outdoors.network import OutdoorNetwork

STEPS = 20
_FREE_ROUNDS, _MOST_ROUNDS = 4, 100
_SETTLED_KG_S = 1e-9
Step = tuple[int, int, int]


def steps_of(network: OutdoorNetwork) -> list[Step]:
    """From the source outwards: each main, with its near and its far node."""
    return [(step[0], step[1], node) for node, step in network.tree.items() if step]


def averaged(parts: Sequence[Friction], densities: Sequence[float]) -> tuple[Friction, float]:
    """Over equal steps. The density is that which gives their mean friction; the velocity is the greatest."""
    means = (
        np.mean([getattr(one, name) for one in parts], axis=0) for name in ("factor", "pa_m", "equivalent_m", "loss_pa")
    )
    fastest = np.max([one.velocity_m_s for one in parts], axis=0)
    return Friction(next(means), next(means), next(means), next(means), fastest), len(parts) / sum(
        1 / one for one in densities
    )


@dataclass(frozen=True, slots=True)
class Steam:
    """At a node. The pressure is absolute, and `condensed_kg_s` is drained from the main before it."""

    pressure_mpa: float
    enthalpy_kj_kg: float
    condensed_kg_s: float = 0.0


class SteamCalculation:
    """The flows hold what condenses further on, which depends on the sizes: so both are found by turns."""

    def __init__(self, design: HeatDesign, steam: SteamDesign, review: Review) -> None:
        self._design, self._steam, self._review, self._network = design, steam, review, steam.route.network
        self._steps, self._sizes = steps_of(self._network), offered(design.site)
        pressure = steam.pressure_mpa + AIR_MPA
        self._source = self._network.number[self._network.inlet]
        self.states = {self._source: Steam(pressure, fluids.steam_kj_kg(pressure, steam.temperature_c))}
        self._drawn = self._sums({})
        # Of each node: the consumers at it and beyond, by their distance and the pressure that they need.
        self._beyond: dict[int, list[tuple[float, float]]] = {node: [] for node in self._network.tree}
        for one in steam.users:
            self._beyond[self._network.number[one.node]].append((0.0, one.pressure_mpa + AIR_MPA))
        for main, near, far in reversed(self._steps):
            self._beyond[near] += [
                (away + self._network.mains[main].length_m, need) for away, need in self._beyond[far]
            ]
        self.flow_kg_s = 0.0

    def _sums(self, states: dict[int, Steam]) -> dict[int, float]:
        """What enters the main to each node. Several consumers' peaks do not coincide, but each one's own is met."""
        whole, most, condensed = (dict.fromkeys(self._network.tree, 0.0) for _ in range(3))
        for one in self._steam.users:
            node = self._network.number[one.node]
            whole[node], most[node] = whole[node] + one.flow_kg_s, max(most[node], one.flow_kg_s)
        for _, near, far in reversed(self._steps):
            condensed[far] += states[far].condensed_kg_s if far in states else 0.0
            whole[near], most[near] = whole[near] + whole[far], max(most[near], most[far])
            condensed[near] += condensed[far]
        return {node: max(self._steam.diversity * whole[node], most[node]) + condensed[node] for node in whole}

    def laid(self) -> Laid:
        flows, legs = self._drawn, dict[int, Leg]()
        for round_number in range(_MOST_ROUNDS):
            for step in self._steps:
                least = legs[step[0]].size.dn if round_number >= _FREE_ROUNDS else 0
                legs[step[0]], self.states[step[2]] = self._sized(step, flows[step[2]], least)
            before, flows = flows, self._sums(self.states)
            if max(abs(flows[node] - before[node]) for node in flows) < _SETTLED_KG_S:
                break
        else:
            self._review.find("model", Severity.ERROR, say("heat.steam-unsettled"))
        self.flow_kg_s = flows[self._source]
        self._judge(list(legs.values()))
        start, served = self.states[self._source], frozenset(self._network.number[o.node] for o in self._steam.users)
        hottest = self._steam.temperature_c or fluids.boiling_c(start.pressure_mpa)
        return Laid("steam", self._network, list(legs.values()), self._steam.pressure_mpa, hottest, served)

    def _sized(self, step: Step, flow_kg_s: float, least_dn: int) -> tuple[Leg, Steam]:
        """The square of the pressure falls evenly along a pipe, so a main may use its share by length."""
        main, near, far = step
        if given := self._steam.route.plans[main].size:
            return self._marched(step, given, flow_kg_s)
        start, length = self.states[near].pressure_mpa, self._network.mains[main].length_m
        # One that the source cannot serve at all must not blow the sizes up.
        needs = [(away, need) for away, need in self._beyond[far] if need < start] or [(0.0, 0.99 * start)]
        least = math.sqrt(start**2 - min((start**2 - need**2) * length / (length + away) for away, need in needs))
        fastest = self._design.coefficients["steam_velocity_m_s"]
        volume = flow_kg_s / fluids.state(start, self.states[near].enthalpy_kj_kg).density_kg_m3
        narrowest_mm = 1000 * math.sqrt(2 * volume / (math.pi * fastest))
        for size in [one for one in self._sizes if one.dn >= least_dn and one.bore_mm > narrowest_mm] or self._sizes[
            -1:
        ]:
            leg, end = self._marched(step, size, flow_kg_s)
            if end.pressure_mpa >= least and leg.friction.velocity_m_s[0] <= fastest:
                break
        return leg, end

    def _marched(self, step: Step, size: PipeSize, flow_kg_s: float) -> tuple[Leg, Steam]:
        """In short steps, each with the state at its middle. What condenses is drained at the main's end."""
        (number, near, far), grounds = step, self._network.grounds_m
        main, plan = self._network.mains[number], self._steam.route.plans[number]
        bores, rise_m = Bores.of([size], [plan], [main.length_m], "steam"), float(grounds[far] - grounds[near]) / STEPS
        conductance, around = (
            conductance_kw_c(plan, size, main.length_m / STEPS),
            surroundings_c(plan, self._design.climate.design_c),
        )
        pressure, enthalpy = self.states[near].pressure_mpa, self.states[near].enthalpy_kj_kg
        parts, densities, lost_kw, fall_mpa, loss_kw = [], [], 0.0, 0.0, 0.0
        for _ in range(STEPS):
            for _ in range(2):
                middle = max(pressure - fall_mpa / 2, AIR_MPA)
                dry = fluids.saturated_kj_kg(middle)[1]
                fluid = fluids.state(
                    middle, max(enthalpy - (lost_kw + loss_kw / 2) / flow_kg_s, dry) if flow_kg_s else dry
                )
                friction, loss_kw = bores.friction(flow_kg_s, fluid), conductance * (fluid.temperature_c - around)
                fall_mpa = (float(friction.loss_pa[0]) / STEPS + fluid.density_kg_m3 * GRAVITY * rise_m) / 1e6
            parts.append(friction)
            densities.append(fluid.density_kg_m3)
            pressure, lost_kw = max(pressure - fall_mpa, AIR_MPA), lost_kw + loss_kw
        liquid, dry = fluids.saturated_kj_kg(pressure)
        condensed = max((lost_kw - flow_kg_s * (enthalpy - dry)) / (dry - liquid), 0.0)
        end = Steam(pressure, dry if condensed or not flow_kg_s else enthalpy - lost_kw / flow_kg_s, condensed)
        friction, density = averaged(parts, densities)
        return Leg(main, plan, size, near, far, flow_kg_s, density, friction, 0, lost_kw), end

    def _judge(self, legs: Sequence[Leg]) -> None:
        for leg in legs:
            if self.states[leg.far].pressure_mpa <= AIR_MPA < self.states[leg.near].pressure_mpa:
                message = say("heat.steam-choked", main=leg.main.id, dn=leg.size.dn, flow=3.6 * leg.flow_kg_s)
                self._review.find("steam-pressure", Severity.ERROR, message, [leg.main.id], None, leg.main.guids)
        for one, pressure in zip(self._steam.users, self.pressures_mpa(), strict=True):
            if pressure < one.pressure_mpa - 1e-9:
                values = {"value": pressure, "limit": one.pressure_mpa, "miss": one.pressure_mpa - pressure}
                message = say("heat.steam-short", name=one.name, **values)
                self._review.find(
                    "steam-pressure", Severity.ERROR, message, [one.node], (pressure, one.pressure_mpa, "MPa")
                )

    def pressures_mpa(self) -> Iterator[float]:
        """Gauge, at each consumer."""
        return (self.states[self._network.number[one.node]].pressure_mpa - AIR_MPA for one in self._steam.users)
