"""The sidebar: which assessments are on screen, and saving the workspace."""

import re
from dataclasses import replace

import streamlit as st

from engine.workspace import FILE_NAME
from pages.common import controls, delivery, sharing, state

_FITS = 22  # characters
_NONE = 0  # entries are numbered from 1


def show(address: str) -> None:
    workspace = state.workspace()
    with st.sidebar:
        if workspace.entries:
            _pickers()
        delivery.button(
            "Save workspace",
            lambda: workspace.to_json().encode(),
            FILE_NAME,
            "application/json",
            help="One file with every stock, edit and note. Upload it to carry on.",
            width="stretch",
        )
        sharing.show(address)
        if replaced := st.session_state.get(state.REPLACED):
            st.button(
                "Back to the last workspace",
                on_click=state.open_instead,
                args=(replaced,),
                width="stretch",
            )


def _pickers() -> None:
    workspace = state.workspace()
    names = {entry.id: short_name(entry.stock.name) for entry in workspace.entries}
    # A menu tells its options apart by their words, so twins get their number.
    twins = len(set(names.values())) < len(names)
    names = {id: f"{id}. {name}" if twins else name for id, name in names.items()}
    version = hash(tuple(names.items()))
    current = controls.bound(f"current.{version}", workspace.current_id, _choose_current)
    st.selectbox("Current assessment", list(names), format_func=names.__getitem__, **current)
    others = {_NONE: "None"} | {
        id: name for id, name in names.items() if id != workspace.current_id
    }
    earlier = controls.bound(f"earlier.{version}", workspace.earlier_id or _NONE, _choose_earlier)
    st.selectbox("Earlier assessment", list(others), format_func=others.__getitem__, **earlier)


def short_name(name: str) -> str:
    """A name that fits the menu. A year at its end is kept, for that tells assessments apart."""
    if len(name) <= _FITS:
        return name
    end = name[-16:] if re.search(r"\d{4}", name[-16:]) else ""
    return f"{name[: _FITS - 1 - len(end)].rstrip()}\u2026{end}"


def _choose_current(id: int) -> None:
    state.keep(state.workspace().with_current(id))


def _choose_earlier(id: int) -> None:
    state.keep(replace(state.workspace(), earlier_id=id or None))
