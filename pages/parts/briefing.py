"""The briefing's title page, contents, preview and files."""

from collections.abc import Callable, Iterable
from functools import partial
from html import escape
from typing import Any

import streamlit as st

from engine.base.kinds import printable
from engine.charts.listing import Listing
from engine.charts.marks import Chart
from engine.export.briefing import arrangement, outline
from engine.export.briefing.arrangement import PAPERS, arranged
from engine.export.briefing.contents import REMOVED, Briefing, Exhibit, briefing_of
from engine.export.briefing.formats import FORMATS, briefing_file
from engine.export.briefing.outline import Block, Bullets, Paragraph
from engine.export.tables import file_stem
from pages.common import answers, controls, delivery, exhibits, heading, state, text, widgets

_STYLES = {"notice": "yc-edited", "warning": "yc-decisive"}


def current_briefing() -> Briefing:
    state.entry()  # refuses a workspace without stocks
    # A briefing can need more answers at once than `ask` remembers, so it keeps its own.
    remembered = st.session_state.setdefault("briefing.answers", {})
    with answers.working("Working out the briefing"):
        briefing = briefing_of(state.workspace(), remembered)
    heading.cover([stock for each in briefing.exhibits for stock in each.request.stocks])
    return briefing


def downloads(briefing: Briefing) -> None:
    def make(extension: str) -> bytes:
        with answers.working("Writing the briefing"):
            return briefing_file(briefing, extension)

    for extension, (label, media_type) in FORMATS.items():
        delivery.button(
            label,
            partial(make, extension),
            f"{file_stem(briefing.title)}.{extension}",
            media_type,
            type="primary" if extension == "pdf" else "secondary",
            icon=":material/download:",
        )


def title_and_opening(briefing: Briefing) -> None:
    def view(widget: Callable[..., Any], label: str, name: str, **look: Any) -> None:
        def write(text: str) -> None:
            state.keep(arranged(state.workspace(), **{name: printable(text)}))

        value = getattr(briefing.arrangement, name)
        widgets.view(widget, label, f"briefing.{name}", value, write, **look)

    with st.popover("Title page", key="cover.open_title_page"):
        view(st.text_input, "Title", "title", placeholder=briefing.title, width=480)
        view(st.text_input, "Meeting and date", "occasion")
        view(st.text_area, "Opening words", "opening")
        view(st.radio, "Paper", "paper", options=PAPERS, horizontal=True)


def show_contents(briefing: Briefing) -> None:
    keys = [each.key for each in briefing.exhibits]
    with st.container(gap="xxsmall", key="briefing_contents"):
        for at, exhibit in enumerate(briefing.exhibits):
            with _row():
                _words(exhibit)
                _editor(exhibit)
                _mover("Up", keys, at, at - 1)
                _mover("Down", keys, at, at + 1)
                _remover(exhibit.key, exhibit.heading, exhibit.is_pinned)
        _way_back(briefing)
    text.paragraph("To add any other chart or table, press Pin beneath it on its own page.")
    text.bullets("Left out", outline.left_out(briefing))


def _row() -> Any:
    return st.container(horizontal=True, wrap=False, vertical_alignment="center", gap="xsmall")


def _words(exhibit: Exhibit) -> None:
    lead = f"{exhibit.label}. {exhibit.heading}{' (pinned)' * exhibit.is_pinned}"
    note = f"<br><i>Note: {escape(exhibit.note)}</i>" if exhibit.note else ""
    title = escape(exhibit.shown.title)
    st.html(f'<p class="yc-reading"><b>{escape(lead)}</b><br>{title}{note}</p>')


def _editor(exhibit: Exhibit) -> None:
    def view(widget: Callable[..., Any], name: str, value: str, change: Any, **look: Any) -> None:
        label, key = f"{name} {exhibit.label}", f"briefing.{name.split()[0].lower()}.{exhibit.key}"
        write = partial(state.change_workspace, change, exhibit.key)
        widgets.view(widget, label, key, value, write, width=480, **look)

    with st.popover("Heading", key=f"briefing.open_heading.{exhibit.key}"):
        heading, usual = exhibit.own_heading, exhibit.usual_heading
        view(st.text_input, "Heading of", heading, arrangement.headed, placeholder=usual)
    with st.popover("Note", key=f"briefing.open_note.{exhibit.key}"):
        view(st.text_area, "Note on", exhibit.note, arrangement.annotated)


def _mover(label: str, keys: list[str], at: int, to: int) -> None:
    moved = keys.copy()
    moved.insert(to, moved.pop(at))
    st.button(
        label,
        f"briefing.{label}.{keys[at]}",
        on_click=state.action("reordering", state.change_workspace, arrangement.reordered, moved),
        disabled=not 0 <= to < len(keys),
    )


def _remover(key: str, heading: str, is_pinned: bool) -> None:
    step = f"{'unpinning' if is_pinned else 'removing'} {heading}"
    on_click = state.action(step, state.change_workspace, arrangement.without, key)
    st.button(
        "Unpin" if is_pinned else "Remove", f"briefing.remove.{key}", on_click=on_click, width=88
    )


def _way_back(briefing: Briefing) -> None:
    for gone in briefing.left_out:
        if gone.is_pinned:
            with _row():
                text.paragraph(gone.heading, "Cannot be rebuilt:")
                _remover(gone.key, gone.heading, is_pinned=True)
        elif gone.reason == REMOVED:
            with _row():
                text.paragraph(gone.heading, "Removed:")
                how = f"putting back {gone.heading}", state.change_workspace, arrangement.put_back
                st.button(
                    "Put back", f"briefing.back.{gone.key}", on_click=state.action(*how, gone.key)
                )


def exhibits_of(briefing: Briefing) -> None:
    """One section at a time, since each chart is costly to draw."""
    sections = outline.main_sections(briefing)
    headings = {key: section.heading for key, section in sections.items()}
    key = controls.choice("Section", headings, "briefing.section", menu=True)
    exhibit = next((each for each in briefing.exhibits if each.key == key), None)
    blocks = sections[key].blocks
    if exhibit and isinstance(exhibit.shown, Chart):
        at = next(at for at, block in enumerate(blocks) if block is exhibit.shown)
        _blocks(blocks[:at])
        exhibits.chart(exhibit.result, exhibit.name)
        _blocks(blocks[at + 2 :])  # what follows the chart and how to read it
    else:
        _blocks(blocks)


def record_of(briefing: Briefing) -> None:
    for title, blocks, _ in outline.record_sections(briefing):
        st.html(f"<h3>{escape(title)}</h3>")
        _blocks(blocks)


def _blocks(blocks: Iterable[Block]) -> None:
    for block in blocks:
        if isinstance(block, Listing):
            st.html(exhibits.table_html(block))
        elif isinstance(block, Bullets):
            text.bullets(*block)
        elif isinstance(block, Paragraph):
            text.paragraph(block.text, block.lead, _STYLES.get(block.style, "yc-reading"))
