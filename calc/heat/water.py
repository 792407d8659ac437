"""A water network, from its loads to its substations."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ifcplumb.calc.design import Severity
from ifcplumb.calc.heat import fluids, loads
from ifcplumb.calc.heat import results as out
from ifcplumb.calc.heat.cases import Running, draws_of, running_cases
from ifcplumb.calc.heat.chart import Chart
from ifcplumb.calc.heat.design import METRES_AN_MPA, HeatDesign, PipeSize, WaterDesign
from ifcplumb.calc.heat.flows import flows_of
from ifcplumb.calc.heat.friction import Bores
from ifcplumb.calc.heat.laid import Laid, Leg, judge_sizes, pipe_rows, profile_to, upstream_first
from ifcplumb.calc.heat.losses import Cooling
from ifcplumb.calc.heat.regime import RegimeFinder, boiling_head_m
from ifcplumb.calc.heat.reserve import Reserve
from ifcplumb.calc.heat.sizing import Sizer
from ifcplumb.calc.heat.source import make_up, source_pumps
from ifcplumb.calc.heat.substations import judge_substations, substation
from ifcplumb.calc.outdoors.results import PumpSet
from ifcplumb.calc.outdoors.review import Review
from ifcplumb.topology.message import say
from ifcplumb.topology.outdoors.placing import places_of

_LEAST_WORKING_MPA, _HUGE_WORKING_MPA, _HUGE_KW = 1.0, 1.7, 1e6  # 7.6
_STRICTNESS = (1, 2, 4, 8, 16)


@dataclass(frozen=True, slots=True)
class WaterOutcome:
    network: out.WaterNetwork
    consumers: tuple[out.HeatConsumer, ...]
    nodes: tuple[out.HeatNode, ...]
    pipes: tuple[out.HeatPipe, ...]
    cases: tuple[out.HeatCase, ...]
    pumps: tuple[PumpSet, ...]
    lines: tuple[Laid, Laid]


class WaterCalculation:
    def __init__(self, design: HeatDesign, water: WaterDesign, review: Review) -> None:
        self._design, self._water, self._review, self._network = design, water, review, water.route.network
        self._loads = [loads.loads_of(one, design.climate) for one in water.consumers]
        self._total = loads.summed(self._loads)
        self._chart = Chart(design, water, self._total, review.notes)
        self._regulation = self._chart.regulation()
        self._flows = [flows_of(one, water, design.climate, self._regulation) for one in water.consumers]
        self._fluids = fluids.water(water.supply_c), fluids.water(water.return_c)
        self._sizes, self._bores, self._cases, self._reserve = self._sized()
        self._regime = RegimeFinder(water, design.coefficients, review).regime(self._cases)
        self._cooling = Cooling(water.route, self._sizes)

    def _sized(self) -> tuple[list[PipeSize], Bores, list[Running], Reserve]:
        """The rings grow until they give the reserve of table 1. If they never do, they stay as they first were."""
        design, water, tried = self._design, self._water, []
        sizer = Sizer(water.route, self._fluids, design.site, design.coefficients)
        draws = draws_of(water, [one.design_kg_s for one in self._flows])
        for strictness in _STRICTNESS:
            sizes = sizer.sizes(draws, strictness)
            bores, reserve = sizer.bores(sizes), Reserve(design, water, sizes, self._review)
            cases = running_cases(design, water, self._regulation, self._flows, bores)
            reserve.try_outages(cases[0], bores)
            tried.append((sizes, bores, cases, reserve))
            if not reserve.short() or all(water.route.plans[main].size for main in sizer.in_rings):
                return tried[-1]
        return tried[0]

    def outcome(self) -> WaterOutcome:
        design, water, review, first = self._design, self._water, self._review, self._cases[0]
        self._note_doubts()
        temperatures, lost = self._cooling.along(first.supply, first.hottest_c, design.climate.design_c)
        supply = self._laid(0, lost)
        back = self._laid(1, self._cooling.losses_kw(water.return_c, design.climate.design_c))
        pipes = (*pipe_rows(supply, "supply"), *pipe_rows(back, "return"))
        given = design.coefficients
        judge_sizes(supply, design.site, given["branch_friction_pa_m"], given["velocity_m_s"], review)
        consumers = tuple(self._consumers(temperatures))
        judge_substations(consumers, water, review)
        self._reserve.judge()
        self._judge_working(supply.working_mpa)
        fed = make_up(water, self._sizes, self._flows, review.notes)
        yearly = self._cooling.yearly_gj(design, self._chart, fed.volume_m3, bool(self._total.hot_water_kw))
        places, is_schematic = places_of(self._network)
        network = out.WaterNetwork(
            "open" if water.is_open else "closed",
            self._network.inlet,
            self._total,
            loads.duration_curve(water.consumers, design.climate, self._total),
            self._regulation,
            self._regime.static_level_m,
            boiling_head_m(first.hottest_c, design.coefficients),
            design.coefficients["system_mpa"] * METRES_AN_MPA,
            supply.working_mpa,
            fed,
            out.HeatLoss(sum(one.heat_loss_kw for one in pipes), *yearly),
            self._profiles(),
            self._reserve.outages(),
            is_schematic,
        )
        nodes = tuple(
            out.HeatNode(one.id, one.ground_m, at) for one, at in zip(self._network.nodes, places, strict=True)
        )
        pumps = tuple(source_pumps(design, water, self._cases, self._regime, self._flows, fed.leak_m3_h, review))
        return WaterOutcome(
            network, consumers, nodes, pipes, tuple(map(self._case, self._cases)), pumps, (supply, back)
        )

    def _note_doubts(self) -> None:
        for case in self._cases:
            if not (case.supply.has_converged and case.back.has_converged):
                self._review.find("model", Severity.ERROR, say("heat.unbalanced", case=say(f"heat.in-{case.name}")))
        pairs = zip(self._water.consumers, self._flows, strict=True)
        if peaks := [own for one, own in pairs if own.formula == 18 and not one.formula and one.hot_water_kw]:
            more = sum(one.hot_water_peak_kg_s - self._regulation.k3 * one.hot_water_kg_s for one in peaks)
            self._review.notes.assume("consumers.formula", 18, "heat.by-peak", count=len(peaks), more=3.6 * more)
        if not self._design.climate.hours_below:
            self._review.notes.assume("climate.hours_below", None, "heat.fitted-duration")

    def _judge_working(self, working_mpa: float) -> None:
        """It can pass what the pipes bear while no running pressure does."""
        borne = self._design.coefficients["network_mpa"]
        if working_mpa > borne + 1e-9:
            message = say("heat.working-over", value=working_mpa, limit=borne)
            self._review.find("overpressure", Severity.WARNING, message, (), (working_mpa, borne, "MPa"))

    def _working_mpa(self) -> float:
        """At the lowest point, with no loss in the pipes (7.6)."""
        source = self._network.number[self._network.inlet]
        levels = [self._regime.suction_levels_m[one.name] + float(one.supply_rise_m[source]) for one in self._cases]
        most = (max(self._regime.static_level_m, *levels) - float(self._network.grounds_m.min())) / METRES_AN_MPA
        is_huge = sum(one.total_kw for one in self._water.consumers) >= _HUGE_KW
        return max(most, _HUGE_WORKING_MPA if is_huge else _LEAST_WORKING_MPA)

    def _laid(self, which: int, losses_kw: Sequence[float]) -> Laid:
        first, route, fluid = self._cases[0], self._water.route, self._fluids[which]
        line, mains = ((first.supply, route.network.mains), (first.back, route.returns))[which]
        friction, flows = self._bores.friction(line.flows, fluid), np.abs(line.flows).tolist()
        legs = [
            Leg(
                mains[n],
                route.plans[n],
                self._sizes[n],
                near,
                far,
                flows[n],
                fluid.density_kg_m3,
                friction,
                n,
                losses_kw[n],
            )
            for n, near, far in upstream_first(route, line.flows, line.lost_m)
        ]
        served = frozenset(self._network.number[one.node] for one in self._water.consumers)
        return Laid("water", self._network, legs, self._working_mpa(), first.hottest_c, served)

    def _consumers(self, temperatures: Sequence[float]) -> Iterator[out.HeatConsumer]:
        water, heads = self._water, self._cases[0].available_m
        for number, (one, own_loads, flows) in enumerate(zip(water.consumers, self._loads, self._flows, strict=True)):
            node, reason = self._network.number[one.node], self._regime.independent.get(number)
            inlet = temperatures[node], float(heads[node])
            own = substation(one, flows, water, self._design.climate, self._regulation, inlet, reason)
            yield out.HeatConsumer(one.name, one.node, one.basis, one.height_m, own_loads, flows, own)

    def _profiles(self) -> tuple[out.Profile, ...]:
        """To the dictating consumer, the highest roof, and the lowest and the highest ground."""
        network, first = self._network, self._cases[0]
        highest = max(self._water.consumers, key=lambda one: network.grounds_m[network.number[one.node]] + one.height_m)
        ends = (
            first.dictating,
            network.number[highest.node],
            int(network.grounds_m.argmin()),
            int(network.grounds_m.argmax()),
        )
        found: list[out.Profile] = []
        for node in ends:
            if not any(network.nodes[node].id in one.nodes for one in found):
                found.append(profile_to(network, node, first.supply.flows))
        return tuple(found)

    def _case(self, case: Running) -> out.HeatCase:
        network, level, node = self._network, self._regime.suction_levels_m[case.name], case.dictating
        signs = np.where(self._cases[0].supply.flows < 0, -1.0, 1.0)
        levels = (level + case.supply_rise_m).tolist(), (level + case.back.lost_m).tolist()
        flows = (signs * case.supply.flows + 0.0).tolist(), (signs * case.back.flows + 0.0).tolist()
        return out.HeatCase(
            case.name,
            float(case.draws.flows_kg_s.sum()),
            case.return_kg_s,
            network.nodes[node].id,
            case.source_loss_m,
            float(case.supply.lost_m[node]),
            float(case.back.lost_m[node]),
            float(case.draws.needs_m[node]),
            case.pump_head_m,
            level,
            tuple(map(out.CaseNode, (one.id for one in network.nodes), *levels)),
            tuple(map(out.CaseMain, (one.id for one in network.mains), *flows)),
        )
