"""Results as JSON, and the schema that describes it."""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields, is_dataclass
from enum import Enum
from functools import cache, lru_cache
from json.encoder import encode_basestring
from operator import attrgetter
from typing import Any

from ifcplumb.export.wording import Wording
from ifcplumb.topology.message import Designation, Message

_MILLIONTHS = 1e6
_MOST_REMEMBERED = 4096
_AS_THEY_ARE = frozenset({type(None), str, int, bool})


@cache
def published_fields(kind: type) -> tuple[str, ...]:
    return tuple(field.name for field in fields(kind) if not field.metadata.get("unpublished"))


def key_of(name: str) -> str:
    """A field that would be a Python keyword ends in an underscore."""
    return name.removesuffix("_")


def plain(value: Any, wording: Wording) -> Any:
    """Results, or any part of them, as dicts, lists, strings and numbers."""
    kind: type = type(value)
    if kind in _AS_THEY_ARE:
        return value
    if kind is float:
        return round(value * _MILLIONTHS) / _MILLIONTHS
    if kind is tuple or kind is list:
        return [item if type(item) in _AS_THEY_ARE else plain(item, wording) for item in value]
    if kind is Designation:
        return str(value)
    if kind is Message:
        return wording.message(value)
    if isinstance(value, Enum):
        return value._value_
    row = {}
    for name in published_fields(kind):
        item = getattr(value, name)
        # Most fields are leaves, and a call for each would cost more than the rest of the writing.
        if type(item) is float:
            item = round(item * _MILLIONTHS) / _MILLIONTHS
        elif type(item) not in _AS_THEY_ARE:
            item = plain(item, wording)
        row[key_of(name)] = item
    return row


class _Texts:
    """Writes what `json.dumps` would of `plain`. Most values recur, and each of those is spelled once."""

    def __init__(self, wording: Wording) -> None:
        self._wording = wording
        self._encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False, check_circular=False).encode
        self._by_kind: dict[type, Callable[[Any], str]] = {
            str: encode_basestring,
            tuple: self._items,
            list: self._items,
        }

    def of(self, value: object) -> str:
        return self._all((value,))[0]

    def _all(self, values: Sequence[object]) -> list[str]:
        by_kind = self._by_kind
        return [(by_kind.get(type(value)) or self._learn(type(value)))(value) for value in values]

    def _items(self, values: Sequence[object]) -> str:
        return f"[{', '.join(self._all(values))}]"

    def _learn(self, kind: type) -> Callable[[Any], str]:
        if is_dataclass(kind) and kind is not Message:
            self._by_kind[kind] = self._row_writer(published_fields(kind))
        else:
            self._by_kind[kind] = lru_cache(_MOST_REMEMBERED)(self._leaf)
        return self._by_kind[kind]

    def _leaf(self, value: object) -> str:
        value = plain(value, self._wording)
        return repr(value) if type(value) is float else self._encode(value)

    def _row_writer(self, names: tuple[str, ...]) -> Callable[[Any], str]:
        template = "{" + ", ".join(f'"{key_of(name)}": %s' for name in names) + "}"
        values = attrgetter(*names) if names[1:] else lambda row: [getattr(row, name) for name in names]
        return lambda row: template % tuple(self._all(values(row)))


def json_chunks(results: object, wording: Wording) -> Iterator[str]:
    """One row to a line: a change in the model is then a readable diff."""
    texts = _Texts(wording)
    kind: type = type(results)
    for number, name in enumerate(published_fields(kind)):
        value = getattr(results, name)
        yield ("{" if number == 0 else ",") + f'\n  "{name}": '
        if isinstance(value, tuple) and value:
            for row, item in enumerate(value):
                yield ("[" if row == 0 else ",") + "\n    " + texts.of(item)
            yield "\n  ]"
        else:
            yield texts.of(value)
    yield "\n}\n"
