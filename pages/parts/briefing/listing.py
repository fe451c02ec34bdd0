"""The briefing's exhibits in order, each with its note and the buttons that move or remove it."""

from functools import partial
from html import escape
from typing import Any

import streamlit as st

from engine.export.briefing import arrangement, outline
from engine.export.briefing.contents import REMOVED, Briefing, Exhibit
from pages.common import state, text, widgets


def show(briefing: Briefing) -> None:
    keys = [each.key for each in briefing.exhibits]
    with st.container(gap="xxsmall", key="briefing_contents"):
        for at, exhibit in enumerate(briefing.exhibits):
            with _row():
                _words(exhibit)
                _note(exhibit)
                _mover("Up", keys, at, at - 1)
                _mover("Down", keys, at, at + 1)
                _remover(exhibit.key, exhibit.heading, exhibit.is_pinned)
        _way_back(briefing)
    text.paragraph("To add any other chart or table, press Pin beneath it on its own page.")
    text.bullets("Left out", outline.left_out(briefing))


def _row() -> Any:
    return st.container(horizontal=True, wrap=False, vertical_alignment="center", gap="xsmall")


def _words(exhibit: Exhibit) -> None:
    lead = f"{exhibit.label}. {exhibit.heading}{' (pinned)' * exhibit.is_pinned}"
    note = f"<br><i>Note: {escape(exhibit.note)}</i>" if exhibit.note else ""
    title = escape(exhibit.shown.title)
    st.html(f'<p class="yc-reading"><b>{escape(lead)}</b><br>{title}{note}</p>')


def _note(exhibit: Exhibit) -> None:
    write = partial(state.change_workspace, arrangement.annotated, exhibit.key)
    with st.popover("Note", key=f"briefing.open_note.{exhibit.key}"):
        label, key = f"Note on {exhibit.label}", f"briefing.note.{exhibit.key}"
        widgets.view(st.text_area, label, key, exhibit.note, write, width=480)


def _mover(label: str, keys: list[str], at: int, to: int) -> None:
    moved = keys.copy()
    moved.insert(to, moved.pop(at))
    st.button(
        label,
        f"briefing.{label}.{keys[at]}",
        on_click=state.action("reordering", state.change_workspace, arrangement.reordered, moved),
        disabled=not 0 <= to < len(keys),
    )


def _remover(key: str, heading: str, is_pinned: bool) -> None:
    step = f"{'unpinning' if is_pinned else 'removing'} {heading}"
    on_click = state.action(step, state.change_workspace, arrangement.without, key)
    st.button(
        "Unpin" if is_pinned else "Remove", f"briefing.remove.{key}", on_click=on_click, width=88
    )


def _way_back(briefing: Briefing) -> None:
    for gone in briefing.left_out:
        if gone.is_pinned:
            with _row():
                text.paragraph(gone.heading, "Cannot be rebuilt:")
                _remover(gone.key, gone.heading, is_pinned=True)
        elif gone.reason == REMOVED:
            with _row():
                text.paragraph(gone.heading, "Removed:")
                how = f"putting back {gone.heading}", state.change_workspace, arrangement.put_back
                st.button(
                    "Put back", f"briefing.back.{gone.key}", on_click=state.action(*how, gone.key)
                )
