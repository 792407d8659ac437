"""`python docs/write_rules.py` writes `rules.md` and `coverage.md` from the rules and the coverage table."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import ifcplumb

GROUPS = {
    "sizes": "Sizes and heads",
    "pressure": "Circulation, fire water, rings, pumps and tanks",
    "rain": "Roof drains",
    "drainage": "Vents, the yard sewer and lift stations",
    "clearances": "Clearances",
    "layout": "Layout",
    "ground": "Special ground",
    "model": "The model itself",
}
STATUSES = {"calculated": "calculated", "checked": "checked", "person": "for a person", "none": "no requirement"}
GENERATED = "<!-- Written by write_rules.py. -->"


def table(headings: list[str], rows: Iterable[Iterable[str]]) -> list[str]:
    return ["", *("| " + " | ".join(row) + " |" for row in (headings, ["---"] * len(headings), *rows))]


def rules_page() -> str:
    rules = ifcplumb.list_rows("rules")
    lines = [
        GENERATED,
        "# Rules",
        "",
        "[Checking](checking.md) says how each is measured, and how grave its findings are.",
    ]
    for group, title in GROUPS.items():
        rows = [
            (f"`{row['id']}`", row["name"], ", ".join(row["clauses"]) or row["clause"])
            for row in rules
            if row["group"] == group
        ]
        lines += ["", f"## {title}", *table(["Rule", "Requirement", "Clauses of SNiP 2.04.01-85*, or source"], rows)]
    return "\n".join(lines) + "\n"


def coverage_page() -> str:
    clauses = ifcplumb.list_rows("clauses")
    counts = Counter(row["status"] for row in clauses)
    summary = ", ".join(f"{counts[status]} {words}" for status, words in STATUSES.items())
    rows = [
        (
            row["id"],
            row["name"],
            STATUSES[row["status"]],
            " ".join(f"`{one}`" for one in row["rules"]),
            row["left"] or "",
        )
        for row in clauses
    ]
    lines = [GENERATED, "# Coverage of SNiP 2.04.01-85*", ""]
    lines += [
        f"Of its {len(clauses)} clauses: {summary}.",
        "The summaries are ours; read the clause before you rely on one.",
    ]
    return "\n".join([*lines, *table(["Clause", "Subject", "Status", "Rules", "Left for a person"], rows)]) + "\n"


PAGES = {"rules.md": rules_page, "coverage.md": coverage_page}

if __name__ == "__main__":
    for name, page in PAGES.items():
        Path(__file__).with_name(name).write_text(page(), encoding="utf-8", newline="\n")
