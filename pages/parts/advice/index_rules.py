"""Advice, and why it changed, under a rule on catches and an index."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from engine.attribution.explain import explain
from engine.base.errors import MissingInputError
from engine.base.kinds import Number, typed
from engine.council.advice import advice
from engine.council.alternatives import Proposal
from engine.council.index_advice import OF_EVERY_RULE, IndexAdvice, usual_proposals
from engine.council.index_rules import INDEX_RULES
from engine.council.index_rules.series import index_names
from engine.council.official import official_value, with_official_value
from engine.council.rules import RULES, title_of
from engine.exhibits.council.index_advice import large_figures
from engine.stock.edits import TableEdit
from engine.stock.stock import Stock
from engine.workspace.alternatives import saved_proposals
from pages.common import controls, exhibits, shell, state, text, widgets
from pages.common.answers import ask
from pages.parts import decision, proposals

SAMPLE = "simulated_survey"

_FIGURES_SHARE = 0.25  # of the page's width
_LABELS = {"f_fraction": "ABC's share of the OFL"}


def applies_to(stock: Stock) -> bool:
    if stock.settings.rule in INDEX_RULES:
        return True
    has_more = stock.has("at_age", "numbers") or stock.has("official", "ofl")
    return not has_more and (stock.has("history", "catch") or bool(index_names(stock)))


def show_advice() -> None:
    stock = state.stock()
    views = {
        "limits": ("Limits", _limits),
        "index": ("Catches" if stock.settings.rule == "tier-6" else "Survey", _index),
        "why": ("Why", _why),
        "alternatives": ("Alternatives", _alternatives),
        "official": ("Official", _official),
    }
    with controls.bar():
        view = controls.choice("View", {name: views[name][0] for name in views}, "advice.view")
        rules = {name: title_of(name) for name in (*INDEX_RULES, *RULES)}
        key, rule = "page.setting.rule", stock.settings.rule
        widgets.view(st.selectbox, "Rule", key, rule, _choose, options=rules, width=190)
        st.session_state[controls.IN_VIEW].add("rule")
        controls.settings_popover("More", OF_EVERY_RULE)
    with shell.answering(SAMPLE):
        if stock.settings.rule in INDEX_RULES:
            views[view][1]()
        else:
            _offer_rules(stock)


def _choose(rule: str) -> None:
    state.set_settings(rule=rule)


def _offer_rules(stock: Stock) -> None:
    if rule := stock.settings.rule:
        text.paragraph(
            "Add the table at_age, with numbers, on the page Stocks and data. Or take a rule that "
            "needs only catches or a survey:",
            f"The {title_of(rule)} rule needs numbers at age.",
        )
    else:
        text.paragraph(
            "These rules need only catches or a survey. Choose your council's:",
            "This stock has no numbers at age.",
        )
    for name, kind in INDEX_RULES.items():
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            choosing = state.action(f"Rule {kind.title}", _choose, name)
            st.button(kind.title, on_click=choosing, width=190)
            text.paragraph(kind.summary)


def _answer(alternatives: Sequence[Proposal] = ()) -> IndexAdvice:
    stock, texts = state.stock(), [each.text for each in alternatives]
    result = ask(advice, stock, alternatives=texts) if texts else ask(advice, stock)
    assert isinstance(result, IndexAdvice)
    return result


def _rule_controls() -> IndexAdvice:
    stock = state.stock()
    with controls.bar("controls_2"):
        for name in INDEX_RULES[str(stock.settings.rule)].controls:
            if name != "indices" or stock.settings.indices or len(index_names(stock)) > 1:
                controls.setting(name, label=_LABELS.get(name, ""))
    return _answer()


def _limits() -> None:
    result = _rule_controls()
    figures, drawing = st.columns([_FIGURES_SHARE, 1 - _FIGURES_SHARE])
    with figures:
        text.large_figures(large_figures(result))
    with drawing:
        exhibits.chart(result, "factors", height=0.88, width=0.98 - _FIGURES_SHARE)
    exhibits.table(result, "factors")
    exhibits.table(result, "limits")
    exhibits.notes(result)


def _index() -> None:
    result = _rule_controls()
    exhibits.chart(result, "index", height=0.88)
    exhibits.table(result, "index")
    exhibits.notes(result)


def _why() -> None:
    stock, earlier, quantity = state.stock(), state.earlier_stock(), "abc"
    if earlier is None:
        raise MissingInputError(
            "There is nothing to compare with. Open the earlier assessment too, or edit an input."
        )
    if INDEX_RULES[str(stock.settings.rule)].has_ofl:
        with controls.bar("controls_2"):
            quantity = controls.choice("Limit", {"abc": "ABC", "ofl": "OFL"}, "advice.limit")
    result = ask(explain, earlier, stock, quantity=quantity, rule=state.workspace().rule_of_pair)
    exhibits.chart(result, "waterfall", height=0.9)
    exhibits.table(result, "effects")
    exhibits.notes(result)


def _alternatives() -> None:
    stock, saved = state.stock(), saved_proposals(state.entry())
    usual = list(usual_proposals(stock))
    with controls.bar("controls_2"):
        proposals.edit(usual, "such as rule=tier-5; f_fraction=0.6")
        if not saved:
            said = "These are the rules that this stock can feed. Name your own under Add."
            text.paragraph(said, "No alternatives yet.")
    result = _answer(saved or usual)
    exhibits.table(result, "alternatives")
    if saved:
        decision.show()
    exhibits.chart(result, "alternatives")
    exhibits.notes(result)


def _official() -> None:
    stock = state.stock()
    rule = INDEX_RULES[str(stock.settings.rule)](stock)
    with controls.bar("controls_2"):
        for quantity in ("ofl", "abc") if rule.has_ofl else ("abc",):
            value = official_value(stock, quantity, rule.year)
            shown, write = (
                "" if value is None else typed(value),
                partial(_enter, quantity, rule.year),
            )
            label = f"Official {rule.year} {'OFL' if quantity == 'ofl' else rule.limit_name}"
            key = f"advice.official.{quantity}.{rule.year}"
            widgets.view(st.text_input, label, key, shown, write, width=220)
    result = _answer()
    if result.reconciliation:
        exhibits.table(result, "reconciliation")
        exhibits.notes(result)
    else:
        text.paragraph("Type the advice sheet's above.", f"No official figures for {rule.year}.")


def _enter(quantity: str, year: int, entered: str) -> None:
    value = Number(low=0).read(entered, "The official figure") if entered.strip() else None
    state.edit(TableEdit("official", with_official_value(state.stock(), quantity, year, value)))
