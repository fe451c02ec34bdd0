"""Editing the current stock's tables cell by cell, and its settings a topic at a time."""

from functools import partial
from typing import Any

import streamlit as st

from engine.base.errors import InputError
from engine.stock.schema import LAYOUTS
from engine.stock.settings import SETTINGS
from engine.stock.table import Table
from engine.workspace import grid
from pages.common import controls, editing, state, text, widgets

_MOST_ROWS = 30_000  # a larger grid stalls the browser
_COLUMNS = 3


def choose_table() -> str:
    return controls.choice(
        "Table", {name: name for name in state.stock().tables}, "stocks.table", menu=True
    )


def edit_table(name: str) -> None:
    table = state.stock().table(name)
    _whole_column(table)
    if table.rows > _MOST_ROWS:
        st.info(f"This table has {table.rows:,} rows, too many for a grid. Edit its file instead.")
        return
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        if slips := grid.slips_of(state.entry(), name):
            text.problem(f"{slips.message} All but the cells marked {grid.MARK}are in use.")
            discarding = f"discarding slips in {name}", state.change_entry, grid.without_slips, name
            st.button("Discard slips", on_click=state.action(*discarding))
    rows = grid.rows_of(state.entry(), name)
    widgets.cells("grid", rows, partial(_retype, name), num_rows="dynamic")
    text.paragraph(f"{LAYOUTS[name].purpose}. Type in a cell, or paste a block from a spreadsheet.")


def _retype(name: str, rows: list[dict[str, Any]]) -> str:
    before = state.stock()
    state.change_entry(grid.retyped, name, rows)
    return f"{'a slip' if state.stock() is before else 'an edit'} in {name}"


def _whole_column(table: Table) -> None:
    def apply(texts: dict[str, str]) -> str:
        value, factor = texts["value"].strip(), texts["factor"].strip()
        if value and factor:
            raise InputError("Enter a value for every row or a factor, but not both.")
        column = f"{table.name}.{state.typed('column.name')}"
        return editing.edit_column(column, value or factor, scale=bool(factor))

    columns = dict.fromkeys([*table.value_columns, *LAYOUTS[table.name].values])
    with widgets.form("column") as form, controls.bar("column_controls"):
        st.selectbox("Whole column", list(columns), key="column.name", width=200)
        form.box("Set every row to", "value", width=140)
        form.box("Multiply every row by", "factor", width=160)
        form.button("Apply to column", apply)


def choose_topic() -> str:
    topics = {setting.topic: setting.topic for setting in SETTINGS.values()}
    return controls.choice("Topic", topics, "stocks.topic", menu=True)


def edit_settings(topic: str) -> None:
    names = [name for name, setting in SETTINGS.items() if setting.topic == topic]
    for start in range(0, len(names), _COLUMNS):
        row = st.columns(_COLUMNS, vertical_alignment="bottom")
        for column, name in zip(row, names[start:], strict=False):
            with column:
                controls.setting(name, width="stretch")
