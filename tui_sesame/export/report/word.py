"""The report as a Word file, with real headings and tables, so that it can be edited.

The chapters are added as XML. For each paragraph, table and picture, python-docx's own calls search
all styles, the whole text or all pictures, so their time grows with the square of the length.
"""

from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.image.image import Image
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.oxml.shape import CT_Inline
from docx.parts.image import ImagePart
from docx.shared import Pt, RGBColor

from tui_sesame.export.report.document import (
    PAPER_PT,
    TEXT_WIDTH_PT,
    Block,
    Chapter,
    Cover,
    Heading,
    Illustration,
    Paragraph,
    TextTable,
)
from tui_sesame.formats.atomic import replacing
from tui_sesame.plain_text import xml_text

_STYLES = {"normal": "Normal", "small": "Note", "strong": "Result"}
_SIZES_PT = {
    "Normal": 10,
    "Note": 8,
    "Result": 11,
    "Cell": 8.5,
    "Footer": 8,
    "Heading 1": 16,
    "Heading 2": 11,
}
_LONGEST_PROPERTY = 255
_MOST_CHARACTERS_WEIGHED = 40


def write_docx(cover: Cover, chapters: Sequence[Chapter], paper: str, path: Path) -> None:
    """The chapters' figures have been drawn as pictures."""
    document = _new_document(cover, paper)
    body = _Body(document)
    if cover.logo:
        body.add(cover.logo)
    document.add_paragraph(xml_text(cover.title), "Title")
    document.add_paragraph(cover.subtitle, "Subtitle")
    for name, value in cover.facts:
        line = document.add_paragraph(f"{name}\t{xml_text(value)}")
        line.paragraph_format.tab_stops.add_tab_stop(Pt(110))
    document.add_paragraph("Contents", "Result").paragraph_format.space_before = Pt(24)
    # A word processor adds the page numbers when the user updates this field.
    _add_field(
        document.add_paragraph(), r'TOC \o "1-1" \h', "\n".join(xml_text(c.title) for c in chapters)
    )
    for chapter in chapters:
        body.add_chapter(chapter)
    with replacing(path) as file:
        document.save(file)


def _new_document(cover: Cover, paper: str) -> Any:
    document: Any = docx.Document()
    section, (width_pt, height_pt) = document.sections[0], PAPER_PT[paper]
    section.page_width, section.page_height = Pt(width_pt), Pt(height_pt)
    section.left_margin = section.right_margin = Pt((width_pt - TEXT_WIDTH_PT) / 2)
    section.top_margin, section.bottom_margin, section.footer_distance = Pt(38), Pt(48), Pt(24)
    section.different_first_page_header_footer = True
    for name, size_pt in _SIZES_PT.items():
        if name not in document.styles:
            document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = document.styles[
                "Normal"
            ]
        style = document.styles[name]
        style.font.size, style.paragraph_format.line_spacing = Pt(size_pt), 1.0
        style.paragraph_format.space_after = Pt(0 if name == "Cell" else 3)
    document.styles["Normal"].font.name, document.styles["Result"].font.bold = "Calibri", True
    document.styles["Note"].font.color.rgb = RGBColor(0x50, 0x50, 0x50)
    foot = section.footer.paragraphs[0]
    foot.add_run(f"{xml_text(cover.title)[:80]} · ")
    _add_field(foot, "PAGE", "")
    about = document.core_properties
    about.title, about.author = (
        xml_text(t)[:_LONGEST_PROPERTY] for t in (cover.title, cover.author)
    )
    about.comments, about.last_modified_by = "Written by tui-sesame", ""
    about.created = about.modified = datetime.now(UTC)  # The template's are of 2013.
    return document


def _add_field(paragraph: Any, instruction: str, shown: str) -> None:
    for kind in ("begin", "separate", "end"):
        mark = OxmlElement("w:fldChar", {qn("w:fldCharType"): kind})
        paragraph.add_run().element.append(mark)
        if kind == "begin":
            code = OxmlElement("w:instrText")
            code.text = instruction
            paragraph.add_run().element.append(code)
        elif kind == "separate":
            paragraph.add_run(shown)


