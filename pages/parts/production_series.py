"""The years, indices and options that the production pages' views share."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import streamlit as st

from engine.base.errors import InputError
from engine.base.options import options_of
from engine.stock.indices import index_names
from engine.stock.stock import Stock
from pages.common import controls, state, widgets


def series_controls(stock: Stock, *settings: str) -> None:
    """A popover for `fit_years`, `indices` and any further `settings`."""
    known, chosen = index_names(stock), stock.settings.indices or ()
    is_narrowed = bool(chosen or stock.settings.fit_years)
    with st.popover("Data (part)" if is_narrowed else "Data", key="production.data"):
        controls.setting("fit_years", width="stretch", place="data")
        if len(known) > 1 or chosen:
            widgets.view(
                st.multiselect,
                "Indices",
                "production.indices",
                list(chosen),
                lambda new: state.set_settings(indices=new),
                options={name: name for name in (*known, *chosen)},
                placeholder="All",
                help="The first sets the units of the combined index.",
            )
        for name in settings:
            controls.setting(name, width="stretch", place="data")


def saved_options(verb: Callable[..., Any], view: str, *names: str) -> dict[str, Any]:
    """What was typed for this stock on another view. A damaged value is left out, as there."""
    options = {}
    for name in names:
        if (saved := state.recall(f"{view}.{name}", of_stock=True)) is not None:
            with suppress(InputError):
                options[name] = options_of(verb)[name].read(name, saved)
    return options
