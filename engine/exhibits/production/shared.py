"""Panels and words that several production models' charts share."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from engine.base import words
from engine.base.arrays import Floats, Ints, floats
from engine.charts import theme
from engine.charts.marks import (
    YEARS,
    Axis,
    Bars,
    Chart,
    Line,
    Mark,
    Note,
    Panel,
    Points,
    Rule,
    Values,
    Whiskers,
)
from engine.crosschecks.production.statistics import (
    NAMES,
    RHO_RANGE,
    Interval,
    RunsTest,
    rho_is_large,
)

MOST_PANELS = 12

_CLOUD_POINTS, _MARGIN_BINS, _MARGIN_SHARE = 1500, 30, 0.16


def axis_title(quantity: str, unit: str) -> str:
    """Of f_msy, b_msy or msy. This F is not the fully selected F of the other pages."""
    return f"{NAMES[quantity]} ({'catch / biomass' if quantity == 'f_msy' else unit})"


def shown(quantity: str) -> words.Show:
    return words.rate if quantity == "f_msy" else words.estimate


def period(years: Ints) -> str:
    return f"{years[0]}\u2013{years[-1]}"


def interval_text(interval: Interval, show: words.Show = words.estimate) -> str:
    ends = ("no limit" if end is None else show(end) for end in interval)
    return "no limits" if interval == (None, None) else " to ".join(ends)


def failures(failed: int, count: int, what: str) -> str:
    """The end of a title that rests on only those of some fits that succeeded."""
    return f"; {failed:,} of {count:,} {what} failed" if failed else ""


def peak_title(msy: float, b_msy: float, unit: str) -> str:
    catch, biomass = (f"{words.estimate(value)} {unit}" for value in (msy, b_msy))
    return f"Production peaks at {catch} a year, at a biomass of {biomass}"


def status_title(year: int, b_ratio: float, f_ratio: float) -> str:
    stock, fishing = "above" if b_ratio >= 1 else "below", "above" if f_ratio > 1 else "below"
    return f"In {year} biomass was {stock} Bmsy and fishing was {fishing} Fmsy"


def grid_columns(panels: int) -> int:
    """As wide as can be read, so that few rows are needed."""
    return panels if panels <= 3 else 2 if panels == 4 else 3 if panels <= 6 else 4


def year_labels(years: Values, every: int = 5) -> list[str]:
    """The first year, the last, and the round ones between."""
    ends = years[0], years[-1]
    return [f"{year:.0f}" if year % every == 0 or year in ends else "" for year in years]


def index_panel(name: str, years: Ints, observed: Floats, fitted: Floats) -> Panel:
    """An index with its fitted line, over the years that it spans."""
    seen = np.flatnonzero(~np.isnan(observed))
    own = slice(seen[0], seen[-1] + 1)
    marks: list[Mark] = [
        Line(years[own], fitted[own], f"{name}, fitted", color=theme.BLUE),
        Points(years[own], observed[own], f"{name}, observed", size=10),
    ]
    return Panel(YEARS, Axis(), marks, name)


def residual_panel(name: str, years: Ints, residuals: Floats, test: RunsTest) -> Panel:
    """Red, and marked in words, if the runs test fails."""
    seen, color = ~np.isnan(residuals), theme.VERMILION if test.fails else theme.INNER_BAND
    marks: list[Mark] = [
        Bars(years[seen], residuals[seen], f"{name}, residual", color=color),
        Rule(0, dash="solid"),
    ]
    chance = "no test" if test.p is None else p_text(test.p)
    return Panel(YEARS, Axis(), marks, f"{name}: {'streaks, ' * test.fails}{chance}")


def p_text(p: float) -> str:
    return (
        "p < 0.001" if p < 0.001 else f"p = {words.rate(p)}" if p < 0.1 else f"p = {words.ratio(p)}"
    )


def residuals_title(tests: Mapping[str, RunsTest]) -> str:
    streaky = sum(test.fails for test in tests.values())
    if all(test.p is None for test in tests.values()):
        return "There are too few residuals to test for a pattern"
    if not streaky and any(test.p is None for test in tests.values()):
        return "The misses that could be tested show no streaks"
    if not streaky:
        return "The model's misses show no streaks"
    among = f" for {streaky} of {len(tests)} indices" if len(tests) > 1 else ""
    return f"The model's misses run in streaks{among}"


RESIDUALS_READING = (
    "Each bar is how far the index lay above or below the model. Chance alone flips the sign "
    "often. Long streaks (red; runs test, p below 0.05) mean that the model misses something."
)


def retrospective_chart(
    subtitle: str,
    years: Ints,
    paths: Mapping[str, Sequence[Floats]],
    rho: Mapping[str, float | None],
    failed: int,
) -> Chart:
    """`paths` holds, for b_ratio and f_ratio, the full fit and each peel but the `failed`."""
    panels = []
    for ratio, (full, *peels) in paths.items():
        marks: list[Mark] = [Rule(1, dash="dot"), Line(years, full, "All years")]
        for at, peel in enumerate(peels):
            own, color = years[: peel.size], theme.series_color(at)
            marks.append(Line(own, peel, f"To {own[-1]}", color=color, width=theme.THIN_LINE))
            marks.append(Points(own[-1:], peel[-1:], color=color))
        size = words.signed(words.ratio)(rho[ratio]) + ", large" * rho_is_large(rho[ratio])
        panels.append(Panel(YEARS, Axis(), marks, f"{NAMES[ratio]}: Mohn's rho {size}"))
    title = "Status changed little as the last years were added"
    if rho["b_ratio"] is None:
        title = "No shorter series could be fitted to compare with"
    elif large := [(name, value) for name, value in rho.items() if value and rho_is_large(value)]:
        name, value = large[0]
        way = "higher" if value > 0 else "lower"
        title = (
            f"Shorter series put {NAMES[name]} {words.percent(abs(value))} {way} than it now seems"
        )
    if rho["b_ratio"] is not None:
        title += failures(failed, failed + len(paths["b_ratio"]) - 1, "shorter fits")
    low, high = map(words.signed(words.ratio), RHO_RANGE)
    return Chart(
        title=title,
        subtitle=subtitle,
        reading=(
            "The dark line uses all years; each coloured one stops at its dot, one to five years "
            f"sooner. Mohn's rho is the dots' mean relative miss; beyond {low} to {high} it is "
            "large."
        ),
        panels=panels,
    )


def intervals_panel(
    title: str, estimate: float, intervals: Mapping[str, Interval], show: words.Show
) -> Panel:
    """One row a method. An end that does not exist is an arrow at the panel's edge."""
    ends = floats([[np.nan if end is None else end for end in each] for each in intervals.values()])
    least, most = np.nanmin([*ends.flat, estimate]), np.nanmax([*ends.flat, estimate])
    margin, rows = 0.15 * (most - least) or 0.5 * estimate, np.arange(len(ends))
    edges = max(least - margin, min(least, 0)), most + margin
    low, high = (np.where(np.isnan(ends[:, side]), edges[side], ends[:, side]) for side in (0, 1))
    marks: list[Mark] = [
        Whiskers(rows, low, high, horizontal=True, color=theme.INNER_BAND, width=8),
        Whiskers(rows, ends[:, 0], ends[:, 1], title, horizontal=True, color=theme.BLUE, width=8),
        Points(np.full(rows.size, estimate), rows, "Estimate", size=18, filled=False),
    ]
    for row, interval in enumerate(intervals.values()):
        if interval[0] is None:
            marks.append(Points([edges[0]], [row], symbol="left", size=22, color=theme.BLUE))
        if interval[1] is None:
            marks.append(Points([edges[1]], [row], symbol="right", size=22, color=theme.BLUE))
        text = interval_text(interval, show)
        marks.append(Note((low.min() + high.max()) / 2, row + 0.25, text, side="center"))
    return Panel(Axis(zero=False), Axis(categories=list(intervals)), marks, title)


