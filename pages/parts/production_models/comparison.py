"""Every method that the stock can feed, on one chart."""

from contextlib import AbstractContextManager
from typing import Any

from engine.crosschecks.production.fit import fit
from engine.exhibits import catalogue
from engine.stock.stock import Stock
from pages.common import controls, exhibits
from pages.common.answers import ask
from pages.parts.production_series import series_controls

VIEWS = {"status": "Status and MSY", "targets": "Reference points"}


def show(stock: Stock, bar: AbstractContextManager[Any]) -> None:
    with bar:
        view = controls.choice("View", VIEWS, "comparison.view")
        series_controls(stock, "initial_depletion")
    result = ask(fit, stock, model="all")
    if view in catalogue.charts(result):
        exhibits.chart(result, view)
    for name in catalogue.listings(result):
        if name != "intervals" or view == "targets":
            exhibits.table(result, name)
    exhibits.notes(result)
