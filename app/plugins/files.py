"""The files that `ifcplumb plugin` writes."""

from collections.abc import Callable
from importlib.resources import files

from ifcplumb.export.sets.ids import ids_files
from ifcplumb.export.sets.templates import TEMPLATES_FILE, templates_ifc
from ifcplumb.export.wording import Wording
from ifcplumb.plugins.blender_zip import extension_zip

PLUGINS: dict[str, Callable[[Wording], dict[str, bytes]]] = {
    "blender": lambda _: dict([extension_zip()]),
    "ifcpatch": lambda _: {"SizePlumbing.py": files("ifcplumb.plugins").joinpath("recipe.py").read_bytes()},
    "ids": ids_files,
    "templates": lambda words: {TEMPLATES_FILE: templates_ifc(words)},
}
