"""What ifcplumb does about each clause of SNiP 2.04.07-86*."""

from functools import cache

from ifcplumb.calc.codes.coverage import ClauseRow, clause_row
from ifcplumb.calc.design import Ground
from ifcplumb.calc.heat.site import Soil
from ifcplumb.calc.tables import read_table

_GROUNDS: dict[str, Ground | Soil] = {one.value: one for kinds in (Ground, Soil) for one in kinds}


@cache
def heat_coverage() -> dict[ClauseRow, frozenset[Ground | Soil]]:
    """Each clause, with the special ground that it is for."""
    return {
        clause_row(row, ()): frozenset(
            _GROUNDS[one] for one in (_GROUNDS if row["ground"] == "any" else row["ground"].split())
        )
        for row in read_table("ifcplumb.calc.heat", "coverage.csv")
    }
