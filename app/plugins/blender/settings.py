"""The preferences, and the fields of the panel."""

import bpy
from bpy.props import BoolProperty, CollectionProperty, EnumProperty, IntProperty, StringProperty

from . import session, view

# Without this, Blender 4.5 and later show a path from the .blend file in red; earlier ones do not know it.
_PATH_OPTIONS = {"PATH_SUPPORTS_BLEND_RELATIVE"} if bpy.app.version >= (4, 5) else set()


def _show(_owner: object, _context: object) -> None:
    session.show()


def _recolour(_owner: object, _context: object) -> None:
    session.state.selected = []  # or the highlight would hide the very pipes that the user wants to see
    session.show()
    view.show_colours()


def _go_to_finding(_owner: object, _context: object) -> None:
    session.go_to_finding()


class Preferences(bpy.types.AddonPreferences):
    bl_idname = __package__

    command: StringProperty(
        name="ifcplumb command",
        description="The ifcplumb program or its virtual environment. If empty, it is looked for on PATH",
        subtype="FILE_PATH",
    )
    language: EnumProperty(
        name="Language of results",
        items=[("auto", "As in Blender", ""), ("ru", "Русский", ""), ("en", "English", "")],
    )

    def draw(self, _context: bpy.types.Context) -> None:
        self.layout.prop(self, "command")
        self.layout.prop(self, "language")


class Settings(bpy.types.PropertyGroup):
    model: StringProperty(
        name="IFC file",
        description="If empty, the file that Bonsai has open",
        subtype="FILE_PATH",
        options=_PATH_OPTIONS,
    )
    second_model: StringProperty(
        name="Second IFC file",
        description="Another model of the same building, such as its architecture",
        subtype="FILE_PATH",
        options=_PATH_OPTIONS,
    )
    project: StringProperty(
        name="Project file",
        description="If empty, ifcplumb.toml beside the model",
        subtype="FILE_PATH",
        options=_PATH_OPTIONS,
    )
    folder: StringProperty(
        name="Results folder",
        description="If empty, a folder beside the model",
        subtype="DIR_PATH",
        options=_PATH_OPTIONS,
    )
    code: EnumProperty(
        name="Edition of the code",
        items=[
            ("project", "As in the project file", ""),
            ("snip-1985", "SNiP 2.04.01-85*", ""),
            ("sp30-2020", "SP 30.13330.2020", ""),
        ],
    )
    colour_by: EnumProperty(
        name="Colour pipes by",
        items=[
            ("system", "Pipe system", ""),
            ("modelled", "Velocity as modelled", ""),
            ("required", "Velocity as required", ""),
            ("status", "Pipe status", ""),
        ],
        update=_recolour,
    )
    show_network: BoolProperty(name="Modelled network", default=True, update=_show)
    show_proposal: BoolProperty(name="Proposed layout", default=True, update=_show)
    in_front: BoolProperty(name="Show through walls", default=True, update=_show)


class ListRow(bpy.types.PropertyGroup):
    """Its `name` is a finding's message, which the list's own search field looks in."""


class Listing(bpy.types.PropertyGroup):
    rows: CollectionProperty(type=ListRow)
    index: IntProperty(name="Finding", default=-1, update=_go_to_finding)


CLASSES = (Preferences, Settings, ListRow, Listing)
