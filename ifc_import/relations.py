"""The relationships of a model, indexed once by the STEP id of the related object."""

from collections import defaultdict
from collections.abc import Iterator

import ifcopenshell

from ifcplumb.ifc_import.entity import GUID, Entity, all_of, many, one, text

_NOT_PIPED = ("IfcZone", "IfcDistributionCircuit", "IfcElectricalCircuit")


class Relations:
    def __init__(self, model: ifcopenshell.file) -> None:
        self._model = model
        self.types = {related.id(): relating for related, relating in self._pairs("IfcRelDefinesByType")}
        self.materials = {related.id(): relating for related, relating in self._pairs("IfcRelAssociatesMaterial")}
        self.classifications = self._lists("IfcRelAssociatesClassification")
        self.property_sets = self._lists("IfcRelDefinesByProperties")
        self.systems: dict[int, list[Entity]] = defaultdict(list)
        self.members: dict[int, set[int]] = defaultdict(set)
        for relation in all_of(model, "IfcRelAssignsToGroup"):
            if (group := one(relation, 6)) and group.is_a("IfcSystem") and group.is_a() not in _NOT_PIPED:
                for member in many(relation, 4):
                    self.systems[member.id()].append(group)
                    self.members[group.id()].add(member.id())
        self.parents = {related.id(): relating for related, relating in self._pairs("IfcRelAggregates", 5, 4)}
        self.parents |= {one.id(): place for one, place in self._pairs("IfcRelContainedInSpatialStructure")}
        self._ports: dict[int, list[Entity]] = defaultdict(list)
        for relation in all_of(model, "IfcRelNests"):
            if owner := one(relation, 4):
                self._ports[owner.id()] += many(relation, 5)
        for port, owner in self._pairs("IfcRelConnectsPortToElement"):
            self._ports[owner.id()].append(port)

    def take_ports(self, step_id: int) -> list[tuple[str, Entity]]:
        """An element's ports with their GlobalIds, by whichever relationship they are attached. Asked once."""
        ports = {port.id(): port for port in self._ports.pop(step_id, ()) if port.is_a() == "IfcDistributionPort"}
        return sorted(((text(port, GUID), port) for port in ports.values()), key=lambda pair: pair[0])

    def port_links(self) -> Iterator[tuple[int, int]]:
        for relation in all_of(self._model, "IfcRelConnectsPorts"):
            if (first := one(relation, 4)) and (second := one(relation, 5)):
                yield first.id(), second.id()

    def _pairs(self, name: str, related: int = 4, relating: int = 5) -> Iterator[tuple[Entity, Entity]]:
        for relation in all_of(self._model, name):
            for target in _unwrapped(relation, relating):
                for item in many(relation, related):
                    yield item, target

    def _lists(self, name: str) -> dict[int, list[Entity]]:
        lists = defaultdict(list)
        for related, relating in self._pairs(name):
            lists[related.id()].append(relating)
        return lists


def _unwrapped(relation: Entity, index: int) -> list[Entity]:
    """IFC4 lets one relationship carry a set of property sets, as a value with no id."""
    return [inner for item in many(relation, index) for inner in ([item] if item.id() else many(item, 0))]
