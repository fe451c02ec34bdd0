"""Quick edits to the current stock, from any page."""

import streamlit as st

from engine.charts.theme import group_label
from engine.stock.edits import ColumnEdit
from engine.workspace import Entry
from pages.common import later, state

_ACTIONS = ("Set all ages to", "Multiply all ages by")


def what_if() -> None:
    stock = state.stock()
    columns = {
        column: group_label(column)
        for table in ("at_age", "selectivity")
        for column in (stock.tables[table].value_columns if table in stock.tables else ())
    }
    if columns:
        later.popover("What if...", lambda: _form(columns))


def _form(columns: dict[str, str]) -> None:
    order = sorted(columns, key=lambda column: column != "natural_mortality")
    with st.form("what_if", border=False):
        st.selectbox("Input", order, format_func=columns.__getitem__, key="what_if.column")
        st.radio("Change", _ACTIONS, key="what_if.action", label_visibility="collapsed")
        st.text_input("Value", key="what_if.value", placeholder="such as 0.25")
        st.form_submit_button("Apply", type="primary", on_click=_apply)


def undo_and_reset() -> None:
    entry = state.entry()
    if entry.can_undo:
        st.button("Undo", key="undo", on_click=state.change_entry, args=(Entry.undone,))
    if entry.stock.edits and not entry.before_reset:
        st.button(
            "Reset",
            key="reset",
            help="Back to the stock as assessed. Undo brings the edits back.",
            on_click=state.change_entry,
            args=(Entry.reset,),
        )


def _apply() -> None:
    column, action, value = (
        st.session_state[f"what_if.{part}"] for part in ("column", "action", "value")
    )
    with state.refusing():
        tables = state.stock().tables
        state.edit(ColumnEdit.of(f"{column}={value}", tables, scale=action == _ACTIONS[1]))
