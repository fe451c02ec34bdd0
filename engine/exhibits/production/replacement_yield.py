"""Replacement yield: against the catches, its fit to the indices, and across its choices."""

from collections.abc import Callable
from functools import partial

import numpy as np

from engine.base import words
from engine.base.arrays import floats
from engine.base.errors import InputError
from engine.charts import theme
from engine.charts.listing import Charts, Field, Listing, Listings
from engine.charts.marks import (
    YEARS,
    Axis,
    Band,
    Bars,
    Chart,
    Line,
    Mark,
    Panel,
    Points,
    Rule,
    Whiskers,
)
from engine.crosschecks.production.replacement_fit import Cell, PathFit
from engine.crosschecks.production.replacement_yield import ReplacementYield
from engine.exhibits.production.shared import failures
from engine.exhibits.titles import titled

_MOST_PANELS = 9


def stamp(result: ReplacementYield, *further: str) -> str:
    published = result.stock.settings.likelihood == "published"
    caveat = ["the paper's likelihood, not for advice"] * published
    return "; ".join([result.stock.name, *further, *caveat])


def fixed(result: ReplacementYield) -> str:
    values = set(result.fixed_q.values())
    if len(values) == 1:
        return f"q = {words.as_given(values.pop())} for {words.listed(result.fixed_q)}"
    return "q = " + words.listed(f"{words.as_given(q)} for {n}" for n, q in result.fixed_q.items())


def _q_words(result: ReplacementYield) -> tuple[str, float]:
    """The heading of a cell's catchability, and what turns its multiple into that."""
    values = set(result.fixed_q.values())
    return ("Catchability, q", values.pop()) if len(values) == 1 else ("Multiple of fixed q", 1.0)


def _indices_used(without: str | None) -> str:
    return "All indices" if without is None else f"Without {without}"


def _fits(result: ReplacementYield) -> list[PathFit]:
    if fits := [cell.fit for cell in result.grid if cell.fit]:
        return fits
    raise InputError("No cell of the grid could be fitted. Choose other first years for it.")


def _failed(result: ReplacementYield) -> str:
    return failures(sum(not cell.fit for cell in result.grid), len(result.grid), "choices")


def _row(result: ReplacementYield, first_year: int, without: str | None) -> list[Cell]:
    return [
        cell for cell in result.grid if (cell.first_year, cell.without) == (first_year, without)
    ]


def chart(result: ReplacementYield) -> Chart:
    grid, unit, (heading, q) = result.grid_choices, result.stock.unit, _q_words(result)
    x = Axis(heading, categories=[words.as_given(q * multiple) for multiple in grid.multiples])
    sides = {None: theme.BLUE} | ({grid.without: theme.VERMILION} if grid.without else {})
    panels = []
    for first_year in grid.first_years:
        marks: list[Mark] = [Rule(0, dash="solid", width=1)]
        for side, (without, color) in enumerate(sides.items()):
            fits = [cell.fit for cell in _row(result, first_year, without)]
            level = floats([fit.replacement_yield if fit else np.nan for fit in fits])
            error = floats([2 * fit.replacement_yield_se if fit else np.nan for fit in fits])
            at, name = (
                np.arange(len(fits)) + 0.3 * (side - (len(sides) - 1) / 2),
                _indices_used(without),
            )
            marks += [
                Whiskers(at, level - error, level + error, f"{name}, 2 SE", color=color, width=3),
                Points(at, level, name, color=color, size=18, filled=without is None),
            ]
        period = f"{first_year}-{result.years[-1]}"
        panels.append(Panel(x, Axis(f"Replacement yield ({unit})"), marks, period))
    levels = [fit.replacement_yield for fit in _fits(result)]
    return Chart(
        title=(
            f"Across {len(levels)} fits, replacement yield runs from {words.estimate(min(levels))} "
            f"to {words.estimate(max(levels))} {unit}{_failed(result)}"
        ),
        subtitle=stamp(result, f"catchability fixed for {words.listed(result.fixed_q)}"),
        reading=(
            "Each dot is a fit, with two standard errors. A shorter period is more up to date and "
            "less precise. A higher catchability means a smaller stock, and so an answer nearer "
            "the mean catch."
        ),
        panels=panels,
        columns=min(len(panels), 4),
        share_y=True,
        legend=[
            (f"{_indices_used(without)} ({'open' if without else 'filled'})", color)
            for without, color in sides.items()
        ],
    )


