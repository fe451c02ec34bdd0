"""Which runs an assessment has, which is their base, and each one's weight or end."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from engine.base import words
from engine.base.paths import APP_ROOT
from engine.council.runs.histories import last_value, short_names
from engine.workspace.contents import BASE_UNSURE, Entry, Workspace
from engine.workspace.runs import KINDS, PEEL_YEAR, WEIGHT, peel_year_of, weight_of
from pages.common import sidebar, state, text, widgets
from pages.common.site import script_path


def announce() -> None:
    """On the first page: that the current assessment has runs, and a way to them."""
    workspace = state.workspace()
    if (base := workspace.current) is None or not (others := workspace.runs_of(base)):
        return
    if not ask_about_base():
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            lead = f"{len(others) + 1} runs of one assessment."
            text.paragraph(f"{base.stock.name} is their base, which the other pages use.", lead)
            st.page_link(APP_ROOT / script_path("compare"), label="Compare the runs")


def ask_about_base() -> bool:
    base = state.entry()
    if not (base.choices.get(BASE_UNSURE) and (others := state.workspace().runs_of(base))):
        return False
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        text.paragraph(
            f"These are {len(others) + 1} runs of one assessment, and their names do not say. "
            f"Until you choose, every page uses {base.stock.name}.",
            "Which run is the base?",
            "yc-edited",
        )
        _base_menu("compare.asked_base", None)
    return True


def offer_base(run: Entry, base: Entry) -> None:
    text.paragraph(f"{run.stock.name} is one of the other runs of {base.stock.name}.")
    with st.container(horizontal=True):
        going = state.action(None, state.change_workspace, Workspace.with_current, base.id)
        st.button("Go to the base", type="primary", on_click=going)
        making = state.action(
            "changing the base", state.change_workspace, Workspace.with_base, run.id
        )
        st.button("Make this run the base", on_click=making)


def choose() -> None:
    workspace, base = state.workspace(), state.entry()
    names = {id: name for id, name in sidebar.entry_names().items() if id != base.id}
    others = workspace.runs_of(base)
    with st.popover("Runs", key="compare.open_runs", disabled=not names):
        write = partial(state.change_workspace, Workspace.with_runs, base.id)
        label, ids = "Other runs of this assessment", [run.id for run in others]
        widgets.view(st.multiselect, label, "compare.runs", ids, write, options=names, width=520)
        if others:
            _base_menu("compare.base", base.id)
            text.paragraph("Give each peel its last year of data. The rest are states of nature.")
            with st.container(horizontal=True, width=520):
                for run, name in zip(others, _labels([base, *others])[1:], strict=True):
                    _box(f"{name} ends in", run, PEEL_YEAR, peel_year_of(base, run), "no peel")


def weights(states: Sequence[Entry]) -> None:
    with st.popover("Weights", key="compare.open_weights"):
        text.paragraph("They are scaled to add up to 100%.")
        for run, name in zip(states, _labels(states), strict=True):
            _box(f"Weight of {name}", run, WEIGHT, weight_of(run), "0")


def _labels(runs: Sequence[Entry]) -> list[str]:
    return short_names([run.stock for run in runs])


def _base_menu(key: str, shown: int | None) -> None:
    def described(run: Entry) -> str:
        """Runs often come under one file name, and only their figures tell them apart."""
        last = last_value(run.stock, "ssb", run.stock.terminal_year)
        return names[run.id] + (f": SSB {words.estimate(last[1])} in {last[0]}" if last else "")

    base, names = state.entry(), sidebar.entry_names()
    options = {run.id: described(run) for run in (base, *state.workspace().runs_of(base))}
    write = partial(state.change_workspace, Workspace.with_base)
    widgets.view(st.selectbox, "Base run", key, shown, write, options=options, width=380)


def _box(label: str, run: Entry, key: str, value: float | None, empty: str) -> None:
    def write(typed: str) -> None:
        new = KINDS[key].read(typed, label) if typed.strip() else 0
        if now := state.workspace().entry(run.id):
            state.keep(state.workspace().with_entry(now.choosing(**{key: new})))

    shown = "" if value is None else KINDS[key].text(value)
    widgets.view(
        st.text_input, label, f"{key}.{run.id}", shown, write, placeholder=empty, width=160
    )
