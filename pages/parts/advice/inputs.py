"""The rule, its controls, and the catches assumed before the advice."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from typing import cast

import streamlit as st

from engine.base.errors import InputError
from engine.base.kinds import Number, typed
from engine.council.advice import Advice, ProjectedAdvice, advice
from engine.council.notes import open_year_under_way
from engine.council.official import disagreements, has_only_official_ofls
from engine.council.rules import rule_named
from engine.council.stated import Stated
from engine.exhibits.council.check import departs
from engine.stock.stock import Stock
from engine.workspace.contents import Entry
from pages.common import controls, state, text, widgets
from pages.common.answers import ask

_PROJECTION = (
    "advice_years",
    "expected_catch",
    "fixed_catch",
    "fixed_f",
    "current_f",
    "terminal_year",
    "mean_recruitment",
    "f_cap",
    "ssb_cv",
    "retro_rho",
    "f_ages",
    "f_scale",
)
_SHORT_LABELS = {"recent_f": "Recent F", "ofl_sigma_growth": "Growth of sigma", "f_msy": "Fmsy"}
_YEARS_WITH_A_BOX = 2


def answer(alternatives: Sequence[str] = ()) -> Advice:
    """The current stock's advice, from its official OFLs if it has nothing else."""
    stock = state.stock()
    if has_only_official_ofls(stock):
        return cast(Advice, ask(advice, stock, from_official=True))
    if alternatives:
        return cast(Advice, ask(advice, stock, alternatives=alternatives))
    return cast(Advice, ask(advice, stock))


def flag_disagreements(result: Advice) -> None:
    if apart := list(disagreements(result.stock, result.reconciliation)):
        more = " So are others: see Official." * (len(apart) > 1)
        text.paragraph(apart[0] + more, "Check.", "yc-edited")


def offer_official_case(result: Advice) -> None:
    """The way back, where what was typed has left the official forecast."""
    if isinstance(result, ProjectedAdvice) and departs(result):
        st.button(
            "Back to the official forecast",
            help="Takes back the what-ifs, the rule and the stated figures. Undo restores them.",
            on_click=state.action("the official forecast", state.change_entry, _as_read),
        )


def _as_read(entry: Entry) -> Entry:
    stock, name = entry.stock.assessed, entry.stock.name
    return replace(entry, stock=stock if stock.name == name else stock.with_settings(name=name))


def has_scenarios(stock: Stock) -> bool:
    return bool(stock.settings.rule and rule_named(stock.settings.rule).standard_scenarios)


def rule_menu() -> None:
    controls.setting("rule", width=170)


def more_settings() -> None:
    stock = state.stock()
    names = rule_named(stock.settings.rule).references if stock.settings.rule else ()
    names += ("allocation",) * (len(stock.axes.fleets) > 1)
    controls.settings_popover(
        "More", list(dict.fromkeys(names + _PROJECTION * (not has_only_official_ofls(stock))))
    )


def catches_and_controls() -> None:
    """A row of the catches assumed and this rule's controls."""
    stock = state.stock()
    with controls.bar("controls_2"):
        if not has_only_official_ofls(stock):
            _catches(stock)
        for name in rule_named(stock.settings.rule).controls if stock.settings.rule else ():
            controls.setting(name, label=_SHORT_LABELS.get(name, ""), width=_width(name))
        _offer_catches_as_read(stock)


def ask_about_open_year(result: Advice) -> None:
    if isinstance(result, ProjectedAdvice):
        now = max(date.today().year, result.stock.settings.assessment_year or 0)
        if year := open_year_under_way(result.forecast, now):
            question = "What catch is expected? Until one is entered, its whole limit is assumed."
            text.paragraph(question, f"{year} has begun.")


def _width(name: str) -> int:
    return 90 if name in ("p_star", "f_msy") else 150


def _catches(stock: Stock) -> None:
    def box(
        year: int, key: str, catch: float | None, write: Callable[[str], None], empty: str
    ) -> None:
        # A stock without dates counts its years from 1.
        label = f"{'Year ' * (year < 1000)}{year} catch ({stock.unit})"
        shown = "" if catch is None else typed(catch)
        widgets.view(st.text_input, label, key, shown, write, placeholder=empty, width=130)

    year, settings = stock.terminal_year, stock.settings
    box(
        year,
        "advice.catch",
        settings.current_catch,
        lambda new: state.set_settings(current_catch=new),
        "from its F",
    )
    stated = Stated(stock)
    listed = dict(enumerate(settings.expected_catch or ()))
    is_fixed = settings.fixed_catch is not None or settings.fixed_f is not None
    for at in range(min(_YEARS_WITH_A_BOX, settings.advice_years)):
        empty = "as fixed" if is_fixed else "whole limit"
        empty = "as in the files" if year + 1 + at in stated.years or stated.partly else empty
        box(year + 1 + at, f"advice.catch.{at}", listed.get(at), partial(_expect, at), empty)


def _offer_catches_as_read(stock: Stock) -> None:
    as_read = {name: stock.assessed.given.get(name) for name in ("current_catch", "expected_catch")}
    if any(stock.without_what_ifs.given.get(name) != catch for name, catch in as_read.items()):
        restoring = state.action("restoring the catches", partial(state.set_settings, **as_read))
        st.button(
            "Restore catches", help="Back to those in the assessment's files.", on_click=restoring
        )


def _expect(at: int, entered: str) -> None:
    """Expected catches are a list without gaps, so clearing a year clears those after it."""
    stock = state.stock()
    listed, first = stock.settings.expected_catch or (), stock.terminal_year + 1
    if not entered.strip():
        state.set_settings(expected_catch=listed[:at] or None)
        return
    if at > len(listed):
        raise InputError(f"Enter the catch of {first + len(listed)} before that of {first + at}.")
    catch = Number(low=0).read(entered, f"The {first + at} catch")
    state.set_settings(expected_catch=(*listed[:at], catch, *listed[at + 1 :]))
