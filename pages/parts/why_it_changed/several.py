"""Three or more assessments as a chain, and several stocks in percent."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from typing import Any

import streamlit as st

from engine.attribution.explain import explain
from engine.workspace.contents import Entry
from engine.workspace.samples import samples
from pages.common import controls, exhibits, sidebar, state, widgets
from pages.common.answers import ask

_PAPERS_STOCKS = ("haddock", "summer_flounder", "bluefish")
_LABELS = {
    "chain": "Assessments, the earliest first",
    "across": "Assessments in pairs: each stock's earlier, then its later",
}


def show(view: str, options: Mapping[str, Any], more: AbstractContextManager[Any]) -> None:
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
