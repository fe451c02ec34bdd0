"""Which assessments are open, and at once what moved between them."""

import streamlit as st

from engine.attribution.explain import explain
from engine.charts.readers.inspection import describe
from engine.errors import InputError
from pages.common import exhibits, state, text
from pages.common.answers import ask
from pages.common.site import script_path

CHART_HEIGHT = 0.8  # of the usual, for the upload box takes a row


def show() -> None:
    workspace = state.workspace()
    lines = []
    for role, entry in (("Earlier", workspace.earlier), ("Current", workspace.current)):
        if entry:
            stock = entry.stock
            source = f"; from {', '.join(stock.sources)}" if stock.sources else ""
            lines.append((role, f"{stock.name}; {describe(stock)}; in {stock.unit}{source}."))
    text.labelled_lines(lines)
    if workspace.earlier and "at_age" in state.stock().tables:
        try:
            change = ask(explain, workspace.earlier.stock, state.stock())
        except InputError as error:
            text.paragraph(str(error), "The two cannot be compared.")
            return
        exhibits.chart(change, "waterfall", height=CHART_HEIGHT)
        text.bullets("On comparing the two", change.cautions)
        st.page_link(
            script_path("why_it_changed"), label="Other quantities and methods: Why it changed"
        )
