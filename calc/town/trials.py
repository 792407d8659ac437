"""Tries the fire at the nodes to find the worst, and takes the mains out in turn."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ifcplumb.calc.hydraulics.friction import Floats
from ifcplumb.calc.hydraulics.loops import Solution
from ifcplumb.calc.town.hydraulics import FIRE_FREE_HEAD_M, STATION_FACTOR, Mains
from ifcplumb.calc.town.loads import fire_demands
from ifcplumb.calc.town.results import FireSite, FireTrial, Outage

OUTAGE_SHARE = 0.7
_FOR_LATER_FIRES = 30


def fire_trials(mains: Mains, demands: Floats, flow_l_s: float, nodes: Sequence[int]) -> list[FireTrial]:
    """The worst first."""
    base, ids, trials = mains.solved(demands), [node.id for node in mains.network.nodes], []
    for node in nodes:
        loaded = demands.copy()
        loaded[node] += flow_l_s
        heads = mains.inlet_heads_m(mains.solved(loaded, base), FIRE_FREE_HEAD_M, STATION_FACTOR)
        trials.append(FireTrial(ids[node], float(heads.max()), ids[int(heads.argmax())]))
    return sorted(trials, key=lambda one: -round(one.inlet_head_m, 5))


def likely_worst(mains: Mains, demands: Floats, flow_l_s: float, nodes: Sequence[int], most: int) -> list[int]:
    """By the head that a node needs without the fire, and the loss of the fire's flow in its own widest main."""
    if len(nodes) <= most:
        return list(nodes)
    heads = mains.inlet_heads_m(mains.solved(demands), FIRE_FREE_HEAD_M, STATION_FACTOR)
    touching, losses = mains.network.touching, mains.law(np.full(len(mains.network.mains), flow_l_s))[0]
    own = {node: min(losses[main] for main, _ in touching[node]) / len(touching[node]) ** 2 for node in nodes}
    return sorted(nodes, key=lambda node: -heads[node] - own[node])[:most]


def placed(
    mains: Mains, demands: Floats, fires: Sequence[FireSite], nodes: Sequence[int], most: int
) -> tuple[list[FireSite], list[FireTrial]]:
    """Each fire that has no node goes to the worst that is left. The trials are those of the first."""
    network, fires = mains.network, list(fires)
    first: list[FireTrial] = []
    for number, fire in enumerate(fires):
        if fire.node is None:
            loaded = demands + fire_demands(network, fires)
            if first:
                taken = {one.node for one in fires if one.place == "town"}
                left = [one.node for one in first if one.node not in taken] or [first[0].node]
                tried = [network.number[node] for node in left[:_FOR_LATER_FIRES]]
            else:
                tried = likely_worst(mains, loaded, fire.flow_l_s, nodes, most)
            trials = fire_trials(mains, loaded, fire.flow_l_s, tried)
            first, fires[number] = first or trials, replace(fire, node=trials[0].node)
    return fires, first


def outages(
    mains: Mains, demands: Floats, peak: Solution, inlet_head_m: float, factor: float, most: int
) -> list[Outage]:
    """The most loaded mains, the worst outcome first."""
    network, found = mains.network, []
    near = replace(peak, flows=OUTAGE_SHARE * peak.flows)
    for main in np.argsort(-np.abs(peak.flows), kind="stable")[:most].tolist():
        solution = mains.solved(OUTAGE_SHARE * demands, near, main)
        free = inlet_head_m - mains.inlet_heads_m(solution, 0.0, factor)
        node = int(np.nanargmin(free))
        found.append(Outage(network.mains[main].id, float(free[node]), network.nodes[node].id, len(solution.cut_off)))
    return sorted(found, key=lambda one: (-one.cut_off, round(one.free_head_m, 5)))
