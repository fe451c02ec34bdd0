"""How much else fits the data about as well as a least-squares estimate does."""

from collections.abc import Callable
from functools import partial

import numpy as np

from engine.base import words
from engine.base.arrays import Floats, floats
from engine.charts import theme
from engine.charts.listing import Field, Listing
from engine.charts.marks import (
    Axis,
    Band,
    Bars,
    Chart,
    Line,
    Mark,
    Note,
    Panel,
    Points,
    Rule,
    Shape,
    Whiskers,
)
from engine.crosschecks.production.growth import FOX, SCHAEFER
from engine.crosschecks.production.least_squares.estimator import Funnel, lowess, upper_hull
from engine.crosschecks.production.least_squares.fit import LeastSquaresFit
from engine.crosschecks.production.least_squares.uncertainty import (
    PROBABILITIES,
    confidence_curve,
    standard_error,
)
from engine.crosschecks.production.statistics import NAMES, PEELS, QUANTITIES, t_value
from engine.exhibits.production import shared
from engine.exhibits.titles import titled

FUNNELS = {name: NAMES[name] for name in ("msy", "f_msy", "b_msy")} | {"catchability": "q"}

_LENGTHS = Axis("Years in the window", zero=False, whole=True)
_REGION_COLORS = ("#08519C", "#4292C6", "#85BCDB", "#BAD6EB", "#E1EDF8")
_TALLEST_CURVE = 5.0  # times the estimate: a longer branch leaves through the top


def method(result: LeastSquaresFit) -> str:
    pella = f"Pella-Tomlinson (shape {result.shape:g})"
    curve = {SCHAEFER: "Schaefer", FOX: "Fox"}.get(result.shape, pella)
    error = "process error" if result.is_process_error else "observation error"
    return ", ".join([curve, error, *result.departures])


def subtitle(result: LeastSquaresFit, *more: str) -> str:
    return "; ".join([f"{result.stock.name}, {shared.period(result.years)}", method(result), *more])


def level(result: LeastSquaresFit) -> str:
    return f"{words.as_given(100 * result.level)}%"


def charts(result: LeastSquaresFit) -> dict[str, Callable[[], Chart]]:
    names = FUNNELS if result.funnel else {}
    builders = {f"funnel_{name}": partial(_chart, name=name) for name in names}
    return titled(result, builders, descriptive=builders)


def listing(result: LeastSquaresFit) -> Listing:
    funnel, unit = result.funnel, result.stock.unit
    assert funnel is not None
    fields = [
        Field("First year", funnel.first_year, words.year),
        Field("Last year", funnel.last_year, words.year),
        Field("Converged", funnel.converged),
        *(
            Field(shared.axis_title(name, unit), getattr(funnel, name), shared.shown(name))
            for name in ("f_msy", "b_msy", "msy")
        ),
    ]
    return Listing("The fit to each window of years", fields, printed=False)


def _chart(result: LeastSquaresFit, name: str) -> Chart:
    funnel = result.funnel
    assert funnel is not None
    values, lengths = getattr(funnel, name), np.unique(funnel.length)
    failed = [np.mean(~funnel.converged[funnel.length == length]) for length in lengths]
    bars = Bars(lengths, failed, "Share failed", color=theme.VERMILION)
    panels = [Panel(_LENGTHS, Axis(percent=True, high=1), [bars], "Fits that failed")]
    title = f"No window of years gives an estimate of {FUNNELS[name]}"
    if (known := ~np.isnan(values)).any():
        panels = (
            _estimate_panels(result, name, floats(funnel.length[known]), values[known]) + panels
        )
        title = _title(funnel, name, result.stock.unit)
    return Chart(
        title=title,
        subtitle=subtitle(result, f"{values.size:,} windows"),
        reading=(
            "Each dot is a fit to one stretch of years. The funnel should narrow steadily to the "
            "right. A drift, or a wide spread a few years short of the end, says one more year "
            "can move the answer."
        ),
        panels=panels,
        share_x=True,
    )


def _title(funnel: Funnel, name: str, unit: str) -> str:
    is_near, years = funnel.nearly_whole(PEELS), funnel.most_left_out(PEELS)
    if not years:
        return "No window is shorter than the whole, so stability cannot be seen"
    near = getattr(funnel, name)[is_near]
    if np.isnan(near).all():
        return f"No window within {PEELS} years of the whole gives {FUNNELS[name]}"
    low, high = (shared.shown(name)(end(near)) for end in (np.nanmin, np.nanmax))
    amount = f"{low} to {high}" + f" {unit}" * (name in ("b_msy", "msy"))
    failed = shared.failures(int(np.sum(~funnel.converged[is_near])), near.size, "fits")
    left_out = f"up to {years} years" if years > 1 else "a year"
    return f"Leaving out {left_out} puts {FUNNELS[name]} at {amount}{failed}"


