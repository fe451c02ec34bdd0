"""One panel laid out, with its marks reduced to those that renderers draw."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from engine.base.arrays import Floats, floats
from engine.charts.lettering import Box
from engine.charts.marks import (
    Band,
    Bars,
    Heat,
    Line,
    Mark,
    Note,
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

    def value(self, x: float, y: float) -> tuple[float, float]:
        """The inverse of `pixel`."""
        box = self.box
        return self.x.at((x - box.left) / box.width), self.y.at((box.bottom - y) / box.height)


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
        across, along = strokes(mark.at, mark.at), strokes(mark.low, mark.high)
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


def strokes(starts: Values, ends: Values) -> Floats:
    """One coordinate of many short lines as one with gaps, which is quicker to draw."""
    return np.column_stack([floats(starts), floats(ends), np.full(len(starts), np.nan)]).ravel()


def _in_view(mark: Points, x: Scale, y: Scale) -> Points:
    """Points are drawn whole even on an axis, so those beyond it have to be taken out."""
    seen = x.holds(floats(mark.x)) & y.holds(floats(mark.y))

    def kept(values: float | Values) -> Any:
        return floats(values)[seen] if np.ndim(values) else values

    changes = {name: kept(getattr(mark, name)) for name in ("x", "y", "size", "opacity")}
    return replace(mark, **changes)


def heat_range(mark: Heat) -> tuple[float, float]:
    known = mark.z[np.isfinite(mark.z)]
    low, high = (min(float(known.min()), 0.0), float(known.max())) if known.size else (0.0, 1.0)
    high = high if mark.high is None else mark.high
    return low, high if high > low else low + 1
