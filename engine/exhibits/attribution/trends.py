"""The targets year by year, what moved them, and status against them."""

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from engine.attribution.quantities import QUANTITIES
from engine.attribution.trends import CONSTANT, GROUPS, WINDOWS, Trends
from engine.base import words
from engine.base.arrays import Floats
from engine.charts import theme
from engine.charts.listing import Charts, Field, Listing, Listings
from engine.charts.marks import YEARS, Axis, Bars, Chart, Line, Mark, Panel, Rule
from engine.exhibits.attribution.wording import (
    Names,
    fine_percent,
    group_words,
    main_cause,
    moved,
    names_of,
    to_one_place,
)
from engine.exhibits.council.wording import span

TIMING_ONLY = "Shown for timing only; no cause is implied."
SERIES_A_CHART = 2
_SPELL = 5  # years
_DASHES = dict(zip(WINDOWS, ("dot", "dashdot", "solid", "dash"), strict=True))
_LOOKS = {"dot": "dotted", "dashdot": "dash-dot", "solid": "solid", "dash": "dashed"}
_RATIOS = {
    "ssb_ratio": "SSB over moving target",
    "ssb_ratio_fixed": "SSB over fixed target",
    "f_ratio": "F over moving target",
    "f_ratio_fixed": "F over fixed target",
}


def charts_of(result: Trends) -> Charts:
    charts = {
        name: partial(_timeline, result, series) for name, series in timelines(result).items()
    }
    charts["points"] = partial(_points, result)
    if any(np.isfinite(ratios).any() for ratios in result.ratios.values()):
        charts["status"] = partial(_status, result)
    return charts | {"windows": partial(_windows, result)}


def listings_of(result: Trends) -> Listings:
    tables = {"effects": _effects, "years": _years, "windows": _window_table}
    return {name: partial(table, result) for name, table in tables.items()}


def timelines(result: Trends) -> dict[str, list[str]]:
    """The name of each timeline, and the environmental series beneath it."""
    names = [name for name, values in result.environment.items() if np.isfinite(values).any()]
    starts = range(0, len(names) or 1, SERIES_A_CHART)
    return {
        f"timeline_{page}" if at else "timeline": names[at : at + SERIES_A_CHART]
        for page, at in enumerate(starts, 1)
    }


def _names(result: Trends, quantity: str = "") -> Names:
    return names_of(quantity or result.quantity, result.stocks)


def _headings(result: Trends) -> dict[str, str]:
    headings = {key: _names(result, key).axis for key in QUANTITIES}
    return headings | {"mean_recruitment": "Mean recruitment"}


def _subtitle(result: Trends, about: str) -> str:
    years = span(result.years[0], result.years[-1])
    means = f"{result.window}-year means" if result.window > 1 else "Single years"
    if result.recruitment_window > 1 and result.stock.has("history", "recruits"):
        means += f", recruits over {result.recruitment_window} years"
    return f"{result.stock.name}, {years}: {about}. {means}"


def _period(result: Trends) -> tuple[int, int]:
    """The rows that a title speaks of: from the base year on, or up to it if it is the last."""
    summed = np.flatnonzero(np.isfinite(result.cumulative[:, 0])).tolist() or [result.base_row]
    return result.base_row if summed[-1] > result.base_row else summed[0], summed[-1]


class _Cause(NamedTuple):
    group: str
    effect: float
    first: int  # of the years in which it moved most
    last: int


def _cause(result: Trends) -> _Cause | None:
    start, end = _period(result)
    effects = result.effects[start + 1 : end + 1]
    totals = effects.sum(axis=0)
    if np.abs(totals).max() <= 1e-5 * result.values[start] or not effects.size:
        return None
    at, length = int(np.abs(totals).argmax()), min(_SPELL, len(effects))
    spells = np.convolve(effects[:, at] * np.sign(totals[at]), np.ones(length), "valid")
    years = result.years[start + 1 + spells.argmax() :][:length]
    return _Cause(GROUPS[at], totals[at], years[0], years[-1])


def _change(result: Trends, values: Floats, start: int, end: int) -> str:
    name = _names(result).short
    if np.isnan(values[start] + values[end]):
        return f"{name} does not exist in {result.years[start]}: the SPR target is out of reach"
    if start == end:
        return (
            f"{name} was {_show(result)(values[end])} in {result.years[end]}, the only year summed"
        )
    years = f"from {result.years[start]} to {result.years[end]}"
    return f"{name} {moved(values[start], values[end])} {years}"


