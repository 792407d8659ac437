"""How much room a table's columns want, in characters."""

from ifcplumb.export.report.parts import Table, shown
from ifcplumb.export.wording import Wording

_SAMPLED_ROWS = 300
_LONGEST_WORD = 24


def column_lengths(table: Table, words: Wording) -> list[tuple[int, int]]:
    """For each column: its longest word, which should not be broken, and its longest cell."""
    rows = table.rows[:: len(table.rows) // _SAMPLED_ROWS + 1]
    lengths, totals = [], table.totals
    for number, column in enumerate(table.columns):
        texts = [words.format_field(shown(row.cells[number]), column.digits) for row in rows]
        texts += [words.format_field(shown(row.cells[number]), column.digits) for row in totals if column.is_numeric]
        word = max(len(word) for text in (column.heading, *texts) for word in text.split(" "))
        lengths.append((min(word, _LONGEST_WORD), max(map(len, texts))))
    return lengths
