"""Writes output files whole or not at all, and never over an input."""

import os
import secrets
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from ifcplumb.topology.errors import InputError

Content = Iterable[str | bytes | memoryview]


def is_same_file(first: Path, second: Path) -> bool:
    try:
        return first.samefile(second)
    except (OSError, ValueError):
        return False


def refuse_inputs(folder: Path, names: Iterable[str], inputs: Sequence[Path]) -> None:
    if os.path.lexists(folder) and not os.path.isdir(folder):  # noqa: PTH112 (never raises)
        raise InputError(f"{folder}: this is a file; the output is a folder of its own.")
    for name in names:
        # Resolving first sees through a folder that does not exist yet, as in "new/..".
        target = Path(os.path.realpath(folder / name))
        if any(is_same_file(target, source) for source in inputs):
            raise InputError(
                f"{folder / name}: this is an input, and would be overwritten. Choose another output folder."
            )


def write_all(folder: Path, contents: Mapping[str, Content]) -> None:
    """All are written under temporary names first, so a failure leaves the earlier results as they were."""
    drafts: dict[Path, Path] = {}
    target = folder
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in contents.items():
            target = folder / name
            if target.is_dir():
                raise IsADirectoryError(0, "it is a folder")
            drafts[target] = folder / f".{secrets.token_hex(6)}.tmp"
            with drafts[target].open("xb") as stream:
                for chunk in content:
                    stream.write(chunk.encode(errors="replace") if isinstance(chunk, str) else chunk)
        for target, draft in drafts.items():
            draft.replace(target)
    except OSError as error:
        hint = " If it is open in another program, close it." if isinstance(error, PermissionError) else ""
        raise InputError(f"{target}: cannot be written: {error.strerror or error}.{hint}") from error
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink(missing_ok=True)


def write_new(path: Path, content: bytes) -> None:
    """Refuses to replace a file that holds something else: it may be the user's work."""
    with suppress(OSError):
        if path.stat().st_size != len(content) or path.read_bytes() != content:
            raise InputError(f"{path}: this file exists already. Move it away, or choose another output.")
    write_all(path.parent, {path.name: [content]})
