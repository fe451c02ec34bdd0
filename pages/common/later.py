"""Popovers that are filled in after the page, so that its charts come first."""

from collections.abc import Callable

import streamlit as st

_WAITING = "waiting_popovers"


def begin() -> None:
    st.session_state[_WAITING] = []


def popover(label: str, fill: Callable[[], None]) -> None:
    st.session_state[_WAITING].append((st.popover(label), fill))


def finish() -> None:
    for place, fill in st.session_state.pop(_WAITING):
        with place:
            fill()
