"""The rows that the room adds to the table of catch options."""

from contextlib import suppress
from functools import partial

import streamlit as st

from engine.base.errors import InputError, MissingInputError
from engine.council.catch_options import MOST_OPTIONS, catch_options
from engine.council.option_targets import Target, TargetKind, read_target
from pages.common import state, text, widgets

KEY = "catch_options.rows"


def saved() -> list[Target]:
    """Those that can be read."""
    kept, rows = state.recall(KEY, of_stock=True), []
    for each in kept[:MOST_OPTIONS] if isinstance(kept, list) else ():
        with suppress(InputError):
            rows.append(TargetKind().read(each, KEY))
    return rows


def editor(year: int | None) -> None:
    unit = state.stock().unit
    help = (
        f"A catch in {unit}, such as 5000. Or F=0.2, landings=4000, SSB=30000 for next year's, "
        "SSB this year=30000, or multiple=1.2 of the present F. A name may come first, as in "
        "Industry: 5000."
    )
    with (
        widgets.form("catch_options.add", width="content") as form,
        st.container(horizontal=True, vertical_alignment="bottom", width="content"),
    ):
        form.box(
            f"Add a row (catch in {unit})",
            "row",
            placeholder="or F=0.2",
            help=text.literal(help),
            width=200,
            max_chars=120,
        )
        form.button("Add", partial(_add, year))
    if rows := saved():
        with st.popover("Remove", key="catch_options.open_remove"):
            for at, row in enumerate(rows):
                name = row.name if row.is_named else row.name.replace("_", " ").replace("=", " of ")
                removing = state.action("removing a row", _remove, row)
                st.button(text.literal(f"Remove {name}"), f"{KEY}.remove.{at}", on_click=removing)


def _add(year: int | None, boxes: dict[str, str]) -> str:
    rows = [*saved(), read_target(boxes["row"])]
    with suppress(MissingInputError):  # the page says so already; any other refusal is of this row
        catch_options(state.stock(), year=year, options=rows)
    _keep(rows)
    return "adding a row"


def _remove(gone: Target) -> None:
    _keep([row for row in saved() if row != gone])


def _keep(rows: list[Target]) -> None:
    state.remember(KEY, [row.text for row in rows] or None, of_stock=True)
