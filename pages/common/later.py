"""What waits until a page's first chart is on its way.

The browser goes over every element that has reached it, and only then starts on a chart among
them. So all that is sent before the chart, or just behind it, delays it.
"""

import time
from collections.abc import Callable

import streamlit as st

_WAITING, _HAS_CHART = "waiting_popovers", "has_chart"
_HEAD_START = 0.11  # seconds: about what a slow browser needs to draw a chart; more gains nothing


def begin() -> None:
    st.session_state[_WAITING] = []
    st.session_state[_HAS_CHART] = False


def after_chart() -> None:
    """Hold the rest of the page back for a moment, once in a run. Other users' pages go on."""
    if not st.session_state[_HAS_CHART]:
        st.session_state[_HAS_CHART] = True
        time.sleep(_HEAD_START)


def popover(label: str, fill: Callable[[], None]) -> None:
    """A popover that is filled in after the page."""
    st.session_state[_WAITING].append((st.popover(label, key=f"popover.{label}"), fill))


def finish() -> None:
    for place, fill in st.session_state.pop(_WAITING):
        with place:
            fill()
