"""Tells which risers and branches of a scheme would be drawn over others."""

from collections.abc import Sequence

from ifcplumb.export.drawing.isometry import Isometry, projected
from ifcplumb.export.drawing.occupancy import Grid, Occupancy
from ifcplumb.export.drawing.pipework import Leg
from ifcplumb.export.drawing.piping import Length
from ifcplumb.export.drawing.repeats import Branch, Column
from ifcplumb.export.drawing.scales import bounds

_BETWEEN_RISERS_MM = 22.0
_MOST_SHARED_CELLS = 14
_BESIDE = (-0.5, 0.5, -0.5j, 0.5j)
_MARGIN_MM = 200.0


def hidden_columns(columns: Sequence[Column], mm_per_m: float) -> set[Column]:
    """The risers that would stand in front of another, and can be drawn apart."""
    boxes = {column: bounds(point * mm_per_m for point in projected(column.lengths)) for column in columns}
    grid = Grid(min((low.real for low, _ in boxes.values()), default=0.0) - _BETWEEN_RISERS_MM)
    taken, hidden = Occupancy(), set()
    for column in sorted(columns, key=lambda column: column.look is not None):
        low, high = boxes[column]
        cells = grid.box(low - _BETWEEN_RISERS_MM / 2, high + _BETWEEN_RISERS_MM / 2)
        if column.look is None or taken.is_free(cells):
            taken.take(cells)
        else:
            hidden.add(column)
    return hidden


class Room:
    """Tells whether a branch can be drawn in its place without running over other pipes."""

    def __init__(self, drawing: Isometry, trunk: Sequence[Length], branches: Sequence[Branch]) -> None:
        self._drawing, self._taken = drawing, Occupancy()
        lengths = [*trunk, *(length for branch in branches for length in branch.lengths)]
        self._grid = Grid(bounds(projected(lengths))[0].real * drawing.view.mm_per_m - _MARGIN_MM)
        for length in trunk:
            self._taken.take(self._grid.line([drawing.at(point) for point in length.path]))

    def takes(self, branch: Branch) -> bool:
        """It may cross another pipe here and there, as on any scheme, but not run along one."""
        lines = [[self._drawing.at(point) for point in length.path] for length in branch.lengths]
        cells = [cell for line in lines for cell in self._grid.line(line)]
        if self._taken.count(cells) > _MOST_SHARED_CELLS:
            return False
        for shift in _BESIDE:
            self._taken.take([cell for line in lines for cell in self._grid.line([one + shift for one in line])])
        return True

    def is_clear(self, stub: Leg) -> bool:
        """Its start is on its host, and does not count."""
        start, end = stub
        start += 0.4 * (end - start)
        return all(self._taken.count(self._grid.line((start + by, end + by))) < 5 for by in (0j, *_BESIDE))
