"""One pass through the layers: files, building, network, results, files."""

import gc
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import ifcopenshell

from ifcplumb.calc.calculation import calculate
from ifcplumb.calc.proposal import size_with_proposal
from ifcplumb.calc.results import Results
from ifcplumb.calc.rules.changes import changes_since
from ifcplumb.export.edition_words import reworded
from ifcplumb.export.inspection import Inspection
from ifcplumb.export.open_model import enrich_open
from ifcplumb.export.property_sets import property_sets
from ifcplumb.export.wording import Wording
from ifcplumb.ifc_import.reader import FabricUse, Source, read_building
from ifcplumb.output_names import FORMATS, file_names
from ifcplumb.outputs import chosen_formats, is_same_file, refuse_inputs, write_all, write_new
from ifcplumb.project.loading import DEFAULT_NAME, Project, load_project
from ifcplumb.topology.errors import InputError
from ifcplumb.topology.model import Building
from ifcplumb.topology.model_file import ModelFile
from ifcplumb.topology.network import Network, build_network
from ifcplumb.writing import Outputs

Stage = Callable[[str], None] | None
Location = str | os.PathLike[str]


@contextmanager
def without_collection() -> Iterator[None]:
    """A run builds millions of objects that all stay in use; looking among them for garbage would double its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@dataclass(frozen=True, slots=True)
class Job:
    """How a building is run. An audit may enrich, and proposes nothing; `check` does neither."""

    enriches: bool
    proposes: bool
    code: str | None = None
    baseline: Location | None = None
    in_place: bool = False
    applies_sizes: bool = False


@without_collection()
def run(
    models: Sequence[object],
    project: Location | Mapping[str, object] | None,
    output: Location | None,
    formats: Iterable[str],
    wording: Wording,
    progress: Stage,
    job: Job,
) -> tuple[Results, Network]:
    sources, wanted = sources_of(models), _formats(formats, job.enriches)
    settings, names = project_of(sources, project, job.code), model_names(sources)
    paths = [source for source in sources if isinstance(source, Path)]
    if job.in_place and len(paths) == len(sources):
        raise InputError("in_place needs an open ifcopenshell.file; a file on disk is never written to.")
    if job.applies_sizes and output is None:
        raise InputError("apply_sizes needs an output folder for its copy.")
    earlier = None
    if job.baseline is not None:
        from ifcplumb.baseline import read_baseline

        earlier = read_baseline(Path(job.baseline))
    if output is not None:
        refuse_inputs(Path(output), file_names(wanted, names, job.applies_sizes), [*paths, *settings.files])
    proposes = job.proposes and settings.layout.propose
    use = FabricUse.PROPOSE if proposes else FabricUse.CHECK
    building, network, files = read_network(sources, settings, progress, use)
    announce(progress, "calculating")
    results, network, proposal = calculated(building, network, settings, proposes)
    if earlier is not None:
        results = replace(results, changes=changes_since(earlier, results))
    if output is not None:
        announce(progress, "writing")
        outputs = Outputs(results, network, proposal, files, names, settings.design, wording)
        contents = outputs.sized_copies() if job.applies_sizes else {}
        contents, results = outputs.contents(wanted) | contents, outputs.results
        refuse_inputs(Path(output), contents, [*paths, *settings.files])
        write_all(Path(output), contents)
    for index, (source, file) in enumerate(zip(sources, files, strict=True)):
        if job.in_place and not isinstance(source, Path):
            enrich_open(source, property_sets(results, file, index, wording), file)
    return results, network


@without_collection()
def inspect(models: Sequence[object], project: Location | Mapping[str, object] | None, progress: Stage) -> Inspection:
    from ifcplumb.export.inspecting import inspection_of

    sources = sources_of(models)
    return inspection_of(read_network(sources, project_of(sources, project), progress)[1])


@without_collection()
def init(models: Sequence[object], output: Location | None, wording: Wording) -> Path:
    from ifcplumb.project.template import project_template

    sources = sources_of(models)
    beside = sources[0].parent if isinstance(sources[0], Path) else Path()
    path = beside if output is None else Path(output)
    if output is None or path.is_dir() or not path.suffix:
        path /= DEFAULT_NAME
    settings = Project()
    _, network, _ = read_network(sources, settings, None)
    write_new(
        path,
        project_template(network, calculate(network, settings.design, ["open-boundary"]), wording).encode(
            errors="replace"
        ),
    )
    return path


def calculated(
    building: Building, network: Network, settings: Project, proposes: bool
) -> tuple[Results, Network, Building | None]:
    if not proposes:
        return reworded(calculate(network, settings.design)), network, None
    results, network, proposal = size_with_proposal(building, network, settings.design, settings.hints, settings.layout)
    return reworded(results), network, proposal


def announce(progress: Stage, stage: str) -> None:
    if progress:
        progress(stage)


def read_network(
    sources: list[Source], project: Project, progress: Stage, use: FabricUse = FabricUse.NONE
) -> tuple[Building, Network, list[ModelFile]]:
    announce(progress, "reading")
    building, files = read_building(sources, project.overrides, use, project.design.rain.q20_l_s_ha is not None)
    announce(progress, "joining")
    return building, build_network(building, project.hints), files


def sources_of(models: Sequence[object]) -> list[Source]:
    sources: list[Source] = []
    for model in (one for given in models for one in (given if isinstance(given, list | tuple) else [given])):
        if isinstance(model, str | os.PathLike):
            if not any(isinstance(known, Path) and is_same_file(known, Path(model)) for known in sources):
                sources.append(Path(model))
        elif not isinstance(model, ifcopenshell.file):
            raise InputError("A model is a path or an open ifcopenshell.file, not a {kind}.", kind=type(model).__name__)
        elif not any(known is model for known in sources):
            sources.append(model)
    if not sources:
        raise InputError("No model is given.")
    return sources


def model_names(sources: list[Source]) -> list[str]:
    """Distinct even where the file system ignores case."""
    names: list[str] = []
    for source in sources:
        name = stem = source.stem if isinstance(source, Path) else "model"
        number = 1
        while name.casefold() in (known.casefold() for known in names):
            number += 1
            name = f"{stem}-{number}"
        names.append(name)
    return names


def _formats(formats: Iterable[str], may_enrich: bool) -> list[str]:
    wanted = chosen_formats(formats, FORMATS)
    if "ifc" in wanted and not may_enrich:
        raise InputError("formats: check writes no IFC; use size for an enriched model.")
    return wanted


def project_of(
    sources: list[Source], given: Location | Mapping[str, object] | None, code: str | None = None
) -> Project:
    if given is None:
        beside = sources[0].parent / DEFAULT_NAME if isinstance(sources[0], Path) else None
        given = beside if beside and os.path.isfile(beside) else {}  # noqa: PTH113 (never raises)
        if not given and code is None:
            return Project()
    return load_project(given if isinstance(given, Mapping) else Path(given), code)
