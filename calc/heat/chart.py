"""The temperature chart (section 4). Its formulas are derived in the manual."""

import math
from dataclasses import dataclass, replace

from ifcplumb.calc.heat.design import NORM_WATER_C, SEASON_END_C, HeatDesign, WaterDesign
from ifcplumb.calc.heat.results import ChartPoint, Loads, Regulation
from ifcplumb.calc.notes import Notes

LARGE_SYSTEM_KW = 100_000.0  # table 2, appendix 23
_DWELLINGS_SHARE = 0.65  # 4.6
_STEP_C = 2


@dataclass(frozen=True, slots=True)
class Circuit:
    """A heating system with a steady flow, by its design temperatures."""

    indoor_c: float
    supply_c: float
    return_c: float
    local_c: float
    exponent: float

    def at(self, load: float, flow: float = 1.0) -> tuple[float, float, float]:
        """The supply, the return and the mixed water, at these shares of the design load and flow."""
        mean = self.indoor_c + ((self.local_c + self.return_c) / 2 - self.indoor_c) * load**self.exponent
        half = (self.local_c - self.return_c) / 2 * load / flow
        return mean - half + (self.supply_c - self.return_c) * load / flow, mean - half, mean + half

    def load_at(self, supply_c: float) -> float:
        low, high = 0.0, 1.0
        for _ in range(60):
            middle = (low + high) / 2
            low, high = (middle, high) if self.at(middle)[0] < supply_c else (low, middle)
        return high


class Chart:
    def __init__(self, design: HeatDesign, water: WaterDesign, loads: Loads, notes: Notes) -> None:
        self._design, self._water, self._loads = design, water, loads
        exponent = design.coefficients["radiator_exponent"]
        self.circuit = Circuit(water.indoor_c, water.supply_c, water.return_c, water.local_c, exponent)
        self._span = water.indoor_c - design.climate.design_c
        at_end = (water.indoor_c - SEASON_END_C) / self._span
        self._least_load = max(self.circuit.load_at(water.least_supply_c) if loads.hot_water_kw else 0.0, at_end)
        self._has_break = self._least_load > at_end
        self._break_return_c = self.circuit.at(self._least_load)[1]
        gap = design.coefficients["first_stage_gap_c"] if loads.hot_water_kw and not water.is_open else 0.0
        self._first_stage_c = min(max(self._break_return_c - gap, design.climate.cold_water_c), NORM_WATER_C)
        self._by = self._chosen(notes)

    def _chosen(self, notes: Notes) -> str:
        consumers = self._water.consumers
        if not (self._loads.hot_water_kw and self._loads.heating_kw):
            return "heating"
        if self._water.regulation:
            return self._water.regulation
        share = sum(one.total_kw for one in consumers if not one.industrial) / sum(one.total_kw for one in consumers)
        by = "combined" if share > _DWELLINGS_SHARE else "heating"
        notes.assume("water.regulation", by, f"heat.by-{by}", share=100 * share)
        return by

    def point(self, outdoor_c: float) -> ChartPoint:
        """In weather milder than the break the water stays as it is there."""
        share = (self._water.indoor_c - outdoor_c) / self._span
        load = max(share, self._least_load)
        supply, back, local = self.circuit.at(load)
        network = (supply, back) if self._by == "heating" else self._combined(load)
        return ChartPoint(outdoor_c, share, supply, back, local, *network)

    def _combined(self, load: float) -> tuple[float, float]:
        """The temperatures at which the heating's flow alone carries the hot water too."""
        water, cold, circuit = self._water, self._design.climate.cold_water_c, self.circuit
        ratio = self._design.coefficients["balance_factor"] * self._loads.hot_water_kw / self._loads.heating_kw
        supply, back, local = circuit.at(load)
        if water.is_open:
            drawn = ratio / (water.hot_water_c - cold)
            kept = 1 - drawn * (water.local_c - water.return_c) / 2
            has_draw = back < water.hot_water_c and kept > 0
            flow = kept / (1 + drawn * (water.hot_water_c - (back + local) / 2) / load) if has_draw else 1.0
            return circuit.at(load, flow)[:2]
        whole = ratio * (water.supply_c - water.return_c)
        warmer = (back - cold) / (self._break_return_c - cold)
        first = whole * min(warmer * (self._first_stage_c - cold) / (NORM_WATER_C - cold), 1.0)
        first = min(first, back - cold)
        return supply + whole - first, back - first

    def regulation(self) -> Regulation:
        water, coldest = self._water, self._design.climate.design_c
        turn = water.indoor_c - self._least_load * self._span
        steps = range(_STEP_C * math.ceil(coldest / _STEP_C), int(SEASON_END_C) + 1, _STEP_C)
        outdoors = sorted({round(float(one), 9) for one in (*steps, coldest, turn)}, reverse=True)
        own = Regulation(
            self._by,
            water.indoor_c,
            self.circuit.exponent,
            self._has_break,
            self.point(turn),
            self._first_stage_c,
            0.0,
            tuple(map(self.point, outdoors)),
        )
        return replace(own, k3=self._k3()) if self._by == "heating" else own

    def _k3(self) -> float:
        """Table 2. Its note on tanks is applied to each consumer."""
        is_large = sum(one.total_kw for one in self._water.consumers) >= LARGE_SYSTEM_KW
        if self._water.is_open:
            return 0.6 if is_large else 0.8
        return 1.0 if is_large else 1.2
