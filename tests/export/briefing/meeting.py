"""Workspaces to brief on, and the words in each kind of file."""

import io
import zipfile
from dataclasses import replace

from docx import Document
from openpyxl import load_workbook
from pptx import Presentation
from pypdf import PdfReader

from engine.charts.listing import Listing
from engine.charts.marks import Chart
from engine.exhibits.glossary import words_of
from engine.export.briefing import arrangement
from engine.export.briefing.contents import briefing_of
from engine.export.briefing.outline import Bullets
from engine.stock.edits import TableEdit
from engine.stock.table import Table
from engine.workspace.contents import Pin, Workspace
from engine.workspace.request import Request
from engine.workspace.samples import FIRST_VISIT, samples

ALTERNATIVES = ["Maximum ABC:", "Steady 9,000 t:fixed_catch=9000"]
REASONS = "The survey is uncertain, so the committee prefers a steady catch."


def on_sample(name):
    return Workspace().with_stocks(samples()[name].stocks)


def first_visit():
    return on_sample(FIRST_VISIT)


def with_choices(workspace, **choices):
    entry = workspace.current
    return workspace.with_entry(replace(entry, choices={**entry.choices, **choices}))


def edited(workspace, *edits):
    return workspace.with_entry(workspace.current.edited(*edits))


def pinned(workspace, verb, kind, name, note="", **options):
    pin = Pin(Request(verb, (workspace.current.stock,), options), kind, name, "", note)
    return replace(workspace, pins=(*workspace.pins, pin))


def after_the_vote():
    """The simulated pair with official values, alternatives, a choice and its reasons."""
    official = Table("official", {"year": [2025], "abc": [9000.0]})
    return with_choices(
        edited(first_visit(), TableEdit("official", official)),
        alternatives=ALTERNATIVES,
        chosen_alternative="Steady 9,000 t",
        reasons=REASONS,
    )


def with_one_chart(workspace, kept):
    """Drawing is most of the cost, and one chart proves as much as nine."""
    for exhibit in briefing_of(workspace).exhibits:
        if exhibit.kind == "chart" and exhibit.key != kept:
            workspace = arrangement.without(workspace, exhibit.key)
    return workspace


def texts_of(section):
    """All that is written in a section of an outline, on its charts too."""
    yield section.heading
    for block in section.blocks:
        if isinstance(block, Chart):
            yield from (*words_of(block), block.footer)
        elif isinstance(block, Listing):
            yield from (block.title, block.footer, *block.headings)
            yield from (cell for row in block.text_rows() for cell in row)
        else:
            yield from (block.lead, *(block.items if isinstance(block, Bullets) else [block.text]))


def squeezed(text):
    """Without spaces or the unseen marks that let a line break, which differ among formats."""
    return "".join(text.replace("\u200b", "").replace("\u2060", "").split())


def words_in(extension, data):
    return squeezed(" ".join(READERS[extension](io.BytesIO(data))))


def workbook_in(bundle):
    return load_workbook(io.BytesIO(zipfile.ZipFile(io.BytesIO(bundle)).read("numbers.xlsx")))


def _slides(file):
    for slide in Presentation(file).slides:
        yield from slide.element.xpath(".//a:t/text()")


def _sheets(file):
    for sheet in workbook_in(file.read()):
        yield from (str(value) for row in sheet.values for value in row if value is not None)


READERS = {
    "pdf": lambda file: (page.extract_text() for page in PdfReader(file).pages),
    "docx": lambda file: Document(file).element.xpath(".//w:t/text()"),
    "pptx": _slides,
    "zip": _sheets,
}
