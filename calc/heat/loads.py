"""Heat loads by section 2 and appendix 22, and how long each lasts."""

from collections.abc import Sequence
from dataclasses import astuple

from ifcplumb.calc.heat.design import HEAT_KJ_KG_C, NORM_WATER_C, SEASON_END_C, Climate, Consumer
from ifcplumb.calc.heat.results import DurationPoint, Loads

PEAK_FACTOR = 2.4  # formula (5)
K1, PUBLIC_L_DAY = 0.25, 25.0  # 2.4, appendix 1
K2 = {"before-1985": 0.4, "insulated": 0.4, "after-1985": 0.6}
_GJ_A_KW_DAY = 86.4e-3
_STEPS = 40


def hot_water_kw(residents: float, litres_a_day: float, cold_c: float) -> float:
    """Formula (3): 1.2 m (a + b)(55 - t_c) c / (24 · 3.6), in watts there.

    >>> round(hot_water_kw(1000, 85, 5))
    247
    """
    return 1.2 * residents * litres_a_day * (NORM_WATER_C - cold_c) * HEAT_KJ_KG_C / (24 * 3.6) / 1000


def _share(one: Consumer, climate: Climate, outdoor_c: float) -> float:
    return min((one.indoor_c - outdoor_c) / (one.indoor_c - climate.design_c), 1.0)


def loads_of(one: Consumer, climate: Climate) -> Loads:
    """Formulas (6) to (8), and appendix 22."""
    share, days = _share(one, climate, climate.mean_c), climate.days
    cooler = (NORM_WATER_C - climate.summer_cold_water_c) / (NORM_WATER_C - climate.cold_water_c)
    heating, ventilation, summer = one.heating_kw * share, one.ventilation_kw * share, one.hot_water_kw * cooler * one.beta
    return Loads(
        one.heating_kw,
        one.ventilation_kw,
        one.hot_water_kw,
        one.hot_water_peak_kw,
        heating,
        ventilation,
        summer,
        _GJ_A_KW_DAY * heating * days,
        _GJ_A_KW_DAY * ventilation * days * climate.ventilation_hours / 24,
        _GJ_A_KW_DAY * (one.hot_water_kw * days + summer * (climate.hot_water_days - days)),
    )


def summed(loads: Sequence[Loads]) -> Loads:
    return Loads(*map(sum, zip(*map(astuple, loads), strict=True)))


def hours_below(climate: Climate) -> list[tuple[float, float]]:
    """The user's; or t = t_o + (8 - t_o) x^p over the share x of the season, with the p that gives its mean."""
    hours, span = 24 * climate.days, SEASON_END_C - climate.design_c
    if given := [one for one in climate.hours_below if one[0] < SEASON_END_C]:
        return [(min(climate.design_c, given[0][0]), 0.0), *given, (SEASON_END_C, hours)]
    power = span / (climate.mean_c - climate.design_c) - 1
    shares = ((step / _STEPS) ** 2 for step in range(_STEPS + 1))
    return [(climate.design_c + span * share**power, hours * share) for share in shares]


def duration_curve(consumers: Sequence[Consumer], climate: Climate, total: Loads) -> tuple[DurationPoint, ...]:
    season = [
        DurationPoint(
            hours,
            outdoor,
            sum(one.heating_kw * _share(one, climate, outdoor) for one in consumers),
            sum(one.ventilation_kw * _share(one, climate, outdoor) for one in consumers),
            total.hot_water_kw,
        )
        for outdoor, hours in hours_below(climate)
    ]
    ends = climate.days, climate.hot_water_days
    return (*season, *(DurationPoint(24 * days, None, 0.0, 0.0, total.hot_water_summer_kw) for days in ends))