def cloud_panel(draws: tuple[Floats, Floats], estimate: tuple[float, float], unit: str) -> Panel:
    """Draws of (Bmsy, Fmsy), with each one's histogram along its axis."""
    b_msy, f_msy = (values[np.isfinite(draws[0] + draws[1])] for values in draws)
    x, y = _cloud_axis(b_msy, estimate[0]), _cloud_axis(f_msy, estimate[1])
    marks: list[Mark] = [
        _margin(b_msy, x, y, horizontal=False),
        _margin(f_msy, y, x, horizontal=True),
        thinned_cloud(b_msy, f_msy),
        Points([estimate[0]], [estimate[1]], "Estimate", size=22, filled=False),
    ]
    x_axis, y_axis = (
        Axis(axis_title(quantity, unit), zero=False, low=low, high=high)
        for quantity, (low, high) in (("b_msy", x), ("f_msy", y))
    )
    return Panel(x_axis, y_axis, marks)


def thinned_cloud(x: Floats, y: Floats, **style: Any) -> Points:
    """No more draws than the eye, or the browser, has use for."""
    kept = slice(None, None, math.ceil(x.size / _CLOUD_POINTS) or 1)
    return replace(
        Points(x[kept], y[kept], "Draws", color=theme.BLUE, size=7, opacity=0.3), **style
    )


def _cloud_axis(values: Floats, estimate: float) -> tuple[float, float]:
    """Room for all but the wildest draws, and for the other quantity's histogram."""
    low, lower, upper, high = np.quantile(np.append(values, estimate), [0.002, 0.25, 0.75, 0.998])
    low, high = min(low, estimate), max(min(high, upper + 6 * (upper - lower)), estimate)
    span = max(high - low, 1e-6 * estimate)
    return float(max(low - 0.05 * span, min(low, 0))), float(high + 1.6 * _MARGIN_SHARE * span)


def _margin(
    values: Floats, along: tuple[float, float], across: tuple[float, float], *, horizontal: bool
) -> Bars:
    counts, edges = np.histogram(values, _MARGIN_BINS, along)
    heights = counts / max(counts.max(), 1) * _MARGIN_SHARE * (across[1] - across[0])
    centres, width = (edges[1:] + edges[:-1]) / 2, float(edges[1] - edges[0])
    seen = counts > 0
    return Bars(
        centres[seen], -heights[seen], base=across[1], horizontal=horizontal, thickness=width
    )
