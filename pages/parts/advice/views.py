"""The views of advice: limits, status, change, scenarios, rebuilding and the official figures."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from engine.attribution.explain import explain
from engine.attribution.limit_change import LIMITS
from engine.base.errors import MissingInputError
from engine.base.kinds import Number, typed
from engine.council.advice import Advice, ProjectedAdvice
from engine.council.check import check_of
from engine.council.official import (
    QUANTITIES,
    disagreements,
    has_only_official_ofls,
    official_value,
    with_official_value,
)
from engine.council.rules import rule_named
from engine.exhibits import catalogue
from engine.exhibits.council import limits as limit_charts
from engine.exhibits.council import status as rebuilding_charts
from engine.exhibits.council.limits import Figures
from engine.stock.edits import TableEdit
from engine.stock.stock import Stock
from pages.common import controls, exhibits, screen, shell, state, text, widgets
from pages.common.answers import ask
from pages.parts import story
from pages.parts.advice import inputs

_FIGURES_SHARE = 0.33  # of the page's width
_ROW_PIXELS, _FLAG_PIXELS = 80, 55  # at full zoom: a second row of controls, and a notice


def room(result: Advice, *, second_row: bool = True) -> float:
    """The share of the usual height that is left for the chart."""
    is_flagged = any(disagreements(result.stock, result.reconciliation))
    used = _ROW_PIXELS * (second_row and screen.shows_controls()) + _FLAG_PIXELS * is_flagged
    return max(1 - used * screen.zoom() / screen.chart_height(), 0.8)


def limits() -> None:
    inputs.catches_and_controls()
    result = inputs.answer()
    inputs.flag_disagreements(result)
    chart = "rule" if "rule" in catalogue.charts(result) else "limits"
    _figures_beside(limit_charts.large_figures(result), result, chart)
    exhibits.table(result, "limits")
    exhibits.table(result, "steps")
    if "fleets" in catalogue.listings(result) and controls.switch("By fleet", "advice.by_fleet"):
        exhibits.table(result, "fleets")
    if chart == "rule" and controls.switch("Draw the limits by year", "advice.by_year"):
        exhibits.chart(result, "limits", slot="by_year")
    exhibits.notes(result)


def status() -> None:
    _chart_and_table("kobe", "status")


def scenarios() -> None:
    _chart_and_table("scenarios", "scenarios")


def why() -> None:
    stock, earlier = state.stock(), state.earlier_stock()
    terms = rule_named(stock.settings.rule).vocabulary
    if earlier is None:
        raise MissingInputError(
            "There is nothing to compare with. Open the earlier assessment too, or edit an input."
        )
    with controls.bar("controls_2"):
        names = {limit: getattr(terms, limit) for limit in LIMITS}
        quantity = controls.choice("Limit", names, "advice.limit")
        views = {name: story.VIEWS[name] for name in ("story", "waterfall")}
        view = controls.choice("Show", views, "advice.why")
        kind, help = Number(low=0, high=9999, whole=True), "The first year of advice if empty."
        year = controls.field("Year", kind, "advice.year", help=help, width=90, of_stock=True)
        if rule := state.workspace().rule_of_pair:
            text.paragraph(f"Both assessments are put under the {rule_named(rule).title} rule.")
    asked = story.options(quantity) | ({"year": year} if year else {})
    result = ask(explain, earlier, stock, quantity=quantity, **asked)
    is_story = view == "story" and view in catalogue.charts(result)
    exhibits.chart(result, "story" if is_story else "waterfall", height=0.9)
    exhibits.table(result, "steps" if is_story else "effects")
    exhibits.notes(result)


def rebuilding() -> None:
    with controls.bar("controls_2"):
        controls.setting("rebuild_by")
        controls.setting("rebuild_probability", label="Chance required (0 to 1)")
        controls.setting("recruitment_model")
        controls.setting("recruitment_sigma")
    result = inputs.answer()
    inputs.flag_disagreements(result)
    with shell.answering("simulated_overfished"):
        if not isinstance(result, ProjectedAdvice) or result.rebuilding is None:
            raise MissingInputError(
                f"Status does not call for rebuilding: {result.rule.terms.overfished[False]}. "
                "Enter a year to rebuild by to see a plan all the same."
            )
        _figures_beside(rebuilding_charts.large_figures(result), result, "rebuilding")
        exhibits.table(result, "rebuilding")
        exhibits.table(result, "limits")
        exhibits.notes(result)


def _chart_and_table(chart: str, table: str) -> None:
    result = inputs.answer()
    inputs.flag_disagreements(result)
    exhibits.chart(result, chart, height=room(result, second_row=False))
    exhibits.table(result, table)
    exhibits.notes(result)


def _figures_beside(rows: Sequence[Figures], result: Advice, chart: str) -> None:
    figures, drawing = st.columns([_FIGURES_SHARE, 1 - _FIGURES_SHARE])
    with figures:
        text.large_figures(rows)
        inputs.ask_about_open_year(result)
    with drawing:
        exhibits.chart(result, chart, height=room(result), width=0.98 - _FIGURES_SHARE)


def official() -> None:
    stock = state.stock()
    if not check_of(stock).rows or has_only_official_ofls(stock):
        _typed_figures(stock)
        exhibits.notes(inputs.answer())
        return
    result = inputs.answer()
    inputs.offer_official_case(result)
    exhibits.table(result, "check")
    if controls.switch("Show every figure, fleet by fleet", "advice.every_figure"):
        exhibits.table(result, "check_cells")
    if controls.switch("Enter other official figures", "advice.other_figures"):
        _typed_figures(stock)
    exhibits.notes(result)


def _typed_figures(stock: Stock) -> None:
    with controls.bar("controls_2"):
        years = {str(year): str(year) for year in _years(stock)}
        year = int(controls.choice("Year", years, "advice.official_year", menu=True, of_stock=True))
        for quantity in QUANTITIES:
            value = official_value(stock, quantity, year)
            shown, write = "" if value is None else typed(value), partial(_enter, quantity, year)
            label, key = f"Official {quantity.upper()}", f"advice.official.{quantity}.{year}"
            widgets.view(st.text_input, label, key, shown, write, width=140)
    result = inputs.answer()
    if not result.reconciliation:
        text.paragraph(
            "Type the figures of the assessment report above, a year at a time. An ABC or ACL "
            f"for {stock.terminal_year} is the limit in force, to compare alternatives with.",
            "No official figures for the years of advice.",
        )
        return
    inputs.flag_disagreements(result)
    exhibits.table(result, "reconciliation")


def _years(stock: Stock) -> list[int]:
    """The years of advice first, then the one before them."""
    if has_only_official_ofls(stock):
        listed = sorted(set(stock.tables["official"]["year"].tolist()))
        return [*listed, listed[-1] + 1, listed[0] - 1]
    bridge = stock.terminal_year
    return [*range(bridge + 1, bridge + 1 + stock.settings.advice_years), bridge]


def _enter(quantity: str, year: int, entered: str) -> None:
    name = f"The official {quantity.upper()}"
    value = Number(low=0).read(entered, name) if entered.strip() else None
    state.edit(TableEdit("official", with_official_value(state.stock(), quantity, year, value)))
