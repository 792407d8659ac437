"""The condensate that runs back along the steam mains, with its tanks and pumps (3.11 to 3.18)."""

import math
from collections.abc import Iterator
from dataclasses import replace

from ifcplumb.calc.design import Severity
from ifcplumb.calc.heat import fluids
from ifcplumb.calc.heat.design import METRES_AN_MPA, HeatDesign, PipeSize, SteamDesign, SteamUser
from ifcplumb.calc.heat.fluids import AIR_MPA, Fluid
from ifcplumb.calc.heat.friction import Bores
from ifcplumb.calc.heat.laid import Laid, Leg, judge_sizes
from ifcplumb.calc.heat.losses import conductance_kw_c, surroundings_c
from ifcplumb.calc.heat.results import CondensateStation
from ifcplumb.calc.heat.sizing import offered
from ifcplumb.calc.heat.steam import STEPS, Step, averaged, steps_of
from ifcplumb.calc.hydraulics.constants import GRAVITY
from ifcplumb.calc.outdoors.review import Review
from ifcplumb.calc.pumps.curves import Duty
from ifcplumb.topology.message import say

_PUMPED_PA_M = 100.0  # 3.16
_TRAPS_APART_MPA = 0.3  # 3.14
_STORED_S, _TESTED_S, _ONE_TANK_KG_S = 600.0, 1800.0, 5 / 3.6  # 3.17


