"""The waterfall: totals, and the steps that lead from one to the next, read downwards."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.base import words
from engine.base.arrays import Bools, Floats, floats
from engine.charts import theme
from engine.charts.marks import Axis, Bars, Line, Mark, Panel, Points

NO_EFFECT = "no effect"

_THICKNESS = 0.7
_SLIVERS = 0.15  # of the largest total: steps that span less cannot be read from across a room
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
    marks = _marks(rows, _labels(rows, show), "Totals and effects")
    return Panel(Axis(axis_title), Axis(categories=[row.label for row in rows]), marks, title)


def waterfall_panels(
    rows: Sequence[Row], name: str, unit: str, show: words.Show = words.estimate
) -> list[Panel]:
    """The waterfall, and beside it a close-up if its steps are slivers. Draw with `share_y`."""
    whole, ends = waterfall_panel(rows, f"{name} ({unit})", show), _running_totals(rows)
    if not _ROUNDING * ends.max() < np.ptp(ends) < _SLIVERS * ends.max():
        return [whole]
    labels = list(zip(rows, _labels(rows, show), strict=True))
    of_totals = [text if isinstance(row, Total) else "" for row, text in labels]
    of_steps = [text if isinstance(row, Step) else "" for row, text in labels]
    axis = Axis(f"Close-up: change from {show(ends[0])} ({unit})")
    return [
        replace(whole, marks=_marks(rows, of_totals, "Totals and effects")[:2]),
        Panel(axis, whole.y, _marks(rows, of_steps, origin=ends[0])),
    ]


def _marks(
    rows: Sequence[Row], labels: Sequence[str], name: str = "", origin: float = 0.0
) -> list[Mark]:
    """Connectors, bars and arrowheads. Measured from an `origin`, a total is only a tick."""
    values, ends = floats([row.value for row in rows]), _running_totals(rows) - origin
    is_total = np.array([isinstance(row, Total) for row in rows])
    bars = Bars(
        np.arange(len(rows)),
        np.where(is_total & bool(origin), 0.0, values),
        name,
        base=np.where(is_total, ends if origin else 0.0, np.roll(ends, 1)),
        color=[row.color if isinstance(row, Step) else theme.DARK for row in rows],
        horizontal=True,
        thickness=_THICKNESS,
        labels=labels,
    )
    return [_connectors(ends), bars, *_arrowheads(values, ends, _moves(rows))]


def _running_totals(rows: Sequence[Row]) -> Floats:
    ends = [0.0]
    for row in rows:
        ends.append(row.value if isinstance(row, Total) else ends[-1] + row.value)
    return floats(ends[1:])


def _moves(rows: Sequence[Row]) -> Bools:
    """Which rows are steps with an effect."""
    largest = np.abs(np.nan_to_num([row.value for row in rows if isinstance(row, Total)])).max()
    moves = [isinstance(row, Step) and abs(row.value) > _ROUNDING * largest for row in rows]
    return np.logical_and(moves, [row.text != NO_EFFECT for row in rows])


def _labels(rows: Sequence[Row], show: words.Show) -> list[str]:
    def label(row: Row, moves: bool) -> str:
        if isinstance(row, Total) or np.isnan(row.value):
            return show(row.value)
        if not moves:
            return NO_EFFECT
        return "almost none" if words.is_nought(show(row.value)) else words.signed(show)(row.value)

    return [row.text or label(row, moves) for row, moves in zip(rows, _moves(rows), strict=True)]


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
