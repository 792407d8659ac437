"""A copy of a model with the required sizes applied, and the list of what was and was not changed."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ifcplumb.applying.shapes import NotPlainError, ShapeEditor
from ifcplumb.applying.standard_set import StandardSets
from ifcplumb.calc.catalogue.series import Size, all_series, sizes_of
from ifcplumb.calc.results import Applied, AppliedSize, PipeResult, PipeState, Results
from ifcplumb.export.enriched_ifc import in_own_codec, owner_history, write_sets
from ifcplumb.export.property_sets import property_sets
from ifcplumb.export.step_append import without
from ifcplumb.export.step_edit import StepEditor, UneditableError
from ifcplumb.export.step_writer import reference
from ifcplumb.export.wording import Wording
from ifcplumb.ifc_import.designations import in_text
from ifcplumb.ifc_import.parsing import parse
from ifcplumb.ifc_import.saved_file import SavedFile
from ifcplumb.topology.message import Message, say
from ifcplumb.topology.model import Building, Pipe
from ifcplumb.topology.model_file import SET_PREFIX, ModelFile

# They are about the model as it was drawn.
_STALE_SETS = (f"{SET_PREFIX}Findings", f"{SET_PREFIX}Building")
_THICKEST_WALLS_MM = 40.0


def sized_copy(
    results: Results, building: Building, file: ModelFile, index: int, name: str, words: Wording
) -> tuple[Iterable[bytes | memoryview], list[AppliedSize]]:
    content, data_end = without(file.content, file.data_end, file.earlier_sets)
    model, editor = parse(name, SavedFile(content, None, data_end, False), None).model, StepEditor(content, data_end)
    history = owner_history(file, editor.writer)
    shapes, sets = ShapeEditor(model, editor, file.units), StandardSets(model, editor, file, history)
    drawn, listed = {(one.file, one.step_id): one for one in building.pipes}, []
    for row in (one for one in results.pipes if one.ref[0] == index):
        before, pipe = row.modelled.size if row.modelled else None, drawn[row.ref]
        entry = AppliedSize(
            row.guid, name, row.name, row.storey, before, None, Applied.UNCHANGED, (row.reason,) if row.reason else ()
        )
        if row.required is None:
            listed.append(entry)
            continue
        size, entity = _size_of(row.required), model.by_id(pipe.step_id)
        outer, entry = _outer_mm(size, row, pipe), replace(entry, required=row.required.size)
        try:
            sets.write(entity, {"NominalDiameter": size.dn, "InnerDiameter": size.inner_mm, "OuterDiameter": outer})
        except UneditableError:
            listed.append(replace(entry, remarks=(say("applied.uneditable"),)))
            continue
        if row.modelled and (row.modelled.dn, row.modelled.bore_mm) == (row.required.dn, row.required.bore_mm):
            continue
        remarks, outcome = list(_stale(size, pipe)), Applied.RESIZED
        try:
            shapes.resize(entity, outer, size.inner_mm)
        except (NotPlainError, UneditableError) as error:
            remarks.insert(0, say(error.args[0] if isinstance(error, NotPlainError) else "applied.uneditable"))
            outcome = Applied.PROPERTIES_ONLY
        listed.append(replace(entry, outcome=outcome, remarks=tuple(remarks)))
    shapes.finish()
    sets.finish()
    ours = (one for one in property_sets(results, file, index, words) if one.name not in _STALE_SETS)
    write_sets(editor.writer, ours, file, history, reference)
    return in_own_codec(editor.chunks(), file), listed


def _size_of(state: PipeState) -> Size:
    series = all_series()[state.series]
    # A yard sewer may be larger than the catalogue.
    known = (one for one in sizes_of(series) if one.dn == state.dn and one.label == state.size)
    return next(known, Size(series, state.dn, None, state.bore_mm))


def _outer_mm(size: Size, row: PipeResult, pipe: Pipe) -> float:
    """The catalogue has no walls for cast iron, so such a pipe keeps those that it was drawn with."""
    walls = (pipe.diameters.outer or pipe.diameters.drawn or 0.0) - (row.modelled.bore_mm if row.modelled else 0.0)
    return size.outer_mm or round(size.inner_mm + (walls if 0 < walls < _THICKEST_WALLS_MM else 0.0), 1)


def _stale(size: Size, pipe: Pipe) -> Iterator[Message]:
    named, outer = in_text(pipe.name, pipe.material), size.outer_mm or size.dn
    # "20x3.4" is an outer diameter, and no name for DN20.
    fitting = (outer,) if named.outer and named.inner else (size.dn, outer)
    if named.rough and all(abs((named.outer or named.rough) - one) > 1 for one in fitting):
        yield say("applied.name")
    if pipe.material and pipe.material is not size.series.material:
        yield say("applied.material", material=size.series.material)
    if size.outer_mm is None:
        yield say("applied.wall")
