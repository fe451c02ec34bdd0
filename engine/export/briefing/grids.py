"""A table cut to fit a page or a slide: as text, in as many parts as its width needs."""

from typing import NamedTuple

from engine.charts.listing import Listing
from engine.kinds import printable

PAGE_ROWS, SLIDE_ROWS = 400, 60  # the most of one table that a document or a deck shows

_PADDING = 2.5  # characters
_AIRY = 1.3
_NARROW, _WIDE = 16, 80  # a column of words wraps at a width between these


class Grid(NamedTuple):
    caption: str
    headings: list[str]
    rows: list[list[str]]
    is_text: list[bool]  # by column; words stand to the left and numbers to the right
    widths: list[float]  # as shares of the room
    footer: str


def grids(listing: Listing, room: int, most_rows: int) -> list[Grid]:
    """`room` is in characters. Each part repeats the leading columns that name a row."""
    columns = [[printable(text) for text in f.texts[:most_rows]] for f in listing.fields]
    headings = [printable(heading) for heading in listing.headings]
    is_text = [field.is_text for field in listing.fields]
    spans = [_span(*column) for column in zip(headings, columns, is_text, strict=True)]
    caption, length = printable(listing.title), len(listing.fields[0].values)
    if length > most_rows:
        caption += f" (the first {most_rows} of {length:,} rows; the workbook of numbers has all)"
    return [
        Grid(
            f"{caption} (continued)" if count else caption,
            [headings[at] for at in part],
            [list(row) for row in zip(*(columns[at] for at in part), strict=True)],
            [is_text[at] for at in part],
            _widths([spans[at] for at in part], room),
            listing.footer,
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
