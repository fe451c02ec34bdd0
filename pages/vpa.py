"""What do the catches at age imply?"""

from dataclasses import replace

import streamlit as st

from engine.crosschecks.vpa.analysis import Vpa, vpa
from engine.exhibits import catalogue
from pages.common import controls, exhibits, shell, state
from pages.common.answers import ask
from pages.parts import sliders

VIEWS = {  # chart -> its words in the menu, and the table beneath it
    "history": ("SSB, recruits and F", "history"),
    "catches": ("Catch at age", "catches"),
    "f_at_age": ("F at age", "f_at_age"),
    "numbers": ("Numbers at age", "numbers"),
    "pattern": ("Fishing pattern", "pattern"),
    "yield": ("Yield per recruit", "yield_curve"),
    "gain": ("Gain or loss", "yield_curve"),
    "shares": ("What yield leans on", "curve_sensitivity"),
    "yield_sensitivity": ("Sensitivity of yield", "curve_sensitivity"),
    "gain_sensitivity": ("Sensitivity of gain", "curve_sensitivity"),
    "f_sensitivity": ("Sensitivity of F", "errors_by_age"),
    "numbers_sensitivity": ("Sensitivity of numbers", "errors_by_age"),
    "cv": ("CVs of F and numbers", "errors_by_age"),
    "cv_curves": ("CVs of yield and gain", "yield_curve"),
}
OPTIONS = ("terminal_f", "reference_years", "multipliers", "plus_method", "plus_group")
ERRORS = ("catch_cv", "natural_mortality_cv", "terminal_f_cv", "catch_weight_cv")


def use_as_stock(result: Vpa) -> None:
    made = result.as_stock()
    named = replace(made, given={**made.given, "name": f"{result.stock.name}, VPA"})
    state.keep(state.workspace().with_stocks([named]))
    state.session().held["vpa.made"] = True


shell.enter()
if state.session().held.pop("vpa.made", False):
    st.switch_page("pages/reference_points.py")
stock = state.stock()
stock.table("catch_at_age")
bar = controls.bar()
with bar:
    view_place = st.container(width="content")
    sliders.terminal_f(stock)
    sliders.natural_mortality(stock)
    controls.settings_popover("Options", OPTIONS)
    controls.settings_popover("Errors", ERRORS)

result = ask(vpa, stock)
with view_place:
    views = {name: VIEWS[name][0] for name in catalogue.charts(result)}
    view = controls.choice("View", views, "vpa.view", menu=True)
with bar:
    st.button(
        "Use as a stock",
        key="vpa.use",
        help="Add this VPA to the workspace, for reference points, projections and fits.",
        on_click=state.action("adding the VPA as a stock", use_as_stock, result),
    )
exhibits.chart(result, view)
exhibits.table(result, VIEWS[view][1])
exhibits.notes(result)
