"""Replacement yield on the page of production models."""

from contextlib import AbstractContextManager
from typing import Any

import streamlit as st

from engine.base.options import options_of
from engine.crosschecks.production.replacement_yield import replacement_yield
from engine.stock.stock import Stock
from pages.common import controls, exhibits, shell
from pages.common.answers import ask
from pages.parts.production_series import series_controls

VIEWS = {  # chart -> its words in the menu, and the tables beneath it
    "biomass": ("Yield and biomass", ("estimates", "history")),
    "indices": ("Fit to the indices", ("indices",)),
    "grid": ("Grid of choices", ("grid",)),
    "grid_paths": ("Grid's biomass", ("grid",)),
}
GRID = {
    "grid_starts": "First years",
    "grid_multiples": "Multiples of catchability",
    "grid_without": "Index to leave out",
}


def show(stock: Stock, bar: AbstractContextManager[Any]) -> None:
    with bar:
        menu = {name: words for name, (words, _) in VIEWS.items()}
        view = controls.choice("View", menu, "replacement_yield.view", menu=True)
        controls.setting("catchability", width=190)
        series_controls(stock, "likelihood")
        grid = _grid_options() if view.startswith("grid") else {}
    with shell.answering("witch_flounder"):
        result = ask(replacement_yield, stock, **grid)
        exhibits.chart(result, view)
        for name in VIEWS[view][1]:
            exhibits.table(result, name)
        exhibits.notes(result)


def _grid_options() -> dict[str, Any]:
    options = options_of(replacement_yield)
    with st.popover("Grid", key="replacement_yield.open_grid"):
        return {
            name: controls.field(
                label,
                options[name].kind,
                f"replacement_yield.{name}",
                help=options[name].help.capitalize(),
                width=260,
                of_stock=True,
            )
            for name, label in GRID.items()
        }
