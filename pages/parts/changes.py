"""The change from the earlier assessment to the current one, along a chain, or across stocks."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from typing import Any

import streamlit as st

from engine.attribution.explain import explain
from engine.base.errors import MissingInputError
from engine.exhibits import catalogue
from engine.stock.settings import SETTINGS
from engine.stock.stock import Stock
from engine.workspace.contents import Entry
from engine.workspace.samples import samples
from pages.common import controls, exhibits, sidebar, state, widgets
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
_PAPERS_STOCKS = ("haddock", "summer_flounder", "bluefish")
_LABELS = {
    "chain": "Assessments, the earliest first",
    "across": "Assessments in pairs: each stock's earlier, then its later",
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


def show_pair(view: str, chosen: Mapping[str, Any]) -> None:
    result = ask(explain, *pair(), **chosen)
    charts = catalogue.charts(result)
    if view not in charts:
        has_effects = "methods" in charts
        st.info(_ABSENT[view] if has_effects else "There are no effects to show in this view.")
        view = "waterfall"
    exhibits.chart(result, view)
    table = _TABLES.get(view, view)
    exhibits.table(result, table if table in catalogue.listings(result) else "effects")
    exhibits.notes(result)


def pair() -> tuple[Stock, Stock]:
    if (earlier := state.earlier_stock()) is None:
        raise MissingInputError(
            "This page compares two assessments. Upload the earlier one on Stocks and data and "
            "choose it in the sidebar, or change an input with What if to see what that does."
        )
    return earlier, state.stock()


def show_several(view: str, options: Mapping[str, Any], more: AbstractContextManager[Any]) -> None:
    with more:
        stocks = [entry.stock for entry in _chosen(view)]
    if view == "chain" and len(stocks) < 3:
        st.info(
            "A chain needs three or more assessments of one stock. Upload them on Stocks and data, "
            "then choose them under Options, the earliest first."
        )
    elif view == "across" and (len(stocks) < 4 or len(stocks) % 2):
        st.info(
            "This view needs two assessments each of two or more stocks. Upload them on Stocks and "
            "data, then choose them in pairs under Options."
        )
        st.button(
            "Add the paper's haddock, summer flounder and bluefish",
            on_click=state.action("opening the paper's stocks", _add_samples),
        )
    else:
        result = ask(explain, *stocks, across_stocks=view == "across", **options)
        exhibits.chart(result, "percent" if view == "across" else "waterfall")
        exhibits.table(result, "effects")
        exhibits.notes(result)


def _chosen(view: str) -> list[Entry]:
    entries = {entry.id: entry for entry in state.workspace().entries}
    key, of_stock = f"explain.{view}", view == "chain"
    saved = state.recall(key, of_stock=of_stock)
    if isinstance(saved, list):
        ids = list(dict.fromkeys(id for id in saved if isinstance(id, int) and id in entries))
    else:
        ids = [entry.id for entry in _guessed(view)]
    write = controls.remembering(key, of_stock)
    widgets.view(st.multiselect, _LABELS[view], key, ids, write, options=sidebar.entry_names())
    return [entries[id] for id in ids]


def _guessed(view: str) -> list[Entry]:
    workspace = state.workspace()
    if view == "across":
        return workspace.latest_pairs()
    return [entry for entry in workspace.family_of(state.entry()) if "at_age" in entry.stock.tables]


def _add_samples() -> None:
    for name in _PAPERS_STOCKS:
        state.keep(state.workspace().with_stocks(samples()[name].stocks))
    state.remember("explain.across", None)
