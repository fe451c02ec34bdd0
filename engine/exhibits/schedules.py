"""Schedules by age, of one assessment or of two together."""

from collections.abc import Sequence

import numpy as np

from engine.base.arrays import Floats
from engine.base.errors import InputError
from engine.base.units import count_unit, weight_unit
from engine.charts import theme
from engine.charts.marks import AGES, Axis, Chart, Line, Panel
from engine.stock.inputs import CELL, COLUMNS, INPUTS
from engine.stock.stock import Stock

_TITLES = {
    name: f"{INPUTS[name].label} ({INPUTS[name].unit})"
    for name in sorted(COLUMNS, key=lambda name: not INPUTS[name].is_needed)
} | {"numbers": "Numbers (thousands)"}
_MOST_MARKERS = 25


def pair_key(stocks: Sequence[Stock]) -> str:
    """For a subtitle: which line is which assessment."""
    if len(stocks) == 1:
        return stocks[0].name
    return f"{stocks[0].name} (dashed) and {stocks[-1].name} (solid)"


def schedules_chart(stocks: Sequence[Stock], title: str) -> Chart:
    panels = []
    unit = stocks[-1].unit
    for column, usual in _TITLES.items():
        heading = usual.replace("thousands", count_unit(unit)).replace("kg", weight_unit(unit))
        lines = [
            line
            for stock in stocks
            for line in _lines(stock, column, is_earlier=stock is not stocks[-1])
        ]
        if lines:
            panels.append(Panel(AGES, Axis(), lines, heading))
    reading = "Each panel follows one input from the youngest age to the oldest."
    if any(len(stock.axes.sexes) > 1 for stock in stocks):
        reading += " Thick lines are females and thin ones males."
    if any(len(stock.axes.regions) * len(stock.axes.fleets) > 1 for stock in stocks):
        reading += " Regions are averaged (numbers are added), and fleets mixed by their F."
    return Chart(
        title=title,
        subtitle=pair_key(stocks),
        reading=reading,
        panels=panels or [Panel(AGES, Axis(), [])],
        columns=3 if len(panels) > 4 else 2 if len(panels) == 4 else 0,
    )


def _lines(stock: Stock, column: str, *, is_earlier: bool) -> list[Line]:
    if (values := _by_sex(stock, column)) is None:
        return []
    ages, sexes = stock.axes.ages, stock.axes.sexes
    return [
        Line(
            ages,
            values[s],
            stock.name + (f", {sex}" if len(sexes) > 1 else ""),
            color=theme.group_color(column),
            width=theme.THIN_LINE if sex == "male" else theme.MAIN_LINE,
            dash="dash" if is_earlier else "solid",
            markers=None if len(ages) > _MOST_MARKERS else "open" if is_earlier else "filled",
        )
        for s, sex in enumerate(sexes)
        if not (sex == "male" and column == "maturity")
    ]


def _by_sex(stock: Stock, column: str) -> Floats | None:
    """[sex, age], or None if the stock does not give that column."""
    if column == "selectivity" and "selectivity" in stock.tables:
        try:
            return np.asarray(stock.biology.model.selectivity.mean(axis=0))
        except InputError:
            return None
    if not stock.has("at_age", column):
        return None
    values = stock.axes.spread(stock.tables["at_age"], column, CELL)
    return np.asarray(values.sum(axis=0) if column == "numbers" else values.mean(axis=0))
