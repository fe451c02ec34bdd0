"""The views of several runs: overlaid, as peels, in a decision table, and as one OFL."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st

from engine.base import words
from engine.base.errors import InputError, MissingInputError
from engine.base.messages import marked
from engine.council.compare import QUANTITY_NAMES, RunsCompared, compare
from engine.exhibits import catalogue
from engine.exhibits.council.retrospective import quantities, rho_text, verdict
from engine.stock.settings.setting import YEAR
from engine.workspace.alternatives import saved_proposals
from engine.workspace.contents import Entry
from engine.workspace.runs import (
    keeping_catches,
    peel_year_of,
    shared_settings,
    stated_catches,
    usual_alternatives,
    weight_of,
)
from pages.common import controls, exhibits, state, text, widgets
from pages.common.answers import ask
from pages.parts import proposals
from pages.parts.compare import runs

_BOXES = {
    "fixed_catch": "Constant catch",
    "fixed_f": "Constant F",
    "expected_catch": "Catches by year, parted by spaces",
}


def peels() -> dict[Entry, int]:
    """The current assessment's, each with its last year; the longest first."""
    base = state.entry()
    ends = ((run, peel_year_of(base, run)) for run in state.workspace().runs_of(base))
    return dict(sorted(((run, end) for run, end in ends if end), key=lambda each: -each[1]))


def states() -> list[Entry]:
    """The base and its runs that are not peels; or if it has no runs, its other assessments."""
    base, workspace, peeled = state.entry(), state.workspace(), peels()
    others = workspace.runs_of(base) or workspace.family_of(base)[::-1]
    return [base, *(run for run in others if run is not base and run not in peeled)]


def overlay() -> None:
    result = _of_peels() if len(states()) < 2 and peels() else _of_states(states())
    if "overlay" in catalogue.charts(result):
        exhibits.chart(result, "overlay")
    exhibits.table(result, "runs")
    _notes(result)


def retrospective() -> None:
    result = _of_peels()
    if not (found := quantities(result)):
        raise MissingInputError(
            "Rho needs SSB, F or recruits in history, in each peel's last year."
        )
    with controls.bar("controls_2"):
        names = {name: QUANTITY_NAMES[name].replace("rec", "Rec") for name in found}
        quantity = controls.choice("Quantity", names, "compare.quantity")
        if "ssb" in found:
            _offer_adjustment(result, round(found["ssb"].rho, 4))
    name = "retrospective" + f"_{quantity}" * (quantity != next(iter(found)))
    exhibits.chart(result, name, height=0.88)
    if any(run.end != run.stock.terminal_year for run in result.runs):
        text.paragraph(
            "These peels' files keep the base's years. Their last years of data are as under Runs, "
            "where a name such as retro-2 is taken to drop two years."
        )
    exhibits.table(result, "retrospective")
    _notes(result)


def _offer_adjustment(result: RunsCompared, rho: float) -> None:
    def button(label: str, value: float | None) -> None:
        setting = partial(state.set_settings, retro_rho=value)
        help = "It divides the base's last numbers at age by 1 + rho, on every page."
        st.button(label, on_click=state.action(label.lower(), setting), help=help)

    stock = state.stock()
    if stock.has("at_age", "numbers") and rho > -1 and stock.settings.retro_rho != rho:
        button("Adjust for this rho", rho)
    if now := stock.settings.retro_rho:
        button("Remove the adjustment", None)
    lead = f"Advice is adjusted for a rho of {rho_text(now)}." if now else "Nothing is adjusted."
    text.explanation(verdict(result), lead, ())


def decision() -> None:
    compared, saved = states(), saved_proposals(state.entry())
    usual, bar = usual_alternatives(state.stock()), controls.bar("controls_2")
    with bar:
        _state_controls(compared)
        controls.setting("advice_years", width=120)
        proposals.edit(usual, "such as p_star=0.4", _BOXES)
    result = _of_states(compared, alternatives=[each.text for each in saved or usual])
    _need(result, "decision")
    if (forecast := result.runs[0].forecast) and (stated := stated_catches(forecast)):
        with bar:
            _stated_years(compared, stated)
    exhibits.chart(result, "decision", height=0.88)
    if not saved:
        text.paragraph("These are examples. Name your own under Add.", "No alternatives yet.")
    exhibits.table(result, "decision")
    exhibits.table(result, "decision_weights")
    _notes(result)


def ensemble() -> None:
    with controls.bar("controls_2"):
        _state_controls(compared := states())
        help = "If empty, the year after the latest terminal year."
        year = controls.field("Year", YEAR, "compare.year", help=help, width=90, of_stock=True)
    result = _of_states(compared, year=year)
    _need(result, "ensemble")
    exhibits.chart(result, "ensemble", height=0.88)
    exhibits.table(result, "ensemble")
    exhibits.table(result, "runs")
    _notes(result)


def _state_controls(compared: Sequence[Entry]) -> None:
    controls.setting("rule", width=170)
    runs.weights(compared)


def _stated_years(compared: Sequence[Entry], stated: dict[int, float]) -> None:
    def write(last: int) -> None:
        kept = [catch for year, catch in stated.items() if year <= last]
        for run in filter(None, (state.workspace().entry(each.id) for each in compared)):
            state.keep(state.workspace().with_entry(keeping_catches(run, kept)))

    options = {0: "no year"} | {year: str(year) for year in stated}
    help = "Alternatives differ only after this year. Undo brings back the catches that you drop."
    label, key = "Stated catches hold to", "compare.stated"
    widgets.view(
        st.selectbox, label, key, max(stated), write, options=options, help=help, width=190
    )


def _need(result: RunsCompared, chart: str) -> None:
    if chart not in catalogue.charts(result):
        gap = next((f" {run.stock.name}: {run.gap}" for run in result.runs if run.gap), "")
        raise MissingInputError(result.why_no_table + gap)


def _of_peels() -> RunsCompared:
    if not (found := peels()):
        raise MissingInputError(
            "A retrospective needs peels: the assessment refitted without its last years. Drop "
            "them with their base on Stocks and data, or give their last years under Runs."
        )
    return _ask([state.entry(), *found], peel_years=list(found.values()))


def _of_states(compared: Sequence[Entry], **options: Any) -> RunsCompared:
    if len(compared) < 2:
        raise MissingInputError(
            "This view needs other runs of the assessment, such as low and high states of nature. "
            "Drop a zip of their folders on Stocks and data, or choose open ones under Runs."
        )
    weights = list(map(weight_of, compared))
    if not any(weights):
        raise InputError("Every run has a weight of 0. Give some a weight under Weights.")
    return _ask(compared, weights=None if set(weights) == {1} else weights, **options)


def _ask(entries: Sequence[Entry], **options: Any) -> RunsCompared:
    given = {name: value for name, value in options.items() if value != []}
    given |= shared_settings(state.stock(), (entry.stock for entry in entries))
    return ask(compare, *(entry.stock for entry in entries), **given)


def _notes(result: RunsCompared) -> None:
    if shared := shared_settings(state.stock(), result.stocks):
        named = words.listed(marked([name]) for name in shared)
        text.paragraph(f"Every run takes the base's {named}.")
    exhibits.notes(result)
