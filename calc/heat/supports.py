"""Thermal expansion, compensators and the loads on supports (7.5, 7.31, 7.34, 13.36, appendix 8)."""

import math
from collections.abc import Iterator

from ifcplumb.calc.design import Ground, Severity
from ifcplumb.calc.heat.design import Compensator, HeatDesign, PipeSize
from ifcplumb.calc.heat.laid import Laid, Leg, find_at
from ifcplumb.calc.heat.results import Supports
from ifcplumb.calc.heat.site import Laying
from ifcplumb.calc.heat.tables import compensator_for
from ifcplumb.calc.hydraulics.constants import GRAVITY
from ifcplumb.calc.outdoors.review import Review
from ifcplumb.topology.message import say

# Appendix 8, table 1: along the pipe and across it.
SUPPORT_FRICTION = {
    "sliding": (0.3, 0.3),
    "roller": (0.1, 0.3),
    "ball": (0.1, 0.1),
    "hanger": (0.1, 0.1),
    "ptfe": (0.1, 0.1),
}
_STRETCH = ((250, 0.5, 0.5), (300, 0.6, 0.5), (400, 0.7, 0.5), (math.inf, 1.0, 0.35))  # table 5: to °C, cold, hot
_MINED = ((50, 0.7), (70, 0.6), (100, 0.5), (math.inf, 0.4))  # table 8: to m, the factor
_GLAND_SPARE_MM, _GLAND_MPA, _GLAND_C = 50.0, 2.5, 300.0  # 7.31
_PACKING_FRICTION, _BALANCED = 0.15, 0.3  # appendix 8, 4.2 and 5
_SAG = 0.02  # 7.5
_STEEL_KG_M3, _WATER_KG_M3 = 7850.0, 1000.0


def _disc_m2(diameter_mm: float) -> float:
    return math.pi / 4 * (diameter_mm / 1000) ** 2


def inertia_m4(size: PipeSize) -> float:
    return math.pi / 64 * ((size.outer_mm / 1000) ** 4 - (size.bore_mm / 1000) ** 4)


def gland_friction_n(sleeve_mm: float, body_mm: float, packing_mm: float, bolts: float, working_mpa: float) -> float:
    """The greater of formulas (6) and (7): the packing is pressed by its bolts, or by the water."""
    by_bolts = max(4000 * bolts / (0.785e-6 * (body_mm**2 - sleeve_mm**2)), 1e6)
    return max(by_bolts, 2e6 * max(working_mpa, 0.5)) * packing_mm * sleeve_mm * 1e-6 * _PACKING_FRICTION * math.pi


def loop_arm_m(travel_mm: float, outer_mm: float, elasticity_mpa: float, stress_mpa: float) -> float:
    """Of a square U-loop with stiff corners: h = sqrt(E D Δx / σ). It pushes with 3 E I Δx / h³."""
    return math.sqrt(elasticity_mpa * outer_mm * travel_mm / stress_mpa) / 1000


