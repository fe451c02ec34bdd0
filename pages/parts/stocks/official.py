"""The assessment's own reference points beside ours, and one click to do as it does."""

from dataclasses import replace

import streamlit as st

from engine.charts import catalogue
from engine.readers.inspection import inspect
from engine.readers.own_recruitment import (
    has_own_recruitment,
    uses_own_recruitment,
    with_own_recruitment,
)
from engine.stock.stock import Stock
from pages.common import exhibits, state, text
from pages.common.answers import ask
from pages.parts.stocks import upload

_LISTINGS = ("official_check", "official_totals", "official_figures")
_AS_IT_DOES = "As the assessment does"


def show() -> None:
    stock, earlier = state.stock(), state.workspace().earlier
    _offer(stock)
    if not _listings(stock, "current"):
        st.info(text.literal(f"The files of {stock.name} hold no official reference points."))
    if "official" in stock.tables:
        text.paragraph("Its official OFL, ABC and ACL are checked on the page of catch advice.")
    if earlier:
        _listings(earlier.stock, "earlier")


def _listings(stock: Stock, role: str) -> list[str]:
    result = ask(inspect, stock)
    names = [name for name in catalogue.listings(result) if name in _LISTINGS]
    for name in names:
        exhibits.table(result, name, slot=f"{role}.{name}")
    return names


def _offer(stock: Stock) -> None:
    settings = stock.settings
    averages = stock.recomputed and settings.first_average_year != settings.last_average_year
    if not (has_own_recruitment(stock) or averages):
        return
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        if uses_own_recruitment(stock):
            st.button(
                "Use mean recruitment",
                on_click=state.action("mean recruitment", _use_recruitment, False),
            )
            text.paragraph("Every page now takes the assessment's own recruits at the target.")
        elif has_own_recruitment(stock):
            st.button(
                _AS_IT_DOES,
                type="primary",
                on_click=state.action("its own recruits", _use_recruitment, True),
            )
            text.paragraph("Take the assessment's own recruits, not their mean, on every page.")
        elif upload.holds_current_stock():
            st.button(
                _AS_IT_DOES, type="primary", on_click=state.action(None, upload.average_over, 1)
            )
            text.paragraph(f"Take {settings.last_average_year} alone, not means, on every page.")
        else:
            text.paragraph(
                "The assessment uses its last year alone. To do so on every page, upload it again "
                "and set Years to average to 1."
            )


def _use_recruitment(own: bool) -> None:
    """In both assessments, so that a waterfall compares like with like."""
    workspace = state.workspace()
    for entry in filter(None, (workspace.current, workspace.earlier)):
        changed = with_own_recruitment(entry.stock, own=own)
        workspace = workspace.with_entry(replace(entry, stock=changed))
    state.keep(workspace)
