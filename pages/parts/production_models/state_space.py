"""The Bayesian state-space model."""

from contextlib import AbstractContextManager
from typing import Any, cast

import streamlit as st

from engine.base.kinds import ListOf, Number
from engine.base.options import options_of
from engine.crosschecks.production.fit import fit
from engine.crosschecks.production.state_space.fit import PRIOR_SETTINGS, StateSpaceFit
from engine.exhibits import catalogue
from engine.stock.stock import Stock
from pages.common import controls, exhibits, text
from pages.common.answers import ask, working
from pages.parts.production_series import series_controls

VIEWS = {
    "biomass": "Biomass",
    "kobe": "Kobe plot",
    "projection": "Constant catches",
    "priors": "Priors and posteriors",
    "variants": "Six variants",
    "indices": "Index fits",
    "errors": "Errors by year",
    "retrospective": "Retrospective",
}
_TABLES = {"kobe": "kobe", "projection": "projection", "variants": "variants", "errors": "years"}
_PRIORS = PRIOR_SETTINGS[:3], PRIOR_SETTINGS[3:]


def show(stock: Stock, bar: AbstractContextManager[Any]) -> None:
    with bar:
        view = controls.choice("View", VIEWS, "state_space.view", menu=True)
        catches = _catches(stock) if view == "projection" else None
        shape = _priors()
        series_controls(stock, *["projection_years"] * (view == "projection"), "seed")
    options = {"shape": shape, "constant_catches": catches, "variants": view == "variants" or None}
    result = cast(StateSpaceFit, ask(fit, stock, model="state-space", **options))
    if not result.converged:
        text.problem(result.warned[0])
    if view == "retrospective":
        with working("Refitting without the last years"):
            _ = result.peels
    if view in catalogue.charts(result):
        exhibits.chart(result, view, height=1.0 if result.converged else 0.85)
    exhibits.table(result, _TABLES.get(view, "posterior"))
    exhibits.table(result, "convergence")
    exhibits.notes(result)


def _catches(stock: Stock) -> Any:
    return controls.field(
        f"Catches ({stock.unit})",
        ListOf(Number(low=0, high=1e30)),
        "state_space.catches",
        help="Yearly catches to compare, parted by spaces. If empty: none, and some near the last.",
        width=220,
        of_stock=True,
    )


def _priors() -> Any:
    with st.popover("Priors", key="state_space.open_priors"):
        st.caption("A prior is uniform\\:LOW,HIGH or lognormal\\:P10,P90 (its 10% and 90% points).")
        for column, names in zip(st.columns(2), _PRIORS, strict=True):
            with column:
                for name in names:
                    controls.setting(name, width=230, place="priors")
        return controls.field(
            "Shape, m",
            options_of(fit)["shape"].kind,
            "state_space.shape",
            2.0,
            help="2 is Schaefer's curve and 1 is Fox's; 1.188 puts Bmsy at 40% of K.",
            of_stock=True,
        )
