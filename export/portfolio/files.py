"""A portfolio as JSON, a workbook, CSV, JUnit XML and a dashboard."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import replace
from importlib.resources import files
from urllib.parse import quote
from xml.etree import ElementTree

from ifcplumb.calc.results import Severity
from ifcplumb.export.csv_text import csv_text
from ifcplumb.export.json_results import plain as as_json
from ifcplumb.export.plain_text import plain
from ifcplumb.export.portfolio.contents import buildings_table, counts, describe
from ifcplumb.export.portfolio.records import AuditedBuilding, Portfolio, Standing
from ifcplumb.export.report.page.markup import filled
from ifcplumb.export.report.parts import Block, Report, Table
from ifcplumb.export.report.tabulator import Tabulator
from ifcplumb.export.report.workbook import workbook_bytes
from ifcplumb.export.wording import Wording

PORTFOLIO = "portfolio.json"
DASHBOARD = "portfolio.html"
_MOST_LISTED = 2000
_ROWS_TO_A_SHEET = 1_000_000  # a worksheet has 1,048,576, and drops what is written below them


def portfolio_files(portfolio: Portfolio, words: Wording) -> dict[str, Iterable[str | bytes]]:
    report = describe(portfolio, words)
    return {
        DASHBOARD: _dashboard(report, words),
        "portfolio.xlsx": [_workbook(report, words)],
        "portfolio.csv": [_csv(portfolio, words)],
        "junit.xml": [_junit(portfolio)],
        PORTFOLIO: [portfolio_json(portfolio, words)],
    }


def portfolio_json(portfolio: Portfolio, words: Wording) -> bytes:
    """The bytes of a file's name that are not UTF-8 become escapes, so that the next audit knows the file again."""
    text = json.dumps(as_json(portfolio, words), ensure_ascii=False, indent=1)
    return f"{text}\n".encode(errors="backslashreplace")


def _workbook(report: Report, words: Wording) -> bytes:
    chapters = (
        replace(chapter, blocks=[sheet for block in chapter.blocks for sheet in _sheets(block)])
        for chapter in report.chapters
    )
    return workbook_bytes(replace(report, chapters=tuple(chapters)), words)


def _sheets(block: Block) -> Iterator[Block]:
    if not isinstance(block, Table) or len(block.rows) <= _ROWS_TO_A_SHEET:
        yield block
        return
    for number, start in enumerate(range(0, len(block.rows), _ROWS_TO_A_SHEET), 1):
        rows = block.rows[start : start + _ROWS_TO_A_SHEET]
        yield replace(
            block, title=f"{block.title} ({number})", short_title=f"{block.short_title} ({number})", rows=rows
        )


def _csv(portfolio: Portfolio, words: Wording) -> str:
    table = buildings_table(portfolio, Tabulator(words))
    return csv_text([column.heading for column in table.columns], (row.cells for row in table.rows), words)


def _junit(portfolio: Portfolio) -> bytes:
    """A building is a test case: errors of the design are its failure, and a model that could not be read its error."""
    numbers = counts(portfolio)
    totals = {"tests": str(numbers["buildings"]), "failures": str(numbers["wrong"]), "errors": str(numbers["failed"])}
    root = ElementTree.Element("testsuites", totals)
    suite = ElementTree.SubElement(root, "testsuite", totals, name="ifcplumb")
    for building in portfolio.buildings:
        case = ElementTree.SubElement(suite, "testcase", classname="ifcplumb.audit", name=plain(building.name))
        errors, warnings = (
            [plain(f"{one.id}: {one.message}") for one in building.findings if one.severity is severity]
            for severity in (Severity.ERROR, Severity.WARNING)
        )
        if building.status is Standing.FAILED:
            ElementTree.SubElement(case, "error", message=plain(building.reason or ""))
        elif errors:
            ElementTree.SubElement(case, "failure", message=errors[0]).text = "\n".join(errors)
        ElementTree.SubElement(case, "system-out").text = "\n".join([plain(building.summary), *warnings])
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True))


def _dashboard(report: Report, words: Wording) -> Iterator[str]:
    return filled(
        files("ifcplumb.export.portfolio").joinpath("dashboard.html.jinja").read_text(encoding="utf-8"),
        report,
        words,
        most_listed=_MOST_LISTED,
        address=lambda path: quote(path, errors="surrogateescape"),
        mark=_mark,
    )


def _mark(building: AuditedBuilding) -> str:
    """The class of its row. The style sheet numbers the severities from the mildest; a note marks no building."""
    if building.status is not Standing.FINDINGS:
        return building.status
    found = {finding.severity for finding in building.findings}
    return f"severity-{max(level for level, one in enumerate(reversed(Severity), 1) if one in found)}"
