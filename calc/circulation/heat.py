"""The heat that a hot pipe loses to its surroundings."""

import math
from dataclasses import dataclass

from ifcplumb.calc.catalogue.series import Size
from ifcplumb.calc.context import Context
from ifcplumb.calc.pressure_design import Scheme
from ifcplumb.topology.tree import Run


def conductance_w_m_c(outer_mm: float, insulation_mm: float, conductivity_w_m_c: float, surface_w_m2_c: float) -> float:
    """Of a metre of pipe whose wall is at the water's temperature: pi / (ln(D / d) / (2 lambda) + 1 / (alpha D)).

    >>> round(conductance_w_m_c(100, 0, 0.05, 10), 4)
    3.1416
    """
    whole_m = (outer_mm + 2 * insulation_mm) / 1000
    layer = math.log(whole_m * 1000 / outer_mm) / (2 * conductivity_w_m_c)
    return math.pi / (layer + 1 / (surface_w_m2_c * whole_m))


def circulation_flow_l_s(heat_loss_kw: float, drop_c: float, beta: float = 1.0, heat_kj_per_l_c: float = 4.2) -> float:
    """Formula (15), 8.2: q = beta Q / (4.2 dt).

    >>> round(circulation_flow_l_s(1.2 + 0.8 + 0.1, 5), 6)
    0.1
    """
    return beta * heat_loss_kw / (heat_kj_per_l_c * drop_c)


@dataclass(frozen=True, slots=True)
class Exposure:
    outer_mm: float
    insulation_mm: float
    surroundings_c: float
    conductance_w_c: float  # of the whole length


class Climate:
    """The temperatures of a building's hot water, and of the air round its pipes."""

    def __init__(self, context: Context) -> None:
        given, limits, site = context.design.circulation, context.edition.limits, context.site
        self._given, self._site = given, site
        is_equal = given.scheme is Scheme.EQUAL
        self.beta = limits.equal_risers_beta if is_equal else 1.0
        self.drop_c = given.drop_c or (limits.equal_risers_drop_c if is_equal else limits.circulation_drop_c)
        self.least_c = limits.tap_open_c if context.design.open_heating else limits.tap_closed_c
        self.supply_c = given.supply_c or self.least_c + limits.circulation_drop_c
        self.mean_c = self.supply_c - self.drop_c / 2
        self.insulation_mm = limits.insulation_mm if given.insulation_mm is None else given.insulation_mm
        self.conductivity = given.conductivity_w_m_c or limits.insulation_w_m_c
        self.w_per_l_s_c = 1000 * limits.heat_kj_per_l_c
        self._top_floor = site.floor_number(site.entrance_m) + site.storeys_above_ground - 1

    def exposure(self, run: Run, size: Size, is_insulated: bool = True) -> Exposure:
        """The model's own insulation comes first. 9.16 asks for none on the branches to fixtures."""
        stated, outer = run.pipe.insulation_mm, size.outer_mm or size.dn
        insulation = self.insulation_mm * is_insulated if stated is None else stated
        each = conductance_w_m_c(outer, insulation, self.conductivity, self._given.surface_w_m2_c)
        return Exposure(outer, insulation, self._surroundings_c(run), each * (run.length_m or 0.0))

    def _surroundings_c(self, run: Run) -> float:
        if not run.path:
            return self._given.room_c
        level = (run.path[0][2] + run.path[-1][2]) / 2
        if level < self._site.entrance_m - 0.1:
            return self._given.basement_c
        return self._given.attic_c if self._site.floor_number(level) > self._top_floor else self._given.room_c

    def cooled_c(self, water_c: float, exposure: Exposure, flow_l_s: float) -> float:
        """After a pipe: the excess over the air falls exponentially along it."""
        kept = math.exp(-exposure.conductance_w_c / (self.w_per_l_s_c * flow_l_s)) if flow_l_s else 0.0
        return exposure.surroundings_c + (water_c - exposure.surroundings_c) * kept
