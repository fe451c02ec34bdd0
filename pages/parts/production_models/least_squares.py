"""Schaefer, Fox and Pella-Tomlinson fits to catches and indices."""

from contextlib import AbstractContextManager
from typing import Any

import streamlit as st

from engine.base.options import options_of
from engine.crosschecks.production.fit import fit
from engine.crosschecks.production.least_squares.estimator import usual_shortest
from engine.crosschecks.production.least_squares.fit import LeastSquaresFit, estimator_for
from engine.crosschecks.production.least_squares.uncertainty import most_nodes
from engine.exhibits import catalogue
from engine.exhibits.production.uncertainty import FUNNELS
from engine.stock.stock import Stock
from pages.common import controls, exhibits, shell, text
from pages.common.answers import ask
from pages.parts.production_series import series_controls

CURVES = {
    "schaefer": "Schaefer",
    "process": "Schaefer, process error",
    "fox": "Fox",
    "pella": "Pella-Tomlinson",
}
VIEWS = {
    "status": "Status",
    "kobe": "Kobe plot",
    "indices": "Fit to the indices",
    "residuals": "Residuals",
    "production": "Production curve",
    "intervals": "Intervals",
    "confidence_curves": "Confidence curves",
    "bootstrap": "Bootstrap",
    "surface": "Response surface",
    "control_rule": "Control rule",
    "funnel": "Funnel",
    "retrospective": "Retrospective",
    "lower_bound": "Lower bound",
}

_NODES = 200
_TABLES = {"indices": "indices", "residuals": "indices", "kobe": "years"}
_ABSENT = {
    "lower_bound": "Only Schaefer's curve gives a lower bound on MSY.",
    "bootstrap": "There are no bootstrap refits to show. Ask for some under Options.",
}


def show(stock: Stock, bar: AbstractContextManager[Any]) -> None:
    with bar:
        view = controls.choice("View", VIEWS, "least_squares.view", menu=True)
        curve = controls.choice("Curve", CURVES, "least_squares.curve", menu=True)
        with st.popover("Options", key="least_squares.options"):
            options, chart = _options(curve, view)
        series_controls(stock)
    with shell.answering("simulated_informative"):
        model = estimator_for(stock, error=options["error"])
        if view in ("surface", "control_rule"):
            options["surface"] = min(_NODES, most_nodes(model))
        elif view == "funnel":
            options["funnel"] = options["funnel"] or usual_shortest(model)
        result = ask(fit, stock, **options)
        assert isinstance(result, LeastSquaresFit)
        if chart in catalogue.charts(result):
            exhibits.chart(result, chart)
        elif result.converged:
            st.info(_ABSENT[view])
        exhibits.table(result, _TABLES.get(view, "estimates") if result.converged else "estimates")
        if not result.converged:
            text.paragraph("Production diagnostics shows what these data lack.")
        exhibits.notes(result)


def _options(curve: str, view: str) -> tuple[dict[str, Any], str]:
    """The options of `fit`, and the name of the chart to draw."""
    is_process = curve == "process"
    options: dict[str, Any] = {
        "model": "schaefer" if is_process else curve,
        "error": "process" if is_process else "observation",
    }
    if view == "funnel":
        view = f"funnel_{controls.choice('Estimate', FUNNELS, 'production.funnel')}"
        options["funnel"] = _field("Shortest window (years)", "funnel", None, of_stock=True)
    if curve == "pella":
        options["shape"] = _field("Shape, m (1.188 puts Bmsy at 40% of K)", "shape", 1.188)
    if not is_process:
        controls.setting("initial_depletion", width="stretch")
    options["level"] = _field("Confidence level", "level", 0.95)
    options["bootstraps"] = _field("Bootstraps", "bootstraps", 1000)
    return options, view


def _field(label: str, option: str, default: float | None, *, of_stock: bool = False) -> Any:
    kind, key = options_of(fit)[option].kind, f"least_squares.{option}"
    return controls.field(label, kind, key, default, width=320, of_stock=of_stock)
