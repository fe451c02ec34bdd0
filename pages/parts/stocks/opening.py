"""Getting stocks in and out: uploads, pasting, samples and templates."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from engine.export.stock_files import (
    at_age_template,
    stock_workbook,
    stock_zip,
    template_workbook,
    template_zip,
)
from engine.export.tables import file_stem
from engine.readers.files import File
from engine.workspace.contents import Entry, Workspace
from engine.workspace.samples import samples
from pages.common import controls, sidebar, state, text, widgets
from pages.parts.stocks import upload

_PASTED = "Pasted table"


def show() -> None:
    with controls.bar("controls_opening"):
        # A new key empties the box, so that the next drop is read on its own.
        key = f"upload.{st.session_state.get('uploads', 0)}"
        label = "Drop one or two assessments, a zip of runs, or a saved workspace"
        dropped = st.file_uploader(label, accept_multiple_files=True, key=key)
        _samples()
        _paste()
        _templates()
    if dropped:
        upload.begin([File(file.name, file.getvalue()) for file in dropped])
        st.session_state["uploads"] = st.session_state.get("uploads", 0) + 1
    with st.container():
        upload.show()


def stock_files() -> None:
    """Saving or closing the current stock."""
    entry = state.entry()
    stem = file_stem(entry.stock.name)
    with st.popover("This stock", key=f"opening.open_this_stock.{entry.id}"):
        _kin(entry)
        if entry.stock.official:
            text.paragraph(
                "These keep the tables and settings, but not the figures that the assessment "
                "itself reported. Save workspace keeps those too."
            )
        _download("Download as a workbook", partial(stock_workbook, entry.stock), f"{stem}.xlsx")
        _download("Download as a zip of CSVs", partial(stock_zip, entry.stock), f"{stem}.zip")
        removing = (
            f"removing {entry.stock.name}",
            state.change_workspace,
            Workspace.without,
            entry.id,
        )
        st.button(
            "Remove from the workspace", f"remove.{entry.id}", on_click=state.action(*removing)
        )


def _kin(entry: Entry) -> None:
    others = {id: name for id, name in sidebar.entry_names().items() if id != entry.id}
    kin = [each.id for each in state.workspace().family_of(entry) if each.id != entry.id]
    if others:
        write = partial(state.change_workspace, Workspace.regrouped)
        label, none = "Other assessments of this stock", "None"
        widgets.view(st.multiselect, label, "kin", kin, write, options=others, placeholder=none)


def _download(label: str, make: Callable[[], bytes], name: str) -> None:
    st.download_button(label, make, name, on_click="ignore")


def _samples() -> None:
    with st.popover("Samples", key="opening.open_samples"):
        for name, sample in samples().items():
            label, about = text.literal(sample.title), text.literal(sample.about)
            st.button(label, help=about, on_click=state.opening_sample(name), width="stretch")


def _paste() -> None:
    def send(texts: dict[str, str], into_current: bool = False) -> None:
        upload.begin([File(_PASTED, (texts["cells"] + "\n").encode())], into_current=into_current)

    # A new key closes it, for what the paste would change is shown underneath.
    key = f"opening.open_paste.{widgets.times_sent('paste')}"
    with st.popover("Paste", key=key), widgets.form("paste") as form:
        label = "Cells copied from a spreadsheet, with their headings"
        form.box(label, "cells", tall=True, height=200)
        with controls.bar("paste_controls"):
            form.button("Open as a new stock", send, type="primary")
            form.button("Put into the current stock", partial(send, into_current=True))


def _templates() -> None:
    with st.popover("Templates", key="opening.open_templates"):
        text.paragraph("Each holds invented rows to overwrite. Delete the tables you do not need.")
        _download("One CSV of schedules by age", at_age_template, "at_age.csv")
        _download("A workbook of the main tables", template_workbook, "stock_template.xlsx")
        _download("A zip with sexes, fleets and regions", template_zip, "stock_template.zip")
