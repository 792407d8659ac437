"""A portfolio as JSON, a workbook, CSV, JUnit XML and a dashboard."""

import csv
import io
import json
from collections.abc import Iterable, Iterator
from importlib.resources import files
from urllib.parse import quote
from xml.etree import ElementTree

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from ifcplumb.calc.results import Severity
from ifcplumb.export.json_results import plain as as_json
from ifcplumb.export.portfolio.contents import buildings_table, counts, describe
from ifcplumb.export.portfolio.records import Portfolio, Standing
from ifcplumb.export.report.parts import Report, plain, shown
from ifcplumb.export.report.tabulator import Tabulator
from ifcplumb.export.report.workbook import workbook_bytes
from ifcplumb.export.wording import Wording

PORTFOLIO = "portfolio.json"
DASHBOARD = "portfolio.html"
_FORMULA_STARTS = ("=", "+", "-", "@")
_MOST_LISTED = 2000


def portfolio_files(portfolio: Portfolio, words: Wording) -> dict[str, Iterable[str | bytes]]:
    report = describe(portfolio, words)
    return {
        DASHBOARD: _dashboard(report, words),
        "portfolio.xlsx": [workbook_bytes(report, words)],
        "portfolio.csv": [_csv(portfolio, words)],
        "junit.xml": [_junit(portfolio)],
        PORTFOLIO: [json.dumps(as_json(portfolio, words), ensure_ascii=False, indent=1), "\n"],
    }


def _csv(portfolio: Portfolio, words: Wording) -> str:
    """Excel needs the byte-order mark, and splits at the list separator of the user's language."""

    def cell(value: object) -> object:
        return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(_FORMULA_STARTS) else value

    table, stream = buildings_table(portfolio, Tabulator(words)), io.StringIO()
    writer = csv.writer(stream, delimiter=";" if words.language == "ru" else ",", quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(column.heading for column in table.columns)
    writer.writerows(map(cell, row.cells) for row in table.rows)
    return "\ufeff" + stream.getvalue()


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
    style = files("ifcplumb.export.report.page").joinpath("assets/page.css").read_text(encoding="utf-8")
    template = files("ifcplumb.export.portfolio").joinpath("dashboard.html.jinja").read_text(encoding="utf-8")
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    return environment.from_string(template).generate(
        report=report,
        words=words,
        style=Markup(style),
        most_listed=_MOST_LISTED,
        address=lambda path: quote(path, errors="surrogateescape"),
        worded=lambda cell, column: words.format_field(shown(cell), column.digits),
    )
