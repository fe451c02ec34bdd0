"""The sidebar: which assessments are on screen, and saving or sharing the workspace."""

import re
from collections.abc import Callable
from functools import partial
from urllib.parse import urlsplit

import streamlit as st

from engine.workspace.contents import Workspace
from engine.workspace.link import LONGEST_LINK, link_text, workspace_from_link
from engine.workspace.saved import FILE_NAME, workspace_json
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


@st.dialog("Share this workspace", width="medium")
def _offer(workspace: Workspace, address: str) -> None:
    link = f"{_root()}/{address.strip('/')}?{_PARAMETER}={link_text(workspace)}"
    if len(link) > LONGEST_LINK:
        _offer_file(workspace, len(link))
    else:
        _offer_link(link)


def _root() -> str:
    """The dashboard's address as the browser knows it, which a proxy may have changed."""
    url = (st.context.url or "http://localhost:8501").rstrip("/")
    above, _, last = url.rpartition("/")
    return above if last in (page.script for page in PAGES) and urlsplit(above).netloc else url


def _offer_link(link: str) -> None:
    text.paragraph(
        "Anyone who has it can read every stock, edit and note in this workspace, and it may stay "
        "in a browser's history or a server's log.",
        "This link holds the data itself.",
    )
    st.code(link, language=None)
    if urlsplit(link).hostname in _THIS_MACHINE:
        text.paragraph(
            "It reopens this page on any computer that is running Yearclass at the same address."
        )


def _offer_file(workspace: Workspace, length: int) -> None:
    text.paragraph(
        f"A link holds the data itself, and this one would take {length:,} characters, where "
        f"{LONGEST_LINK:,} is the most that is safe. Send the file, or remove the stocks that "
        "you do not need.",
        "This workspace is too long for a link.",
    )
    st.download_button(
        "Save the file to send",
        partial(workspace_json, workspace),
        FILE_NAME,
        "application/json",
        on_click="ignore",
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
    end = name[-16:] if re.search(r"\d{4}", name[-16:]) else ""
    return f"{name[: _FITS - 1 - len(end)].rstrip()}\u2026{end}"


def _choose_earlier(id: int) -> None:
    state.keep(state.workspace().with_earlier(id or None))
