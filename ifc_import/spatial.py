"""Storeys and spaces, and the one that holds each element."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator

import ifcopenshell

from ifcplumb.ifc_import.entity import DESCRIPTION, GUID, NAME, OBJECT_TYPE, Entity, all_of, named, text
from ifcplumb.ifc_import.geometry.frames import ShapeError
from ifcplumb.ifc_import.geometry.shapes import Shapes
from ifcplumb.ifc_import.overrides import OverrideTable
from ifcplumb.ifc_import.properties import Properties, first
from ifcplumb.ifc_import.relations import Relations
from ifcplumb.ifc_import.vocabulary.values import Other, Subject
from ifcplumb.ifc_import.vocabulary.words import Vocabulary
from ifcplumb.topology.geometry import Point
from ifcplumb.topology.kinds import RoomKind
from ifcplumb.topology.model import Space, Storey

_USUAL_HEIGHT_M = 2.5
_BELOW_FLOOR_M = 0.1


class Spatial:
    def __init__(self, model: ifcopenshell.file, relations: Relations, shapes: Shapes, metres_per_unit: float) -> None:
        self._model, self._relations, self._shapes = model, relations, shapes
        self.storeys = self._read_storeys(metres_per_unit)
        self._by_level = sorted(self.storeys.values(), key=lambda storey: (storey.elevation_m, storey.name))
        self._levels = [storey.elevation_m for storey in self._by_level]
        self.spaces: dict[int, Space] = {}
        self._holders: dict[int, tuple[Storey | None, Space | None]] = {}

    def read_spaces(self, file: int, vocabulary: Vocabulary, properties: Properties, overrides: OverrideTable) -> None:
        for entity in all_of(self._model, "IfcSpace"):
            guid, number, long_name = text(entity, GUID), text(entity, NAME), text(entity, 7)
            names = [name for name in (long_name, number, text(entity, DESCRIPTION), text(entity, OBJECT_TYPE)) if name]
            kind = overrides.find(guid, *names) or next(
                filter(None, (vocabulary.find(Subject.ROOM, name) for name in names)), None
            )
            try:
                shape = self._shapes.outline(entity)
            except ShapeError:
                shape = None
            outline, bottom, top = shape or (None, 0.0, 0.0)
            stated = None if outline else first(properties.own(entity.id()), "area")
            stated_m2 = stated.value if stated and isinstance(stated.value, float) else None
            self.spaces[entity.id()] = Space(
                file=file,
                step_id=entity.id(),
                guid=guid,
                name=long_name or number or text(entity, DESCRIPTION),
                number=number,
                kind=RoomKind(kind) if kind and kind != Other.IGNORE else None,
                storey=self.holders(entity.id(), (0.0, 0.0, bottom + _BELOW_FLOOR_M) if outline else None)[0],
                outline=outline,
                bottom_m=bottom,
                top_m=top if top > bottom else bottom + _USUAL_HEIGHT_M,
                area_m2=round(outline.area, 4) if outline else stated_m2,
            )
        self._holders.clear()

    def holders(self, step_id: int, position: Point | None) -> tuple[Storey | None, Space | None]:
        """The storey and the space that contain an element; with no storey given, the one at its level."""
        parent = self._relations.parents.get(step_id)
        storey, space = None, None
        if parent is not None:
            parent_id = parent.id()
            if parent_id not in self._holders:
                above = [one.id() for one in self._ancestors(step_id)]
                self._holders[parent_id] = (
                    next((self.storeys[one] for one in above if one in self.storeys), None),
                    next((self.spaces[one] for one in above if one in self.spaces), None),
                )
            storey, space = self._holders[parent_id]
        if storey is None and position and self._by_level:
            storey = self._by_level[max(bisect_right(self._levels, position[2] + _BELOW_FLOOR_M) - 1, 0)]
        return storey, space

    def _ancestors(self, step_id: int) -> Iterator[Entity]:
        seen = {step_id}
        while (parent := self._relations.parents.get(step_id)) is not None and (step_id := parent.id()) not in seen:
            seen.add(step_id)
            yield parent

    def _read_storeys(self, metres_per_unit: float) -> dict[int, Storey]:
        entities = all_of(self._model, "IfcBuildingStorey")
        buildings = {
            storey.id(): next((one for one in self._ancestors(storey.id()) if one.is_a("IfcBuilding")), None)
            for storey in entities
        }
        distinct = {building.id(): building for building in buildings.values() if building}
        names = Counter(text(building, NAME) for building in distinct.values())
        origins = [self._shapes.origin(storey) for storey in entities]
        # Some exporters place every storey at zero, and give its level only as an attribute.
        is_placed = len({origin[2] for origin in origins if origin}) > 1 or len(entities) == 1
        storeys = {}
        for storey, origin in zip(entities, origins, strict=True):
            stated, building, label = named(storey, "Elevation"), buildings[storey.id()], ""
            level = origin[2] if origin else 0.0
            if isinstance(stated, int | float) and abs(stated) < 1e12 and not (origin and is_placed):
                level = round(level + stated * metres_per_unit, 6)
            if building and len(distinct) > 1:
                label = text(building, NAME)
                label = label if label and names[label] == 1 else text(building, GUID)
            storeys[storey.id()] = Storey(text(storey, NAME) or text(storey, GUID), level, label)
        return storeys
