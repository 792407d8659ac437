"""One building's work, as it is sent to a worker, and the fingerprints that tell whether it has been done."""

import hashlib
import importlib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path

from ifcplumb.topology.errors import InputError
from ifcplumb.topology.system_causes import reading

_LAYERS = ("topology", "calc", "ifc_import", "export")
_SOURCES = (".py", ".csv", ".po", ".js", ".css", ".jinja")


@dataclass(frozen=True, slots=True)
class Job:
    """`inputs` are the models, the project file and the tables that it names; `digests` are theirs."""

    models: tuple[str, ...]
    project: str | None
    inputs: tuple[str, ...]
    digests: tuple[str, ...]
    program: str
    language: str
    folder: str | None
    formats: tuple[str, ...]
    timeout_s: float
    memory_mb: float
    code: str | None = None  # in place of the project's edition


def digests_of(files: Iterable[Path]) -> tuple[str, ...]:
    return tuple(map(_digest, files))


def _digest(file: Path) -> str:
    with reading(file):
        if file.exists() and not file.is_file():  # reading a named pipe would never end
            raise InputError("{file}: this is not an ordinary file.", file=file)
        with file.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()


@cache
def program_fingerprint() -> str:
    """Our version, and our source too: two installs from git may differ under one version number."""
    folders = {name: Path(importlib.import_module(f"ifcplumb.{name}").__path__[0]) for name in _LAYERS}
    application = Path(__file__).parents[1]
    files = {
        f"{name}/{file.relative_to(folder).as_posix()}": file
        for name, folder in folders.items()
        for file in folder.rglob("*")
    }
    for pattern in ("*", "project/*", "portfolio/*"):
        files |= {file.relative_to(application).as_posix(): file for file in application.glob(pattern)}
    digest = hashlib.sha256()
    for name, file in sorted(files.items()):
        if file.suffix in _SOURCES:
            digest.update(name.encode() + file.read_bytes().replace(b"\r\n", b"\n"))
    return f"{version('ifcplumb')}+{digest.hexdigest()[:12]}, ifcopenshell {version('ifcopenshell')}"
