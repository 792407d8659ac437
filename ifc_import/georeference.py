"""Brings the files of one building into one frame: that of the first."""

import math

import ifcopenshell
import numpy as np

from ifcplumb.ifc_import.entity import MALFORMED, PLACEMENT, all_of, named, one
from ifcplumb.ifc_import.geometry.frames import IDENTITY, Frames, Matrix
from ifcplumb.ifc_import.units import scale_of

_FAR_M = 10_000.0  # a model this far from its origin is in map coordinates already


class Georeference:
    def __init__(self) -> None:
        self._to_map: list[Matrix | None] = []

    def base(self, name: str, model: ifcopenshell.file, metres_per_unit: float) -> Matrix:
        """From this file's coordinates to the common frame, in metres."""
        scale = np.diag([metres_per_unit] * 3 + [1.0])
        try:
            is_on_map = _distance_from_origin(name, model, scale) > _FAR_M
            to_map = _map_conversion(model, metres_per_unit)
        except MALFORMED:
            is_on_map, to_map = False, None
        # The offset is often given twice: in the site's placement, and again in the map conversion.
        if is_on_map and (to_map is None or math.hypot(*to_map[:2, 3]) > _FAR_M):
            to_map = IDENTITY
        self._to_map.append(to_map)
        first_to_map = self._to_map[0]
        if to_map is None or first_to_map is None or np.array_equal(to_map, first_to_map):
            return scale
        common: Matrix = np.linalg.inv(first_to_map) @ to_map @ scale
        return common


def _distance_from_origin(name: str, model: ifcopenshell.file, scale: Matrix) -> float:
    frames = Frames(name, scale)
    holders = [*all_of(model, "IfcSite"), *all_of(model, "IfcBuilding"), *all_of(model, "IfcDistributionElement")[:20]]
    return max((math.hypot(*frames.of(one(holder, PLACEMENT))[:2, 3]) for holder in holders), default=0.0)


def _map_conversion(model: ifcopenshell.file, metres_per_unit: float) -> Matrix | None:
    """From the model's metres to the map's. Its scale only converts units, or is close to one, so it is left out."""
    conversions = all_of(model, "IfcMapConversion")
    if not conversions:
        return None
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
    return matrix if np.isfinite(matrix).all() else None
