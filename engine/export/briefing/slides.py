"""The briefing as a 16:9 PowerPoint deck. Sizes are in points."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from pptx import Presentation
from pptx.dml.color import RGBColor
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.oxml.ns import qn
from pptx.util import Pt

from engine.charts.listing import Listing
from engine.charts.marks import Chart
from engine.export.briefing import office
from engine.export.briefing.office import SLIDE_ROWS, TablePart, grids
from engine.export.briefing.outline import Block, Bullets, Outline, Paragraph, Section

_WIDTH, _HEIGHT, _MARGIN = 960, 540, 36
_ACROSS = _WIDTH - 2 * _MARGIN
_TOP, _BOTTOM = 62, 516  # of the room under a slide's title
_TEXT, _SMALL, _CELL, _FINE = 18, 14, 15, 11
_EM, _LEADING, _INSET = 0.5, 1.2, 4  # a character's mean width and a line's height, by size
_CELLS = (24, 21, 18, 15, 13, 12)  # a table takes the largest that fits its slide
_RECORD = 12
_MOST_WORDS = 150  # of a slide's height, beside its exhibit
_INDENT = 20
_ROOM = 104  # characters of a table across a slide
_TITLE_LENGTH = 62  # characters; a longer one is set in two smaller lines
_COVER, _TITLE_ONLY = 0, 5  # among the layouts of python-pptx's blank deck


def deck_bytes(outline: Outline) -> bytes:
    deck = _blank_deck()
    cover = deck.slides.add_slide(deck.slide_layouts[_COVER])
    cover.shapes.title.text = outline.title
    cover.placeholders[1].text = "\n".join([*outline.subtitles, outline.footer])
    for shape, size, top in zip(cover.placeholders, (40, 20), (130, 310), strict=True):
        shape.left, shape.top, shape.width, shape.height = map(Pt, (72, top, _WIDTH - 144, 170))
        for paragraph in shape.text_frame.paragraphs:
            paragraph.alignment = PP_ALIGN.LEFT
            for run in paragraph.runs:
                run.font.size = Pt(size)
                run.font.color.rgb = _color(office.DARK)
    further = []
    for heading, blocks, part in outline.sections:
        if part == "summary":
            _Slides(deck, heading, _summary_size(blocks)).add(blocks)
        elif part == "exhibit" and (rest := _Slides(deck, heading, _SMALL).exhibit(blocks)):
            further.append(Section(f"Appendix: more of {heading}", rest))
    for heading, blocks, part in (*further, *outline.sections):
        if part == "appendix":
            _Slides(deck, heading, _RECORD).add(blocks)
    return office.saved(deck, outline.title)


def _blank_deck() -> Any:
    """The library's 4:3 blank made 16:9, with a title that leaves the slide to its figure."""
    deck: Any = Presentation()
    stretch = Pt(_WIDTH) / deck.slide_width
    deck.slide_width, deck.slide_height = Pt(_WIDTH), Pt(_HEIGHT)
    del deck.element.sldSz.attrib["type"]
    master = deck.slide_master
    for part in (master, *deck.slide_layouts):
        for place in part.element.xpath(".//p:sp//a:off | .//p:sp//a:ext[@cx]"):
            name = "x" if "x" in place.attrib else "cx"
            place.set(name, str(round(int(place.get(name)) * stretch)))
    title = master.placeholders[0]
    title.left, title.top, title.width, title.height = map(Pt, (_MARGIN, 16, _ACROSS, 42))
    (style,) = master.element.xpath("p:txStyles/p:titleStyle/a:lvl1pPr")
    style.set("algn", "l")
    style.find(qn("a:defRPr")).attrib.update({"sz": "2400", "b": "1"})
    for font in master.element.xpath("p:txStyles//a:latin"):
        font.set("typeface", office.FONT)
    return deck


def _color(hexadecimal: str) -> Any:
    return RGBColor(*bytes.fromhex(hexadecimal))  # type: ignore[no-untyped-call]


def _lines(text: str, size: float, width: float) -> list[str]:
    characters = max(int((width - 14) / (size * _EM)), 1)
    return [line for part in text.split("\n") for line in textwrap.wrap(part, characters) or [""]]


def _height(text: str, size: float, width: float = _ACROSS) -> float:
    return len(_lines(text, size, width)) * size * _LEADING + 2 * _INSET


