"""One panel laid out: its marks reduced to what renderers draw, and its labels placed."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from engine.arrays import floats
from engine.charts import theme, words
from engine.charts.lettering import Box, Placer, Text, Type
from engine.charts.marks import (
    Band,
    Bars,
    Heat,
    Line,
    Mark,
    Note,
    Panel,
    Points,
    Rule,
    Shape,
    Values,
    Whiskers,
)
from engine.charts.scales import Scale

Drawn = Line | Points | Shape | Bars | Heat


@dataclass(frozen=True, eq=False)
class Frame:
    box: Box  # the plotting area
    x: Scale
    y: Scale
    x_title: str
    grid: str  # the axis that has grid lines: "x", "y" or neither
    marks: Sequence[Drawn]

    def pixel(self, x: float, y: float) -> tuple[float, float]:
        box = self.box
        return box.left + self.x.share(x) * box.width, box.bottom - self.y.share(y) * box.height


def drawn(mark: Mark, x: Scale, y: Scale) -> Iterator[Drawn]:
    """A mark in terms of the five that renderers know."""
    if isinstance(mark, Band):
        along, low, high = floats(mark.x), floats(mark.low), floats(mark.high)
        known = np.flatnonzero(np.isfinite(low + high))
        for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
            outline = mark.color if run.size == 1 else None
            edge = np.append(along[run], along[run][::-1]), np.append(low[run], high[run][::-1])
            if run.size:
                yield Shape(
                    *edge, mark.name, color=mark.color, opacity=mark.opacity, outline=outline
                )
    elif isinstance(mark, Whiskers):
        at, gaps = floats(mark.at), np.full(len(mark.at), np.nan)
        across = np.column_stack([at, at, gaps]).ravel()
        along = np.column_stack([floats(mark.low), floats(mark.high), gaps]).ravel()
        ends = (along, across) if mark.horizontal else (across, along)
        yield Line(*ends, color=mark.color, width=mark.width)
    elif isinstance(mark, Rule):
        level = [mark.value, mark.value]
        span = (level, [y.start, y.end]) if mark.vertical else ([x.start, x.end], level)
        yield Line(*span, color=mark.color, width=mark.width, dash=mark.dash)
    elif isinstance(mark, Line) and mark.markers:
        yield mark
        filled = mark.markers == "filled"
        yield from drawn(Points(mark.x, mark.y, color=mark.color, size=11, filled=filled), x, y)
    elif isinstance(mark, Points):
        yield _in_view(mark, x, y)
    elif not isinstance(mark, Note):
        yield mark


def _in_view(mark: Points, x: Scale, y: Scale) -> Points:
    """Points are drawn whole even on an axis, so those beyond it have to be taken out."""
    seen = x.holds(floats(mark.x)) & y.holds(floats(mark.y))

    def kept(values: float | Values) -> Any:
        return floats(values)[seen] if np.ndim(values) else values

    changes = {name: kept(getattr(mark, name)) for name in ("x", "y", "size", "opacity")}
    return replace(mark, **changes)


def end_label(mark: Mark) -> Note | None:
    """The label at the right-hand end of a line, band or level rule."""
    if isinstance(mark, Rule) and mark.label and not mark.vertical:
        return Note(math.inf, mark.value, mark.label)
    if isinstance(mark, Line | Band) and mark.label:
        x, y = floats(mark.x), floats(mark.y if isinstance(mark, Line) else mark.high)
        if (known := np.flatnonzero(np.isfinite(x + y))).size:
            return Note(x[known[-1]], y[known[-1]], mark.label)
    return None


def tip_labels(mark: Mark) -> list[Note]:
    """The labels beyond the ends of bars or whiskers."""
    if not isinstance(mark, Bars | Whiskers) or not mark.labels:
        return []
    if isinstance(mark, Bars):
        tips = floats(mark.base) + np.maximum(np.nan_to_num(floats(mark.values)), 0)
    else:
        tips = floats(mark.high)
    return [
        Note(tip, at, text) if mark.horizontal else Note(at, tip, text, side="above")
        for at, tip, text in zip(mark.at, tips, mark.labels, strict=True)
        if text
    ]


def right_margin(panel: Panel, x: Scale, type: Type, width: float) -> float:
    """The room that labels need to the right of a plotting area at most `width` wide."""
    needed = type.width(x.labels[-1]) / 2 if x.labels and not panel.x.categories else 0.0
    for mark in panel.marks:
        for note in [*tip_labels(mark), *filter(None, [end_label(mark)])]:
            share = min(x.share(note.x), 1.0)
            if note.side == "right" and share > 0:
                label = min(type.width(note.text), 0.3 * width) + 0.6 * type.size
                needed = max(needed, width - (width - label) / share)
        if isinstance(mark, Heat) and not mark.labels:
            needed = max(needed, 2.4 * type.size + max(type.width(t) for t, _ in _heat_key(mark)))
    return needed


def labels(panel: Panel, frame: Frame, type: Type, room: Box, zoom: float) -> list[Text]:
    """Every label of a panel. Those that must be read are placed first."""
    placer, gap = Placer(type, room), 0.45 * type.size

    def at(note: Note) -> Text | None:
        x, y = frame.pixel(frame.x.end if note.x == math.inf else note.x, note.y)
        near = Box(frame.box.left - 2, frame.box.top - 2, frame.box.right + 2, frame.box.bottom + 2)
        text = Text(x, y, note.text, type.size, color=note.color, bold=note.bold)
        return text if near.holds(Box(x, y, x, y)) else None

    ends = [text for mark in panel.marks if (note := end_label(mark)) and (text := at(note))]
    edge = frame.box.right - 0.08 * frame.box.width
    column = max((text.x for text in ends), default=0) + gap
    placer.stack(
        [
            replace(text, x=column, text=type.wrapped(text.text, room.right - column))
            for text in ends
            if text.x >= edge
        ]
    )
    for mark in panel.marks:
        if isinstance(mark, Heat):
            placer.texts += _heat_labels(mark, frame, type)
        for note in [*tip_labels(mark), *([mark] if isinstance(mark, Note) else [])]:
            if text := at(note):
                placer.beside(text, note.side, gap)
        if isinstance(mark, Rule) and mark.vertical and mark.label:
            top = at(Note(mark.value, frame.y.end, mark.label))
            if top:
                placer.beside(replace(top, y=top.y + 0.6 * type.size), "right", gap / 2)
    for text in (text for text in ends if text.x < edge):
        placer.beside(text, "right", gap)
    for mark in (mark for mark in panel.marks if isinstance(mark, Points) and mark.labels):
        sizes = np.broadcast_to(mark.size, len(mark.x))
        for x, y, label, size in zip(mark.x, mark.y, mark.labels, sizes, strict=True):
            if label and (text := at(Note(x, y, label))):
                placer.beside(text, "above", size * zoom / 2 + 2, optional=True)
    return placer.texts


def heat_range(mark: Heat) -> tuple[float, float]:
    known = mark.z[np.isfinite(mark.z)]
    low, high = (min(float(known.min()), 0.0), float(known.max())) if known.size else (0.0, 1.0)
    return low, high if high > low else low + 1


def _heat_key(mark: Heat) -> list[tuple[str, str]]:
    values = np.linspace(*heat_range(mark), len(mark.colors)).tolist()
    return list(zip(map(words.estimate, values), mark.colors, strict=True))[::-1]


def _heat_labels(mark: Heat, frame: Frame, type: Type) -> list[Text]:
    if not mark.labels:
        left, texts = frame.box.right + 0.5 * type.size, []
        for row, (value, color) in enumerate(_heat_key(mark)):
            y = frame.box.top + (row + 0.6) * type.size * 1.4
            texts += [Text(left, y, "\u25a0", 1.4 * type.size, color=color)]
            texts += [Text(left + 1.6 * type.size, y, value, type.size)]
        return texts
    low, high = heat_range(mark)
    cell = min(frame.box.height / len(mark.y), frame.box.width / len(mark.x) / 2.4)
    return [
        Text(
            *frame.pixel(float(mark.x[column]), float(mark.y[row])),
            mark.labels[row][column],
            min(type.size, cell),
            "center",
            theme.WHITE if value > low + 0.6 * (high - low) else theme.DARK,
        )
        for (row, column), value in np.ndenumerate(mark.z)
        if mark.labels[row][column]
    ]
