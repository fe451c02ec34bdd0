"""A page whose work lasts until the file named in its address exists."""

import time
from pathlib import Path

import streamlit as st

from engine.base import progress
from engine.base.paths import asset
from pages.common.answers import working

st.html(f"<style>{asset('style.css')}</style>")
st.session_state["progress_place"] = st.container(key="progress")
is_asked = st.button("Work")
with working():
    while is_asked and not Path(st.query_params["until"]).exists():
        progress.report(0.5, "Halfway")
        time.sleep(0.05)
st.html(f'<p class="yc-heading">{"New" if is_asked else "Old"} answer</p>')
