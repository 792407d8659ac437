"""A stand-in for Bonsai: the names that the extension uses, as Bonsai's source has them. It is not Bonsai."""

import sys
from types import SimpleNamespace

import bpy
from bpy.props import BoolProperty, PointerProperty, StringProperty


class BIMProperties(bpy.types.PropertyGroup):
    ifc_file: StringProperty()
    is_dirty: BoolProperty()


class BIMGeoreferenceProperties(bpy.types.PropertyGroup):
    has_blender_offset: BoolProperty()
    blender_offset_x: StringProperty(default="0")
    blender_offset_y: StringProperty(default="0")
    blender_offset_z: StringProperty(default="0")
    blender_x_axis_abscissa: StringProperty(default="1")
    blender_x_axis_ordinate: StringProperty(default="0")


def entity(guid):
    return SimpleNamespace(GlobalId=guid, is_a=lambda name: name == "IfcElement")


def by_guid(guid):
    if guid not in bpy.data.objects:
        raise RuntimeError(f"Instance with GlobalId '{guid}' not found")
    return entity(guid)


def add_object(guid):
    one = bpy.data.objects.new(guid, bpy.data.meshes.new(guid))
    one["is_ifc"] = True
    bpy.context.scene.collection.objects.link(one)
    return one


def enable(metres_in_unit):
    for kind in (BIMProperties, BIMGeoreferenceProperties):
        bpy.utils.register_class(kind)
        setattr(bpy.types.Scene, kind.__name__, PointerProperty(type=kind))
    sys.modules["ifcopenshell.util.unit"] = SimpleNamespace(calculate_unit_scale=lambda file: metres_in_unit)
    sys.modules["bonsai.tool"] = SimpleNamespace(
        Ifc=SimpleNamespace(
            get=lambda: SimpleNamespace(by_guid=by_guid),
            get_entity=lambda one: entity(one.name) if "is_ifc" in one else None,
            get_object=lambda element: bpy.data.objects.get(element.GlobalId),
            is_edited=lambda one: False,
            is_moved=lambda one: one.location.length > 0,
        )
    )
