"""The treatment of tap water that is heated in a closed system (11.16, appendix 21)."""

import math

from ifcplumb.calc.heat.design import TapWater
from ifcplumb.calc.heat.tables import table

MOST_OXIDISABILITY_MG_L = 6.0  # note 5
_METHODS = {"D": "deaeration", "S": "silicate", "M": "magnetic"}
_LEAST_DEAERATED_T_H = 50.0  # note 11
_MOST_CO2_MG_L, _MOST_IRON_MG_L = 10.0, 0.3  # notes 7 and 9
_MOST_HARDNESS, _LEAST_CARBONATE = 10.0, 4.0  # note 8


def by_table(water: TapWater) -> list[str]:
    index = water.saturation_index
    band = (index >= -1.5) + (index >= -0.5) + (index > 0) + (index > 0.5)
    row = next(
        row
        for row in table("treatment")
        if str(band) in row["index"]
        and water.chlorides_sulphates_mg_l <= float(row["to_salts_mg_l"] or math.inf)
        and water.oxidisability_mg_l <= float(row["to_oxidisability_mg_l"] or math.inf)
    )
    return [_METHODS[letter] for letter in row[water.pipes]]


def suits_magnets(water: TapWater) -> bool:
    carbonate = water.carbonate_hardness_meq_l
    return (water.hardness_meq_l or 0) <= _MOST_HARDNESS and (carbonate is None or carbonate > _LEAST_CARBONATE)


def treatment(water: TapWater, mean_t_h: float) -> tuple[str, ...]:
    left_out = {"deaeration": mean_t_h < _LEAST_DEAERATED_T_H, "magnetic": not suits_magnets(water)}
    methods = [one for one in by_table(water) if not left_out.get(one)]
    methods += ["alkali"] * ("deaeration" in methods and (water.co2_mg_l or 0) > _MOST_CO2_MG_L)
    return (*methods, *["iron-removal"] * ((water.iron_mg_l or 0) > _MOST_IRON_MG_L))
