"""The three spatial assumptions side by side."""

from functools import partial

import numpy as np

from engine.charts import theme, words
from engine.charts.catalogue import Charts, Listings, charts_of, listings_of
from engine.charts.equilibrium.naming import point_names
from engine.charts.listing import Field, Listing
from engine.charts.marks import Axis, Bars, Chart, Panel
from engine.equilibrium.assumptions import SpatialCompared
from engine.equilibrium.points import Point

_MEANING = (
    "Independent solves each region alone, as if no fish moved. Global has fish move, with one F "
    "and one stock-recruit curve. Local has them move, with a curve and an F for each region."
)


@charts_of.register
def _charts(result: SpatialCompared) -> Charts:
    keys = (key for key in ("f_spr", "f_msy") if _points(result, key))
    return {f"assumptions_{key}": partial(_chart, result, key) for key in keys}


@listings_of.register
def _listings(result: SpatialCompared) -> Listings:
    return {"assumptions": partial(_listing, result)}


def _points(result: SpatialCompared, key: str) -> dict[str, Point]:
    return {name: point for name, each in result.under.items() if (point := each.points[key])}


def _chart(result: SpatialCompared, key: str) -> Chart:
    stock, points = result.stock, _points(result, key)
    regions = Axis(categories=stock.axes.regions)
    panels = []
    for name, point in points.items():
        f = point.regional_f
        labels = [words.rate(rate) for rate in f]
        bars = Bars(
            np.arange(f.size), f, name, color=theme.VERMILION, horizontal=True, labels=labels
        )
        catch = f": {words.estimate(point.yield_)} {stock.unit}" if point.yield_ else ""
        panels.append(Panel(Axis("F (per year)"), regions, [bars], name.capitalize() + catch))
    rates = np.concatenate([point.regional_f for point in points.values()])
    span = f"from {words.rate(rates.min())} to {words.rate(rates.max())}"
    return Chart(
        title=f"A region's {point_names(result)[key]} runs {span}, by assumption",
        subtitle=f"{stock.name}; F in each region, and the whole stock's long-term yield",
        reading=_MEANING,
        panels=panels,
        share_x=True,
    )


def _listing(result: SpatialCompared) -> Listing:
    stock = result.stock
    rows = [
        (point_names(result)[key], name, each.points[key])
        for key in ("f_spr", "f_msy")
        for name, each in result.under.items()
        if key == "f_spr" or _points(result, key)
    ]
    points = [point for _, _, point in rows]
    fields = [
        Field("Point", [row[0] for row in rows]),
        Field("Assumption", [row[1] for row in rows]),
    ]
    for at, region in enumerate(stock.axes.regions):
        fields.append(Field(f"F, {region}", [p and p.regional_f[at] for p in points], words.rate))
    fields += [
        Field(f"Yield ({stock.unit})", [point and point.yield_ for point in points]),
        Field(f"SSB ({stock.ssb_unit})", [point and point.ssb for point in points]),
    ]
    return Listing(f"{stock.name} under each spatial assumption", fields)
