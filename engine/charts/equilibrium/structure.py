"""Reference points by region and by fleet, and how fish move."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from engine.arrays import floats
from engine.charts import theme, words
from engine.charts.catalogue import Charts, Listings
from engine.charts.equilibrium.naming import point_names
from engine.charts.listing import Field, Listing
from engine.charts.marks import Axis, Bars, Chart, Heat, Panel
from engine.equilibrium.points import Point
from engine.equilibrium.refpoints import ReferencePoints
from engine.stock.movement import movement_blocks

_MOST_MATRICES = 6


def charts(result: ReferencePoints) -> Charts:
    found = {}
    for key, point in _with_totals(result).items():
        if point.regions or point.fleets:
            found[f"shares_{key}"] = partial(_shares, result, key, point)
    if len(result.stock.axes.regions) > 1:
        found["movement"] = partial(_movement, result)
    return found


def listings(result: ReferencePoints) -> Listings:
    axes, found = result.stock.axes, {}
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
        Field("Recruits (thousands)", [region.recruitment for region in regions]),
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
