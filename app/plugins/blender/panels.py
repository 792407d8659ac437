"""The sidebar. Text from the model or from the command is drawn with translation off."""

import textwrap
import time

import bpy

from . import bonsai_link, drawing, request, session
from .colours import SYSTEMS
from .notice import Modified, NoCommand, Notice
from .results import Results, Row
from .words import number, say

_ICONS = {"error": "CANCEL", "warning": "ERROR", "info": "INFO", "not_checked": "QUESTION"}
_CODES = {"snip-1985": "SNiP 2.04.01-85*", "sp30-2020": "SP 30.13330.2020"}
_LETTER_PIXELS, _MARGIN_PIXELS = 6.8, 70
_FLOWS = (
    ("flow_l_s", "Flow: {value} l/s", 2),
    ("fire_flow_l_s", "Flow in a fire: {value} l/s", 2),
    ("circulation_l_s", "Circulation: {value} l/s", 3),
    ("fixtures", "Fixtures served: {value}", 0),
    ("length_m", "Length: {value} m", 2),
)
_STATES = (
    ("dn", "DN", 0),
    ("size", "Size", 0),
    ("velocity_m_s", "v, m/s", 2),
    ("head_loss_m", "Loss, m", 3),
    ("slope", "Slope", 4),
    ("filling", "Filling", 2),
)


def _paragraph(layout: bpy.types.UILayout, text: str) -> None:
    """Blender's labels do not wrap."""
    pixels = bpy.context.region.width / (bpy.context.preferences.system.ui_scale or 1)
    column = layout.column(align=True)
    column.scale_y = 0.8
    for part in text.splitlines():
        for line in textwrap.wrap(part, max(20, int((pixels - _MARGIN_PIXELS) / _LETTER_PIXELS))):
            column.label(text=line, translate=False)


def _notice(layout: bpy.types.UILayout, notice: Notice) -> None:
    box = layout.box()
    heading = box.column()
    heading.alert = notice.is_error
    _paragraph(heading, say(notice.template, **notice.values))
    if notice.detail:
        _paragraph(box, notice.detail)
    if isinstance(notice, NoCommand):
        box.prop(request.preferences(), "command", text="")
    if isinstance(notice, Modified):
        box.operator(f"ifcplumb.{session.state.action}", text="Use the Saved File").as_saved = True


def _summary(layout: bpy.types.UILayout, results: Results) -> None:
    if session.state.is_outdated:
        _notice(layout, Notice("The model's file has changed since this run. Run again."))
    counts = say(
        "Errors: {error}. Warnings: {warning}. Not checked: {not_checked}. Assumptions to confirm: {assumptions}.",
        **{severity: results.count(severity) for severity in _ICONS},
        assumptions=results.assumptions,
    )
    lines = f"{results.summary} {counts}".replace(". ", ".\n")
    code = say(_CODES[results.code]) if results.code in _CODES else results.code
    _paragraph(layout.box(), f"{session.state.model.name}\n{code}\n{lines}")
    row = layout.row(align=True)
    row.operator("ifcplumb.open_report", icon="URL")
    row.operator("ifcplumb.clear", text="", icon="TRASH")


class _Sidebar:
    bl_space_type, bl_region_type, bl_category = "VIEW_3D", "UI", "ifcplumb"


class _OfResults(_Sidebar):
    @classmethod
    def poll(cls, _context: bpy.types.Context) -> bool:
        return session.state.results is not None


class Main(_Sidebar, bpy.types.Panel):
    bl_idname, bl_label = "IFCPLUMB_PT_main", "Plumbing"

    def draw(self, context: bpy.types.Context) -> None:
        layout, state, fields = self.layout, session.state, context.scene.ifcplumb
        column = layout.column(align=True)
        column.label(text="IFC file")
        column.prop(fields, "model", text="")
        if not fields.model and (path := bonsai_link.open_path()):
            _paragraph(layout, say("Open in Bonsai: {name}", name=path.name))
        if state.run:
            seconds = int(time.monotonic() - state.run.started)
            layout.label(text=say("Running: {seconds} s", seconds=seconds), icon="TIME", translate=False)
            layout.operator("ifcplumb.cancel", icon="X")
        else:
            row = layout.row(align=True)
            row.operator("ifcplumb.size")
            row.operator("ifcplumb.check")
        if state.notice:
            _notice(layout, state.notice)
        if state.results:
            _summary(layout, state.results)
        elif not state.run and drawing.parts(context.scene):
            _paragraph(layout, say("The drawing in this scene is from an earlier run. Run again to see its figures."))
            layout.operator("ifcplumb.clear", icon="TRASH")


