"""Naming alternatives, comparing them, and recording the committee's choice."""

from contextlib import suppress

import streamlit as st

from engine.errors import InputError
from engine.forecast.advice import ProjectedAdvice, advice
from engine.forecast.council.alternatives import Proposal, ProposalKind, usual_proposals
from pages.common import controls, exhibits, state, text
from pages.common.answers import ask
from pages.parts.advice import inputs, views

_FORM = {
    "name": ("Name", "such as Constant catch"),
    "fixed_catch": ("Constant catch", ""),
    "fixed_f": ("Constant F", ""),
    "other": ("Other settings", "such as ofl_cv=1.5; rebuild_by=2035"),
}
_RANDOMNESS = ("recruitment_sigma", "recruitment_autocorrelation", "simulations", "seed")
_NONE_CHOSEN = ""


def show() -> None:
    stock, proposals = state.stock(), _saved()
    with controls.bar("controls_2"):
        order = controls.choice("Show", {"table": "Table", "fans": "Fans"}, "advice.exhibit")
        adding = st.popover("Add", key="alternatives.open_add")
        _removing(proposals)
        controls.setting("recruitment_model", width=190)
        controls.settings_popover("Simulation", ("advice_years", *_RANDOMNESS))
        if stock.settings.expected_catch:
            help = "While they stand, alternatives differ only in the years after them."
            st.button("Clear expected catches", on_click=_clear_expected, help=help)
    with adding:
        _form()
    plain = inputs.answer()
    assert isinstance(plain, ProjectedAdvice)
    if proposals:
        with adding:
            _offer(plain, proposals)
    else:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            text.paragraph(
                "These are examples. Name your own under Add, or keep:", "No alternatives yet."
            )
            _offer(plain, proposals)
    shown = proposals or usual_proposals(plain.outlook)
    result = ask(advice, stock, alternatives=[proposal.text for proposal in shown])
    inputs.flag_disagreements(result)
    if order == "fans":
        exhibits.chart(
            result, "alternatives", height=views.room(result) * (1 if proposals else 0.88)
        )
    exhibits.table(result, "alternatives")
    if proposals:
        _record(proposals)
    if order == "table":
        exhibits.chart(result, "alternatives")
    exhibits.notes(result)


def _saved() -> list[Proposal]:
    """By name. What cannot be read came from a damaged file, and is left out."""
    saved, proposals = state.recall("alternatives", of_stock=True), {}
    for entry in saved if isinstance(saved, list) else ():
        with suppress(InputError):
            proposal = ProposalKind().read(entry, "alternative")
            proposals[proposal.name] = proposal
    return list(proposals.values())


def _keep(proposals: list[Proposal]) -> None:
    state.remember("alternatives", [proposal.text for proposal in proposals], of_stock=True)
    if state.recall("chosen_alternative", of_stock=True) not in [each.name for each in proposals]:
        state.remember("chosen_alternative", None, of_stock=True)


def _add(entry: str) -> None:
    with state.refusing():
        proposal, saved = ProposalKind().read(entry, "An alternative"), _saved()
        if any(each.name == proposal.name for each in saved):
            raise InputError(f"There is already an alternative called {proposal.name}. Rename it.")
        _keep([*saved, proposal])


def _add_from_form() -> None:
    name, catch, f, other = (st.session_state[f"alternative.{part}"].strip() for part in _FORM)
    changes = [f"fixed_catch={catch}"] * bool(catch) + [f"fixed_f={f}"] * bool(f) + [other]
    with state.refusing():
        if not name:
            raise InputError("Give the alternative a name.")
        if catch and f:
            raise InputError("Enter a constant catch or a constant F, but not both.")
        _add(f"{name}:{';'.join(changes)}")


def _form() -> None:
    with st.form("alternative", clear_on_submit=True, border=False, width=420):
        for part, (label, example) in _FORM.items():
            st.text_input(label, key=f"alternative.{part}", placeholder=example)
        st.form_submit_button("Add alternative", type="primary", on_click=_add_from_form)


def _offer(result: ProjectedAdvice, proposals: list[Proposal]) -> None:
    taken = {proposal.name for proposal in proposals}
    with st.container(horizontal=True, width="content"):
        for usual in usual_proposals(result.outlook):
            if usual.name not in taken:
                st.button(text.literal(usual.name), on_click=_add, args=(usual.text,))


def _removing(proposals: list[Proposal]) -> None:
    with st.popover("Remove", key="alternatives.open_remove", disabled=not proposals):
        for proposal in proposals:
            others = [each for each in proposals if each is not proposal]
            st.button(text.literal(f"Remove {proposal.name}"), on_click=_keep, args=(others,))


def _clear_expected() -> None:
    state.set_settings(expected_catch=None)


def _record(proposals: list[Proposal]) -> None:
    names = {_NONE_CHOSEN: "None yet"} | {each.name: each.name for each in proposals}
    reasons = state.recall("reasons", of_stock=True)
    view = controls.bound(
        "advice.reasons",
        reasons if isinstance(reasons, str) else "",
        lambda new: state.remember("reasons", new, of_stock=True),
    )
    with st.container(horizontal=True):
        controls.choice("Chosen alternative", names, "chosen_alternative", menu=True, of_stock=True)
        st.text_area("The committee's reasons", height=80, **view)
