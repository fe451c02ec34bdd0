"""The top of every page: its question, the state of every stock on it, and what was refused."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from html import escape
from typing import Any

import streamlit as st

from engine.base.messages import Severity
from engine.exhibits.catalogue import stamp
from engine.stock.result import Result
from engine.stock.stock import Stock
from engine.workspace.contents import Entry
from pages.common import editing, presenting, screen, state, text
from pages.common.site import Page

_HEADING = "heading"


@dataclass
class _Heading:
    page: Page
    place: Any  # of the stamp
    notices: Any = None
    covered: list[Entry] = field(default_factory=list)
    raised: set[str] = field(default_factory=set)

    def draw(self) -> None:
        said = stamp(*(entry.stock for entry in self.covered)) if self.covered else ""
        self.place = self.place.html(f'<p class="yc-stamp">{escape(said)}</p>')

    def raise_warnings(self, warnings: Iterable[str]) -> None:
        for said in warnings:
            if said not in self.raised:
                self.raised.add(said)
                with self.notices:
                    text.paragraph(said, style="yc-decisive")
                screen.count_notice()

    def add_notices(self, entries: Iterable[Entry]) -> None:
        for entry in entries:
            self.raise_warnings(filter(None, [entry.stock.verdict]))
            if entry.stock.is_edited:
                with self.notices:
                    editing.notice(
                        entry, self.page.after_edits, with_button=screen.shows_controls()
                    )
                screen.count_notice()


def show(page: Page, menu: Mapping[str, list[Any]], unsaved: str) -> None:
    user, workspace, question = state.session(), state.workspace(), page.question
    current = [workspace.current] if workspace.current else []
    heading = st.session_state[f"{_HEADING}.state"] = _Heading(page, st, covered=current)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, key=_HEADING):
        st.html(f'<div class="yc-heading"><h1>{question}</h1></div>')
        if screen.shows_controls():
            if workspace.current:
                editing.what_if()
                editing.offer_old_edits(workspace.current)
            editing.undo_and_redo()
        presenting.buttons(menu, question)
    heading.draw()  # on a line of its own, which no button can squeeze
    # One container whatever it holds, so that the page below keeps its place.
    heading.notices = st.container(key="notices")
    screen.count_notice(reset=True)
    heading.add_notices(current)
    with heading.notices:
        if user.held.setdefault("page", question) != question:
            user.held["page"], user.refusal, user.notice = question, "", ""
        if user.refusal:
            text.problem(user.refusal)
        if user.notice:
            st.info(text.literal(user.notice))
        if unsaved:
            st.warning(unsaved)
    st.session_state["progress_place"] = st.container(key="progress")


def cover(stocks: Collection[Stock]) -> None:
    """Give notice of the edits and verdicts of further stocks that the view turns out to use."""
    heading: _Heading = st.session_state[f"{_HEADING}.state"]
    known = {entry.id for entry in heading.covered}
    used = [e for e in state.workspace().entries if e.stock in stocks and e.id not in known]
    if more := [entry for entry in used if entry.stock.is_edited or entry.stock.verdict]:
        heading.covered += more
        heading.draw()
        heading.add_notices(more)


def raise_decisive(result: Result) -> None:
    """What can change the decision stands above the chart, once."""
    heading: _Heading = st.session_state[f"{_HEADING}.state"]
    verdicts = [said for said in result.warned if said.severity == Severity.VERDICT]
    grave = (said for said in result.warned if said.severity == Severity.DECISIVE)
    # A verdict quotes its own cause.
    causes = [each for stock in result.stocks if stock.verdict for each in stock.warnings[1:]]
    known = [each for each in causes if any(each in verdict for verdict in verdicts)]
    heading.raise_warnings([*verdicts, *(s for s in grave if not s.endswith(tuple(known)))])
