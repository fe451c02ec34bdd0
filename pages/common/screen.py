"""How much room this user's screen has for a chart."""

from typing import NamedTuple

import streamlit as st

from pages.common import state

_NOTICES = "notices_shown"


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


def is_presenting() -> bool:
    return bool(state.recall("presenting"))


def shows_controls() -> bool:
    return not is_presenting() or bool(state.recall("presenting.controls"))


def count_notice(*, reset: bool = False) -> None:
    """Each notice above the chart takes room from it."""
    st.session_state[_NOTICES] = 0 if reset else st.session_state[_NOTICES] + 1


def zoom() -> float:
    """The theme's sizes are for 1920 x 1080; below 1280 x 720 they stop shrinking."""
    fitted = max(min(size().window_width / 1920, size().window_height / 950), 0.68)
    return fitted * (1.28 if is_presenting() else 1)


def chart_height() -> float:
    """What is left under a page's heading and controls, keeping a line for how to read it."""
    above = 190 + (0 if not shows_controls() else 90 if is_presenting() else 150)
    above += 70 * st.session_state.get(_NOTICES, 0)
    left = size().window_height - above * zoom()
    return min(max(left, 520 * zoom()), max(0.62 * size().window_width, 420))
