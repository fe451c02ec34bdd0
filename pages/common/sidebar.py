"""The sidebar: which assessments are on screen, and saving the workspace."""

import re
from collections.abc import Callable
from functools import partial

import streamlit as st

from engine.workspace.contents import Workspace
from engine.workspace.saved import FILE_NAME, workspace_json
from pages.common import delivery, mirror, sharing, state, widgets

_FITS = 22  # characters
_NONE = 0  # entries are numbered from 1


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
            sharing.show(address)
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
