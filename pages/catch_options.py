"""What if we catch X?"""

from html import escape

import streamlit as st

from engine.council.catch_options import OFFICIAL_FS, OFFICIAL_SSBS, YEAR, catch_options
from engine.exhibits import catalogue
from engine.exhibits.council.catch_options import headline, label, outcome
from pages.common import controls, exhibits, shell, state, text
from pages.common.answers import ask
from pages.parts import option_rows

VIEWS = {"options": "Table", "trade_off": "Trade-off", "split": "Split", "basis": "Basis"}
POINTS = ("rule", "previous_advice", "f_ages", *OFFICIAL_FS, *OFFICIAL_SSBS)
ASSUMPTIONS = (
    "expected_catch",
    "fixed_f",
    "assessment_year",
    "survivors",
    "retro_rho",
    "mean_recruitment",
    "recruitment_average",
    "first_recruitment_year",
    "last_recruitment_year",
    "current_catch",
    "f_cap",
)

shell.enter()
stock = state.stock()
with controls.bar():
    view = controls.choice("View", VIEWS, "catch_options.view")
    controls.settings_popover("Official figures", POINTS)
    with st.popover("Assumptions", key="catch_options.open_assumptions"):
        help = "If empty: the year after the assessment was made, or after the last expected catch."
        year = controls.field(
            "Year of the table", YEAR, "catch_options.year", help=help, of_stock=True
        )
        for name in (*["allocation"] * (len(stock.axes.fleets) > 1), *ASSUMPTIONS):
            controls.setting(name, width="stretch", place="Assumptions")
    option_rows.editor(year)

with shell.answering("simulated_ices"):
    result = ask(catch_options, stock, year=year, options=[row.text for row in option_rows.saved()])
    if view in ("options", "basis"):
        st.html(f'<h2 class="yc-verdict">{escape(headline(result))}</h2>')
        if (newest := result.options[-1]).asked:  # its row may be below the screen
            text.paragraph(outcome(result, newest), f"{label(result, newest)}.")
        elif stock.settings.rule is None:
            text.paragraph("For a row of advice, choose a rule under Official figures.")
        exhibits.table(result, view)
    else:
        exhibits.chart(result, view)
    if view == "split" and "split" in catalogue.listings(result):
        exhibits.table(result, "split")
    exhibits.notes(result)
