"""Any result as flat rows, and as the tables that a notebook shows."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import is_dataclass
from html import escape
from typing import Any

from ifcplumb.export.json_results import plain, published_fields
from ifcplumb.export.wording import Wording
from ifcplumb.topology.message import Message

_MOST_ROWS = 20
_OPEN = ("demand", "findings", "supplies", "flows")
_LONGEST_CELL = 300


def _flat(row: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in row.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key}_")
        else:
            yield prefix + key, value


def flat_rows(value: object, words: Wording) -> list[dict[str, Any]]:
    """A record of records, such as `demand`, has a row for each. An inner record's keys follow its own."""
    listed = plain(value, words)
    if isinstance(listed, dict):
        is_of_records = all(isinstance(one, dict) for one in listed.values())
        listed = [{"name": name} | one for name, one in listed.items()] if is_of_records else [listed]
    rows = [dict(_flat(one)) if isinstance(one, dict) else {"value": one} for one in listed]
    keys = list(dict.fromkeys(key for row in rows for key in row))
    # A record that is null in one row has become several columns in the others.
    keys = [key for key in keys if all(key in row for row in rows) or any(row.get(key) is not None for row in rows)]
    return [{key: row.get(key) for key in keys} for row in rows]


def table_names(result: object) -> list[str]:
    kind: type = type(result)
    own = {name: getattr(result, name) for name in published_fields(kind)}
    return [
        name
        for name, value in own.items()
        if isinstance(value, tuple) or (is_dataclass(value) and not isinstance(value, Message))
    ]


def _table(rows: Sequence[Mapping[str, Any]], words: Wording) -> str:
    keys = [key for key in rows[0] if any(row[key] is not None for row in rows)]
    keys = [key for key in keys if not any(isinstance(row[key], list) for row in rows)]

    def cell(value: object) -> str:
        text = words.format_field(round(value, 3)) if isinstance(value, float) else "" if value is None else str(value)
        # A notebook would read the dollars of two GlobalIds as a formula.
        return f'<td style="text-align:left">{escape(text[:_LONGEST_CELL]).replace("$", "<span>$</span>")}</td>'

    head = "".join(f'<th style="text-align:left">{escape(key)}</th>' for key in keys)
    body = "".join(f"<tr>{''.join(cell(row[key]) for key in keys)}</tr>" for row in rows)
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def notebook_html(result: object, words: Wording) -> str:
    summary = getattr(result, "summary", None)
    if summary is None and not any(isinstance(getattr(result, name), tuple) for name in table_names(result)):
        return _table(flat_rows(result, words), words)
    parts = [f"<p>{escape(words.message(summary))}</p>"] if summary else []
    for name in table_names(result):
        value = getattr(result, name)
        count = len(value) if isinstance(value, tuple) else 1
        if count:
            table = _table(flat_rows(value[:_MOST_ROWS] if isinstance(value, tuple) else value, words), words)
            rest = f"<p>{escape(words('notebook.more', shown=_MOST_ROWS, name=name))}</p>" * (count > _MOST_ROWS)
            title = f"{name} ({count})" if isinstance(value, tuple) else name
            parts.append(f"<details{' open' * (name in _OPEN)}><summary>{title}</summary>{table}{rest}</details>")
    return "".join(parts)
