"""The capacity of a stack, by the edition's method."""

from collections.abc import Callable
from functools import lru_cache

from ifcplumb.calc.codes.edition import Edition
from ifcplumb.calc.codes.methods import StackMethod
from ifcplumb.calc.drainage.stack_shape import StackRating
from ifcplumb.calc.drainage.stacks_by_material import ByMaterial
from ifcplumb.calc.drainage.stacks_by_size import BySize
from ifcplumb.calc.drainage_design import StackDesign

WORST_ANGLE_DEG = 90
_ANGLE_SLACK_DEG = 2.5  # a branch's own slope tilts its fitting
_METHODS: dict[StackMethod, Callable[[Edition, StackDesign], StackRating]] = {
    StackMethod.BY_SIZE: lambda edition, _: BySize(edition),
    StackMethod.BY_MATERIAL: ByMaterial,
}


@lru_cache(maxsize=16)
def stack_rating(edition: Edition, given: StackDesign) -> StackRating:
    return _METHODS[edition.methods.stacks](edition, given)


def table_angle_deg(rating: StackRating, angle_deg: float) -> float:
    """The next larger in the table."""
    angles = rating.angles_deg
    return next((angle for angle in angles if angle_deg <= angle + _ANGLE_SLACK_DEG), angles[-1])
