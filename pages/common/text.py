"""Showing words, some of them users', so that they stay words."""

import re
from collections.abc import Iterable, Sequence
from html import escape

import streamlit as st

from engine.base.errors import InputError
from engine.stock.settings import in_labels

_JOINER = "\u2060"  # unseen, and breaks up what Streamlit would turn into an icon or a link


def literal(text: str) -> str:
    """`text` for anything that Streamlit reads as Markdown: labels, options, alerts."""
    text = re.sub(r"(:(?=[\w/+-])|www(?=\.)|@|-(?=>)|<(?=[-=])|>(?==))", rf"\1{_JOINER}", text)
    # A screen reader speaks each backslash, so round brackets are left unless they open a list.
    text = re.sub(r"([!-&*-/:-@\[-`{-~])", r"\\\1", text)
    return re.sub(r"(?m)^(\s*\d+)\)", r"\1\\)", text)


def paragraph(text: str, lead: str = "", style: str = "yc-reading") -> None:
    """`lead` opens it in bold."""
    opening = f"<b>{escape(lead)}</b> " if lead else ""
    st.html(f'<p class="{style}">{opening}{escape(in_labels(text))}</p>')


def labelled_lines(lines: Iterable[tuple[str, str]]) -> None:
    rows = "<br>".join(f"<b>{escape(label)}:</b> {escape(line)}" for label, line in lines)
    st.html(f'<p class="yc-reading">{rows}</p>')


def explanation(text: str, lead: str, terms: Iterable[tuple[str, str]]) -> None:
    """A paragraph, and under it each (term, meaning)."""
    opening = f"<b>{escape(lead)}</b> " if lead else ""
    meanings = " ".join(f"<b>{escape(term)}:</b> {escape(meaning)}." for term, meaning in terms)
    reading = f'<p class="yc-reading">{opening}{escape(in_labels(text))}</p>'
    st.html(f'{reading}<p class="yc-terms">{meanings}</p>')


def bullets(heading: str, sentences: Iterable[str], *, folded: bool = False) -> None:
    items = [f"<li>{escape(in_labels(sentence))}</li>" for sentence in sentences]
    listed = f"<ul>{''.join(items)}</ul>"
    if items and folded:
        summary = f"<summary>{escape(heading)} ({len(items)})</summary>"
        st.html(f'<details class="yc-notes">{summary}{listed}</details>')
    elif items:
        st.html(f'<div class="yc-notes"><h2>{escape(heading)}</h2>{listed}</div>')


def large_figures(rows: Iterable[Sequence[tuple[str, str]]]) -> None:
    """Rows of (label, figure), in type for the back of the room."""
    cells = (
        "".join(f"<div>{escape(label)}<b>{escape(figure)}</b></div>" for label, figure in row)
        for row in rows
    )
    st.html("".join(f'<div class="yc-figures">{row}</div>' for row in cells))


def problem(error: InputError | str) -> None:
    st.error(literal(in_labels(error if isinstance(error, str) else error.sentence)))
