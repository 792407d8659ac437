"""Packs the Blender extension. Its modules are read as files: they import `bpy`, which is not here."""

import io
import tomllib
import zipfile
from pathlib import Path

_SOURCE = Path(__file__).parent / "blender"


def extension_zip() -> tuple[str, bytes]:
    """The file's name, and bytes that are the same on every system."""
    files = {path.name: path for path in _SOURCE.iterdir() if path.suffix in (".py", ".toml", ".json")}
    manifest = tomllib.loads(files["blender_manifest.toml"].read_text(encoding="utf-8"))
    stream = io.BytesIO()
    # Stored, since builds of zlib differ in what they write.
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_STORED) as archive:
        for name in sorted(files):
            entry = zipfile.ZipInfo(name, date_time=(1980, 1, 1, 0, 0, 0))
            entry.create_system, entry.external_attr = 3, 0o100644 << 16
            archive.writestr(entry, files[name].read_text(encoding="utf-8"))
    return f"ifcplumb-blender-{manifest['version']}.zip", stream.getvalue()
