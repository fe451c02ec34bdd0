"""Reference points by region and fleet and under each spatial assumption, and how fish move."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from engine.base import words
from engine.base.arrays import floats
from engine.base.units import count_unit
from engine.charts import theme
from engine.charts.listing import Charts, Field, Listing, Listings
from engine.charts.marks import Axis, Bars, Chart, Heat, Panel
from engine.equilibrium.points import Point
from engine.equilibrium.refpoints import ReferencePoints, SpatialCompared
from engine.stock.movement import movement_blocks
from engine.stock.result import Result

_MOST_MATRICES = 6
_MEANING = (
    "Independent solves each region alone, as if no fish moved. Global has fish move, with one F "
    "and one stock-recruit curve. Local has them move, with a curve and an F for each region."
)


def point_names(result: Result) -> dict[str, str]:
    spr = words.spr_name(result.stock.settings.spr_target)
    return {"f_spr": spr, "f_01": "F0.1", "f_max": "Fmax", "f_msy": "Fmsy"}


def charts(result: ReferencePoints) -> Charts:
    found = {}
    for key, point in _with_totals(result).items():
        if point.regions or point.fleets:
            found[f"shares_{key}"] = partial(_shares, result, key, point)
    if len(result.stock.axes.regions) > 1:
        found["movement"] = partial(_movement, result)
    return found


def listings(result: ReferencePoints) -> Listings:
    axes, found = result.stock.biology.axes, {}
    if len(axes.regions) > 1 and (result.f_spr or result.f_msy):
        found["regions"] = partial(_regions, result)
    if len(axes.fleets) > 1 and _with_totals(result):
        found["fleets"] = partial(_fleets, result)
    return found


def _with_totals(result: ReferencePoints) -> dict[str, Point]:
    points = {"f_spr": result.f_spr, "f_msy": result.f_msy}
    return {key: point for key, point in points.items() if point and point.yield_}


def _bars(
    title: str, unit: str, names: Sequence[str], sizes: Sequence[float | None], color: str
) -> Panel:
    labels = [words.estimate(size) for size in sizes]
    values = floats([size or 0.0 for size in sizes])
    bars = Bars(np.arange(len(names)), values, title, color=color, horizontal=True, labels=labels)
    return Panel(Axis(unit), Axis(categories=names), [bars], title)


def _shares(result: ReferencePoints, key: str, point: Point) -> Chart:
    stock, panels = result.stock, []
    yields = {name: region.yield_ for name, region in point.regions.items()}
    if point.regions:
        ssb = [region.ssb for region in point.regions.values()]
        panels.append(_bars("SSB by region", stock.ssb_unit, list(yields), ssb, theme.BLUE))
    for title, each in (("Yield by region", yields), ("Yield by fleet", point.fleets)):
        if each:
            panels.append(
                _bars(title, stock.unit, list(each), list(each.values()), theme.VERMILION)
            )
    largest, size = max((yields or point.fleets).items(), key=lambda item: item[1] or 0)
    share = words.percent((size or 0) / (point.yield_ or 1))
    spatial = f", {stock.settings.spatial}" if point.regions else ""
    return Chart(
        title=f"{largest} takes {share} of the yield at {point_names(result)[key]}",
        subtitle=f"{stock.name}; in the long run at {point_names(result)[key]}{spatial}",
        reading=(
            "Where the spawners would be and who would take the catch, after many years at this "
            "F. Regions count fish where they live, not where they were born."
        ),
        panels=panels,
    )


def _movement(result: ReferencePoints) -> Chart:
    stock, blocks = result.stock, movement_blocks(result.stock)
    regions, at = stock.axes.regions, np.arange(len(stock.axes.regions))
    shown = [
        blocks[i]
        for i in np.unique(np.linspace(0, len(blocks) - 1, _MOST_MATRICES).round().astype(int))
    ]
    panels = []
    for block in shown:
        labels = [[words.percent(share) for share in row] for row in block.proportions]
        heat = Heat(at, at, block.proportions, "Proportion", labels=labels)
        axes = Axis("To", categories=regions), Axis("From", categories=regions)
        panels.append(Panel(*axes, [heat], block.label))
    flows = np.array([block.proportions * (1 - np.eye(at.size)) for block in blocks])
    _, origin, goal = np.unravel_index(flows.argmax(), flows.shape)
    route = f"{regions[origin]} to {regions[goal]}"
    title = f"The largest flow is {words.percent(flows.max())} a year, {route}"
    first_age = "" if stock.settings.recruits_move else "; the first age stays put"
    some = f"; {len(shown)} of {len(blocks)} age groups" if len(shown) < len(blocks) else ""
    return Chart(
        title=title if flows.any() else "No fish move between regions",
        subtitle=f"{stock.name}; shares of each region's fish{first_age}{some}",
        reading="Each row says where one region's fish are a year later. The diagonal stays put.",
        panels=panels,
        columns=min(len(panels), 3),
    )


def _regions(result: ReferencePoints) -> Listing:
    stock = result.stock
    rows = [
        (point_names(result)[key], name, region)
        for key in ("f_spr", "f_msy")
        if (point := result.points[key])
        for name, region in point.regions.items()
    ]
    points, names, regions = zip(*rows, strict=True)
    fields = [
        Field("Point", points),
        Field("Region", names),
        Field("F (per year)", [region.f for region in regions], words.rate),
        Field(
            f"Recruits ({count_unit(result.stock.unit)})",
            [region.recruitment for region in regions],
        ),
        Field(f"Yield ({stock.unit})", [region.yield_ for region in regions]),
        Field(f"SSB ({stock.ssb_unit})", [region.ssb for region in regions]),
    ]
    return Listing(f"By region, under {stock.settings.spatial}", fields)


def _fleets(result: ReferencePoints) -> Listing:
    fields = [Field("Fleet", result.stock.axes.fleets)]
    for key, point in _with_totals(result).items():
        name, catches = (
            point_names(result)[key],
            floats([catch or 0 for catch in point.fleets.values()]),
        )
        fields.append(Field(f"Yield at {name} ({result.stock.unit})", catches))
        fields.append(Field(f"Share of catch at {name}", catches / catches.sum(), words.percent))
    return Listing("By fleet", fields)


def charts_of(result: SpatialCompared) -> Charts:
    keys = (key for key in ("f_spr", "f_msy") if _points(result, key))
    return {f"assumptions_{key}": partial(_chart, result, key) for key in keys}


def listings_of(result: SpatialCompared) -> Listings:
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
