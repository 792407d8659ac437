"""The capacity of a vented stack (18.5, table 8)."""

from ifcplumb.calc.codes.edition import Edition


def stack_capacity_l_s(edition: Edition, stack_dn: int, branch_dn: int, angle_deg: int) -> float | None:
    """A size between the table's takes the worse neighbour: the smaller stack, and the larger branch.

    None for a stack that is smaller than any in the table.

    >>> from ifcplumb.calc.codes.edition import load_edition
    >>> stack_capacity_l_s(load_edition("snip-1985"), 100, 85, 90)
    3.2
    """
    table = edition.stack_capacities
    column = max((dn for _, _, dn in table if dn <= stack_dn), default=None)
    if column is None:
        return None
    branches = sorted(branch for branch, angle, dn in table if dn == column and angle == angle_deg)
    return table[next((branch for branch in branches if branch >= branch_dn), branches[-1]), angle_deg, column]


def largest_stack_dn(edition: Edition) -> int:
    return max(dn for _, _, dn in edition.stack_capacities)
