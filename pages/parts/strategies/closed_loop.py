"""Which rule holds up against error?"""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Any

import streamlit as st

from engine.council.evaluate import USUAL_YEARS, evaluate
from engine.council.performance import PATHS
from engine.council.truths import AS_ASSESSED
from engine.exhibits.council.evaluate import future_name, scorecard_name
from engine.stock.settings import SETTINGS
from engine.stock.settings.strategies import ERRORS
from pages.common import controls, exhibits, state, text
from pages.common.answers import ask
from pages.parts.strategies import cases
from pages.parts.strategies.long_term import OWN_MODEL

VIEWS = {"trade_off": "Trade-off", "scorecard": "Scorecard", "future": "One future"}
_MEASURES = {
    "risk_3": "Low stock: worst year",
    "risk_1": "Low stock: share of years",
    "risk_2": "Low stock: ever",
    "probability_overfishing": "Overfishing",
    "probability_closed": "Closures",
    "catch_variation": "Change in catch",
    "ssb_ratio": "Stock, of target",
    "low_catch": "A poor year's catch",
    "mean_catch": "Mean catch",
}
_TERMS = {"trade_off": "Long term", "trade_off_short_term": "Short term"}
_SETTINGS = ("rule", "advice_years", "data_lag", "max_change", "simulations", "seed")


def show(view: str, bar: AbstractContextManager[Any]) -> None:
    stock = state.stock()
    with bar:
        strategies, are_examples = cases.strategies()
        truths = cases.truths()
        controls.settings_popover("Error", ERRORS)
        with st.popover("Settings", key="strategies.open_loop_settings"):
            kind = SETTINGS["projection_years"].kind
            years = controls.field("Years to project", kind, "strategies.years", USUAL_YEARS)
            for name in (*_SETTINGS, *OWN_MODEL):
                controls.setting(name, width="stretch", place="loop")
    chart, truth, shown = "", 0, {}
    with controls.bar("controls_2"):
        if view == "trade_off":
            chart = controls.choice("Years", _TERMS, "strategies.term")
            upwards = dict(reversed(_MEASURES.items()))
            shown["up"] = controls.choice("Up", upwards, "strategies.up", menu=True)
            shown["across"] = controls.choice("Across", _MEASURES, "strategies.across", menu=True)
        else:
            truth = _which("Truth", [AS_ASSESSED, *truths])
        if view == "future":
            chart = future_name(_which("Strategy", strategies), truth)
            paths = {str(path): str(path) for path in range(1, PATHS + 1)}
            shown["path"] = controls.choice("Future", paths, "strategies.path")
        cases.offer_alternatives(strategies)
    options: dict[str, Any] = {"projection_years": years, **shown}
    result = ask(
        evaluate,
        stock,
        strategies=[each.text for each in strategies],
        truths=[each.text for each in truths],
        **options,
    )
    if chart:
        exhibits.chart(result, chart, height=0.86)
    exhibits.table(result, scorecard_name(truth))
    if are_examples:
        text.paragraph("Name your own under Strategies.", "These strategies are examples.")
    exhibits.notes(result)


def _which(label: str, among: Sequence[cases.Case]) -> int:
    names = {case.name: case.name for case in among}
    chosen = controls.choice(label, names, f"strategies.{label.lower()}", menu=True, of_stock=True)
    return list(names).index(chosen)
