"""Three or more assessments as a chain, and several stocks in percent."""

import re
from collections.abc import Mapping
from contextlib import AbstractContextManager
from functools import partial
from typing import Any

import streamlit as st

from engine.attribution.explain import explain
from engine.workspace import Entry
from pages.common import controls, exhibits, state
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
        st.button("Add the paper's haddock, summer flounder and bluefish", on_click=_add_samples)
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
    names = {id: f"{id}. {entry.stock.name}" for id, entry in entries.items()}
    write = partial(state.remember, key, of_stock=of_stock)
    widget = controls.bound(f"{key}.{hash(tuple(names.values()))}", ids, write)
    st.multiselect(_LABELS[view], list(names), format_func=names.__getitem__, **widget)
    return [entries[id] for id in ids]


def _guessed(view: str) -> list[Entry]:
    """Assessments are taken to be of one stock if their names differ only in their digits."""
    families: dict[str, list[Entry]] = {}
    for entry in sorted(state.workspace().entries, key=lambda entry: entry.stock.name):
        if "at_age" in entry.stock.tables:
            families.setdefault(_family(entry), []).append(entry)
    if view == "chain":
        return families.get(_family(state.entry()), [])
    return [entry for family in families.values() if len(family) > 1 for entry in family[-2:]]


def _family(entry: Entry) -> str:
    return re.sub(r"[\W\d_]+", "", entry.stock.name).casefold()


def _add_samples() -> None:
    for name in _PAPERS_STOCKS:
        state.open_sample(name)
    state.remember("explain.across", None)
