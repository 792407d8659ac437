"""Reading an entity's attributes.

Attributes are read by position, which is three times as fast as by name and the same in IFC2X3, IFC4 and IFC4X3.
A damaged file can hold anything in any position, so these helpers give what is expected or nothing.
"""

from typing import Any, TypeAlias

import ifcopenshell

Entity: TypeAlias = Any  # its attributes exist only at run time

GUID, OWNER_HISTORY, NAME, DESCRIPTION, OBJECT_TYPE, PLACEMENT, REPRESENTATION = range(7)

# What reading an attribute of the wrong kind raises, from Python or from ifcopenshell.
MALFORMED = (AttributeError, IndexError, KeyError, RuntimeError, TypeError, ValueError, ZeroDivisionError)

_Instance = ifcopenshell.entity_instance


def text(entity: Entity, index: int) -> str:
    value = entity.get_argument(index)
    return value.strip() if isinstance(value, str) else ""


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
    index = entity.get_argument_index(attribute)
    return entity.get_argument(index) if 0 <= index < 0xFFFF else None


def all_of(model: ifcopenshell.file, name: str) -> tuple[Entity, ...]:
    """Like `by_type`, which raises for a class that the file's schema lacks."""
    try:
        return model.by_type(name)
    except RuntimeError:
        return ()
