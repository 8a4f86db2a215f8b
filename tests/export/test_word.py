import io

import docx
import pytest
from docx.enum.text import WD_ALIGN_PARAGRAPH
from PIL import Image

from tui_sesame.export.report.document import (
    TEXT_WIDTH_PT,
    Chapter,
    Cover,
    Heading,
    Illustration,
    Paragraph,
    TextTable,
)
from tui_sesame.export.report.word import write_docx


def picture(colour):
    file = io.BytesIO()
    Image.new("RGB", (4, 4), colour).save(file, "PNG")
    return Illustration(file.getvalue(), 40, 30, f'"{colour}" <&>')


def test_python_docx_reads_back_each_kind_of_block(tmp_path):
    pictures = [picture(colour) for colour in ("red", "blue", "red")]
    table = TextTable(["Name", "f0"], [[" <a> & b\x00", "1.5"], ["", "2"]], numeric=[1])
    chapters = [
        Chapter("A & B", [Heading("Peak"), Paragraph("f0 < 2", "strong"), table, pictures[1]]),
        Chapter("C", [pictures[2]], continues=True),
    ]
    write_docx(Cover("T", "S", [], pictures[0], ""), chapters, "letter", tmp_path / "r.docx")
    word = docx.Document(tmp_path / "r.docx")
    assert [
        (p.text, p.style.name, bool(p.paragraph_format.page_break_before))
        for p in word.paragraphs[5:]
        if p.text
    ] == [
        ("A & B", "Heading 1", True),
        ("Peak", "Heading 2", False),
        ("f0 < 2", "Result", False),
        ("C", "Heading 1", False),
    ]
    (read,) = word.tables
    cells = [cell.paragraphs[0] for row in read.rows for cell in row.cells]
    assert [cell.text for cell in cells] == ["Name", "f0", " <a> & b?", "1.5", "", "2"]
    assert [cell.alignment for cell in cells] == [None, WD_ALIGN_PARAGRAPH.RIGHT] * 3
    assert [cell.runs[0].bold for cell in cells[:4]] == [True, True, None, None]
    assert sum(column.width.pt for column in read.columns) == pytest.approx(TEXT_WIDTH_PT, abs=0.1)
    shown = [word.part.related_parts[key].blob for key in word.element.xpath("//a:blip/@r:embed")]
    assert shown == [each.image for each in pictures]
    assert word.element.xpath("//wp:docPr/@descr") == [each.description for each in pictures]
    assert len(set(word.element.xpath("//wp:docPr/@id"))) == 3
