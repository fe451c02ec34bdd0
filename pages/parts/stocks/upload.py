"""Reading an upload, and reading it again under the user's corrections."""

from dataclasses import dataclass, field, replace
from functools import partial

import streamlit as st

from engine import limits
from engine.errors import InputError
from engine.readers.by_year import AVERAGE_YEARS
from engine.readers.files import File
from engine.readers.formats import BY_YEAR_AND_AGE
from engine.readers.headings import OUR_COLUMNS
from engine.readers.reading import ChoiceNeededError, ReadOptions
from engine.readers.uploads import saved_workspace, stocks_in, unknown_headings, with_uploaded
from engine.stock.stock import Stock
from pages.common import answers, controls, state, text

_MOST_HEADINGS = 24


@dataclass
class Upload:
    """The last files handed over. They stay in the session alone, and go with a reload."""

    files: list[File]
    options: ReadOptions = field(default_factory=ReadOptions)
    is_read: bool = False
    error: InputError | None = None
    digests: tuple[str, ...] = ()  # of the stocks that it was last read as
    added: tuple[str, ...] = ()  # of those that were not in the workspace before
    unknown: list[str] = field(default_factory=list)
    choices: dict[str, list[str]] = field(default_factory=dict)  # column -> values to select from
    is_by_year: bool = False  # its schedules can be averaged and folded


def begin(files: list[File]) -> None:
    st.session_state["upload"] = Upload(files)


def show() -> None:
    upload: Upload | None = st.session_state.get("upload")
    if upload is None:
        return
    if not upload.is_read:
        _read(upload)
        st.rerun()
    if isinstance(upload.error, ChoiceNeededError):
        count, column = len(upload.error.values), upload.error.column
        st.info(text.literal(f"These files hold {count} sets of rows. Choose one by its {column}."))
    elif upload.error:
        text.problem(upload.error)
    elif not holds_current_stock():
        return
    if upload.choices:
        with controls.bar("reading"):
            for column in upload.choices:
                _selector(upload, column)
    if upload.unknown and not isinstance(upload.error, ChoiceNeededError):
        _mapper(upload)


def holds_current_stock() -> bool:
    """Whether the current stock came from the last upload, and so can be read again."""
    upload: Upload | None = st.session_state.get("upload")
    current = state.workspace().current
    return bool(upload and current and current.stock.assessed.digest in upload.digests)


def average_over(years: int | None) -> None:
    upload: Upload = st.session_state["upload"]
    _read_again(upload, replace(upload.options, average_years=years))


def _read(upload: Upload) -> None:
    upload.error = None
    try:
        with answers.working("Reading"):
            if saved := saved_workspace(upload.files):
                state.open_instead(saved)
            else:
                upload.unknown = unknown_headings(upload.files)[:_MOST_HEADINGS]
                _put_in(upload, stocks_in(upload.files, upload.options))
    except InputError as error:
        upload.error = error
        if isinstance(error, ChoiceNeededError):
            upload.choices[error.column] = error.values
    upload.is_read = True


def _put_in(upload: Upload, stocks: list[Stock]) -> None:
    """What an earlier reading of the same files added is replaced, unless it was edited."""
    before = state.workspace()
    for entry in before.entries:
        if entry.stock.assessed.digest in upload.added and not entry.stock.edits:
            before = before.without(entry.id)
    after = with_uploaded(before, stocks)
    state.keep(after)
    if not upload.digests:
        state.remember("stocks.view", "overview")
    upload.added = tuple(e.stock.assessed.digest for e in after.entries if not before.entry(e.id))
    upload.digests = (*upload.added, *(stock.digest for stock in stocks))
    upload.is_by_year = any(stock.format in BY_YEAR_AND_AGE for stock in stocks)


def _read_again(upload: Upload, options: ReadOptions) -> None:
    upload.options, upload.is_read = options, False


def _selector(upload: Upload, column: str) -> None:
    def choose(value: str) -> None:
        """Choices made within the old value no longer apply."""
        earlier = list(upload.choices)[: list(upload.choices).index(column)]
        select = {name: upload.options.select[name] for name in earlier} | {column: value}
        upload.choices = {name: upload.choices[name] for name in select}
        _read_again(upload, replace(upload.options, select=select))

    view = controls.bound(f"select.{column}", upload.options.select.get(column), choose)
    index = 0 if column in upload.options.select else None  # once chosen, it cannot be cleared
    st.selectbox(text.literal(f"Which {column}"), upload.choices[column], index, width=320, **view)


def averaging() -> None:
    """The years to average and the plus age, for a row of controls."""
    if not holds_current_stock() or not (upload := st.session_state["upload"]).is_by_year:
        return

    def fold(age: int | None) -> None:
        _read_again(upload, replace(upload.options, plus_age=age))

    st.number_input(
        "Years to average",
        1,
        limits.YEARS,
        width=150,
        help="Weights, maturity, M and selectivity are means over this many last years.",
        **controls.bound("average", upload.options.average_years or AVERAGE_YEARS, average_over),
    )
    st.number_input(
        "Plus age",
        1,
        limits.AGES,
        None,
        placeholder="the oldest",
        width=150,
        help="Older ages are folded into this one.",
        **controls.bound("plus_age", upload.options.plus_age, fold),
    )


def _mapper(upload: Upload) -> None:
    def choose(heading: str, name: str | None) -> None:
        column = {key: value for key, value in upload.options.column.items() if key != heading}
        _read_again(
            upload, replace(upload.options, column=column | ({heading: name} if name else {}))
        )

    label = f"Map headings that were not recognised ({len(upload.unknown)})"
    is_half_done = 0 < len(upload.options.column) < len(upload.unknown)
    is_open = upload.error is not None or is_half_done
    with st.expander(label, expanded=is_open), controls.bar("mapping"):
        for heading in upload.unknown:
            view = controls.bound(
                f"map.{heading}", upload.options.column.get(heading), partial(choose, heading)
            )
            names = [*OUR_COLUMNS, f"index_{heading}"]
            st.selectbox(
                text.literal(heading), names, None, placeholder="not read", width=200, **view
            )
