"""The panel's buttons."""

import bpy
from bpy.props import BoolProperty, IntVectorProperty
from bpy_extras import view3d_utils

from . import drawing, session
from .notice import Notice
from .words import say

# A pipe may be one pixel wide, so a click also looks around itself, nearest first.
_AROUND = sorted(((x, y) for x in range(-6, 7) for y in range(-6, 7)), key=lambda at: at[0] ** 2 + at[1] ** 2)


class _Start:
    action: str
    as_saved: BoolProperty(options={"HIDDEN", "SKIP_SAVE"})

    @classmethod
    def poll(cls, _context: bpy.types.Context) -> bool:
        return session.state.run is None

    def execute(self, context: bpy.types.Context) -> set[str]:
        return {"FINISHED" if session.begin(context.scene, self.action, self.as_saved) else "CANCELLED"}


class _OfResults:
    @classmethod
    def poll(cls, _context: bpy.types.Context) -> bool:
        return session.state.results is not None


class Size(_Start, bpy.types.Operator):
    bl_idname, bl_label, action = "ifcplumb.size", "Size Pipes", "size"
    bl_description = "Size the plumbing, and propose a layout where the model has none"


class Check(_Start, bpy.types.Operator):
    bl_idname, bl_label, action = "ifcplumb.check", "Check Model", "check"
    bl_description = "Judge the model as it is drawn"


class Cancel(bpy.types.Operator):
    bl_idname, bl_label = "ifcplumb.cancel", "Cancel the Run"
    bl_description = "End the running ifcplumb command"

    @classmethod
    def poll(cls, _context: bpy.types.Context) -> bool:
        return session.state.run is not None

    def execute(self, _context: bpy.types.Context) -> set[str]:
        session.clear()
        session.state.notice = Notice("The run was cancelled.", is_error=False)
        return {"FINISHED"}


class Clear(bpy.types.Operator):
    bl_idname, bl_label = "ifcplumb.clear", "Clear Results"
    bl_description = "Remove the drawing and the findings from Blender. The files stay"

    def execute(self, _context: bpy.types.Context) -> set[str]:
        session.clear()
        return {"FINISHED"}


class OpenReport(_OfResults, bpy.types.Operator):
    bl_idname, bl_label = "ifcplumb.open_report", "Open the Report"
    bl_description = "Open the calculation report in the browser"

    def execute(self, _context: bpy.types.Context) -> set[str]:
        assert session.state.results
        report = session.state.results.report
        if not report.is_file():
            session.state.notice = Notice("The report {path} is gone. Run again.", path=report)
            return {"CANCELLED"}
        # A path, since Windows does not open an address with escaped Cyrillic.
        bpy.ops.wm.path_open(filepath=str(report))
        return {"FINISHED"}


class Zoom(_OfResults, bpy.types.Operator):
    bl_idname, bl_label = "ifcplumb.zoom", "Zoom to the Finding"
    bl_description = "Look at the finding's place, and select its elements"

    def execute(self, _context: bpy.types.Context) -> set[str]:
        if session.go_to_finding():
            return {"FINISHED"}
        self.report({"INFO"}, say("This finding has no place in the model."))
        return {"CANCELLED"}


class Pick(_OfResults, bpy.types.Operator):
    bl_idname, bl_label = "ifcplumb.pick", "Pick a Pipe"
    bl_description = "Click pipes in the viewport to see their figures"

    at: IntVectorProperty(size=2, options={"HIDDEN", "SKIP_SAVE"})  # pixels of the window

    def invoke(self, context: bpy.types.Context, _event: bpy.types.Event) -> set[str]:
        context.window.cursor_modal_set("EYEDROPPER")
        context.workspace.status_text_set(say("Click a pipe. Esc or the right button ends picking."))
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        if event.type in ("ESC", "RIGHTMOUSE") or session.state.results is None:
            self.cancel(context)
            return {"FINISHED"}
        if event.type != "LEFTMOUSE" or event.value != "PRESS" or event.alt:
            return {"PASS_THROUGH"}  # the view can still be turned
        self.at = event.mouse_x, event.mouse_y
        if self._viewport(context) is None:
            self.cancel(context)
            return {"FINISHED", "PASS_THROUGH"}
        self.execute(context)
        return {"RUNNING_MODAL"}

    def cancel(self, context: bpy.types.Context) -> None:
        context.window.cursor_modal_restore()
        context.workspace.status_text_set(None)

    def execute(self, context: bpy.types.Context) -> set[str]:
        viewport, results = self._viewport(context), session.state.results
        if viewport is None or results is None:
            return {"CANCELLED"}
        region, view = viewport
        if not drawing.is_drawn(context.scene, results):
            session.show()
        for right, up in _AROUND:
            at = self.at[0] - region.x + right, self.at[1] - region.y + up
            origin = view3d_utils.region_2d_to_origin_3d(region, view, at)
            direction = view3d_utils.region_2d_to_vector_3d(region, view, at)
            index = drawing.element_on_ray(context.scene, origin, direction)
            if index is not None and index < len(results.pipes):
                session.select_pipe(index)
                return {"FINISHED"}
        return {"CANCELLED"}

    def _viewport(self, context: bpy.types.Context) -> tuple[bpy.types.Region, bpy.types.RegionView3D] | None:
        """The one under the click; None on the sidebar, which lies over it."""
        x, y = self.at
        for area in (area for area in context.screen.areas if area.type == "VIEW_3D"):
            under = {
                one.type: one for one in area.regions if 0 <= x - one.x < one.width and 0 <= y - one.y < one.height
            }
            if "WINDOW" in under and "UI" not in under:
                # Each of a quad view's regions has a view of its own.
                return under["WINDOW"], under["WINDOW"].data or area.spaces.active.region_3d
        return None


CLASSES = (Size, Check, Cancel, Clear, OpenReport, Zoom, Pick)
