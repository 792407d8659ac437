"""Turns the panel's fields into a command line, or says what is wrong with them."""

from pathlib import Path

import bpy

from . import bonsai_link, words
from .notice import Modified, Notice
from .process import Run, find_command, stamp


def preferences() -> bpy.types.AddonPreferences:
    return bpy.context.preferences.addons[__package__].preferences


def path_of(field: str) -> Path | None:
    """Windows' "Copy as path" adds quotes, and Blender's file browser gives paths from the .blend file."""
    text = field.strip().strip('"')
    return Path(bpy.path.abspath(text)).expanduser().absolute() if text else None


def _existing(path: Path) -> str:
    if stamp(path) is None or not path.is_file():
        raise Notice("There is no file {path}. Choose it again.", path=path)
    return str(path)


def chosen_model(scene: bpy.types.Scene, as_saved: bool) -> Path:
    model = path_of(scene.ifcplumb.model) or bonsai_link.open_path()
    if model is None and bonsai_link.has_model():
        raise Notice("The model in Bonsai has never been saved. Save the IFC project, and run again.")
    if model is None:
        raise Notice("Choose an IFC file above, or open one in Bonsai.")
    _existing(model)
    if not as_saved and bonsai_link.holds(model) and bonsai_link.is_modified():
        raise Modified("The model in Bonsai has unsaved changes. Save the IFC project, and run again.")
    return model


def start(scene: bpy.types.Scene, action: str, model: Path) -> Run:
    fields, own = scene.ifcplumb, preferences()
    arguments = [str(model)]
    if second := path_of(fields.second_model):
        arguments.append(_existing(second))
    if project := path_of(fields.project):
        arguments += ["--project", _existing(project)]
    if fields.code != "project":
        arguments += ["--code", fields.code]
    arguments += ["--lang", words.language() if own.language == "auto" else own.language]
    folder = path_of(fields.folder) or model.with_name(f"{model.stem}-ifcplumb")
    return Run(find_command(path_of(own.command)), action, arguments, folder)
