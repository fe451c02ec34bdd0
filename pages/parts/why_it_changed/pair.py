"""The change from the earlier assessment to the current one."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from typing import Any

import streamlit as st

from engine.attribution.explain import YEAR, explain
from engine.charts import catalogue
from engine.errors import MissingInputError
from engine.stock.settings import SETTINGS
from engine.stock.stock import Stock
from pages.common import controls, exhibits, state
from pages.common.answers import ask
from pages.parts import quantities

_FOR_ALL = ("spr_target", "first_recruitment_year", "last_recruitment_year")
_TABLES = {"ratios": "effects", "f_treatments": "methods"}
_ABSENT = {
    "official": "This view needs both assessments' own figures for this quantity, of one kind and "
    "at this SPR target, as Stock Synthesis and ASAP results give them. Here is ours instead.",
    "f_treatments": "F cannot be both the quantity and an input. Choose another quantity.",
    "ratios": "A ratio needs the quantity to be above 0 throughout.",
}


def options(quantity: str) -> dict[str, Any]:
    """The rarer options of a reference point, as keywords of `explain`."""
    chosen: dict[str, Any] = {"f_as_input": quantities.f_as_input("explain.f_as_input", quantity)}
    for name in _FOR_ALL:
        chosen[name] = controls.field(
            f"{SETTINGS[name].label}, for every assessment",
            SETTINGS[name].kind,
            f"explain.{name}",
            help="If empty, each assessment keeps its own.",
            width=340,
            of_stock=True,
        )
    return chosen


def show(view: str, chosen: Mapping[str, Any]) -> None:
    result = ask(explain, *_pair(), **chosen)
    charts = catalogue.charts(result)
    if view not in charts:
        has_effects = "methods" in charts
        st.info(_ABSENT[view] if has_effects else "There are no effects to show in this view.")
        view = "waterfall"
    exhibits.chart(result, view)
    table = _TABLES.get(view, view)
    exhibits.table(result, table if table in catalogue.listings(result) else "effects")
    exhibits.notes(result)


def show_limit(quantity: str, bar: AbstractContextManager[Any]) -> None:
    with bar:
        help = "If empty, the first year that the current assessment advises on."
        year = controls.field("Year", YEAR, "explain.year", help=help, width=110, of_stock=True)
        controls.setting("rule", width=170)
    result = ask(
        explain, *_pair(), quantity=quantity, year=year, rule=state.workspace().rule_of_pair
    )
    exhibits.chart(result, "waterfall")
    exhibits.table(result, "effects")
    exhibits.notes(result)


def _pair() -> tuple[Stock, Stock]:
    if (earlier := state.earlier_stock()) is None:
        raise MissingInputError(
            "This page compares two assessments. Upload the earlier one on Stocks and data and "
            "choose it in the sidebar, or change an input with What if to see what that does."
        )
    return earlier, state.stock()
