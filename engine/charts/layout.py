"""A chart laid out in pixels, so that both renderers draw the same picture."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

from engine.charts import theme
from engine.charts.frame import Frame, drawn
from engine.charts.labels import labelled, right_margin, tip_labels
from engine.charts.lettering import Box, Text, Type
from engine.charts.marks import (
    Chart,
    Heat,
    Mark,
    Panel,
)
from engine.charts.scales import Scale, scale_of


@dataclass(frozen=True, eq=False)
class Sheet:
    width: float
    height: float
    zoom: float  # multiplies every size in the theme and the marks
    title: Text
    subtitle: Text
    tick_size: float
    frames: Sequence[Frame]
    texts: Sequence[Text]


def lay_out(chart: Chart, width: float, height: float, zoom: float, em: float) -> Sheet:
    """`em` is the mean width of a character in the renderer's font, as a share of its size."""
    columns = chart.columns or len(chart.panels)
    rows = math.ceil(len(chart.panels) / columns)
    label = Type(theme.LABEL_SIZE * zoom, em)
    small = replace(label, size=label.size * (0.88 if len(chart.panels) > 2 else 1))
    edge = 0.3 * label.size
    heading = Type(theme.TITLE_SIZE * zoom, em * 1.1)
    title = _paragraph(chart.title, heading, edge, edge, width)
    top = edge + heading.height(title.text)
    subtitle = _paragraph(chart.subtitle, label, edge, top, width)
    top += label.height(subtitle.text) + edge
    texts, top = _legend(chart.legend, small, Box(edge, top, width, height))
    fine = Type(theme.FOOTER_SIZE * zoom, em)
    footer = _paragraph(chart.footer, fine, edge, 0, width)
    # A crowded chart grows rather than squeeze its panels flat.
    lines = max(max(len(panel.y.categories) * 1.3, 4.5) for panel in chart.panels) + 5
    height = max(height * chart.height, top + fine.height(footer.text) + rows * lines * small.size)
    bottom = height - fine.height(footer.text) - edge / 2
    texts.append(replace(footer, y=footer.y + bottom, color=theme.MUTED))
    down, frames = (bottom - top) / rows, []
    for row in range(rows):
        room = Box(edge, top + row * down, width, top + (row + 1) * down - edge)
        panels = chart.panels[row * columns : (row + 1) * columns]
        for frame, its_texts in _row(chart, panels, columns, room, small, zoom):
            frames.append(frame)
            texts += its_texts
    subtitle = replace(subtitle, color=theme.MUTED)
    return Sheet(
        width, height, zoom, replace(title, bold=True), subtitle, small.size, frames, texts
    )


def _paragraph(text: str, type: Type, left: float, top: float, width: float) -> Text:
    wrapped = type.wrapped(text, width - 2 * left)
    return Text(left, top + type.height(wrapped) / 2, wrapped, type.size)


def _legend(keys: Sequence[tuple[str, str]], type: Type, room: Box) -> tuple[list[Text], float]:
    """The legend's texts, and the top of what follows it."""
    texts, x, y = [], room.left, room.top + 0.5 * type.size
    for name, color in keys:
        length = type.width(name) + 2.2 * type.size
        if x + length > room.right and x > room.left:
            x, y = room.left, y + 1.3 * type.size
        texts.append(Text(x, y, "\u25a0", type.size * 1.15, color=color))
        texts.append(Text(x + 1.3 * type.size, y, name, type.size))
        x += length
    return texts, y + type.size if keys else room.top


def _row(
    chart: Chart, panels: Sequence[Panel], columns: int, room: Box, type: Type, zoom: float
) -> Iterator[tuple[Frame, list[Text]]]:
    """Panels side by side, their plotting areas level at top and bottom."""
    everything = [mark for panel in chart.panels for mark in panel.marks]
    ticks = min(max(int(room.height / type.size / 2.4) - 2, 3), 7)
    longest = room.width * (0.28 if chart.share_y and columns > 1 else 0.36 / columns)
    ys = []
    for at, panel in enumerate(panels):
        y = scale_of(
            panel.y, everything if chart.share_y else panel.marks, vertical=True, most_ticks=ticks
        )
        is_repeat = (
            chart.share_y and at and list(panel.y.categories) == list(panels[0].y.categories)
        )
        names = _y_labels(y.labels, longest, room.height, type)
        ys.append(replace(y, labels=[""] * len(names) if is_repeat else names))
    gutters = [max(map(type.width, y.labels), default=0) + 0.7 * type.size for y in ys]
    if chart.share_x and columns == 1:  # panels beneath one another have one axis
        scales = (scale_of(p.y, p.marks, vertical=True, most_ticks=ticks) for p in chart.panels)
        every = (text for y in scales for text in _y_labels(y.labels, longest, room.height, type))
        gutters = [max(map(type.width, every), default=0) + 0.7 * type.size]
    gutters += gutters[-1:] * (columns - len(panels))
    widths = _widths(chart, panels, gutters, room.width, type)
    lefts = accumulate(widths, initial=room.left)
    cells = [
        room._replace(left=left, right=left + width - 0.6 * type.size)
        for left, width in zip(lefts, widths, strict=False)
    ]
    headings = [
        _heading(chart, panel, cells[at], gutters[at], type, is_first=not at)
        for at, panel in enumerate(panels)
    ]
    ceiling = room.top + max(sum(type.height(text.text) for text in texts) for texts in headings)
    marks = (mark for panel in panels for mark in panel.marks)
    has_labels_above = any(note.side == "above" for mark in marks for note in tip_labels(mark))
    top = ceiling + (1.55 if has_labels_above else 0.55) * type.size
    frames = [
        _frame(
            panel,
            everything if chart.share_x else panel.marks,
            ys[at],
            cells[at],
            gutters[at],
            type,
        )
        for at, panel in enumerate(panels)
    ]
    bottom = max(min(frame.box.bottom for frame in frames), top + 20)
    for panel, frame, cell, heading in zip(panels, frames, cells, headings, strict=False):
        level = replace(frame, box=frame.box._replace(top=top, bottom=bottom))
        free = Box(level.box.left, ceiling, cell.right + 0.4 * type.size, bottom + 2)
        level, labels = labelled(panel, level, type, free, zoom)
        yield level, heading + labels


