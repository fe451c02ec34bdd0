"""Presenting: large type, with the menu and the controls out of the way."""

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


def buttons(menu: list[Any]) -> None:
    if not screen.is_presenting():
        what = "Large type, with the menu and controls out of the way."
        st.button(
            "Present", help=what, on_click=state.action(None, state.remember, "presenting", True)
        )
        return
    with st.popover("Menu", key="menu"):
        for page in menu:
            st.page_link(page)
        st.button(
            "Stop presenting", on_click=state.action(None, state.remember, "presenting", False)
        )
    shown = screen.shows_controls()
    label = "Hide controls" if shown else "Controls"
    st.button(
        label,
        key="reveal",
        on_click=state.action(None, state.remember, "presenting.controls", not shown),
    )
