"""The posterior's biomass, status and fit to the indices."""

from functools import partial

import numpy as np

from engine.arrays import Floats, Ints
from engine.charts import theme, words
from engine.charts.catalogue import Charts, Listings, charts_of, listings_of
from engine.charts.kobe import kobe_panel
from engine.charts.listing import Field, Listing
from engine.charts.marks import YEARS, Axis, Band, Bars, Chart, Line, Mark, Panel, Points, Rule
from engine.charts.production import shared
from engine.charts.production.state_space import outlook, priors, variants
from engine.charts.production.state_space.heading import NOT_CONVERGED, flagged, posterior_chart
from engine.production.convergence import ESS_NEEDED, RHAT_LIMIT
from engine.production.state_space.fit import StateSpaceFit
from engine.production.state_space.posterior import P10, P50, P90

_CLOUD = 600


@charts_of.register
def _charts(result: StateSpaceFit) -> Charts:
    builders = {
        "biomass": _biomass,
        "kobe": _kobe,
        "priors": priors.priors_chart,
        "indices": _indices,
        "errors": _errors,
        "projection": outlook.projection_chart,
        "retrospective": outlook.retrospective_chart,
    }
    if any(variant.convergence.converged for variant in result.variants):
        builders["variants"] = variants.variants_chart
    return {name: partial(build, result) for name, build in builders.items()}


@listings_of.register
def _listings(result: StateSpaceFit) -> Listings:
    builders = {
        "convergence": _convergence,
        "posterior": priors.posterior_listing,
        "kobe": _kobe_listing,
        "years": _years,
        "projection": outlook.projection_listing,
    }
    if result.variants:
        builders["variants"] = variants.variants_listing
    return {name: partial(build, result) for name, build in builders.items()}


def _band(years: Ints, quantiles: Floats, name: str) -> list[Mark]:
    return [
        Band(years, quantiles[P10], quantiles[P90], f"{name}, 80%"),
        Line(years, quantiles[P50], f"{name}, median", color=theme.BLUE),
    ]


def _biomass(result: StateSpaceFit) -> Chart:
    series, posterior, unit = result.series, result.posterior, result.stock.unit
    b_msy, ratio = posterior.marginals["b_msy"].p50, posterior.marginals["b_ratio"]
    marks = _band(series.years, posterior.biomass, "Biomass")
    marks.append(Rule(b_msy, f"Bmsy {words.estimate(b_msy)}"))
    legend = [("Median", theme.BLUE), ("80% range", theme.OUTER_BAND)]
    if series.has_biomass:
        assessed, color = series.assessed_biomass, theme.VERMILION
        marks.append(Line(series.years, assessed, "Assessment", color=color, dash="dot"))
        legend.append(("The assessment's biomass (dotted)", color))
    spread = f"{words.ratio(ratio.p10)} to {words.ratio(ratio.p90)}"
    return posterior_chart(
        result,
        f"In {series.years[-1]} biomass was {words.ratio(ratio.p50)} of Bmsy (80% range {spread})",
        "Biomass at the start of each year. If the model and its priors are right, the truth has "
        "an 80% chance of lying in the band. Tonnes are less certain than their ratio to Bmsy.",
        [Panel(YEARS, Axis(f"Biomass ({unit})"), marks)],
        legend=legend,
    )


