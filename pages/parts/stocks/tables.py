"""Editing the current stock's tables, cell by cell."""

from dataclasses import dataclass

import pandas as pd
import streamlit as st

from engine.errors import InputError
from engine.readers.plain import typed_table
from engine.stock.edits import ColumnEdit, TableEdit
from engine.stock.schema import LAYOUTS
from engine.stock.table import Table
from pages.common import controls, state, text

_MOST_ROWS = 30_000  # a larger grid stalls the browser


@dataclass
class _Grid:
    """A grid keeps its seed for as long as the table's changes come from the grid itself."""

    version: int
    table: Table
    seed: pd.DataFrame
    shown: pd.DataFrame


def chooser() -> str:
    return controls.choice(
        "Table", {name: name for name in state.stock().tables}, "stocks.table", menu=True
    )


def editor(name: str) -> None:
    table = state.stock().table(name)
    _whole_column(table)
    if table.rows > _MOST_ROWS:
        st.info(f"This table has {table.rows:,} rows, too many for a grid. Edit its file instead.")
        return
    grid: _Grid | None = st.session_state.get("grid")
    if grid is None or grid.table is not table or f"grid.{grid.version}" not in st.session_state:
        # Cells are text, for a grid of numbers would take a pasted 0,25 as 25.
        seed = pd.DataFrame(table.to_texts(), dtype="string")
        grid = st.session_state["grid"] = _Grid(grid.version + 1 if grid else 0, table, seed, seed)
    message = st.container()
    cells = st.data_editor(
        grid.seed, key=f"grid.{grid.version}", num_rows="dynamic", hide_index=True
    )
    text.paragraph(f"{LAYOUTS[name].purpose}. Type in a cell, or paste a block from a spreadsheet.")
    if cells.equals(grid.shown):
        return
    try:
        typed = typed_table(name, cells.fillna("").to_dict("list"))
        if typed != table:
            entry = state.entry().edited(TableEdit(name, typed))
            state.keep(state.workspace().with_entry(entry))
            grid.table, grid.shown = typed, cells
            st.rerun()
    except InputError as error:
        with message:
            text.problem(f"{error} Until then, the last good table is used.")


def _whole_column(table: Table) -> None:
    def apply(scale: bool) -> None:
        column, value = st.session_state["column.name"], st.session_state["column.value"]
        with state.refusing():
            edit = f"{table.name}.{column}={value}"
            state.edit(ColumnEdit.of(edit, state.stock().tables, scale=scale))

    columns = dict.fromkeys([*table.value_columns, *LAYOUTS[table.name].values])
    with st.form("column", border=False), controls.bar("column_controls"):
        st.selectbox("Whole column", list(columns), key="column.name", width=200)
        st.text_input("Value", key="column.value", width=110)
        st.form_submit_button("Set every row", on_click=apply, args=(False,))
        st.form_submit_button("Multiply every row", on_click=apply, args=(True,))
