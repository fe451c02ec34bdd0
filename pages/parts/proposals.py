"""Adding, editing and removing the current stock's named alternatives."""

from collections.abc import Iterable, Mapping
from typing import Any

import streamlit as st

from engine.base.errors import InputError
from engine.council.alternatives import Proposal, ProposalKind
from engine.stock.settings import setting_text
from engine.workspace.alternatives import saved_proposals, with_proposal
from pages.common import controls, state, text, widgets


def edit(usual: Iterable[Proposal], example: str, boxes: Mapping[str, str] | None = None) -> Any:
    """Three buttons, for a row of controls. Returns the first.

    `boxes` labels the settings with a box of their own.
    """
    saved, boxes = saved_proposals(state.entry()), boxes or {}
    with (adding := st.popover("Add", key="proposals.open_add")):
        _form("proposal", None, "Add alternative", example, boxes)
        for each in usual:
            if each.name not in (proposal.name for proposal in saved):
                _button(f"Add {each.name}", f"adding {each.name}", each)
    with st.popover("Edit", key="proposals.open_edit", disabled=not saved):
        if saved:
            names = {str(at): each.name for at, each in enumerate(saved)}
            at = controls.choice("Which", names, "advice.editing", menu=True, of_stock=True)
            _form(f"proposal{at}", saved[int(at)], "Save changes", example, boxes)
    with st.popover("Remove", key="proposals.open_remove", disabled=not saved):
        for name, _ in saved:
            _button(f"Remove {name}", f"removing {name}", None, name)
    return adding


def _button(label: str, step: str, new: Proposal | None, instead_of: str = "") -> None:
    change = state.action(step, state.change_entry, with_proposal, new, instead_of)
    st.button(text.literal(label), on_click=change)


def _form(
    key: str, old: Proposal | None, label: str, example: str, boxes: Mapping[str, str]
) -> None:
    def send(typed: dict[str, str]) -> str:
        if not (name := typed["name"].strip()):
            raise InputError("Give the alternative a name.")
        own = {each: typed[each] for each in boxes if typed[each].strip()}
        if {"fixed_catch", "fixed_f"} <= own.keys():
            raise InputError("Enter a constant catch or a constant F, but not both.")
        others = ProposalKind().read(f"{name}:{typed['other']}", "An alternative")
        new = ProposalKind().read((name, {**others.changes, **own}), "An alternative")
        state.change_entry(with_proposal, new, old.name if old else "")
        return f"{'changing' if old else 'adding'} {new.name}"

    name, changes = old or ("", {})
    rest = {each: new for each, new in changes.items() if each not in boxes or new is None}
    with widgets.form(key, width=420) as form:
        form.box("Name", "name", name)
        for setting, words in boxes.items():
            form.box(words, setting, setting_text(setting, changes.get(setting)))
        other = "Other settings" if boxes else "Settings"
        form.box(other, "other", Proposal(name, rest).changes_text, placeholder=example)
        form.button(label, send, type="primary")
