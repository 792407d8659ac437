"""The report as a calculation note for Word, with equations that can be edited."""

import io
import zipfile
from datetime import datetime
from itertools import count

import docx
from docx.document import Document
from docx.enum.section import WD_ORIENT
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor

from ifcplumb.export.drawing.png import png_pages
from ifcplumb.export.drawing.sheet import Drawing
from ifcplumb.export.plain_text import plain
from ifcplumb.export.report.document_tables import printed, table_xml
from ifcplumb.export.report.notation import OMML, Writer
from ifcplumb.export.report.parts import Block, Chapter, Figure, Formula, Heading, Paragraph, Report, Table
from ifcplumb.export.wording import Wording

_A4_MM = 210, 297
_A3_MM = 420, 297
_MARGINS_MM = {"left": 22, "right": 12, "top": 18, "bottom": 18}
_TEXT_WIDTH_MM = _A4_MM[0] - _MARGINS_MM["left"] - _MARGINS_MM["right"]
_ON_A4_MM, _ON_A3_MM = (_TEXT_WIDTH_MM, 225), (380, 225)  # what the margins, a heading and a caption leave
_MOST_ROWS = 500
_MOST_PAGES_OF_A_SHEET = 6
_MOST_SHEET_PAGES = 40
_LONGEST_TEXT = 2000
_FONT = "Times New Roman"
_STYLES = {  # size, is bold, space before and after
    "Normal": (12, False, 0, 6),
    "Title": (18, True, 0, 10),
    "Heading 1": (14, True, 16, 6),
    "Heading 2": (12, True, 12, 4),
    "Caption": (11, False, 8, 4),
    "Table Text": (10, False, 1, 1),
    "Note": (10, False, 4, 10),
}


def document_bytes(report: Report, words: Wording) -> bytes:
    document = docx.Document()
    _set_up(document, report, words)
    _Note(document, words).write(report)
    saved = io.BytesIO()
    document.save(saved)
    return _without_dates(saved)


def _without_dates(package: io.BytesIO) -> bytes:
    """So that the same input gives the same bytes."""
    stream = io.BytesIO()
    with zipfile.ZipFile(package) as source, zipfile.ZipFile(stream, "w") as target:
        for name in source.namelist():
            target.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def _set_up(document: Document, report: Report, words: Wording) -> None:
    properties = document.core_properties
    properties.title, properties.author, properties.comments = report.title[:250], "", ""
    properties.created = properties.modified = datetime(2000, 1, 1)
    for name in ("Table Text", "Note"):
        document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = document.styles["Normal"]
    for name, (size, is_bold, before, after) in _STYLES.items():
        style = document.styles[name]
        for themed in style.element.xpath(".//w:rFonts | .//w:pBdr"):
            themed.getparent().remove(themed)
        style.font.name, style.font.size, style.font.bold = _FONT, Pt(size), is_bold
        style.font.color.rgb = RGBColor(0, 0, 0)
        layout = style.paragraph_format
        layout.space_before, layout.space_after, layout.line_spacing = Pt(before), Pt(after), 1.0
    for language in document.styles.element.xpath(".//w:lang"):
        language.set(qn("w:val"), {"ru": "ru-RU", "en": "en-GB"}[words.language])
    for mode in document.settings.element.xpath(".//w:compatSetting[@w:name='compatibilityMode']"):
        mode.set(qn("w:val"), "15")
    page = document.sections[0]
    page.page_width, page.page_height = map(Mm, _A4_MM)
    for side, margin in _MARGINS_MM.items():
        setattr(page, f"{side}_margin", Mm(margin))
    page.footer_distance = Mm(9)
    footer = page.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    footer._p.append(parse_xml(f'<w:fldSimple {nsdecls("w")} w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>'))


