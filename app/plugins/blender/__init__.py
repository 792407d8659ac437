"""The Blender extension. It runs inside Blender, under another package name, so its imports are relative."""

import atexit

import bpy

from . import operators, panels, session, settings, words

_CLASSES = (*settings.CLASSES, *operators.CLASSES, *panels.CLASSES)
_HANDLERS = (
    (bpy.app.handlers.load_pre, session.before_load),
    (bpy.app.handlers.undo_post, session.after_undo),
    (bpy.app.handlers.redo_post, session.after_undo),
)


def register() -> None:
    for one in _CLASSES:
        bpy.utils.register_class(one)
    bpy.types.Scene.ifcplumb = bpy.props.PointerProperty(type=settings.Settings)
    # The window manager keeps the list out of the undo history and out of the saved file.
    bpy.types.WindowManager.ifcplumb = bpy.props.PointerProperty(type=settings.Listing)
    bpy.app.translations.register(__name__, words.catalogue())
    for handlers, handler in _HANDLERS:
        handlers.append(handler)
    atexit.register(session.end_run)


def unregister() -> None:
    session.forget()
    atexit.unregister(session.end_run)
    for handlers, handler in _HANDLERS:
        handlers.remove(handler)
    bpy.app.translations.unregister(__name__)
    del bpy.types.WindowManager.ifcplumb, bpy.types.Scene.ifcplumb
    for one in reversed(_CLASSES):
        bpy.utils.unregister_class(one)
