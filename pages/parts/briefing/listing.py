"""The briefing's exhibits in order, each with its note and the buttons that move or remove it."""

from collections.abc import Callable
from dataclasses import replace
from html import escape
from typing import Any

import streamlit as st

from engine.export.briefing import arrangement, outline
from engine.export.briefing.contents import REMOVED, Briefing, Exhibit
from engine.workspace import Pin, Workspace
from pages.common import controls, state, text

_BEFORE_UNPINNING = "briefing.before_unpinning"


def show(briefing: Briefing) -> None:
    keys = [each.key for each in briefing.exhibits]
    with st.container(gap="xxsmall", key="briefing_contents"):
        for at, exhibit in enumerate(briefing.exhibits):
            with _row():
                _words(exhibit)
                _note(exhibit)
                _mover("Up", keys, at, at - 1)
                _mover("Down", keys, at, at + 1)
                _remover(exhibit.key, exhibit.is_pinned)
        _way_back(briefing)
    text.paragraph("To add any other chart or table, press Pin beneath it on its own page.")
    text.bullets("Left out", outline.left_out(briefing))


def _row() -> Any:
    return st.container(horizontal=True, wrap=False, vertical_alignment="center", gap="xsmall")


def _change(how: Callable[..., Workspace], *arguments: object) -> None:
    state.keep(how(state.workspace(), *arguments))


def _words(exhibit: Exhibit) -> None:
    lead = f"{exhibit.label}. {exhibit.heading}{' (pinned)' * exhibit.is_pinned}"
    note = f"<br><i>Note: {escape(exhibit.note)}</i>" if exhibit.note else ""
    title = escape(exhibit.shown.title)
    st.html(f'<p class="yc-reading"><b>{escape(lead)}</b><br>{title}{note}</p>')


def _note(exhibit: Exhibit) -> None:
    def write(note: str) -> None:
        _change(arrangement.annotated, exhibit.key, note)

    with st.popover("Note", key=f"briefing.open_note.{exhibit.key}"):
        view = controls.bound(f"briefing.note.{exhibit.key}", exhibit.note, write)
        st.text_area(f"Note on {exhibit.label}", width=480, **view)


def _mover(label: str, keys: list[str], at: int, to: int) -> None:
    moved = keys.copy()
    moved.insert(to, moved.pop(at))
    st.button(
        label,
        f"briefing.{label}.{keys[at]}",
        on_click=_change,
        args=(arrangement.reordered, moved),
        disabled=not 0 <= to < len(keys),
    )


def _remover(key: str, is_pinned: bool) -> None:
    def remove() -> None:
        before = state.workspace().pins
        _change(arrangement.without, key)
        if is_pinned:
            st.session_state[_BEFORE_UNPINNING] = before, state.workspace().pins

    st.button(
        "Unpin" if is_pinned else "Remove", f"briefing.remove.{key}", on_click=remove, width=88
    )


def _way_back(briefing: Briefing) -> None:
    for gone in briefing.left_out:
        if gone.is_pinned:
            with _row():
                text.paragraph(gone.heading, "Cannot be rebuilt:")
                _remover(gone.key, is_pinned=True)
        elif gone.reason == REMOVED:
            with _row():
                text.paragraph(gone.heading, "Removed:")
                how = arrangement.put_back, gone.key
                st.button("Put back", f"briefing.back.{gone.key}", on_click=_change, args=how)
    # A pin may hold inputs that exist nowhere else any more, so a slip must not lose it.
    before, after = st.session_state.get(_BEFORE_UNPINNING, (None, None))
    if before and after == state.workspace().pins:
        st.button("Undo the last unpinning", on_click=_change, args=(_with_pins, before))


def _with_pins(workspace: Workspace, pins: tuple[Pin, ...]) -> Workspace:
    return replace(workspace, pins=pins)