class Inputs(_Sidebar, bpy.types.Panel):
    bl_idname, bl_label = "IFCPLUMB_PT_inputs", "Project and Edition"
    bl_parent_id, bl_options = Main.bl_idname, {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        fields, column = context.scene.ifcplumb, self.layout.column(align=True)
        for name in ("code", "project", "second_model", "folder"):
            column.label(text=fields.bl_rna.properties[name].name)
            column.prop(fields, name, text="")


class FindingList(bpy.types.UIList):
    bl_idname = "IFCPLUMB_UL_findings"

    def draw_item(
        self,
        _context: bpy.types.Context,
        layout: bpy.types.UILayout,
        _data: object,
        item: bpy.types.PropertyGroup,
        _icon: int,
        _active_data: object,
        _active_property: str,
        index: int,
    ) -> None:
        if results := session.state.results:
            layout.label(text=item.name, icon=_ICONS.get(results.findings[index].severity, "INFO"), translate=False)


class Findings(_OfResults, bpy.types.Panel):
    bl_idname, bl_label = "IFCPLUMB_PT_findings", "Findings"

    def draw(self, context: bpy.types.Context) -> None:
        listing = context.window_manager.ifcplumb
        self.layout.template_list(FindingList.bl_idname, "", listing, "rows", listing, "index", rows=5)
        if finding := session.current_finding():
            source = say("Not checked") if finding.severity == "not_checked" else finding.clause
            _paragraph(self.layout, f"{finding.message}\n{source} ({finding.rule})")
            self.layout.operator("ifcplumb.zoom", icon="VIEWZOOM")


class Network(_OfResults, bpy.types.Panel):
    bl_idname, bl_label = "IFCPLUMB_PT_network", "Pipe Network"

    def draw(self, context: bpy.types.Context) -> None:
        layout, state, fields = self.layout, session.state, context.scene.ifcplumb
        assert state.results
        layout.prop(fields, "colour_by", text="")
        column = layout.column(align=True)
        for swatch, count in state.legend:
            row = column.row()
            row.template_node_socket(color=(*(part / 255 for part in bytes.fromhex(swatch.colour)), 1.0))
            row.label(text=f"{say(swatch.label, **swatch.values)}: {count}", translate=False)
        column = layout.column(align=True)
        column.prop(fields, "show_network")
        if state.results.has_proposal:
            column.prop(fields, "show_proposal")
        column.prop(fields, "in_front")
        if state.results.shapeless:
            _paragraph(layout, say("Pipes with no shape, not drawn: {count}.", count=state.results.shapeless))
        if state.is_shifted:
            x, y, z = map(int, state.results.tubes.origin)
            _paragraph(layout, say("The scene's origin is the model's point {x}, {y}, {z} m.", x=x, y=y, z=z))


def _sizes(layout: bpy.types.UILayout, pipe: Row) -> None:
    rows = [["", say("Modelled"), say("Required")]]
    for key, label, digits in _STATES:
        values = [(pipe[state] or {}).get(key) for state in ("modelled", "required")]
        if values != [None, None]:
            cells = ("—" if one is None else one if isinstance(one, str) else number(one, digits) for one in values)
            rows.append([say(label), *cells])
    column = layout.box().column(align=True)
    for cells_of_row in rows:
        row = column.row()
        for cell in cells_of_row:
            row.label(text=cell or " ", translate=False)


class Pipe(_OfResults, bpy.types.Panel):
    bl_idname, bl_label = "IFCPLUMB_PT_pipe", "Selected Pipe"

    def draw(self, _context: bpy.types.Context) -> None:
        self.layout.operator("ifcplumb.pick", icon="EYEDROPPER")
        pipe, results = session.current_pipe(), session.state.results
        if pipe is None or results is None:
            return
        system = say(SYSTEMS.get(pipe["system"], SYSTEMS[None]).label)
        about = (system, results.risers.get(pipe["guid"]), pipe["storey"], pipe["proposed"] and say("Proposed"))
        lines = [pipe["name"], pipe["guid"], ", ".join(filter(None, about))]
        lines += [say(text, value=number(pipe[key], digits)) for key, text, digits in _FLOWS if pipe[key] is not None]
        lines += [say("Not sized") if pipe["status"] == "unsized" else "", pipe["reason"] or ""]
        _paragraph(self.layout, "\n".join(lines))
        if pipe["modelled"] or pipe["required"]:
            _sizes(self.layout, pipe)


CLASSES = (Main, Inputs, FindingList, Findings, Network, Pipe)
