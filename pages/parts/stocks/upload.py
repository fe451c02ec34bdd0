"""Reading an upload, and reading it again under the user's corrections."""

from dataclasses import dataclass, field, replace
from functools import partial

import streamlit as st

from engine.errors import InputError
from engine.readers.files import File
from engine.readers.headings import OUR_COLUMNS
from engine.readers.reading import ChoiceNeededError, ReadOptions
from engine.readers.uploads import opened, unknown_headings
from engine.workspace import is_workspace
from pages.common import answers, controls, state, text

_MOST_HEADINGS = 24


@dataclass
class Upload:
    """The last files handed over. They stay in the session alone, and go with a reload."""

    files: list[File]
    options: ReadOptions = field(default_factory=ReadOptions)
    is_read: bool = False
    error: InputError | None = None
    added: tuple[int, ...] = ()  # the entries that it put into the workspace
    unknown: list[str] = field(default_factory=list)


def begin(files: list[File]) -> None:
    st.session_state["upload"] = Upload(files)


def show() -> None:
    upload: Upload | None = st.session_state.get("upload")
    if upload is None:
        return
    if not upload.is_read:
        _read(upload)
        st.rerun()
    if upload.error:
        text.problem(upload.error)
    if isinstance(upload.error, ChoiceNeededError):
        _selector(upload, upload.error)
    if upload.unknown:
        _mapper(upload)


def _read(upload: Upload) -> None:
    """Read the files. What an earlier reading of them added is replaced, unless it was edited."""
    before = state.workspace()
    for id in upload.added:
        if (entry := before.entry(id)) and not entry.stock.edits:
            before = before.without(id)
    is_saved = any(is_workspace(file.data) for file in upload.files)
    try:
        with answers.working("Reading"):
            upload.unknown = [] if is_saved else unknown_headings(upload.files)[:_MOST_HEADINGS]
            after = opened(before, upload.files, upload.options)
    except InputError as error:
        upload.error = error
    else:
        upload.error = None
        upload.added = tuple(entry.id for entry in after.entries if not before.entry(entry.id))
        if is_saved:
            state.open_instead(after)
        else:
            state.keep(after)
            state.remember("stocks.view", "overview")
    upload.is_read = True


def _read_again(upload: Upload, options: ReadOptions) -> None:
    upload.options, upload.is_read = options, False


def _selector(upload: Upload, needed: ChoiceNeededError) -> None:
    def choose(value: str) -> None:
        select = {**upload.options.select, needed.column: value}
        _read_again(upload, replace(upload.options, select=select))

    view = controls.bound(f"select.{needed.column}", None, choose)
    st.selectbox(text.literal(f"Which {needed.column}?"), needed.values, None, **view)


def _mapper(upload: Upload) -> None:
    def choose(heading: str, name: str | None) -> None:
        column = {key: value for key, value in upload.options.column.items() if key != heading}
        _read_again(
            upload, replace(upload.options, column=column | ({heading: name} if name else {}))
        )

    label = f"Map headings that were not recognised ({len(upload.unknown)})"
    with st.expander(label, expanded=upload.error is not None), controls.bar("mapping"):
        for heading in upload.unknown:
            view = controls.bound(
                f"map.{heading}", upload.options.column.get(heading), partial(choose, heading)
            )
            names = [*OUR_COLUMNS, f"index_{heading}"]
            st.selectbox(
                text.literal(heading), names, None, placeholder="not read", width=200, **view
            )
