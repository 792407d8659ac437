"""Reading an entity's attributes.

Attributes are read by position, which is three times as fast as by name and the same in IFC2X3, IFC4 and IFC4X3.
A damaged file can hold anything in any position, so these helpers give what is expected or nothing.
"""

import re
from typing import Any, TypeAlias

import ifcopenshell

Entity: TypeAlias = Any  # its attributes exist only at run time

GUID, OWNER_HISTORY, NAME, DESCRIPTION, OBJECT_TYPE, PLACEMENT, REPRESENTATION = range(7)

# What reading an attribute of the wrong kind raises, from Python or from ifcopenshell.
MALFORMED = (AttributeError, IndexError, KeyError, RuntimeError, TypeError, ValueError, ZeroDivisionError)

_CYRILLIC_BYTES = re.compile(rb"[\xc0-\xff]{4}|(?<![A-Za-z])[\xc2\xca\xd2]\d")  # a word, or a mark such as В1
_Instance = ifcopenshell.entity_instance


def text(entity: Entity, index: int) -> str:
    value = entity.get_argument(index)
    if not isinstance(value, str):
        return ""
    return value.strip() if value.isascii() else _unscrambled(value.strip())


def _unscrambled(value: str) -> str:
    """Some exporters escape the bytes of UTF-8 or CP1251 text as if each were a Latin-1 letter."""
    if max(value, default="") > "\xff":
        return value
    raw = value.encode("latin-1")
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("cp1251", "replace") if _CYRILLIC_BYTES.search(raw) else value


def one(entity: Entity, index: int) -> Entity | None:
    value = entity.get_argument(index)
    return value if isinstance(value, _Instance) else None


def many(entity: Entity, index: int) -> list[Entity]:
    value = entity.get_argument(index)
    if isinstance(value, tuple):
        return list(value) if value and isinstance(value[0], _Instance) else []  # a list is of one kind
    return [value] if isinstance(value, _Instance) else []


def named(entity: Entity, attribute: str) -> Any:
    """An attribute that only some classes or schemas have; None in the others."""
    index = index_of(entity, attribute)
    return None if index is None else entity.get_argument(index)


def index_of(entity: Entity, attribute: str) -> int | None:
    index: int = entity.get_argument_index(attribute)
    return index if 0 <= index < 0xFFFF else None


def all_of(model: ifcopenshell.file, name: str) -> tuple[Entity, ...]:
    """Like `by_type`, which raises for a class that the file's schema lacks."""
    try:
        return model.by_type(name)
    except RuntimeError:
        return ()