class _Body:
    """Adds blocks at the end of a document."""

    def __init__(self, document: Any) -> None:
        self._part, self._end = document.part, document.element.body.sectPr
        self._style_ids = {style.name: style.style_id for style in document.styles}
        self._picture_ids: dict[bytes, str] = {}
        self._pictures_shown = 0

    def add_chapter(self, chapter: Chapter) -> None:
        page_break = "" if chapter.continues else "<w:pageBreakBefore/>"
        self._add_xml("p", self._paragraph_xml(chapter.title, "Heading 1", page_break))
        for block in chapter.blocks:
            self.add(block)

    def add(self, block: Block) -> None:
        match block:
            case Heading(text):
                self._add_xml("p", self._paragraph_xml(text, "Heading 2"))
            case Paragraph(text, weight):
                self._add_xml("p", self._paragraph_xml(text, _STYLES[weight]))
            case TextTable():
                self._add_xml("tbl", self._table_xml(block))
                self._add_xml("p", self._paragraph_xml("", "Cell"))
            case Illustration():
                self._add_picture(block)

    def _add_xml(self, tag: str, content: str) -> Any:
        element = parse_xml(f"<w:{tag} {nsdecls('w')}>{content}</w:{tag}>")
        self._end.addprevious(element)
        return element

    def _paragraph_xml(self, text: str, style: str, layout: str = "", is_bold: bool = False) -> str:
        bold = "<w:rPr><w:b/></w:rPr>" * is_bold
        run = f'<w:r>{bold}<w:t xml:space="preserve">{escape(xml_text(text))}</w:t></w:r>'
        properties = f'<w:pPr><w:pStyle w:val="{self._style_ids[style]}"/>{layout}</w:pPr>'
        return properties + (run if text else "")

    def _table_xml(self, table: TextTable) -> str:
        has_titles, columns = any(table.titles), list(zip(table.titles, *table.rows, strict=True))
        weights = [min(max(map(len, column)), _MOST_CHARACTERS_WEIGHED) + 3 for column in columns]
        widths_twips = [Pt(TEXT_WIDTH_PT * weight / sum(weights)).twips for weight in weights]
        parts = [
            f'<w:tblPr><w:tblStyle w:val="{self._style_ids["Table Grid"]}"/>'
            '<w:tblW w:type="auto" w:w="0"/><w:tblLayout w:type="fixed"/></w:tblPr><w:tblGrid>',
            *(f'<w:gridCol w:w="{width}"/>' for width in widths_twips),
            "</w:tblGrid>",
        ]
        for number, texts in enumerate([table.titles] * has_titles + list(table.rows)):
            is_title = has_titles and not number  # It is repeated on each page.
            parts.append("<w:tr>" + "<w:trPr><w:tblHeader/></w:trPr>" * is_title)
            for index, (width, text) in enumerate(zip(widths_twips, texts, strict=True)):
                alignment = '<w:jc w:val="right"/>' * (index in table.numeric)
                parts.append(
                    f'<w:tc><w:tcPr><w:tcW w:type="dxa" w:w="{width}"/></w:tcPr>'
                    f"<w:p>{self._paragraph_xml(text, 'Cell', alignment, is_title)}</w:p></w:tc>"
                )
            parts.append("</w:tr>")
        return "".join(parts)

    def _add_picture(self, picture: Illustration) -> None:
        self._pictures_shown += 1
        number, image = self._pictures_shown, Image.from_blob(picture.image)
        if picture.image not in self._picture_ids:
            part = ImagePart.from_image(image, PackURI(f"/word/media/image{number}.{image.ext}"))
            self._picture_ids[picture.image] = self._part.relate_to(part, RELATIONSHIP_TYPE.IMAGE)
        inline = CT_Inline.new_pic_inline(
            number,
            self._picture_ids[picture.image],
            image.filename,
            Pt(picture.width_pt),
            Pt(picture.height_pt),
        )
        inline.docPr.set("descr", xml_text(picture.description))
        self._add_xml("p", "").add_r().add_drawing(inline)
