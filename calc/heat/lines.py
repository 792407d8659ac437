"""The flows and losses of one line of a water network, the supply or the return."""

from dataclasses import dataclass

import numpy as np

from ifcplumb.calc.heat.fluids import Fluid
from ifcplumb.calc.heat.friction import Bores
from ifcplumb.calc.hydraulics import loops
from ifcplumb.calc.hydraulics.constants import GRAVITY
from ifcplumb.calc.hydraulics.friction import Floats
from ifcplumb.topology.outdoors.network import OutdoorNetwork

PA_A_METRE = 1000 * GRAVITY
_NO_FLOW_KG_S = 1e-7


@dataclass(frozen=True, slots=True)
class Line:
    """A flow is positive from a main's start to its end in the supply, and the other way in the return.

    `lost_m` is between the source and each node.
    """

    flows: Floats
    lost_m: Floats
    has_converged: bool


def solved(
    network: OutdoorNetwork,
    bores: Bores,
    fluid: Fluid,
    demands_kg_s: Floats,
    without: int | None = None,
    first_flows: Floats | None = None,
) -> Line:
    def law(flows: Floats) -> tuple[Floats, Floats]:
        lost = bores.friction(flows, fluid).loss_pa / PA_A_METRE
        return np.sign(flows) * lost, 2 * lost / np.maximum(np.abs(flows), 1e-12)

    is_open = np.arange(len(network.mains)) != without
    sources = {network.number[network.inlet]: 0.0}
    found = loops.solve(network.starts, network.ends, demands_kg_s, sources, law, is_open, first_flows)
    return Line(np.where(np.abs(found.flows) < _NO_FLOW_KG_S, 0.0, found.flows), 0.0 - found.heads, found.has_converged)
