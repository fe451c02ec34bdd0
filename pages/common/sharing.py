"""A link that holds the whole workspace, and reopens it on the same page."""

from functools import partial
from urllib.parse import urlsplit

import streamlit as st

from engine.workspace.contents import Workspace
from engine.workspace.link import LONGEST_LINK, link_text, workspace_from_link
from engine.workspace.saved import FILE_NAME, workspace_json
from pages.common import state, text
from pages.common.site import PAGES

_PARAMETER = "w"
_THIS_MACHINE = ("localhost", "127.0.0.1", "::1")


def adopt() -> None:
    """Open the workspace in the page's address, once: a reload must not undo later work."""
    if (shared := st.query_params.get(_PARAMETER)) is not None:
        state.action("opening a link", lambda: state.open_instead(workspace_from_link(shared)))()
        del st.query_params[_PARAMETER]


def show(address: str) -> None:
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
