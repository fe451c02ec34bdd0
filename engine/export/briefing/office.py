"""What the PDF, Word, PowerPoint and Excel files share: tables cut to fit, and properties."""

import io
import re
import struct
import zipfile
from math import ceil
from typing import Any, NamedTuple

from engine.base.kinds import printable
from engine.base.version import __version__
from engine.charts.listing import Listing
from engine.charts.marks import Chart
from engine.charts.on_paper import picture
from engine.export.tables import zip_bytes

PAGE_ROWS, SLIDE_ROWS = 400, 60  # the most of one table that a document or a deck shows
SMALLEST_ON_PAPER = 0.8  # of a table's usual type

_PADDING = 2.5  # characters
_AIRY = 1.3
_NARROW, _WIDE = 16, 80  # a column of words wraps at a width between these
BLUE, DARK, MUTED, RULE = "0072B2", "262626", "5A5A5A", "D7D7D7"
FILLS = {
    "note": "EEF4F8",
    "notice": "FFF3CD",
    "warning": "FDE7E1",
}  # behind a paragraph of that style
FONT = "Arial"  # every system has it, or a twin of the same widths

_PROPERTIES = "docProps/core.xml"
_LONGEST_PROPERTY = 255


class TablePart(NamedTuple):
    caption: str
    headings: list[str]
    rows: list[list[str]]
    is_text: list[bool]  # by column; words stand to the left and numbers to the right
    widths: list[float]  # as shares of the room
    footer: str
    scale: float  # of its type


def grids(listing: Listing, room: int, most_rows: int, least_scale: float = 1) -> list[TablePart]:
    """`room` is in characters. Each part repeats the leading columns that name a row.

    Its type shrinks as far as `least_scale`, if that keeps the table in one part.
    """
    columns = [[printable(text) for text in f.texts[:most_rows]] for f in listing.fields]
    headings = [printable(heading) for heading in listing.headings]
    is_text = [field.is_text for field in listing.fields]
    spans = [_span(*column) for column in zip(headings, columns, is_text, strict=True)]
    needed, scale = ceil(sum(least for least, _ in spans)), 1.0
    if least_scale <= room / needed < 1:
        room, scale = needed, room / needed
    caption, length = printable(listing.title), len(listing.fields[0].values)
    if length > most_rows:
        caption += f" (the first {most_rows} of {length:,} rows; the workbook of numbers has all)"
    return [
        TablePart(
            f"{caption} (continued)" if count else caption,
            [headings[at] for at in part],
            [list(row) for row in zip(*(columns[at] for at in part), strict=True)],
            [is_text[at] for at in part],
            _widths([spans[at] for at in part], room),
            listing.footer,
            scale,
        )
        for count, part in enumerate(_parts([least for least, _ in spans], _keys(columns), room))
    ]


def _span(heading: str, cells: list[str], is_text: bool) -> tuple[float, float]:
    """The least width that a column can do with, and the most that it could use."""
    longest = max(map(len, cells), default=0)
    words = " ".join([heading, *cells]).split()
    least = min(max(map(len, words), default=0) * 1.12, _NARROW * 1.5)  # headings are bold
    least = max(least, min(longest, _NARROW) if is_text or longest > _NARROW else longest)
    most = max(least, min(longest, _WIDE), min(len(heading) * 1.12, _NARROW * 1.5))
    return least + _PADDING, most + _PADDING


def _keys(columns: list[list[str]]) -> int:
    """How many leading columns it takes to tell the rows apart."""
    for count in (1, 2, 3):
        if len(set(zip(*columns[:count], strict=True))) == len(columns[0]):
            return count
    return 1


def _parts(least: list[float], keys: int, room: int) -> list[list[int]]:
    leading = list(range(min(keys, len(least))))
    parts = [leading.copy()]
    for at in range(keys, len(least)):
        if len(parts[-1]) > keys and sum(least[each] for each in (*parts[-1], at)) > room:
            parts.append(leading.copy())
        parts[-1].append(at)
    return parts


def _widths(spans: list[tuple[float, float]], room: int) -> list[float]:
    least, most = (sum(ends) for ends in zip(*spans, strict=True))
    stretch = min(max((room - least) / (most - least), 0), 1) if most > least else 0
    widths = [low + stretch * (high - low) for low, high in spans]
    # Spare room goes to the columns, in case the reader's font is wider than ours.
    scale = min(_AIRY / room, 1 / sum(widths))
    return [width * scale for width in widths]


def fitted(chart: Chart, width: float, height: float) -> tuple[io.BytesIO, int, int]:
    """A chart's picture, and the largest width and height for it inside those given."""
    png = picture(chart, "png")
    across, down = struct.unpack(">II", png[16:24])
    scale = min(width / across, height / down)
    return io.BytesIO(png), round(across * scale), round(down * scale)


def saved(document: Any, title: str) -> bytes:
    """A Word or PowerPoint file under its own title, not that of the library's blank."""
    properties = document.core_properties
    properties.title = title[:_LONGEST_PROPERTY]
    properties.author = properties.last_modified_by = f"Yearclass {__version__}"
    properties.comments = ""
    file = io.BytesIO()
    document.save(file)
    return undated(file.getvalue())


def undated(package: bytes) -> bytes:
    """An Office file without its dates, so that a rebuilt one is the same byte for byte."""
    with zipfile.ZipFile(io.BytesIO(package)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    dates = rb"<dcterms:(created|modified)\b.*?</dcterms:\1>"
    return zip_bytes(members | {_PROPERTIES: re.sub(dates, b"", members[_PROPERTIES])})
