"""The opening checklist of the production diagnostics, and the controls of each plot."""

from html import escape
from typing import Any

import streamlit as st

from engine.base.options import options_of
from engine.crosschecks.production.diagnose import EXPLOITATION, Diagnosis, diagnose
from engine.crosschecks.production.series import Range, series_of
from engine.exhibits import catalogue
from engine.exhibits.production import checklist
from engine.stock.stock import Stock
from pages.common import controls, exhibits, state, text, widgets
from pages.parts.production_series import saved_options

VIEW = "diagnostics.view"

_STYLES = {True: "yc-met", False: "yc-unmet", None: "yc-unknown"}
_LONGEST_MEAN = 21
_FIELDS = {  # option: the view that shows it, its label and its default
    "index_breaks": ("design", "Index breaks", None),
    "harvest_breaks": ("design", "Harvest breaks", None),
    "exploitation": ("envelope", "Share of the stock caught", EXPLOITATION),
    "stanzas": ("consistency", "Later stanzas start in", None),
    "lag": ("consistency", "Lag (years)", 0),
}


def show_checklist(result: Diagnosis) -> None:
    charts = catalogue.charts(result)
    st.html(f'<h2 class="yc-verdict">{escape(checklist.headline(result))}</h2>')
    for check in checklist.checks(result):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.html(_line(check))
            st.button(
                "Show plot",
                f"diagnostics.show.{check.chart}",
                on_click=state.action(None, state.remember, VIEW, check.chart),
                disabled=not any(name.startswith(check.chart) for name in charts),
            )
    text.paragraph(checklist.SCOPE)
    with st.expander("As a table, to pin or download"):
        exhibits.table(result, "checklist")


def _line(check: checklist.Check) -> str:
    answer = f'<b class="{_STYLES[check.is_met]}">{check.answer}</b>'
    words = f"<p><b>{check.question}</b><br><small>{escape(check.evidence)}</small></p>"
    return f'<div class="yc-check">{answer}{words}</div>'


def chosen(stock: Stock, view: str) -> dict[str, Any]:
    """Draw the controls of `view`, and return the options of `diagnose`."""
    options: dict[str, Any] = {}
    if view == "consistency":
        with st.popover("Stanzas", key="diagnostics.stanzas_popover"):
            options |= _fields(view)
    elif view == "checklist":
        options |= saved_options(diagnose, "diagnostics", "index_breaks", "harvest_breaks")
    else:
        options |= _fields(view)
    if view == "envelope":
        options["catchability_ranges"] = _catchability_ranges(stock)
    if view == "smoothing":
        options["smooth"] = _years_in_mean()
    return options


def _fields(view: str) -> dict[str, Any]:
    declared = options_of(diagnose)
    return {
        name: controls.field(
            label,
            declared[name].kind,
            f"diagnostics.{name}",
            default,
            help=f"Enter {declared[name].kind.allowed}.",
            width=220,
            of_stock=True,
        )
        for name, (own_view, label, default) in _FIELDS.items()
        if own_view == view
    }


def _catchability_ranges(stock: Stock) -> list[Any]:
    names = series_of(stock, catch="optional", indices="optional").names
    with st.popover("Survey catchability", key="diagnostics.catchability", disabled=not names):
        st.caption("The least and most of the stock that each index could be, as 0.1,0.5.")
        ranges = [
            (name, controls.field(name, Range(), f"diagnostics.q.{name}", width=260, of_stock=True))
            for name in names
        ]
    return [(name, ends) for name, ends in ranges if ends]


def _years_in_mean() -> int:
    key, choices = "diagnostics.smooth", range(1, _LONGEST_MEAN + 1, 2)
    saved = state.recall(key)
    years = saved if type(saved) is int and saved in choices else 3
    scale: dict[str, Any] = {"min_value": 1, "max_value": _LONGEST_MEAN, "step": 2, "width": 300}
    widgets.view(st.slider, "Years in the mean", key, years, controls.remembering(key), **scale)
    return years
