"""The waterfall: totals, and the steps that lead from one to the next, read downwards."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import Bools, Floats, floats
from engine.charts import theme, words
from engine.charts.marks import Axis, Bars, Line, Mark, Panel, Points

_THICKNESS = 0.7
_ROUNDING = 1e-9  # of the largest total: a step below it is no effect


class Total(NamedTuple):
    """A dark bar from zero. The steps after it start from its end."""

    label: str
    value: float
    text: str = ""  # written beside the bar, instead of its value


class Step(NamedTuple):
    """A floating bar."""

    label: str
    value: float
    color: str = theme.GREY
    text: str = ""


Row = Total | Step


def group_step(group: str, effect: float) -> Step:
    """The step of a group of inputs, in its own name and colour."""
    return Step(theme.group_label(group), effect, theme.group_color(group))


def waterfall_panel(
    rows: Sequence[Row], axis_title: str, show: words.Show = words.estimate, title: str = ""
) -> Panel:
    """`rows` from the top, the first a total. `show` writes a value, and a step gains its sign."""
    at, values = np.arange(len(rows)), floats([row.value for row in rows])
    is_total = np.array([isinstance(row, Total) for row in rows])
    ends = _running_totals(rows)
    largest = np.abs(np.nan_to_num(values[is_total])).max()
    moves = ~is_total & (np.abs(values) > _ROUNDING * largest)
    labels = [
        row.text or _label(row, show, bool(moved)) for row, moved in zip(rows, moves, strict=True)
    ]
    bars = Bars(
        at,
        values,
        "Totals and effects",
        base=np.where(is_total, 0.0, np.roll(ends, 1)),
        color=[row.color if isinstance(row, Step) else theme.DARK for row in rows],
        horizontal=True,
        thickness=_THICKNESS,
        labels=labels,
    )
    marks = [_connectors(ends), bars, *_arrowheads(values, ends, moves)]
    return Panel(Axis(axis_title), Axis(categories=[row.label for row in rows]), marks, title)


def _running_totals(rows: Sequence[Row]) -> Floats:
    ends = [0.0]
    for row in rows:
        ends.append(row.value if isinstance(row, Total) else ends[-1] + row.value)
    return floats(ends[1:])


def _label(row: Row, show: words.Show, moves: bool) -> str:
    if isinstance(row, Total) or np.isnan(row.value):
        return show(row.value)
    return words.signed(show)(row.value) if moves else "no effect"


def _connectors(ends: Floats) -> Line:
    above, gaps = np.arange(ends.size - 1), np.full(ends.size - 1, np.nan)
    x = np.column_stack([ends[:-1], ends[:-1], gaps]).ravel()
    y = np.column_stack([above + _THICKNESS / 2, above + 1 - _THICKNESS / 2, gaps]).ravel()
    return Line(x, y, width=theme.THIN_LINE)


def _arrowheads(values: Floats, ends: Floats, moves: Bools) -> list[Mark]:
    rises, falls = np.flatnonzero(moves & (values > 0)), np.flatnonzero(moves & (values < 0))
    return [
        Points(ends[rises], rises, symbol="right", size=15),
        Points(ends[falls], falls, symbol="left", size=15),
    ]
