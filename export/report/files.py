"""The reports and drawings of one building. Each format's library is loaded only when that format is asked for."""

from collections.abc import Iterable, Sequence
from functools import cached_property

from ifcplumb.calc.design import Design
from ifcplumb.calc.results import Results
from ifcplumb.export.drawing.drawings import drawings
from ifcplumb.export.drawing.sheet import Drawing
from ifcplumb.export.drawing.yard_plan import yard_drawings
from ifcplumb.export.report.author import Author
from ifcplumb.export.report.contents import describe
from ifcplumb.export.report.parts import Report
from ifcplumb.export.wording import Wording
from ifcplumb.topology.network import Network


class ReportFiles:
    def __init__(
        self, results: Results, network: Network, design: Design, models: Sequence[str], words: Wording
    ) -> None:
        self._results, self._network, self._design = results, network, design
        self._models, self._words = models, Wording(words.language, results.code)

    @cached_property
    def _drawings(self) -> list[Drawing]:
        return drawings(self._results, self._network, self._words)

    @cached_property
    def _author(self) -> Author:
        return Author(self._results, self._design, self._words, self._models, self._drawings)

    @cached_property
    def report(self) -> Report:
        return describe(self._author)

    def html(self) -> Iterable[str]:
        from ifcplumb.export.report.page.markup import page_chunks

        return page_chunks(self.report, self._author, self._network)

    def xlsx(self) -> Iterable[bytes]:
        from ifcplumb.export.report.workbook import workbook_bytes

        return [workbook_bytes(self.report, self._words)]

    def docx(self) -> Iterable[bytes]:
        from ifcplumb.export.report.document import document_bytes

        return [document_bytes(self.report, self._words)]

    def dxf(self) -> Iterable[bytes]:
        from ifcplumb.export.drawing.dxf import dxf_bytes

        yard = yard_drawings(self._results, self._design.zero_m, self._words)
        return [dxf_bytes([*self._drawings, *yard], self._words)]
