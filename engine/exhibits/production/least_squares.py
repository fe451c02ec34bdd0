"""What a least-squares fit says of the stock, and how well it follows the data."""

from functools import partial

import numpy as np

from engine.base import words
from engine.base.arrays import floats
from engine.charts import theme
from engine.charts.listing import Charts, Field, Listing, Listings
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
    Whiskers,
)
from engine.charts.panels import kobe_panel
from engine.crosschecks.production.growth import peak_depletion, production
from engine.crosschecks.production.least_squares.fit import LeastSquaresFit
from engine.crosschecks.production.statistics import PEELS, QUANTITIES, kobe_shares
from engine.exhibits.production import shared, uncertainty
from engine.exhibits.production.uncertainty import level, method, subtitle
from engine.exhibits.titles import titled


def status(result: LeastSquaresFit) -> Chart:
    at, year, panels = result.latest, result.years[result.latest], []
    ratios = result.ratios(result.best)
    titles = "Biomass, B/Bmsy", "Fishing, F/Fmsy"
    for title, ratio, (low, high), color in zip(
        titles, ratios.values(), result.status_intervals, (theme.BLUE, theme.VERMILION), strict=True
    ):
        marks: list[Mark] = [
            Rule(1),
            Line(
                result.years,
                ratio,
                title,
                color=color,
                markers="filled" if np.isnan(ratio).any() else None,
            ),
        ]
        if low is not None and high is not None:
            marks.append(Whiskers([year], [low], [high], f"{level(result)} interval", width=3))
        marks.append(Points([year], [ratio[at]], color=color, size=18))
        panels.append(Panel(YEARS, Axis(), marks, title))
    b_ratio, f_ratio = (words.ratio(ratio[at]) for ratio in ratios.values())
    whisker = f"; the whisker is the {level(result)} bootstrap interval" * bool(result.draws)
    return Chart(
        title=f"In {year} biomass was {b_ratio} of Bmsy and fishing {f_ratio} of Fmsy",
        subtitle=subtitle(result, f"MSY {words.estimate(result.msy)} {result.stock.unit}"),
        reading=(
            "At the dashed lines the stock yields its most. Biomass below 1 is under that level, "
            f"and fishing above 1 leads there{whisker}."
        ),
        panels=panels,
    )


def kobe(result: LeastSquaresFit) -> Chart:
    b_ratio, f_ratio = result.ratios(result.best).values()
    at, draws = result.latest, result.status_draws
    panel = kobe_panel(
        result.years,
        b_ratio,
        f_ratio,
        x_title="Biomass, B/Bmsy",
        y_title="Fishing, F/Fmsy",
        under_path=[shared.thinned_cloud(*draws, color=theme.WHITE, opacity=0.5)] if draws else [],
        chances=kobe_shares(*draws) if draws else None,
    )
    cloud = " The white cloud is that year in each bootstrap refit, and the shares count them."
    return Chart(
        title=shared.status_title(result.years[at], b_ratio[at], f_ratio[at]),
        subtitle=subtitle(result),
        reading="The path joins the years, and ends at the large dot." + cloud * bool(draws),
        panels=[panel],
    )


def indices(result: LeastSquaresFit) -> Chart:
    best, model = result.best, result.model
    rows = zip(model.names, model.values, best.fitted, strict=True)
    panels = [shared.index_panel(name, result.years, seen, fitted) for name, seen, fitted in rows]
    miss = float(np.nanmedian(np.abs(model.values - best.fitted) / model.values))
    line = "each year foreseen from the one before" if result.is_process_error else "the model"
    return Chart(
        title=f"The model typically misses an index value by {words.percent(miss)}",
        subtitle=subtitle(result, "each index in its own units", *_first_only(len(panels))),
        reading=(
            f"Dots are what was observed, and the line is {line}. A close fit is needed, but it "
            "is no proof: very different stocks can draw the same line."
        ),
        panels=panels[: shared.MOST_PANELS],
        columns=shared.grid_columns(len(panels)),
    )


def residuals(result: LeastSquaresFit) -> Chart:
    rows = zip(result.runs_tests.items(), result.best.residuals, strict=True)
    panels = [shared.residual_panel(name, result.years, row, test) for (name, test), row in rows]
    scale = "observed minus fitted" + " (logs)" * (not result.is_process_error)
    return Chart(
        title=shared.residuals_title(result.runs_tests),
        subtitle=subtitle(result, scale, *_first_only(len(panels))),
        reading=shared.RESIDUALS_READING,
        panels=panels[: shared.MOST_PANELS],
        columns=shared.grid_columns(len(panels)),
        share_y=True,
    )


