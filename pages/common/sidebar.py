"""The sidebar: which assessments are on screen, and saving or sharing the workspace."""

import re
from collections.abc import Callable
from functools import partial
from urllib.parse import urlsplit

import streamlit as st

from engine.base import words
from engine.workspace.contents import Workspace
from engine.workspace.link import LONGEST_LINK, workspace_from_link
from engine.workspace.saved import FILE_NAME, workspace_json
from engine.workspace.sharing import PAST_BY_AGE, Shared, shared
from pages.common import delivery, mirror, state, text, widgets
from pages.common.site import PAGES

_PARAMETER = "w"
_THIS_MACHINE = ("localhost", "127.0.0.1", "::1")
_FITS = 22  # characters
_NONE = 0  # entries are numbered from 1


def adopt() -> None:
    """Open the workspace in the page's address, once: a reload must not undo later work."""
    if (shared := st.query_params.get(_PARAMETER)) is not None:
        state.action("opening a link", lambda: state.open_instead(workspace_from_link(shared)))()
        del st.query_params[_PARAMETER]


def share_button(address: str) -> None:
    """`address` is the page's, such as "advice". The link is made only when it is asked for."""
    if st.button("Share", key="share", width="stretch"):
        _offer(state.workspace(), address)


@st.dialog("Share this page", width="medium")
def _offer(workspace: Workspace, address: str) -> None:
    page = address.strip("/")
    start = f"{_root()}/{page}?{_PARAMETER}="
    # The page has just run, so the last answer remembered is the one on screen.
    *_, asked = None, *(request for request, _ in st.session_state.get("answers", {}).values())
    part = shared(workspace, page, asked, LONGEST_LINK - len(start))
    if len(link := start + part.text) > LONGEST_LINK:
        _explain_length(part, len(link))
    else:
        _offer_link(link, part, workspace)
    st.download_button(
        "Save the file to send",
        partial(workspace_json, workspace),
        FILE_NAME,
        "application/json",
        on_click="ignore",
        type="primary" if len(link) > LONGEST_LINK else "secondary",
    )


def _root() -> str:
    """The dashboard's address as the browser knows it, which a proxy may have changed."""
    url = (st.context.url or "http://localhost:8501").rstrip("/")
    above, _, last = url.rpartition("/")
    return above if last in (page.script for page in PAGES) and urlsplit(above).netloc else url


def _names(part: Shared) -> str:
    names = [entry.stock.name for entry in part.workspace.entries]
    pins = ["the pinned exhibits"] * bool(part.workspace.pins)
    return words.listed([*names, *pins]) or "no stock"


def _offer_link(link: str, part: Shared, whole: Workspace) -> None:
    text.paragraph(
        f"It has {_names(part)}, with every edit and note. Anyone who has it can read these, and "
        "it may stay in a browser's history or a server's log.",
        "This link holds the data itself.",
    )
    st.code(link, language=None)
    if urlsplit(link).hostname in _THIS_MACHINE:
        text.paragraph(
            "It reopens this page on any computer that is running Yearclass at the same address."
        )
    absent = ["the other assessments"] * (len(part.workspace.entries) < len(whole.entries))
    absent += ["the pins"] * (len(part.workspace.pins) < len(whole.pins))
    if absent := absent + [PAST_BY_AGE] * part.is_abridged:
        text.paragraph(
            f"It leaves out {words.listed(absent)}, which this page does not need. The file has "
            "the whole workspace."
        )


def _explain_length(part: Shared, length: int) -> None:
    text.paragraph(
        f"The server stores nothing, so a link must hold every number that this page needs. For "
        f"{_names(part)} that takes {length:,} characters, and an address of over "
        f"{LONGEST_LINK:,} is often cut short or refused.",
        "This page's data are too long for a link.",
    )
    text.paragraph(
        "Send the file instead. It has the whole workspace, and opens when it is dropped on the "
        "page Stocks and data."
    )


def show(address: str) -> None:
    workspace = state.workspace()
    with st.sidebar:
        if workspace.entries:
            _pickers()
        delivery.button(
            "Save workspace",
            lambda: workspace_json(workspace).encode(),
            FILE_NAME,
            "application/json",
            help="One file with every stock, edit and note. Upload it to carry on.",
            width="stretch",
        )
        with st.container(horizontal=True, wrap=False, gap="xsmall"):
            share_button(address)
            mirror.recent_button()


def _pickers() -> None:
    workspace = state.workspace()
    names = entry_names(short_name)
    change = partial(state.change_workspace, Workspace.with_current)
    label, key, id = "Current assessment", "current", workspace.current_id
    widgets.view(st.selectbox, label, key, id, change, options=names, is_step=False)
    others = {_NONE: "None"} | {each: name for each, name in names.items() if each != id}
    label, key, id = "Earlier assessment", "earlier", workspace.earlier_id or _NONE
    widgets.view(st.selectbox, label, key, id, _choose_earlier, options=others)


def entry_names(shown: Callable[[str], str] = str) -> dict[int, str]:
    """A menu tells its options apart by their words, so twins get their number."""
    names = {entry.id: shown(entry.stock.name) for entry in state.workspace().entries}
    twins = len(set(names.values())) < len(names)
    return {id: f"{id}. {name}" if twins else name for id, name in names.items()}


def short_name(name: str) -> str:
    """A name that fits the menu. A year at its end is kept, for that tells assessments apart."""
    if len(name) <= _FITS:
        return name
    dated = re.search(r"(?<=[ _])(?=.*\d{4}).{4,16}$|\d{4}.{0,12}$", name)
    end = dated[0] if dated else ""
    start = re.sub(r"[ _][^ _]*$", "", name[: _FITS - len(end)])[: _FITS - 1 - len(end)]
    return f"{start}\u2026{end}"


def _choose_earlier(id: int) -> None:
    state.keep(state.workspace().with_earlier(id or None))
