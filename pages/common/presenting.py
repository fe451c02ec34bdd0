"""Presenting: large type, with the menu and the controls out of the way."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from engine.base.paths import asset
from pages.common import screen, state

# The controls stay on the page, unseen, so that the views they choose stay as they are.
_WITHOUT_CONTROLS = """
[data-testid="stLayoutWrapper"]:has(> [class*="st-key-controls"]), [class*="st-key-controls"]
{ display: none; }
"""


def restyle() -> None:
    style = "/* not presenting */"
    if screen.is_presenting():
        style = asset("presenting.css") + ("" if screen.shows_controls() else _WITHOUT_CONTROLS)
    st.html(f"<style>{style}</style>")


def buttons(menu: Mapping[str, list[Any]], page: str) -> None:
    if not screen.is_presenting():
        what = "Large type, with the menu and controls out of the way."
        st.button(
            "Present", help=what, on_click=state.action(None, state.remember, "presenting", True)
        )
        return
    with st.popover("Menu", key=f"menu.{page}"):  # each page's own, so that a choice closes it
        st.button(
            "Stop presenting", on_click=state.action(None, state.remember, "presenting", False)
        )
        groups = list(menu.values())
        for column, halves in zip(st.columns(2, width=640), (groups[:2], groups[2:]), strict=True):
            for link in (each for group in halves for each in group):
                column.page_link(link)
    shown = screen.shows_controls()
    label = "Hide controls" if shown else "Controls"
    st.button(
        label,
        key="reveal",
        on_click=state.action(None, state.remember, "presenting.controls", not shown),
    )
