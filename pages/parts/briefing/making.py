"""This user's briefing, and its files."""

from functools import partial

import streamlit as st

from engine.export.briefing.contents import Briefing, briefing_of
from engine.export.briefing.formats import FORMATS, briefing_file
from engine.export.tables import file_stem
from pages.common import answers, delivery, state


def current_briefing() -> Briefing:
    state.entry()  # refuses a workspace without stocks
    # A briefing can need more answers at once than `ask` remembers, so it keeps its own.
    remembered = st.session_state.setdefault("briefing.answers", {})
    with answers.working("Working out the briefing"):
        return briefing_of(state.workspace(), remembered)


def downloads(briefing: Briefing) -> None:
    def make(extension: str) -> bytes:
        with answers.working("Writing the briefing"):
            return briefing_file(briefing, extension)

    for extension, (label, media_type) in FORMATS.items():
        delivery.button(
            label,
            partial(make, extension),
            f"{file_stem(briefing.title)}.{extension}",
            media_type,
            type="primary" if extension == "pdf" else "secondary",
            icon=":material/download:",
        )
