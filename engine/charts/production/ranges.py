"""Estimates in rows, each with its interval: of several methods, or of one's variants."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import floats
from engine.charts import theme, words
from engine.charts.marks import Axis, Mark, Note, Panel, Points, Rule, Symbol, Whiskers
from engine.production.statistics import Interval

_REACH = 3.0  # an interval is cut at this multiple of the largest estimate, lest it crush the rest


def range_panel(
    rows: Sequence[str],
    estimates: Sequence[float | None],
    intervals: Sequence[Interval | None],
    title: str,
    *,
    show: words.Show = words.estimate,
    apart: Sequence[bool] = (),
    rule: float | None = None,
    absent: Sequence[str] = (),
) -> Panel:
    """An end that is open, or off the scale, is an arrowhead.

    Rows that are `apart` get another colour and symbol, and `absent` words an empty row.
    """
    values = floats([np.nan if value is None else value for value in estimates])
    ends = floats(
        [[np.nan if e is None else e for e in pair or (None, None)] for pair in intervals]
    )
    largest = float(np.nanmax([*np.abs(values), rule or 0.0, 0.0])) or 1.0
    right = 1.1 * float(np.nanmax([largest, *np.minimum(ends[:, 1], _REACH * largest)]))
    left = float(np.nanmin([0.0, *values, *np.maximum(ends[:, 0], -largest)]))
    marks: list[Mark] = [] if rule is None else [Rule(rule, vertical=True)]
    for at, (value, (low, high)) in enumerate(zip(values, ends, strict=True)):
        is_apart = bool(apart) and apart[at]
        color = theme.VERMILION if is_apart else theme.BLUE
        if np.isnan(value):
            marks.append(Note(left, at, absent[at] if absent else "none", color=theme.MUTED))
            continue
        if intervals[at]:
            start, end = float(np.fmax(low, left)), float(np.fmin(high, right))
            # The numbers behind the chart hold the true ends, whatever is drawn.
            marks.append(Whiskers([at], [low], [high], "Interval", horizontal=True, color=color))
            marks.append(Whiskers([at], [start], [end], horizontal=True, color=color, width=5))
            marks += [Points([start], [at], color=color, symbol="left", size=20)] * int(
                start != low
            )
            marks += [Points([end], [at], color=color, symbol="right", size=20)] * int(end != high)
        symbol: Symbol = "diamond" if is_apart else "circle"
        marks.append(Points([value], [at], "Estimate", color=color, size=18, symbol=symbol))
        marks.append(Note(value, at, show(value), side="above"))
    return Panel(Axis(low=left, high=right), Axis(categories=rows), marks, title)
