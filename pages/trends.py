"""When did they move?"""

import streamlit as st

from engine.attribution.trends import RECRUITMENT_WINDOW, trends
from engine.base.errors import MissingInputError
from engine.exhibits import catalogue
from engine.exhibits.attribution.trends import timelines
from engine.stock.settings.setting import YEAR, YEARS
from pages.common import controls, exhibits, shell, state, text
from pages.common.answers import ask
from pages.parts import quantities

VIEWS = {"timeline": "Causes", "points": "Targets", "status": "Status", "windows": "Windows"}
TABLES = {"timeline": "effects", "windows": "windows"}
OPTIONS = {  # label, kind, default, help
    "window": ("Years averaged", YEARS, 5, "A year's schedules are means over this many years."),
    "recruitment_window": (
        "Years of recruits",
        RECRUITMENT_WINDOW,
        10,
        "A year's recruitment is the mean of this many years. 0 holds the stock's own mean.",
    ),
    "base_year": ("Base year", YEAR, None, "Changes are counted from it. If empty, the first."),
}

shell.enter()
with shell.answering("simulated_slowing_growth"):
    stock = state.stock()
    if "by_year" not in stock.tables:
        raise MissingInputError(
            f"This page needs each past year's weights, maturity, M and F at age, which "
            f"{stock.name} lacks. Stock Synthesis, ASAP, WHAM and ICES results hold them. Or "
            "upload a table named by_year, with year, age and those columns, on Stocks and data."
        )
    bar = controls.bar()
    with bar:
        view = controls.choice("View", VIEWS, "trends.view")
        quantity = quantities.quantity("trends.quantity", [stock])
        with st.popover("Options", key="trends.open_options"):
            options = {
                name: controls.field(
                    label, kind, f"trends.{name}", default, help=help, width=240, of_stock=True
                )
                for name, (label, kind, default, help) in OPTIONS.items()
            }
    result = ask(trends, stock, quantity=quantity, **options)
    chart = view
    if view == "timeline" and len(series := timelines(result)) > 1:
        with bar:
            beneath = {name: ", ".join(each) for name, each in series.items()}
            chart = controls.choice("Beneath", beneath, "trends.series", menu=True, of_stock=True)
    if chart in catalogue.charts(result):
        exhibits.chart(result, chart)
    else:
        st.info("This view needs past SSB and recruits, or each year's F at age. Neither is here.")
    if view == "timeline" and not result.environment:
        text.paragraph(
            "To draw your own series beneath, such as temperature, upload a table named "
            "environment, with year and a column for each, on Stocks and data."
        )
    exhibits.table(result, TABLES.get(view, "years"))
    exhibits.notes(result)
