"""Naming alternatives, comparing them, and recording the committee's choice."""

import streamlit as st

from engine.council.advice import ProjectedAdvice
from engine.council.alternatives import Proposal, usual_proposals
from engine.council.stated import Stated
from engine.workspace.alternatives import saved_proposals, with_proposal
from pages.common import controls, exhibits, state, text
from pages.common.answers import with_those_that_work
from pages.parts import decision
from pages.parts import proposals as naming
from pages.parts.advice import inputs, views

_BOXES = {"fixed_catch": "Constant catch", "fixed_f": "Constant F"}
_EXAMPLE = "such as ofl_cv=1.5; rebuild_by=2035"
_RANDOMNESS = ("ssb_cv", "recruitment_sigma", "recruitment_autocorrelation", "simulations", "seed")


def show() -> None:
    stock, proposals = state.stock(), saved_proposals(state.entry())
    with controls.bar("controls_2"):
        order = controls.choice("Show", {"table": "Table", "fans": "Fans"}, "advice.exhibit")
        adding = naming.edit((), _EXAMPLE, _BOXES)
        controls.setting("recruitment_model", width=190)
        controls.settings_popover("Simulation", ("advice_years", *_RANDOMNESS))
        if Stated(stock).years:
            help = "While they stand, alternatives differ only in the years after them."
            st.button(
                "Clear expected catches",
                on_click=state.action("clearing expected catches", _clear_expected),
                help=help,
            )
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
    shown = proposals or usual_proposals(plain.forecast)
    result = with_those_that_work(inputs.answer, [proposal.text for proposal in shown])
    inputs.flag_disagreements(result)
    if order == "fans":
        exhibits.chart(
            result, "alternatives", height=views.room(result) * (1 if proposals else 0.88)
        )
    exhibits.table(result, "alternatives")
    if proposals:
        decision.show()
    if order == "table":
        exhibits.chart(result, "alternatives")
    exhibits.notes(result)


def _offer(result: ProjectedAdvice, proposals: list[Proposal]) -> None:
    taken = {proposal.name for proposal in proposals}
    with st.container(horizontal=True, width="content"):
        for usual in usual_proposals(result.forecast):
            if usual.name not in taken:
                adding = state.action(
                    f"adding {usual.name}", state.change_entry, with_proposal, usual
                )
                st.button(text.literal(usual.name), on_click=adding)


def _clear_expected() -> None:
    state.set_settings(expected_catch="")
