"""What surrounds every page: the menu, the workspace, the heading, and a net for errors."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from html import escape
from typing import Any

import streamlit as st

from engine.charts.catalogue import stamp
from engine.errors import InputError, MissingInputError
from engine.paths import APP_ROOT, asset
from engine.samples import FIRST_VISIT, samples
from engine.startup import warm_up_in_background
from engine.stock.stock import NOT_REFITTED
from pages.common import (
    controls,
    delivery,
    editing,
    exhibits,
    later,
    mirror,
    presenting,
    screen,
    sharing,
    sidebar,
    state,
    text,
    wording,
)
from pages.common.site import PAGES, Page, script_path

_EDITS_SHOWN = 2
_around_a_page = ContextVar("around_a_page", default=False)


def enter() -> None:
    """Every page calls this first: a fresh server runs a deep link's page without app.py."""
    if not _around_a_page.get():
        run()
        st.stop()


def run() -> None:
    warm_up_in_background()
    st.set_page_config(
        page_title="Yearclass",
        page_icon=asset("icon.svg"),
        layout="wide",
    )
    st.html(f"<style>{asset('style.css')}</style>")
    menu = [
        st.Page(APP_ROOT / script_path(page.script), title=page.title, default=page is PAGES[0])
        for page in PAGES
    ]
    chosen = st.navigation(menu, expanded=True)
    with st.container(key="mirror"):
        _rerun_on_reconnecting()
        if state.WORKSPACE not in st.session_state and not mirror.fetch():
            return
        sharing.adopt()
        is_mirrored = mirror.save()
    presenting.restyle()
    later.begin()
    _heading(PAGES[menu.index(chosen)], menu, is_mirrored)
    st.session_state[exhibits.EXPLAINED] = set()
    st.session_state[controls.IN_VIEW] = set()
    token = _around_a_page.set(True)
    try:
        with answering():
            chosen.run()
    finally:
        _around_a_page.reset(token)
    later.finish()
    sidebar.show(chosen.url_path)  # last, so that the chart does not wait for it
    delivery.forget_unserved()


@contextmanager
def answering(sample: str = FIRST_VISIT) -> Iterator[None]:
    """Turn a refusal inside into one message. If an input is missing, offer it and `sample`."""
    try:
        yield
    except MissingInputError as error:
        st.info(text.literal(wording.in_words(str(error))))
        named = wording.settings_named(str(error)) if state.workspace().current else []
        _offer_settings(named, f"missing.{hash(str(error))}")
        # Only a sample that a page has picked for the purpose is sure to have those settings.
        if not named or sample != FIRST_VISIT:
            label = text.literal(f"Open a sample that has it: {samples()[sample].title}")
            key = f"sample.{hash(str(error))}"
            st.button(label, key, on_click=state.open_sample, args=(sample,))
    except InputError as error:
        text.problem(error)
    except Exception:
        logging.getLogger(__name__).exception("A page failed.")
        text.problem(
            "Yearclass met a fault of its own and could not finish this view. Your workspace is "
            "safe: undo the last change or choose another view. The server's log has the details."
        )


def _offer_settings(names: list[str], place: str) -> None:
    """The settings that a message asks for, so that nobody has to hunt for them."""
    if hidden := [name for name in names if name not in st.session_state[controls.IN_VIEW]]:
        with controls.bar(place):
            for name in hidden:
                controls.setting(name, place=place)


@st.fragment(run_every="1h")
def _rerun_on_reconnecting() -> None:
    """Without a timed fragment, the first edit after a restart of the server would be lost."""


def _heading(page: Page, menu: list[Any], is_mirrored: bool) -> None:
    current = state.workspace().current
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, key="heading"):
        under = f'<p class="yc-stamp">{escape(stamp(current.stock))}</p>' if current else ""
        st.html(f'<div class="yc-heading"><h1>{page.question}</h1>{under}</div>')
        if current and screen.shows_controls():
            editing.what_if()
            editing.undo_and_reset()
        presenting.buttons(menu)
    # One container whatever it holds, so that the page below keeps its place.
    with st.container(key="notices"):
        if current and current.stock.is_edited:
            *changes, _ = current.stock.edit_notes
            more = len(changes) - _EDITS_SHOWN
            said = [
                *map(wording.in_words, changes[:_EDITS_SHOWN]),
                *([f"And {more} more."] if more > 0 else []),
            ]
            text.paragraph(" ".join([*said, NOT_REFITTED]), "Edited.", "yc-edited")
        if refusal := st.session_state.pop(state.REFUSAL, None):
            text.problem(refusal)
        if not is_mirrored:
            st.warning("This workspace is too large to survive a reload. Save it to a file.")
    st.session_state["progress_place"] = st.container(key="progress")
