"""Sizes one building under each edition of the code."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ifcplumb import pipeline
from ifcplumb.calc.codes.edition import load_edition, nearest_consumers
from ifcplumb.calc.codes.shelf import EDITIONS
from ifcplumb.calc.comparison import Comparison, compare_results
from ifcplumb.calc.design import Design
from ifcplumb.calc.notes import Notes
from ifcplumb.export.comparison_report import comparison_report
from ifcplumb.export.json_results import json_chunks
from ifcplumb.export.report.formats import REPORT_FORMATS, report_content
from ifcplumb.export.wording import Wording
from ifcplumb.ifc_import.reader import FabricUse
from ifcplumb.outputs import Content, chosen_formats, refuse_inputs, write_all
from ifcplumb.topology.message import say


@pipeline.without_collection()
def compare(
    models: Sequence[object],
    project: pipeline.Location | Mapping[str, object] | None,
    output: pipeline.Location | None,
    formats: Iterable[str],
    words: Wording,
    progress: pipeline.Stage,
) -> Comparison:
    sources, wanted = pipeline.sources_of(models), chosen_formats(formats, ("json", *REPORT_FORMATS))
    settings, notes = pipeline.project_of(sources, project), Notes()
    if output is not None:
        inputs = [*(one for one in sources if isinstance(one, Path)), *settings.files]
        refuse_inputs(Path(output), [f"comparison.{one}" for one in wanted], inputs)
    proposes = settings.layout.propose
    use = FabricUse.PROPOSE if proposes else FabricUse.CHECK
    building, network, _ = pipeline.read_network(sources, settings, progress, use)
    pipeline.announce(progress, "calculating")
    each = (replace(settings, design=_under(code, settings.design, notes)) for code in EDITIONS)
    results = [pipeline.calculated(building, network, one, proposes)[0] for one in each]
    comparison = compare_results(results, notes.assumptions)
    if output is not None:
        pipeline.announce(progress, "writing")
        report = comparison_report(comparison, pipeline.model_names(sources), words)
        contents: dict[str, Content] = {
            f"comparison.{one}": json_chunks(comparison, words) if one == "json" else report_content(report, one, words)
            for one in wanted
        }
        write_all(Path(output), contents)
    return comparison


def _under(code: str, design: Design, notes: Notes) -> Design:
    """The user's tables are of the project's own edition. A consumer that another lacks takes its nearest there."""
    if code == design.code:
        return design
    edition, groups = load_edition(code), list(design.consumers)
    for number, group in enumerate(groups):
        if group.kind not in edition.consumers:
            kind = nearest_consumers(design.edition.consumers[group.kind], edition)[0]
            notes.assume("consumers", kind, "assume.compared-as", code=say(f"code.{code}"), kind=group.kind, near=kind)
            groups[number] = replace(group, kind=kind)
    return replace(design, code=code, tables=(), consumers=tuple(groups))
