"""Finds what an earlier run appended to a model, so that the next one can replace it."""

import ifcopenshell

from ifcplumb.ifc_import.entity import NAME, Entity, all_of, many, text
from ifcplumb.topology.model_file import SET_PREFIX


def earlier_sets(model: ifcopenshell.file) -> frozenset[int]:
    """Our sets with their relationships and properties, less whatever something else has come to refer to."""
    doomed: set[int] = set()
    properties: dict[int, Entity] = {}
    for one_set in all_of(model, "IfcPropertySet"):
        if text(one_set, NAME).startswith(SET_PREFIX):
            users = model.get_inverse(one_set)
            if all(user.is_a() == "IfcRelDefinesByProperties" and many(user, 5) == [one_set] for user in users):
                doomed |= {one_set.id(), *(user.id() for user in users)}
                properties |= {item.id(): item for item in many(one_set, 4)}
    for step_id, item in properties.items():
        if all(user.id() in doomed for user in model.get_inverse(item)):
            doomed.add(step_id)
    return frozenset(doomed)
