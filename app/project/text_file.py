"""Reads a text file in whichever encoding Windows saved it."""

import codecs
from functools import partial
from itertools import islice
from pathlib import Path

from ifcplumb.topology.errors import InputError
from ifcplumb.topology.system_causes import reading


def read_text(path: Path, most_mib: int = 16) -> str:
    """By its byte-order mark, else as UTF-8, else as CP1251. Every line end comes back as a line feed."""
    with reading(path), path.open("rb") as stream:
        raw = b"".join(islice(iter(partial(stream.read, 1024**2), b""), most_mib + 1))
    if len(raw) > most_mib * 1024**2:
        raise InputError(
            "{file}: the file is over {limit} MiB, so it is not the kind of file that belongs here.",
            file=path,
            limit=most_mib,
        )
    try:
        text = _decoded(raw)
    except UnicodeDecodeError:
        raise InputError("{file}: this is not text in UTF-8, UTF-16 or Windows-1251.", file=path) from None
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _decoded(raw: bytes) -> str:
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return raw.decode("utf-16")
    if b"\0" in raw[:2]:
        return raw.decode("utf-16-le" if raw[0] else "utf-16-be")
    # Line by line, because a file that two editors have touched may hold both.
    return "".join(map(_decoded_line, raw.splitlines(keepends=True)))


def _decoded_line(line: bytes) -> str:
    try:
        return line.decode("utf-8")
    except UnicodeDecodeError:
        return line.decode("cp1251")
