"""The charts and tables of a least-squares fit, by name."""

from functools import partial

import numpy as np

from engine.charts import words
from engine.charts.catalogue import Charts, Listings, charts_of, listings_of
from engine.charts.listing import Field, Listing
from engine.charts.production import shared
from engine.charts.production.least_squares import estimates, funnel, uncertainty
from engine.charts.production.least_squares.wording import level, method
from engine.production.least_squares.result import LeastSquaresFit
from engine.production.statistics import QUANTITIES


@charts_of.register
def _charts(result: LeastSquaresFit) -> Charts:
    builders = {}
    if result.converged:
        builders = {
            "status": estimates.status,
            "kobe": estimates.kobe,
            "indices": estimates.indices,
            "residuals": estimates.residuals,
            "production": estimates.production_curve,
            "retrospective": estimates.retrospective,
            "intervals": uncertainty.intervals,
            "confidence_curves": uncertainty.confidence_curves,
        }
    if result.msy_lower_bound is not None:
        builders["lower_bound"] = estimates.lower_bound
    if result.draws:
        builders["bootstrap"] = uncertainty.bootstrap
    if result.surface:
        builders |= {"surface": uncertainty.surface, "control_rule": uncertainty.control_rule}
    charts = {name: partial(build, result) for name, build in builders.items()}
    return charts | funnel.charts(result)


@listings_of.register
def _listings(result: LeastSquaresFit) -> Listings:
    builders = {"estimates": _failure}
    if result.converged:
        builders = {"estimates": _estimates, "indices": _indices, "years": _years}
    if result.funnel:
        builders["funnel"] = funnel.listing
    return {name: partial(build, result) for name, build in builders.items()}


def _failure(result: LeastSquaresFit) -> Listing:
    return Listing(
        f"{result.stock.name}: the fit failed, so there is no estimate",
        [Field("Model", [method(result)]), Field("Why", [result.failure])],
    )


def _estimates(result: LeastSquaresFit) -> Listing:
    best, unit, at = result.best, result.stock.unit, result.latest
    ratios = [
        (f"B/Bmsy in {result.years[at]}", best.b_ratio[at], words.ratio),
        (f"F/Fmsy in {result.years[at]}", best.f_ratio(result.series.catch)[at], words.ratio),
    ]
    main = [(shared.axis_title(q, unit), getattr(best, q), shared.shown(q)) for q in QUANTITIES]
    further = [
        ("Rate of growth, r (per year)", result.r, words.rate),
        (f"Unfished biomass, K ({unit})", result.k, words.estimate),
        (f"Biomass in {result.years[0]} / K", best.initial_depletion, words.ratio),
        (f"Lower bound on MSY ({unit})", result.msy_lower_bound, words.estimate),
    ]
    rows = [*ratios, *main, *(row for row in further if row[1] is not None)]
    names, values, shows = zip(*rows, strict=True)
    fields = [Field("Quantity", names), Field("Estimate", values, shows)]
    for kind, intervals in result.intervals.items():
        known = [
            *(result.status_intervals if kind == "bootstrap" else ("", "")),
            *intervals.values(),
        ]
        for side, end in enumerate(("low", "high")):
            cells = [interval and interval[side] for interval in known]
            fields.append(
                Field(f"{kind.capitalize()} {end}", cells + [""] * (len(rows) - len(cells)), shows)
            )
    return Listing(
        f"{result.stock.name}: {method(result)}, with {level(result)} intervals",
        fields,
        note=(
            "The ratios move less between models than the amounts do. F here is catch over total "
            "biomass, so this Fmsy cannot be set beside the F of the reference points or the "
            "advice."
        ),
    )


def _indices(result: LeastSquaresFit) -> Listing:
    best, tests = result.best, result.runs_tests.values()
    fields = [
        Field("Index", result.model.names),
        Field("Values", np.count_nonzero(~np.isnan(best.residuals), axis=1), words.year),
        Field("Catchability, q", best.catchability),
        Field("Typical residual", np.sqrt(np.nanmean(best.residuals**2, axis=1))),
        Field("Runs", [test.runs for test in tests], words.year),
        Field(
            "Runs test, p",
            [test.p for test in tests],
            lambda p: "<0.001" if p is not None and p < 0.001 else words.rate(p),
        ),
    ]
    scale = "in the index's units" if result.is_process_error else "in logs: 0.1 is about 10%"
    return Listing("The fit to each index", fields, note=f"Residuals are {scale}.")


def _years(result: LeastSquaresFit) -> Listing:
    best, catch, unit = result.best, result.series.catch, result.stock.unit
    fields = [
        Field("Year", result.years, words.year),
        Field(f"Catch ({unit})", catch),
        Field(f"Biomass ({unit})", best.biomass),
        Field("B/Bmsy", best.b_ratio, words.ratio),
        Field("F/Fmsy", best.f_ratio(catch), words.ratio),
    ]
    return Listing(f"{method(result)}, year by year", fields, printed=False)
