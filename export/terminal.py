"""Results as lines of text. The summary fits a screen of 24 lines by 80 columns."""

import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence

from ifcplumb.calc.codes.shelf import DEFAULT_CODE
from ifcplumb.calc.results import Applied, Demand, Results, Severity
from ifcplumb.export.plain_text import plain
from ifcplumb.export.verdicts import booster_verdict
from ifcplumb.export.wording import Wording
from ifcplumb.topology.message import Message, say

_WIDTH, _HEIGHT = 79, 22
_LONGEST_FINDING = 500
_MOST_SUPPLIES = 2
_MOST_FINDINGS = 3
_MOST_LINES_A_FINDING = 3


def clipped(text: str, width: int = _WIDTH) -> str:
    text = plain(text)
    return text if len(text) <= width else text[: width - 3] + "..."


def aligned(rows: Sequence[Sequence[str]], numbers_from: int = 99) -> list[str]:
    """Columns from `numbers_from` on are set to the right."""
    cells = [[plain(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return [
        "  ".join(
            cell.rjust(width) if i >= numbers_from else cell.ljust(width)
            for i, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in cells
    ]


def demand_lines(demand: Demand, words: Wording) -> list[str]:
    waters = (("total", demand.total), ("cold", demand.cold), ("hot", demand.hot), ("sewage", demand.sewage))
    rows = [["", words("short.second"), words("short.hour"), words("short.day")]]
    rows += [
        [words(f"water.{key}"), *(words.format_field(value, ".2f") for value in (f.second_l_s, f.hour_m3_h, f.day_m3))]
        for key, f in waters
    ]
    return aligned(rows, numbers_from=1)


def summary_lines(results: Results, words: Wording) -> list[str]:
    lines = [clipped(line) for line in _summary(results, words)]
    if not (results.has_plumbing or results.findings):
        return lines
    errors, warnings = results.count(Severity.ERROR), results.count(Severity.WARNING)
    lines.append(clipped(words("verdict", errors=errors, warnings=warnings, unchecked=len(results.not_checked))))
    if results.waived:
        lines.append(clipped(words("terminal.waived", count=len(results.waived))))
    firsts = {finding.rule: finding for finding in reversed(results.findings)}
    shown = list(Counter(finding.rule for finding in results.findings).items())[:_MOST_FINDINGS]
    room = (_HEIGHT - len(lines) - 1) // max(len(shown), 1)
    for rule, count in shown:
        lines += finding_lines(f"{rule} ({count})", firsts[rule].severity, firsts[rule].message, words, room)
    return [*lines, words("terminal.assumptions", count=len(results.assumptions))]


def finding_lines(label: str, severity: Severity, message: Message, words: Wording, room: int) -> list[str]:
    text = plain(f"{label}, {words(f'severity.{severity}')}: {words.message(message)}")
    most = min(max(room, 1), _MOST_LINES_A_FINDING)
    return textwrap.wrap(text, _WIDTH, initial_indent="  ", subsequent_indent="    ", max_lines=most, placeholder="...")


def _summary(results: Results, words: Wording) -> Iterator[str]:
    yield from textwrap.wrap(words.message(results.summary), _WIDTH)
    if results.consumers and results.code != DEFAULT_CODE:
        yield words("terminal.code", code=say(f"code.{results.code}"))
    if results.consumers:
        groups = tuple(f"{group.kind}={words.format_field(round(group.count, 3))}" for group in results.consumers)
        is_estimated = any(group.estimated for group in results.consumers)
        yield words("terminal.estimated" if is_estimated else "terminal.consumers", groups=groups)
        yield from demand_lines(results.demand, words)
    for supply in sorted(results.drinking_supplies, key=lambda supply: -supply.fixtures)[:_MOST_SUPPLIES]:
        is_enough = supply.source_kind == "tank" and supply.booster_needed is False
        yield words(
            "terminal.tank" if is_enough else "terminal.supply",
            system=supply.system,
            head=abs(supply.required_head_m or 0.0) if is_enough else supply.required_head_m,
            booster=booster_verdict(supply),
        )
    if any(supply.available_head_m is None for supply in results.drinking_supplies):
        yield words("terminal.no-head")
    if (results.fire.required and results.fire.decided) or results.fire.jets:
        yield words("terminal.fire", jets=results.fire.jets or None, flow=results.fire.jet_l_s or None)
    duties = {(pump.purpose, pump.system): pump for pump in reversed(results.pumps) if not pump.estimated}
    for (purpose, system), pump in reversed(duties.items()):
        yield words(
            "terminal.pump", purpose=say(f"purpose.{purpose}"), system=system, flow=pump.flow_l_s, head=pump.head_m
        )
    if results.risers or results.outlets or results.meters:
        yield words(
            "terminal.parts", risers=len(results.risers), outlets=len(results.outlets), meters=len(results.meters)
        )
    for reason, count in Counter(pipe.reason for pipe in results.pipes if pipe.required is None).most_common(2):
        yield words("terminal.unsized", count=count, reason=reason)
    if results.applied:
        counts = Counter(one.outcome.value for one in results.applied)
        yield words("terminal.applied", **{one.value: counts[one.value] for one in Applied})
    if left_out := sum(one.count for one in results.left_out):
        yield words("terminal.left-out", count=left_out)


def change_lines(results: Results, words: Wording) -> list[str]:
    """Every new, changed and fixed finding, however many."""
    changes = results.changes
    assert changes
    marks = dict.fromkeys(changes.new, "+") | dict.fromkeys(changes.changed, "~")
    counts = {name: len(getattr(changes, name)) for name in ("new", "changed", "fixed", "unchanged", "not_rechecked")}
    lines = [words("changes", **counts)]
    lines += [f"{marks[one.id]} {one.id}: {words.message(one.message)}" for one in results.findings if one.id in marks]
    lines += [f"- {one.id or one.rule}: {one.message}" for one in changes.fixed]
    lines += [f"? {one.id or one.rule}: {one.message}" for one in changes.not_rechecked]
    return [clipped(line, _LONGEST_FINDING) for line in lines]
