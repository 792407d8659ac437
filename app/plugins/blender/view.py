"""Where the model stands in the scene, and where the 3D views look."""

from collections.abc import Iterator
from pathlib import Path

import bpy
import numpy as np

from . import bonsai_link
from .tubes import Floats

_FAR_M = 1000.0
_NEAREST_M = 4.0


def placement(origin: Floats, model: Path) -> tuple[Floats, bool]:
    """The matrix of a drawing that is measured from `origin`, and whether it had to leave the model's place."""
    matrix = np.eye(4)
    matrix[:3, 3] = origin
    if bonsai_link.has_model():
        matrix = bonsai_link.model_to_scene() @ matrix
    if np.abs(matrix[:3, 3]).max() > _FAR_M and not bonsai_link.holds(model):
        return np.eye(4), True
    return matrix, False


def in_scene(matrix: Floats, points: Floats) -> Floats:
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def _areas() -> Iterator[bpy.types.Area]:
    for window in bpy.context.window_manager.windows:
        yield from (area for area in window.screen.areas if area.type == "VIEW_3D")


def redraw() -> None:
    for area in _areas():
        area.tag_redraw()


def show_colours() -> None:
    """From afar a pipe is thinner than its outline, and would be black."""
    for shading in (area.spaces.active.shading for area in _areas()):
        if shading.type == "SOLID":
            shading.color_type, shading.show_object_outline = "MATERIAL", False


def zoom_to(points: Floats) -> None:
    low, high = points.min(axis=0), points.max(axis=0)
    for area in _areas():
        space = area.spaces.active
        if space.region_3d.view_perspective == "CAMERA":
            space.region_3d.view_perspective = "PERSP"
        space.region_3d.view_location = ((low + high) / 2).tolist()
        space.region_3d.view_distance = max(_NEAREST_M, float(np.linalg.norm(high - low)) * space.lens / 36)