def paths(result: ReplacementYield) -> Chart:
    grid, unit, (heading, q) = result.grid_choices, result.stock.unit, _q_words(result)
    colors = {multiple: theme.series_color(at) for at, multiple in enumerate(grid.multiples)}
    names = {multiple: f"{heading} = {words.as_given(q * multiple)}" for multiple in colors}
    panels = []
    for first_year in grid.first_years:
        lines = [
            Line(
                first_year + np.arange(cell.fit.biomass.size),
                cell.fit.biomass,
                f"{names[cell.multiple]}, {_indices_used(cell.without).lower()}",
                color=colors[cell.multiple],
                width=2 if cell.without else 4,
                dash="dash" if cell.without else "solid",
            )
            for cell in result.grid
            if cell.fit and cell.first_year == first_year
        ]
        panels.append(Panel(YEARS, Axis(f"Biomass ({unit})"), lines, f"Fitted from {first_year}"))
    last = [fit.biomass[-1] for fit in _fits(result)]
    dashed = [f"dashed lines leave out {grid.without}"] if grid.without else []
    return Chart(
        title=(
            f"Across {len(last)} fits, biomass in {result.years[-1]} runs from "
            f"{words.estimate(min(last))} to {words.estimate(max(last))} {unit}{_failed(result)}"
        ),
        subtitle=stamp(result, *dashed),
        reading=(
            "The biomass path of each fit in the grid. Its level follows the catchability assumed, "
            "which these data can seldom settle."
        ),
        panels=panels,
        columns=min(len(panels), 4),
        share_y=True,
        legend=[(names[multiple], color) for multiple, color in colors.items()],
    )


def listing(result: ReplacementYield) -> Listing:
    cells, unit, (heading, q) = result.grid, result.stock.unit, _q_words(result)

    def column(value: Callable[[PathFit], float]) -> list[float | None]:
        return [float(value(cell.fit)) if cell.fit else None for cell in cells]

    fields = [
        Field("From", [cell.first_year for cell in cells], words.year),
        Field("Indices", [_indices_used(cell.without) for cell in cells]),
        Field(heading, [q * cell.multiple for cell in cells], words.as_given),
        Field(f"RY ({unit})", column(lambda fit: fit.replacement_yield)),
        Field("SE", column(lambda fit: fit.replacement_yield_se)),
        Field(f"{words.MINUS}ln L", column(lambda fit: fit.nll.sum()), words.ratio),
        Field(f"First biomass ({unit})", column(lambda fit: fit.biomass[0])),
        Field(f"In {result.years[-1]} ({unit})", column(lambda fit: fit.biomass[-1])),
        Field("Last / first", column(lambda fit: fit.last_over_this[0]), words.ratio),
        Field("Its CV", column(lambda fit: fit.last_over_this_cv[0]), words.percent),
    ]
    note = "Compare likelihoods only within one period and set of indices; lower is better."
    if not all(cell.fit for cell in cells):
        note += " A row of none lacks the data for a fit."
    return Listing(stamp(result, "replacement yield (RY) across the choices"), fields, note=note)


def charts_of(result: ReplacementYield) -> Charts:
    builders = {"biomass": _biomass, "indices": _indices, "grid": chart, "grid_paths": paths}
    return titled(result, builders, descriptive=("indices",))


def listings_of(result: ReplacementYield) -> Listings:
    return {
        "estimates": partial(_estimates, result),
        "indices": partial(_index_listing, result),
        "history": partial(_history, result),
        "grid": partial(listing, result),
    }


def _subtitle(result: ReplacementYield) -> str:
    period = f"fitted to {result.years[0]}-{result.years[-1]}"
    return stamp(result, period, fixed(result))


def _biomass(result: ReplacementYield) -> Chart:
    fit, years, unit = result.fit, result.years, result.stock.unit
    level, se = fit.replacement_yield, fit.replacement_yield_se
    span = np.array([years[0] - 0.5, years[-1] + 0.5])
    below, above = [level - 2 * se] * 2, [level + 2 * se] * 2
    catches: list[Mark] = [
        Bars(years, result.series.catch, "Catch"),
        Band(span, below, above, "Two standard errors", color=theme.VERMILION, opacity=0.25),
        Line(span, [level] * 2, "Replacement yield", color=theme.VERMILION, label="RY"),
    ]
    onward = np.append(years, years[-1] + 1)
    low, high = fit.path - 2 * fit.path_se, fit.path + 2 * fit.path_se
    path: list[Mark] = [
        Band(onward, np.maximum(low, min(fit.path.min(), 0)), high, "Two standard errors"),
        Line(onward, fit.path, "Biomass", color=theme.BLUE),
    ]
    amount = f"{words.estimate(level)} {unit}"
    title = f"A catch of {amount} a year (SE {words.estimate(se)}) would have kept biomass level"
    if abs(level) < 2 * se:
        title = f"Replacement yield, {amount} (SE {words.estimate(se)}), cannot be told from zero"
    elif level <= 0:
        title = f"No catch would have kept biomass level: replacement yield is {amount}"
    return Chart(
        title=title,
        subtitle=_subtitle(result),
        reading=(
            "Biomass rises in years when the catch (bars) is under the replacement yield (RY), and "
            "falls when it is over. Bands are two standard errors (SE). RY is not MSY, and does "
            "not say whether the stock is large enough."
        ),
        panels=[
            Panel(YEARS, Axis(), catches, f"Catch and replacement yield ({unit})"),
            Panel(YEARS, Axis(), path, f"Biomass on 1 January ({unit})"),
        ],
    )


