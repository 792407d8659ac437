"""The pressure systems together, in the order in which each needs the last."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ifcplumb.calc.circulation.circulating import SizedCirculation, circulate
from ifcplumb.calc.context import Context
from ifcplumb.calc.fire.valves import fire_result
from ifcplumb.calc.flows.demand import building_demand
from ifcplumb.calc.hydraulics.friction import velocity_m_s
from ifcplumb.calc.pressure_results import Fire, RingCase, RingPart, RingResult, SectionNode, TankResult
from ifcplumb.calc.pumps.duties import PumpSet, pump_sets
from ifcplumb.calc.results import Demand
from ifcplumb.calc.water.rings import Outcome, RingFlows
from ifcplumb.calc.water.sizes import WaterSizes, node_risers
from ifcplumb.calc.water.supplies import SizedWater, size_water
from ifcplumb.calc.water.tanks import size_tanks
from ifcplumb.calc.water.zones import Pressures, pressures_of
from ifcplumb.topology.kinds import System
from ifcplumb.topology.model import Device
from ifcplumb.topology.tree import Run, Step


@dataclass(frozen=True, slots=True)
class Pressure:
    water: SizedWater
    circulation: SizedCirculation
    demand: Demand
    fire: Fire
    pressures: list[Pressures]
    pumps: list[PumpSet]
    tanks: list[TankResult]
    swings: dict[PumpSet, float]  # from a vessel's cut-in head to its cut-out head
    rings: list[RingResult]
    nodes: list[SectionNode]


def size_pressure_systems(context: Context) -> Pressure:
    water = size_water(context)
    circulation = circulate(water.trees, context)
    lost = circulation.result.heat_loss_kw + circulation.result.return_loss_kw
    demand = building_demand(context.occupancy, context.design, context.edition, context.notes, lost or None)
    circulation.result = replace(
        circulation.result, heater_mean_kw=demand.hot.heat_mean_kw, heater_peak_kw=demand.hot.heat_peak_kw
    )
    pumps = pump_sets(water, circulation, context)
    tanks, swings = size_tanks(water, pumps, demand, context)
    return Pressure(
        water=water,
        circulation=circulation,
        demand=demand,
        fire=fire_result(water, context),
        pressures=[
            pressures_of(sized, {one.step: rise for one, rise in swings.items() if one.sized is sized}, context)
            for sized in water.feeds
        ],
        pumps=pumps,
        tanks=tanks,
        swings=swings,
        rings=[_ring(ring, sizes, context) for sizes in water.trees for ring in sizes.rings],
        nodes=[node for sizes in water.trees for node in _nodes(sizes)],
    )


def _ring(ring: RingFlows, sizes: WaterSizes, context: Context) -> RingResult:
    loop, (drawing, burning) = ring.loop, (sizes.balanced(ring, in_fire).outcomes for in_fire in (False, True))
    runs = {step: step.part for step in loop.ends if isinstance(step.part, Run)}
    sections = list(dict.fromkeys(loop.stretches[step] for step in runs))
    is_for_fire = sections[0].system is System.FIRE if sections else False

    def case(outcome: Outcome) -> RingCase:
        speeds = (
            velocity_m_s(flow.flow_l_s, sizes.losses.bore_mm(runs[step], sizes.of[runs[step].pipe]))
            for step, flow in outcome.flows.items()
            if step in runs
        )
        residual = outcome.residual_m if outcome.residual_m < 1e9 else None
        lost = max(outcome.lost_m.values(), default=None)
        return RingCase(
            outcome.case, _guid(outcome.shut), bool(outcome.flows), residual, lost, max(speeds, default=None)
        )

    worst_fires: dict[Step | None, RingCase] = {}
    for one in sorted(burning, key=lambda one: (not one.flows, max(one.lost_m.values(), default=0.0))):
        worst_fires[one.shut] = case(one)
    parts = []
    for section in sections:
        first = next(step for step in section.steps if step in runs)
        whole = drawing[0].flows.get(first)
        parts.append(
            RingPart(
                section=context.section_ids[section],
                length_m=sum(run.length_m or 0.0 for run in section.runs),
                size=sizes.of[runs[first].pipe].label,
                whole_l_s=whole.flow_l_s if whole else 0.0,
                flow_l_s=sizes.flow_l_s(section),
                fire_l_s=sizes.flow_l_s(section, True) if burning else None,
            )
        )
    cases = (*(() if is_for_fire else map(case, drawing)), *worst_fires.values())
    guids = tuple(dict.fromkeys(run.pipe.guid for run in runs.values()))
    return RingResult(next(iter(loop.stretches.values())).system, len(loop.inlets), guids, cases, tuple(parts))


def _guid(step: Step | None) -> str | None:
    part = step.part if step else None
    return part.pipe.guid if isinstance(part, Run) else part.guid if isinstance(part, Device) else None


def _nodes(sizes: WaterSizes) -> Iterator[SectionNode]:
    for tie in (one for one in sizes.ties if node_risers(one)):
        factor, alone = sizes.node_losses(tie)
        names = tuple(sorted(riser.name for riser in tie.domestic))
        yield SectionNode(tie.domestic[0].system, names, factor, sum(alone), factor * sum(alone) / len(alone))
