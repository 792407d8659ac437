"""Draws the panels with no window, on a layout that checks each call against Blender's RNA."""

from types import SimpleNamespace

import bpy

FUNCTIONS = bpy.types.UILayout.bl_rna.functions
ICONS = FUNCTIONS["label"].parameters["icon"].enum_items


class Layout:
    def __init__(self, lines):
        vars(self)["lines"] = lines

    def __setattr__(self, name, value):
        assert name in bpy.types.UILayout.bl_rna.properties, name

    def __getattr__(self, name):
        def call(*arguments, **options):
            assert set(options) <= set(FUNCTIONS[name].parameters.keys()), (name, options)
            assert options.get("icon", "NONE") in ICONS, options
            if name == "label":
                self.lines.append(options["text"])
            elif name == "prop":
                assert arguments[1] in arguments[0].bl_rna.properties, arguments
                self.lines.append(f"<{arguments[1]}>")
            elif name == "operator":
                group, operator = arguments[0].split(".")
                known = getattr(getattr(bpy.ops, group), operator).get_rna_type().properties
                self.lines.append(f"<{arguments[0]}>")
                return type("Properties", (), {"__slots__": tuple(known.keys())})()
            elif name == "template_list":
                kind, _, data, rows, active, index = arguments
                assert index in active.bl_rna.properties
                for number, row in enumerate(getattr(data, rows)):
                    getattr(bpy.types, kind).draw_item(None, bpy.context, self, data, row, 0, active, index, number)
            return self

        return call


def viewport():
    area = next(one for one in bpy.context.window_manager.windows[0].screen.areas if one.type == "VIEW_3D")
    return area, next(one for one in area.regions if one.type == "WINDOW")


def drawn(*panels):
    """The text of these panels, or of all, with properties and operators in angle brackets."""
    lines, (area, region) = [], viewport()
    with bpy.context.temp_override(window=bpy.context.window_manager.windows[0], area=area, region=region):
        for name in panels or ("main", "inputs", "findings", "network", "pipe"):
            panel = getattr(bpy.types, f"IFCPLUMB_PT_{name}")
            if not hasattr(panel, "poll") or panel.poll(bpy.context):
                panel.draw(SimpleNamespace(layout=Layout(lines)), bpy.context)
    return " ".join(lines)