def _kobe(result: StateSpaceFit) -> Chart:
    posterior, years = result.posterior, result.series.years
    draws = [posterior.marginals[name].draws for name in ("b_ratio", "f_ratio")]
    b, f = (values[:: values.size // _CLOUD or 1] for values in draws)
    chances = posterior.kobe
    panel = kobe_panel(
        years,
        posterior.b_ratio[P50],
        posterior.f_ratio,
        x_title="B/Bmsy",
        y_title="F/Fmsy (catch / biomass)",
        under_path=[Points(b, f, f"Draws of {years[-1]}", size=6, opacity=0.3, color=theme.BLUE)],
        chances=chances,
    )
    low, hard = (words.percent(chances["red"] + chances[other]) for other in ("yellow", "orange"))
    return posterior_chart(
        result,
        f"In {years[-1]}: {low} chance of B below Bmsy, {hard} of F above Fmsy",
        "The path joins each year's middle estimate. The blue cloud is where the last year could "
        "be, and each corner gives its share of that cloud.",
        [panel],
    )


def _indices(result: StateSpaceFit) -> Chart:
    series, posterior, panels = result.series, result.posterior, []
    errors = posterior.by_index["observation_sigma"]
    closest = min(errors, key=lambda name: errors[name].p50)
    typical = words.percent(errors[closest].p50)
    for name, index in zip(series.names, series.indices, strict=True):
        marks = _band(series.years, posterior.fitted[name], "Fit")
        marks.append(Points(series.years, index, "Observed", size=10))
        error = words.ratio(errors[name].p50)
        panels.append(Panel(YEARS, Axis(), marks, f"{name} (error {error})"))
    return posterior_chart(
        result,
        f"The closest index, {closest}, misses the fit by about {typical}",
        "Dots are each index in its own unit, and the line and 80% band are the model's biomass on "
        "that scale. An index with a small error (in logs: 0.10 is about 10%) steers the fit.",
        panels,
        columns=shared.grid_columns(len(panels)),
    )


def _errors(result: StateSpaceFit) -> Chart:
    years, errors = result.series.years, result.posterior.process_errors
    panels = [Panel(YEARS, Axis(), [Bars(years, errors, "Process error")], "Process error")]
    panels += [
        shared.residual_panel(name, years, result.residuals[name], test)
        for name, test in result.runs_tests.items()
    ]
    return posterior_chart(
        result,
        shared.residuals_title(result.runs_tests),
        "First, how far each year's biomass lay from what growth and catch predicted; then each "
        "index against its fit. All are medians, in logs. A long run on one side is a pattern that "
        "the model lacks: a panel is red if it fails the runs test at 5%.",
        panels,
        columns=shared.grid_columns(len(panels)),
    )


def _convergence(result: StateSpaceFit) -> Listing:
    checks = result.posterior.convergence
    fields = [
        Field("Check", ["R-hat, the worst", "Effective draws, the least", "Divergences"]),
        Field("Value", list(vars(checks).values()), [words.rate, words.year, words.year]),
        Field("Needed", [f"below {RHAT_LIMIT}", f"{ESS_NEEDED} or more", "0"]),
    ]
    title = "The sampler converged" if result.converged else NOT_CONVERGED
    return Listing(title, fields, note=f"From {result.posterior.draws:,} draws in four chains.")


def _kobe_listing(result: StateSpaceFit) -> Listing:
    chances = [result.posterior.kobe[name] for name in ("green", "orange", "yellow", "red")]
    fields = [
        Field("Biomass", np.repeat(["at or above Bmsy", "below Bmsy"], 2).tolist()),
        Field("Fishing", ["at or below Fmsy", "above Fmsy"] * 2),
        Field("Chance", chances, words.percent),
    ]
    return Listing(flagged(result, f"Status in {result.series.years[-1]}"), fields)


def _years(result: StateSpaceFit) -> Listing:
    series, posterior, unit = result.series, result.posterior, result.stock.unit
    fields = [
        Field("Year", series.years, words.year),
        Field(f"Catch ({unit})", series.catch),
        Field(f"Biomass ({unit})", posterior.biomass[P50]),
        Field("10% point", posterior.biomass[P10]),
        Field("90% point", posterior.biomass[P90]),
        Field("B/Bmsy", posterior.b_ratio[P50], words.ratio),
        Field("F/Fmsy", posterior.f_ratio, words.ratio),
        Field("Process error", posterior.process_errors, words.signed(words.rate)),
    ]
    return Listing(flagged(result, "Medians by year"), fields, printed=False)
