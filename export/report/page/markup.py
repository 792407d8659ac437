"""Puts the page together. It holds its styles, its scripts and its data, and may ask for nothing else."""

import base64
import hashlib
import sys
from collections.abc import Iterator
from importlib.resources import files
from typing import TYPE_CHECKING

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from ifcplumb.export.drawing.sheet import Drawing
from ifcplumb.export.drawing.svg import svg
from ifcplumb.export.report.parts import Chapter, Report, Table, shown
from ifcplumb.export.wording import Wording

if TYPE_CHECKING:
    from ifcplumb.export.report.author import Author
    from ifcplumb.topology.network import Network

_SCRIPTS = ("state", "tables", "camera", "painters", "view", "details", "main")
_ON_FIRST_SCREEN, _UNDER_THE_VIEW = "assumptions", "findings"
_ROWS_AT_ONCE = 50
_MOST_DRAWING_BYTES = 3_000_000


def _asset(name: str) -> str:
    return files("ifcplumb.export.report.page").joinpath(name).read_text(encoding="utf-8")


def filled(template: str, report: Report, words: Wording, **values: object) -> Iterator[str]:
    """Any page of ours. Besides `values`, the template has `report`, `words`, `style` and `worded(cell, column)`."""
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    return environment.from_string(template).generate(
        report=report,
        words=words,
        style=Markup(_asset("assets/page.css")),
        worded=lambda cell, column: words.format_field(shown(cell), column.digits),
        **values,
    )


class _Sheets:
    """Where a large building repeats nothing, its drawings alone could make the page too heavy to open."""

    def __init__(self) -> None:
        self._room = _MOST_DRAWING_BYTES

    def __call__(self, drawing: Drawing) -> Markup | None:
        picture = svg(drawing)
        if len(picture) > self._room:
            return None
        self._room -= len(picture)
        return Markup(picture)


def page_chunks(report: Report, author: "Author", network: "Network") -> Iterator[str]:
    # It loads the geometry libraries, which an audit's dashboard does without.
    from ifcplumb.export.report.page.data import PageData

    words, data = author.words, PageData(author, network)
    opening = [chapter for chapter in report.chapters if chapter.key == _ON_FIRST_SCREEN]
    others = [chapter for chapter in report.chapters if chapter.key != _ON_FIRST_SCREEN]
    others.sort(key=lambda chapter: chapter.key != _UNDER_THE_VIEW)
    tables = [block for chapter in (*opening, *others) for block in chapter.blocks if isinstance(block, Table)]
    own = "".join(_asset(f"assets/{name}.js") for name in _SCRIPTS)
    scripts = [f'(async () => {{\n"use strict";\n{own}}})();']
    if data.has_view:
        scripts.insert(0, f"/* three.js\n{_asset('three/LICENSE.txt')}*/\n{_asset('three/three.min.js')}")
    return _page(
        report, words, (opening, others), scripts, _ROWS_AT_ONCE, data=data, data_text=Markup(data.text(tables))
    )


def still_page_chunks(report: Report, words: Wording) -> Iterator[str]:
    """With no view and no scripts, so every row is in the markup."""
    return _page(report, words, ([], list(report.chapters)), [], sys.maxsize, data=None)


def _page(
    report: Report,
    words: Wording,
    chapters: tuple[list[Chapter], list[Chapter]],
    scripts: list[str],
    rows_at_once: int,
    **values: object,
) -> Iterator[str]:
    from ifcplumb.export.report.page.working import formula_html

    return filled(
        _asset("assets/page.html.jinja"),
        report,
        words,
        opening=chapters[0],
        others=chapters[1],
        scripts=[Markup(script) for script in scripts],
        hashes=[base64.b64encode(hashlib.sha256(script.encode()).digest()).decode() for script in scripts],
        rows_at_once=rows_at_once,
        kind=lambda block: type(block).__name__,
        formula=lambda block: Markup(formula_html(block, words)),
        sheet=_Sheets(),
        svg=lambda drawing: Markup(svg(drawing)),
        **values,
    )
