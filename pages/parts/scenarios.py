"""A projection's scenarios, and where it starts when the stock has no numbers at age."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import streamlit as st

from engine.base import words
from engine.base.errors import InputError
from engine.base.kinds import Text
from engine.council.project import EQUILIBRIUM_F
from engine.council.scenarios import (
    AMOUNTS,
    Scenario,
    amounts_in_a_box,
    read_scenario,
    usual_scenarios,
)
from engine.equilibrium.refpoints import refpoints
from engine.projection.start import has_numbers
from engine.stock.stock import Stock
from pages.common import controls, state, text, widgets
from pages.common.answers import ask

KEY = "scenarios"
KINDS = {
    "official": "The rule, as on Catch advice",
    "threshold": "SPoRC's threshold rule",
    "catch": "Given catch",
    "f": "Given F",
    "f=current": "F as now",
    "f=spr": "F at the SPR target",
    "f=msy": "Fmsy",
}
_MOST = 8  # two rows of panels
START_KEY = "projections.equilibrium_f"


def saved() -> list[Scenario]:
    """Those that can be read, or the usual ones if there are none."""
    kept, scenarios = state.recall(KEY, of_stock=True), []
    for each in kept[:_MOST] if isinstance(kept, list) else ():
        with suppress(InputError):
            scenarios.append(read_scenario(Text().read(each, KEY)))
    return scenarios or usual_scenarios(state.stock())


def editor() -> tuple[list[Scenario], bool]:
    """The scenarios, and whether a range of catches is to stand in for them."""
    scenarios = saved()
    with st.popover("Scenarios", key="scenarios.open_scenarios"):
        help = "Six constant catches, from none to twice that of the terminal year."
        if controls.switch("A range of catches instead", "projections.ladder", help=help):
            return scenarios, True
        for at, scenario in enumerate(scenarios):
            _row(at, scenario, is_only=len(scenarios) == 1)
        with st.container(horizontal=True):
            st.button(
                "Add a scenario",
                on_click=state.action("adding a scenario", _add),
                disabled=len(scenarios) >= _MOST,
            )
            st.button(
                "Back to the usual three", on_click=state.action("the usual scenarios", _keep, [])
            )
        text.paragraph(
            f"Catches are in {state.stock().unit}. Several amounts, parted by spaces, run year by "
            f"year from {state.stock().terminal_year + 1}, and the last one stays."
        )
    return scenarios, False


def _row(at: int, scenario: Scenario, *, is_only: bool) -> None:
    def view(
        widget: Callable[..., Any],
        label: str,
        part: str,
        value: str,
        change: Callable[[Scenario, str], Scenario],
        **look: Any,
    ) -> None:
        def write(new: str) -> None:
            _keep([change(each, new) if n == at else each for n, each in enumerate(saved())])

        widgets.view(widget, f"{label} {at + 1}", f"{KEY}.{part}.{at}", value, write, **look)

    kind, title = scenario.kind, scenario.title
    amounts = AMOUNTS[kind].text(scenario.amounts) if kind in AMOUNTS else ""
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        view(st.selectbox, "Scenario", "kind", kind, _of_kind, options=KINDS, width=200)
        is_idle = kind not in AMOUNTS
        view(
            st.text_input, "Amounts", "amounts", amounts, _with_amounts, width=160, disabled=is_idle
        )
        view(
            st.text_input,
            "Name",
            "title",
            title,
            _titled,
            width=150,
            max_chars=60,
            placeholder="optional",
        )
        removing = state.action(f"removing scenario {at + 1}", _remove, at, scenario)
        st.button("Remove", f"{KEY}.remove.{at}", on_click=removing, disabled=is_only)


def _keep(scenarios: list[Scenario]) -> None:
    state.remember(KEY, [scenario.text for scenario in scenarios] or None, of_stock=True)


def _add() -> None:
    _keep([*saved(), _of_kind(Scenario(""), "catch")])


def _remove(at: int, gone: Scenario) -> None:
    _keep([scenario for n, scenario in enumerate(saved()) if (n, scenario) != (at, gone)])


def _of_kind(scenario: Scenario, kind: str) -> Scenario:
    settings = state.stock().settings
    first = {"catch": (settings.current_catch or 0.0,), "f": (settings.current_f or 0.1,)}
    return replace(scenario, kind=kind, amounts=first.get(kind, ()))


def _with_amounts(scenario: Scenario, typed: str) -> Scenario:
    return replace(scenario, amounts=amounts_in_a_box(scenario.kind, typed))


def _titled(scenario: Scenario, typed: str) -> Scenario:
    return replace(scenario, title=Text().read(typed, "name"))


def needs_start(stock: Stock) -> bool:
    return "at_age" in stock.tables and not has_numbers(stock)


def equilibrium_f() -> float | None:
    help = "With no numbers at age, the stock starts where years of fishing at this F leave it."
    f: float | None = controls.field(
        "Starting F", EQUILIBRIUM_F, START_KEY, help=help, width=100, of_stock=True
    )
    return f


def offer_start(stock: Stock) -> None:
    text.paragraph(
        "It can still start at the equilibrium under an F that you state: type one under "
        "Starting F. That is an assumption, and the charts will say so.",
        "This stock has no numbers at age.",
    )
    point = ask(refpoints, stock).f_spr
    if point and point.f:
        name, f = words.spr_name(stock.settings.spr_target), point.f
        st.button(
            f"Start at equilibrium under {name}",
            type="primary",
            on_click=state.action(
                "the starting F", state.remember, START_KEY, float(f"{f:.6g}"), True
            ),
        )