def _finding(result: Trends) -> str:
    opening = _change(result, result.values, *_period(result))
    if (cause := _cause(result)) is None:
        return opening
    way = "raised" if cause.effect > 0 else "lowered"
    when = span(cause.first, cause.last)
    start, end = _period(result)
    totals = result.effects[start + 1 : end + 1].sum(axis=0)
    leader = main_cause(dict(zip(GROUPS, totals, strict=True)), totals.sum())
    if leader and leader[0] != cause.group:
        led = f"{opening}, led by {group_words(leader[0])}"
        return f"{led}; {group_words(cause.group)} {way} it, above all in {when}"
    return f"{opening}; {group_words(cause.group)} {way} it most, above all in {when}"


def _show(result: Trends) -> words.Show:
    return to_one_place(result.quantity, result.values, ())


def _line(result: Trends, values: Floats, name: str, **look: Any) -> Line:
    """A year between two gaps would be invisible without a marker."""
    known = np.pad(np.isfinite(values), 1)
    is_alone = (known[1:-1] & ~known[:-2] & ~known[2:]).any()
    return Line(result.years, values, name, markers="filled" if is_alone else None, **look)


def _matters(result: Trends, effects: Floats) -> bool:
    """The rounding of a file's F at age passes for a tiny change in selectivity."""
    return bool((np.abs(effects) > 1e-5 * np.nan_to_num(result.values).max()).any())


def _stacked(result: Trends) -> Iterator[Bars]:
    sums = result.cumulative
    above, below = np.zeros((2, len(sums)))
    for group, values in zip(GROUPS, sums.T, strict=True):
        if _matters(result, values):
            base, color = np.where(values > 0, above, below), theme.group_color(group)
            label = theme.group_label(group)
            yield Bars(result.years, values, label, base=base, color=color, thickness=0.9)
            above, below = above + np.fmax(values, 0), below + np.fmin(values, 0)


def _timeline(result: Trends, series: list[str]) -> Chart:
    name, bars, total = _names(result), list(_stacked(result)), result.cumulative.sum(axis=1)
    spell: list[Mark] = []
    if cause := _cause(result):
        edges = cause.first - 0.5, cause.last + 0.5
        spell = [Rule(edge, vertical=True, color=theme.MUTED, dash="dot") for edge in edges]
    marks = [*bars, Rule(0, dash="solid", width=1), *spell, _line(result, total, "All causes")]
    years = Axis(zero=False, whole=True)
    panels = [Panel(years, Axis(f"Change from {result.base_year} ({name.unit})"), marks)]
    for each in series:
        line = _line(result, result.environment[each], each, color=theme.MUTED)
        panels.append(Panel(years, Axis(f"{each}. {TIMING_ONLY}", zero=False), [*spell, line]))
    return Chart(
        title=_finding(result),
        subtitle=_subtitle(result, name.long),
        reading=f"Each colour is what one input has added or taken away since {result.base_year}, "
        "and the dark line is their sum."
        + " Dotted lines mark the years that the title names." * bool(spell)
        + " Averaging makes a change show late, and spreads it out." * (result.window > 1)
        + f" {CONSTANT}",
        panels=panels,
        columns=1,
        share_x=True,
        legend=[*((each.name, str(each.color)) for each in bars), ("All causes", theme.DARK)],
        height=1 + 0.3 * len(series),
    )


def _points(result: Trends) -> Chart:
    panels = [
        Panel(Axis(zero=False, whole=True), Axis(), [_line(result, result.points[key], axis)], axis)
        for key, axis in _headings(result).items()
        if np.isfinite(result.points[key]).any() or key == result.quantity
    ]
    known = np.flatnonzero(np.isfinite(result.values)).tolist() or [0]
    return Chart(
        title=_change(result, result.values, known[0], known[-1]),
        subtitle=_subtitle(result, "each year's reference points"),
        reading="Each year's figure is the target that an assessment would set from the years that "
        f"end with it, at today's estimates. {CONSTANT}",
        panels=panels,
        columns=min(len(panels), 3),
    )


