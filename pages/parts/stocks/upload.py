"""Reading an upload, and reading it again under the user's corrections."""

from dataclasses import dataclass, field, replace
from functools import partial

import streamlit as st

from engine.base import limits, words
from engine.base.errors import InputError
from engine.base.kinds import Number
from engine.readers.detection import BY_YEAR_AND_AGE
from engine.readers.files import File
from engine.readers.headings import OUR_COLUMNS
from engine.readers.reading import ChoiceNeededError, HeadingsInDoubtError, ReadOptions
from engine.readers.tables.by_year import AVERAGE_YEARS
from engine.stock.inputs import INPUTS, NEEDED
from engine.stock.kinship import is_same_stock
from engine.stock.stock import Stock
from engine.workspace.additions import completes, read_again, what_would_change, with_tables
from engine.workspace.contents import Entry
from engine.workspace.uploads import saved_workspace, stocks_in, unknown_headings
from pages.common import answers, controls, state, text, widgets

_MOST_HEADINGS = 24
_UPLOAD = "upload"
_NOT_READ = ""
_YEARS, _AGE = (Number(low=1, high=most, whole=True) for most in (limits.YEARS, limits.AGES))


@dataclass
class Upload:
    """The last files handed over. They stay in the session alone, and go with a reload."""

    files: list[File]
    into_current: bool = False  # their rows are meant for the current stock
    asked: ReadOptions | None = field(default_factory=ReadOptions)  # a reading still to be done
    tried: ReadOptions = field(default_factory=ReadOptions)
    error: InputError | None = None
    # Every reading's options by the digests of its stocks, so that the controls follow Undo.
    readings: dict[str, ReadOptions] = field(default_factory=dict)
    offered: Stock | None = None  # tables that await the user's word
    stranger: tuple[int, int] | None = None  # two entries that were not paired
    unknown: list[str] = field(default_factory=list)
    choices: dict[str, list[str]] = field(default_factory=dict)  # column -> values to select from

    @property
    def entries(self) -> list[Entry]:
        return [e for e in state.workspace().entries if e.stock.assessed.digest in self.readings]

    @property
    def options(self) -> ReadOptions:
        current = state.workspace().current
        if self.error or self.offered or current is None:
            return self.tried
        return self.readings.get(current.stock.assessed.digest, self.tried)


def begin(files: list[File], *, into_current: bool = False) -> None:
    state.session().held[_UPLOAD] = Upload(files, into_current)


def _upload() -> Upload | None:
    return state.session().held.get(_UPLOAD)


def show() -> None:
    if (upload := _upload()) is None:
        return
    if upload.asked is not None:
        _read(upload, upload.asked)
        st.rerun()
    if isinstance(upload.error, ChoiceNeededError):
        count, column = len(upload.error.values), upload.error.column
        st.info(text.literal(f"These files hold {count} sets of rows. Choose one by its {column}."))
    elif upload.error:
        text.problem(upload.error)
    elif upload.offered and state.workspace().current:
        _offer(upload, upload.offered)
    elif holds_current_stock():
        _ask_about_stranger(upload)
    else:
        return
    if upload.choices:
        with controls.bar("reading"):
            for column in upload.choices:
                _selector(upload, column)
    if upload.unknown and not isinstance(upload.error, ChoiceNeededError):
        _mapper(upload)


def holds_current_stock() -> bool:
    """Whether the current stock came from the last upload, and so can be read again."""
    upload = _upload()
    return upload is not None and state.workspace().current in upload.entries


def average_over(years: int | None) -> None:
    if upload := _upload():
        upload.asked = replace(upload.options, average_years=years)


def _read(upload: Upload, options: ReadOptions) -> None:
    is_new_choice = options.select != upload.options.select
    name = upload.files[0].name + " and others" * (len(upload.files) > 1)
    upload.tried, upload.error, upload.offered = options, None, None
    try:
        with answers.working("Reading"):
            if saved := saved_workspace(upload.files):
                state.action(f"opening {name}", state.open_instead, saved)()
            else:
                upload.unknown = upload.unknown or unknown_headings(upload.files)[:_MOST_HEADINGS]
                _place(upload, stocks_in(upload.files, options), name, is_new_choice)
    except InputError as error:
        upload.error = error
        if isinstance(error, ChoiceNeededError):
            upload.choices[error.column] = error.values
        if isinstance(error, HeadingsInDoubtError):
            upload.unknown = list(dict.fromkeys(error.headings + upload.unknown))
    upload.asked = None


def _place(upload: Upload, stocks: list[Stock], name: str, is_new_choice: bool) -> None:
    current, held = state.workspace().current, upload.entries
    if held and not is_new_choice and len(held) == len(stocks):
        state.action(f"reading {name} again", _swap, held, stocks)()
    elif current and len(stocks) == 1 and (upload.into_current or completes(stocks[0], current)):
        upload.offered = stocks[0]
        return
    else:
        state.action(f"opening {name}", _add, upload, stocks)()
    upload.readings |= {stock.digest: upload.tried for stock in stocks}


def _swap(held: list[Entry], stocks: list[Stock]) -> None:
    said = []
    for entry, stock in zip(held, stocks, strict=True):
        again, kept = read_again(entry, stock)
        state.keep(state.workspace().with_entry(again).with_kin_found(again.id))
        said.append(kept)
    if any(said):
        state.session().notice = " ".join(["The files were read again.", *dict.fromkeys(said)])


