"""The supply side of a circulation: which hot pipes it runs through, what they lose, and their flows (8.1, 8.2)."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from ifcplumb.calc.catalogue.series import Size
from ifcplumb.calc.circulation.heat import Climate, Exposure, circulation_flow_l_s
from ifcplumb.calc.codes.edition import Edition
from ifcplumb.calc.codes.methods import CirculatedHeat
from ifcplumb.calc.context import Context
from ifcplumb.calc.design import HotWater
from ifcplumb.calc.pressure_design import Scheme
from ifcplumb.calc.water.sizes import WaterSizes, at_least
from ifcplumb.topology.kinds import DeviceKind, System
from ifcplumb.topology.returns import Return
from ifcplumb.topology.risers import Riser
from ifcplumb.topology.tree import RingKind, Run, Step, Tap

SMALLEST_DN = 15


@dataclass(slots=True, eq=False)
class Circuit:
    """What one heater or one hot inlet feeds. With no `returns`, its circulation is an estimate.

    `ends` are where the water leaves the supply, each with the step of a return that takes it.
    """

    origin: Step  # the hot water starts at its far end
    ends: dict[Step, Step | None]
    returns: list[Return]
    risers: list[Riser]
    steps: list[Step] = field(default_factory=list)  # that circulate, parents first
    sizes: dict[Step, Size] = field(default_factory=dict)
    exposures: dict[Step, Exposure] = field(default_factory=dict)
    heat_w: dict[Step, float] = field(default_factory=dict)
    flows: dict[Step, float] = field(default_factory=dict)
    rails: int = 0
    counted_w: float = 0.0
    flow_l_s: float = 0.0

    def make_up(self, heat_w: float) -> None:
        """Scales every flow to carry this heat."""
        factor, self.counted_w = heat_w / self.counted_w, heat_w
        self.flow_l_s *= factor
        self.flows = {step: flow * factor for step, flow in self.flows.items()}


def circuits_of(sizes: WaterSizes, climate: Climate, context: Context) -> list[Circuit]:
    tree = sizes.tree
    origin_of: dict[Step | None, Step] = {}
    for step in tree.steps if any(section.system is System.HOT for section in tree.sections) else ():
        if step.parent in origin_of:
            origin_of[step] = origin_of[step.parent]
        elif step.section and step.section.system is System.HOT:
            origin_of[step] = step.parent or step
    circuits = {origin: Circuit(origin, {}, [], []) for origin in origin_of.values()}
    for riser in context.network.risers[tree]:
        if riser.steps[0] in origin_of:
            circuits[origin_of[riser.steps[0]]].risers.append(riser)
    for own in (one for one in context.network.returns if one.supply is tree):
        for end, back in own.joins.items():
            if end in origin_of:
                circuit = circuits[origin_of[end]]
                circuit.ends[end] = back
                circuit.returns += [own] if own not in circuit.returns else []
    is_shared = context.occupancy.hot_water in (HotWater.CENTRAL, HotWater.HEATER)
    for circuit in circuits.values():
        members = (
            [step for step in tree.steps if origin_of.get(step) is circuit.origin and step is not circuit.origin]
            if circuit.ends or is_shared
            else []
        )
        if circuit.ends:
            _through_jumpers(circuit, sizes)
        elif is_shared:
            circuit.ends = dict.fromkeys(_likely_ends(circuit, members, context))
        on_ways: set[Step | None] = set(circuit.ends)
        for step in reversed(members):
            if step in on_ways:
                on_ways.add(step.parent)
        circuit.steps = [step for step in members if step in on_ways]
        _lose_heat(circuit, sizes, climate, context)
        if context.design.heat_loss_kw:
            _take_stated_loss(circuit, 1000 * context.design.heat_loss_kw * _share_of_taps(members, context))
        _share_flow(circuit, climate, context)
    return [circuit for circuit in circuits.values() if circuit.flow_l_s > 0]


def _through_jumpers(circuit: Circuit, sizes: WaterSizes) -> None:
    """The risers of a section node share the return that leaves their jumper."""
    for tie in sizes.ties:
        tops = {*tie.jumpers, *tie.risers.values()}
        leaving = [end for end in circuit.ends if _hangs_from(end, tops)]
        for anchor in tie.risers.values() if leaving else ():
            if not any(anchor in _idle_way(end) for end in leaving):
                circuit.ends[anchor] = circuit.ends[leaving[0]]


def _idle_way(end: Step) -> Iterator[Step]:
    """Back to the first step that serves a fixture."""
    for step in end.towards_root():
        yield step
        if step.section:
            return


def _hangs_from(end: Step, tops: set[Step]) -> bool:
    return not tops.isdisjoint(_idle_way(end))


def _likely_ends(circuit: Circuit, members: list[Step], context: Context) -> list[Step]:
    """The top of each riser that feeds no other; with no risers, the last tee of the longest main."""
    tops = [next(step for step in reversed(riser.steps) if step.section) for riser in circuit.risers]
    passed = {step for top in tops if top.parent for step in top.parent.towards_root()}
    if tops:
        return [top for top in tops if top not in passed]
    distance: dict[Step | None, float] = defaultdict(float)
    for step in members:
        distance[step] = distance[step.parent] + ((step.part.length_m or 0.0) if isinstance(step.part, Run) else 0.0)
    mains = [step for step in members if step.section and context.flows[step.section].fixtures > 1]
    return [max(mains, key=lambda step: round(distance[step], 3))] if mains else []


def _lose_heat(circuit: Circuit, sizes: WaterSizes, climate: Climate, context: Context) -> None:
    """At the mean temperature of the supply. A jumper's loss, or a towel rail's beside the way, goes to the way."""

    def lost_w(step: Step) -> float:
        if isinstance(step.part, Run):
            pipe = step.part.pipe
            size = circuit.sizes[step] = sizes.of.get(pipe) or at_least(context.stock[pipe].series, SMALLEST_DN)
            exposure = circuit.exposures[step] = climate.exposure(step.part, size)
            return exposure.conductance_w_c * max(climate.mean_c - exposure.surroundings_c, 0.0)
        is_rail = step.is_device(DeviceKind.TOWEL_RAIL)
        circuit.rails += is_rail
        return context.design.circulation.towel_rail_w * is_rail

    circuit.heat_w = {step: lost_w(step) for step in circuit.steps}
    beside = {step for tie in sizes.ties for step in tie.jumpers} | set(sizes.ring_of)
    for step in sizes.tree.steps if circuit.steps else ():
        is_spare_line = step.ring is not None and step.ring.kind is RingKind.PARALLEL
        is_warm = step in beside or step.is_device(DeviceKind.TOWEL_RAIL) or (is_spare_line and _is_rail_line(step))
        host = next((one for one in _idle_way(step) if one in circuit.heat_w), None) if is_warm else None
        if host and host is not step:
            circuit.heat_w[host] += lost_w(step)


def _share_of_taps(members: list[Step], context: Context) -> float:
    def hot_taps(steps: Iterable[Step]) -> int:
        return sum(isinstance(step.part, Tap) and step.part.system is System.HOT for step in steps)

    return hot_taps(members) / max(hot_taps(step for tree in context.network.supplies for step in tree.steps), 1)


def _take_stated_loss(circuit: Circuit, stated_w: float) -> None:
    """It is spread over the supply as the calculated loss is."""
    if calculated_w := sum(circuit.heat_w.values()):
        factor = stated_w / calculated_w
        circuit.heat_w = {step: heat * factor for step, heat in circuit.heat_w.items()}
        circuit.exposures = {
            step: replace(one, conductance_w_c=one.conductance_w_c * factor) for step, one in circuit.exposures.items()
        }


def _is_rail_line(step: Step) -> bool:
    top = next(one for one in _idle_way(step) if one.parent is None or one.parent.section or one.section)
    waiting = [top]
    for one in waiting:
        waiting += [child for child in one.children if child.section is None]
    return step.section is None and any(one.is_device(DeviceKind.TOWEL_RAIL) for one in waiting)


def _share_flow(circuit: Circuit, climate: Climate, context: Context) -> None:
    """At each tee the flow divides as the heat lost beyond it does, so that every end is as warm as the others."""
    counted = circuit.heat_w
    is_of_supply = context.edition.methods.circulation is CirculatedHeat.SUPPLY
    if context.design.circulation.scheme is Scheme.EQUAL and circuit.risers and is_of_supply:
        rising = {step for riser in circuit.risers for step in riser.steps}
        counted = {step: heat * (step in rising) for step, heat in counted.items()}
    after: dict[Step | None, float] = defaultdict(float)
    for step in reversed(circuit.steps):
        after[step.parent] += after[step] + counted[step]
    circuit.counted_w = after[circuit.origin]
    heat_kj = context.edition.limits.heat_kj_per_l_c
    circuit.flow_l_s = circulation_flow_l_s(circuit.counted_w / 1000, climate.drop_c, climate.beta, heat_kj)
    circuit.flows[circuit.origin] = circuit.flow_l_s
    for step in circuit.steps:
        assert step.parent
        onward = [child for child in step.parent.children if child in counted]
        share = (after[step] + counted[step]) / after[step.parent] if after[step.parent] else 1 / len(onward)
        circuit.flows[step] = circuit.flows[step.parent] * share


def k_cir(edition: Edition, draw_l_s: float, circulation_l_s: float) -> float:
    """Appendix 5, linear between its rows. Below the first, the flow is at least that of the circulation itself.

    >>> from ifcplumb.calc.codes.edition import load_edition
    >>> round(k_cir(load_edition("snip-1985"), 1.25, 1.0), 3)
    0.525
    """
    ratio = draw_l_s / circulation_l_s
    factor = float(np.interp(ratio, list(edition.k_cir), list(edition.k_cir.values())))
    return max(factor, 1 / ratio - 1)


def add_k_cir(sizes: WaterSizes, context: Context) -> bool:
    """Formula (14), on the sections from the heater to the first riser. True if any flow has grown."""
    has_grown = False
    is_hot = any(section.system is System.HOT for section in sizes.tree.sections)
    for circuit in circuits_of(sizes, Climate(context), context) if is_hot else ():
        rising = {step.section for riser in circuit.risers for step in riser.steps[:1]}
        first = [
            step for step in circuit.steps if circuit.flows[step] == circuit.flow_l_s and step not in sizes.ring_of
        ]
        sections = list(dict.fromkeys(step.section for step in first if step.section))
        ends = [number for number, section in enumerate(sections) if section in rising]
        sections = sections[: max(ends[0], 1)] if ends else sections
        draw = context.flows[sections[0]].flow_l_s if sections else 0.0
        if draw and (factor := k_cir(context.edition, draw, circuit.flow_l_s)):
            has_grown = True
            if draw / circuit.flow_l_s < max(min(context.edition.k_cir), 1):
                context.notes.assume("circulation", factor, "assume.k-cir")
            for section in sections:
                flow = context.flows[section]
                context.flows[section] = replace(flow, flow_l_s=flow.flow_l_s * (1 + factor), k_cir=factor)
    return has_grown
