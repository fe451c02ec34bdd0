"""Replacement yield: against the catches, its fit to the indices, and across the paper's grid."""

from functools import partial

import numpy as np

from engine.charts import theme, words
from engine.charts.catalogue import Charts, Listings, charts_of, listings_of
from engine.charts.listing import Field, Listing
from engine.charts.marks import YEARS, Axis, Band, Bars, Chart, Line, Mark, Panel, Points, Whiskers
from engine.charts.production import replacement_grid
from engine.production.replacement_yield import ReplacementYield

_MOST_PANELS = 9


@charts_of.register
def _charts(result: ReplacementYield) -> Charts:
    return {
        "biomass": partial(_biomass, result),
        "indices": partial(_indices, result),
        "grid": partial(replacement_grid.chart, result),
        "grid_paths": partial(replacement_grid.paths, result),
    }


@listings_of.register
def _listings(result: ReplacementYield) -> Listings:
    return {
        "estimates": partial(_estimates, result),
        "indices": partial(_index_listing, result),
        "history": partial(_history, result),
        "grid": partial(replacement_grid.listing, result),
    }


def _subtitle(result: ReplacementYield) -> str:
    period = f"fitted to {result.years[0]}-{result.years[-1]}"
    return replacement_grid.stamp(result, period, replacement_grid.fixed(result))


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
    if level <= 0:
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
