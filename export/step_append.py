"""Changes a STEP file by its bytes, so that every line which is not ours stays as it was."""

import re
from collections.abc import Iterator, Sequence

from ifcplumb.topology.step_syntax import COMMENT, STRING

_BLANK = rb"(?:\s++|" + COMMENT + rb")*+"
_STATEMENT = re.compile(
    _BLANK + rb"(?P<all>(?:#(?P<id>\d{1,18})\s*=)?(?:[^'/;]++|" + STRING + b"|" + COMMENT + rb"|/)*+;)", re.DOTALL
)
_LINE_END = re.compile(rb"\r\n|\n|\r")
_OWN_LINE = re.compile(rb"^#(\d{1,18})=IFC(?:PROPERTY|RELDEFINES).*\);\r?\n", re.MULTILINE)
_MOST_ID_DIGITS = 9  # a longer number after a # is text: parsers hold ids in 32 bits


def statements(content: bytes, data_end: int) -> Iterator[tuple[int, int, int]]:
    """Each entity's id, and where its text starts and ends."""
    at = 0
    while statement := _STATEMENT.match(content, at, data_end):
        at = statement.end()
        if statement["id"]:
            yield int(statement["id"]), statement.start("all"), at


def without(content: bytes, data_end: int, doomed: frozenset[int]) -> tuple[bytes, int]:
    """The file less the entities with these ids, and the new offset of the end of its data."""
    if not doomed:
        return content, data_end
    kept, start = [], 0
    for step_id, first, last in statements(content, data_end):
        if step_id in doomed:
            line_end = _LINE_END.match(content, last)
            kept.append(content[start:first])
            start = line_end.end() if line_end else last
    cleaned = b"".join([*kept, content[start:]])
    if len(kept) < len(doomed):
        # An apostrophe that the author left unescaped misleads the scan; our own lines can still be told.
        cleaned = _OWN_LINE.sub(lambda line: b"" if int(line[1]) in doomed else line[0], cleaned)
    return cleaned, data_end - (len(content) - len(cleaned))


def _greater_than(number: int) -> re.Pattern[bytes]:
    """Matches just the ids above a number, which spares reading the millions below it."""
    digits = str(number)
    longer = [rf"[1-9]\d{{{len(digits)},{_MOST_ID_DIGITS - 1}}}"] if len(digits) < _MOST_ID_DIGITS else []
    as_long = [
        rf"{digits[:i]}[{int(digit) + 1}-9]\d{{{len(digits) - i - 1}}}"
        for i, digit in enumerate(digits)
        if digit != "9"
    ]
    return re.compile(rf"#0*+({'|'.join([*longer, *as_long, '(?!)'])})(?!\d)".encode())


def highest_id(content: bytes) -> int:
    """Of all that are defined or referred to: a new entity must not answer a dangling reference."""
    last = re.findall(rb"#(\d{1,%d})(?!\d)" % _MOST_ID_DIGITS, content[-65536:])
    guess = max(map(int, last), default=0)
    return max(map(int, _greater_than(guess).findall(content)), default=guess)


def with_lines(content: bytes, data_end: int, lines: Sequence[str]) -> Iterator[bytes | memoryview]:
    """The file with lines added at the end of its data, ended as its own lines are."""
    own_end = _LINE_END.search(content, max(data_end - 4096, 0)) or _LINE_END.search(content)
    newline = "\r\n" if content[max(data_end - 4096, 0) :].count(b"\r\n") else own_end[0].decode() if own_end else "\n"
    at = data_end
    while at and content[at - 1] in b" \t":
        at -= 1
    yield memoryview(content)[:at]
    for start in range(0, len(lines), 10_000):
        yield (newline.join(lines[start : start + 10_000]) + newline).encode("latin-1")
    yield memoryview(content)[at:]
