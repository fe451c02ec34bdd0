"""A chart's files: pictures, its numbers and its alt text."""

from typing import Any

from engine.charts.listing import Listing, chart_rows
from engine.charts.marks import Chart
from engine.exhibits.catalogue import charts, listings
from engine.export.tables import csv_bytes
from engine.stock.result import Result

PICTURES = ("png", "svg", "pdf")
MEDIA_TYPES = {
    "png": "image/png",
    "svg": "image/svg+xml",
    "pdf": "application/pdf",
    "csv": "text/csv",
}


def chart_file(chart: Chart, extension: str) -> bytes:
    if extension == "csv":
        return csv_bytes(chart_rows(chart))
    if extension == "txt":
        return f"{chart.alt_text}\n{chart.footer}\n".encode()
    from engine.charts.on_paper import picture  # matplotlib is slow to import

    return picture(chart, extension)


def chart_files(name: str, chart: Chart) -> dict[str, bytes]:
    return {f"{name}.{kind}": chart_file(chart, kind) for kind in (*PICTURES, "csv", "txt")}


def listing_rows(listing: Listing) -> list[list[Any]]:
    """A table for a spreadsheet: every digit, and its source underneath."""
    notes = [[text] for text in (listing.title, listing.note, listing.footer) if text]
    return [listing.headings, *listing.rows(), [], *notes]


def result_files(result: Result) -> dict[str, bytes]:
    """Every chart and table of a result."""
    files: dict[str, bytes] = {}
    for name, build_chart in charts(result).items():
        files |= chart_files(name, build_chart())
    for name, build_listing in listings(result).items():
        files[f"{name}_table.csv"] = csv_bytes(listing_rows(build_listing()))
    return files
