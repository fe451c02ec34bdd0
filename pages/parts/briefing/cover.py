"""The briefing's first page: its title and opening words."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from engine.export.briefing.arrangement import PAPERS, arranged
from engine.export.briefing.contents import Briefing
from engine.kinds import printable
from pages.common import state, widgets


def title_and_opening(briefing: Briefing) -> None:
    def view(widget: Callable[..., Any], label: str, name: str, **look: Any) -> None:
        def write(text: str) -> None:
            state.keep(arranged(state.workspace(), **{name: printable(text)}))

        value = getattr(briefing.arrangement, name)
        widgets.view(widget, label, f"briefing.{name}", value, write, **look)

    with st.popover("Title page", key="cover.open_title_page"):
        view(st.text_input, "Title", "title", placeholder=briefing.title, width=480)
        view(st.text_input, "Meeting and date", "occasion")
        view(st.text_area, "Opening words", "opening")
        view(st.radio, "Paper", "paper", options=PAPERS, horizontal=True)
