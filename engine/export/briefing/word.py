"""The briefing as a Word document, with real headings and tables so that it can be edited."""

from typing import Any

from docx import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from engine.charts.listing import Listing
from engine.charts.marks import Chart
from engine.export.briefing import office
from engine.export.briefing.office import PAGE_ROWS, TablePart, grids
from engine.export.briefing.outline import Block, Bullets, Outline

_PAPER = {"us-letter": (215.9, 279.4), "a4": (210.0, 297.0)}  # mm
_MARGIN, _TALLEST_PICTURE = Mm(18), Mm(200)
_ROOM = 98  # characters of a table across the page
_CELL = 9  # points
_SHORT_TABLE = 24  # rows that are kept on one page
_STYLES = {"plain": "Normal"} | {name: name.title() for name in (*office.FILLS, "aside")}


def word_bytes(outline: Outline) -> bytes:
    document = Document()
    _define_styles(document.styles)
    page = document.sections[0]
    page.page_width, page.page_height = map(Mm, _PAPER[outline.paper])
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = _MARGIN
    page.footer_distance = Mm(8)
    footer = page.footer.paragraphs[0]
    footer.add_run(f"{outline.footer} Page ")
    footer._p.append(_element("fldSimple", instr="PAGE"))
    document.add_heading(outline.title, 0)
    for line in outline.subtitles:
        document.add_paragraph(line, "Subtitle")
    appendix = next(each for each in outline.sections if each.part == "appendix")
    for section in outline.sections:
        heading = document.add_heading(section.heading, 1)
        heading.paragraph_format.page_break_before = section is appendix
        for block in section.blocks:
            _add(document, block, Mm(_PAPER[outline.paper][0]) - 2 * _MARGIN)
    return office.saved(document, outline.title)


def _element(tag: str, *children: Any, **attributes: str) -> Any:
    element = OxmlElement(f"w:{tag}", {qn(f"w:{name}"): v for name, v in attributes.items()})
    element.extend(children)
    return element


def _define_styles(styles: Any) -> None:
    for name in ("Note", "Notice", "Warning", "Aside", "Cell", "Source"):
        styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
    for name, fill in office.FILLS.items():
        shading = _element("shd", val="clear", color="auto", fill=fill)
        styles[_STYLES[name]].element.get_or_add_pPr().append(shading)
    for name, size, color, before, after in (
        ("Normal", 10, office.DARK, 4, 4),
        ("Title", 22, office.DARK, 0, 6),
        ("Subtitle", 11, office.MUTED, 0, 2),
        ("Heading 1", 13, office.BLUE, 16, 4),
        ("Caption", 10, office.DARK, 6, 3),
        ("Aside", 9, office.MUTED, 4, 4),
        ("Cell", _CELL, office.DARK, 1.5, 1.5),
        ("Source", 7.5, office.MUTED, 3, 3),
        ("Footer", 8.5, office.MUTED, 0, 0),
    ):
        font, spacing = styles[name].font, styles[name].paragraph_format
        font.size, font.color.rgb, font.italic = Pt(size), RGBColor.from_string(color), False
        styles[name].element.rPr._remove_rFonts()  # a theme's font would outrank ours
        font.name = office.FONT
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1


def _add(document: Any, block: Block, width: int) -> None:
    if isinstance(block, Chart):
        paragraph = document.add_paragraph()
        paragraph.paragraph_format.keep_with_next = True
        shape = paragraph.add_run().add_picture(*office.fitted(block, width, _TALLEST_PICTURE))
        shape._inline.docPr.set("descr", block.alt_text)
    elif isinstance(block, Listing):
        for grid in grids(block, _ROOM, PAGE_ROWS, office.SMALLEST_ON_PAPER):
            _add_table(document, grid, width)
            document.add_paragraph(grid.footer, "Source")
    elif isinstance(block, Bullets):
        document.add_paragraph(block.lead, "Caption").paragraph_format.keep_with_next = True
        for item in block.items:
            document.add_paragraph(item, "List Bullet")
    else:
        paragraph = document.add_paragraph(style=_STYLES[block.style])
        paragraph.paragraph_format.keep_with_next = block.style in ("notice", "warning")
        if block.lead:
            paragraph.add_run(f"{block.lead} ").bold = True
        paragraph.add_run(block.text)


def _add_table(document: Any, grid: TablePart, width: int) -> None:
    if grid.caption:
        document.add_paragraph(grid.caption, "Caption").paragraph_format.keep_with_next = True
    table = document.add_table(0, len(grid.headings))
    table.autofit = False
    for column, share in zip(table.columns, grid.widths, strict=True):
        column.width = round(share * width)
    # Looking a style up by name for every cell would take longer than all the rest.
    style = document.styles["Cell"].style_id
    for at, texts in enumerate([grid.headings, *grid.rows]):
        row, is_heading = table.add_row(), at == 0
        rules = ["cantSplit", *["tblHeader"] * is_heading]
        row._tr.get_or_add_trPr().extend(map(_element, rules))
        line = (
            {"sz": "8", "color": office.DARK} if is_heading else {"sz": "4", "color": office.RULE}
        )
        for cell, text, is_text in zip(row.cells, texts, grid.is_text, strict=True):
            border = _element("tcBorders", _element("bottom", val="single", **line))
            cell._tc.get_or_add_tcPr().append(border)
            paragraph = cell.paragraphs[0]
            paragraph._p.style = style
            paragraph.alignment = WD_ALIGN_PARAGRAPH.LEFT if is_text else WD_ALIGN_PARAGRAPH.RIGHT
            paragraph.paragraph_format.keep_with_next = len(grid.rows) <= _SHORT_TABLE
            run = paragraph.add_run(text)
            run.bold = is_heading
            if grid.scale < 1:
                run.font.size = Pt(int(2 * _CELL * grid.scale) / 2)
