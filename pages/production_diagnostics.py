"""Can these data support a production model?"""

import streamlit as st

from engine.base.errors import MissingInputError
from engine.crosschecks.production.diagnose import diagnose
from engine.exhibits import catalogue
from engine.exhibits.production.diagnostics import charted_pairs
from engine.exhibits.production.uncertainty import FUNNELS
from engine.workspace.samples import samples
from pages.common import controls, exhibits, shell, state, text
from pages.common.answers import ask
from pages.parts import diagnostics
from pages.parts.production_series import series_controls

VIEWS = {
    "checklist": "Checklist",
    "design": "Contrast",
    "trend": "One-way trip",
    "behaviour": "Growth",
    "consistency": "Indices agree",
    "funnel": "Stability",
    "envelope": "Envelope",
    "smoothing": "Smoothing",
    "weighted_f": "Weighted F",
}
NEEDS = {
    "behaviour": "the column catch in history, and an index in two consecutive years",
    "consistency": "two indices in history that share five years or more",
    "envelope": "the column catch in history, or a range of catchability for an index",
    "smoothing": "the columns catch and biomass in history",
    "weighted_f": "the table at_age with numbers, and the column f in history",
}
SAMPLES = ("simulated_informative", "simulated_one_way", "witch_flounder")

shell.enter()
stock = state.stock()
bar = controls.bar()
with bar:
    view = controls.choice("View", VIEWS, diagnostics.VIEW, menu=True)
    series_controls(stock, "initial_depletion")
    chosen = diagnostics.chosen(stock, view)
    if view == "checklist":
        with st.popover("Compare with a sample", key="diagnostics.open_samples"):
            for name in SAMPLES:
                label = text.literal(samples()[name].title)
                st.button(label, f"diagnostics.{name}", on_click=state.opening_sample(name))

result = ask(diagnose, stock, **chosen)
if view == "checklist":
    diagnostics.show_checklist(result)
else:
    chart = view
    with bar:
        if view == "funnel":
            chart = f"funnel_{controls.choice('Estimate', FUNNELS, 'production.funnel')}"
        elif view == "consistency" and result.consistency:
            pairs = {name: f"{p.x} and {p.y}" for name, p in charted_pairs(result).items()}
            chart = controls.choice("Pair", pairs, "diagnostics.pair", menu=True, of_stock=True)
    if chart not in catalogue.charts(result):
        needed = NEEDS.get(view, "the column catch and an index such as index_survey in history")
        raise MissingInputError(f"This plot needs {needed}, which {stock.name} lacks.")
    exhibits.chart(result, chart)
    if view in catalogue.listings(result):
        exhibits.table(result, view)
exhibits.notes(result)
