"""What surrounds every page: the menu, the workspace, the heading, and a net for errors."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import streamlit as st

from engine.base.errors import InputError, MissingInputError
from engine.base.paths import APP_ROOT, asset
from engine.stock.settings import SETTINGS, in_labels
from engine.workspace import warm_up
from engine.workspace.samples import FIRST_VISIT, samples
from pages.common import (
    clicks,
    controls,
    delivery,
    exhibits,
    heading,
    mirror,
    presenting,
    sidebar,
    state,
    text,
)
from pages.common.site import GROUPS, PAGES, script_path

_around_a_page = ContextVar("around_a_page", default=False)
clicks.keep_every_one()


def enter() -> None:
    """Every page calls this first: a fresh server runs a deep link's page without app.py."""
    if not _around_a_page.get():
        run()
        st.stop()


def run() -> None:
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
    by_page = dict(zip(PAGES, menu, strict=True))
    groups = {group: [by_page[page] for page in pages] for group, pages in GROUPS.items()}
    chosen = st.navigation(groups, expanded=True)
    with st.container(key="mirror"):
        _rerun_on_reconnecting()
        if state.SESSION not in st.session_state and not mirror.fetch():
            return
        sidebar.adopt()
        unsaved = mirror.save()
    presenting.restyle()
    heading.show(PAGES[menu.index(chosen)], groups, unsaved)
    st.session_state[exhibits.EXPLAINED] = set()
    st.session_state[controls.IN_VIEW] = set()
    token = _around_a_page.set(True)
    try:
        with answering():
            chosen.run()
    finally:
        _around_a_page.reset(token)
    sidebar.show(chosen.url_path)  # last, so that the chart does not wait for it
    delivery.forget_unserved()
    warm_up.in_background().may_begin.set()


@contextmanager
def answering(sample: str = FIRST_VISIT) -> Iterator[None]:
    """Turn a refusal inside into one message. If an input is missing, offer it and `sample`."""
    try:
        yield
    except MissingInputError as error:
        st.info(text.literal(in_labels(error.sentence)))
        named = _offer_settings(error)
        # Only a sample that a page has picked for the purpose is sure to have those settings.
        if not named or sample != FIRST_VISIT:
            label = text.literal(f"Open a sample that has it: {samples()[sample].title}")
            key = f"sample.{hash(error.sentence)}"
            st.button(label, key, on_click=state.opening_sample(sample))
    except InputError as error:
        text.problem(error)
        _offer_settings(error)
    except Exception:
        logging.getLogger(__name__).exception("A page failed.")
        text.problem(
            "Yearclass met a fault of its own and could not finish this view. Your workspace is "
            "safe: undo the last change or choose another view. The server's log has the details."
        )


def _offer_settings(error: InputError) -> list[str]:
    """The settings that a message names, so that nobody has to hunt for them."""
    names = [name for name in error.names if name in SETTINGS and state.workspace().current]
    if hidden := [name for name in names if name not in st.session_state[controls.IN_VIEW]]:
        with controls.bar(place := f"missing.{hash(error.sentence)}"):
            for name in hidden:
                controls.setting(name, place=place)
        st.session_state[controls.IN_VIEW].update(hidden)
    return names


@st.fragment(run_every="1h")
def _rerun_on_reconnecting() -> None:
    """Without a timed fragment, the first edit after a restart of the server would be lost."""
