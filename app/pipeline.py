"""One pass through the layers: files, building, network, results, files."""

import gc
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import ifcopenshell

from ifcplumb.calc.calculation import calculate
from ifcplumb.calc.proposal import size_with_proposal
from ifcplumb.calc.results import Results
from ifcplumb.calc.rules.changes import changes_since
from ifcplumb.export.edition_words import reworded
from ifcplumb.export.enriched_ifc import enriched_ifc
from ifcplumb.export.inspection import Inspection
from ifcplumb.export.json_results import json_chunks
from ifcplumb.export.wording import Wording
from ifcplumb.ifc_import.reader import FabricUse, Source, read_building
from ifcplumb.outputs import Content, chosen_formats, is_same_file, refuse_inputs, write_all, write_new
from ifcplumb.project.loading import DEFAULT_NAME, Project, load_project
from ifcplumb.topology.errors import InputError
from ifcplumb.topology.model import Building
from ifcplumb.topology.model_file import ModelFile
from ifcplumb.topology.network import Network, build_network

_PROPOSAL = "proposal.ifc"
_REPORTS = {"html": "report.html", "xlsx": "report.xlsx", "docx": "report.docx", "dxf": "schemes.dxf"}
_FORMATS = ("ifc", "json", *_REPORTS, "bcf")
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


@without_collection()
def run(
    models: Sequence[object],
    project: Location | Mapping[str, object] | None,
    output: Location | None,
    formats: Iterable[str],
    wording: Wording,
    progress: Stage,
    may_enrich: bool,
    baseline: Location | None = None,
    may_propose: bool = True,
    code: str | None = None,
) -> Results:
    sources = sources_of(models)
    wanted = _formats(formats, may_enrich)
    settings = project_of(sources, project, code)
    earlier = None
    if baseline is not None:
        from ifcplumb.baseline import read_baseline

        earlier = read_baseline(Path(baseline))
    names = model_names(sources)
    targets = {
        "json": ["results.json"],
        **{one: [name] for one, name in _REPORTS.items()},
        "bcf": ["findings.bcf"],
        "ifc": [f"{name}.ifc" for name in names],
    }
    if output is not None:
        inputs = [*(source for source in sources if isinstance(source, Path)), *settings.files]
        refuse_inputs(Path(output), [name for one in wanted for name in targets[one]], inputs)
    proposes = may_enrich and may_propose and settings.layout.propose
    building, network, files = read_network(
        sources, settings, progress, FabricUse.PROPOSE if proposes else FabricUse.CHECK
    )
    announce(progress, "calculating")
    results, network, proposal = calculated(building, network, settings, proposes)
    if earlier is not None:
        results = replace(results, changes=changes_since(earlier, results))
    if output is not None:
        announce(progress, "writing")
        contents: dict[str, Content] = {}
        if proposal and _PROPOSAL in map(str.casefold, targets["ifc"]):
            targets["ifc"] = [
                "proposal-enriched.ifc" if name.casefold() == _PROPOSAL else name for name in targets["ifc"]
            ]
        if "ifc" in wanted:
            for index, (target, file) in enumerate(zip(targets["ifc"], files, strict=True)):
                contents[target] = enriched_ifc(results, file, index, wording)
            if proposal:
                from ifcplumb.export.proposal_ifc import proposal_ifc

                refuse_inputs(Path(output), [_PROPOSAL], inputs)
                contents[_PROPOSAL] = proposal_ifc(results, proposal, files[0], wording)
        if "json" in wanted:
            contents["results.json"] = json_chunks(results, wording)
        if reports := [one for one in _REPORTS if one in wanted]:
            from ifcplumb.export.report.files import ReportFiles

            report = ReportFiles(results, network, settings.design, names, wording)
            contents |= {_REPORTS[one]: getattr(report, one)() for one in reports}
        if "bcf" in wanted:
            from ifcplumb.export.bcf_findings import bcf_bytes

            contents["findings.bcf"] = [bcf_bytes(results, files[0], names, wording)]
        write_all(Path(output), contents)
    return results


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
    wanted = chosen_formats(formats, _FORMATS)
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
