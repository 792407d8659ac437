"""`python docs/write_rules.py` writes `rules.md`, `coverage.md` and `heat-coverage.md` from the rules and tables."""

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


def coverage_page(code: str = "snip-1985", title: str = "SNiP 2.04.01-85*", labelled: str = "ours") -> str:
    clauses = ifcplumb.list_rows("clauses", code=code)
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
    lines = [GENERATED, f"# Coverage of {title}", ""]
    lines += [
        f"Of its {len(clauses)} clauses: {summary}.",
        f"The summaries are {labelled}; read the clause before you rely on one.",
    ]
    return "\n".join([*lines, *table(["Clause", "Subject", "Status", "Rules", "Left for a person"], rows)]) + "\n"


def heat_page() -> str:
    rules = ifcplumb.list_rows("rules", code="snip-heat")
    rows = [(f"`{row['id']}`", row["name"], ", ".join(row["clauses"])) for row in rules]
    lines = ["", "## Rules", "", "The `route-` rules need an IFC model: see [Clearances](heat-clearances.md)."]
    lines += table(["Rule", "Requirement", "Clauses"], rows)
    return coverage_page("snip-heat", "SNiP 2.04.07-86*", "model-labelled") + "\n".join(lines) + "\n"


PAGES = {"rules.md": rules_page, "coverage.md": coverage_page, "heat-coverage.md": heat_page}

if __name__ == "__main__":
    for name, page in PAGES.items():
        Path(__file__).with_name(name).write_text(page(), encoding="utf-8", newline="\n")
