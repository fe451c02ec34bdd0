"""How much room this user's screen has for a chart."""

from typing import NamedTuple

import streamlit as st


class Size(NamedTuple):
    """In pixels."""

    content_width: int = 960
    window_width: int = 1280
    window_height: int = 720


def size() -> Size:
    measured: Size = st.session_state.get("screen", Size())
    return measured


def measure(reported: object) -> None:
    if isinstance(reported, list) and [type(each) for each in reported] == [int] * 3:
        st.session_state["screen"] = Size(*(min(max(each, 320), 8000) for each in reported))


def zoom() -> float:
    """The theme's sizes are for 1920 x 1080; below 1280 x 720 they stop shrinking."""
    return max(min(size().window_width / 1920, size().window_height / 950), 0.68)


def chart_height() -> float:
    """What is left under a page's heading and controls, keeping two lines for how to read it."""
    return min(max(size().window_height - 340 * zoom(), 620 * zoom()), 0.62 * size().window_width)
