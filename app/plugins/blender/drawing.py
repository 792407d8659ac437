"""The network in the scene: one mesh of what is modelled, and one of what is proposed.

Objects are found by their tags each time, because undo frees any that Python holds.
"""

from collections import Counter

import bpy
import numpy as np
from mathutils import Matrix

from .colours import SELECTED, Swatch, classify
from .results import Results
from .tubes import Floats

_TAG, _PART, _OWNER = "ifcplumb_run", "ifcplumb_part", "ifcplumb_element"
_STUDIO_GAIN = 2.5  # the solid viewport's light is dim, and the pipes should match the legend


def parts(scene: bpy.types.Scene) -> dict[str, bpy.types.Object]:
    groups = (group for group in scene.collection.children if _TAG in group)
    return {one[_PART]: one for group in groups for one in group.objects if _PART in one}


def is_drawn(scene: bpy.types.Scene, results: Results) -> bool:
    return [one[_TAG] for one in parts(scene).values()] == [results.token] * 3


def remove() -> None:
    """Whatever the user has put into our collection stays, and the collection with it."""
    groups = [group for group in bpy.data.collections if _TAG in group and not group.library]
    for one in [one for one in bpy.data.objects if _TAG in one and not one.library]:
        bpy.data.objects.remove(one)
    for blocks in (bpy.data.meshes, bpy.data.materials):
        for block in [block for block in blocks if _TAG in block and not block.users]:
            blocks.remove(block)
    for group in groups:
        if not group.objects and not group.children:
            bpy.data.collections.remove(group)


def build(scene: bpy.types.Scene, results: Results) -> None:
    remove()
    group = next((group for group in scene.collection.children if _TAG in group), None)
    if group is None:
        group = bpy.data.collections.new("ifcplumb")
        group[_TAG] = results.token
        scene.collection.children.link(group)
    is_proposed = np.array(results.is_proposed, dtype=bool)[results.tubes.owners]
    for part, chosen in (("network", ~is_proposed), ("proposal", is_proposed), ("marker", None)):
        mesh = None
        if chosen is not None:
            vertices, quads, owners = results.tubes.mesh(chosen)
            mesh = bpy.data.meshes.new(f"ifcplumb {part}")
            mesh[_TAG] = results.token
            mesh.vertices.add(len(vertices))
            mesh.vertices.foreach_set("co", vertices.astype(np.float32).ravel())
            mesh.loops.add(quads.size)
            mesh.loops.foreach_set("vertex_index", quads.ravel())
            mesh.polygons.add(len(quads))
            mesh.polygons.foreach_set("loop_start", np.arange(0, quads.size, 4, dtype=np.int32))
            mesh.attributes.new(_OWNER, "INT", "FACE").data.foreach_set("value", owners)
            mesh.update(calc_edges=True)
            mesh.shade_flat()
        one = bpy.data.objects.new(f"ifcplumb {part}", mesh)
        one[_TAG], one[_PART] = results.token, part
        # Clicks then reach Bonsai's own pipes, and the drawing is not moved or edited by accident.
        one.hide_select = True
        one.empty_display_type, one.empty_display_size = "SPHERE", 0.25
        group.objects.link(one)


def place(scene: bpy.types.Scene, matrix: Floats, marker: Floats | None) -> None:
    fields = scene.ifcplumb
    for part, one in parts(scene).items():
        one.matrix_world = Matrix(matrix.tolist())
        one.show_in_front = fields.in_front or part == "marker"
        is_shown = {"network": fields.show_network, "proposal": fields.show_proposal, "marker": marker is not None}
        one.hide_viewport = one.hide_render = not is_shown[part]
        if part == "marker" and marker is not None:
            one.location = marker.tolist()


def paint(scene: bpy.types.Scene, results: Results, selected: list[int]) -> list[tuple[Swatch, int]]:
    """Materials show in the solid viewport as it is set by default, and in a render. Gives the legend."""
    swatches, classes = classify(results, scene.ifcplumb.colour_by)
    slots = np.array(classes, dtype=np.int32)
    slots[selected] = len(swatches)
    materials = [_material(swatch) for swatch in (*swatches, SELECTED)]
    for mesh in (one.data for one in parts(scene).values() if one.data and one.data.polygons):
        mesh.materials.clear()
        for material in materials:
            mesh.materials.append(material)
        owners = np.empty(len(mesh.polygons), dtype=np.int32)
        mesh.attributes[_OWNER].data.foreach_get("value", owners)
        indexes = mesh.attributes.get("material_index") or mesh.attributes.new("material_index", "INT", "FACE")
        indexes.data.foreach_set("value", slots[owners])
        mesh.update()
    return [(swatches[slot], count) for slot, count in sorted(Counter(classes).items())]


def _material(swatch: Swatch) -> bpy.types.Material:
    name = f"ifcplumb {swatch.colour}"
    material = bpy.data.materials.get(name)
    if material is None:
        material = bpy.data.materials.new(name)
        material[_TAG], material.roughness = "", 1.0
        material.diffuse_color = (*(part * _STUDIO_GAIN for part in swatch.linear[:3]), 1.0)
        # From Blender 5 a material is born with nodes, and a render takes its colour from them.
        for node in material.node_tree.nodes if material.node_tree else ():
            if node.type == "BSDF_PRINCIPLED":
                node.inputs[0].default_value = swatch.linear
    return material


def element_on_ray(scene: bpy.types.Scene, origin: object, direction: object) -> int | None:
    hits = []
    for one in parts(scene).values():
        if one.data and one.data.polygons and one.visible_get():
            to_own = one.matrix_world.inverted()
            is_hit, point, _, face = one.ray_cast(to_own @ origin, to_own.to_3x3() @ direction)
            if is_hit:
                hits.append(((point - to_own @ origin).length, int(one.data.attributes[_OWNER].data[face].value)))
    return min(hits)[1] if hits else None
