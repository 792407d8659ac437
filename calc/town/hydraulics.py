"""The flows and losses of the town's network, by the guide's formula (section 4)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ifcplumb.calc.hydraulics.friction import Floats, gradients
from ifcplumb.calc.hydraulics.loops import LossLaw, Solution, solve
from ifcplumb.calc.town.tables import PipeMaterial
from ifcplumb.topology.errors import InputError
from ifcplumb.topology.outdoors.network import OutdoorNetwork

TOWER_FACTOR = 1.1  # for local losses, in the tower's height
STATION_FACTOR = 1.05  # and in the pumps' heads
FIRE_FREE_HEAD_M = 10.0


def free_head_m(storeys: int) -> float:
    """10 + 4 (n - 1), at the peak hour.

    >>> free_head_m(5)
    26.0
    """
    return 10.0 + 4 * (storeys - 1)


def friction(materials: Sequence[PipeMaterial], bores_mm: Floats, lengths_m: Floats) -> LossLaw:
    """h = K q^n l / d^p, for flows in l/s."""
    k, n, p = np.array([one.law or (0.0, 2.0, 0.0) for one in materials]).T
    resistances, bare = k * lengths_m / (bores_mm / 1000) ** p / 1000**n, np.flatnonzero(k == 0)

    def law(flows: Floats) -> tuple[Floats, Floats]:
        per_flow = resistances * np.abs(flows) ** (n - 1)
        losses, slopes = per_flow * flows, n * per_flow
        if len(bare):
            i, slope = gradients(flows[bare], bores_mm[bare], np.zeros(len(bare), dtype=bool))
            losses[bare], slopes[bare] = i * lengths_m[bare], slope * lengths_m[bare]
        return losses, slopes

    return law


def loss_m(material: PipeMaterial, bore_mm: float, length_m: float, flow_l_s: float) -> float:
    return float(friction([material], np.array([bore_mm]), np.array([length_m]))(np.array([flow_l_s]))[0][0])


@dataclass(frozen=True)
class Mains:
    """With one source the flows do not depend on its head, so the inlet's is taken as zero."""

    network: OutdoorNetwork
    law: LossLaw

    @cached_property
    def inlet(self) -> int:
        return self.network.number[self.network.inlet]

    def solved(self, demands: Floats, near: Solution | None = None, shut: int | None = None) -> Solution:
        network = self.network
        is_open: NDArray[np.bool_] | None = None if shut is None else np.arange(len(network.mains)) != shut
        for first in (near.flows, None) if near else (None,):
            found = solve(network.starts, network.ends, demands, {self.inlet: 0.0}, self.law, is_open, first)
            if found.has_converged:
                return found
        raise InputError("The network cannot be balanced. Check the lengths and the diameters of its pipes.")

    def inlet_heads_m(self, solution: Solution, needed_m: Floats | float, factor: float) -> Floats:
        """The head at the inlet that gives each node its free head."""
        return self.network.grounds_m + needed_m - factor * solution.heads


def of_one_size(network: OutdoorNetwork) -> Mains:
    """For the preliminary flows: they part by the pipes' lengths alone."""
    resistances = network.lengths_m / network.lengths_m.mean() / 100  # any scale would do that the solver resolves
    return Mains(network, lambda flows: (resistances * flows * np.abs(flows), 2 * resistances * np.abs(flows)))
