"""Names and notes written in markup stay text in every file."""

import csv
import io
import zipfile
from xml.etree import ElementTree

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

from engine.exhibits import catalogue
from engine.export.briefing.contents import briefing_of
from engine.export.briefing.formats import FORMATS, briefing_file
from engine.export.figures import chart_file, listing_rows
from engine.export.stock_files import stock_csvs, stock_workbook
from engine.export.tables import csv_bytes
from engine.loading.inspection import inspect
from engine.workspace.request import Request
from tests.export.briefing.markup import marked, marked_workspace
from tests.export.briefing.meeting import pinned, squeezed, with_one_chart, words_in, workbook_in

REGIONS = "simulated_three_regions"


def assert_no_formula_in_csv(data):
    cells = [cell for row in csv.reader(io.StringIO(data.decode("utf-8-sig"))) for cell in row]
    assert not [cell for cell in cells if cell.startswith("=")]


def assert_no_formula_in_workbook(book):
    kinds = {cell.data_type for sheet in book for row in sheet.rows for cell in row}
    assert "f" not in kinds


@pytest.fixture(scope="module")
def briefing():
    workspace = pinned(marked_workspace(REGIONS), "inspect", "table", "fleets")
    return briefing_of(with_one_chart(workspace, "curves"))


@pytest.mark.parametrize("extension", FORMATS)
def test_a_briefing_shows_them_as_typed(briefing, extension):
    data = briefing_file(briefing, extension)
    words = words_in(extension, data)
    for label in ("ions", "title", "day", "open", "reasons", "note", "file", "Trawl", "Inshore"):
        assert squeezed(marked(label)) in words, label
    if extension == "pdf":
        assert not any(page.annotations for page in PdfReader(io.BytesIO(data)).pages)
    elif extension == "zip":
        assert_no_formula_in_workbook(workbook_in(data))
        archive = zipfile.ZipFile(io.BytesIO(data))
        for name in (name for name in archive.namelist() if name.endswith(".csv")):
            assert_no_formula_in_csv(archive.read(name))


def test_a_figure_shows_them_as_typed():
    chart = catalogue.charts(inspect(marked_workspace().current.stock))["history"]()
    pdf = PdfReader(io.BytesIO(chart_file(chart, "pdf")))
    assert squeezed(marked("2024")) in squeezed(pdf.pages[0].extract_text())
    drawing = ElementTree.fromstring(chart_file(chart, "svg"))
    assert not {"u", "a", "image"} & {part.tag.rpartition("}")[2] for part in drawing.iter()}


@pytest.mark.parametrize(
    ("sample", "verb", "options"),
    [
        (REGIONS, "inspect", {}),
        (REGIONS, "refpoints", {}),
        (REGIONS, "project", {"simulations": 20}),
        ("simulated_pair", "inspect", {}),
        ("simulated_pair", "diagnose", {}),
        ("simulated_pair", "replacement_yield", {}),
    ],
)
def test_no_csv_of_a_result_holds_a_formula(sample, verb, options):
    result = Request(verb, (marked_workspace(sample).current.stock,), options).run()
    for build in catalogue.charts(result).values():
        assert_no_formula_in_csv(chart_file(build(), "csv"))
    for build in catalogue.listings(result).values():
        assert_no_formula_in_csv(csv_bytes(listing_rows(build())))


def test_no_saved_stock_holds_a_formula():
    stock = marked_workspace(REGIONS).current.stock
    assert_no_formula_in_workbook(load_workbook(io.BytesIO(stock_workbook(stock))))
    for data in stock_csvs(stock).values():
        assert_no_formula_in_csv(data)
