"""The briefing's first page: its title, and the committee's decision."""

from typing import Any

import streamlit as st

from engine.export.briefing.arrangement import PAPERS, arranged
from engine.export.briefing.contents import Briefing
from engine.export.briefing.decision import saved_alternatives
from engine.kinds import printable
from pages.common import controls, state

_UNDECIDED = "None yet"


def title_and_opening(briefing: Briefing) -> None:
    def view(name: str) -> dict[str, Any]:
        def write(text: str) -> None:
            state.keep(arranged(state.workspace(), **{name: printable(text)}))

        return controls.bound(f"briefing.{name}", getattr(briefing.arrangement, name), write)

    with st.popover("Title page", key="cover.open_title_page"):
        st.text_input("Title", placeholder=briefing.title, width=480, **view("title"))
        st.text_input("Meeting and date", **view("occasion"))
        st.text_area("Opening words", **view("opening"))
        st.radio("Paper", list(PAPERS), 0, PAPERS.__getitem__, horizontal=True, **view("paper"))


def decision(briefing: Briefing) -> None:
    def view(key: str, value: Any) -> dict[str, Any]:
        return controls.bound(
            f"briefing.{key}", value, lambda new: state.remember(key, new, of_stock=True)
        )

    chosen, reasons = briefing.decision.alternative, briefing.decision.reasons
    with st.container(horizontal=True):
        if names := list(saved_alternatives(state.entry())):
            st.selectbox(
                "Chosen alternative",
                names,
                None,
                placeholder=_UNDECIDED,
                width=240,
                **view("chosen_alternative", chosen or None),
            )
        st.text_area("The committee's reasons", height=68, **view("reasons", reasons))
