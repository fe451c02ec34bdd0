"""The posterior's biomass, status and fit, looking forward and looking back."""

from functools import partial

import numpy as np

from engine.base import words
from engine.base.arrays import Floats, Ints
from engine.charts import theme
from engine.charts.listing import Charts, Field, Listing, Listings
from engine.charts.marks import YEARS, Axis, Band, Bars, Chart, Line, Mark, Panel, Points, Rule
from engine.charts.panels import (
    FAN_LEVELS,
    FAN_READING,
    fan_panel,
    kobe_panel,
)
from engine.crosschecks.production.state_space.fit import StateSpaceFit
from engine.crosschecks.production.state_space.posterior import LEVELS, P10, P50, P90
from engine.crosschecks.production.statistics import ESS_NEEDED, RHAT_LIMIT, mohns_rho
from engine.exhibits.production import priors, shared
from engine.exhibits.production.priors import flagged, posterior_chart
from engine.exhibits.titles import titled

_YEARS_BEFORE = 15


def projection_chart(result: StateSpaceFit) -> Chart:
    years, unit, projections = result.projected_years, result.stock.unit, result.projections
    past = result.series.years[-_YEARS_BEFORE:], result.posterior.b_ratio[P50, -_YEARS_BEFORE:]
    panels = [
        fan_panel(
            years,
            each.b_ratio[[LEVELS.index(level) for level in FAN_LEVELS]],
            "B/Bmsy",
            title=f"{words.tonnes(each.catch)} {unit}: {words.chance(each.above_b_msy[-1])}",
            y_title="B/Bmsy",
            history=past,
            rules=[Rule(1)],
            starts=years[0],
            labelled=False,
            show=words.ratio,
        )
        for each in projections
    ]
    last = float(result.series.catch[-1])
    nearest = min(projections, key=lambda each: abs(each.catch - last))
    catch, chance = words.tonnes(nearest.catch), words.chance(nearest.above_b_msy[-1])
    return posterior_chart(
        result,
        f"At {catch} {unit} a year, {chance} chance of being above Bmsy in {years[-1]}",
        f"Each panel takes one catch every year from {years[0]}, and gives the chance of being "
        f"above Bmsy (the dashed line) in {years[-1]}. {FAN_READING}",
        panels,
        columns=min(len(panels), 4),
        share_y=True,
    )


def projection_listing(result: StateSpaceFit) -> Listing:
    years, projections = result.projected_years, result.projections
    steps = sorted({min(step, len(years) - 1) for step in (1, 4, 9, len(years))})
    fields = [Field(f"Catch ({result.stock.unit})", [p.catch for p in projections], words.tonnes)]
    chances = [(f"Above Bmsy, {years[step]}", "above_b_msy", step) for step in steps]
    chances += [(f"Above Fmsy, {years[step]}", "above_f_msy", step) for step in steps[-1:]]
    chances.append((f"Collapsed by {years[-1]}", "collapsed", -1))
    fields += [
        Field(heading, [getattr(each, name)[step] for each in projections], words.chance)
        for heading, name, step in chances
    ]
    return Listing(
        flagged(result, "Chances under constant catches"),
        fields,
        note="A stock has collapsed when it cannot give the catch. Every row meets the same luck.",
        printed=bool(result.constant_catches),
    )


def retrospective_chart(result: StateSpaceFit) -> Chart:
    fits = [result.posterior, *(peel for peel in result.peels if peel.convergence.converged)]
    paths = {"b_ratio": [f.b_ratio[P50] for f in fits], "f_ratio": [f.f_ratio for f in fits]}
    rho = {name: mohns_rho(full, peels) for name, (full, *peels) in paths.items()}
    failed = 1 + len(result.peels) - len(fits)
    chart = shared.retrospective_chart("", result.series.years, paths, rho, failed)
    return posterior_chart(result, chart.title, chart.reading, chart.panels)


def charts_of(result: StateSpaceFit) -> Charts:
    builders = {
        "biomass": _biomass,
        "kobe": _kobe,
        "priors": priors.priors_chart,
        "indices": _indices,
        "errors": _errors,
        "projection": projection_chart,
        "retrospective": retrospective_chart,
    }
    charts = titled(result, builders, descriptive=("priors", "indices", "errors", "retrospective"))
    if any(variant.convergence.converged for variant in result.variants):
        charts["variants"] = partial(priors.variants_chart, result)  # each is judged by itself
    return charts


def listings_of(result: StateSpaceFit) -> Listings:
    builders = {
        "convergence": _convergence,
        "posterior": priors.posterior_listing,
        "kobe": _kobe_listing,
        "years": _years,
        "projection": projection_listing,
    }
    if result.variants:
        builders["variants"] = priors.variants_listing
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
    b, f = (posterior.marginals[name].draws for name in ("b_ratio", "f_ratio"))
    chances = posterior.kobe
    panel = kobe_panel(
        years,
        posterior.b_ratio[P50],
        posterior.f_ratio,
        x_title="B/Bmsy",
        y_title="F/Fmsy (catch / biomass)",
        under_path=[shared.thinned_cloud(b, f, name=f"Draws of {years[-1]}", size=6)],
        chances=chances,
    )
    low, hard = (words.chance(chances["red"] + chances[other]) for other in ("yellow", "orange"))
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
    title = result.unusable or "The sampler converged"
    return Listing(title, fields, note=f"From {result.posterior.draws:,} draws in four chains.")


def _kobe_listing(result: StateSpaceFit) -> Listing:
    chances = [result.posterior.kobe[name] for name in ("green", "orange", "yellow", "red")]
    fields = [
        Field("Biomass", np.repeat(["at or above Bmsy", "below Bmsy"], 2).tolist()),
        Field("Fishing", ["at or below Fmsy", "above Fmsy"] * 2),
        Field("Chance", chances, words.chance),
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
