"""A chart laid out in pixels, so that both renderers draw the same picture."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from engine.charts import theme
from engine.charts.frame import Frame, drawn
from engine.charts.labels import labelled, right_margin, tip_labels
from engine.charts.lettering import Box, Text, Type
from engine.charts.marks import Chart, Heat, Mark, Panel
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
    across, down = (width - edge) / columns, (bottom - top) / rows
    frames = []
    for at, panel in enumerate(chart.panels):
        left, upper = edge + at % columns * across, top + at // columns * down
        cell = Box(left, upper, left + across - 1.5 * edge, upper + down - edge)
        frame, its_texts = _panel(chart, panel, cell, small, zoom)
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


def _panel(
    chart: Chart, panel: Panel, cell: Box, type: Type, zoom: float
) -> tuple[Frame, list[Text]]:
    everything = [mark for each in chart.panels for mark in each.marks]
    texts, top = [], cell.top
    for text, bold in ((panel.title, True), (panel.y.title, False)):
        if wrapped := type.wrapped(text, cell.width / (1.1 if bold else 1), 2):
            texts.append(
                Text(cell.left, top + type.height(wrapped) / 2, wrapped, type.size, bold=bold)
            )
            top += type.height(wrapped)
    ceiling = top
    above = any(note.side == "above" for mark in panel.marks for note in tip_labels(mark))
    top += (1.55 if above else 0.55) * type.size
    y_marks = everything if chart.share_y else panel.marks
    y_ticks = min(max(int((cell.bottom - top) / type.size / 2.4) - 1, 3), 7)
    y = scale_of(panel.y, y_marks, vertical=True, most_ticks=y_ticks)
    y = replace(y, labels=[type.wrapped(text, 0.36 * cell.width, 2) for text in y.labels])
    left = cell.left + max(map(type.width, y.labels), default=0) + 0.7 * type.size
    x = _x_scale(panel, everything if chart.share_x else panel.marks, cell.right - left, type)
    right = cell.right - right_margin(panel, x, type, cell.right - left)
    x = _x_scale(panel, everything if chart.share_x else panel.marks, right - left, type)
    x_title = type.wrapped(panel.x.title, min(cell.width, right - left + 4 * type.size), 2)
    below = max(map(type.height, x.labels), default=0) + type.height(x_title) + 0.7 * type.size
    box = Box(left, top, max(right, left + 20), max(cell.bottom - below, top + 20))
    is_map = any(isinstance(mark, Heat) for mark in panel.marks)
    grid = "" if is_map else "x" if panel.y.categories else "y"
    marks = [part for mark in panel.marks for part in drawn(mark, x, y)]
    frame = Frame(box, x, y, x_title, grid, marks)
    room = Box(box.left, ceiling, cell.right + 0.4 * type.size, box.bottom + 2)
    frame, labels = labelled(panel, frame, type, room, zoom)
    return frame, texts + labels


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
