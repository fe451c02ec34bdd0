"""Runs side by side, the OFL over all of them, and the list of all the exhibits of `compare`."""

from functools import partial

import numpy as np

from engine.base import words
from engine.base.units import count_unit
from engine.charts import theme
from engine.charts.listing import Charts, Field, Listing, Listings
from engine.charts.marks import Axis, Chart, Line, Mark, Panel, Rule
from engine.council.compare import RunsCompared
from engine.council.runs.ensemble import cv_of_ofl
from engine.council.runs.histories import columns_of, values_in
from engine.dynamics.f_scale import scale_in_force
from engine.exhibits.council import decision_table, retrospective
from engine.exhibits.council.overlay import (
    axis_title,
    can_overlay,
    overlay_chart,
    run_colors,
    run_legend,
)
from engine.exhibits.council.wording import like

_POINTS = 240


def charts_of(result: RunsCompared) -> Charts:
    charts = {}
    if can_overlay(result.stocks):
        charts["overlay"] = partial(overlay_chart, result.stocks, ends=[r.end for r in result.runs])
    for quantity in retrospective.quantities(result):
        name = "retrospective" + f"_{quantity}" * ("retrospective" in charts)
        charts[name] = partial(retrospective.chart, result, quantity)
    if result.decision_table:
        charts["decision"] = partial(decision_table.chart, result)
    if result.ensemble:
        charts["ensemble"] = partial(_ensemble_chart, result)
    return charts


def listings_of(result: RunsCompared) -> Listings:
    listings = {"runs": _runs_listing}
    if can_overlay(result.stocks):
        listings["overlay"] = _overlay_listing
    if retrospective.quantities(result):
        listings["retrospective"] = retrospective.listing
    if result.decision_table:
        listings["decision"] = decision_table.listing
        listings["decision_weights"] = decision_table.weights_listing
    if result.ensemble:
        listings["ensemble"] = _ensemble_listing
    return {name: partial(build, result) for name, build in listings.items()}


def _catch_show(result: RunsCompared) -> words.Show:
    return like(result.runs[0].abc or 0)


def _runs_listing(result: RunsCompared) -> Listing:
    runs, unit, common = result.runs, result.stock.unit, result.common_year
    points = [run.forecast.rule.reference_points() if run.forecast else {} for run in runs]
    (ofl, abc), is_reported = result.limit_names, columns_of(result.stocks)["f"] == "reported_f"
    proxies = {run.forecast.rule.f_msy_name for run in runs if run.forecast}
    f_msy = proxies.pop() if len(proxies) == 1 else "Fmsy"
    figures = [
        Field(f"{common} SSB", [run.estimates["ssb"] for run in runs]),
        Field(
            f"{common} {'reported ' * is_reported}F",
            [run.estimates["f"] for run in runs],
            words.rate,
        ),
        Field(
            f"{common} recruits ({count_unit(unit)})", [run.estimates["recruits"] for run in runs]
        ),
        Field(f_msy, [each.get("f_msy") for each in points], words.rate),
        Field("Target SSB", [each.get("ssb_msy") for each in points]),
        Field(f"{result.year} {ofl} ({unit})", [run.ofl for run in runs], _catch_show(result)),
        Field(f"{result.year} {abc} ({unit})", [run.abc for run in runs], _catch_show(result)),
    ]
    fields = [
        Field(
            "Run",
            [
                run.label + " (base)" * (at == 0 and "base" not in run.label.lower())
                for at, run in enumerate(runs)
            ],
        ),
        Field("Ends in", [run.end for run in runs], words.year),
    ]
    if not result.retrospective:
        fields.append(Field("Weight", [run.weight for run in runs], words.percent))
    fields += [field for field in figures if any(value is not None for value in field.values)]
    note = f"{common} is the last year that every run has. SSB is in each run's own unit."
    if any(run.forecast and bool(scale_in_force(run.stock)) != is_reported for run in runs):
        full, reported = (f_msy, f"the {common} F")[:: 1 if is_reported else -1]
        note += f" The Fs cannot be compared: {full} is fully selected, and {reported} is not."
    return Listing(f"{len(runs)} runs side by side", fields, note=note)


