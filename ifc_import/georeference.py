"""Brings the files of one building into one frame: that of the first."""

import math
from contextlib import suppress

import ifcopenshell
import numpy as np

from ifcplumb.ifc_import.entity import MALFORMED, all_of, named
from ifcplumb.ifc_import.geometry.frames import IDENTITY, Matrix, Points, ShapeError
from ifcplumb.ifc_import.geometry.shapes import Shapes
from ifcplumb.ifc_import.units import scale_of
from ifcplumb.topology.model_file import Units

_ONE_SITE_M = 300.0
_ONE_BUILDING_HIGH_M = 80.0
_SAMPLE = 30


class Georeference:
    """Map conversions are often wrong: given twice, left at zero, or in another unit.

    So the files' own word is taken only where it puts them on one site.
    """

    def __init__(self) -> None:
        self._first: tuple[Matrix, Points] | None = None
        self.apart_m = 0.0  # of the last file from the first, if no reading of them brings the two together

    def base(self, name: str, model: ifcopenshell.file, units: Units) -> Matrix:
        """From this file's coordinates to the common frame, in metres."""
        scale = np.diag([units.length] * 3 + [1.0])
        try:
            place, to_map = _place(model, Shapes(name, scale, units, frozenset())), _map_conversion(model, units.length)
        except MALFORMED:
            place, to_map = IDENTITY[:, 3], IDENTITY
        if self._first is None:
            self._first = to_map, place
            return scale
        first_to_map, first_place = self._first
        both = (
            [(first_to_map, to_map)] if not any(np.array_equal(one, IDENTITY) for one in (first_to_map, to_map)) else []
        )
        readings = [*both, (IDENTITY, IDENTITY), (_raised(first_to_map), to_map), (first_to_map, _raised(to_map))]
        frames = [IDENTITY if np.array_equal(a, b) else np.linalg.inv(a) @ b for a, b in readings]
        gaps = [float(np.linalg.norm((frame @ place - first_place)[:2])) for frame in frames]
        best = next((i for i, gap in enumerate(gaps) if gap <= _ONE_SITE_M), gaps.index(min(gaps)))
        self.apart_m = gaps[best] if gaps[best] > _ONE_SITE_M else 0.0
        # A file that is on the map in plan may have its height there too, or only in its conversion.
        heights = [frames[best], IDENTITY if best == len(both) else _without_height(frames[best], *readings[best])]
        common: Matrix = (
            min(heights, key=lambda frame: abs((frame @ place - first_place)[2]) // _ONE_BUILDING_HIGH_M) @ scale
        )
        return common


def _raised(to_map: Matrix) -> Matrix:
    raised = np.eye(4)
    raised[2, 3] = to_map[2, 3]
    return raised


def _without_height(frame: Matrix, first: Matrix, second: Matrix) -> Matrix:
    lowered = frame.copy()
    lowered[2, 3] += first[2, 3] if not first[:2, 3].any() else -second[2, 3] if not second[:2, 3].any() else 0.0
    return lowered


def _place(model: ifcopenshell.file, shapes: Shapes) -> Points:
    """A point of the building, in the file's own metres. The offset may be in any placement, or in the shapes."""
    elements = all_of(model, "IfcDistributionElement") or all_of(model, "IfcElement")
    centres = []
    for element in elements[:: len(elements) // _SAMPLE + 1]:
        with suppress(ShapeError):
            if box := shapes.box(element, may_tessellate=False)[0]:
                centres.append((*box.centre, 1.0))
    return np.median(centres, axis=0) if centres else IDENTITY[:, 3]


def _map_conversion(model: ifcopenshell.file, metres_per_unit: float) -> Matrix:
    """From the model's metres to the map's. Its scale only converts units, or is close to one, so it is left out."""
    conversions = all_of(model, "IfcMapConversion")
    if not conversions:
        return IDENTITY
    conversion = conversions[0]
    unit = named(conversion.TargetCRS, "MapUnit") if conversion.TargetCRS else None
    if unit:
        map_unit = scale_of(unit)
    else:
        is_scaled = conversion.Scale and abs(conversion.Scale - 1) > 0.01
        map_unit = metres_per_unit / conversion.Scale if is_scaled else metres_per_unit
    angle = math.atan2(
        conversion.XAxisOrdinate or 0.0, 1.0 if conversion.XAxisAbscissa is None else conversion.XAxisAbscissa
    )
    matrix = np.eye(4)
    matrix[:2, :2] = [[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]]
    matrix[:3, 3] = np.array([conversion.Eastings, conversion.Northings, conversion.OrthogonalHeight or 0.0]) * map_unit
    return matrix if np.isfinite(matrix).all() else IDENTITY
