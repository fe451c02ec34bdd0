"""MSY from fitted stock-recruit curves, any of which the stock can adopt."""

from contextlib import AbstractContextManager
from functools import partial
from typing import Any, cast

import streamlit as st

from engine.crosschecks.production.age_based import AgeBasedFit
from engine.crosschecks.production.fit import fit
from engine.exhibits import catalogue
from engine.stock.stock import Stock
from pages.common import controls, exhibits, state
from pages.common.answers import ask

VIEWS = {"recruits": "Recruits", "yield": "Yield"}


def show(stock: Stock, bar: AbstractContextManager[Any]) -> None:
    with bar:
        view = controls.choice("View", VIEWS, "age_based.view")
        label = "Data (part)" if stock.settings.fit_years else "Data"
        with st.popover(label, key="age_based.open_data"):
            controls.setting("fit_years", width="stretch")
    result = cast(AgeBasedFit, ask(fit, stock, model="age-based"))
    with bar:
        _adoption(stock, result)
    exhibits.chart(result, view if view in catalogue.charts(result) else "recruits")
    exhibits.table(result, "models")
    exhibits.table(result, "parameters")
    exhibits.notes(result)


def _adoption(stock: Stock, result: AgeBasedFit) -> None:
    if not (usable := {model.name: model for model in result.ranked if model.at_msy}):
        return
    names = {name: name for name in usable}
    chosen = controls.choice("Curve to adopt", names, "age_based.curve", menu=True, of_stock=True)
    settings = {**usable[chosen].settings, "recruitment_model": "curve"}
    is_adopted = all(getattr(stock.settings, name) == value for name, value in settings.items())
    st.button(
        "Adopted" if is_adopted else "Adopt",
        key="age_based.adopt",
        disabled=is_adopted,
        help="Reference points, projections and advice will use this curve. Undo takes it back.",
        on_click=state.action("adopting the curve", partial(state.set_settings, **settings)),
    )
