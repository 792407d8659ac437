"""Results as JSON, and the schema that describes it."""

import json
from collections.abc import Iterator
from dataclasses import fields
from enum import Enum
from functools import cache
from typing import Any

from ifcplumb.calc.results import Results
from ifcplumb.export.wording import Wording
from ifcplumb.topology.message import Designation, Message

_MILLIONTHS = 1e6
_AS_THEY_ARE = frozenset({type(None), str, int, bool})


@cache
def published_fields(kind: type) -> tuple[str, ...]:
    return tuple(field.name for field in fields(kind) if not field.metadata.get("unpublished"))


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
        row[name] = item
    return row


def json_chunks(results: Results, wording: Wording) -> Iterator[str]:
    """One row to a line: a change in the model is then a readable diff."""
    encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False, check_circular=False).encode
    for number, name in enumerate(published_fields(Results)):
        value = getattr(results, name)
        yield ("{" if number == 0 else ",") + f'\n  "{name}": '
        if isinstance(value, tuple) and value:
            for row, item in enumerate(value):
                yield ("[" if row == 0 else ",") + "\n    " + encode(plain(item, wording))
            yield "\n  ]"
        else:
            yield encode(plain(value, wording))
    yield "\n}\n"
