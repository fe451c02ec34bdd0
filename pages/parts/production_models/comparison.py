"""Every method that the stock can feed, on one chart."""

from contextlib import AbstractContextManager
from typing import Any

from engine.crosschecks.production.fit import EXTERNAL_OPTIONS, fit
from engine.exhibits import catalogue
from engine.stock.stock import Stock
from pages.common import controls, exhibits
from pages.common.answers import ask
from pages.parts.production_series import saved_options, series_controls

VIEWS = {"status": "Status and MSY", "targets": "Reference points"}


def show(stock: Stock, bar: AbstractContextManager[Any]) -> None:
    with bar:
        view = controls.choice("View", VIEWS, "comparison.view")
        series_controls(stock, "initial_depletion")
    options = saved_options(fit, "state_space", "shape")
    options |= saved_options(fit, "external", *EXTERNAL_OPTIONS)
    result = ask(fit, stock, model="all", **options)
    if view in catalogue.charts(result):
        exhibits.chart(result, view)
    for name in catalogue.listings(result):
        if name != "intervals" or view == "targets":
            exhibits.table(result, name)
    exhibits.notes(result)
