"""Adding and removing the strategies and the truths that are saved with a stock."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

import streamlit as st

from engine.base.errors import InputError
from engine.base.kinds import Kind
from engine.council.alternatives import Proposal, ProposalKind
from engine.council.evaluate import check_changes, usual_strategies
from engine.council.truths import AS_ASSESSED, Truth, TruthKind, usual_truths
from engine.workspace.alternatives import saved_proposals
from pages.common import state, text, widgets

Case = Proposal | Truth

_STRATEGIES, _TRUTHS = "strategies.strategies", "strategies.truths"
_EXAMPLES = 4  # strategies shown until the user has chosen any


def strategies() -> tuple[list[Case], bool]:
    """Draw their editor. Returns them, and whether they are only examples."""
    usual, saved = list(usual_strategies(state.stock())), _saved(_STRATEGIES, ProposalKind())
    cases = saved or list[Case](usual[:_EXAMPLES])
    with st.popover("Strategies", key="strategies.open_strategies"):
        _buttons(_STRATEGIES, cases, usual, fewest=1)
        with widgets.form("strategy", width=420) as form:
            form.box("Name", "name", placeholder="such as Slow change")
            form.box("Constant catch", "fixed_catch")
            form.box("Constant F", "fixed_f")
            form.box("Cap on yearly change", "max_change", placeholder="such as 0.15 for 15%")
            form.box("Years between assessments", "advice_years")
            form.box("Other settings", "other", placeholder="such as rule=pacific; data_lag=2")

            def send(typed: dict[str, str]) -> str:
                name, other = typed.pop("name"), typed.pop("other")
                given = {key: new.strip() for key, new in typed.items() if new.strip()}
                if given.keys() >= {"fixed_catch", "fixed_f"}:
                    raise InputError("Enter a constant catch or a constant F, but not both.")
                changes = ";".join([*(f"{key}={new}" for key, new in given.items()), other])
                return _add(_STRATEGIES, cases, ProposalKind(), name, changes)

            form.button("Add strategy", send, type="primary")
    return cases, not saved


def offer_alternatives(cases: Sequence[Case]) -> None:
    """The alternatives named on the page Advice, unless they are the strategies already."""
    named = saved_proposals(state.entry())
    if not {each.text for each in named} <= {each.text for each in cases}:
        taking = state.action("testing the alternatives", _keep, _STRATEGIES, named)
        st.button("Test the alternatives from Advice", on_click=taking)


def truths() -> list[Case]:
    """Draw their editor, and return those beyond the stock as assessed."""
    cases = _saved(_TRUTHS, TruthKind())
    with st.popover("Truths", key="strategies.open_truths"):
        text.paragraph("What if the stock is not as its manager believes?")
        _buttons(_TRUTHS, cases, usual_truths(state.stock()), fewest=0)
        with widgets.form("truth", width=420) as form:
            form.box("Name", "name", placeholder="such as Poor recruitment")
            form.box("Edits", "edits", placeholder="such as recruits*=0.7; steepness=0.6")
            form.button(
                "Add truth",
                lambda typed: _add(_TRUTHS, cases, TruthKind(), typed["name"], typed["edits"]),
                type="primary",
            )
    return cases


def _saved(key: str, kind: Kind) -> list[Case]:
    """What cannot be read came from a damaged file, and is left out."""
    saved, cases = state.recall(key, of_stock=True), {}
    for each in saved if isinstance(saved, list) else ():
        with suppress(InputError):
            case = kind.read(each, key)
            cases[case.name] = case
    return list(cases.values())


def _keep(key: str, cases: Iterable[Case]) -> None:
    state.remember(key, [case.text for case in cases], of_stock=True)


def _add(key: str, cases: list[Case], kind: Kind, name: str, changes: str) -> str:
    if not name.strip():
        raise InputError("Give it a name.")
    new = kind.read(f"{name}:{changes}", "That")
    check_changes(new)
    if isinstance(new, Truth):
        new.of(state.stock())
    if new.name in (AS_ASSESSED.name, *(case.name for case in cases)):
        raise InputError(f"There is already one called {new.name}. Rename it.")
    _keep(key, [*cases, new])
    return f"adding {new.name}"


def _buttons(key: str, cases: list[Case], usual: Iterable[Case], fewest: int) -> None:
    taken = {case.name for case in cases}
    with st.container(horizontal=True, width=420):
        for case in cases:
            rest = [other for other in cases if other is not case]
            removing = state.action(f"removing {case.name}", _keep, key, rest)
            label = text.literal(f"Remove {case.name}")
            st.button(label, f"{key}.{label}", on_click=removing, disabled=len(rest) < fewest)
        for case in (each for each in usual if each.name not in taken):
            adding = state.action(f"adding {case.name}", _keep, key, [*cases, case])
            label = text.literal(f"Add {case.name}")
            st.button(label, f"{key}.{label}", on_click=adding)
