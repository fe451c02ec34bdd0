"""Which assessments are open, what moved between them, and their own figures beside ours."""

from dataclasses import replace

import streamlit as st

from engine.attribution.explain import explain
from engine.base.errors import InputError
from engine.council.check import check_of
from engine.exhibits import catalogue
from engine.exhibits.council.check import verdict
from engine.exhibits.inspection import describe, scale_in_words
from engine.loading.inspection import inspect
from engine.loading.official import has_own_recruitment, uses_own_recruitment, with_own_recruitment
from engine.stock.stock import Stock
from pages.common import exhibits, heading, state, text
from pages.common.answers import ask
from pages.common.site import script_path
from pages.parts import story
from pages.parts.stocks import upload

CHART_HEIGHT = 0.8  # of the usual, for the upload box takes a row
_LISTINGS = ("check", "official_check", "official_totals", "official_figures")
_AS_IT_DOES = "As the assessment does"


def show() -> None:
    workspace = state.workspace()
    lines = []
    heading.cover([workspace.earlier.stock] if workspace.earlier else [])
    for role, entry in (("Earlier", workspace.earlier), ("Current", workspace.current)):
        if entry:
            stock = entry.stock
            source = f"; from {', '.join(stock.sources)}" if stock.sources else ""
            checked = f" {verdict(stock)}." if workspace.earlier and check_of(stock).rows else ""
            source = "" if checked else source  # the line has room for one of them
            said = f"{stock.name}; {describe(stock)}; in {stock.unit}{source}.{checked}"
            lines.append((role, said))
    text.labelled_lines([*lines, ("Scale", scale_in_words(ask(inspect, state.stock())))])
    if check_of(state.stock()).rows and not workspace.earlier:
        exhibits.table(ask(inspect, state.stock()), "check")
    if workspace.earlier and not _show_story(workspace.earlier.stock, state.stock()):
        if "at_age" not in state.stock().tables:
            return
        try:
            change = ask(explain, workspace.earlier.stock, state.stock())
        except InputError as error:
            text.paragraph(error.sentence, "The two cannot be compared.")
            return
        exhibits.chart(change, "waterfall", height=CHART_HEIGHT)
        text.bullets("On comparing the two", change.cautions)
        st.page_link(
            script_path("why_it_changed"), label="Other quantities and methods: Why it changed"
        )


def _show_story(*pair: Stock) -> bool:
    """Whether the two give limits, whose story is then drawn."""
    story.offer_rule(pair)
    if not story.can_give_limits(pair):
        return False
    try:
        change = ask(explain, *pair, quantity="abc", **story.options("abc"))
    except InputError:
        return False
    exhibits.chart(change, next(iter(catalogue.charts(change))), height=CHART_HEIGHT)
    text.bullets("On comparing the two", change.cautions)
    st.page_link(script_path("why_it_changed"), label="Year classes and targets: Why it changed")
    return True


def show_official() -> None:
    stock, earlier = state.stock(), state.workspace().earlier
    _offer(stock)
    if set(_listings(stock, "current")) <= {"check"}:
        st.info(text.literal(f"The files of {stock.name} hold no official reference points."))
    if "official" in stock.tables and not check_of(stock).rows:
        text.paragraph("Its official OFL, ABC and ACL are checked on the page of catch advice.")
    if (result := ask(inspect, stock)).witnesses:
        exhibits.table(result, "scale_check", slot="scale_check")
    if earlier:
        _listings(earlier.stock, "earlier")


def _listings(stock: Stock, role: str) -> list[str]:
    result = ask(inspect, stock)
    names = [name for name in catalogue.listings(result) if name in _LISTINGS]
    for name in names:
        exhibits.table(result, name, slot=f"{role}.{name}")
    return names


def _offer(stock: Stock) -> None:
    settings = stock.settings
    averages = stock.recomputed and settings.first_average_year != settings.last_average_year
    if not (has_own_recruitment(stock) or averages):
        return
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        if uses_own_recruitment(stock):
            st.button(
                "Use mean recruitment",
                on_click=state.action("mean recruitment", _use_recruitment, False),
            )
            text.paragraph("Every page now takes the assessment's own recruits at the target.")
        elif has_own_recruitment(stock):
            st.button(
                _AS_IT_DOES,
                type="primary",
                on_click=state.action("its own recruits", _use_recruitment, True),
            )
            text.paragraph("Take the assessment's own recruits, not their mean, on every page.")
        elif upload.holds_current_stock():
            st.button(
                _AS_IT_DOES, type="primary", on_click=state.action(None, upload.average_over, 1)
            )
            text.paragraph(f"Take {settings.last_average_year} alone, not means, on every page.")
        else:
            text.paragraph(
                "The assessment uses its last year alone. To do so on every page, upload it again "
                "and set Years to average to 1."
            )


def _use_recruitment(own: bool) -> None:
    """In both assessments, so that a waterfall compares like with like."""
    workspace = state.workspace()
    for entry in filter(None, (workspace.current, workspace.earlier)):
        changed = with_own_recruitment(entry.stock, own=own)
        workspace = workspace.with_entry(replace(entry, stock=changed))
    state.keep(workspace)
