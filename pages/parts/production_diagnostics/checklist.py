"""The opening checklist, each line leading to its plot."""

from html import escape

import streamlit as st

from engine.charts import catalogue
from engine.charts.production.diagnostics import checklist
from engine.production.diagnose import Diagnosis
from pages.common import exhibits, state, text

VIEW = "diagnostics.view"

_TINTS = {True: "#D5EFE9", False: "#FBE0B5", None: "#E8E8E8"}


def show(result: Diagnosis) -> None:
    charts = catalogue.charts(result)
    st.html(
        f'<h2 style="font-size:1.7rem;margin:0;padding:0">{escape(checklist.headline(result))}</h2>'
    )
    for check in checklist.checks(result):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.html(_line(check))
            st.button(
                "Show plot",
                f"diagnostics.show.{check.chart}",
                on_click=state.remember,
                args=(VIEW, check.chart),
                disabled=not any(name.startswith(check.chart) for name in charts),
            )
    text.paragraph(checklist.SCOPE)
    with st.expander("As a table, to pin or download"):
        exhibits.table(result, "checklist")


def _line(check: checklist.Check) -> str:
    answer = (
        f'<b style="flex:0 0 7.5rem;text-align:center;padding:0.6rem 0;border-radius:0.4rem;'
        f'background:{_TINTS[check.is_met]}">{check.answer}</b>'
    )
    words = (
        f'<div style="line-height:1.25;overflow-wrap:anywhere"><b>{check.question}</b><br>'
        f'<span style="font-size:1.1rem">{escape(check.evidence)}</span></div>'
    )
    row = "display:flex;gap:1rem;align-items:center;font-size:1.3rem;min-height:4rem"
    return f'<div style="{row}">{answer}{words}</div>'
