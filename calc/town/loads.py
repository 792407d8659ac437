"""The demand of each node."""

from collections.abc import Iterable

import numpy as np

from ifcplumb.calc.hydraulics.friction import Floats
from ifcplumb.calc.town.design import TownDesign
from ifcplumb.calc.town.results import FireSite, TownDemand
from ifcplumb.topology.outdoors.network import OutdoorNetwork


def way_shares(design: TownDesign) -> Floats:
    """The part of the residents' water that is drawn along each main."""
    lengths = design.network.lengths_m * [one.draw for one in design.pipes]
    return np.asarray(lengths / lengths.sum())


def node_demands(design: TownDesign, demand: TownDemand, in_fire: bool) -> Floats:
    """In l/s. Half of what is drawn along a main goes to each of its ends."""
    network, halves = design.network, way_shares(design) / 2
    spread = sum(np.bincount(ends, halves, len(network.nodes)) for ends in (network.starts, network.ends))
    demands = np.zeros(len(network.nodes))
    for use in demand.uses:
        flow = (use.fire_m3_h if in_fire else use.design_m3_h) / 3.6
        if use.node is None:
            demands += flow * spread
        else:
            demands[network.number[use.node]] += flow
    return demands


def fire_demands(network: OutdoorNetwork, fires: Iterable[FireSite]) -> Floats:
    demands = np.zeros(len(network.nodes))
    for fire in fires:
        if fire.node is not None:
            demands[network.number[fire.node]] += fire.flow_l_s
    return demands
