"""The coefficient alpha of appendix 4."""

from bisect import bisect_right
from collections.abc import Sequence

from ifcplumb.calc.codes.edition import AlphaTables

ONE_FIXTURE = 0.2  # 5 q0 alpha is then q0
_NOISE = 1e-9


def alpha(tables: AlphaTables, n: float, np: float, by_step: bool = False) -> float:
    """Alpha for N fixtures whose probabilities sum to NP (3.3): table 1 if P > 0.1 and N <= 200, else table 2.

    Table 1 ends at P = 0.8. From there alpha runs to N/5 at P = 1, when every tap is open, and stays NP/5 above it.
    Table 2 ends at NP = 2000 and is continued along its last slope. The caller reports both.

    >>> from ifcplumb.calc.codes.edition import load_edition
    >>> round(alpha(load_edition("snip-1985").alpha, 109, 2.02), 3)
    1.445
    """
    p = np / n if n else 0.0
    if _is_by_product(tables, n, p):
        if np < tables.products[0] - _NOISE:
            return ONE_FIXTURE
        return read_between(tables.products, tables.by_product, np, by_step)
    if p >= 1:
        return np * ONE_FIXTURE
    counts = (1.0, *tables.counts)
    probabilities = (*tables.probabilities, 1.0)
    column = [ONE_FIXTURE]
    for count, row in zip(tables.counts, tables.by_count, strict=True):
        column.append(read_between(probabilities, (*row, count * ONE_FIXTURE), p, by_step))
    return read_between(counts, column, max(n, 1.0), by_step)


def _is_by_product(tables: AlphaTables, n: float, p: float) -> bool:
    return p <= tables.probabilities[0] + _NOISE or n > tables.counts[-1]


def alpha_source(tables: AlphaTables, n: float, np: float) -> str:
    """How `alpha` is read: by-product (table 2), by-count (table 1), or beyond the end of either."""
    p = np / n if n else 0.0
    if _is_by_product(tables, n, p):
        return "by-product" if np <= tables.products[-1] + _NOISE else "beyond"
    return "by-count" if p <= tables.probabilities[-1] + _NOISE else "beyond"


def read_between(keys: Sequence[float], values: Sequence[float], key: float, by_step: bool = False) -> float:
    row = max(bisect_right(keys, key + _NOISE) - 1, 0)
    if by_step and key <= keys[-1] + _NOISE:
        return values[row]
    row = min(row, len(keys) - 2)
    share = (key - keys[row]) / (keys[row + 1] - keys[row])
    return values[row] * (1 - share) + values[row + 1] * share
