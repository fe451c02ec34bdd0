"""Where a projection starts when the stock has no numbers at age."""

import streamlit as st

from engine.charts import words
from engine.equilibrium.refpoints import refpoints
from engine.forecast.project import EQUILIBRIUM_F
from engine.forecast.start import has_numbers
from engine.stock.stock import Stock
from pages.common import controls, state, text
from pages.common.answers import ask

KEY = "projections.equilibrium_f"


def is_needed(stock: Stock) -> bool:
    return "at_age" in stock.tables and not has_numbers(stock)


def equilibrium_f() -> float | None:
    help = "With no numbers at age, the stock starts where years of fishing at this F leave it."
    f: float | None = controls.field(
        "Starting F", EQUILIBRIUM_F, KEY, help=help, width=100, of_stock=True
    )
    return f


def offer(stock: Stock) -> None:
    text.paragraph(
        "It can still start at the equilibrium under an F that you state: type one under "
        "Starting F. That is an assumption, and the charts will say so.",
        "This stock has no numbers at age.",
    )
    point = ask(refpoints, stock).f_spr
    if point and point.f:
        name, f = words.spr_name(stock.settings.spr_target), point.f
        st.button(
            f"Start at equilibrium under {name}",
            type="primary",
            on_click=state.action("the starting F", state.remember, KEY, float(f"{f:.6g}"), True),
        )
