"""What the dashboard and the workbook say of a portfolio."""

from collections import Counter, defaultdict

from ifcplumb.calc.results import Severity
from ifcplumb.export.portfolio.records import AuditedBuilding, Portfolio, Standing
from ifcplumb.export.report.parts import Chapter, KeyFigure, Report, Table
from ifcplumb.export.report.tabulator import Tabulator
from ifcplumb.export.wording import Wording, catalogue
from ifcplumb.topology.message import say


def ranked(portfolio: Portfolio) -> list[AuditedBuilding]:
    """Those that failed come first: nothing is known of them."""
    return sorted(portfolio.buildings, key=lambda one: (one.status is not Standing.FAILED, -one.errors, -one.warnings))


def counts(portfolio: Portfolio) -> dict[str, int]:
    buildings = portfolio.buildings
    return {
        "buildings": len(buildings),
        "wrong": sum(one.errors > 0 for one in buildings),
        "warned": sum(one.warnings > 0 and not one.errors for one in buildings),
        "ok": portfolio.count(Standing.OK),
        "failed": portfolio.count(Standing.FAILED),
        "cached": sum(one.cached for one in buildings),
    }


def describe(portfolio: Portfolio, words: Wording) -> Report:
    author, numbers = Tabulator(words), counts(portfolio)
    tone = "error" if numbers["wrong"] or numbers["failed"] else "warning" if numbers["warned"] else "fine"
    tables = [
        buildings_table(portfolio, author),
        _changes(portfolio, author),
        _rules(portfolio, author),
        author.table(
            "audit-findings",
            "building severity finding rule:code id:code",
            (author.row(b, b.name, f.severity, f.message, f.rule, f.id) for b in ranked(portfolio) for f in b.findings),
            is_listing=True,
        ),
        author.table("audit-skipped", "files", (author.row(None, path) for path in portfolio.skipped)),
    ]
    is_changed = portfolio.removed or any(one.change for one in portfolio.buildings)
    since = "changed" if is_changed else "unchanged" if portfolio.has_earlier else "first"
    codes = tuple(say(f"code.{code}") for code in sorted({one.code for one in portfolio.buildings if one.code}))
    editions = [words("compared.basis", codes=codes)] if codes else []
    return Report(
        title=words("audit.title"),
        basis=" ".join([*editions, words("audit.basis")]),
        tone=tone,
        verdict=words(f"audit.verdict-{tone}", count=numbers["wrong"] + numbers["failed"]),
        summary=words(f"audit.{since}"),
        key_figures=tuple(
            KeyFigure(words(f"audit.key-{key}"), number, "d", "") for key, number in numbers.items() if key != "cached"
        ),
        chapters=tuple(Chapter(table.key, table.title, [table]) for table in tables if table.rows),
    )


def _percent(part: int, whole: int) -> int | None:
    """Rounded down, so that 100 means all."""
    return 100 * part // whole if whole else None


def buildings_table(portfolio: Portfolio, author: Tabulator) -> Table:
    def figures(one: AuditedBuilding) -> tuple[object, ...]:
        seen = one.coverage
        shares = _percent(seen.pipes_sized, seen.pipes), _percent(seen.rules_checked, seen.rules)
        known = one.errors, one.warnings, *shares, seen.assumptions, say(f"code.{one.code}") if one.code else None
        return (None,) * len(known) if one.status is Standing.FAILED else known

    return author.table(
        "audit-buildings",
        "building verdict errors:d warnings:d sized-share:d checked-share:d assumptions:d edition remark files:id",
        (
            author.row(one, one.name, one.status, *figures(one), one.reason or one.summary, one.files)
            for one in ranked(portfolio)
        ),
    )


def _changes(portfolio: Portfolio, author: Tabulator) -> Table:
    def state(status: Standing | None, errors: int, warnings: int) -> object:
        if status is None:
            return say("audit.absent")
        return status if status is Standing.FAILED else say("audit.state", errors=errors, warnings=warnings)

    rows = []
    for one in ranked(portfolio):
        if change := one.change:
            is_compared = change.status is not None and Standing.FAILED not in (change.status, one.status)
            moves = (len(change.new), len(change.gone)) if is_compared else (None, None)
            before, now = (
                state(change.status, change.errors, change.warnings),
                state(one.status, one.errors, one.warnings),
            )
            rows.append(author.row(one, one.name, before, now, *moves))
    rows += [author.row(None, name, None, say("audit.absent"), None, None) for name in portfolio.removed]
    return author.table("audit-changes", "building before now new:d gone:d", rows)


def _rules(portfolio: Portfolio, author: Tabulator) -> Table:
    severities: dict[str, Counter[Severity]] = defaultdict(Counter)
    for finding in (finding for one in portfolio.buildings for finding in one.findings):
        severities[finding.rule][finding.severity] += 1
    buildings = Counter(rule for one in portfolio.buildings for rule in {finding.rule for finding in one.findings})
    tallies = {rule: [own[severity] for severity in Severity] for rule, own in sorted(severities.items())}
    known = catalogue(author.words.language)
    return author.table(
        "audit-rules",
        "rule:code requirement buildings:d errors:d warnings:d notes:d",
        (
            author.row(None, rule, known.get(f"rule.{rule}", ""), buildings[rule], *tally)
            for rule, tally in sorted(tallies.items(), key=lambda pair: pair[1], reverse=True)
        ),
    )
