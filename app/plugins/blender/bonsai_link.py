"""Every call into Bonsai. It is never imported: it is used only where the user has it enabled."""

import math
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from .tubes import Floats


def _ifc() -> Any:
    """`bonsai.tool.Ifc`, if a model is open. A disabled add-on leaves its modules, but not its properties."""
    tool = sys.modules.get("bonsai.tool")
    if tool is None or not hasattr(bpy.context.scene, "BIMProperties") or tool.Ifc.get() is None:
        return None
    return tool.Ifc


def has_model() -> bool:
    return _ifc() is not None


def open_path() -> Path | None:
    text = bpy.context.scene.BIMProperties.ifc_file if has_model() else ""
    # Bonsai writes a path from the .blend file without Blender's two slashes.
    return Path(bpy.path.abspath("//"), bpy.path.abspath(text)).absolute() if text else None


def holds(model: Path) -> bool:
    with suppress(OSError):
        return (path := open_path()) is not None and path.samefile(model)
    return False


def is_modified() -> bool:
    """Bonsai flags what its own operators do. An object moved with Blender's tools is noticed only on saving."""
    ifc = _ifc()
    return bool(bpy.context.scene.BIMProperties.is_dirty) or any(
        (entity := ifc.get_entity(one)) and entity.is_a("IfcElement") and (ifc.is_edited(one) or ifc.is_moved(one))
        for one in bpy.context.scene.objects
        if one.data
    )


def model_to_scene() -> Floats:
    """Takes Bonsai's false origin off the model's metres, and then its turn to project north."""
    matrix, offset = np.eye(4), bpy.context.scene.BIMGeoreferenceProperties
    if offset.has_blender_offset:
        metres = sys.modules["ifcopenshell.util.unit"].calculate_unit_scale(_ifc().get())
        origin = [float(one) for one in (offset.blender_offset_x, offset.blender_offset_y, offset.blender_offset_z)]
        angle = math.atan2(float(offset.blender_x_axis_ordinate), float(offset.blender_x_axis_abscissa))
        matrix[:2, :2] = [[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]]
        matrix[:3, 3] = -matrix[:3, :3] @ np.array(origin) * metres
    return matrix


def active_guid() -> str | None:
    ifc, active = _ifc(), bpy.context.view_layer.objects.active
    return getattr(ifc.get_entity(active), "GlobalId", None) if ifc and active else None


def select(guids: Iterable[str]) -> list[bpy.types.Object]:
    """Selects those of Bonsai's objects that can be selected, in place of the present selection."""
    ifc, layer, found = _ifc(), bpy.context.view_layer, []
    if ifc is None or bpy.context.mode != "OBJECT":
        return []
    for one in list(layer.objects.selected):
        one.select_set(False)
    for guid in guids:
        # A proposed pipe is not in the model, and an object in an excluded collection refuses.
        with suppress(RuntimeError):
            if one := ifc.get_object(ifc.get().by_guid(guid)):
                one.select_set(True)
                found.append(one)
    layer.objects.active = found[0] if found else None
    return found
