"""What did you read?"""

from engine.charts import catalogue
from engine.readers.inspection import inspect
from pages.common import controls, exhibits, shell, state
from pages.common.answers import ask
from pages.parts.stocks import official, opening, overview, settings, tables, upload

VIEWS = {
    "overview": "What was read",
    "official": "Check against official",
    "tables": "Edit tables",
    "settings": "Edit settings",
}

shell.enter()
opening.show()
result = ask(inspect, state.stock())
with controls.bar():
    view = controls.choice("View", VIEWS, "stocks.view")
    if view == "tables":
        table = tables.chooser()
    elif view == "settings":
        topic = settings.chooser()
    opening.stock_files()
    upload.averaging()

if view == "tables":
    tables.editor(table)
elif view == "settings":
    settings.editor(topic)
elif view == "official":
    official.show()
else:
    overview.show()
    for name in catalogue.charts(result):
        exhibits.chart(result, name, height=overview.CHART_HEIGHT, slot=name)
exhibits.notes(result)
