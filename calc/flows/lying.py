"""The flow in a lying drain, by SP 30.13330.2020, 5.7."""

from dataclasses import dataclass
from functools import lru_cache

from ifcplumb.calc.codes.edition import Edition
from ifcplumb.calc.flows.alpha import read_between


@dataclass(frozen=True, slots=True)
class KsTable:
    counts: tuple[float, ...]
    lengths_m: tuple[float, ...]
    rows: tuple[tuple[float, ...], ...]

    def holds(self, fixtures: float, length_m: float) -> bool:
        return self.counts[0] <= fixtures <= self.counts[-1] and self.lengths_m[0] <= length_m <= self.lengths_m[-1]

    def at(self, fixtures: float, length_m: float) -> float:
        """Linear between the rows and the columns. Outside them it is that of the nearest.

        >>> from ifcplumb.calc.codes.edition import load_edition
        >>> round(ks_table(load_edition("sp30-2020")).at(33, 8.5), 5)
        0.48625
        """
        length = min(max(length_m, self.lengths_m[0]), self.lengths_m[-1])
        column = [read_between(self.lengths_m, row, length) for row in self.rows]
        return read_between(self.counts, column, min(max(fixtures, self.counts[0]), self.counts[-1]))


@lru_cache(maxsize=16)
def ks_table(edition: Edition) -> KsTable:
    rows = edition.table("ks")
    columns = [key for key in rows[0] if key != "n"]
    cells = tuple(tuple(float(row[key]) for key in columns) for row in rows)
    return KsTable(tuple(float(row["n"]) for row in rows), tuple(map(float, columns)), cells)


def lying_flow_l_s(hour_m3_h: float, ks: float, discharge_l_s: float) -> float:
    """Formula (7): q = q_hr / 3.6 + Ks q0s.

    >>> round(lying_flow_l_s(1.268, 0.47, 1.6), 3)
    1.104
    """
    return hour_m3_h / 3.6 + ks * discharge_l_s
