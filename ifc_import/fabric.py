"""The walls, slabs, roofs, frame, doors and windows, and the ducts and cables in the ground."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

import ifcopenshell

from ifcplumb.ifc_import.entity import GUID, NAME, OBJECT_TYPE, REPRESENTATION, Entity, all_of, many, named, one, text
from ifcplumb.ifc_import.geometry.frames import ShapeError
from ifcplumb.ifc_import.geometry.shapes import Shapes
from ifcplumb.ifc_import.grounds import OUTDOOR_CLASSES, outdoor_kind
from ifcplumb.ifc_import.recognition import CHANNEL_TYPES
from ifcplumb.ifc_import.vocabulary.words import normalised
from ifcplumb.topology.geometry import Box
from ifcplumb.topology.kinds import COVERS, WINDOWS, DeviceKind, PartKind
from ifcplumb.topology.model import Device, Part
from ifcplumb.topology.shape import Shape, Triangles, UnreadableShapeError

_CLASSES = {
    "IfcRoof": PartKind.ROOF,  # first, for its slabs are roofs too
    "IfcWall": PartKind.WALL,
    "IfcWindow": PartKind.WINDOW,
    "IfcColumn": PartKind.COLUMN,
    "IfcPile": PartKind.COLUMN,
    "IfcBeam": PartKind.BEAM,
    "IfcFooting": PartKind.FOOTING,
    "IfcSlab": PartKind.SLAB,
    "IfcCovering": None,
    "IfcBuildingElementProxy": None,
    "IfcDistributionChamberElement": None,
    "IfcCableSegment": PartKind.CABLE,
}
_BY_TYPE = {"ROOF": PartKind.ROOF, "ROOFING": PartKind.ROOF} | dict.fromkeys(CHANNEL_TYPES, PartKind.CHANNEL)
_MAY_BE_SURFACES = (*COVERS, *WINDOWS, PartKind.DOOR, PartKind.ROAD, PartKind.FOOTWAY, PartKind.FENCE, PartKind.TREE)
_ROOF_LAYERS = ("INSULATION", "MEMBRANE", "TOPPING")
_IN_USE = re.compile(r"\b(?:эксплуатируем|террас|(?:dach)?terras+e\b|terrace|terraza|accessible|roof garden)")
_NOT_IN_USE = re.compile(r"не ?эксплуат|\b(?:non|not|in) ?accessible|toiture terrasse(?! accessible)")
_ROOF = re.compile(r"\b(?:кровл|крыш[аи]|roof\b|(?:flach)?dach\b|dachdecke|toit|cubierta|tejado|cobertura|telhado)")
_LEAST_COVER_M = 1.0
_LEAST_CUT_OUT_M = 1.5  # a smaller hole in a slab or a roof leaves its level as it is
_THIN_M = 0.001
_LEAST_TERRAIN_M = 8.0
_TERRAIN = re.compile(r"\b(?:рельеф|топо|поверхность земли|terrain|topo|gelande|terreno)")
_BALCONY = re.compile(r"\b(?:балкон|лоджи|balcon|balkon|varanda)")
_FOOTING = re.compile(r"\b(?:фундамент|ростверк|footing|foundation|fundament|fondation|cimentacion|fundacao)")
_FIXED = re.compile(r"\b(?:глух|неоткрыва|fixed|festverglas|fixe\b|fij[ao]\b|fix[ao]\b)")


class FabricReader:
    def __init__(self, file: int, model: ifcopenshell.file, shapes: Shapes) -> None:
        self._file, self._model, self.shapes = file, model, shapes

    def parts(self, devices: Iterable[Device], with_doors: bool, is_outdoors: bool = False) -> Iterator[Part]:
        terrain = list(self._terrain())
        seen = {part.step_id for part in terrain}
        classes = _CLASSES | ({"IfcDoor": PartKind.DOOR} if with_doors else {})
        for name, usual in (classes | (OUTDOOR_CLASSES if is_outdoors else {})).items():
            for entity in all_of(self._model, name):
                if entity.id() not in seen:
                    kind = self._kind(entity, usual) if name in classes else usual
                    if kind := self._outdoor_kind(entity, kind) if is_outdoors else kind:
                        yield from self._pieces(entity, kind, seen)
        yield from terrain
        for entity in all_of(self._model, "IfcBuilding") if is_outdoors else ():
            if one(entity, REPRESENTATION):
                yield self._whole(entity, PartKind.BUILDING, self.box(entity))
        for device in devices:
            if device.file == self._file and device.kind in (DeviceKind.TANK, DeviceKind.VESSEL):
                yield from self._pieces(self._model.by_id(device.step_id), PartKind.TANK, seen)

    def _terrain(self) -> Iterator[Part]:
        """Revit writes plants and benches as sites too."""
        features = (
            own
            for own in all_of(self._model, "IfcGeographicElement")
            if named(own, "PredefinedType") == "TERRAIN" or _TERRAIN.search(normalised(text(own, NAME)))
        )
        for entity in (*all_of(self._model, "IfcSite"), *features):
            box = self.box(entity) if one(entity, REPRESENTATION) else None
            if box and _sides(box)[1] >= _LEAST_TERRAIN_M:
                yield self._whole(entity, PartKind.TERRAIN, box)

    def _whole(self, entity: Entity, kind: PartKind, box: Box | None) -> Part:
        shape, guid = Shape(_Source(self, entity, (), 0.0)), text(entity, GUID) or f"#{entity.id()}"
        return Part(kind, self._file, entity.id(), guid, text(entity, NAME), box, shape)

    def _outdoor_kind(self, entity: Entity, usual: PartKind | None) -> PartKind | None:
        if entity.is_a("IfcCovering"):
            return usual
        name = text(entity, NAME).rstrip("0123456789") + " " + text(entity, OBJECT_TYPE)
        return outdoor_kind(usual, str(named(entity, "PredefinedType")), name)

    def _kind(self, entity: Entity, usual: PartKind | None) -> PartKind | None:
        if usual not in (None, PartKind.SLAB, PartKind.ROOF, PartKind.WINDOW):
            return usual
        name = text(entity, NAME).rstrip("0123456789") + " " + text(entity, OBJECT_TYPE)
        typed = None if usual is PartKind.WINDOW else named(entity, "PredefinedType")
        if usual is None and typed in (None, "NOTDEFINED") and (type_ := self._types.get(entity.id())):
            typed = named(type_, "PredefinedType")
        kind = _BY_TYPE.get(typed, usual) if isinstance(typed, str) else usual
        if kind in (None, PartKind.SLAB) and typed != "FLOOR" and _ROOF.search(normalised(name)):
            kind = PartKind.ROOF if kind or self._is_sheet(entity) else None
        elif kind is None and typed in _ROOF_LAYERS and entity.id() not in self._on_pipes and self._is_sheet(entity):
            kind = PartKind.SLAB
        return kind and _by_name(kind, name)

    def _is_sheet(self, entity: Entity) -> bool:
        """Wide and lying, unlike a roof drain, a pipe's insulation or a wall's."""
        box = self.box(entity)
        lying = [arm for arm in box.arms if math.hypot(*arm[:2]) > max(abs(arm[2]), _LEAST_COVER_M / 2)] if box else []
        return len(lying) > 1

    @cached_property
    def _on_pipes(self) -> set[int]:
        covered = self._related("IfcRelCoversBldgElements")
        return {
            one.id()
            for key, own in covered.items()
            if self._model.by_id(key).is_a("IfcDistributionElement")
            for one in own
        }

    def _pieces(self, whole: Entity, kind: PartKind, seen: set[int]) -> Iterator[Part]:
        """A wall may have no shape but that of its layers, and a roof none but that of its slabs."""
        waiting = [whole]
        while waiting:
            entity = waiting.pop()
            if entity.id() in seen or not entity.is_a("IfcElement"):
                continue
            seen.add(entity.id())
            if one(entity, REPRESENTATION) is None and entity.id() in self._children:
                is_roof = kind in COVERS
                waiting += [one for one in self._children[entity.id()] if not is_roof or not _is_frame(one)]
                continue
            guid, box = text(entity, GUID) or f"#{entity.id()}", self.box(entity)
            # A roof or a pane may be drawn as a surface; a wall or a tank of no thickness is broken.
            if box and _sides(box)[kind in _MAY_BE_SURFACES] < _THIN_M:
                box = None
            source = _Source(self, entity, (entity.id(), whole.id()), _LEAST_CUT_OUT_M if kind in COVERS else 0.0)
            is_plain = box is None or kind in (PartKind.DOOR, PartKind.WINDOW)
            name = text(entity, NAME) or text(whole, NAME) or entity.is_a()
            yield Part(kind, self._file, entity.id(), guid, name, box, Shape(None if is_plain else source))

    def box(self, entity: Entity) -> Box | None:
        try:
            box, is_shaped = self.shapes.box(entity, may_tessellate=True)
        except ShapeError:
            return None
        return box if is_shaped else None

    @cached_property
    def voids(self) -> dict[int, list[Entity]]:
        return self._related("IfcRelVoidsElement")

    @cached_property
    def _children(self) -> dict[int, list[Entity]]:
        return self._related("IfcRelAggregates")

    @cached_property
    def _types(self) -> dict[int, Entity]:
        wanted = (*all_of(self._model, "IfcCoveringType"), *all_of(self._model, "IfcDistributionChamberElementType"))
        relations = [(one, type_) for type_ in wanted for one in self._model.get_inverse(type_)]
        return {
            item.id(): type_ for one, type_ in relations if one.is_a("IfcRelDefinesByType") for item in many(one, 4)
        }

    def _related(self, name: str) -> dict[int, list[Entity]]:
        related: dict[int, list[Entity]] = defaultdict(list)
        for relation in all_of(self._model, name):
            if owner := one(relation, 4):
                related[owner.id()] += many(relation, 5)
        return dict(related)


def _is_frame(entity: Entity) -> bool:
    return any(entity.is_a(name) for name in ("IfcBeam", "IfcMember", "IfcColumn", "IfcWindow"))


@lru_cache(maxsize=1024)
def _by_name(kind: PartKind, name: str) -> PartKind:
    words = normalised(name)
    if kind is PartKind.WINDOW:
        return PartKind.FIXED_WINDOW if _FIXED.search(words) else kind
    if kind in COVERS and _IN_USE.search(words) and not _NOT_IN_USE.search(words):
        return PartKind.TERRACE
    if kind is PartKind.SLAB and _BALCONY.search(words):
        return PartKind.BALCONY
    return PartKind.FOOTING if kind is PartKind.SLAB and _FOOTING.search(words) else kind


@dataclass(frozen=True, slots=True)
class _Source:
    reader: FabricReader
    entity: Entity
    hosts: tuple[int, ...]  # the elements whose openings cut it
    least_opening_m: float

    def triangles(self, with_openings: bool) -> Triangles | None:
        try:
            cuts = self._voids() if with_openings and self.openings() else []
            return self.reader.shapes.triangles(self.entity, cuts)
        except ShapeError as error:
            raise UnreadableShapeError from error

    def openings(self) -> list[Box]:
        boxes = filter(None, map(self.reader.box, self._voids()))
        return [box for box in boxes if _sides(box)[1] >= self.least_opening_m]

    def _voids(self) -> list[Entity]:
        return [opening for host in dict.fromkeys(self.hosts) for opening in self.reader.voids.get(host, ())]


def _sides(box: Box) -> list[float]:
    return sorted(2 * math.hypot(*arm) for arm in box.arms)
