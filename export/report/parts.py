"""What a report is made of. Its text is worded already; its numbers are still numbers."""

from dataclasses import dataclass

from ifcplumb.export.drawing.sheet import Drawing
from ifcplumb.export.report.terms import Quantity, Term

TEXT, CODE = "text", "code"


@dataclass(frozen=True, slots=True)
class Live:
    """A result, and the expression over its table's cells that a spreadsheet reaches it by."""

    value: float
    expression: Term


Cell = str | float | Live | None  # "" is a blank; None is a value that is not known


@dataclass(frozen=True, slots=True)
class Column:
    """`style` is TEXT, CODE or the format of its numbers. A column of ids is of no use on paper."""

    key: str
    heading: str
    style: str
    is_printed: bool = True

    @property
    def is_numeric(self) -> bool:
        return self.style not in (TEXT, CODE)

    @property
    def digits(self) -> str:
        return self.style if self.is_numeric else ".10g"


@dataclass(frozen=True, slots=True)
class Row:
    """`about` holds the results that the row shows: by them the page finds its elements and its working."""

    cells: tuple[Cell, ...]
    about: tuple[object, ...] = ()

    @property
    def label_span(self) -> int:
        """A total's label runs on through the blanks after it."""
        return next(number for number, cell in enumerate(self.cells) if number and cell != "")


@dataclass(frozen=True, slots=True)
class Table:
    """A listing has a row for each element: the page folds it, and the document leaves it to the workbook."""

    key: str
    title: str
    short_title: str
    note: str
    columns: tuple[Column, ...]
    rows: list[Row]
    totals: tuple[Row, ...] = ()
    is_listing: bool = False


@dataclass(frozen=True, slots=True)
class Formula:
    """result = expression = the same in numbers = value, and then how it compares with `limit`.

    With no expression, the value is read from a table or found by trial, as the caption says.
    """

    caption: str
    clause: str
    result: Quantity
    unit: str
    expression: Term | None = None
    limit: Quantity | None = None


@dataclass(frozen=True, slots=True)
class Paragraph:
    text: str


@dataclass(frozen=True, slots=True)
class Heading:
    text: str


@dataclass(frozen=True, slots=True)
class Figure:
    """A sheet is a plan or a scheme, which takes pages of its own; any other figure stands in the text."""

    drawing: Drawing
    is_sheet: bool = False


Block = Heading | Paragraph | Table | Formula | Figure


@dataclass(frozen=True, slots=True)
class Chapter:
    key: str
    title: str
    blocks: list[Block]


@dataclass(frozen=True, slots=True)
class KeyFigure:
    label: str
    value: float
    digits: str
    unit: str
    remark: str = ""


@dataclass(frozen=True, slots=True)
class Report:
    """`tone` is error, warning, fine or empty."""

    title: str
    basis: str
    tone: str
    verdict: str
    summary: str
    key_figures: tuple[KeyFigure, ...]
    chapters: tuple[Chapter, ...]
    has_figure_sheet: bool = False  # the workbook has every figure, and not only those among the formulas


def shown(cell: Cell) -> str | float | None:
    return cell.value if isinstance(cell, Live) else cell
