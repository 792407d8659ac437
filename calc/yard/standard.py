"""What a yard sewer of each size must keep to: slope, velocity, filling and depth."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property, lru_cache

from ifcplumb.calc.catalogue.series import Series, Size, all_series, offered_sizes
from ifcplumb.calc.codes.edition import Edition, YardRow
from ifcplumb.calc.drainage.gravity import flow_and_velocity, open_flow
from ifcplumb.calc.drainage.slopes import MOST_FILLING

_STEEPEST_FOR_VELOCITY = 30  # thousandths; a flow that is still slow at this slope is too small to calculate
_IRON_WALL_MM = 5.0


def outer_m(size: Size) -> float:
    return (size.outer_mm or size.inner_mm + 2 * _IRON_WALL_MM) / 1000


def crown_m(size: Size) -> float:
    """From the invert to the top of the pipe."""
    return (size.bore_mm / 1000 + outer_m(size)) / 2


def carried_l_s(size: Size, slope: float, filling: float) -> float:
    return flow_and_velocity(size.bore_mm, slope, filling, size.series.is_smooth)[0] if slope > 0 else 0.0


@dataclass(frozen=True)
class Standard:
    edition: Edition
    series: Series
    frost_m: float
    by_water_level: bool = False
    is_rain: bool = False

    @cached_property
    def sizes(self) -> tuple[Size, ...]:
        """Beyond the catalogue a pipe is known by its bore alone."""
        rows, iron = self.edition.yard_sewers, all_series()["cast-iron"]
        own = tuple(size for size in offered_sizes(self.series) if size.dn >= rows[0].dn)
        larger = sorted({400, *(round(row.dn) for row in rows)})
        return own + tuple(Size(iron, dn, None, dn) for dn in larger if dn > own[-1].dn)

    def row(self, dn: float) -> YardRow:
        rows = self.edition.yard_sewers
        return next((row for row in reversed(rows) if row.dn <= dn), rows[0])

    def least_depth_m(self, size: Size) -> float:
        """To the invert."""
        return max(self.frost_depth_m(size), self.edition.limits.cover_m + crown_m(size))

    def frost_depth_m(self, size: Size) -> float:
        limits = self.edition.limits
        is_large = size.dn > limits.large_sewer_dn
        return self.frost_m - (limits.large_sewer_above_frost_m if is_large else limits.sewer_above_frost_m)

    def flattest(self, size: Size) -> float:
        """Where the guide gives no slope, that at which even the greatest flow allowed is just fast enough."""
        row = self.row(size.dn)
        return row.least_slope or _slope_for_velocity(size, row)

    def least_slope(self, size: Size, flow_l_s: float) -> float:
        """In thousandths, the least that keeps a flow fast enough; for one that is too small, the flattest."""
        least, first = self.row(size.dn).least_velocity_m_s, math.ceil(round(1000 * self.flattest(size), 6))

        def is_fast(thousandths: int) -> bool:
            state = open_flow(flow_l_s, size, thousandths / 1000)
            return state.velocity_m_s >= least if state else flow_l_s > 0

        if is_fast(first) or not is_fast(_STEEPEST_FOR_VELOCITY):
            return first / 1000
        return bisect_left(range(_STEEPEST_FOR_VELOCITY), True, first, key=is_fast) / 1000

    def most_filling(self, size: Size) -> float:
        """The guide's fillings are for foul sewers. Rain runs as full as in the outlets that bring it."""
        return MOST_FILLING if self.is_rain else self.row(size.dn).most_filling

    def takes(self, size: Size, flow_l_s: float, slope: float) -> bool:
        return flow_l_s <= carried_l_s(size, slope, self.most_filling(size))


@lru_cache(maxsize=256)
def _slope_for_velocity(size: Size, row: YardRow) -> float:
    def is_fast(step: int) -> bool:
        velocity = flow_and_velocity(size.bore_mm, step / 1e4, row.most_filling, size.series.is_smooth)[1]
        return velocity >= row.least_velocity_m_s

    return bisect_left(range(1000), True, 1, key=is_fast) / 1e4
