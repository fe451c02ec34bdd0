"""The fan: a history that runs on as a median inside its 50% and 90% bands."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats, floats
from engine.charts import theme, words
from engine.charts.marks import YEARS, Axis, Band, Line, Mark, Panel, Rule, Values

LEVELS = (0.05, 0.25, 0.5, 0.75, 0.95)
READING = (
    "The dark line is the middle outcome. Half of the outcomes lie in the darker band, and nine "
    "in ten within the lighter one."
)


def quantiles_of(draws: Floats) -> Floats:
    """`LEVELS` [level, year] of draws [year, draw]."""
    return np.asarray(np.quantile(draws, LEVELS, axis=1))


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
