"""The spatial index of a sheet: which cells of a fine grid are taken. Each row is the bits of one integer."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from math import floor

_CELLS_PER_MM = 2

Cells = list[tuple[int, int]]  # rows, each with its bits


class Grid:
    def __init__(self, left_mm: float) -> None:
        """Nothing may lie to the left of `left_mm`."""
        self._left = left_mm

    def _bits(self, x0: float, x1: float) -> int:
        first, last = int((x0 - self._left) * _CELLS_PER_MM), int((x1 - self._left) * _CELLS_PER_MM)
        return ((2 << (last - first)) - 1) << first

    def row(self, start: complex, length: float) -> Cells:
        left = start.real + min(length, 0.0)
        return [(floor(start.imag * _CELLS_PER_MM), self._bits(left, left + abs(length)))]

    def box(self, low: complex, high: complex) -> Cells:
        bits = self._bits(low.real, high.real)
        return [(row, bits) for row in range(floor(low.imag * _CELLS_PER_MM), floor(high.imag * _CELLS_PER_MM) + 1)]

    def line(self, points: Sequence[complex]) -> Cells:
        cells: Cells = []
        for a, b in pairwise(points):
            if abs(a.real - b.real) < 0.3 or abs(a.imag - b.imag) < 0.3:
                low = complex(min(a.real, b.real), min(a.imag, b.imag))
                cells += self.box(low, a + b - low)
            else:
                cells += [(row, self._bits(x0, x1)) for row, x0, x1 in _spans(a, b)]
        return cells

    def convex(self, corners: Sequence[complex]) -> Cells:
        rows: dict[int, list[float]] = defaultdict(list)
        for a, b in pairwise((*corners, corners[0])):
            for row, x0, x1 in _spans(a, b):
                rows[row] += x0, x1
        return [(row, self._bits(min(xs), max(xs))) for row, xs in rows.items()]


def _spans(a: complex, b: complex) -> Iterable[tuple[int, float, float]]:
    """From where to where a line runs in each row."""
    a, b = (a, b) if a.imag <= b.imag else (b, a)
    first, last, x = floor(a.imag * _CELLS_PER_MM), floor(b.imag * _CELLS_PER_MM), a.real
    for row in range(first, last + 1):
        onward = b.real
        if row < last:
            onward = a.real + (b.real - a.real) * ((row + 1) / _CELLS_PER_MM - a.imag) / (b.imag - a.imag)
        yield (row, x, onward) if x < onward else (row, onward, x)
        x = onward


class Occupancy:
    def __init__(self) -> None:
        self._rows: dict[int, int] = defaultdict(int)

    def take(self, cells: Cells) -> None:
        rows = self._rows
        for row, bits in cells:
            rows[row] |= bits

    def is_free(self, cells: Cells) -> bool:
        rows = self._rows
        for row, bits in cells:  # noqa: SIM110 (twice as fast as a generator, and most of a drawing's time)
            if rows[row] & bits:
                return False
        return True

    def count(self, cells: Cells) -> int:
        """How many of them are taken."""
        return sum((self._rows[row] & bits).bit_count() for row, bits in cells)
