"""A download that includes what the user was still typing.

Streamlit's own button serves the page as it last ran. Text that is committed by the very click on
that button, such as the committee's reasons, would be missing from the file.
"""

from base64 import b64encode
from collections.abc import Callable
from typing import Any
from uuid import uuid4

import streamlit as st

from engine.paths import asset


def button(label: str, make: Callable[[], bytes], name: str, media_type: str, **look: Any) -> None:
    """A click reruns the page, and only then is the file made. `look` goes to `st.button`."""
    asked = f"delivery.{label}"
    # A flag outlives a run that is cut short by another click, which the button's value does not.
    st.button(label, on_click=lambda: st.session_state.update({asked: True}), **look)
    if st.session_state.get(asked):
        try:
            file = b64encode(make()).decode()
        except Exception:
            del st.session_state[asked]
            raise
        data = {"ticket": uuid4().hex, "base64": file, "name": name, "type": media_type}
        component = st.components.v2.component("yearclass_delivery", js=asset("delivery.js"))
        component(data=data, width="content")
        del st.session_state[asked]