def _grids(listing: Listing, size: int) -> list[TablePart]:
    return grids(listing, _ROOM * _CELL // size, SLIDE_ROWS)


def _row_heights(grid: TablePart, size: int) -> list[float]:
    widths = [share * _ACROSS for share in grid.widths]
    return [
        max(_height(text, size, width) for text, width in zip(row, widths, strict=True)) - 2
        for row in (grid.headings, *grid.rows)
    ]


def _table_height(listing: Listing, size: int) -> float:
    return sum(
        _height(grid.caption, _caption_size(size)) + sum(_row_heights(grid, size)) + _INSET
        for grid in _grids(listing, size)
    )


def _caption_size(size: int) -> int:
    return min(size + 3, _TEXT)


def _paragraphs(block: Paragraph | Bullets) -> Iterator[tuple[Paragraph, bool]]:
    """Each with whether it is a bullet."""
    if isinstance(block, Paragraph):
        yield block, False
    else:
        yield Paragraph("", block.lead), False
        yield from ((Paragraph(item), True) for item in block.items)


def _text_size(block: Paragraph, size: int) -> int:
    return min(size, _SMALL) if block.style == "aside" else size


def _block_height(block: Block, size: int) -> float:
    if isinstance(block, Chart):
        return _BOTTOM - _TOP
    if isinstance(block, Listing):
        return _table_height(block, size)
    return sum(
        _height(f"{each.lead} {each.text}", _text_size(each, size), _ACROSS - _INDENT * is_bullet)
        + _INSET * (each.style in office.FILLS)
        for each, is_bullet in _paragraphs(block)
    )


def _summary_size(blocks: Sequence[Block]) -> int:
    """The largest type in which it takes one slide."""
    sizes = (22, 20, _TEXT, 16, _SMALL)
    fits = (s for s in sizes if sum(_block_height(b, s) for b in blocks) < _BOTTOM - _TOP)
    return next(fits, 16)


def _fitted(listing: Listing, room: float) -> tuple[Listing, int]:
    """The table in the largest type that fits; else as much of its top left as does."""
    for size in _CELLS:
        is_split = len(_grids(listing, size)) > 1 and size > _CELLS[-1]
        if not is_split and _table_height(listing, size) < room:
            return listing, size
    first, size = _grids(listing, _CELL)[0], _CELL
    title = f"{listing.title} (in part; the appendix has more)"
    room -= _height(title, _caption_size(size)) + _INSET
    heights = _row_heights(first, size)
    count = max(sum(sum(heights[: at + 1]) < room for at in range(1, len(heights))), 1)
    fields = [
        replace(f, values=f.values[:count], show=f.show if callable(f.show) else f.show[:count])
        for f in listing.fields[: len(first.headings)]
    ]
    return replace(listing, title=title, fields=fields), size


class _Slides:
    """The slides of one section. What does not fit on one runs on to the next."""

    def __init__(self, deck: Any, heading: str, size: int) -> None:
        self.deck, self.heading = deck, textwrap.shorten(heading, 170, placeholder="...")
        self.size = size
        self.open(self.heading)

    def open(self, title: str) -> None:
        self.slide = self.deck.slides.add_slide(self.deck.slide_layouts[_TITLE_ONLY])
        self.slide.shapes.title.text = title
        if len(title) > _TITLE_LENGTH:
            self.slide.shapes.title.text_frame.paragraphs[0].runs[0].font.size = Pt(_TEXT)
        self.top: float = _TOP
        self.has_footer = False
        self.flow: Any = None  # the last box, while plain words can run on in it

    def make_room(self, height: float) -> None:
        if self.top + height > _BOTTOM and self.top > _TOP:
            self.open(f"{self.heading} (continued)")

    def add(self, blocks: Sequence[Block]) -> None:
        for block in blocks:
            if isinstance(block, Chart):
                self.chart(block, _BOTTOM - self.top)
            elif isinstance(block, Listing):
                for grid in _grids(block, self.size):
                    self.table(grid, self.size)
            else:
                if isinstance(block, Bullets):  # a lead is not left alone at the foot
                    self.make_room(_block_height(block._replace(items=block.items[:1]), self.size))
                for paragraph, is_bullet in _paragraphs(block):
                    self.text(paragraph, _text_size(paragraph, self.size), is_bullet=is_bullet)

    def exhibit(self, blocks: Sequence[Block]) -> list[Block]:
        """One slide, with the words that fit beside the exhibit. Gives what is left over."""
        at, shown = next((n, b) for n, b in enumerate(blocks) if isinstance(b, Chart | Listing))
        above, below, rest = list(blocks[:at]), list[Block](), list[Block]()
        asides = [b for b in blocks if isinstance(b, Paragraph) and b.style == "aside"]
        for aside in asides:
            self.slide.notes_slide.notes_text_frame.text = f"{aside.lead} {aside.text}".strip()

        def height(*of: Block) -> float:
            return sum(_block_height(each, self.size) for each in of)

        while height(*above) > 2 * _MOST_WORDS:
            rest.insert(0, above.pop())
        for block in (each for each in blocks[at + 1 :] if each not in asides):
            (below if height(*above, *below, block) <= _MOST_WORDS else rest).append(block)
        if rest:
            below.append(Paragraph("The appendix has further notes or warnings.", style="notice"))
        self.add(above)
        room = _BOTTOM - self.top - height(*below) - 2 * _INSET
        if isinstance(shown, Chart):  # how to read it is for the speaker, so that it stays large
            self.chart(shown, room)
        else:
            if _table_height(shown, _CELLS[-1]) + height(*asides) < room:
                room, below = room - height(*asides), [*asides, *below]
            part, size = _fitted(shown, room)
            rest[:0] = [shown] * (part is not shown)
            for grid in _grids(part, size):
                self.table(grid, size)
        self.add(below)
        return rest

    def chart(self, chart: Chart, room: float) -> None:
        file, width, height = office.fitted(chart, Pt(_ACROSS), Pt(room))
        left = (Pt(_WIDTH) - width) // 2
        shape = self.slide.shapes.add_picture(file, left, Pt(self.top), width, height)
        shape.element.nvPicPr.cNvPr.set("descr", chart.alt_text)
        self.top += height / Pt(1) + 4

    def text(self, block: Paragraph, size: int, *, is_bullet: bool = False) -> None:
        width = _ACROSS - _INDENT * is_bullet
        lead = f"{block.lead} " if block.lead else ""
        most = int((_BOTTOM - _TOP) / (size * _LEADING)) - 1
        if len(lines := _lines(lead + block.text, size, width)) > most:
            for start in range(0, len(lines), most):
                part = Paragraph("\n".join(lines[start : start + most]), style=block.style)
                self.text(part, size, is_bullet=is_bullet)
            return
        height = _height(lead + block.text, size, width)
        self.make_room(height)
        is_filled = block.style in office.FILLS
        # In one box the program spaces the paragraphs evenly, however their lines break.
        if (box := self.flow) and not is_filled and box.top + box.height > Pt(self.top - 1):
            box.height += Pt(height)
            paragraph = box.text_frame.add_paragraph()
            paragraph.space_before = Pt(2 * _INSET)
        else:
            box = self.slide.shapes.add_textbox(*map(Pt, (_MARGIN, self.top, _ACROSS, height)))
            box.text_frame.word_wrap, box.text_frame.auto_size = True, None
            paragraph = box.text_frame.paragraphs[0]
        self.top += height
        self.flow = None if is_filled else box
        if is_filled:
            box.fill.solid()
            box.fill.fore_color.rgb = _color(office.FILLS[block.style])
            box.text_frame.vertical_anchor = MSO_ANCHOR.MIDDLE
            self.top += _INSET
        color = office.MUTED if block.style == "aside" else office.DARK
        _write(paragraph, lead, size, color, bold=True)
        _write(paragraph, block.text, size, color)
        if is_bullet:
            style = paragraph._p.get_or_add_pPr()
            style.attrib.update({"marL": str(Pt(_INDENT)), "indent": str(-Pt(_INDENT))})
            style.append(style.makeelement(qn("a:buChar"), {"char": "\u2022"}))

    def table(self, grid: TablePart, size: int) -> None:
        above, *heights = _row_heights(grid, size)
        start = 0
        while start < len(heights):
            caption = _height(grid.caption, _caption_size(size)) if grid.caption else 0
            self.make_room(caption + above + sum(heights[start : start + 4]))
            if grid.caption:
                self.text(Paragraph("", grid.caption), _caption_size(size))
            end = start + 1
            while end < len(heights) and self.top + above + sum(heights[start : end + 1]) < _BOTTOM:
                end += 1
            part = grid._replace(rows=grid.rows[start:end])
            self.rows(part, size, [above, *heights[start:end]])
            self.footer(grid.footer)
            start = end

    def footer(self, text: str) -> None:
        """On every slide of a table, since it says whether the inputs were edited."""
        if text and not self.has_footer:
            place = map(Pt, (_MARGIN, _BOTTOM, _ACROSS, _HEIGHT - _BOTTOM))
            frame = self.slide.shapes.add_textbox(*place).text_frame
            frame.word_wrap = self.has_footer = True
            _write(frame.paragraphs[0], text, _FINE, office.MUTED)

    def rows(self, grid: TablePart, size: int, heights: list[float]) -> None:
        widths = [share * _ACROSS for share in grid.widths]
        place = map(Pt, (_MARGIN, self.top, sum(widths), sum(heights)))
        table = self.slide.shapes.add_table(len(heights), len(widths), *place).table
        self.top += sum(heights) + _INSET
        for column, width in zip(table.columns, widths, strict=True):
            column.width = Pt(width)
        lines = zip(table.rows, heights, (grid.headings, *grid.rows), strict=True)
        for at, (row, height, texts) in enumerate(lines):
            row.height = Pt(height)
            for cell, text, is_text in zip(row.cells, texts, grid.is_text, strict=True):
                cell.margin_top = cell.margin_bottom = Pt(_INSET - 1)
                cell.vertical_anchor = MSO_ANCHOR.MIDDLE
                cell.fill.solid()
                stripe = office.FILLS["note"] if at % 2 == 0 else "FFFFFF"
                cell.fill.fore_color.rgb = _color(stripe if at else office.BLUE)
                paragraph = cell.text_frame.paragraphs[0]
                paragraph.alignment = PP_ALIGN.LEFT if is_text else PP_ALIGN.RIGHT
                _write(paragraph, text or " ", size, office.DARK if at else "FFFFFF", bold=not at)


def _write(paragraph: Any, text: str, size: float, color: str, *, bold: bool = False) -> None:
    for at, line in enumerate(text.splitlines()):
        if at:
            paragraph.add_line_break()
        run = paragraph.add_run()
        run.text, run.font.name = line, office.FONT
        run.font.size, run.font.bold, run.font.color.rgb = Pt(size), bold, _color(color)