def _indices(result: ReplacementYield) -> Chart:
    fit, series, years = result.fit, result.series, result.years
    low, high = series.indices * np.exp(-2 * fit.sigma), series.indices * np.exp(2 * fit.sigma)
    expected = fit.catchability[:, None] * np.where(fit.biomass > 0, fit.biomass, np.nan)
    panels = []
    for at, name in enumerate(series.names):
        marks: list[Mark] = [
            Whiskers(years, low[at], high[at], "Two standard deviations", color=theme.GREY),
            Points(years, series.indices[at], "Observed", size=11),
            Line(years, expected[at], "Fitted", color=theme.BLUE),
        ]
        how = "fixed" if name in result.fixed_q else "fitted"
        title = f"{name}: q {how} at {words.estimate(fit.catchability[at])}"
        panels.append(Panel(YEARS, Axis(log=True), marks, title))
    for name, (values, q) in result.unfitted_indices.items():
        marks = [
            Points(years, values, "Observed", size=11, filled=False),
            Line(years, q * fit.biomass, "Implied", color=theme.BLUE, dash="dash"),
        ]
        panels.append(Panel(YEARS, Axis(log=True), marks, f"{name}: left out of the fit"))
    inside, count = ((low <= expected) & (expected <= high)).sum(), series.observed.sum()
    cut = [f"the first {_MOST_PANELS} indices"] * (len(panels) > _MOST_PANELS)
    return Chart(
        title=f"The fitted path lies within the error of {inside} of {count} index values",
        subtitle="; ".join([_subtitle(result), *cut]),
        reading=(
            "Dots are the indices, on a log scale, with two standard deviations from their CVs; "
            "the line is biomass times catchability (q). About 1 in 20 should miss. Long runs on "
            "one side mean that production was not constant."
        ),
        panels=panels[:_MOST_PANELS],
        columns=min(len(panels), 3),
    )


def _estimates(result: ReplacementYield) -> Listing:
    fit, unit, last = result.fit, result.stock.unit, result.years[-1]
    rows = [
        (f"Replacement yield ({unit} a year)", fit.replacement_yield, fit.replacement_yield_se),
        (f"Biomass in {last} ({unit})", fit.path[-2], fit.path_se[-2]),
        (f"Biomass in {last + 1} ({unit})", fit.path[-1], fit.path_se[-1]),
        (f"Mean biomass ({unit}), a rough Bmsy", result.mean_biomass, ""),
        ("Replacement yield / mean biomass, a rough Fmsy", result.exploitation_rate, ""),
    ]
    names, values, errors = zip(*rows, strict=True)
    return Listing(
        _subtitle(result),
        [Field("Quantity", names), Field("Estimate", values), Field("Standard error", errors)],
        note="The rough stand-ins hold only if the stock stood near Bmsy, which this cannot show.",
    )


def _index_listing(result: ReplacementYield) -> Listing:
    series, fit = result.series, result.fit
    fields = [
        Field("Index", series.names),
        Field("Values", series.observed.sum(axis=1), words.year),
        Field("Catchability", fit.catchability),
        Field("Fixed", [name in result.fixed_q for name in series.names]),
        Field("Negative log likelihood", fit.nll, words.ratio),
    ]
    note = f"The negative log likelihood is {words.ratio(fit.nll.sum())} in all; lower is better."
    return Listing("The fit to each index", fields, note=note)


def _history(result: ReplacementYield) -> Listing:
    fit, unit = result.fit, result.stock.unit
    fields = [
        Field("Year", result.years, words.year),
        Field(f"Catch ({unit})", result.series.catch, words.as_given),
        Field(f"Biomass ({unit})", fit.biomass),
        Field("CV of biomass", fit.cv, words.percent),
        Field(f"Biomass of {result.years[-1]} / this year's", fit.last_over_this, words.ratio),
        Field("CV of that ratio", fit.last_over_this_cv, words.percent),
    ]
    return Listing("The fitted biomass on 1 January", fields, printed=False)
