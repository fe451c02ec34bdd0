"""The labels of a panel's marks: the room they need, and their places."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from engine.base import words
from engine.base.arrays import Floats, floats
from engine.charts import theme
from engine.charts.frame import Frame, heat_range, strokes
from engine.charts.lettering import Box, Leader, Placer, Text, Type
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
    Side,
    Whiskers,
)
from engine.charts.scales import Scale

_INK_SAMPLES = 150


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
                label = min(type.width(note.text), 0.3 * width) + 0.7 * type.size
                needed = max(needed, width - (width - label) / share)
        if isinstance(mark, Heat) and not mark.labels:
            needed = max(needed, 2.4 * type.size + max(type.width(t) for t, _ in _heat_key(mark)))
    return needed


def labelled(
    panel: Panel, frame: Frame, type: Type, room: Box, zoom: float
) -> tuple[Frame, list[Text]]:
    """Every label of a panel, and the frame with their leaders. The most needed go first."""
    placer, gap = Placer(type, room, _ink(panel, frame)), 0.55 * type.size
    at = partial(_text_at, frame=frame, type=type)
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
    if placer.texts and column < frame.box.right:
        frame = _with_rules_ending_at(frame, column - gap / 2)
    for mark in panel.marks:
        if isinstance(mark, Heat):
            placer.texts += _heat_labels(mark, frame, type)
        for note in tip_labels(mark):
            if text := at(note):
                placer.at_tip(text, note.side, 0.8 * gap)
    _place_notes(panel, frame, placer, gap)
    for text in (text for text in ends if text.x < edge):
        placer.beside(text, "right", gap)
    for mark in (mark for mark in panel.marks if isinstance(mark, Points) and mark.labels):
        sizes = np.broadcast_to(mark.size, len(mark.x))
        for x, y, label, size in zip(mark.x, mark.y, mark.labels, sizes, strict=True):
            if label and (text := at(Note(x, y, label))):
                placer.beside(text, "above", size * zoom / 2 + 2, optional=True)
    return _with_leaders(frame, placer.leaders), placer.texts


def _with_leaders(frame: Frame, leaders: list[Leader]) -> Frame:
    if not leaders:
        return frame
    values = floats([(*frame.value(*ends[:2]), *frame.value(*ends[2:])) for ends in leaders])
    from_x, from_y, to_x, to_y = values.T
    line = Line(strokes(from_x, to_x), strokes(from_y, to_y), color=theme.MUTED, width=1.2)
    return replace(frame, marks=[*frame.marks, line])


def _text_at(note: Note, frame: Frame, type: Type) -> Text | None:
    """None for a point outside the panel."""
    x, y = frame.pixel(frame.x.end if note.x == math.inf else note.x, note.y)
    near = Box(frame.box.left - 2, frame.box.top - 2, frame.box.right + 2, frame.box.bottom + 2)
    text = Text(x, y, note.text, type.size, color=note.color, bold=note.bold)
    return text if near.holds(Box(x, y, x, y)) else None


def _place_notes(panel: Panel, frame: Frame, placer: Placer, gap: float) -> None:
    """Those of points, then of upright rules, then of areas: the least free go first."""
    notes = [mark for mark in panel.marks if isinstance(mark, Note)]
    for note in notes:
        if not note.opposite and (text := _text_at(note, frame, placer.type)):
            (placer.at_tip if note.fixed else placer.beside)(text, note.side, gap)
    for rule in (m for m in panel.marks if isinstance(m, Rule) and m.vertical and m.label):
        if text := _text_at(Note(rule.value, frame.y.end, rule.label), frame, placer.type):
            sides: list[Side] = ["left"] if rule.names_left else ["right", "left"]
            placer.along(text, frame.box, sides, 0.6 * gap)
    for note in notes:
        if note.opposite and (text := _text_at(note, frame, placer.type)):
            xs, ys = zip((text.x, text.y), frame.pixel(*note.opposite), strict=True)
            placer.within(text, Box(min(xs), min(ys), max(xs), max(ys)), gap)


def _with_rules_ending_at(frame: Frame, pixel: float) -> Frame:
    """Level rules would otherwise strike through the labels that begin inside the panel."""
    whole, cut = [frame.x.start, frame.x.end], [frame.x.start, frame.value(pixel, 0)[0]]
    marks = [
        replace(mark, x=cut)
        if isinstance(mark, Line) and np.array_equal(mark.x, whole) and mark.y[0] == mark.y[1]
        else mark
        for mark in frame.marks
    ]
    return replace(frame, marks=marks)


def _ink(panel: Panel, frame: Frame) -> Floats:
    """Pixels along a panel's lines and on its points [2, n]; none if no label has to dodge them."""
    ink = [np.empty((2, 0))]
    may_dodge = (
        isinstance(m, Note) or getattr(m, "label", "") or getattr(m, "labels", ())
        for m in panel.marks
    )
    for mark in frame.marks if any(may_dodge) else ():
        if isinstance(mark, Line | Points) and np.min(mark.opacity, initial=1) > 0.5:
            x = frame.box.left + frame.x.shares(floats(mark.x)) * frame.box.width
            y = frame.box.bottom - frame.y.shares(floats(mark.y)) * frame.box.height
            if isinstance(mark, Line) and 1 < x.size < _INK_SAMPLES:
                steps = np.linspace(0, x.size - 1, max(_INK_SAMPLES, 8 * x.size))
                x, y = (np.interp(steps, np.arange(x.size), each) for each in (x, y))
            ink.append(np.array([x, y]))
    return np.hstack(ink)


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
