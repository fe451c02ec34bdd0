"""Surplus production from the assessment's biomass."""

from contextlib import AbstractContextManager
from typing import Any

import streamlit as st

from engine.base.kinds import ListOf
from engine.base.options import options_of
from engine.crosschecks.production.fit import fit
from engine.crosschecks.production.series import YEAR_WEIGHT
from engine.exhibits import catalogue
from engine.stock.stock import Stock
from pages.common import controls, exhibits
from pages.common.answers import ask

VIEWS = {
    "curve": "Curve",
    "rate": "Rate",
    "years": "By year",
    "intervals": "Intervals",
    "cloud": "Bootstrap",
}
_CURVES = {"auto": "By test", "schaefer": "Schaefer", "linear": "Linear"}
_ORDERS = {"auto": "By test", "0": "None", "1": "Order 1", "2": "Order 2", "3": "Order 3"}
_NUMBERS = {  # label, default, help
    "level": ("Confidence level", 0.95, "Of all four intervals."),
    "bootstraps": ("Bootstraps", 1000, "How many refits; 0 skips them."),
    "catch_factor": ("Catch factor", 1.0, "Biomass lost for each unit caught."),
    "proxy_f": ("Proxy F", None, "MSY over this F (catch / biomass) is a proxy for Bmsy."),
}


def show(stock: Stock, bar: AbstractContextManager[Any]) -> None:
    with bar:
        view = controls.choice("View", VIEWS, "external.view", menu=True)
        curve = controls.choice("Shape", _CURVES, "external.curve", menu=True, of_stock=True)
        order = controls.choice(
            "Moving average",
            _ORDERS,
            "external.ma",
            menu=True,
            help="How many years an error lingers in production.",
            of_stock=True,
        )
        options = _options()
    result = ask(fit, stock, model="external", curve=curve, ma=order, **options)
    if view in catalogue.charts(result):
        exhibits.chart(result, view)
    else:
        st.info("This view needs a curve with a peak, and bootstraps. The warnings below say more.")
    exhibits.table(result, "years" if view == "years" else "estimates")
    exhibits.table(result, "fit")
    exhibits.notes(result)


def _options() -> dict[str, Any]:
    with st.popover("Options", key="external.open_options"):
        left, right = st.columns(2)
        with left:
            controls.setting("fit_years", width=200)
            weights = controls.field(
                "Year weights",
                ListOf(YEAR_WEIGHT),
                "external.year_weights",
                help="Such as 1974-1981=0.25 1982=0.5. Other years weigh 1.",
                width=200,
                of_stock=True,
            )
            controls.setting("seed", width=200)
        with right:
            kinds = options_of(fit)
            numbers = {
                name: controls.field(
                    label, kinds[name].kind, f"external.{name}", default, help=help, of_stock=True
                )
                for name, (label, default, help) in _NUMBERS.items()
            }
    return numbers | {"year_weights": weights}
