"""The package's tables, as rows."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from ifcplumb.api import wording
from ifcplumb.calc.catalogue.series import all_series, offered_sizes
from ifcplumb.calc.codes.coverage import ClauseRow, coverage
from ifcplumb.calc.codes.edition import load_edition
from ifcplumb.calc.codes.shelf import DEFAULT_CODE, edition_id, home_of, table_names
from ifcplumb.calc.heat.coverage import heat_coverage
from ifcplumb.calc.heat.route.rules import ROUTE_CLAUSES
from ifcplumb.calc.heat.rules import RULE_CLAUSES
from ifcplumb.calc.heat.site import HEAT_CODE, clause
from ifcplumb.export.wording import Wording
from ifcplumb.topology.errors import InputError, nearest

TABLES = ("consumers", "fixtures", "materials", "rules", "clauses", "tables")


def list_rows(table: str, lang: str = "en", code: str = DEFAULT_CODE) -> list[dict[str, Any]]:
    """The rows of `consumers`, `fixtures`, `materials`, `rules`, `clauses` or `tables`.

    Each has an `id` and a `name`. The code `snip-heat` has only `rules` and `clauses`.
    """
    wanted = table.strip().casefold()
    if code.strip().casefold().replace("_", "-") == HEAT_CODE:
        return _heat_rows(wanted, wording(lang))
    edition = load_edition(edition_id(code))
    words = Wording(wording(lang).language, edition.id)
    rows: list[dict[str, Any]]
    if wanted == "consumers":
        rows = [asdict(row) | {"unit": words(f"unit.{row.unit}")} for row in edition.consumers.values()]
    elif wanted == "fixtures":
        rows = [asdict(row) for row in edition.fixtures.values()]
        for kind, row in edition.stand_ins.items():
            names = {f"name_{language}": wording(language).format_field(kind).capitalize() for language in ("en", "ru")}
            rows.append(asdict(row) | names | {"id": kind.value, "kind": kind, "stand_in": row.id})
    elif wanted == "materials":
        rows = [
            {"id": series.id, "use": series.use, "name_en": series.name_en, "name_ru": series.name_ru}
            | {
                "sizes": [
                    {"dn": one.dn, "size": str(one.label), "bore_mm": one.bore_mm} for one in offered_sizes(series)
                ]
            }
            for series in all_series().values()
        ]
    elif wanted == "rules":
        from ifcplumb.calc.rules.registry import GROUPS

        is_covered = home_of(edition.id, "coverage") == edition.id
        return [
            {"id": rule, "name": words(f"rule.{rule}"), "clause": words.message(edition.clause(rule)), "group": group}
            | {"clauses": [row.clause for row in coverage(edition.id) if rule in row.rules and is_covered]}
            for group, rules in GROUPS.items()
            for rule in rules
        ]
    elif wanted == "tables":
        return [{"id": name, "name": words(f"code.{home_of(edition.id, name)}")} for name in table_names(edition.id)]
    elif wanted == "clauses":
        if home_of(edition.id, "coverage") != edition.id:
            raise InputError("The text of {code} is not at hand, so its clauses cannot be listed.", code=edition.id)
        return _clause_rows(coverage(edition.id), words)
    else:
        raise InputError("There is no table '{name}'. {advice}", name=table, advice=nearest(table, TABLES))
    return [{"id": row["id"], "name": row[f"name_{words.language}"]} | row for row in rows]


def _clause_rows(clauses: Iterable[ClauseRow], words: Wording) -> list[dict[str, Any]]:
    return [
        {"id": row.clause, "name": words.format_field(row.text), "status": row.status.value, "rules": list(row.rules)}
        | {"left": row.left and words.format_field(row.left)}
        for row in clauses
    ]


def _heat_rows(table: str, words: Wording) -> list[dict[str, Any]]:
    if table == "clauses":
        return _clause_rows(heat_coverage(), words)
    if table != "rules":
        raise InputError("For {code}, only 'rules' and 'clauses' can be listed.", code=HEAT_CODE)
    return [
        {"id": rule, "name": words(f"heat-rule.{rule}"), "clause": words.message(clause(number)), "group": group}
        | {"clauses": [row.clause for row in heat_coverage() if rule in row.rules]}
        for group, rules in (("design", RULE_CLAUSES), ("route", ROUTE_CLAUSES))
        for rule, number in rules.items()
    ]
