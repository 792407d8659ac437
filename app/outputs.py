"""Writes output files whole or not at all, and never over an input."""

import os
import secrets
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from ifcplumb.topology.errors import InputError, Text, nearest
from ifcplumb.topology.system_causes import system_cause

Content = Iterable[str | bytes | memoryview]


def is_same_file(first: Path, second: Path) -> bool:
    try:
        return first.samefile(second)
    except (OSError, ValueError):
        return False


def refuse_inputs(folder: Path, names: Iterable[str], inputs: Sequence[Path]) -> None:
    if os.path.lexists(folder) and not os.path.isdir(folder):  # noqa: PTH112 (never raises)
        raise InputError("{file}: this is a file; the output is a folder of its own.", file=folder)
    for name in names:
        # Resolving first sees through a folder that does not exist yet, as in "new/..".
        target = Path(os.path.realpath(folder / name))
        if any(is_same_file(target, source) for source in inputs):
            raise InputError(
                "{file}: this is an input, and would be overwritten. Choose another output folder.", file=folder / name
            )


def write_all(folder: Path, contents: Mapping[str, Content]) -> None:
    """All are written under temporary names first, so a failure there leaves the earlier results as they were.

    A file that cannot be replaced, as when Excel holds it open, does not keep the others from being written.
    """
    drafts: dict[Path, Path] = {}
    held: dict[Path, OSError] = {}
    target = folder
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in contents.items():
            target = folder / name
            drafts[target] = folder / f".{secrets.token_hex(6)}.tmp"
            with drafts[target].open("xb") as stream:
                for chunk in content:
                    stream.write(chunk.encode(errors="replace") if isinstance(chunk, str) else chunk)
        for target, draft in drafts.items():
            try:
                draft.replace(target)
            except OSError as error:
                held[target] = error
    except OSError as error:
        raise InputError("{file}: cannot be written: {cause}.", file=target, cause=system_cause(error)) from error
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink(missing_ok=True)
    if held:
        names, cause = ", ".join(map(str, held)), next(iter(held.values()))
        written = ", ".join(path.name for path in drafts if path not in held)
        raise InputError(
            "{files}: cannot be written: {cause}. If it is open in Excel, Word or another program, "
            "close it and run again.{others}",
            files=names,
            cause=system_cause(cause),
            others=Text(" These were written: {files}.", files=written) if written else "",
        )


def remove_drafts(folder: Path) -> None:
    """Those that a killed run left. Only for a folder that no other run is writing to."""
    for draft in folder.glob(f".{'[0-9a-f]' * 12}.tmp"):
        with suppress(OSError):
            draft.unlink()


def write_new(path: Path, content: bytes) -> None:
    """Refuses to replace a file that holds something else: it may be the user's work."""
    with suppress(OSError):
        if path.stat().st_size != len(content) or path.read_bytes() != content:
            raise InputError("{file}: this file exists already. Move it away, or choose another output.", file=path)
    write_all(path.parent, {path.name: [content]})


def chosen_formats(formats: Iterable[str], known: Sequence[str]) -> list[str]:
    listed = formats.split(",") if isinstance(formats, str) else formats
    wanted = list(dict.fromkeys(filter(None, (name.strip().casefold() for name in listed))))
    for name in wanted:
        if name not in known:
            raise InputError("formats: '{name}' cannot be written. {advice}", name=name, advice=nearest(name, known))
    return wanted
