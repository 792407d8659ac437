"""What a run of `size` or `check` writes, file by file."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ifcplumb.calc.design import Design
from ifcplumb.calc.results import Results
from ifcplumb.export.enriched_ifc import enriched_ifc
from ifcplumb.export.json_results import json_chunks
from ifcplumb.export.wording import Wording
from ifcplumb.output_names import APPLIED, ONE_FILE, PROPOSAL, REPORTS, sized_names
from ifcplumb.outputs import Content
from ifcplumb.topology.model import Building
from ifcplumb.topology.model_file import ModelFile
from ifcplumb.topology.network import Network


@dataclass
class Outputs:
    results: Results
    network: Network
    proposal: Building | None
    files: Sequence[ModelFile]
    models: Sequence[str]
    design: Design
    words: Wording

    def sized_copies(self) -> dict[str, Content]:
        """Lists what it changes in the results, so it comes before them."""
        from ifcplumb.applying.sized_copy import sized_copy
        from ifcplumb.export.csv_text import csv_text

        contents: dict[str, Content] = {}
        for index, (target, file, name) in enumerate(
            zip(sized_names(self.models), self.files, self.models, strict=True)
        ):
            contents[target], listed = sized_copy(self.results, self.network.building, file, index, name, self.words)
            self.results = replace(self.results, applied=(*self.results.applied, *listed))
        keys = ("element", "model-file", "name", "storey", "modelled", "required", "result", "remark")
        rows = (
            (
                *(one.guid, one.model, one.name, one.storey, one.modelled, one.required),
                *(self.words.format_field(one.outcome), " ".join(map(self.words.message, one.remarks))),
            )
            for one in self.results.applied
        )
        return contents | {APPLIED: [csv_text([self.words(f"column.{key}") for key in keys], rows, self.words)]}

    def contents(self, formats: Sequence[str]) -> dict[str, Content]:
        results, words, building = self.results, self.words, self.network.building
        by_format: dict[str, Content] = {"json": json_chunks(results, words)}
        if reports := [one for one in REPORTS if one in formats]:
            from ifcplumb.export.report.files import ReportFiles

            report = ReportFiles(results, self.network, self.design, self.models, words)
            by_format |= {one: getattr(report, one)() for one in reports}
        if "bcf" in formats:
            from ifcplumb.export.bcf_findings import bcf_bytes

            by_format["bcf"] = [bcf_bytes(results, self.files[0], self.models, words)]
        if "csv" in formats:
            from ifcplumb.export.sets.values_csv import values_csv

            by_format["csv"] = values_csv(results, building, self.files, self.models, words)
        if "graphml" in formats:
            from ifcplumb.export.network_graph import element_graph, graphml_bytes

            by_format["graphml"] = [graphml_bytes(element_graph(results, self.network))]
        models = self._models() if "ifc" in formats else {}
        return models | {name: by_format[one] for one, name in ONE_FILE.items() if one in formats}

    def _models(self) -> dict[str, Content]:
        contents: dict[str, Content] = {}
        for index, (model, file) in enumerate(zip(self.models, self.files, strict=True)):
            is_in_the_way = self.proposal and f"{model}.ifc".casefold() == PROPOSAL
            name = "proposal-enriched.ifc" if is_in_the_way else f"{model}.ifc"
            contents[name] = enriched_ifc(self.results, file, index, self.words)
        if self.proposal:
            from ifcplumb.export.proposal_ifc import proposal_ifc

            contents[PROPOSAL] = proposal_ifc(self.results, self.proposal, self.files[0], self.words)
        return contents