class CondensateCalculation:
    """From the source's tank outwards, against the flow. `pressures_mpa` are gauge, by node."""

    def __init__(self, design: HeatDesign, steam: SteamDesign, review: Review) -> None:
        self._design, self._steam, self._review, self._network = design, steam, review, steam.route.network
        self._given, self._is_pumped = design.coefficients, steam.condensate == "pumps"
        self._source, steps = self._network.number[self._network.inlet], steps_of(self._network)
        self._users = [one for one in steam.users if one.returned_share]
        # Of each node: the consumers at it and beyond, with their distances.
        self._beyond: dict[int, list[tuple[float, SteamUser]]] = {node: [] for node in self._network.tree}
        for one in self._users:
            self._beyond[self._network.number[one.node]].append((0.0, one))
        for main, near, far in reversed(steps):
            self._beyond[near] += [(away + self._network.mains[main].length_m, one) for away, one in self._beyond[far]]
        self._steps = [step for step in steps if self._beyond[step[2]]]
        self._liquid = fluids.water(
            self._given["condensate_c"] if self._is_pumped else fluids.boiling_c(AIR_MPA + steam.tank_mpa)
        )
        self.pressures_mpa = {self._source: steam.tank_mpa + self._held_mpa()}

    def _ground_m(self, node: str) -> float:
        return self._network.nodes[self._network.number[node]].ground_m

    def _held_mpa(self) -> float:
        """By a regulator before the tank, lest the line empty over a summit when the pumps stop (3.15)."""
        grounds = self._network.grounds_m
        rise = max((float(grounds[far] - grounds[self._source]) for _, _, far in self._steps), default=0.0)
        if not self._is_pumped or rise <= 0:
            return 0.0
        held = self._liquid.density_kg_m3 * GRAVITY * rise / 1e6
        self._review.find(
            "condensate-pressure",
            Severity.INFO,
            say("heat.back-pressure", value=self._steam.tank_mpa + held),
            [self._network.inlet],
        )
        return held

    def _flow_kg_s(self, node: int) -> float:
        return sum(one.flow_kg_s * one.returned_share for _, one in self._beyond[node])

    def _behind_trap_mpa(self, one: SteamUser) -> float:
        return self._given["trap_share"] * one.pressure_mpa

    def laid(self) -> Laid:
        legs = []
        for step in self._steps:
            leg, self.pressures_mpa[step[2]] = self._sized(step)
            legs.append(leg)
        hottest = max((fluids.boiling_c(AIR_MPA + one.pressure_mpa) for one in self._users), default=0.0)
        served = frozenset(self._network.number[one.node] for one in self._users)
        working_c = self._liquid.temperature_c if self._is_pumped else hottest
        laid = Laid("condensate", self._network, legs, max(self.pressures_mpa.values()), working_c, served)
        most_m_s = self._given["velocity_m_s" if self._is_pumped else "steam_velocity_m_s"]
        judge_sizes(laid, self._design.site, _PUMPED_PA_M if self._is_pumped else math.inf, most_m_s, self._review)
        if self._users and not self._is_pumped:
            self._judge_traps()
        return laid

    def _sized(self, step: Step) -> tuple[Leg, float]:
        """Pumped, within 100 Pa/m; behind traps, within its share by length of what their pressure leaves."""
        main, near, far = step
        length, start = self._network.mains[main].length_m, self.pressures_mpa[near]
        spare = (
            []
            if self._is_pumped
            else [
                (self._behind_trap_mpa(one) - start - self._lift_mpa(self._ground_m(one.node), near))
                * length
                / (length + away)
                for away, one in self._beyond[far]
            ]
        )
        most_pa = 1e6 * min((one for one in spare if one > 0), default=0.0)
        for size in offered(self._design.site):
            leg, end = self._marched(step, size)
            own = leg.friction
            fits = own.loss_pa[0] <= most_pa if most_pa else own.pa_m[0] <= _PUMPED_PA_M
            if fits and own.velocity_m_s[0] <= self._given["velocity_m_s" if self._is_pumped else "steam_velocity_m_s"]:
                break
        return leg, end

    def _lift_mpa(self, from_m: float, node: int) -> float:
        """A rise costs a column of water. A fall is not counted on behind traps, whose line holds steam."""
        rise = self._network.nodes[node].ground_m - from_m
        return self._liquid.density_kg_m3 * GRAVITY * (rise if self._is_pumped else max(rise, 0.0)) / 1e6

    def _fluid(self, node: int, pressure_mpa: float) -> Fluid:
        """Behind traps it keeps the heat that it had at the steam's pressure, and flashes."""
        if self._is_pumped:
            return self._liquid
        heat = sum(
            one.flow_kg_s * one.returned_share * fluids.saturated_kj_kg(AIR_MPA + one.pressure_mpa)[0]
            for _, one in self._beyond[node]
        )
        return fluids.state(min(AIR_MPA + pressure_mpa, 0.99 * fluids.CRITICAL_MPA), heat / self._flow_kg_s(node))

    def _marched(self, step: Step, size: PipeSize) -> tuple[Leg, float]:
        (number, near, far), count = step, 1 if self._is_pumped else STEPS
        main, plan = (
            self._steam.route.returns[number],
            replace(self._steam.route.plans[number], size=None, roughness_mm=None),
        )
        bores, flow = Bores.of([size], [plan], [main.length_m], "condensate"), self._flow_kg_s(far)
        lift = self._lift_mpa(self._network.nodes[far].ground_m, near)
        pressure, parts, densities, rise = self.pressures_mpa[near], [], [], 0.0
        for _ in range(count):
            for _ in range(2):
                fluid = self._fluid(far, pressure + rise / 2)
                friction = bores.friction(flow, fluid)
                rise = (float(friction.loss_pa[0]) / 1e6 + lift) / count
            parts.append(friction)
            densities.append(fluid.density_kg_m3)
            pressure += rise
        excess_c = fluid.temperature_c - surroundings_c(plan, self._design.climate.design_c)
        friction, density = averaged(parts, densities)
        lost_kw = conductance_kw_c(plan, size, main.length_m) * excess_c
        return Leg(main, plan, size, near, far, flow, density, friction, 0, lost_kw), pressure

    def _judge_traps(self) -> None:
        find, pressures = self._review.find, [one.pressure_mpa for one in self._users]
        if (apart := max(pressures) - min(pressures)) > _TRAPS_APART_MPA + 1e-9:
            message = say("heat.traps-apart", value=apart, limit=_TRAPS_APART_MPA)
            find("condensate-pressure", Severity.ERROR, message, (), (apart, _TRAPS_APART_MPA, "MPa"))
        for one in self._users:
            needed, there = self.pressures_mpa[self._network.number[one.node]], self._behind_trap_mpa(one)
            if needed > there + 1e-9:
                message = say("heat.trap-short", name=one.name, value=there, limit=needed, miss=needed - there)
                find("condensate-pressure", Severity.ERROR, message, [one.node], (there, needed, "MPa"))

    def stations(self) -> Iterator[CondensateStation]:
        """The source's tanks first."""
        if self._users:
            yield self._station(self._network.inlet, self._flow_kg_s(self._source))
        for one in self._users if self._is_pumped else ():
            flow, head = (
                one.flow_kg_s * one.returned_share,
                self.pressures_mpa[self._network.number[one.node]] * METRES_AN_MPA,
            )
            still = self.pressures_mpa[self._source] + self._lift_mpa(self._ground_m(one.node), self._source)
            duty = Duty(1000 * flow / self._liquid.density_kg_m3, head, still * METRES_AN_MPA)
            yield replace(
                self._station(one.node, flow), pumps=self._design.pumps.pump_set("condensate", duty, 1, 1, self._review)
            )

    def _station(self, node: str, flow_kg_s: float) -> CondensateStation:
        flow_m3_s = flow_kg_s / self._liquid.density_kg_m3
        if self._steam.tested:
            return CondensateStation(node, flow_kg_s, 3, _TESTED_S * flow_m3_s, None)
        count = 1 if self._steam.seasonal or flow_kg_s <= _ONE_TANK_KG_S + 1e-9 else 2
        return CondensateStation(node, flow_kg_s, count, _STORED_S * flow_m3_s / count, None)