class _Support:
    def __init__(self, design: HeatDesign, laid: Laid, leg: Leg) -> None:
        self._laid, self._leg, self._given, size = laid, leg, leg.plan.coefficients, leg.size
        self.kind = compensator_for(leg.plan.compensator, size.dn)
        self._is_loop = self.kind in (Compensator.U_LOOP, Compensator.U_BENT)
        self._mm_m = self._given["expansion_mm_m_c"] * (laid.working_c - design.climate.design_c)
        strain = design.site.strain_mm_m
        self._strain = strain if Ground.MINED in design.site.special_ground and strain > 1 else 0.0
        self._count = math.ceil(leg.main.length_m / self._given["anchor_spacing_m"] - 1e-9)
        spare = _GLAND_SPARE_MM * (self.kind is Compensator.GLAND)
        while (
            not self._is_loop and self._moved_mm() + self._mm_m * self._spacing_m > self._given["capacity_mm"] - spare
        ):
            self._count += 1
        steel, whole = _disc_m2(size.outer_mm), _disc_m2(size.outer_mm + 2 * self._given["insulation_mm"])
        self._bore_m2 = _disc_m2(size.bore_mm)
        self._dry_n_m = GRAVITY * (
            _STEEL_KG_M3 * (steel - self._bore_m2) + self._given["insulation_kg_m3"] * (whole - steel)
        )

    @property
    def _spacing_m(self) -> float:
        return self._leg.main.length_m / self._count

    def _moved_mm(self) -> float:
        """By mined ground, formula (25)."""
        return next(factor for most, factor in _MINED if self._spacing_m <= most) * self._strain * self._spacing_m

    def row(self) -> Supports:
        leg, given, grown = self._leg, self._given, self._mm_m * self._spacing_m
        shares = next(own for most, *own in _STRETCH if self._laid.working_c <= most) if self._is_loop else (1.0, 1.0)
        cold, hot = (share * grown + self._moved_mm() for share in shares)
        arm = (
            loop_arm_m(cold, leg.size.outer_mm, given["elasticity_mpa"], given["loop_stress_mpa"])
            if self._is_loop
            else None
        )
        # A steam pipe is full of water when it is tested.
        weight = self._dry_n_m + GRAVITY * _WATER_KG_M3 * self._bore_m2
        loads = (None,) * 6 if leg.plan.laying is Laying.BURIED else self._loads(weight, cold, arm)
        return Supports(
            leg.main.id,
            self._laid.medium,
            self.kind.value,
            self._count,
            self._spacing_m,
            grown,
            cold,
            hot,
            arm,
            weight,
            *loads,
        )

    def _span_m(self, weight_n_m: float) -> float:
        """Of a beam over many supports: M = q l² / 12, and it sags by q l⁴ / (384 E I)."""
        size, given = self._leg.size, self._given
        by_stress = 12e6 * given["span_stress_mpa"] * inertia_m4(size) / (size.outer_mm / 2000) / weight_n_m
        by_sag = 384e6 * given["elasticity_mpa"] * inertia_m4(size) * _SAG * size.dn / 1000 / weight_n_m
        return min(math.sqrt(by_stress), math.pow(by_sag, 0.25), self._spacing_m)

    def _loads(
        self, weight_n_m: float, travel_mm: float, arm_m: float | None
    ) -> tuple[float, float, float, float, float, float]:
        leg, given, outer, working = self._leg, self._given, self._leg.size.outer_mm, self._laid.working_mpa
        span, (along, across) = leg.plan.span_m or self._span_m(weight_n_m), SUPPORT_FRICTION[leg.plan.support]
        running = self._dry_n_m if self._laid.medium == "steam" else weight_n_m
        # A loop stands midway between two anchors, and any other compensator beside one.
        force, thrust = along * running * self._spacing_m / (2 if arm_m else 1), 0.0
        if arm_m:
            force += 3e3 * given["elasticity_mpa"] * inertia_m4(leg.size) * travel_mm / arm_m**3
        elif self.kind is Compensator.GLAND:
            force += gland_friction_n(
                outer, outer + 2 * given["packing_ring_mm"], given["packing_mm"], given["bolts"], working
            )
            thrust = 1e6 * working * _disc_m2(outer)
        else:
            thrust = (
                1e6 * working * _disc_m2(outer + given["wave_mm"]) + given["stiffness_n_mm"] * given["capacity_mm"] / 2
            )
        bearing = running * span / 1000
        return (
            span,
            weight_n_m * span / 1000,
            along * bearing,
            across * bearing,
            (force + thrust) / 1000,
            _BALANCED * force / 1000,
        )


def supports_of(design: HeatDesign, laid: Laid, review: Review) -> Iterator[Supports]:
    own = [_Support(design, laid, leg) for leg in laid.legs]
    glands = [leg for leg, one in zip(laid.legs, own, strict=True) if one.kind is Compensator.GLAND]
    for key, value, limit, unit in (
        ("pressure", laid.working_mpa, _GLAND_MPA, "MPa"),
        ("heat", laid.working_c, _GLAND_C, "C"),
    ):
        find_at(
            review,
            "compensator",
            Severity.ERROR,
            f"gland-{key}",
            [(leg, value) for leg in glands if value > limit],
            limit,
            unit,
        )
    if buried := sum(leg.plan.laying is Laying.BURIED for leg in laid.legs):
        review.skip("compensator", say("heat.buried-loads", count=buried, medium=say(f"heat.medium-{laid.medium}")))
    return (one.row() for one in own)
