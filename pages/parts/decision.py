"""What the committee chose, and why: on the pages of advice and of the briefing."""

import streamlit as st

from engine.workspace.alternatives import saved_proposals
from pages.common import controls, state, widgets


def show() -> None:
    names = {each.name: each.name for each in saved_proposals(state.entry())}
    saved = state.recall("reasons", of_stock=True)
    reasons, write = saved if isinstance(saved, str) else "", controls.remembering("reasons", True)
    with st.container(horizontal=True):
        if names:
            label, key, options = (
                "Chosen alternative",
                "chosen_alternative",
                {"": "None yet"} | names,
            )
            controls.choice(label, options, key, menu=True, of_stock=True, is_step=True)
        widgets.view(st.text_area, "The committee's reasons", "reasons", reasons, write, height=68)