def _first_only(panels: int) -> list[str]:
    return [f"the first {shared.MOST_PANELS} indices"] * (panels > shared.MOST_PANELS)


def production_curve(result: LeastSquaresFit) -> Chart:
    best, unit, catch = result.best, result.stock.unit, result.series.catch
    biomass = np.linspace(0, best.b_msy / peak_depletion(result.shape), 101)
    grown = floats([production(b, best.f_msy, best.b_msy, result.shape) for b in biomass])
    seen = ~np.isnan(best.biomass)
    path = best.biomass[seen], catch[seen]
    marks: list[Mark] = [
        Line(*path, color=theme.VERMILION, width=theme.THIN_LINE, opacity=0.6),
        Points(
            *path,
            "Catch",
            color=theme.VERMILION,
            size=10,
            labels=shared.year_labels(result.years[seen]),
        ),
        Line(biomass, np.maximum(grown, 0), "Surplus production"),
        Points([best.b_msy], [best.msy], "MSY", size=22, filled=False),
        Note(best.b_msy, best.msy, "MSY", side="above", bold=True),
    ]
    return Chart(
        title=shared.peak_title(best.msy, best.b_msy, unit),
        subtitle=subtitle(result),
        reading=(
            "The dark curve is what a stock of each size adds in a year; the dots are the "
            "catches. A catch above the curve shrinks the stock, so the path moves left; one "
            "below lets it grow."
        ),
        panels=[
            Panel(Axis(f"Biomass ({unit})"), Axis(f"Production and catch ({unit} a year)"), marks)
        ],
    )


def retrospective(result: LeastSquaresFit) -> Chart:
    fits = [result.ratios(each) for each in (result.best, *result.peels)]
    paths = {name: [ratios[name] for ratios in fits] for name in fits[0]}
    failed = PEELS - len(result.peels)
    return shared.retrospective_chart(
        subtitle(result), result.years, paths, result.mohns_rho, failed
    )


def lower_bound(result: LeastSquaresFit) -> Chart:
    unit, catch, floor = result.stock.unit, result.series.catch, result.msy_lower_bound
    assert floor is not None
    mean, msy = float(catch.mean()), result.best.msy
    marks: list[Mark] = [
        Bars(result.years, catch, "Catch"),
        Rule(msy, f"MSY {words.estimate(msy)}"),
        Rule(mean, f"Mean catch {words.estimate(mean)}", dash="dot", color=theme.VERMILION),
        Rule(
            floor,
            f"Lower bound {words.estimate(floor)}",
            dash="solid",
            color=theme.BLUE,
            width=theme.MAIN_LINE,
        ),
    ]
    return Chart(
        title=f"The catches imply an MSY of at least {words.estimate(floor)} {unit}",
        subtitle=subtitle(result),
        reading=(
            "At the fitted rate of growth, a stock whose MSY lay under the solid line could not "
            "have given these catches. Catches prove a floor, and a low one; they never prove a "
            "ceiling."
        ),
        panels=[Panel(YEARS, Axis(f"Catch ({unit})"), marks)],
    )


def charts_of(result: LeastSquaresFit) -> Charts:
    builders = {}
    if result.converged:
        builders = {
            "status": status,
            "kobe": kobe,
            "indices": indices,
            "residuals": residuals,
            "production": production_curve,
            "retrospective": retrospective,
            "intervals": uncertainty.intervals,
            "confidence_curves": uncertainty.confidence_curves,
        }
    if result.msy_lower_bound is not None:
        builders["lower_bound"] = lower_bound
    if result.draws:
        builders["bootstrap"] = uncertainty.bootstrap
    if result.surface:
        builders |= {"surface": uncertainty.surface, "control_rule": uncertainty.control_rule}
    descriptive = "indices", "residuals", "retrospective", "intervals", "confidence_curves"
    return titled(result, builders, descriptive) | uncertainty.charts(result)


def listings_of(result: LeastSquaresFit) -> Listings:
    builders = {"estimates": _failure}
    if result.converged:
        builders = {"estimates": _estimates, "indices": _indices, "years": _years}
    if result.funnel:
        builders["funnel"] = uncertainty.listing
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