def _estimate_panels(result: LeastSquaresFit, name: str, x: Floats, y: Floats) -> list[Panel]:
    lengths, is_wide = np.unique(x), bool(y.max() > 8 * y.min())
    least, lower, median, upper, most = np.transpose(
        [np.quantile(y[x == length], [0, 0.25, 0.5, 0.75, 1]) for length in lengths]
    )
    # The hull is convex, and the lowess local, on the scale that is drawn.
    scaled, plain = (np.log, np.exp) if is_wide else (floats, floats)
    hull = plain(-upper_hull(lengths, -scaled(least))), plain(upper_hull(lengths, scaled(most)))
    cloud: list[Mark] = [
        Band(lengths, *hull, "Convex hull"),
        Points(x, y, "Estimate", size=7, color=theme.BLUE, opacity=0.5),
    ]
    boxes: list[Mark] = [
        Whiskers(lengths, least, most, "Range", width=1.5, color=theme.MUTED),
        Bars(lengths, upper - lower, "Middle half", base=lower, color=theme.OUTER_BAND),
        Points(lengths, median, "Median", size=6),
        Line(lengths, plain(lowess(x, scaled(y))), "Lowess", color=theme.VERMILION),
    ]
    title = f"Catchability of {result.model.names[0]}"
    if name in NAMES:
        title = shared.axis_title(name, result.stock.unit)
    axis = Axis(log=is_wide, zero=False)
    return [
        Panel(_LENGTHS, axis, cloud, title),
        Panel(_LENGTHS, axis, boxes, "Box plots, with their trend"),
    ]


def intervals(result: LeastSquaresFit) -> Chart:
    panels = [
        shared.intervals_panel(
            shared.axis_title(name, result.stock.unit),
            getattr(result, name),
            {method.capitalize(): each[name] for method, each in result.intervals.items()},
            shared.shown(name),
        )
        for name in QUANTITIES
    ]
    low, high = result.intervals["profile"]["msy"]
    title = f"The data allow an MSY of {shared.interval_text((low, high))} {result.stock.unit}"
    if low is None or high is None:
        title = f"The data set no {'upper' if high is None else 'lower'} limit on MSY"
    return Chart(
        title=title,
        subtitle=subtitle(result, f"{level(result)} intervals"),
        reading=(
            "Delta is the quick, symmetric interval. Profile refits the model at each value, and "
            "is the one in the title. Bootstrap refits it to reshuffled errors. All assume the "
            "model is right."
        ),
        panels=panels,
    )


def confidence_curves(result: LeastSquaresFit) -> Chart:
    bounded = "The data set limits on Fmsy, Bmsy and MSY on both sides"
    return Chart(
        title=result.unbounded(1) or result.unbounded(0) or bounded,
        subtitle=subtitle(result, f"limits at {level(result)}"),
        reading=(
            "From the estimate at the left, the two branches are the limits at ever higher "
            "confidence. The dashed V is the delta interval. A branch that flares off the top "
            "means no upper limit."
        ),
        panels=[_curve_panel(result, name) for name in QUANTITIES],
    )


def _curve_panel(result: LeastSquaresFit, name: str) -> Panel:
    best, value = result.best, getattr(result, name)
    right = t_value(1 - (1 - max(result.level, 0.95)) / 5, best.freedom)
    values, tau = confidence_curve(result.model, best, name, right)
    reach = right * standard_error(best, name)
    delta = floats([value - reach, value, value + reach])
    marks: list[Mark] = [
        Rule(
            t_value(chance, best.freedom),
            f"{words.as_given(100 * chance)}%",
            vertical=True,
            dash="dot",
            color=theme.MUTED,
        )
        for chance in sorted({0.5, result.level})
    ]
    marks += [
        Line([right, 0, right], delta, "Delta", dash="dash", width=theme.THIN_LINE),
        Line(tau, values, "Profile", color=theme.BLUE),
        Points([0], [value], "Estimate"),
    ]
    top = _TALLEST_CURVE * value
    y = Axis(
        zero=False,
        high=top if np.nanmax([values[-1], delta[-1]]) > top else None,
        low=-top / 2 if delta[0] < -top / 2 else None,
    )
    x = Axis("Confidence, in standard errors", high=right)
    return Panel(x, y, marks, shared.axis_title(name, result.stock.unit))


def bootstrap(result: LeastSquaresFit) -> Chart:
    draws, best, unit = result.draws, result.best, result.stock.unit
    assert draws is not None
    span = shared.interval_text(result.intervals["bootstrap"]["msy"])
    failed = shared.failures(result.bootstraps - draws.f_msy.size, result.bootstraps, "refits")
    return Chart(
        title=f"{level(result)} of refits put MSY at {span} {unit}" + failed,
        subtitle=subtitle(result, f"{draws.f_msy.size:,} bootstrap refits"),
        reading=(
            "Each dot is the model refitted after its errors were reshuffled; the bars count them "
            "along each axis. A long thin cloud means that Fmsy and Bmsy are known less well than "
            "their product, MSY."
        ),
        panels=[shared.cloud_panel((draws.b_msy, draws.f_msy), (best.b_msy, best.f_msy), unit)],
    )


