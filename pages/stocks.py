"""Are these your assessment's numbers?"""

import streamlit as st

from engine.exhibits import catalogue
from engine.loading.inspection import inspect
from engine.workspace import warm_up
from pages.common import controls, exhibits, shell, state
from pages.common.answers import ask
from pages.parts.compare import runs
from pages.parts.stocks import editors, opening, overview, upload

VIEWS = {
    "overview": "What was read",
    "official": "Check against official",
    "tables": "Edit tables",
    "settings": "Edit settings",
}

shell.enter()
opening.show()
runs.announce()
result = ask(inspect, state.stock())
with controls.bar():
    view = controls.choice("View", VIEWS, "stocks.view")
    if view == "tables":
        table = editors.choose_table()
    elif view == "settings":
        topic = editors.choose_topic()
    opening.stock_files()
    upload.averaging()

if view == "tables":
    editors.edit_table(table)
elif view == "settings":
    editors.edit_settings(topic)
elif view == "official":
    overview.show_official()
else:
    # The finding goes first, unless it would leave the page empty while the compiler works.
    finding, must_wait = st.container(), warm_up.in_background().is_ahead("explain")
    if not must_wait:
        with finding:
            overview.show()
    for name in catalogue.charts(result):
        exhibits.chart(result, name, height=overview.CHART_HEIGHT, slot=name)
    if must_wait:
        with finding:
            overview.show()
exhibits.notes(result)
