"""A table as a CSV file that Excel opens in the reader's language."""

import csv
import io
from collections.abc import Iterable, Sequence

from ifcplumb.export.plain_text import plain
from ifcplumb.export.wording import Wording

_FORMULA_STARTS = ("=", "+", "-", "@")


def csv_text(headings: Sequence[str], rows: Iterable[Iterable[object]], words: Wording) -> str:
    """Excel needs the byte-order mark, and splits at the list separator of the user's language."""

    def cell(value: object) -> object:
        if isinstance(value, str):
            return f"'{plain(value)}" if value.lstrip().startswith(_FORMULA_STARTS) else plain(value)
        return words.format_field(value, ".6g") if isinstance(value, float) else value

    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=";" if words.language == "ru" else ",")
    writer.writerow(headings)
    writer.writerows(map(cell, row) for row in rows)
    return "\ufeff" + stream.getvalue()
