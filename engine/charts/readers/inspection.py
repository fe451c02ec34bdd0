"""What was read, drawn and listed."""

from functools import partial

import numpy as np

from engine.charts import theme, words
from engine.charts.catalogue import Charts, Listings, charts_of, listings_of
from engine.charts.listing import Field, Listing
from engine.charts.marks import YEARS, Axis, Bars, Chart, Line, Mark, Panel
from engine.charts.readers.official import official_listings
from engine.charts.schedules import schedules_chart
from engine.readers.inspection import Inspection
from engine.stock.schema import WHOLE_KEYS
from engine.stock.settings import SETTINGS, setting_text
from engine.stock.stock import Stock

_PRINTED_ROWS = 200


@charts_of.register
def _charts(result: Inspection) -> Charts:
    stock, charts = result.stock, {}
    if "at_age" in stock.tables:
        charts["schedules"] = lambda: schedules_chart([stock], f"Read: {describe(stock)}")
    if "history" in stock.tables:
        charts["history"] = lambda: _history(stock)
    return charts


@listings_of.register
def _listings(result: Inspection) -> Listings:
    stock = result.stock
    tables = {name: partial(_table, stock, name) for name in stock.tables}
    settings = {"settings": partial(_settings, stock)} if stock.given else {}
    return {**tables, **settings, **official_listings(stock)}


def describe(stock: Stock) -> str:
    """A stock's extent in a few words: "ages 2-29+, two sexes, years 1961-2023"."""
    axes, parts = stock.axes, []
    if axes.ages:
        parts.append(f"ages {axes.ages[0]}-{axes.ages[-1]}{'+' * stock.settings.plus_group}")
    for labels, noun in ((axes.sexes, "sexes"), (axes.fleets, "fleets"), (axes.regions, "regions")):
        if len(labels) > 1:
            parts.append(f"{len(labels)} {noun}")
    if stock.years.size:
        parts.append(f"years {stock.years[0]}-{stock.years[-1]}")
    return ", ".join(parts or stock.tables)


def _history(stock: Stock) -> Chart:
    years, panels = stock.years, []
    titles = {
        "catch": (f"Catch ({stock.unit})", theme.VERMILION),
        "recruits": ("Recruits (thousands)", theme.SKY),
        "ssb": (f"{'Spawning biomass' if stock.ssb_is_biomass else 'SSB'} ({stock.ssb_unit})", ""),
        "biomass": (f"Total biomass ({stock.unit})", ""),
        "f": ("Fishing mortality (per year)", ""),
    }
    for column, (title, bar_color) in titles.items():
        if stock.has("history", column):
            values = stock.series(column)
            mark = (
                Bars(years, values, column, color=bar_color)
                if bar_color
                else Line(years, values, column)
            )
            panels.append(Panel(YEARS, Axis(), [mark], title))
    indices: list[Mark] = []
    for column in (name for name in stock.tables["history"] if name.startswith("index_")):
        if stock.has("history", column) and (mean := np.nanmean(stock.series(column))) > 0:
            color, values = theme.series_color(len(indices)), stock.series(column) / mean
            indices.append(Line(years, values, column, color=color, width=2, markers="filled"))
    if indices:
        panels.append(Panel(YEARS, Axis(), indices, "Indices (over their means)"))
    return Chart(
        title=f"Read: {years.size} years, {years[0]} to {years[-1]}",
        subtitle=stock.name,
        reading="Each panel is one series of the stock's history, as it was read. Gaps are blanks.",
        panels=panels or [Panel(YEARS, Axis(), [])],
        columns=3 if len(panels) > 4 else 2 if len(panels) == 4 else 0,
    )


def _table(stock: Stock, name: str) -> Listing:
    def show(value: float | None) -> str:
        return "" if value is None else words.as_given(value)

    fields = [
        Field(heading, values, words.year if heading in WHOLE_KEYS else show)
        for heading, values in stock.headed_lists(name).items()
    ]
    return Listing(f"Table {name}", fields, printed=stock.tables[name].rows <= _PRINTED_ROWS)


def _settings(stock: Stock) -> Listing:
    fields = [
        Field("name", list(stock.given)),
        Field("value", [setting_text(name, value) for name, value in stock.given.items()]),
        Field("meaning", [SETTINGS[name].label for name in stock.given]),
    ]
    return Listing("Settings", fields)
