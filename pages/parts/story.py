"""The story of a catch limit: its views, and the two limits that it runs between."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Any

import streamlit as st

from engine.attribution.explain import YEAR, explain
from engine.council.rules import awaits_rule
from engine.exhibits import catalogue
from engine.stock.settings.council import INDEX_RULE_NAMES
from engine.stock.settings.setting import AMOUNT
from engine.stock.stock import Stock
from engine.workspace.books import story_options, year_in_force
from pages.common import controls, exhibits, state, text
from pages.common.answers import ask

VIEWS = {
    "story": "The story",
    "year_classes": "Year classes",
    "catches": "Catches",
    "histories": "Two histories",
    "waterfall": "Input by input",
}
_TABLES = {"story": "steps", "histories": "year_classes", "waterfall": "effects"}
_BOOKS = {  # label, kind, help
    "adopted": (
        "Adopted {limit}",
        AMOUNT,
        "The limit on the books. If empty: the latest official one in the current assessment's "
        "files, else the earlier assessment's own.",
    ),
    "adopted_year": ("Adopted for", YEAR, "The year of that limit."),
    "proposed": (
        "Proposed {limit}",
        AMOUNT,
        "If empty: the official one in the current assessment's files, else ours.",
    ),
    "catches_known": (
        "Adopted limit allowed for catches to",
        YEAR,
        "If empty, whichever year best reproduces the adopted limit.",
    ),
}
_SETTINGS = ("recruitment_age", "last_estimated_year")
_ASK_FOR_RULE = "Choose the council's rule to see why the catch limit moved."
_NO_STORY = "These two cannot be mixed, so there is no story. The warnings below say why."
_NO_HISTORIES = "This view needs past SSB, recruits or F, which neither assessment has."
_HEIGHT = 0.88  # of the usual, for the limits take a row


def _rule() -> str | None:
    return state.workspace().rule_of_pair or state.stock().settings.rule


def _have_numbers(pair: Sequence[Stock]) -> bool:
    return len(pair) == 2 and all(s.has("at_age", "numbers") and s.mean_recruitment for s in pair)


def _lacks_rule(pair: Sequence[Stock]) -> bool:
    return _rule() is None or (_rule() == "assessment" and awaits_rule(*pair))


def can_give_limits(pair: Sequence[Stock]) -> bool:
    if _rule() in INDEX_RULE_NAMES:
        return len(pair) == 2
    return _have_numbers(pair) and not _lacks_rule(pair)


def offer_rule(pair: Sequence[Stock]) -> None:
    """Where that is all that the story needs."""
    if _have_numbers(pair) and _lacks_rule(pair):
        with controls.bar("story_rule"):
            controls.setting("rule", label="The council's rule", width=220)
            text.paragraph(_ASK_FOR_RULE)


def view_choice() -> str:
    if _rule() in INDEX_RULE_NAMES:
        controls.first_only("View", {"waterfall": "Waterfall"})
        return "waterfall"
    return controls.choice("View", VIEWS, "explain.limit_view", menu=True)


def show(pair: Sequence[Stock], view: str, quantity: str, bar: AbstractContextManager[Any]) -> None:
    with bar:
        help = "If empty, the first year that the current assessment advises on."
        controls.field("Year", YEAR, "explain.year", help=help, width=80, of_stock=True)
        controls.setting("rule", width=170)
    if _rule() == "assessment" and awaits_rule(*pair):
        st.info(f"The files' own forecast is at an F that no council sets. {_ASK_FOR_RULE}")
        return
    if has_books := _rule() not in INDEX_RULE_NAMES:
        _ask_for_limits(pair, quantity)
    result = ask(explain, *pair, quantity=quantity, **options(quantity))
    if view not in catalogue.charts(result):
        charts = list(catalogue.charts(result))
        st.info(_NO_HISTORIES if "story" in charts else _NO_STORY)
        view = charts[0]
    exhibits.chart(result, view, height=_HEIGHT if has_books else 1)
    exhibits.table(result, _TABLES.get(view, view))
    exhibits.notes(result)


def options(quantity: str) -> dict[str, Any]:
    return story_options(state.workspace(), state.entry(), quantity)


def _ask_for_limits(pair: Sequence[Stock], quantity: str) -> None:
    """Each quantity keeps its own, so that an ABC is never taken for an OFL."""

    def field(name: str, default: int | None = None) -> None:
        label, kind, help = _BOOKS[name]
        label = label.format(limit=f"{quantity.upper()} ({pair[1].unit})")
        key, width = f"explain.{quantity}.{name}", 9 * len(label) + 40
        controls.field(label, kind, key, default, help=help, width=width, of_stock=True)

    with controls.bar("story_limits"):
        field("adopted")
        field("adopted_year", year_in_force(state.workspace(), state.entry()))
        field("proposed")
        with st.popover("Options", key="why_it_changed.open_story"):
            field("catches_known")
            for setting in _SETTINGS:
                controls.setting(setting, width="stretch")
