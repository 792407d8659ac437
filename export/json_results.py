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


@cache
def published_fields(kind: type) -> tuple[str, ...]:
    return tuple(field.name for field in fields(kind) if not field.metadata.get("unpublished"))


def plain(value: Any, wording: Wording) -> Any:
    """Results, or any part of them, as dicts, lists, strings and numbers."""
    kind: type = type(value)
    if value is None or kind in (str, int, bool):
        return value
    if kind is float:
        return round(value * _MILLIONTHS) / _MILLIONTHS
    if kind in (tuple, list):
        return [plain(item, wording) for item in value]
    if kind is Designation:
        return str(value)
    if kind is Message:
        return wording.message(value)
    if isinstance(value, Enum):
        return value.value
    return {name: plain(getattr(value, name), wording) for name in published_fields(kind)}


def json_chunks(results: Results, wording: Wording) -> Iterator[str]:
    """One row to a line: a change in the model is then a readable diff."""
    encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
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