class _Note:
    def __init__(self, document: Document, words: Wording) -> None:
        self._document, self._words = document, words
        self._tables, self._figures, self._chapters = count(1), count(1), count(1)
        self._paper = _A4_MM

    def write(self, report: Report) -> None:
        words = self._words
        self._paragraph(words("report.note"), "Title")
        self._paragraph(report.title, "Heading 2")
        self._paragraph(report.basis)
        self._document.add_paragraph().add_run(report.verdict).bold = True
        self._paragraph(report.summary)
        for figure in report.key_figures:
            value, remark = words.format_field(figure.value, figure.digits), figure.remark and f" ({figure.remark})"
            self._paragraph(f"{figure.label}: {value}\xa0{figure.unit}{remark}", "List Bullet")
        appended = [one for one in report.chapters if any(isinstance(b, Figure) and b.is_sheet for b in one.blocks)]
        printable = [
            one for one in report.chapters if not all(isinstance(b, Table) and b.is_listing for b in one.blocks)
        ]
        chapters = [one for one in printable if one not in appended]
        self._contents([*chapters, *appended])
        for chapter in chapters:
            self._chapter(chapter)
        for role in ("author", "checker"):
            line = self._document.add_paragraph(words("report.signature", role=words(f"report.{role}")))
            line.paragraph_format.space_before, line.paragraph_format.keep_with_next = Pt(18), role == "author"
        for chapter in appended:
            self._sheets(chapter)

    def _paragraph(self, text: str, style: str | None = None, is_kept: bool = False) -> None:
        paragraph = self._document.add_paragraph(
            text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + "…", style
        )
        if is_kept:
            paragraph.paragraph_format.keep_with_next = True

    def _contents(self, chapters: list[Chapter]) -> None:
        """A field: Word adds the page numbers when it is updated."""

        def mark(kind: str) -> str:
            return f'<w:fldChar w:fldCharType="{kind}"/>'

        self._document.add_paragraph().add_run(self._words("report.contents")).bold = True
        lines = [self._document.add_paragraph(f"{i}. {one.title}", "Table Text") for i, one in enumerate(chapters, 1)]
        opening = mark("begin"), '<w:instrText>TOC \\o "1-1" \\h</w:instrText>', mark("separate")
        for line in lines[:1]:
            for place, part in enumerate(opening, 1):
                line._p.insert(place, parse_xml(f"<w:r {nsdecls('w')}>{part}</w:r>"))
            lines[-1]._p.append(parse_xml(f"<w:r {nsdecls('w')}>{mark('end')}</w:r>"))

    def _heading(self, chapter: Chapter) -> None:
        self._paragraph(f"{next(self._chapters)}. {chapter.title}", "Heading 1")

    def _chapter(self, chapter: Chapter) -> None:
        self._heading(chapter)
        for block, following in zip(chapter.blocks, [*chapter.blocks[1:], None], strict=True):
            self._block(block, isinstance(following, Formula))

    def _block(self, block: Block, is_before_formula: bool) -> None:
        match block:
            case Heading(text):
                self._paragraph(text, "Heading 2")
            case Paragraph(text):
                self._paragraph(text, is_kept=is_before_formula)
            case Formula():
                self._formula(block)
            case Figure():
                self._figure(block)
            case Table(is_listing=True):
                self._paragraph(self._words("report.in-workbook", title=block.title))
            case Table():
                self._table(block)

    def _formula(self, formula: Formula) -> None:
        self._paragraph(self._words("report.step", caption=formula.caption, clause=formula.clause), is_kept=True)
        equation = "".join(Writer(OMML, self._words).links(formula))
        paragraph = self._document.add_paragraph()
        paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER
        paragraph._p.append(parse_xml(f"<m:oMathPara {nsdecls('m', 'w')}><m:oMath>{equation}</m:oMath></m:oMathPara>"))

    def _table(self, table: Table) -> None:
        self._paragraph(self._words("report.table", number=next(self._tables), title=table.title), "Caption", True)
        xml = table_xml(printed(table, _MOST_ROWS), self._words, Mm(_TEXT_WIDTH_MM).twips)
        self._document.paragraphs[-1]._p.addnext(parse_xml(xml))
        left = len(table.rows) - _MOST_ROWS
        self._paragraph(table.note + (" " + self._words("report.more-rows", count=left) if left > 0 else ""), "Note")

    def _figure(self, figure: Figure) -> None:
        self._pictures(figure.drawing, png_pages(figure.drawing, *_ON_A4_MM, 1))

    def _sheets(self, chapter: Chapter) -> None:
        """A drawing that cannot be read on A4 goes on A3, in several parts if need be."""
        room, left_out = _MOST_SHEET_PAGES, []
        for number, drawing in enumerate(block.drawing for block in chapter.blocks if isinstance(block, Figure)):
            paper, pages = _A4_MM, png_pages(drawing, *_ON_A4_MM, 1) if room else []
            if room and not pages:
                paper, pages = _A3_MM, png_pages(drawing, *_ON_A3_MM, min(room, _MOST_PAGES_OF_A_SHEET))
            room -= len(pages)
            if number == 0 or (pages and paper != self._paper):
                self._turn_to(paper if pages else _A4_MM)
            if number == 0:
                self._heading(chapter)
            if pages:
                self._pictures(drawing, pages)
            else:
                left_out.append(drawing)
        for drawing in left_out:
            self._pictures(drawing, [])

    def _turn_to(self, paper: tuple[int, int]) -> None:
        self._paper, page = paper, self._document.add_section()
        page.orientation = WD_ORIENT.LANDSCAPE if paper[0] > paper[1] else WD_ORIENT.PORTRAIT
        page.page_width, page.page_height = map(Mm, paper)

    def _pictures(self, drawing: Drawing, pages: list[tuple[bytes, float, float]]) -> None:
        title = plain(drawing.title[:_LONGEST_TEXT])
        if not pages:
            self._paragraph(self._words("report.in-dxf", title=title))
            return
        caption = self._words("report.figure", number=next(self._figures), title=title)
        for number, (image, width_mm, _) in enumerate(pages, 1):
            paragraph = self._document.add_paragraph()
            paragraph.alignment, paragraph.paragraph_format.keep_with_next = WD_ALIGN_PARAGRAPH.CENTER, True
            paragraph.add_run().add_picture(io.BytesIO(image), width=Mm(width_mm))
            part = self._words("report.part", caption=caption, number=number, count=len(pages))
            line = self._document.add_paragraph(part if pages[1:] else caption, "Caption")
            line.alignment, line.paragraph_format.space_after = WD_ALIGN_PARAGRAPH.CENTER, Pt(14)