def _add(upload: Upload, stocks: list[Stock]) -> None:
    before = state.workspace()
    for entry in upload.entries:  # another set of rows replaces the last, unless it was worked on
        if not entry.stock.edits and entry.choices.keys() <= {"earlier"}:
            before = before.without(entry.id)
    after = before.with_sorted(stocks)
    state.keep(after)
    state.remember("stocks.view", "overview")
    upload.offered = upload.stranger = None
    upload.readings |= {stock.digest: upload.tried for stock in stocks}
    current, last = state.entry(), before.current
    strangers = [entry for entry in upload.entries if entry.family != current.family]
    if not strangers and last and not last.is_sample and last.family != current.family:
        strangers = [last] * (is_same_stock(last.stock, current.stock) is None)
    if strangers and after.earlier is None:
        upload.stranger = strangers[-1].id, current.id


def _ask_about_stranger(upload: Upload) -> None:
    one, other = map(state.workspace().entry, upload.stranger or (None, None))
    if one and other and one.family != other.family:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            text.paragraph(
                f"Nothing in their files shows {one.stock.name} and {other.stock.name} to be "
                "one stock.",
                "Not compared.",
            )
            st.button(
                "Compare them as one stock", on_click=state.action("pairing", _pair, one, other)
            )


def _pair(one: Entry, other: Entry) -> None:
    grouped = state.workspace().grouped([one.id, other.id])
    earlier, later = (e.id for e in grouped.family_of(one) if e.id in (one.id, other.id))
    state.keep(grouped.with_current(later).with_earlier(earlier))


def _offer(upload: Upload, addition: Stock) -> None:
    def put() -> None:
        state.change_entry(with_tables, addition)
        drop()

    def drop() -> None:
        state.session().held.pop(_UPLOAD, None)

    name, tables = state.stock().name, words.listed(addition.tables)
    with st.container(border=True):
        try:
            changes = what_would_change(state.entry(), addition)
        except InputError as error:
            changes = []
            text.problem(error)
        else:
            lead = f"Put {tables} into {name}?" if changes else f"{name} already has these values."
            text.bullets(lead, changes) if changes else text.paragraph(lead)
        with st.container(horizontal=True):
            if changes:
                st.button(
                    "Put it in", type="primary", on_click=state.action(f"adding {tables}", put)
                )
            if not upload.into_current:
                opening = state.action(f"opening {addition.name}", _add, upload, [addition])
                st.button("Open as a separate stock", on_click=opening)
            st.button("Cancel", on_click=state.action(None, drop))


def _selector(upload: Upload, column: str) -> None:
    def choose(value: str) -> None:
        """Choices made within the old value no longer apply."""
        earlier = list(upload.choices)[: list(upload.choices).index(column)]
        select = {name: upload.options.select[name] for name in earlier} | {column: value}
        upload.choices = {name: upload.choices[name] for name in select}
        upload.asked = replace(upload.options, select=select)

    chosen, values = upload.options.select.get(column), {v: v for v in upload.choices[column]}
    label, key = f"Which {column}", f"select.{column}"
    widgets.view(st.selectbox, label, key, chosen, choose, options=values, width=320)


def averaging() -> None:
    """The years to average and the plus age, for a row of controls."""
    upload = _upload()
    if not (upload and holds_current_stock() and state.stock().format in BY_YEAR_AND_AGE):
        return

    def box(label: str, option: str, kind: Number, default: object, **look: str) -> None:
        def write(typed: str) -> None:
            value = kind.read(typed, label) if typed.strip() else None
            upload.asked = replace(upload.options, **{option: value})  # type: ignore[arg-type]

        shown = str(getattr(upload.options, option) or default)
        widgets.view(
            st.text_input,
            label,
            option,
            shown,
            write,
            options=None,
            is_step=False,
            width=95 if option == "plus_age" else 130,
            **look,
        )

    means = "Weights, maturity, M and selectivity are means over this many last years."
    box("Years to average", "average_years", _YEARS, AVERAGE_YEARS, help=means)
    folding = "Older ages are folded into this one."
    box("Plus age", "plus_age", _AGE, "", placeholder="the oldest", help=folding)
    plain = "If given, selectivity is the plain mean of F at age over this many last years."
    with st.popover("More", key="upload.open_more"):
        box("Selectivity years", "selectivity_years", _YEARS, "", help=plain)


def _mapper(upload: Upload) -> None:
    def choose(heading: str, name: str) -> None:
        column = {key: value for key, value in upload.options.column.items() if key != heading}
        upload.asked = replace(upload.options, column=column | ({heading: name} if name else {}))

    stock = state.stock() if holds_current_stock() and not upload.error else None
    series = stock.tables.get("environment", ()) if stock else ()
    if not (unknown := [heading for heading in upload.unknown if heading not in series]):
        return
    lacking = _lacking(stock) if stock else []
    label = f"Map headings that were not recognised ({len(unknown)})"
    if lacking:
        needed = words.listed(INPUTS[n].label.lower() if n in INPUTS else n for n in lacking)
        label = f"No column was recognised as {needed}. Say below what each heading holds"
    is_half_done = 0 < len(upload.options.column) < len(unknown)
    is_open = upload.error is not None or is_half_done or bool(lacking)
    with st.expander(label, expanded=is_open), controls.bar("mapping"):
        for heading in unknown:
            names = {_NOT_READ: "not read"} | {n: n for n in (*OUR_COLUMNS, f"index_{heading}")}
            name, write = upload.options.column.get(heading, _NOT_READ), partial(choose, heading)
            widgets.view(
                st.selectbox, heading, f"map.{heading}", name, write, options=names, width=200
            )


def _lacking(stock: Stock) -> list[str]:
    """The columns without which the stock's tables give no answer."""
    if "at_age" not in stock.tables:
        return ["catch"] * ("history" in stock.tables and not stock.has("history", "catch"))
    lacking = [n for n in NEEDED if n not in stock.tables and not stock.has("at_age", n)]
    is_wanted = "history" in stock.tables and stock.mean_recruitment is None
    return lacking + ["recruits"] * is_wanted
