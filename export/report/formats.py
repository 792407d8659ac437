"""A report that has no building to show, in each format. A format's library is loaded only when it is asked for."""

from collections.abc import Iterable

from ifcplumb.export.report.parts import Report
from ifcplumb.export.wording import Wording

REPORT_FORMATS = ("html", "xlsx", "docx")


def report_content(report: Report, format_: str, words: Wording) -> Iterable[str] | Iterable[bytes]:
    if format_ == "html":
        from ifcplumb.export.report.page.markup import still_page_chunks

        return still_page_chunks(report, words)
    if format_ == "xlsx":
        from ifcplumb.export.report.workbook import workbook_bytes

        return [workbook_bytes(report, words)]
    from ifcplumb.export.report.document import document_bytes

    return [document_bytes(report, words)]
