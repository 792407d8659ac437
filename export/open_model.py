"""Adds our property sets to a model that is open, with the GlobalIds that an enriched copy would give them."""

from collections.abc import Iterable
from typing import Any

import ifcopenshell

from ifcplumb.export.enriched_ifc import set_guids, value_in_units
from ifcplumb.export.measures import Property
from ifcplumb.export.property_sets import PropertySet
from ifcplumb.topology.model_file import ModelFile

_REMOVED_FIRST = ("IfcRelDefinesByProperties", "IfcPropertySet")


def enrich_open(model: ifcopenshell.file, sets: Iterable[PropertySet], file: ModelFile) -> None:
    """Those of an earlier run are replaced. `file` is of this model's own text, so its ids are the model's."""
    sets = list(sets)  # nothing is touched until all are worded
    earlier: list[Any] = [model.by_id(step_id) for step_id in sorted(file.earlier_sets, reverse=True)]
    for entity in sorted(earlier, key=lambda one: [*_REMOVED_FIRST, one.is_a()].index(one.is_a())):
        model.remove(entity)
    history = None
    if file.schema == "IFC2X3":
        history = model.by_id(file.owner_history) if file.owner_history else _owner_history(model)
    made: dict[Property, object] = {}
    for one in sets:
        items = [item for item in one.properties if item[2] is not None]
        for item in (item for item in items if item not in made):
            value = model.create_entity(*value_in_units(item, file.units))
            made[item] = model.create_entity("IfcPropertySingleValue", item[0], None, value)
        guid, relation = set_guids(one, file)
        own = model.create_entity("IfcPropertySet", guid, history, one.name, None, [made[item] for item in items])
        model.create_entity("IfcRelDefinesByProperties", relation, history, None, None, [model.by_id(one.step_id)], own)


def _owner_history(model: ifcopenshell.file) -> Any:
    organisation = model.create_entity("IfcOrganization", None, "ifcplumb")
    person = model.create_entity("IfcPerson", "ifcplumb", "ifcplumb")
    user = model.create_entity("IfcPersonAndOrganization", person, organisation)
    application = model.create_entity("IfcApplication", organisation, "1", "ifcplumb", "ifcplumb")
    return model.create_entity("IfcOwnerHistory", user, application, ChangeAction="NOCHANGE", CreationDate=0)
