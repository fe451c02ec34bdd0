"""Funnel plots: the estimates from every window of years, against the window's length."""

from collections.abc import Callable
from functools import partial

import numpy as np

from engine.arrays import Floats, floats
from engine.charts import theme, words
from engine.charts.listing import Field, Listing
from engine.charts.marks import Axis, Band, Bars, Chart, Line, Mark, Panel, Points, Whiskers
from engine.charts.production import shared
from engine.charts.production.least_squares.wording import subtitle
from engine.production.least_squares.result import LeastSquaresFit
from engine.production.least_squares.smoothers import lowess, upper_hull
from engine.production.statistics import NAMES, PEELS

QUANTITIES = {name: NAMES[name] for name in ("msy", "f_msy", "b_msy")} | {"catchability": "q"}

_LENGTHS = Axis("Years in the window", zero=False, whole=True)


def charts(result: LeastSquaresFit) -> dict[str, Callable[[], Chart]]:
    names = QUANTITIES if result.funnel else {}
    return {f"funnel_{name}": partial(_chart, result, name) for name in names}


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
    title = f"No window of years gives an estimate of {QUANTITIES[name]}"
    if (known := ~np.isnan(values)).any():
        panels = (
            _estimate_panels(result, name, floats(funnel.length[known]), values[known]) + panels
        )
        title = _title(name, values[funnel.nearly_whole(PEELS)], result.stock.unit)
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


def _title(name: str, near: Floats, unit: str) -> str:
    if np.isnan(near).all():
        return f"No window within {PEELS} years of the whole gives {QUANTITIES[name]}"
    low, high = (shared.shown(name)(end(near)) for end in (np.nanmin, np.nanmax))
    amount = f"{low} to {high}" + f" {unit}" * (name in ("b_msy", "msy"))
    return f"Leaving out up to {PEELS} years puts {QUANTITIES[name]} at {amount}"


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
