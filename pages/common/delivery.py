"""A download that includes what the user was still typing.

Streamlit's own button serves the page as it last ran. Text that is committed by the very click on
that button, such as the committee's reasons, would be missing from the file.
"""

import time
from base64 import b64encode
from collections.abc import Callable
from typing import Any
from uuid import uuid4

import streamlit as st

from engine.base.paths import asset

_ASKED, _MADE = "deliveries", "delivered"
_OFFERED_FOR = 3.0  # seconds


def button(
    label: str, make: Callable[[], bytes], name: str, media_type: str, key: str = "", **look: Any
) -> None:
    """A click reruns the page, and only then is the file made. `look` goes to `st.button`."""
    # This outlives a run that is cut short by another click, which the button's value does not.
    asked: set[str] = st.session_state.setdefault(_ASKED, set())
    key = key or f"delivery.{label}"
    st.button(label, key, on_click=asked.add, args=(key,), **look)
    if key in asked:
        try:
            file = b64encode(make()).decode()
        except Exception:
            asked.remove(key)
            raise
        data = {"ticket": uuid4().hex, "base64": file, "name": name, "type": media_type}
        st.session_state[_MADE] = key, data, time.monotonic() + _OFFERED_FOR
        asked.remove(key)
    # A run that follows at once could take the file off the page before the browser has seen it.
    made_for, data, until = st.session_state.get(_MADE, ("", {}, 0.0))
    if made_for == key and time.monotonic() < until:
        component = st.components.v2.component("yearclass_delivery", js=asset("delivery.js"))
        component(data=data, width="content")
    elif made_for == key:
        del st.session_state[_MADE]


def forget_unserved() -> None:
    """After a whole run: a button that was no longer there must not deliver when it returns."""
    st.session_state.get(_ASKED, set()).clear()
