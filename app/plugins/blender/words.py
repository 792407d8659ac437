"""Russian for the interface, through Blender's own translation."""

import json
from pathlib import Path

import bpy

# In the common context Blender's own catalogue wins, and it has other senses for short words.
_CONTEXT = "ifcplumb"


def catalogue() -> dict[str, dict[tuple[str, str], str]]:
    russian = json.loads(Path(__file__).with_name("ru.json").read_text(encoding="utf-8"))
    contexts = (_CONTEXT, "*", "Operator")
    return {"ru_RU": {(context, key): text for key, text in russian.items() for context in contexts}}


def language() -> str:
    is_translated = bpy.context.preferences.view.use_translate_interface
    return "ru" if is_translated and (bpy.app.translations.locale or "").startswith("ru") else "en"


def number(value: float, digits: int) -> str:
    text = f"{value:.{digits}f}"
    return text.replace(".", ",") if language() == "ru" else text


def say(template: str, **values: object) -> str:
    shown = {key: number(value, 1) if isinstance(value, float) else value for key, value in values.items()}
    return str(bpy.app.translations.pgettext_iface(template, _CONTEXT)).format(**shown)
