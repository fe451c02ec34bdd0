"""Getting stocks in and out: uploads, pasting, samples and templates."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from engine.export.stock_files import stock_workbook, stock_zip
from engine.export.tables import file_stem
from engine.export.templates import at_age_template, template_workbook, template_zip
from engine.readers.files import File
from engine.readers.read import read_files
from engine.readers.reading import ReadOptions
from engine.samples import samples
from engine.stock.edits import TableEdit
from pages.common import controls, state, text
from pages.parts.stocks import upload

_PASTED = "Pasted table"


def show() -> None:
    with controls.bar("controls_opening"):
        # A new key empties the box, so that the next drop is read on its own.
        key = f"upload.{st.session_state.get('uploads', 0)}"
        label = "Drop one or two assessments, or a saved workspace"
        dropped = st.file_uploader(label, accept_multiple_files=True, key=key)
        _samples()
        _paste()
        _templates()
    if dropped:
        st.session_state["uploads"] = st.session_state.get("uploads", 0) + 1
        upload.begin([File(file.name, file.getvalue()) for file in dropped])
    with st.container():
        upload.show()


def stock_files() -> None:
    """Saving or closing the current stock."""
    entry = state.entry()
    stem = file_stem(entry.stock.name)
    with st.popover("This stock", key="opening.open_this_stock"):
        if entry.stock.official:
            text.paragraph(
                "These keep the tables and settings, but not the figures that the assessment "
                "itself reported. Save workspace keeps those too."
            )
        _download("Download as a workbook", partial(stock_workbook, entry.stock), f"{stem}.xlsx")
        _download("Download as a zip of CSVs", partial(stock_zip, entry.stock), f"{stem}.zip")
        st.button("Remove from the workspace", on_click=_remove, args=(entry.id,))


def _remove(id: int) -> None:
    state.open_instead(state.workspace().without(id))


def _download(label: str, make: Callable[[], bytes], name: str) -> None:
    st.download_button(label, make, name, on_click="ignore")


def _samples() -> None:
    with st.popover("Samples", key="opening.open_samples"):
        for name, sample in samples().items():
            label, about = text.literal(sample.title), text.literal(sample.about)
            st.button(label, help=about, on_click=state.open_sample, args=(name,), width="stretch")


def _paste() -> None:
    with st.popover("Paste", key="opening.open_paste"), st.form("paste", border=False):
        st.text_area(
            "Cells copied from a spreadsheet, with their headings", key="pasted", height=200
        )
        with controls.bar("paste_controls"):
            as_new = st.form_submit_button("Open as a new stock", type="primary")
            st.form_submit_button("Put into the current stock", on_click=_paste_into_current)
    if as_new:
        upload.begin([_pasted_file()])


def _pasted_file() -> File:
    return File(_PASTED, (st.session_state["pasted"] + "\n").encode())


def _paste_into_current() -> None:
    with state.refusing():
        tables = read_files([_pasted_file()], ReadOptions()).tables
        state.edit(*(TableEdit(name, table) for name, table in tables.items()))


def _templates() -> None:
    with st.popover("Templates", key="opening.open_templates"):
        text.paragraph("Each holds invented rows to overwrite. Delete the tables you do not need.")
        _download("One CSV of schedules by age", at_age_template, "at_age.csv")
        _download("A workbook of the main tables", template_workbook, "stock_template.xlsx")
        _download("A zip with sexes, fleets and regions", template_zip, "stock_template.zip")
