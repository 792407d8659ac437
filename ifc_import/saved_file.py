"""From a file as it was saved (zipped, UTF-16, cut short) to the bytes of a whole STEP file."""

import codecs
import re
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from ifcplumb.ifc_import import limits
from ifcplumb.topology.errors import InputError, Text
from ifcplumb.topology.step_syntax import COMMENT
from ifcplumb.topology.system_causes import reading

_HEAD_BYTES = 1 << 16
_GAP = rb"(?:\s|" + COMMENT + rb")*+"
_START = re.compile(rb"(?:\xef\xbb\xbf)*" + _GAP + rb"ISO-10303-21\s*;", re.DOTALL | re.IGNORECASE)
_END = re.compile(rb"ENDSEC" + _GAP + rb";" + _GAP + rb"END-ISO-10303-21", re.DOTALL)


@dataclass(frozen=True, slots=True)
class SavedFile:
    content: bytes
    wide_codec: str | None
    data_end: int
    is_as_on_disk: bool


def read_saved(path: Path) -> SavedFile:
    with reading(path):
        if path.is_dir():
            raise InputError("{file}: this is a folder; give an IFC file.", file=path)
        _check_size(path, path.stat().st_size, Text("the file is"))
        with path.open("rb") as stream:
            is_zip = stream.read(2) == b"PK"
            stream.seek(0)
            content = _unpack(path, stream) if is_zip else _read_step(str(path), stream)
    return from_bytes(str(path), content, is_as_on_disk=not is_zip)


def from_bytes(name: str, content: bytes, is_as_on_disk: bool = False) -> SavedFile:
    _check_start(name, content[:_HEAD_BYTES])
    codec = _wide_codec(content)
    if codec:
        try:
            content = content.decode(codec, "surrogatepass").encode("utf-8", "surrogatepass")
        except UnicodeDecodeError as error:
            raise InputError(
                "{file}: byte {byte}: the UTF-16 text is cut short or damaged.", file=name, byte=error.start
            ) from error
    end = _data_end(content)
    if end is None:
        line = content.count(b"\n") + 1
        raise InputError(
            "{file}: line {line}: the file is truncated: it ends without 'ENDSEC; END-ISO-10303-21;'. "
            "Export or copy it again.",
            file=name,
            line=line,
        )
    return SavedFile(content, codec, end, is_as_on_disk and not codec)


def _data_end(content: bytes) -> int | None:
    at = len(content)
    for _ in range(100):
        at = content.rfind(b"ENDSEC", 0, at)
        if at < 0:
            break
        if _END.match(content, at):
            return at
    return None


def _check_size(path: Path, size: int, subject: Text) -> None:
    if size > limits.MOST_FILE_BYTES:
        raise InputError(
            "{file}: {subject} {size:.1f} GiB, and the limit is {limit} GiB. Export the plumbing on its own.",
            file=path,
            subject=subject,
            size=size / 1024**3,
            limit=limits.MOST_FILE_BYTES // 1024**3,
        )


def _read_step(name: str, stream: IO[bytes]) -> bytes:
    _check_start(name, stream.read(_HEAD_BYTES))
    stream.seek(0)
    return stream.read()


def _wide_codec(head: bytes) -> str | None:
    if head.startswith(codecs.BOM_UTF16_LE) or (head[1:2] == b"\0" and head[:1] != b"\0"):
        return "utf-16-le"
    if head.startswith(codecs.BOM_UTF16_BE) or (head[:1] == b"\0" and head[1:2] != b"\0"):
        return "utf-16-be"
    return None


def _check_start(name: str, head: bytes) -> None:
    if codec := _wide_codec(head):
        head = head.decode(codec, "ignore").encode()
    if not head.removeprefix(codecs.BOM_UTF8).strip():
        raise InputError("{file}: the file is empty.", file=name)
    if not _START.match(head):
        is_xml = head.removeprefix(codecs.BOM_UTF8).lstrip().startswith(b"<?xml") and b"ifc" in head.lower()
        cause = (
            Text("ifcXML is not supported; export as .ifc")
            if is_xml
            else Text("an IFC file starts with 'ISO-10303-21;'")
        )
        raise InputError("{file}: line 1: this is not an IFC (STEP) file: {cause}.", file=name, cause=cause)


def _unpack(path: Path, stream: IO[bytes]) -> bytes:
    try:
        with zipfile.ZipFile(stream) as archive:
            members = [
                member
                for member in archive.infolist()
                if member.filename.lower().endswith(".ifc") and not member.filename.startswith("__MACOSX/")
            ]
            if len(members) != 1:
                raise InputError(
                    "{file}: the archive must hold one .ifc file, and holds {count}.", file=path, count=len(members)
                )
            member = members[0]
            _check_size(path, member.file_size, Text("unpacked, the model is"))
            ratio = member.file_size / max(member.compress_size, 1)
            if member.file_size > limits.ALWAYS_UNPACKED_BYTES and ratio > limits.MOST_PACKING_RATIO:
                raise InputError(
                    "{file}: the model would unpack to {size} MiB, {ratio:.0f} times its packed size; "
                    "the limit is {limit} times.",
                    file=path,
                    size=member.file_size // 1024**2,
                    ratio=ratio,
                    limit=limits.MOST_PACKING_RATIO,
                )
            with archive.open(member) as packed:
                _check_start(str(path), packed.read(_HEAD_BYTES))
                packed.seek(0)
                # Asking for the stated size stops an archive that understates it.
                return packed.read(member.file_size)
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, ValueError) as error:
        raise InputError(
            "{file}: the archive is truncated, damaged or locked: {cause}.", file=path, cause=error
        ) from error
