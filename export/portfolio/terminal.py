"""An audit in a few lines."""

from ifcplumb.export.portfolio.contents import counts, ranked
from ifcplumb.export.portfolio.records import Portfolio, Standing
from ifcplumb.export.terminal import clipped
from ifcplumb.export.wording import Wording

_MOST_SHOWN = 15


def portfolio_lines(portfolio: Portfolio, words: Wording) -> list[str]:
    wanting = [one for one in ranked(portfolio) if one.status is not Standing.OK]
    lines = [
        f"{clipped(one.name, 40)}: {one.reason or words('audit.state', errors=one.errors, warnings=one.warnings)}"
        for one in wanting[:_MOST_SHOWN]
    ]
    if wanting[_MOST_SHOWN:]:
        lines.append(words("more", count=len(wanting) - _MOST_SHOWN))
    lines.append(words("audit.counts", **counts(portfolio)))
    if portfolio.skipped:
        lines.append(words("audit.skipped", count=len(portfolio.skipped)))
    return [clipped(line, 500) for line in lines]
