"""The loss of pressure in a pipe, by appendix 4."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ifcplumb.calc.heat.design import PipePlan, PipeSize
from ifcplumb.calc.heat.fluids import Fluid
from ifcplumb.calc.heat.tables import local_factor
from ifcplumb.calc.hydraulics.friction import Floats

ROUGHNESS_MM = {"water": 0.5, "steam": 0.2, "condensate": 1.0}  # 5.7, 3.16
_BLEND = 0.1


def friction_factor(reynolds: Floats, relative_roughness: Floats) -> Floats:
    """1 / (1.14 + 2 lg(D / k))² from Re' = 560 D / k up; below it 0.11 (k / D + 68 / Re)^0.25, but never less.

    The code prints "21 lg" and a minus. The two are blended over the last tenth of Re', or a ring might not balance.

    >>> friction_factor(np.array([1e6, 1e4]), np.array([0.01, 0.0013])).round(4).tolist()
    [0.0379, 0.033]
    """
    rough = (1.14 - 2 * np.log10(relative_roughness)) ** -2
    smoother = 0.11 * (relative_roughness + 68 / np.maximum(reynolds, 1e-9)) ** 0.25
    share = np.clip((1 - reynolds * relative_roughness / 560) / _BLEND, 0, 1)
    return np.asarray(rough + share * np.maximum(smoother - rough, 0))


@dataclass(frozen=True, slots=True)
class Friction:
    factor: Floats
    pa_m: Floats
    equivalent_m: Floats
    loss_pa: Floats
    velocity_m_s: Floats


@dataclass(frozen=True, slots=True)
class Bores:
    """Pipes of known sizes."""

    bore_m: Floats
    length_m: Floats
    roughness_m: Floats
    local_factor: Floats
    local_resistance: Floats

    @classmethod
    def of(
        cls, sizes: Sequence[PipeSize], plans: Sequence[PipePlan], lengths_m: Sequence[float] | Floats, medium: str
    ) -> "Bores":
        return cls(
            np.array([one.bore_mm / 1000 for one in sizes]),
            np.array(lengths_m, dtype=float),
            np.array([(one.roughness_mm or ROUGHNESS_MM[medium]) / 1000 for one in plans]),
            np.array([_local(plan, size.dn, medium) for plan, size in zip(plans, sizes, strict=True)]),
            np.array([one.local_resistance or 0.0 for one in plans]),
        )

    def friction(self, flow_kg_s: Floats | float, fluid: Fluid) -> Friction:
        """R = 6.27e-8 λ G² / (D⁵ ρ) with G in kg/h, and ΔP = R (l + a1 l + Σξ D / λ)."""
        flow, bore = np.abs(flow_kg_s), self.bore_m
        factor = friction_factor(4 * flow / (np.pi * bore * fluid.viscosity_pa_s), self.roughness_m / bore)
        pa_m = 6.27e-8 * factor * (3600 * flow) ** 2 / (bore**5 * fluid.density_kg_m3)
        equivalent = self.local_factor * self.length_m + self.local_resistance * bore / factor
        velocity = 4 * flow / (np.pi * bore**2 * fluid.density_kg_m3)
        return Friction(
            np.where(flow > 0, factor, 0.0), pa_m, equivalent, pa_m * (self.length_m + equivalent), velocity
        )


def _local(plan: PipePlan, dn: int, medium: str) -> float:
    if plan.local_factor is not None or plan.local_resistance is not None:
        return plan.local_factor or 0.0
    return local_factor(plan.compensator, dn, plan.transit, medium == "steam")
