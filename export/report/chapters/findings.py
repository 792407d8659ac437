"""What the rules found, and what they could not judge."""

from collections.abc import Iterator

from ifcplumb.calc.results import Finding, Location
from ifcplumb.export.report.author import Author
from ifcplumb.export.report.parts import Block
from ifcplumb.topology.message import say


def findings(author: Author) -> Iterator[Block]:
    results, changes = author.results, author.results.changes
    marks = (
        dict.fromkeys(changes.new, "marked-new") | dict.fromkeys(changes.changed, "marked-changed") if changes else {}
    )

    def common(one: Finding) -> tuple[object, ...]:
        severity = say(marks[one.id], severity=one.severity) if one.id in marks else one.severity
        return severity, one.message, _place(author, one.location), one.clause

    if results.has_plumbing and not results.findings:
        yield author.paragraph("report.no-findings")
    yield author.table(
        "findings",
        "severity finding place clause measured:.4g limit:.4g measure id:id elements:id",
        (
            author.row(
                one,
                *common(one),
                one.measured,
                one.limit,
                author.words.unit(one.unit),
                one.id,
                author.guids(one.guids),
            )
            for one in results.findings
        ),
    )
    for key, earlier in (("fixed", changes.fixed), ("not-rechecked", changes.not_rechecked)) if changes else ():
        rows = (author.row(None, one.severity, one.message, one.id) for one in earlier)
        yield author.table(key, "severity finding id:code", rows)
    yield author.table(
        "waived",
        "severity finding place clause reason id:id elements:id",
        (author.row(one, *common(one), one.waiver, one.id, author.guids(one.guids)) for one in results.waived),
    )
    yield author.table(
        "checklist",
        "ground clause requirement",
        (author.row(None, one.ground, one.clause, one.requirement) for one in results.checklist),
    )


def _place(author: Author, location: Location) -> str:
    point = "; ".join(author.words.format_field(coordinate, ".2f") for coordinate in location.point or ())
    return ", ".join(filter(None, (location.storey, location.space, point and f"({point})")))


def coverage(author: Author) -> Iterator[Block]:
    results = author.results
    yield author.table(
        "not-checked",
        "rule:code reason elements:id",
        (author.row(one, one.rule, one.reason, author.guids(one.guids)) for one in results.not_checked),
    )
    yield author.table(
        "rules",
        "rule:id requirement clause verdict",
        (
            author.row(None, one.rule, say(f"rule.{one.rule}"), author.edition.clause(one.rule), one.verdict)
            for one in results.rules
            if results.has_plumbing
        ),
    )
    yield author.table("left-out", "reason count:d", (author.row(None, o.reason, o.count) for o in results.left_out))
