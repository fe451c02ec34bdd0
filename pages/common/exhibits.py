"""A result's charts, tables and notes on the page, each with its downloads."""

from functools import partial
from html import escape

import streamlit as st

from engine.base.messages import Severity
from engine.charts.listing import Listing
from engine.charts.marks import Chart
from engine.charts.on_screen import specification
from engine.charts.prepared import Prepared
from engine.exhibits import catalogue
from engine.exhibits.glossary import Term, terms_of
from engine.export.figures import MEDIA_TYPES, chart_file, listing_rows
from engine.export.tables import csv_bytes, file_stem
from engine.stock.result import Result
from engine.workspace.alternatives import without_chosen
from engine.workspace.contents import Pin, Workspace
from pages.common import answers, delivery, screen, state, text

EXPLAINED = "explained_terms"

_DOWNLOADS = {"png": "PNG, 300 dpi", "svg": "SVG", "pdf": "PDF", "csv": "Numbers as CSV"}
_PLOTLY = {"displayModeBar": False, "scrollZoom": False}
_ROWS_SHOWN = 400
_TERMS_SHOWN = 7


def chart(
    result: Result, name: str, *, height: float = 1.0, width: float = 1.0, slot: str = "main"
) -> None:
    """Draw a chart of the catalogue. `height` and `width` are shares of the room on screen.

    Each chart of a page needs its own `slot`, which tells their buttons apart.
    """
    built = catalogue.charts(result)[name]()
    room = width * screen.size().content_width, height * screen.chart_height()
    drawn = Prepared(specification(built, *room, screen.zoom()))
    st.plotly_chart(
        drawn,
        theme=None,
        config=_PLOTLY,
        key=f"chart.{slot}",
        alt=built.alt_text,
        height="content",
        width="content",  # whole pixels: at a fraction, Plotly would resize it and draw it again
    )
    with st.container(horizontal=True):
        text.explanation(built.reading, "How to read it.", _new_terms(built))
        if screen.is_presenting():
            return
        with st.popover("Download", key=f"download.{slot}"):
            stem = file_stem(f"{result.stock.name} {name}")
            for kind, label in _DOWNLOADS.items():
                file = partial(chart_file, built, kind)  # values only: it runs outside the session
                key = f"download.{slot}.{kind}"
                st.download_button(
                    label, file, f"{stem}.{kind}", MEDIA_TYPES[kind], key, on_click="ignore"
                )
        _pin_button(result, "chart", name, built.title, slot)


def table(result: Result, name: str, *, slot: str = "") -> None:
    built, slot = catalogue.listings(result)[name](), slot or f"table.{name}"
    st.html(table_html(built))
    with st.container(horizontal=True):
        text.explanation(built.note, "", _new_terms(built))
        if screen.is_presenting():
            return
        file = partial(_table_file, built)
        stem = file_stem(f"{result.stock.name} {name}")
        delivery.button("Table as CSV", file, f"{stem}.csv", "text/csv", f"download.{slot}")
        _pin_button(result, "table", name, built.title, slot)


def notes(result: Result) -> None:
    """The warnings that do not stand above the chart. What is routine is folded away."""
    said = [each for each in result.warned if each not in result.assumed]
    text.bullets("Warnings", [each for each in said if each.severity == Severity.WARNING])
    text.bullets("Stated by you", result.of_stocks("stated_notes"))
    text.bullets("Edits", result.of_stocks("edit_notes"))
    text.bullets("Assumed for you", result.assumed, folded=True)
    routine = [each for each in said if each.severity == Severity.NOTE]
    text.bullets("Notes", routine, folded=True)


def table_html(listing: Listing) -> str:
    styles = [' class="yc-text"' if field.is_text else "" for field in listing.fields]

    def row(tag: str, cells: list[str]) -> str:
        marked = (
            f"<{tag}{style}>{escape(cell)}</{tag}>"
            for style, cell in zip(styles, cells, strict=True)
        )
        return f"<tr>{''.join(marked)}</tr>"

    rows = listing.text_rows()
    cut = f" (the first {_ROWS_SHOWN} rows; the CSV has all)" if len(rows) > _ROWS_SHOWN else ""
    body = "".join(row("td", cells) for cells in rows[:_ROWS_SHOWN])
    caption = escape(listing.title + cut)
    return (
        f'<div class="yc-table" tabindex="0"><table><caption>{caption}</caption>'
        f"<thead>{row('th', listing.headings)}</thead><tbody>{body}</tbody></table></div>"
    )


def _new_terms(exhibit: Chart | Listing) -> list[Term]:
    """The exhibit's terms that this page has not yet explained."""
    explained: set[str] = st.session_state[EXPLAINED]
    terms = [term for term in terms_of(exhibit) if term.name not in explained][:_TERMS_SHOWN]
    explained.update(term.name for term in terms)
    return terms


def _table_file(listing: Listing) -> bytes:
    return csv_bytes(listing_rows(listing))


def _pin_button(result: Result, kind: str, name: str, title: str, slot: str) -> None:
    if (request := answers.request_for(result)) is None:
        return
    pin = Pin(without_chosen(request), kind, name, title)
    is_pinned = state.workspace().has_pin(pin)
    change = Workspace.unpinned if is_pinned else Workspace.pinned
    st.button(
        "Unpin" if is_pinned else "Pin",
        key=f"pin.{slot}.{is_pinned}",
        help="A pinned chart or table goes into the briefing, as it stands now.",
        on_click=state.action(
            f"{'unpinning' if is_pinned else 'pinning'} {title}",
            state.change_workspace,
            change,
            pin,
        ),
    )