def _y_labels(labels: Sequence[str], width: float, height: float, type: Type) -> list[str]:
    """On two lines each, unless the rows are so close that neighbours would touch."""
    wrapped = [type.wrapped(text, width, 2) for text in labels]
    pitch = (height - 3.5 * type.size) / max(len(labels), 1)
    if all(
        type.height(upper) + type.height(lower) <= 2.2 * pitch for upper, lower in pairwise(wrapped)
    ):
        return wrapped
    return [type.shortened(text, 1.25 * width) for text in labels]


def _widths(
    chart: Chart, panels: Sequence[Panel], gutters: Sequence[float], whole: float, type: Type
) -> list[float]:
    """Of each column. Where panels share an axis, their labels' room comes out of all alike."""
    even = whole / len(gutters)
    if not chart.share_y:
        return [even] * len(gutters)
    taken = list(gutters)
    for at, panel in enumerate(panels):
        taken[at] += right_margin(panel, _x_scale(panel, panel.marks, even, type), type, even)
    return [labels + (whole - sum(taken)) / len(taken) for labels in taken]


def _heading(
    chart: Chart, panel: Panel, cell: Box, gutter: float, type: Type, *, is_first: bool
) -> list[Text]:
    """A panel's title, and under it that of its y axis, which is never turned on its side."""
    shares_names = chart.share_y and panel.y.categories and len(chart.panels) > 1
    left = cell.left + (gutter if shares_names else 0)
    is_repeat = chart.share_y and not is_first and panel.y.title == chart.panels[0].y.title
    texts, top = [], cell.top
    for text, bold in ((panel.title, True), ("" if is_repeat else panel.y.title, False)):
        if wrapped := type.wrapped(text, (cell.right - left) / (1.1 if bold else 1), 2):
            texts.append(Text(left, top + type.height(wrapped) / 2, wrapped, type.size, bold=bold))
            top += type.height(wrapped)
    return texts


def _frame(
    panel: Panel, x_marks: Sequence[Mark], y: Scale, cell: Box, gutter: float, type: Type
) -> Frame:
    left = cell.left + gutter
    x = _x_scale(panel, x_marks, max(cell.right - left, 20), type)
    right = max(cell.right - right_margin(panel, x, type, cell.right - left), left + 20)
    x = _x_scale(panel, x_marks, right - left, type)
    x_title = type.wrapped(panel.x.title, min(cell.width, right - left + 4 * type.size), 2)
    below = max(map(type.height, x.labels), default=0) + type.height(x_title) + 0.7 * type.size
    is_map = any(isinstance(mark, Heat) for mark in panel.marks)
    grid = "" if is_map else "x" if panel.y.categories else "y"
    marks = [part for mark in panel.marks for part in drawn(mark, x, y)]
    return Frame(Box(left, cell.top, right, cell.bottom - below), x, y, x_title, grid, marks)


def _x_scale(panel: Panel, marks: Sequence[Mark], width: float, type: Type) -> Scale:
    """As many ticks as have room to be read."""
    for most in range(10, 1, -1):
        x = scale_of(panel.x, marks, vertical=False, most_ticks=most)
        if panel.x.categories:
            slot = width / len(x.labels)
            every = math.ceil(4 * type.size * type.em / slot)
            names = [type.wrapped(text, slot * every) for text in x.labels[::every]]
            return replace(x, ticks=x.ticks[::every], labels=names)
        if len(x.ticks) * (max(map(type.width, x.labels), default=0) + type.size) <= width:
            break
    return x
