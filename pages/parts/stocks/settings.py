"""Every setting of the current stock, a topic at a time."""

import streamlit as st

from engine.stock.settings import SETTINGS
from pages.common import controls

_COLUMNS = 3


def chooser() -> str:
    topics = {setting.topic: setting.topic for setting in SETTINGS.values()}
    return controls.choice("Topic", topics, "stocks.topic", menu=True)


def editor(topic: str) -> None:
    names = [name for name, setting in SETTINGS.items() if setting.topic == topic]
    for start in range(0, len(names), _COLUMNS):
        row = st.columns(_COLUMNS, vertical_alignment="bottom")
        for column, name in zip(row, names[start:], strict=False):
            with column:
                controls.setting(name, width="stretch")
