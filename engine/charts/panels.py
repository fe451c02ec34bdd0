"""Panels that several exhibits share: the fan, the Kobe plot, and estimates with intervals."""

from collections.abc import Mapping, Sequence

import numpy as np

from engine.base import words
from engine.base.arrays import Floats, floats
from engine.charts import theme
from engine.charts.marks import (
    YEARS,
    Axis,
    Band,
    Line,
    Mark,
    Note,
    Panel,
    Points,
    Rule,
    Shape,
    Symbol,
    Values,
    Whiskers,
)
from engine.crosschecks.production.statistics import Interval

FAN_LEVELS = (0.05, 0.25, 0.5, 0.75, 0.95)
FAN_READING = (
    "The dark line is the middle outcome. Half of the outcomes lie in the darker band, and nine "
    "in ten within the lighter one."
)
_QUADRANTS = {  # colour, right of 1, above 1, meaning
    "red": ("#D9705A", False, True, "Stock low,\nfishing high"),
    "orange": ("#F5B95F", True, True, "Stock high,\nfishing high"),
    "yellow": ("#FFF6BF", False, False, "Stock low,\nfishing low"),
    "green": ("#9AD9CC", True, False, "Stock high,\nfishing low"),
}
_REACH = 3.0  # an interval is cut at this multiple of the largest estimate, lest it crush the rest


def quantiles_of(draws: Floats) -> Floats:
    """`LEVELS` [level, year] of draws [year, draw]."""
    return np.asarray(np.quantile(draws, FAN_LEVELS, axis=1))


def target_rule(name: str, value: float, show: words.Show = words.estimate) -> Rule:
    return Rule(value, f"{name} {show(value)}", dash="dash")


def limit_rule(name: str, value: float, show: words.Show = words.estimate) -> Rule:
    return Rule(value, f"{name} {show(value)}", dash="dot")


def fan_panel(
    years: Values,
    quantiles: Floats,
    name: str,
    *,
    title: str = "",
    y_title: str = "",
    history: tuple[Values, Values] | None = None,
    rules: Sequence[Rule] = (),
    paths: Sequence[Values] | Floats = (),
    starts: float | None = None,
    labelled: bool = True,
    show: words.Show = words.estimate,
) -> Panel:
    """A fan of `quantiles` [`LEVELS`, year], called `name` in the chart's numbers.

    `history` is years and values, `paths` are single draws, and `starts` is the year to mark
    "Projection starts". Panels side by side have room for only the last to be `labelled`.
    """
    lowest, low, median, high, highest = quantiles
    spreads = bool(np.any(highest > lowest))
    marks: list[Mark] = []
    if spreads:
        outer, inner = ("90%", "50%") if labelled else ("", "")
        marks.append(Band(years, lowest, highest, f"{name}, 90%", label=outer))
        marks.append(Band(years, low, high, f"{name}, 50%", color=theme.INNER_BAND, label=inner))
    marks += [
        Line(years, path, f"{name}, path {at}", color=theme.series_color(at), width=1.5)
        for at, path in enumerate(paths, 1)
    ]
    if starts is not None:
        label = "Projection starts" if labelled else ""
        marks.append(Rule(starts, label, vertical=True, color=theme.MUTED, width=1, dash="solid"))
    marks += [rule if labelled else Rule(rule.value, dash=rule.dash) for rule in rules]
    if history is not None:
        marks += _history(*history, years[0], median[0], name)
    marks.append(
        Line(
            years,
            median,
            f"{name}, median" if spreads else name,
            markers="filled" if len(years) == 1 else None,
            label=show(median[-1]),
        )
    )
    return Panel(YEARS, Axis(y_title), marks, title)


def _history(years: Values, values: Values, first: float, median: float, name: str) -> list[Mark]:
    earlier = floats(years) < first
    x, y = floats(years)[earlier], floats(values)[earlier]
    if not np.isfinite(y).any():
        return []
    joined = [Line([x[-1], first], [y[-1], median])] if x[-1] == first - 1 else []
    return [Line(x, y, f"{name}, history"), *joined]


def kobe_panel(
    years: Values,
    b_ratio: Values,
    f_ratio: Values,
    *,
    x_title: str,
    y_title: str,
    under_path: Sequence[Mark] = (),
    chances: Mapping[str, float] | None = None,
) -> Panel:
    """The path of the years with both ratios. `under_path` takes draws, whiskers or a threshold."""
    known = np.isfinite(floats(b_ratio) + floats(f_ratio))
    year, b, f = (floats(values)[known] for values in (years, b_ratio, f_ratio))
    right, top = (max(2.0, 1.12 * float(np.max(ratio, initial=0))) for ratio in (b, f))
    marks: list[Mark] = []
    for name, (color, is_right, is_above, meaning) in _QUADRANTS.items():
        xs, ys = (1, right) if is_right else (0, 1), (1, top) if is_above else (0, 1)
        marks.append(Shape([xs[0], xs[1], xs[1], xs[0]], [ys[0], ys[0], ys[1], ys[1]], color=color))
        text = meaning + (f": {words.percent(chances[name])}" if chances else "")
        corner = right if is_right else 0, top if is_above else 0
        marks.append(Note(*corner, text, opposite=(1, 1), color="#000000"))
    named = [f"{y:.0f}" if y % 10 == 0 and y != year[0] else "" for y in year[:-1]]
    marks += [Rule(1, dash="solid"), Rule(1, vertical=True, dash="solid"), *under_path]
    marks += [Line(b, f, width=theme.THIN_LINE)]
    marks += [Points(b[:-1], f[:-1], "Earlier years", size=8, labels=named)]
    if year.size:
        marks.append(Points(b[-1:], f[-1:], f"{year[-1]:.0f}", size=26, filled=False))
        marks.append(Note(b[-1], f[-1], f"  {year[-1]:.0f}", bold=True))
    if year.size > 1:
        marks.append(Note(b[0], f[0], f"{year[0]:.0f}"))
    return Panel(Axis(x_title, high=right), Axis(y_title, high=top), marks)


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
