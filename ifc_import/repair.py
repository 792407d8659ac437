"""Rewrites what ifcopenshell would drop or refuse. Only the parser sees this text; the enriched copy does not."""

import re
from collections.abc import Callable

from ifcplumb.topology.errors import InputError
from ifcplumb.topology.step_syntax import COMMENT, STRING, escape_wide

_SCHEMA = re.compile(rb"FILE_SCHEMA\s*\(\s*\(\s*'([^']*)'", re.IGNORECASE)
_START = re.compile(rb"ISO-10303-21\s*;", re.IGNORECASE)
_HIGH_RUN = re.compile(rb"[\x80-\xff]+")
_BAD_REAL = (
    rb"(?<=[(,\s])[-+]?(?:\d\.\d*#[A-Z]+\d*|(?i:inf(?:inity)?|nan(?:\(\w*\))?)"  # as C libraries print them
    rb"|[\d.]+[Ee]\+?0*(?:30[89]|3[1-9]\d|[4-9]\d\d|\d{4,}))(?=\s*[,)])"  # too large for a float
)
_TOKEN = re.compile(b"|".join((STRING, COMMENT, _BAD_REAL)), re.DOTALL)
_DIRECTIVE = re.compile(
    rb"\\\\|\\X2\\(?:[0-9A-Fa-f]{4})*\\X0\\|\\X4\\(?:[0-9A-Fa-f]{8})*\\X0\\"
    rb"|\\X\\[0-9A-Fa-f]{2}|\\S\\[ -~]|\\P[A-I]\\|(\\)"
)
_NOT_A_NUMBER = b"-nan(ind)"  # the one spelling that the parser takes


def schema_of(name: str, content: bytes) -> tuple[str, bool]:
    """The schema to read the file by, and whether its header already spells it so."""
    found = _SCHEMA.search(content)
    if not found:
        raise InputError("{file}: the header has no FILE_SCHEMA, so this is not an IFC file.", file=name)
    stated = found[1].decode("ascii", "replace").strip().upper()
    if re.match(r"IFC4X\d", stated):
        schema = "IFC4X3_ADD2"
    elif stated.startswith(("IFC4", "IFC2X4")):
        schema = "IFC4"
    elif stated.startswith("IFC2X3"):
        schema = "IFC2X3"
    else:
        line = content.count(b"\n", 0, found.start()) + 1
        raise InputError(
            "{file}: line {line}: the schema is '{schema}'; export as IFC2X3, IFC4 or IFC4X3.",
            file=name,
            line=line,
            schema=stated[:60],
        )
    return schema, found[1] == schema.encode()


def repaired(content: bytes, schema: str) -> str:
    """Plain ASCII: raw text and stray backslashes escaped, the schema and NaN respelled."""
    decode = _decoder(content)

    def mend(token: re.Match[bytes]) -> bytes:
        found = token[0]
        if found.startswith(b"/*"):
            return b" " + b"\n" * found.count(b"\n")
        if not found.startswith(b"'"):
            return _NOT_A_NUMBER
        if b"\\" in found:
            found = found.translate(None, b"\r\n")  # a line may be wrapped inside a directive
            found = _DIRECTIVE.sub(lambda match: b"\\\\" if match[1] else match[0], found)
        if not found.isascii():
            wide = re.sub(r"[^\x00-\x7f]+", lambda run: escape_wide(run[0]), decode(found))
            found = wide.encode("ascii")
        return found

    content = _SCHEMA.sub(b"FILE_SCHEMA(('" + schema.encode() + b"'", _TOKEN.sub(mend, content), count=1)
    start = _START.search(content)
    assert start
    lines_before = b"\n" * content.count(b"\n", 0, start.start())
    return (lines_before + b"ISO-10303-21;" + content[start.end() :]).replace(b"\0", b" ").decode("ascii", "ignore")


def _decoder(content: bytes) -> Callable[[bytes], str]:
    """Each string is UTF-8 if it can be: one file may mix that with a Windows code page."""
    western = cyrillic = 0
    for run in _HIGH_RUN.finditer(content):
        if not _is_utf8(run[0]):
            beside = content[max(run.start() - 1, 0) : run.start()], content[run.end() : run.end() + 1]
            # An accent stands inside a Latin word; Cyrillic letters make whole words.
            if len(run[0]) <= 2 and any(side.isalpha() for side in beside):
                western += len(run[0])
            else:
                cyrillic += len(run[0])
    code_page = "cp1252" if western > cyrillic else "cp1251"
    return lambda raw: raw.decode() if _is_utf8(raw) else raw.decode(code_page, "replace")


def _is_utf8(raw: bytes) -> bool:
    try:
        raw.decode()
    except UnicodeDecodeError:
        return False
    return True
