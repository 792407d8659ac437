"""Writes a pipe's diameters into a `Pset_PipeSegmentTypeCommon` of its own."""

from collections import defaultdict
from collections.abc import Mapping

import ifcopenshell

from ifcplumb.export.step_edit import StepEditor
from ifcplumb.export.step_writer import Raw, reference, typed
from ifcplumb.ifc_import.entity import GUID, NAME, Entity, all_of, many, text
from ifcplumb.topology.identity import derived_guid
from ifcplumb.topology.model_file import ModelFile

STANDARD_SET = "Pset_PipeSegmentTypeCommon"
_DIAMETERS = ("NominalDiameter", "InnerDiameter", "OuterDiameter")


def _sets_of(relation: Entity) -> list[Entity]:
    """IFC4 lets one relationship carry several."""
    return [inner for item in many(relation, 5) for inner in ([item] if item.id() else many(item, 0))]


class StandardSets:
    """A pipe leaves any such set that it had, which others may share, and takes its other properties along."""

    def __init__(self, model: ifcopenshell.file, editor: StepEditor, file: ModelFile, history: Raw | None) -> None:
        self._model, self._editor, self._file, self._history = model, editor, file, history
        self._relations: dict[int, list[Entity]] = defaultdict(list)
        self._staying: dict[int, dict[int, None]] = {}
        self._kept: set[int] = set()
        for relation in all_of(model, "IfcRelDefinesByProperties"):
            if any(text(own, NAME) == STANDARD_SET for own in _sets_of(relation)):
                for holder in many(relation, 4):
                    self._relations[holder.id()].append(relation)

    def write(self, pipe: Entity, diameters_mm: Mapping[str, float]) -> None:
        writer, relations = self._editor.writer, self._relations.pop(pipe.id(), [])
        self._editor.require([relation.id() for relation in relations])
        others: dict[str, int] = {}
        for relation in relations:
            self._staying.setdefault(relation.id(), dict.fromkeys(own.id() for own in many(relation, 4))).pop(
                pipe.id(), None
            )
            for own in _sets_of(relation):
                if text(own, NAME) == STANDARD_SET:
                    others |= {text(item, 0): item.id() for item in many(own, 4) if text(item, 0) not in _DIAMETERS}
                else:
                    self._relate(pipe, reference(own.id()), text(own, GUID))
        self._kept.update(others.values())
        items = [reference(step_id) for step_id in others.values()]
        for name, millimetres in diameters_mm.items():
            value = typed("IfcPositiveLengthMeasure", float(f"{millimetres / 1000 / self._file.units.length:.6g}"))
            items.append(writer.share("IfcPropertySingleValue", name, None, value, None))
        guid = self._guid(pipe, STANDARD_SET)
        self._relate(pipe, writer.add("IfcPropertySet", guid, self._history, STANDARD_SET, None, items), STANDARD_SET)

    def _guid(self, pipe: Entity, *what: str) -> str:
        # The highest id tells this run's sets from those that an earlier one applied, which may stay with other pipes.
        return derived_guid(text(pipe, GUID), pipe.id(), self._editor.first_new_id, *what)

    def _relate(self, pipe: Entity, own: Raw, seed: str) -> None:
        guid = self._guid(pipe, seed, "relation")
        self._editor.writer.add(
            "IfcRelDefinesByProperties", guid, self._history, None, None, [reference(pipe.id())], own
        )

    def finish(self) -> None:
        """Removes the sets that no element has any more."""
        gone = {step_id for step_id, staying in self._staying.items() if not staying}
        for step_id, staying in self._staying.items():
            if staying:
                self._editor.set(step_id, 4, list(map(reference, staying)))
        sets = {
            own.id(): own for one in gone for own in _sets_of(self._model.by_id(one)) if text(own, NAME) == STANDARD_SET
        }
        gone |= {step_id for step_id, own in sets.items() if self._is_only_of(own, gone)}
        items = {item.id(): item for step_id, own in sets.items() if step_id in gone for item in many(own, 4)}
        gone |= {
            step_id for step_id, item in items.items() if step_id not in self._kept and self._is_only_of(item, gone)
        }
        for step_id in gone:
            self._editor.remove(step_id)

    def _is_only_of(self, entity: Entity, users: set[int]) -> bool:
        return all(user.id() in users for user in self._model.get_inverse(entity))
