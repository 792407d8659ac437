"""The relationships of a model, indexed once by the STEP id of the related object."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import repeat
from operator import itemgetter

import ifcopenshell

from ifcplumb.ifc_import.entity import GUID, Entity, all_of, many, one, text

_NOT_PIPED = ("IfcZone", "IfcDistributionCircuit", "IfcElectricalCircuit")
_BY_GUID = itemgetter(0)


class Relations:
    def __init__(self, model: ifcopenshell.file) -> None:
        self._model = model
        self.types = dict(self._pairs("IfcRelDefinesByType"))
        self.materials = dict(self._pairs("IfcRelAssociatesMaterial"))
        self.classifications = self._lists("IfcRelAssociatesClassification")
        self.property_sets = self._lists("IfcRelDefinesByProperties")
        self.systems: dict[int, tuple[Entity, ...]] = {}
        self.members: dict[int, set[int]] = defaultdict(set)
        for relation in all_of(model, "IfcRelAssignsToGroup"):
            if (group := one(relation, 6)) and group.is_a("IfcSystem") and group.is_a() not in _NOT_PIPED:
                group_id, alone = group.id(), (group,)  # one tuple for all the members that are in no other system
                for member in _ids(relation, 4):
                    self.systems[member] = (*self.systems[member], group) if member in self.systems else alone
                    self.members[group_id].add(member)
        self.parents = dict(self._pairs("IfcRelAggregates", 5, 4))
        self.parents |= self._pairs("IfcRelContainedInSpatialStructure")
        self._ports: dict[int, list[Entity]] = defaultdict(list)
        for relation in all_of(model, "IfcRelNests"):
            if (owner := one(relation, 4)) is not None:
                self._ports[owner.id()] += many(relation, 5)
        for relation in all_of(model, "IfcRelConnectsPortToElement"):
            for owner in _unwrapped(relation, 5):
                self._ports[owner.id()] += many(relation, 4)

    def take_ports(self, step_id: int) -> list[tuple[str, int, Entity]]:
        """An element's ports with their GlobalIds and ids, by whichever relationship they are attached. Asked once."""
        ports = {}
        for port in self._ports.pop(step_id, ()):
            if port.is_a() == "IfcDistributionPort":
                port_id = port.id()
                ports[port_id] = text(port, GUID), port_id, port
        return sorted(ports.values(), key=_BY_GUID)

    def port_links(self) -> Iterator[tuple[int, int]]:
        for relation in all_of(self._model, "IfcRelConnectsPorts"):
            if (first := one(relation, 4)) is not None and (second := one(relation, 5)) is not None:
                yield first.id(), second.id()

    def _pairs(self, name: str, related: int = 4, relating: int = 5) -> Iterator[tuple[int, Entity]]:
        for relation in all_of(self._model, name):
            for target in _unwrapped(relation, relating):
                yield from zip(_ids(relation, related), repeat(target))

    def _lists(self, name: str) -> dict[int, list[Entity]]:
        lists = defaultdict(list)
        for related, relating in self._pairs(name):
            lists[related].append(relating)
        return lists


def _ids(relation: Entity, index: int) -> list[int]:
    return [item.id() for item in many(relation, index)]


def _unwrapped(relation: Entity, index: int) -> list[Entity]:
    """IFC4 lets one relationship carry a set of property sets, as a value with no id."""
    return [inner for item in many(relation, index) for inner in ([item] if item.id() else many(item, 0))]
