"""The report as one HTML page, which needs no script and makes no request."""

from collections.abc import Iterator, Sequence

from jinja2 import Environment, PackageLoader, StrictUndefined

from ifcplumb.calc.results import Results, Severity
from ifcplumb.export.report import Report
from ifcplumb.export.wording import Wording


def html_chunks(results: Results, models: Sequence[str], wording: Wording) -> Iterator[str]:
    environment = Environment(
        loader=PackageLoader("ifcplumb.export"), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    errors, warnings = results.count(Severity.ERROR), results.count(Severity.WARNING)
    return environment.get_template("report.html.jinja").generate(
        language=wording.language,
        title=wording("report.title", models=tuple(models)),
        code=wording("report.code", code=wording(f"code.{results.code}")),
        summary=wording.message(results.summary),
        verdict=wording("verdict", errors=errors, warnings=warnings, unchecked=len(results.not_checked))
        if results.has_plumbing
        else "",
        tone="error" if errors else "warning" if warnings else "fine",
        tables=Report(results, wording).tables(),
    )
