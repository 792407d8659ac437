"""The walls, slabs, roofs, frame, doors and windows, and the ducts and cables in the ground."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

import ifcopenshell

from ifcplumb.ifc_import.entity import GUID, NAME, OBJECT_TYPE, REPRESENTATION, Entity, all_of, many, named, one, text
from ifcplumb.ifc_import.geometry.frames import ShapeError
from ifcplumb.ifc_import.geometry.shapes import Shapes
from ifcplumb.ifc_import.recognition import CHANNEL_TYPES
from ifcplumb.ifc_import.vocabulary.words import normalised
from ifcplumb.topology.geometry import Box
from ifcplumb.topology.kinds import COVERS, DeviceKind, PartKind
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
    "IfcDistributionChamberElement": None,
    "IfcCableSegment": PartKind.CABLE,
}
_BY_TYPE = {"ROOF": PartKind.ROOF, "ROOFING": PartKind.ROOF} | dict.fromkeys(CHANNEL_TYPES, PartKind.CHANNEL)
_IN_USE = re.compile(r"\b(?:эксплуатируем|террас|terras+e|terrace|terraz|dachterras|accessible roof|roof garden)")
_ROOF = re.compile(r"\b(?:кровл|крыш[аи]|roof|dach|flachdach|toit|cubierta|tejado|cobertura|telhado)")
_BALCONY = re.compile(r"\b(?:балкон|лоджи|balcon|balkon|varanda)")
_FOOTING = re.compile(r"\b(?:фундамент|ростверк|footing|foundation|fundament|fondation|cimentacion|fundacao)")
_FIXED = re.compile(r"\b(?:глух|неоткрыва|fixed|festverglas|fixe\b|fij[ao]\b|fix[ao]\b)")


class FabricReader:
    def __init__(self, file: int, model: ifcopenshell.file, shapes: Shapes) -> None:
        self._file, self._model, self.shapes = file, model, shapes

    def parts(self, devices: Iterable[Device], with_doors: bool) -> Iterator[Part]:
        seen: set[int] = set()
        for name, usual in (_CLASSES | ({"IfcDoor": PartKind.DOOR} if with_doors else {})).items():
            for entity in all_of(self._model, name):
                if entity.id() not in seen and (kind := self._kind(entity, usual)):
                    yield from self._pieces(entity, kind, seen)
        for device in devices:
            if device.file == self._file and device.kind in (DeviceKind.TANK, DeviceKind.VESSEL):
                yield from self._pieces(self._model.by_id(device.step_id), PartKind.TANK, seen)

    def _kind(self, entity: Entity, usual: PartKind | None) -> PartKind | None:
        if usual not in (None, PartKind.SLAB, PartKind.ROOF, PartKind.WINDOW):
            return usual
        typed = None if usual is PartKind.WINDOW else named(entity, "PredefinedType")
        if usual is None and typed in (None, "NOTDEFINED") and (type_ := self._types.get(entity.id())):
            typed = named(type_, "PredefinedType")
        kind = _BY_TYPE.get(typed, usual) if isinstance(typed, str) else usual
        return kind and _by_name(kind, text(entity, NAME).rstrip("0123456789") + " " + text(entity, OBJECT_TYPE))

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
            # A hole for a vent leaves the roof's level as it is.
            source = _Source(self, entity, () if kind in COVERS else (entity.id(), whole.id()))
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
    if kind is PartKind.SLAB and _ROOF.search(words):
        kind = PartKind.ROOF
    if kind is PartKind.ROOF:
        return PartKind.TERRACE if _IN_USE.search(words.replace("не экс", "неэкс")) else kind
    if kind is PartKind.SLAB and _BALCONY.search(words):
        return PartKind.BALCONY
    return PartKind.FOOTING if kind is PartKind.SLAB and _FOOTING.search(words) else kind


@dataclass(frozen=True, slots=True)
class _Source:
    reader: FabricReader
    entity: Entity
    hosts: tuple[int, ...]  # the elements whose openings cut it

    def triangles(self, with_openings: bool) -> Triangles | None:
        try:
            return self.reader.shapes.triangles(self.entity, with_openings and bool(self._voids()))
        except ShapeError as error:
            raise UnreadableShapeError from error

    def openings(self) -> list[Box]:
        return [box for opening in self._voids() if (box := self.reader.box(opening))]

    def _voids(self) -> list[Entity]:
        return [opening for host in dict.fromkeys(self.hosts) for opening in self.reader.voids.get(host, ())]
