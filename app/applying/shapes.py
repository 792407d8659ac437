"""Gives a plain pipe another section. What it shares with other pipes, or with its type, is copied first."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import ifcopenshell
import numpy as np

from ifcplumb.export.step_edit import StepEditor
from ifcplumb.export.step_writer import enum, reference
from ifcplumb.ifc_import.entity import MALFORMED, REPRESENTATION, Entity, many, named, one
from ifcplumb.ifc_import.geometry.curves import Curves
from ifcplumb.ifc_import.geometry.frames import IDENTITY, Frames, Unsupported
from ifcplumb.ifc_import.geometry.items import representations
from ifcplumb.topology.model_file import Units

# Where each link of the way from a pipe to its solid holds the next.
_HELD_AT = {"IfcProductDefinitionShape": 2, "IfcShapeRepresentation": 3, "IfcMappedItem": 0, "IfcRepresentationMap": 1}
_LISTS = ("IfcProductDefinitionShape", "IfcShapeRepresentation")
_LAYERS = "IfcPresentationLayerAssignment"
_ONLY_DESCRIBE = ("IfcStyledItem", _LAYERS, "IfcShapeAspect")
_SCALES = ("Scale", "Scale2", "Scale3")
_MOST_MAPPINGS = 4


class NotPlainError(ValueError):
    """Its one argument is the key of the reason."""


class ShapeEditor:
    def __init__(self, model: ifcopenshell.file, editor: StepEditor, units: Units) -> None:
        self._model, self._editor, self._units = model, editor, units
        self._curves = Curves(Frames("", IDENTITY), units.angle)
        self._more_users: Counter[int] = Counter()
        self._layers: dict[int, list[int]] = {}

    def resize(self, pipe: Entity, outer_mm: float, inner_mm: float) -> None:
        """A hollow pipe stays hollow, and a solid one solid."""
        try:
            way = self._way(pipe)
            edits = self._section(way[-1], outer_mm / 2000 / self._units.length, inner_mm / 2000 / self._units.length)
        except (*MALFORMED, Unsupported) as error:
            raise error if isinstance(error, NotPlainError) else NotPlainError("applied.no-shape") from None
        described = [user for link in way[1:] for user in self._describing(link)]
        self._editor.require([entity.id() for entity in (*way, *described)])
        solid = self._owned(way)
        for index, value in edits.items():
            self._editor.set(solid, index, value)

    def _way(self, pipe: Entity) -> list[Entity]:
        shape, items = one(pipe, REPRESENTATION), representations(pipe).get("body", [])
        if shape is None or not items:
            raise NotPlainError("applied.no-shape")
        way = [pipe, shape, next(own for own in many(shape, 2) if items[0] in many(own, 3))]
        for _ in range(_MOST_MAPPINGS):
            if len(items := many(way[-1], 3)) != 1:
                raise NotPlainError("applied.several-solids")
            way.append(item := items[0])
            if item.is_a() != "IfcMappedItem":
                return way
            if any(abs((named(item.get_argument(1), name) or 1.0) - 1) > 1e-9 for name in _SCALES):
                raise NotPlainError("applied.scaled")
            way += [item.get_argument(0), item.get_argument(0).get_argument(1)]
        raise NotPlainError("applied.not-extruded")

    def _section(self, solid: Entity, outer: float, inner: float) -> dict[int, float | str]:
        """The solid's new attributes, by their places."""
        if solid.is_a("IfcSweptDiskSolid"):
            return {1: outer, 2: inner} if solid.get_argument(2) else {1: outer}
        if solid.is_a() != "IfcExtrudedAreaSolid":
            raise NotPlainError("applied.not-extruded")
        profile, writer = self._curves.profile(solid.get_argument(0)), self._editor.writer
        if profile.outer is None:
            raise NotPlainError("applied.not-round")
        centre = writer.share("IfcCartesianPoint", np.round(profile.centre[:2], 9).astype(float).tolist())
        head = enum("AREA"), None, writer.share("IfcAxis2Placement2D", centre, None), round(outer, 9)
        if profile.inner and inner < outer:
            return {0: writer.share("IfcCircleHollowProfileDef", *head, round(outer - inner, 9))}
        return {0: writer.share("IfcCircleProfileDef", *head)}

    def _describing(self, link: Entity) -> list[Entity]:
        return [user for user in self._model.get_inverse(link) if user.is_a("IfcStyledItem") or user.is_a(_LAYERS)]

    def _is_shared(self, link: Entity) -> bool:
        users = sum(not any(map(user.is_a, _ONLY_DESCRIBE)) for user in self._model.get_inverse(link))
        return users + self._more_users[link.id()] > 1

    def _owned(self, way: Sequence[Entity]) -> int:
        """Makes each link this pipe's alone, and returns the id of its solid."""
        holder: int = way[0].id()
        for parent, link in pairwise(way):
            if not self._is_shared(link):
                holder = link.id()
                continue
            copy, index = self._copy(link), _HELD_AT.get(parent.is_a(), REPRESENTATION)
            held = [reference(copy if own == link else own.id()) for own in many(parent, index)]
            self._editor.set(holder, index, held if parent.is_a() in _LISTS else held[0])
            holder = copy
        return holder

    def _copy(self, link: Entity) -> int:
        """With its colour and its layer."""
        copy = self._editor.clone(link.id())
        self._more_users[link.id()] -= 1
        if link.is_a() in _HELD_AT:
            self._more_users.update(own.id() for own in many(link, _HELD_AT[link.is_a()]))
        for user in self._describing(link):
            if user.is_a(_LAYERS):
                self._layers.setdefault(user.id(), [own.id() for own in many(user, 2)]).append(copy)
            else:
                self._editor.set(self._editor.clone(user.id()), 0, reference(copy))
        return copy

    def finish(self) -> None:
        for layer, items in self._layers.items():
            self._editor.set(layer, 2, list(map(reference, items)))