def _overlay_listing(result: RunsCompared) -> Listing:
    own = [run.stock.years[run.stock.years <= run.end] for run in result.runs]
    pairs = list(zip(result.runs, own, strict=True))
    fields = [
        Field("Run", [run.label for run, years in pairs for _ in years]),
        Field("Year", np.concatenate(own), words.year),
    ]
    for quantity, column in columns_of(result.stocks).items():
        values = np.concatenate([values_in(run.stock, column, years) for run, years in pairs])
        heading = "SSB" if quantity == "ssb" else axis_title(column, result.stocks)
        fields.append(Field(heading, values, words.rate if quantity == "f" else words.estimate))
    return Listing("Each run's history", fields, printed=False)


def _ensemble_finding(result: RunsCompared) -> str:
    assert result.ensemble is not None
    low, high = (_catch_show(result)(result.ensemble.quantile(share)) for share in (0.05, 0.95))
    name, unit = f"the {result.year} {result.limit_names[0]}", result.stock.unit
    # An exact run at either end has its whole weight within.
    share = "90%" if all(map(cv_of_ofl, result.runs)) else "At least 90%"
    ends = f"at {low}" if low == high else f"from {low} to {high}"
    years = sorted({run.end for run in result.runs})
    unlike = f", though the runs' data end from {years[0]} to {years[-1]}" * (len(years) > 1)
    return f"{share} of the weight puts {name} {ends} {unit}{unlike}"


def _ensemble_chart(result: RunsCompared) -> Chart:
    """As cumulative curves, which can hold a run whose OFL is exact."""
    ensemble, runs, show = result.ensemble, result.runs, _catch_show(result)
    assert ensemble is not None
    right = 1.08 * max(ensemble.quantile(0.99), ensemble.abc) or 1.0
    jumps = [each.median * side for each in ensemble.components for side in (1 - 1e-9, 1)]
    x = np.union1d(np.linspace(0, right, _POINTS), [each for each in jumps if each < right])
    colors, names = run_colors(len(runs)), [run.label for run in runs]
    curves = np.array([[each.share_up_to(at) for at in x.tolist()] for each in ensemble.components])
    marks: list[Mark] = [
        Line(x, curve, name, color=color, width=theme.THIN_LINE + 1, dash="dash")
        for curve, name, color in zip(curves, names, colors, strict=True)
    ]
    marks.append(Line(x, curves.sum(axis=0), "All runs", width=6, label="All runs"))
    below = _weight(result)(ensemble.probability_overfishing)
    ofl, abc = result.limit_names
    errors = "with any error that each states" if any(map(cv_of_ofl, runs)) else "taken as exact"
    label = f"Base's {abc} {show(ensemble.abc)}: {below} is below it"
    marks.append(Rule(ensemble.abc, label, vertical=True, dash="dot"))
    spelt = "overfishing limit, OFL" if ofl == "OFL" else ofl
    across = Axis(f"{result.year} {spelt} ({result.stock.unit})", high=right)
    return Chart(
        title=_ensemble_finding(result),
        subtitle=f"{result.stock.name}; {len(runs)} weighted runs, {errors}",
        reading=(
            f"The bold curve is the weight on the {ofl} being up to that size, and is the sum of "
            "the runs' dashed ones. Its height at the dotted line is the weight on the base's "
            f"{abc} being over it. Someone chose the runs and weights, so this is no true chance."
        ),
        panels=[Panel(across, Axis("Weight at or below", percent=True, high=1.02), marks)],
        legend=run_legend(names, colors),
    )


def _weight(result: RunsCompared) -> words.Show:
    """A lognormal's tail never quite ends."""
    return words.chance if any(map(cv_of_ofl, result.runs)) else words.percent


def _ensemble_listing(result: RunsCompared) -> Listing:
    assert result.ensemble is not None
    found, show, unit = result.ensemble.keys(), _catch_show(result), result.stock.unit
    ofl, abc = result.limit_names
    fields = [
        Field(f"5% point ({unit})", [found["p05"]], show),
        Field(f"Median ({unit})", [found["p50"]], show),
        Field(f"95% point ({unit})", [found["p95"]], show),
        Field(f"Sigma of log {ofl}", [found["sigma"]], words.rate),
        Field(f"Base's {abc} ({unit})", [result.ensemble.abc], show),
        Field("Weight below that", [found["probability_overfishing"]], _weight(result)),
    ]
    cvs = ", ".join(f"{run.label} {words.percent(cv_of_ofl(run))}" for run in result.runs)
    note = f"Sigma counts the spread within runs and between them. Each run's CV: {cvs}."
    return Listing(_ensemble_finding(result), fields, note=note)
