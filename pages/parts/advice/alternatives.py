"""Naming alternatives, comparing them, and recording the committee's choice."""

import streamlit as st

from engine.base.errors import InputError
from engine.council.advice import ProjectedAdvice
from engine.council.alternatives import Proposal, ProposalKind, usual_proposals
from engine.council.stated import Stated
from engine.stock.settings import setting_text
from engine.workspace.alternatives import saved_proposals, with_proposal
from pages.common import controls, exhibits, state, text, widgets
from pages.common.answers import with_those_that_work
from pages.parts import decision
from pages.parts.advice import inputs, views

_FORM = {
    "name": ("Name", "such as Constant catch"),
    "fixed_catch": ("Constant catch", ""),
    "fixed_f": ("Constant F", ""),
    "other": ("Other settings", "such as ofl_cv=1.5; rebuild_by=2035"),
}
_RANDOMNESS = ("ssb_cv", "recruitment_sigma", "recruitment_autocorrelation", "simulations", "seed")


def show() -> None:
    stock, proposals = state.stock(), saved_proposals(state.entry())
    with controls.bar("controls_2"):
        order = controls.choice("Show", {"table": "Table", "fans": "Fans"}, "advice.exhibit")
        adding = st.popover("Add", key="alternatives.open_add")
        _editing(proposals)
        _removing(proposals)
        controls.setting("recruitment_model", width=190)
        controls.settings_popover("Simulation", ("advice_years", *_RANDOMNESS))
        if Stated(stock).years:
            help = "While they stand, alternatives differ only in the years after them."
            st.button(
                "Clear expected catches",
                on_click=state.action("clearing expected catches", _clear_expected),
                help=help,
            )
    with adding:
        _form("alternative", None, "Add alternative")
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


def _form(key: str, old: Proposal | None, label: str) -> None:
    def send(typed: dict[str, str]) -> str:
        name, catch, f, other = (typed[part].strip() for part in _FORM)
        if not name:
            raise InputError("Give the alternative a name.")
        if catch and f:
            raise InputError("Enter a constant catch or a constant F, but not both.")
        changes = [f"fixed_catch={catch}"] * bool(catch) + [f"fixed_f={f}"] * bool(f) + [other]
        new = ProposalKind().read(f"{name}:{';'.join(changes)}", "An alternative")
        state.change_entry(with_proposal, new, old.name if old else "")
        return f"{'changing' if old else 'adding'} {new.name}"

    with widgets.form(key, width=420) as form:
        for (part, (words, example)), typed in zip(_FORM.items(), _as_typed(old), strict=True):
            form.box(words, part, typed, placeholder=example)
        form.button(label, send, type="primary")


def _as_typed(proposal: Proposal | None) -> list[str]:
    """The texts of the boxes of `_FORM`."""
    name, changes = proposal or ("", {})
    own = {key: changes[key] for key in _FORM if key != "name" and changes.get(key) is not None}
    others = Proposal(name, {key: value for key, value in changes.items() if key not in own})
    constants = (setting_text(key, own.get(key)) for key in ("fixed_catch", "fixed_f"))
    return [name, *constants, others.changes_text]


def _offer(result: ProjectedAdvice, proposals: list[Proposal]) -> None:
    taken = {proposal.name for proposal in proposals}
    with st.container(horizontal=True, width="content"):
        for usual in usual_proposals(result.forecast):
            if usual.name not in taken:
                adding = state.action(
                    f"adding {usual.name}", state.change_entry, with_proposal, usual
                )
                st.button(text.literal(usual.name), on_click=adding)


def _editing(proposals: list[Proposal]) -> None:
    with st.popover("Edit", key="alternatives.open_edit", disabled=not proposals):
        if proposals:
            names = {str(at): each.name for at, each in enumerate(proposals)}
            at = controls.choice("Which", names, "advice.editing", menu=True, of_stock=True)
            _form(f"alternative{at}", proposals[int(at)], "Save changes")


def _removing(proposals: list[Proposal]) -> None:
    with st.popover("Remove", key="alternatives.open_remove", disabled=not proposals):
        for name, _ in proposals:
            removing = state.action(
                f"removing {name}", state.change_entry, with_proposal, None, name
            )
            st.button(text.literal(f"Remove {name}"), on_click=removing)


def _clear_expected() -> None:
    state.set_settings(expected_catch="")
