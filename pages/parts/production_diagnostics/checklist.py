"""The opening checklist, each line leading to its plot."""

from html import escape

import streamlit as st

from engine.charts import catalogue
from engine.charts.production.diagnostics import checklist
from engine.production.diagnose import Diagnosis
from pages.common import exhibits, state, text

VIEW = "diagnostics.view"

_STYLES = {True: "yc-met", False: "yc-unmet", None: "yc-unknown"}


def show(result: Diagnosis) -> None:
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
