"""The capacity of a stack: vented (18.5, table 8) or not (18.7, table 9)."""

from dataclasses import dataclass

from ifcplumb.calc.catalogue.series import Size
from ifcplumb.calc.codes.edition import Edition
from ifcplumb.calc.drainage_results import Venting

WORST_ANGLE_DEG = 90
_ANGLE_SLACK_DEG = 2.5  # a branch's own slope tilts its fitting
_HEIGHT_SLACK_M = 0.05
_NARROWEST_FOR_COLUMN = 0.88


@dataclass(frozen=True, slots=True, order=True)
class Inflow:
    """A branch, as table 8 knows it."""

    dn: int
    angle_deg: int


@dataclass(frozen=True, slots=True)
class StackShape:
    venting: Venting
    working_height_m: float
    branches: tuple[Inflow, ...]

    @property
    def branch_dn(self) -> int:
        return max(branch.dn for branch in self.branches)


def table_angle_deg(edition: Edition, angle_deg: float) -> int:
    """The next larger in the table."""
    angles = sorted({angle for _, angle, _ in edition.stack_capacities})
    return next((angle for angle in angles if angle_deg <= angle + _ANGLE_SLACK_DEG), angles[-1])


def _shares(bore_mm: float, columns: set[int]) -> dict[int, float]:
    """The column at or below a bore, in full; and one just above it, less in proportion to the area."""
    below = [dn for dn in columns if dn <= bore_mm]
    near = {dn: (bore_mm / dn) ** 2 for dn in columns if dn > bore_mm >= _NARROWEST_FOR_COLUMN * dn}
    return near | ({max(below): 1.0} if below else {})


def vented_capacity_l_s(edition: Edition, bore_mm: float, branch_dn: int, angle_deg: int) -> float | None:
    """A branch between the table's sizes takes the larger. None for a stack that is smaller than any in the table.

    >>> from ifcplumb.calc.codes.edition import load_edition
    >>> vented_capacity_l_s(load_edition("snip-1985"), 100, 85, 90)
    3.2
    """
    table = edition.stack_capacities

    def in_column(column: int) -> float:
        branches = sorted(branch for branch, angle, dn in table if dn == column and angle == angle_deg)
        return table[next((branch for branch in branches if branch >= branch_dn), branches[-1]), angle_deg, column]

    shares = _shares(bore_mm, {dn for _, _, dn in table})
    return max((in_column(dn) * share for dn, share in shares.items()), default=None)


def unvented_capacity_l_s(edition: Edition, bore_mm: float, working_height_m: float) -> float | None:
    """A height between the table's takes the greater.

    >>> from ifcplumb.calc.codes.edition import load_edition
    >>> unvented_capacity_l_s(load_edition("snip-1985"), 100, 2.4)
    2.4
    """
    table = edition.unvented_capacities
    heights = sorted({height for height, _ in table})
    row = next((height for height in heights if working_height_m <= height + _HEIGHT_SLACK_M), heights[-1])
    shares = _shares(bore_mm, {dn for _, dn in table})
    return max((table[row, dn] * share for dn, share in shares.items()), default=None)


def stack_capacity(edition: Edition, size: Size, shape: StackShape) -> tuple[float | None, Inflow]:
    """In l/s, and the branch that limits it. The code knows no air valves, so a stack with one is unvented."""
    bore = size.bore_mm if size.series.is_smooth else size.dn
    by_branch = {one: vented_capacity_l_s(edition, bore, one.dn, one.angle_deg) for one in sorted(shape.branches)[::-1]}
    worst = min(by_branch, key=lambda one: by_branch[one] or 0.0)
    vented = by_branch[worst]
    if shape.venting is Venting.VENTED or vented is None:
        return vented, worst
    return unvented_capacity_l_s(edition, bore, shape.working_height_m), worst


def largest_stack_dn(edition: Edition) -> int:
    return max(dn for _, _, dn in edition.stack_capacities)
