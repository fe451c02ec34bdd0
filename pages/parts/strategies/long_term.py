"""What does each F give in the long run?"""

from contextlib import AbstractContextManager
from typing import Any

import streamlit as st

from engine.council.long_term import F_STEPS, HIGHEST_F, USUAL_STEPS, is_given, long_term
from engine.council.project import SSB_LIMIT
from engine.dynamics.ensemble import has_enough_pairs
from engine.exhibits.council.long_term import CURVE_NAMES
from engine.stock.settings import SETTINGS
from pages.common import controls, exhibits, state, widgets
from pages.common.answers import ask

VIEWS = {"yield": "Yield at each F", "recruits": "Recruits"}
OWN_MODEL = (
    "recruitment_model",
    "recruitment_sigma",
    "recruitment_autocorrelation",
    "stock_recruit",
    "steepness",
    "unfished_recruitment",
)
_SETTINGS = ("msy_btrigger", "b_lim", "biology_years", "reference_years", "simulations", "seed")


def show(view: str, bar: AbstractContextManager[Any]) -> None:
    with bar:
        with st.popover("Recruitment", key="strategies.open_recruitment"):
            model = _recruitment(view)
        controls.settings_popover("Error", ("f_cv", "f_phi"))
        with st.popover("Settings", key="strategies.open_settings"):
            help = "On the scale that this stock's Fs are typed on. If empty: six times F40%."
            highest = controls.field(
                "Highest F", HIGHEST_F, "strategies.highest_f", help=help, of_stock=True
            )
            steps = controls.field("Steps of F", F_STEPS, "strategies.f_steps", USUAL_STEPS)
            help = (
                "The spawning biomass whose risk is counted. If empty: Blim, else half the target."
            )
            limit = controls.field(
                "Limit SSB", SSB_LIMIT, "projections.limit", help=help, of_stock=True
            )
            for name in _SETTINGS:
                controls.setting(name, width="stretch")
    result = ask(
        long_term,
        state.stock(),
        highest_f=highest,
        f_steps=steps,
        ssb_limit=limit,
        recruitment_model=model,
    )
    exhibits.chart(result, view)
    exhibits.table(result, "points" if view == "yield" else "curves")
    if view == "yield":
        with st.expander("Every F tried"):
            exhibits.table(result, "scan")
    exhibits.notes(result)


def _recruitment(view: str) -> str:
    """The ensemble, whatever other pages project with, unless asked for or the only way."""
    stock = state.stock()
    settings = stock.settings
    is_only_way = "recruitment_model" in stock.given and not has_enough_pairs(stock)
    is_wanted = is_given(stock, "recruitment_model") or is_only_way
    has_own = is_wanted and settings.recruitment_model != "ensemble"
    help = "The stock's own model is the one that the page Projections uses."
    if view != "recruits" and controls.switch(
        "Use the stock's own model", "strategies.own_model", has_own, help=help, of_stock=True
    ):
        for name in OWN_MODEL:
            controls.setting(name, width="stretch")
        return settings.recruitment_model
    widgets.view(
        st.multiselect,
        SETTINGS["ensemble_curves"].label,
        "strategies.curves",
        list(dict.fromkeys(settings.ensemble_curves)),
        lambda curves: state.set_settings(ensemble_curves=curves),
        options=CURVE_NAMES,
    )
    for name in ("first_recruitment_year", "last_recruitment_year"):
        controls.setting(name, width="stretch")
    return "ensemble"