def surface(result: LeastSquaresFit) -> Chart:
    grid, best, unit = result.surface, result.best, result.stock.unit
    assert grid is not None
    names = [words.percent(chance) for chance in PROBABILITIES]
    marks: list[Mark] = []
    for at in reversed(range(len(names))):
        name, color = f"{names[at]} region", _REGION_COLORS[at]
        for edge in _region(result, PROBABILITIES[at]):
            is_line = grid.is_coarse(result.region_rss(PROBABILITIES[at]))
            marks.append(
                Line(*edge, name, color=color, width=7)
                if is_line
                else Shape(*edge, name, color=color)
            )
    inside = np.append(
        np.prod(grid.inside(result.region_rss(0.95), with_ridge=True), axis=0), best.msy
    )
    for msy in (inside.min(), inside.max()):
        f_msy, label = msy / grid.b_msy, f"MSY {words.estimate(msy)}"
        seen = f_msy <= grid.f_msy[-1]
        marks.append(
            Line(
                grid.b_msy[seen], f_msy[seen], label, dash="dot", width=theme.THIN_LINE, label=label
            )
        )
    marks.append(Points([best.b_msy], [best.f_msy], size=28, filled=False))
    marks.append(Points([best.b_msy], [best.f_msy], "Estimate", symbol="x", size=16))
    axes = (Axis(shared.axis_title(name, unit), zero=False) for name in ("b_msy", "f_msy"))
    return Chart(
        title=_surface_title(result),
        subtitle=subtitle(result, "joint confidence regions"),
        reading=(
            "All pairs in one band fit about as well; the cross fits best. Along a dotted curve "
            "MSY is the same. A long banana says that small and productive cannot be told from "
            "large and slow."
        ),
        panels=[Panel(next(axes), next(axes), marks)],
        legend=list(zip(names, _REGION_COLORS, strict=True)),
    )


def _surface_title(result: LeastSquaresFit) -> str:
    grid = result.surface
    assert grid is not None
    b_msy = np.append(grid.inside(result.region_rss(0.95), with_ridge=True)[1], result.best.b_msy)
    low, high = words.estimate(b_msy.min()), words.estimate(b_msy.max())
    more = " or more" * bool(b_msy.max() >= grid.b_msy[-1])
    return f"Any Bmsy from {low} to {high} {result.stock.unit}{more} lies in the 95% region"


def _region(result: LeastSquaresFit, probability: float) -> list[tuple[Floats, Floats]]:
    """The outlines, as (Bmsy, Fmsy), of a region's pieces; its ridge, if it is too thin."""
    from contourpy import contour_generator

    grid, least = result.surface, result.best.rss
    assert grid is not None
    if grid.is_coarse(greatest := result.region_rss(probability)):
        return [(np.where(grid.ridge_rss <= greatest, grid.ridge_b_msy, np.nan), grid.f_msy)]
    # The root of the excess is nearly straight across the ridge, so it interpolates well.
    excess = np.maximum(grid.rss - least, 0) / max(greatest - least, 1e-300)
    heights = np.sqrt(np.minimum(excess, 400))
    pieces = contour_generator(grid.b_msy, grid.f_msy, heights).filled(-1, 1)[0]
    return [(piece[:, 0], piece[:, 1]) for piece in pieces if piece is not None]


def control_rule(result: LeastSquaresFit) -> Chart:
    best, at, unit = result.best, result.latest, result.stock.unit
    year, now = result.years[at], float(best.biomass[at])
    right = max(2 * best.b_msy, 1.1 * now)
    rule, today = (
        result.control_rule(np.linspace(0, right, 121)),
        result.control_rule(floats([now])),
    )
    f_now = result.series.catch[at] / now
    marks: list[Mark] = [
        Band(rule.biomass, rule.f_low, rule.f_high, "Rules in the region"),
        *(
            Line(*edge, color=theme.BLUE, width=theme.THIN_LINE)
            for edge in _region(result, result.level)
        ),
        Line(rule.biomass, rule.f, "Rule at the estimate", label="Best fit"),
        Rule(now, vertical=True, dash="dot"),
        Points([now], [f_now], str(year), size=22, color=theme.VERMILION),
        Note(now, f_now, f"F in {year}", bold=True),
    ]
    low, high = words.rate(today.f_low[0]), words.rate(today.f_high[0])
    span = f"of {low}" if low == high else f"from {low} to {high}"
    return Chart(
        title=f"At {year}'s biomass, the data support an F {span}",
        subtitle=subtitle(result, f"an example rule over the {level(result)} region"),
        reading=(
            "The rule fishes at Fmsy above Bmsy, and stops at a quarter of it. The blue outline "
            "holds the corners that fit the data, and the band all their rules: its height is the "
            "range of advice."
        ),
        panels=[Panel(Axis(f"Biomass ({unit})", high=right), Axis("F (catch / biomass)"), marks)],
    )