def _status(result: Trends) -> Chart:
    panels, said = [], []
    for key, name in (("ssb_ratio", "SSB"), ("f_ratio", "F")):
        moving, fixed = result.ratios[key], result.ratios[f"{key}_fixed"]
        if not (known := np.flatnonzero(np.isfinite(moving) | np.isfinite(fixed))).size:
            continue
        color, last = theme.VERMILION if name == "F" else theme.BLUE, known[-1]
        marks: list[Mark] = [
            Rule(1, "Target"),
            _line(result, fixed, _RATIOS[f"{key}_fixed"], dash="dash", label="Fixed"),
            _line(result, moving, _RATIOS[key], color=color, label="Moving"),
        ]
        panels.append(Panel(YEARS, Axis(), marks, f"{name} as a multiple of its target"))
        ratios = (("the moving target", moving[last]), ("the fixed target", fixed[last]))
        parts = (f"{words.ratio(x)} times {target}" for target, x in ratios if np.isfinite(x))
        said.append(f"In {result.years[last]} {name} was {words.listed(parts)}")
    return Chart(
        title=said[0],
        subtitle=_subtitle(result, "status against both targets, in fully selected F"),
        reading="The moving target is each year's own. The fixed one comes of the stock's present "
        "schedules and mean recruitment. A target that follows poor recruitment down can make a "
        "depleted stock look well.",
        panels=panels,
    )


def _windows(result: Trends) -> Chart:
    name, lines = _names(result), []
    for at, (size, points) in enumerate(result.windows.items()):
        label, color = f"{size} year" + "s" * (size > 1), theme.series_color(at)
        width = theme.MAIN_LINE if size == result.window else theme.THIN_LINE
        values = points[result.quantity]
        lines.append(_line(result, values, label, color=color, width=width, dash=_DASHES[size]))
    return Chart(
        title=_window_finding(result),
        subtitle=f"{result.stock.name}: {name.long}, by the years of schedules averaged",
        reading="A short window follows every wobble, and a long one lags behind a real change. "
        "Recruitment is averaged alike in all.",
        panels=[Panel(YEARS, Axis(name.axis), lines)],
        legend=[(f"{line.name}, {_LOOKS[line.dash]}", line.color) for line in lines],
    )


def _window_finding(result: Trends) -> str:
    name, year = _names(result), result.years[-1]
    last = np.array([points[result.quantity][-1] for points in result.windows.values()])
    if (last := last[np.isfinite(last)]).size < 2 or not last.min():
        return f"No two windows can be compared for {name.inside} in {year}"
    if (spread := last.max() / last.min() - 1) < 5e-5:
        return f"The choice of window does not move {name.inside} for {year}"
    return f"The choice of window moves {name.inside} for {year} by up to {fine_percent(spread)}"


def _point_fields(result: Trends, points: dict[str, Floats]) -> list[Field]:
    return [
        Field(heading, points[key], words.rate if key == "f_spr" else words.estimate)
        for key, heading in _headings(result).items()
        if np.isfinite(points[key]).any()
    ]


def _years(result: Trends) -> Listing:
    fields = [Field("Year", result.years, words.year), *_point_fields(result, dict(result.points))]
    fields += [
        Field(heading, result.ratios[key], words.ratio)
        for key, heading in _RATIOS.items()
        if np.isfinite(result.ratios[key]).any()
    ]
    return Listing("Each year's reference points, and status", fields, note="F is fully selected.")


def _effects(result: Trends) -> Listing:
    name, sums = _names(result), result.cumulative
    show = to_one_place(result.quantity, result.values, sums.ravel())
    fields = [Field("Year", result.years, words.year), Field(name.axis, result.values, show)]
    for how, effects in (("that year", result.effects), (f"since {result.base_year}", sums)):
        fields += [
            Field(f"{theme.group_label(group)}, {how}", effects[:, at], words.signed(show))
            for at, group in enumerate(GROUPS)
            if _matters(result, result.effects[:, at])
        ]
    note = f"Shapley's method, with F re-solved. Inputs with no effect are left out. {CONSTANT}"
    return Listing(_finding(result), fields, note=note)


def _window_table(result: Trends) -> Listing:
    last = {
        key: np.array([points[key][-1] for points in result.windows.values()])
        for key in result.points
    }
    sizes = Field("Years averaged", list(result.windows), words.whole)
    title = f"The reference points of {result.years[-1]}, by the years of schedules averaged"
    return Listing(title, [sizes, *_point_fields(result, last)])
