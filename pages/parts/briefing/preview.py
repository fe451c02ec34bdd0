"""The briefing on the page, from the same outline as its files."""

from collections.abc import Iterable
from html import escape

import streamlit as st

from engine.charts.listing import Listing
from engine.charts.marks import Chart
from engine.export.briefing import outline
from engine.export.briefing.contents import Briefing
from engine.export.briefing.outline import Block, Bullets, Paragraph
from pages.common import controls, exhibits, text


def exhibits_of(briefing: Briefing) -> None:
    """One section at a time, since each chart is costly to draw."""
    sections = {"summary": outline.summary(briefing)}
    keys = (each.key for each in briefing.exhibits)
    sections |= dict(zip(keys, outline.exhibit_sections(briefing), strict=True))
    headings = {key: section.heading for key, section in sections.items()}
    key = controls.choice("Section", headings, "briefing.section", menu=True)
    exhibit = next((each for each in briefing.exhibits if each.key == key), None)
    if exhibit and isinstance(exhibit.shown, Chart):
        exhibits.chart(exhibit.result, exhibit.name)
        _blocks(sections[key].blocks[2:])  # what follows the chart and how to read it
    else:
        _blocks(sections[key].blocks)


def record_of(briefing: Briefing) -> None:
    for heading, blocks in outline.record_sections(briefing):
        st.html(f"<h3>{escape(heading)}</h3>")
        _blocks(blocks)


def _blocks(blocks: Iterable[Block]) -> None:
    for block in blocks:
        if isinstance(block, Listing):
            st.html(exhibits.table_html(block))
        elif isinstance(block, Bullets):
            text.bullets(*block)
        elif isinstance(block, Paragraph):
            style = "yc-edited" if block.style == "notice" else "yc-reading"
            text.paragraph(block.text, block.lead, style)
