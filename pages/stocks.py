"""Are these your assessment's numbers?"""

from engine.exhibits import catalogue
from engine.loading.inspection import inspect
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
    overview.show()
    for name in catalogue.charts(result):
        exhibits.chart(result, name, height=overview.CHART_HEIGHT, slot=name)
exhibits.notes(result)
