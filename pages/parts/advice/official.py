"""The official figures: entering them, and checking ours against them."""

from functools import partial

import streamlit as st

from engine.forecast.council.official import has_only_official_ofls
from engine.forecast.council.reconciliation import QUANTITIES, official_value, with_official_value
from engine.kinds import Number, typed
from engine.stock.edits import TableEdit
from engine.stock.stock import Stock
from pages.common import controls, exhibits, state, text, widgets
from pages.parts.advice import inputs


def show() -> None:
    stock = state.stock()
    with controls.bar("controls_2"):
        years = {str(year): str(year) for year in _years(stock)}
        year = int(controls.choice("Year", years, "advice.official_year", menu=True, of_stock=True))
        for quantity in QUANTITIES:
            value = official_value(stock, quantity, year)
            shown, write = "" if value is None else typed(value), partial(_enter, quantity, year)
            label, key = f"Official {quantity.upper()}", f"advice.official.{quantity}.{year}"
            widgets.view(st.text_input, label, key, shown, write, width=140)
    result = inputs.answer()
    if not result.reconciliation:
        text.paragraph(
            "Type the figures of the assessment report above, a year at a time. An ABC or ACL "
            f"for {stock.terminal_year} is the limit in force, to compare alternatives with.",
            "No official figures for the years of advice.",
        )
        return
    inputs.flag_disagreements(result)
    exhibits.table(result, "reconciliation")
    exhibits.notes(result)


def _years(stock: Stock) -> list[int]:
    """The years of advice first, then the one before them."""
    if has_only_official_ofls(stock):
        listed = stock.tables["official"]["year"].tolist()
        return [*listed, listed[-1] + 1, listed[0] - 1]
    bridge = stock.terminal_year
    return [*range(bridge + 1, bridge + 1 + stock.settings.advice_years), bridge]


def _enter(quantity: str, year: int, entered: str) -> None:
    name = f"The official {quantity.upper()}"
    value = Number(low=0).read(entered, name) if entered.strip() else None
    state.edit(TableEdit("official", with_official_value(state.stock(), quantity, year, value)))
