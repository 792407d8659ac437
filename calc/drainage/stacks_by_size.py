"""The capacity of a stack by SNiP 2.04.01-85*: vented (18.5, table 8) or not (18.7, table 9)."""

from ifcplumb.calc.catalogue.series import Size
from ifcplumb.calc.codes.edition import Edition
from ifcplumb.calc.drainage.stack_shape import HEIGHT_SLACK_M, Capacity, Inflow, StackShape
from ifcplumb.calc.drainage_results import Venting

_NARROWEST_FOR_COLUMN = 0.88


def _shares(bore_mm: float, columns: set[int]) -> dict[int, float]:
    """The column at or below a bore, in full; and one just above it, less in proportion to the area."""
    below = [dn for dn in columns if dn <= bore_mm]
    near = {dn: (bore_mm / dn) ** 2 for dn in columns if dn > bore_mm >= _NARROWEST_FOR_COLUMN * dn}
    return near | ({max(below): 1.0} if below else {})


class BySize:
    """The code knows no air valves, so a stack with one is unvented."""

    knows_air_valves = False

    def __init__(self, edition: Edition) -> None:
        self._vented = {
            (int(row["branch_dn"]), int(row["angle_deg"]), int(row["stack_dn"])): float(row["capacity_l_s"])
            for row in edition.table("vented_stacks")
        }
        self._unvented = {
            (float(row["height_m"]), int(dn)): float(cell)
            for row in edition.table("unvented_stacks")
            for dn, cell in row.items()
            if dn.isdigit()
        }
        self.angles_deg: list[float] = sorted({angle for _, angle, _ in self._vented})
        self.largest_dn = max(dn for _, _, dn in self._vented)

    def vented_l_s(self, bore_mm: float, branch_dn: int, angle_deg: float) -> float | None:
        """A branch between the table's sizes takes the larger. None for a stack that is smaller than any in it.

        >>> from ifcplumb.calc.codes.edition import load_edition
        >>> BySize(load_edition("snip-1985")).vented_l_s(100, 85, 90)
        3.2
        """

        def in_column(column: int) -> float:
            cells = sorted((key[0], flow) for key, flow in self._vented.items() if key[1:] == (angle_deg, column))
            return next((flow for branch, flow in cells if branch >= branch_dn), cells[-1][1] if cells else 0.0)

        shares = _shares(bore_mm, {dn for _, _, dn in self._vented})
        return max((in_column(dn) * share for dn, share in shares.items()), default=None)

    def unvented_l_s(self, bore_mm: float, working_height_m: float) -> float | None:
        """A height between the table's takes the greater.

        >>> from ifcplumb.calc.codes.edition import load_edition
        >>> BySize(load_edition("snip-1985")).unvented_l_s(100, 2.4)
        2.4
        """
        heights = sorted({height for height, _ in self._unvented})
        row = next((height for height in heights if working_height_m <= height + HEIGHT_SLACK_M), heights[-1])
        shares = _shares(bore_mm, {dn for _, dn in self._unvented})
        return max((self._unvented[row, dn] * share for dn, share in shares.items()), default=None)

    def capacity(self, size: Size, shape: StackShape) -> Capacity:
        bore = size.bore_mm if size.series.is_smooth else size.dn
        by_branch = {one: self.vented_l_s(bore, one.dn, one.angle_deg) for one in sorted(shape.branches)[::-1]}
        worst = min(by_branch, key=lambda one: by_branch[one] or 0.0)
        if shape.venting is Venting.VENTED or by_branch[worst] is None:
            return Capacity(by_branch[worst], worst, "stack", "8")
        return Capacity(self.unvented_l_s(bore, shape.working_height_m), worst, "unvented-stack", "9")

    def vacuum_mm(self, size: Size, shape: StackShape, branch: Inflow, flow_l_s: float) -> None:
        return None
