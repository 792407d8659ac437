"""Edits single attributes of a STEP file's entities, and leaves every other byte as it was."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from ifcplumb.export.step_append import highest_id, statements, with_lines
from ifcplumb.export.step_writer import StepWriter, Value, encode
from ifcplumb.topology.step_syntax import COMMENT, STRING

_TOKEN = re.compile(STRING + b"|" + COMMENT + rb"|[(),]", re.DOTALL)


class UneditableError(ValueError):
    """The entity's text cannot be told apart from its neighbours'."""


class StepEditor:
    def __init__(self, content: bytes, data_end: int) -> None:
        self._content, self._data_end = content, data_end
        self._spans = {step_id: (start, end) for step_id, start, end in statements(content, data_end)}
        self._changed: dict[int, tuple[bytes, list[bytes]] | None] = {}
        self.first_new_id = highest_id(content) + 1
        self.writer = StepWriter(self.first_new_id)

    def require(self, step_ids: Sequence[int]) -> None:
        """Call it before an edit of several steps, so that none is left half done."""
        for step_id in step_ids:
            self._parts(step_id)

    def _parts(self, step_id: int) -> tuple[bytes, list[bytes]]:
        """Its class, and the text of each attribute."""
        if known := self._changed.get(step_id):
            return known
        start, end = self._spans.get(step_id, (0, 0))
        text, depth, cuts = self._content[start:end], 0, []
        for token in _TOKEN.finditer(text):
            depth += token[0] == b"("
            cuts += [token.start()] if depth == 1 and token[0] in (b"(", b",", b")") else []
            depth -= token[0] == b")"
        if depth or len(cuts) < 2:
            raise UneditableError(step_id)
        return text[text.index(b"=") + 1 : cuts[0]], [text[a + 1 : b] for a, b in pairwise(cuts)]

    def set(self, step_id: int, index: int, value: Value) -> None:
        self._changed[step_id] = parts = self._parts(step_id)
        parts[1][index] = encode(value).encode("ascii")

    def clone(self, step_id: int) -> int:
        name, attributes = self._parts(step_id)
        self.writer.next_id += 1
        self._changed[self.writer.next_id - 1] = name, list(attributes)
        return self.writer.next_id - 1

    def remove(self, step_id: int) -> None:
        self._changed[step_id] = None

    def chunks(self) -> Iterator[bytes | memoryview]:
        def text(step_id: int) -> bytes:
            parts = self._changed[step_id]
            return b"#%d=%s(%s);" % (step_id, parts[0], b",".join(parts[1])) if parts else b""

        pieces, at = [], 0
        for (start, end), step_id in sorted((self._spans[one], one) for one in self._changed if one in self._spans):
            pieces += [self._content[at:start], text(step_id)]
            at = end
        content = b"".join([*pieces, self._content[at:]])
        # A clone may hold the author's text in any encoding, which Latin-1 carries through unchanged.
        clones = [text(one).decode("latin-1") for one in self._changed if one not in self._spans]
        return with_lines(content, self._data_end + len(content) - len(self._content), [*clones, *self.writer.lines])
