"""The doors, windows, columns, slabs and walls that a proposed layout must respect."""

from collections.abc import Iterator

import ifcopenshell

from ifcplumb.ifc_import.entity import all_of
from ifcplumb.ifc_import.geometry.frames import ShapeError
from ifcplumb.ifc_import.geometry.shapes import Shapes
from ifcplumb.topology.kinds import PartKind
from ifcplumb.topology.model import Part

_CLASSES = {
    "IfcDoor": PartKind.DOOR,
    "IfcWindow": PartKind.WINDOW,
    "IfcColumn": PartKind.COLUMN,
    "IfcSlab": PartKind.COVER,
    "IfcRoof": PartKind.COVER,
}


def read_fabric(model: ifcopenshell.file, shapes: Shapes, with_walls: bool) -> Iterator[Part]:
    """Walls are needed only where no space has an outline. A part whose shape cannot be read is passed over."""
    for name, kind in (_CLASSES | ({"IfcWall": PartKind.WALL} if with_walls else {})).items():
        for entity in all_of(model, name):
            try:
                box, is_shaped = shapes.box(entity, may_tessellate=True)
            except ShapeError:
                continue
            if box and is_shaped:
                yield Part(kind, box)
