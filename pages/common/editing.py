"""Quick edits from any page, the notice of them, and the ways back."""

import textwrap
from collections.abc import Sequence

import streamlit as st

from engine.charts.theme import group_label
from engine.stock.edits import ColumnEdit
from engine.stock.settings import in_labels
from engine.workspace.contents import Entry, Workspace
from engine.workspace.history import History
from pages.common import state, text, widgets

_ACTIONS = ("Set all ages to", "Multiply all ages by")
_EDITS_SHOWN = 2
_LONGEST_STEP = 30  # characters on a button


def what_if() -> None:
    stock = state.stock()
    columns = {
        column: group_label(column)
        for table in ("at_age", "selectivity")
        for column in (stock.tables[table].value_columns if table in stock.tables else ())
        if not column.startswith("cv_")
    }
    if not columns:
        return
    order = sorted(columns, key=lambda column: column != "natural_mortality")
    with st.popover("What if...", key="popover.what_if"), widgets.form("what_if") as form:
        st.selectbox("Input", order, format_func=columns.__getitem__, key="what_if.column")
        st.radio("Change", _ACTIONS, key="what_if.action", label_visibility="collapsed")
        form.box("Value", "value", placeholder="such as 0.25")
        form.button("Apply", _apply, type="primary")


def edit_column(column: str, value: str, *, scale: bool) -> str:
    """Set or multiply a whole column, and name that step."""
    edit = ColumnEdit.of(f"{column}={value}", state.stock().tables, scale=scale)
    state.edit(edit)
    return f"{group_label(edit.column)} {'times ' * scale}{value.strip()}"


def _apply(texts: dict[str, str]) -> str:
    scale = state.typed("what_if.action") == _ACTIONS[1]
    return edit_column(state.typed("what_if.column"), texts["value"], scale=scale)


def undo_and_redo() -> None:
    history = state.session().history
    for verb, steps, move in (
        ("Undo", history.past, History.undone),
        ("Redo", history.future, History.redone),
    ):
        if steps:
            name = steps[-1].name
            short = _on_a_button(name)
            # There is room for one name, and the step just undone is the one in mind.
            is_named = verb == "Undo" or not history.past
            st.button(
                text.literal(f"{verb}: {short}" if is_named else verb),
                key=verb.lower(),
                help=None if is_named and short == name else text.literal(f"{verb}: {name}"),
                on_click=state.action(None, state.travel, move),
            )


def _on_a_button(step: str) -> str:
    """A long name keeps its verb, such as "removing", or else its first words."""
    verb = step.split()[0]
    if len(step) > _LONGEST_STEP and verb.islower() and verb.endswith("ing"):
        return verb
    return textwrap.shorten(step, _LONGEST_STEP, placeholder="\u2026")


def notice(entry: Entry, caveat: str, *, with_button: bool) -> None:
    """What was changed in one stock on screen, with the button that takes it back."""
    is_current = entry.id == state.workspace().current_id
    name = entry.stock.name
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        *changes, _ = entry.stock.edit_notes
        lead = "Edited." if is_current else f"Edited: {name}."
        text.paragraph(f"{_briefly(changes)} {caveat}", lead, "yc-edited")
        if with_button:
            st.button(
                "Reset" if is_current else "Reset it",
                key=f"reset.{entry.id}",
                help="Takes back the what-ifs. The rule and stated figures stay.",
                on_click=state.action(
                    f"resetting {name}", state.change_workspace, _reset, entry.id
                ),
            )


def offer_old_edits(entry: Entry) -> None:
    if entry.before_reset:
        on_click = state.action("bringing back edits", state.change_entry, Entry.unreset)
        st.button("Bring back edits", help="Those that Reset had taken back.", on_click=on_click)


def _reset(workspace: Workspace, id: int) -> Workspace:
    entry = workspace.entry(id)
    return workspace.with_entry(entry.reset()) if entry else workspace


def _briefly(changes: Sequence[str]) -> str:
    more = len(changes) - _EDITS_SHOWN
    said = [*map(in_labels, changes[:_EDITS_SHOWN]), *[f"And {more} more."] * (more > 0)]
    return " ".join(said)
