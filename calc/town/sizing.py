"""Economic diameters from the preliminary flows (the town guide, section 4, step 7)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ifcplumb.calc.hydraulics.friction import Floats
from ifcplumb.calc.town.design import PipeChoice, TownDesign
from ifcplumb.calc.town.hydraulics import Mains, friction, of_one_size
from ifcplumb.calc.town.loads import fire_demands
from ifcplumb.calc.town.results import FireSite
from ifcplumb.calc.town.tables import EconomicSize
from ifcplumb.calc.town.trials import placed
from ifcplumb.topology.message import Designation
from ifcplumb.topology.outdoors.rings import dead_ends

_MOST_ROUNDS = 6
_TRIED_IN_A_ROUND = 30


@dataclass(frozen=True, slots=True)
class Sized:
    given: PipeChoice
    flow_l_s: float
    economic: EconomicSize

    @property
    def bore_mm(self) -> float:
        return self.given.bore_mm or self.economic.bore_mm

    @property
    def size(self) -> int:
        if self.given.bore_mm is None:
            return self.economic.size
        return self.given.size or self.given.material.size_of(self.given.bore_mm)

    @property
    def is_narrow(self) -> bool:
        return self.size < self.economic.size

    @property
    def is_beyond_table(self) -> bool:
        return self.size == self.economic.size and self.flow_l_s > self.economic.most_l_s

    def label(self, size: int) -> Designation:
        return Designation(f"{'Ø' if self.given.material.is_by_outer else 'DN'}{size}")


def sized(given: PipeChoice, flow_l_s: float, least: int) -> Sized:
    return Sized(given, flow_l_s, given.material.economic(flow_l_s, least))


def mains_of(design: TownDesign, sizes: Sequence[Sized]) -> Mains:
    bores = np.array([one.bore_mm for one in sizes])
    return Mains(design.network, friction([one.material for one in design.pipes], bores, design.network.lengths_m))


def size_mains(
    design: TownDesign, peak: Floats, in_fire: Floats, events: Sequence[Sequence[FireSite]], hydrants: Sequence[int]
) -> list[Sized]:
    """For each event's fires at the worst nodes. Where new sizes make other nodes the worst, for those too."""
    network, even = design.network, of_one_size(design.network)
    fires = [one for event in events for one in event]
    flows = np.maximum(np.abs(even.solved(peak).flows), _in_dead_ends(design, even, in_fire, fires, hydrants))
    mains, seen = even, set[tuple[FireSite, ...]]()
    for _ in range(_MOST_ROUNDS):
        if not (new := {tuple(placed(mains, in_fire, one, hydrants, _TRIED_IN_A_ROUND)[0]) for one in events} - seen):
            break
        seen |= new
        for burning in new:
            flows = np.maximum(flows, np.abs(even.solved(in_fire + fire_demands(network, burning)).flows))
        sizes = [sized(one, flow, design.least_size) for one, flow in zip(design.pipes, flows.tolist(), strict=True)]
        if all(one.bore_mm for one in design.pipes):
            break
        mains = mains_of(design, sizes)
    if not any(one.bore_mm for one in design.pipes):
        return sizes
    # Given sizes part the flows in their own way: such a main is judged by what it does carry.
    mains = mains_of(design, sizes)
    carried = np.maximum(np.abs(mains.solved(peak).flows), _in_dead_ends(design, mains, in_fire, fires, hydrants))
    for event in events:
        flames = fire_demands(network, placed(mains, in_fire, event, hydrants, _TRIED_IN_A_ROUND)[0])
        carried = np.maximum(carried, np.abs(mains.solved(in_fire + flames).flows))
    return [
        sized(one.given, flow if one.given.bore_mm else max(flow, one.flow_l_s), design.least_size)
        for one, flow in zip(sizes, carried.tolist(), strict=True)
    ]


def _in_dead_ends(
    design: TownDesign, mains: Mains, demands: Floats, fires: Sequence[FireSite], hydrants: Sequence[int]
) -> Floats:
    """A dead end carries the whole of a fire at any hydrant beyond it."""
    network, beyond = design.network, set(hydrants)
    for node, step in reversed(network.tree.items()):
        if step and node in beyond:
            beyond.add(step[1])
    flows = np.abs(mains.solved(demands).flows)
    fire = max((one.flow_l_s for one in fires if one.place == "town"), default=0.0)
    flows[[main for main, node in dead_ends(network).items() if node in beyond]] += fire
    return flows
